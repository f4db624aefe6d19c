"""Bodies of revolution, against closed forms."""

from math import log, pi

from grids import grid
from harness import ROOT, LacunaTest

SHELL, CYLINDER = (f"{ROOT}/tests/cases/{name}.json -axisymmetric" for name in ("shell", "square"))


class AxisymmetricTest(LacunaTest):
    def test_the_axis_takes_no_default_condition(self):
        """The spherical shell 1 < r < 2 has u = (7 - r^2 - 6 / r) / 6."""
        summary = self.summary(f"solve {SHELL} -source 1 -dirichlet 0 -tol 1e-8 -probe 0,1.5", 2)
        self.assert_close(summary["integral"], 2 * pi / 3 * (49 / 3 - 31 / 5 - 9), 1e-8)
        self.assert_close(summary["flux"]["inner"] + summary["flux"]["outer"], -28 * pi / 3, 1e-10)
        self.assertEqual(summary["flux"]["axis"], 0)
        self.assert_close(summary["probes"][0]["u"], 0.125, 1e-3)

    def test_a_heated_rod_that_is_cooled_at_its_surface(self):
        """u = (1 - r^2) / 4 + 1 / (2 H), which a space of degree 2 holds."""
        for accuracy in "-tol 1e-10", "-degree 2":
            summary = self.summary(f"solve {CYLINDER} -source 1 -robin_right 5 {accuracy}")
            self.assert_close(summary["flux"]["right"], -pi, 1e-9)
            self.assert_close(summary["integral"], pi / 8 + pi / 10, 1e-8)

    def test_fluxes_alone_leave_a_mean_of_zero(self):
        """u = 1 / 48 - r^4 / 16, whose integral over the body vanishes."""
        summary = self.summary(f"solve {CYLINDER} -source x^2 -neumann_right -0.25 -probe 0,0.5 -tol 1e-10")
        self.assert_close(summary["energy"], pi / 64, 1e-9)
        self.assert_close(summary["probes"][0]["u"], 1 / 48, 1e-5)

    def test_a_spherical_capacitor(self):
        matrix = self.summary(f"conductance {SHELL} -terminals inner,outer", 2)["conductance"]
        self.assert_close(matrix[0][0], 8 * pi, 1e-6)
        self.assert_close(matrix[0][1], -8 * pi, 1e-6)
        potential = self.summary(f"solve {SHELL} -conductor_inner 3 -dirichlet 0")["potential"]
        self.assert_close(potential["inner"], 3 / (8 * pi), 1e-6)

    def test_a_pipe_with_a_contact_and_a_graded_coat(self):
        """Per unit length the resistances add: ln 2, R / 2 and the integral of 1 / r^2, each over 2 pi."""
        self.write("m.json", grid([1, 2, 3], [0, 1], lambda x, y: {1: "in", 2: "joint", 3: "out"}.get(x),
                                  lambda x, y: "pipe" if x < 2 else "coat"))
        summary = self.summary("solve m.json -axisymmetric -dirichlet_in 1 -dirichlet_out 0 -resistance_joint 0.5 "
                               "-diffusion_pipe 1 -diffusion_coat x -tol 1e-8", 2)
        self.assert_close(summary["flux"]["in"], 2 * pi / (log(2) + 0.25 + 1 / 6), 1e-8)

    def test_a_thin_well(self):
        self.write("well.wkt", "POLYGON ((0.002 0, 1 0, 1 0.1, 0.002 0.1, 0.002 0))")
        summary = self.summary("solve well.wkt -axisymmetric -dirichlet_left 0 -dirichlet_right 1")
        self.assert_close(summary["energy"], 0.2 * pi / log(500), 1e-6)

    def test_eigenvalues_of_a_cylinder(self):
        zeros_of_j0 = 2.404825557695773, 5.520078110286311
        for accuracy in "-tol 1e-8", "-degree 12":
            values = self.summary(f"eigen {CYLINDER} -dirichlet 0 -count 2 {accuracy}")["eigenvalues"]
            for zero, value in zip(zeros_of_j0, values):
                self.assert_close(value, zero**2 + pi**2, 1e-8)

    def test_what_cannot_be_combined_is_refused(self):
        self.assert_refused("solve meshes/rings.json -axisymmetric -dirichlet 0", "x = -4", "across the axis", ranks=2)
        self.assert_refused(f"solve {SHELL} -dirichlet_axis 0", "lies on the axis")
        self.assert_refused(f"conductance {SHELL} -terminals inner,axis", "lies on the axis")
        self.assert_refused(f"solve {CYLINDER} -periodic x", "cannot be periodic")
        self.assert_refused(f"homogenize {CYLINDER}", "-axisymmetric")
        self.assert_refused(f"torsion {CYLINDER}", "cannot be -axisymmetric")

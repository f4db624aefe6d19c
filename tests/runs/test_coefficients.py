"""Diffusion and reaction that vary in space, against closed forms."""

from math import e, log, pi

from grids import grid
from harness import ROOT, LacunaTest

DISC, SQUARE = ROOT / "tests/cases/disc.json", ROOT / "tests/cases/square.json"
RAMP = "-dirichlet_left 0 -dirichlet_right 1"


class CoefficientsTest(LacunaTest):
    def test_a_fixed_degree_converges_from_above(self):
        """The energy of a conforming method cannot fall below the true one."""
        errors = [self.summary(f"solve {SQUARE} -diffusion 1+x {RAMP} -degree {degree}")["energy"] * log(2) - 1
                  for degree in (1, 2, 3, 4)]
        self.assert_close(errors[0], 1.5 * log(2) - 1, 1e-7)
        for coarse, fine in zip(errors, errors[1:]):
            self.assertTrue(0 < fine < coarse / 20, errors)

    def test_a_polynomial_solution_is_exact_around_holes(self):
        """u = x^2 y under a tensor that turns, with a reaction."""
        summary = self.summary("solve meshes/pacman-ghost.json -diffusion '2 + y, x/4, 2' -reaction x^2 -degree 3 "
                               "-source 'x^4*y - 2*y*(2 + y) - 5*x^2/4' -dirichlet 'x^2*y' "
                               "-probe 0.5,0.25,0.25,0.5,0.75,0.5", 2)
        for probe in summary["probes"]:
            self.assertAlmostEqual(probe["u"], probe["x"]**2 * probe["y"], delta=1e-7)

    def test_fluxes_between_held_sides_follow_the_tensor(self):
        """u = y has the flux x / 2, 1."""
        flux = self.summary(f"solve {SQUARE} -diffusion 1,x/2,1 -source -0.5 -dirichlet y -tol 1e-9")["flux"]
        for label, exact in {"left": 0, "right": 0.5, "bottom": -1, "top": 1}.items():
            self.assert_close(flux[label], exact, 1e-6)

    def test_a_range_of_many_decades(self):
        summary = self.summary(f"solve {SQUARE} -diffusion 'exp(12*x)' {RAMP} -output u.h5", 3)
        self.assert_close(summary["energy"], 12 / (1 - e**-12), 1e-6)
        probe = self.summary("view u.h5 -probe 0.1,0.3 -plot u.png")["probes"][0]
        self.assert_close(probe["u"], (1 - e**-1.2) / (1 - e**-12), 1e-4)

    def test_a_diffusion_that_is_singular_in_a_hole(self):
        """With a = 1 / r, u is linear in r."""
        flux = self.summary("solve meshes/rings.json -diffusion '1/hypot(x,y)' -dirichlet_inner 1 -dirichlet_outer 0")
        self.assert_close(flux["energy"], 2 * pi / 3, 1e-6)

    def test_eigenvalues(self):
        values = self.summary(f"eigen {SQUARE} -diffusion '(1 + x)^2' {RAMP} -count 1 -tol 1e-8")["eigenvalues"]
        self.assert_close(values[0], 0.25 + (pi / log(2))**2, 1e-8)
        values = self.summary(f"eigen {DISC} -reaction '625*(x^2 + y^2)' -dirichlet 0 -count 3", 2)["eigenvalues"]
        for value, exact in zip(values, (50, 100, 100)):
            self.assert_close(value, exact, 1e-6)

    def test_a_graded_shaft_in_torsion(self):
        self.assert_close(self.summary(f"torsion {DISC} -diffusion '1 + x^2 + y^2'")["torsion"], 5 * pi / 6, 1e-6)

    def test_a_weak_reaction_fixes_the_level(self):
        summary = self.summary(f"solve {SQUARE} -diffusion 1+x -reaction '1e-9*(1 + y)' -source '3e-9*(1 + y)'")
        self.assert_close(summary["integral"], 3, 1e-9)

    def test_a_jump_along_edges_costs_nothing(self):
        self.write("m.json", grid([0, 0.25, 1], [0, 1], lambda x, y: None, lambda x, y: "domain"))
        summary = self.summary("solve m.json -diffusion 'x < 0.25 ? 1 : 9' -dirichlet 'min(x, (x + 2)/9)' -tol 1e-10")
        self.assert_close(summary["energy"], 1 / 3, 1e-10)
        self.assertEqual(summary["solved_cells"], 2)

    def test_a_jump_inside_a_cell_is_not_passed_over(self):
        jump = f"solve {SQUARE} -diffusion 'x < 0.3 ? 1 : 2' {RAMP}"
        self.assert_close(self.summary(f"{jump} -tol 0.05")["energy"], 1 / 0.65, 0.05)
        self.assert_refused(f"{jump} -degree 4", "fit the coefficients", status=3)

    def test_the_stiffness_matrix_has_the_coefficient(self):
        """At degree 1 the functions are bilinear, and a corner's energy is 2/3 + the integral of x |grad|^2."""
        rows = self.lacuna(f"solve {SQUARE} -diffusion 1+x -degree 1 -reaction 1e-12 -stiffness_view").stdout
        for diagonal in 2 / 3 + 1 / 4, 2 / 3 + 5 / 12:
            self.assertIn(f"{diagonal:.6g})", rows)

    def test_bad_values_are_refused_with_the_position(self):
        for option, phrases in {"-diffusion x": ("must be positive", "is 0 at (0, "),
                                "-diffusion 1/y": ("infinite at", ", 0)"),
                                "-diffusion 'hypot(x - 0.5, y - 0.5) - 0.02'": ("must be positive", "at (0."),
                                "-diffusion 1,2*x,1": ("positive definite", " at ("),
                                "-reaction 0.5-x": ("must not be negative", " at ("),
                                "-reaction 'sqrt(x - 0.5)'": ("NaN at (",)}.items():
            self.assert_refused(f"solve meshes/pegboard-4.json {option} {RAMP}", *phrases, ranks=2)
        self.assert_refused(f"homogenize {SQUARE} -reaction x", "no source or reaction")

"""Contact resistance, against closed forms."""

import shutil
from math import cos, exp, log, pi, sin

from grids import grid, steps
from harness import ROOT, LacunaTest

RINGS = "meshes/rings.json"


def cross(x, y):
    return "vertical" if x == 0 else "horizontal" if y == 0 else None


class ContactTest(LacunaTest):
    def test_layers_in_series_from_perfect_to_insulating(self):
        self.write("m.json", grid(steps(2), steps(2), cross, lambda x, y: "a" if x < 0 else "b"))
        for resistance in (0, 1e-30, 1e-11, 0.3, 1e16):
            with self.subTest(resistance):
                summary = self.summary(f"solve m.json -dirichlet_left 0 -dirichlet_right 1 -diffusion_b 4 -tol 1e-11 "
                                       f"-resistance_vertical {resistance} -probe -0.5,0.3,0.5,0.3")
                flux = 1 / (1 + 1 / 4 + resistance)
                self.assert_close(summary["energy"], 2 * flux, 1e-11)
                self.assert_close(summary["flux"]["right"], 2 * flux, 1e-9)
                self.assertAlmostEqual(summary["probes"][0]["u"], flux / 2, delta=1e-9)
                self.assertAlmostEqual(summary["probes"][1]["u"], 1 - flux / 8, delta=1e-9)

    def test_an_interface_that_ends_on_dirichlet_data(self):
        """u = exp(x) cos y on the left, and on the right that plus R cosh x cos y."""
        self.write("m.json", grid(steps(2), steps(2), cross))
        for resistance, ranks in ((1e-6, 1), (2, 3)):
            exact = f"(exp(x) + (x > 0)*{resistance}*cosh(x))*cos(y)"
            summary = self.summary(["solve", "m.json", "-dirichlet", exact, "-resistance_vertical", resistance,
                                    "-exact", exact, "-tol", 1e-10], ranks)
            self.assertLess(summary["error"]["h1"]**2, 1e-10 * summary["energy"])
            self.assert_close(summary["flux"]["right"], (exp(1) + resistance * (exp(1) - exp(-1)) / 2) * 2 * sin(1),
                              1e-5)

    def test_a_junction_of_unlike_contacts(self):
        """u = f(x) g(y), where f and g have the slope 1 and jump by their resistances. Both solvers are used."""
        self.write("m.json", grid(steps(4), steps(4), cross))
        for r, s, ranks, solver in ((1e-9, 3, 1, ""), (0.5, 1e-3, 3, "-ksp_type cg"), (1e-7, 1e-5, 2, "-ksp_type cg")):
            summary = self.summary(f"solve m.json -dirichlet '(x + (x > 0)*{r})*(y + (y > 0)*{s})' {solver} "
                                   f"-resistance_vertical {r} -resistance_horizontal {s} -degree 2", ranks)
            squares = [2 / 3 + jump + jump**2 for jump in (r, s)]
            self.assert_close(summary["energy"], (2 + r) * squares[1] + (2 + s) * squares[0], 1e-8)

    def test_an_interface_that_ends_inside(self):
        """By symmetry, the upper half has u = 0 ahead of the tip, and a Robin condition with H = 2 / R behind it."""
        self.write("whole.json", grid(steps(2), steps(2), lambda x, y: "crack" if y == 0 and x < 0 else None))
        self.write("half.json", grid(steps(2), [0, 1], lambda x, y: "crack" if y == 0 and x < 0 else None))
        for resistance in (1e-4, 1, 1e12):
            half = self.summary(f"solve half.json -dirichlet_top 1 -dirichlet_bottom 0 -robin_crack {2 / resistance} "
                                "-tol 1e-11")
            whole = self.summary(f"solve whole.json -dirichlet_top 1 -dirichlet_bottom -1 -tol 1e-7 "
                                 f"-resistance_crack {resistance}")
            self.assert_close(whole["energy"], 2 * half["flux"]["top"], 1e-7)

    def test_the_level_behind_an_insulating_contact(self):
        """The inner ring takes the mean of x + 3 round it; a flux into it raises it by R times the flux's density."""
        for resistance, ranks in ((1e12, 1), (1e25, 2)):
            summary = self.summary(f"solve {RINGS} -dirichlet_outer x+3 -resistance_middle {resistance} -probe 1.5,0",
                                   ranks)
            self.assert_close(summary["probes"][0]["u"], 3, 1e-9)
        summary = self.summary(f"solve {RINGS} -dirichlet_outer 0 -neumann_inner 1 -resistance_middle 1e14")
        self.assert_close(summary["energy"], 2 * pi * (log(4) + 1e14 / 2), 1e-6)
        summary = self.summary(f"solve {RINGS} -dirichlet_outer x -conductor_inner 1 -resistance_middle 1e14")
        self.assert_close(summary["potential"]["inner"], (log(4) + 1e14 / 2) / (2 * pi), 1e-6)
        self.assert_close(summary["flux"]["outer"], -1, 1e-6)

    def test_grains_with_contacts_on_the_periodic_sides(self):
        self.write("m.json", grid(steps(4), steps(4), cross))
        for r, s, ranks in ((1e-8, 0.5, 1), (1e13, 2, 3)):
            summary = self.summary(f"homogenize m.json -resistance_vertical {r} -resistance_left {s} "
                                   f"-resistance_horizontal {s} -resistance_top {r} -tol 1e-9", ranks)
            for k in range(2):
                self.assert_close(summary["effective"][k][k], 2 / (2 + r + s), 1e-9)
        self.assert_refused("homogenize m.json -resistance_left 1 -resistance_right 2", "is joined to")

    def test_a_tiny_body_of_revolution_with_a_varying_diffusion(self):
        """Shells in series, with a = x / nm: each has the resistance (1 / r0 - 1 / r1) nm / (2 pi height)."""
        self.write("m.json", grid([1, 2, 4], [0, 1], lambda x, y: "gap" if x == 2 else None))
        for resistance in (1e-8, 3):
            summary = self.summary("conductance m.json -scale 1e-9 -axisymmetric -diffusion x/1e-9 "
                                   f"-terminals left,right -resistance_gap {resistance * 1e-9} -tol 1e-10")
            self.assert_close(summary["conductance"][0][0], 2e-9 * pi / (3 / 4 + resistance / 2), 1e-10)

    def test_an_eigenvalue(self):
        """cos k (x + 1) and its odd image meet the contact if k tan k = 2 / R."""
        self.write("m.json", grid(steps(2), steps(2), cross))
        summary = self.summary(f"eigen m.json -count 2 -resistance_vertical {2 * cos(1) / sin(1)} -tol 1e-8")
        self.assert_close(summary["eigenvalues"][1], 1, 1e-8)

    def check_stored_rings(self, name, ranks):
        probes = self.summary(f"view {name} -probe 1.99,0,0,2.01 -plot u.png", ranks)["probes"]
        flux = 1 / (log(2) + 0.25 + log(2) / 3)
        self.assert_close(probes[0]["u"], 1 - flux * log(1.99), 1e-7)
        self.assert_close(probes[1]["u"], flux * log(4 / 2.01) / 3, 1e-7)

    def test_stored_results_keep_both_sides(self):
        self.lacuna(f"solve {RINGS} -dirichlet_outer 0 -dirichlet_inner 1 -resistance_middle 0.5 -diffusion_b 3 "
                    "-output new.h5", 2)
        self.check_stored_rings("new.h5", 1)
        shutil.copy(ROOT / "tests/io/result-v2.h5", self.folder)
        self.check_stored_rings("result-v2.h5", 2)

    def test_mistakes(self):
        self.assert_refused(f"solve {RINGS} -resistance_outer 1", "-robin 1/R")
        self.assert_refused(f"solve {RINGS} -resistance_middle 1 -conductor_middle 0", "two conditions")
        self.assert_refused(f"solve {RINGS} -resistance_middle -1", "-resistance_middle")
        self.assert_refused(f"solve {RINGS} -resistance 1", "-resistance_LABEL")

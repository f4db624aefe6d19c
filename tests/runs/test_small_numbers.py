"""Numbers that are small beside the solution they come from, against closed forms."""

import re
import shutil
from math import cosh, exp, pi, tanh

from grids import grid
from harness import ROOT, LacunaTest

SLABS = grid([-1, -0.63, -0.2, 0, 0.37, 1], [-1, -0.3, 0.45, 1], lambda x, y: "gap" if x == 0 else None,
             lambda x, y: "a" if x < 0 else "b")
NUMBER = r"(-?[\d.]+(?:e[-+]\d+)?(?: \+- [\d.]+(?:e[-+]\d+)?)?)"


class SmallNumberTest(LacunaTest):
    def setUp(self):
        super().setUp()
        shutil.copy(ROOT / "tests/cases/square.json", self.folder)
        self.write("slabs.json", SLABS)

    def assert_digits_hold(self, report, before, exact):
        """The number after `before` is within its stated error, or its last digit's unit, and its own rounding."""
        text = re.findall(before + NUMBER, report)[0]
        value, _, error = text.partition(" +- ")
        digits, _, exponent = value.partition("e")
        unit = float(error) if error else 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
        self.assertAlmostEqual(float(value), exact, delta=1.5 * unit, msg=report)

    def test_the_flux_round_the_corner_from_oscillating_data(self):
        """u = sin(k pi x) sinh(k pi y) / sinh(k pi)."""
        for k, tol in ((100, 1e-2), (37, 1e-4)):
            summary = self.summary(f"solve square.json -dirichlet 0 -dirichlet_top 'sin({k}*pi*x)' -tol {tol}")
            self.assert_close(summary["flux"]["left"], -tanh(k * pi / 2), summary["estimate"] ** 0.5)

    def test_numbers_that_cancel_or_have_died_away(self):
        """Two modes whose fluxes through the sides cancel, but for exp(-10 pi)."""
        report = self.lacuna("solve square.json -dirichlet 0 -dirichlet_top 'sin(10*pi*x) - sin(12*pi*x)' -tol 1e-3 "
                             "-probe 0.3,0.2").stdout
        self.assert_digits_hold(report, r"Flux +left +", 0)
        self.assert_digits_hold(report, r"Integral +", 0)
        self.assert_digits_hold(report, r"0\.2\) = ", 0)
        self.assert_digits_hold(report, r"gradient \(", 0)

    def test_the_flux_through_an_almost_insulating_contact(self):
        for resistance, options, rest, ranks in ((1e7, "-dirichlet_right 1.1 -ksp_type cg", 2, 1),
                                                 (1e30, "-dirichlet_right 1.1 -ksp_type cg", 2, 2),
                                                 (1e18, "-robin_right 8 -ambient 1.1", 2.125, 1)):
            summary = self.summary(f"solve slabs.json -dirichlet_left 0.1 -resistance_gap {resistance} {options}",
                                   ranks)
            self.assert_close(summary["flux"]["right"], 2 / (rest + resistance), 1e-6)
            self.assert_close(summary["flux"]["left"], -2 / (rest + resistance), 1e-6)

    def test_labels_that_meet_share_a_tiny_flux_by_their_lengths(self):
        summary = self.summary("solve slabs.json -dirichlet_left 0.1 -resistance_gap 1e16 -dirichlet_right 1.1 "
                               "-label_part 'x > 1 - 1e-9 && y > 0.45' -dirichlet_part 1.1 -probe 0.9,0.5", 2)
        self.assert_close(summary["flux"]["part"], 0.55e-16, 1e-5)
        self.assert_close(summary["probes"][0]["u"], 1.1, 1e-9)

    def test_a_share_of_the_flux_that_holds_little_of_the_energy(self):
        """The contact spreads the flux evenly over the left of a square that is held at its top and its right."""
        self.write("m.json", grid([-1, 0, 1], [0, 1],
                                  lambda x, y: "gap" if x == 0 else "lid" if x > 0 and y == 1 else None))
        report = self.lacuna("solve m.json -dirichlet_left 1 -resistance_gap 1e10 -dirichlet_lid 0 -dirichlet_right 0 "
                             "-tol 1e-2").stdout
        share = sum(2 / (k * k * cosh(k)) for k in (pi * (n + 0.5) for n in range(9)))
        self.assert_digits_hold(report, r"\n +right +(?=[-\d])", -1e-10 * share)

    def test_a_flux_that_rounding_hides_is_not_claimed(self):
        self.assert_refused("solve slabs.json -dirichlet_left 0.1 -robin_right 7 -ambient 1.1 -resistance_gap 1e200",
                            "rounding hides", status=3)

    def test_the_flux_where_u_is_held_stiffly(self):
        for options, rest in (("-robin_right 1e12 -ambient 1.1", 2), ("-diffusion_b 1e12 -dirichlet_right 1.1", 1)):
            summary = self.summary(f"solve slabs.json -diffusion_a 1 -dirichlet_left 0.1 {options}")
            self.assert_close(summary["flux"]["right"], 2 / (rest + 1e-12), 1e-9)

    def test_the_gradient_on_a_high_level(self):
        """The source in b leaves through the contact, so du/dx = 1 - x there, while u is about 1e13."""
        report = self.lacuna("solve slabs.json -dirichlet_left 0 -source_a 0 -source_b 1 -resistance_gap 1e13 "
                             "-probe 0.3,0.1").stdout
        self.assert_digits_hold(report, r"gradient \(", 0.7)

    def test_a_slight_variation_from_a_varying_source(self):
        """u = 1 + v (x - sinh(k x) / (k cosh k)), where k^2 is the reaction."""
        summary = self.summary("solve square.json -reaction 100 -source '100*(1 + 1e-7*x)' -dirichlet_left 1 -tol 1e-2")
        self.assert_close(summary["flux"]["left"], -1e-7 * (1 - 1 / cosh(10)), summary["estimate"] ** 0.5)

    def test_a_variation_lost_in_rounding_is_not_a_constant(self):
        """The flux 1e-9 makes u vary by 1e-15 of its size."""
        run = self.lacuna("solve slabs.json -diffusion_b 1e9 -robin_left 1e-9 -ambient 1e6 -dirichlet_right 1e6+1",
                          ranks=2, status=3)
        self.assertIn("rounding hides", run.stderr)

    def write_two_pieces(self):
        self.write("two.json", grid([0, 0.4, 1, 2, 2.5, 3], [0, 0.6, 1], lambda x, y: "near" if x <= 1 else "far",
                                    lambda x, y: None if 1 < x < 2 else "domain"))

    def test_a_faint_solution_on_one_piece_is_not_a_constant(self):
        """u = size exp(5 x) sin(5 y) on the near piece, whose energy is far below the rounding of the other's value."""
        self.write_two_pieces()
        for size, ranks in [(1e-11, 1), (-1e-11, 3)]:
            summary = self.summary(f"solve two.json -dirichlet_far 1e6 -dirichlet_near '{size}*exp(5*x)*sin(5*y)' "
                                   "-tol 1e-10", ranks)
            self.assert_close(summary["energy"] / (size ** 2 * 2.5 * (exp(10) - 1)), 1, 1e-10)
        for near in ["-dirichlet_far 2 -dirichlet_near", "-dirichlet_far 1 -robin_near 1 -ambient_near"]:
            run = self.lacuna(f"solve two.json {near} '1 + 1e-13*x*y^3'", ranks=2, status=3)
            self.assertIn("was not reached", run.stderr)

    def test_each_piece_may_have_its_own_constant(self):
        self.write_two_pieces()
        for near in ["-dirichlet_near '-6 - sin(x)^2 - cos(x)^2'", "-robin_near 2 -ambient_near -7"]:
            summary = self.summary(f"solve two.json -dirichlet_far 1 {near} -probe 0.3,0.2", ranks=3)
            self.assert_close(summary["probes"][0]["u"], -7, 1e-12)

    def test_each_piece_has_its_own_level_behind_a_weak_robin_term(self):
        """u = 1 / h + x - x^2 / 2 on one piece, and 300 on the other."""
        self.write("two.json", grid([0, 0.4, 1, 2, 3], [0, 0.6, 1], lambda x, y: {0: "near", 2: "far"}.get(x),
                                    lambda x, y: "a" if x < 1 else "b" if x > 2 else None))
        summary = self.summary("solve two.json -source_a 1 -robin_near 1e-10 -robin_far 1 -ambient_far 300 "
                               "-probe 2.5,0.5", ranks=3)
        self.assert_close(summary["energy"], 1 / 3, 1e-6)
        self.assert_close(summary["probes"][0]["u"], 300, 1e-12)

    def test_a_constant_from_data_that_vary_together(self):
        summary = self.summary("solve square.json -reaction '1 + x*y' -source '3 + 3*x*y' -probe 0.2,0.7")
        self.assert_close(summary["probes"][0]["u"], 3, 1e-9)

"""-digits: each number has its digits, and an uncertainty that covers its error."""

import math

from harness import LacunaTest, look_up

SQUARE = "pegboard -size 2,2 -radius 0"


class DigitsTest(LacunaTest):
    def assert_digits(self, command, digits, exact, ranks=1):
        summary = self.summary(f"{command} -digits {digits}", ranks)
        for path, value in exact.items():
            with self.subTest(path):
                uncertainty = look_up(summary["uncertainty"], path)
                self.assertLessEqual(abs(look_up(summary, path) - value), uncertainty)
                self.assertLessEqual(uncertainty, 10**-digits * (abs(value) or 1))

    def test_fluxes_probes_and_gradients(self):
        """u = exp(x) sin(2 y), with a probe next to an edge between cells."""
        x, y = 0.4999, 0.3
        self.assert_digits(
            f"solve {SQUARE} -dirichlet 'exp(x)*sin(2*y)' -source '3*exp(x)*sin(2*y)' -probe {x},{y}", 7,
            {"integral": (math.e - 1) * math.sin(1)**2, "flux.bottom": -2 * (math.e - 1),
             "flux.right": math.e * math.sin(1)**2, "probes.0.u": math.exp(x) * math.sin(2 * y),
             "probes.0.grad.1": 2 * math.exp(x) * math.cos(2 * y)}, ranks=2)

    def test_numbers_that_are_zero(self):
        self.assert_digits(f"solve {SQUARE} -dirichlet_left -1 -dirichlet_right 1 -probe 0.5,0.3", 9,
                           {"energy": 4, "integral": 0, "flux.top": 0, "probes.0.u": 0, "probes.0.grad.1": 0})

    def test_eigenvalues(self):
        self.assert_digits(f"eigen {SQUARE} -dirichlet 0 -count 2", 6,
                           {"eigenvalues.0": 2 * math.pi**2, "eigenvalues.1": 5 * math.pi**2})

    def test_a_gradient_that_is_infinite_has_no_digits(self):
        self.assert_refused("solve meshes/l-shape.json -source 1 -dirichlet 0 -digits 1 -probe 1,1",
                            "the gradient at (1, 1)", status=3)

    def test_a_stored_result_keeps_its_uncertainties(self):
        solved = self.summary(f"solve {SQUARE} -source 1 -dirichlet 0 -digits 4 -output four.h5")
        self.assertEqual(self.summary("view four.h5")["uncertainty"], solved["uncertainty"])

    def test_a_degree_is_refused(self):
        self.assert_refused(f"solve {SQUARE} -source 1 -dirichlet 0 -digits 4 -degree 3", "only one of them")

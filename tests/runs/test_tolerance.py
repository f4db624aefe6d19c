"""-tol keeps its promise on part of the study in bench/, and says so when it cannot."""

import math
import re
import sys
import unittest

from harness import ROOT, LacunaTest

sys.path.append(str(ROOT / "bench"))
from study import shapes  # noqa: E402
from study.problems import ACROSS, all_problems  # noqa: E402

QUICK = {
    "corner-350": 1e-8,
    "mixed-180": 1e-7,
    "robin-1000": 1e-6,
    "thin-100": 1e-5,
    "thin-no-flux-100": 1e-4,
    "peak-wide": 1e-4,
    "chequerboard-10": 1e-5,
    "squares-1e+06": 1e-6,
    "tensor-turned": 1e-10,
    "reaction-100": 1e-3,
    "curved-flower": 1e-4,
    "smooth-harmonic": 1e-9,
    "discs-box-0.2-clamped": 1e-10,
    "discs-box-0.01-no-flux": 1e-6,
    "discs-periodic-0.01-1e+06": 1e-4,
}


class ToleranceTest(LacunaTest):
    def write_all(self, files):
        for name, text in files.items():
            self.write(name, text)

    def test_true_error_is_within_the_tolerance(self):
        problems = {problem.name: problem for problem in all_problems()}
        for name, tol in QUICK.items():
            with self.subTest(name):
                problem = problems[name]
                self.write_all(problem.files)
                summary = self.summary(f"{problem.command} -tol {tol}")
                self.assertLessEqual(problem.norm(summary), tol)
                self.assertLessEqual(problem.energy(summary), tol)

    def fall_short(self, command, tol, ranks=1):
        """Checks the status, the message and the stored result. Returns that result's summary, and the message."""
        message = self.lacuna(f"{command} -tol {tol} -output best.h5", ranks, status=3).stderr
        self.assertEqual(message.count("lacuna: error: "), 1, message)
        said = re.search(r"not reached.* estimate is ([^ ,]+)", message)
        assert said, message
        stored = self.summary("view best.h5")
        self.assertGreater(stored["estimate"], tol)
        self.assert_close(float(said[1]), stored["estimate"], 0.06)  # It is printed to two digits.
        return stored, message

    def assert_remedy_works(self, command, message):
        self.lacuna(f"{command} {re.search(r'; (-tol [^ ]+) can be reached', message)[1]}")

    def test_chequerboard_of_high_contrast_is_out_of_reach(self):
        """The solution goes as r^0.0013 at the centre, so most of the energy is closer to it than rounding."""
        self.write_all(shapes.chequerboard())
        stored, message = self.fall_short(f"solve mesh.json -diffusion_black 1e6 {ACROSS}", 1e-3, ranks=2)
        place = [float(x) for x in re.search(r"near \((\S+), (\S+)\)", message).groups()]
        self.assertLess(math.dist(place, (0.5, 0.5)), 0.01)
        self.assertGreater(stored["energy"], 1000)  # The exact energy is the least possible.

    def test_tolerance_at_rounding_is_out_of_reach(self):
        self.write_all(shapes.grid([0, 1], [0, 1]))
        command = "solve mesh.json -neumann_top 'cos(pi*x)'"
        stored, message = self.fall_short(command, 1e-15)
        self.assert_remedy_works(command, message)
        self.assert_close(stored["energy"], 1 / (2 * math.pi * math.tanh(math.pi)), 1e-10)

    def test_chequerboard_names_a_tolerance_that_it_can_reach(self):
        self.write_all(shapes.chequerboard())
        command = f"solve mesh.json -diffusion_black 300 {ACROSS}"
        self.assert_remedy_works(command, self.fall_short(command, 1e-5)[1])


if __name__ == "__main__":
    unittest.main()

"""A step in the Dirichlet values is an ordinary problem, but for the numbers that it makes infinite."""

import cmath
import math
import sys

from harness import ROOT, LacunaTest

sys.path.append(str(ROOT / "bench"))
from study import shapes  # noqa: E402


class StepTest(LacunaTest):
    def test_hot_side_of_a_square(self):
        """The four rotations of the problem add up to u = 1. The far flux is the series of 8 / (n pi sinh n pi)."""
        self.write("mesh.json", shapes.grid([0, 1], [0, 1])["mesh.json"])
        run = self.lacuna("solve mesh.json -dirichlet 0 -dirichlet_top 1 -tol 1e-4 -output hot.h5")
        self.assertRegex(run.stderr, r"step at the vertex \([01], 1\), so the energy is infinite")
        self.assertRegex(run.stdout, r"Energy +infinite")
        stored = self.summary("view hot.h5 -probe 0.5,0.5")
        self.assertIsNone(stored["energy"])
        self.assertEqual([stored["flux"][side] for side in ("left", "right", "top")], [None] * 3)
        far = -sum(8 / (n * math.pi * math.sinh(n * math.pi)) for n in range(1, 40, 2))
        self.assert_close(stored["flux"]["bottom"], far, 1e-4)
        self.assert_close(stored["integral"], 0.25, 1e-4)
        self.assert_close(stored["probes"][0]["u"], 0.25, 1e-4)

    def test_steps_inside_a_closed_edge(self):
        """On the unit circle, the harmonic measure of the arc between the angles a and b."""
        for condition, a, b in ("y > 0", 0, math.pi), ("x > 0.6", -math.acos(0.6), math.acos(0.6)):
            points = [0.3 + 0.2j, 0.99 * cmath.exp(1j * b)]
            probes = ",".join(f"{z.real},{z.imag}" for z in points)
            summary = self.summary(f"solve meshes/drum.json -dirichlet '{condition}' -tol 1e-5 -probe {probes}", 2)
            self.assertIsNone(summary["energy"])
            self.assert_close(summary["integral"], (b - a) / 2, 1e-5)
            self.assert_close(*summary["flux"].values(), 0, 1e-5)
            for z, probe in zip(points, summary["probes"]):
                seen = cmath.phase((cmath.exp(1j * b) - z) / (cmath.exp(1j * a) - z)) % (2 * math.pi)
                self.assert_close(probe["u"], (seen - (b - a) / 2) / math.pi, 1e-3)

    def test_step_at_a_reentrant_corner_between_cells(self):
        """The problem and its mirror image in y = x add up to u = 1, so u is 1 / 2 on that line."""
        summary = self.summary("solve meshes/l-shape.json -dirichlet 'x > y' -probe 0.7,0.7")
        self.assert_close(summary["probes"][0]["u"], 0.5, 1e-5)
        self.assert_close(summary["integral"], 1.5, 1e-5)

    def test_a_small_step_where_the_search_divides(self):
        self.write("mesh.json", shapes.grid([0, 1], [0, 1])["mesh.json"])
        self.assertIsNone(self.summary("solve mesh.json -dirichlet 'x + 3e-4*(x > 0.5)' -tol 1e-3")["energy"])

    def test_the_tail_of_a_bump_is_no_step(self):
        self.write("mesh.json", shapes.grid([0, 1], [0, 1])["mesh.json"])
        run = self.lacuna("solve mesh.json -dirichlet 0 -dirichlet_top 'exp(-((x-0.13)/0.025)^2)' -tol 1e-3")
        self.assertEqual(run.stderr, "")

    def test_a_step_on_the_axis_has_a_finite_energy(self):
        """Between two cones at 45 degrees, out to a sphere of radius 1: 2 pi / (2 ln cot(pi / 8))."""
        side = 0.5**0.5
        edges = [{"ends": [0, 1], "label": "low"}, {"ends": [1, 2], "type": "arc", "angle": 90},
                 {"ends": [2, 0], "label": "high"}]
        self.write("mesh.json", shapes.mesh([0j, side - side * 1j, side + side * 1j], edges,
                                            [{"edges": [0, 1, 2]}])["mesh.json"])
        summary = self.summary("solve mesh.json -axisymmetric -dirichlet_low 0 -dirichlet_high 1 -tol 1e-3")
        self.assert_close(summary["energy"], math.pi / math.log(1 / math.tan(math.pi / 8)), 1e-3)

    def test_steep_data_are_no_step(self):
        """u = Re sqrt(z), whose energy on the unit square is asinh(1) / 2."""
        self.write("mesh.json", shapes.grid([0, 1], [0, 1])["mesh.json"])
        summary = self.summary("solve mesh.json -dirichlet 'sqrt((hypot(x,y) + x)/2)' -tol 1e-4")
        self.assert_close(summary["energy"], math.asinh(1) / 2, 1e-4)

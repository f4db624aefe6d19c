"""With a half and a quarter of the nodes that the rules ask for, a run gives the right answer or exits with 3."""

import json
import math
import sys
import unittest

from harness import LACUNA, ROOT, LacunaTest, execute

sys.path.append(str(ROOT / "bench"))
from study import problems, shapes  # noqa: E402


class ThinnedNodesTest(LacunaTest):
    def claims(self, command):
        """The summaries of the runs that exit with 0. With half the nodes, a run must mend itself."""
        for factor in 0.5, 0.25:
            run = execute(f"{LACUNA} {command} -nystrom_node_factor {factor} -summary -", self.folder)
            self.assertIn(run.returncode, (0,) if factor == 0.5 else (0, 3), run.stderr)
            if run.returncode == 0:
                yield json.loads(run.stdout)

    def test_slender_hole_at_a_fixed_degree_with_probes(self):
        """Between confocal ellipses, u is linear in the coordinate xi of x + i y = cosh(xi + i eta)."""
        inner = math.atanh(1 / 25)
        edges = [{"type": "ellipse", "center": [0, 0], "axes": [math.cosh(xi), math.sinh(xi)], "label": label}
                 for xi, label in ((1, "outer"), (inner, "inner"))]
        self.write("mesh.json", shapes.mesh([], edges, [{"edges": [0, 1]}])["mesh.json"])
        for summary in self.claims("solve mesh.json -dirichlet_outer 0 -dirichlet_inner 1 -degree 2 "
                                   f"-quadrature_tol 1e-6 -probe {math.cosh(0.1)},0,0,{math.sinh(0.1)}"):
            self.assert_close(summary["energy"], 2 * math.pi / (1 - inner), 3e-6)
            for probe in summary["probes"]:
                self.assert_close(probe["u"], 0.9 / (1 - inner), 1e-4)

    def test_eigenvalue_of_an_l_shape(self):
        """The value is Fox, Henrici and Moler's."""
        self.write("mesh.json", shapes.polygon([0, 2, 2 + 1j, 1 + 1j, 1 + 2j, 2j], "abcdef")["mesh.json"])
        for summary in self.claims("eigen mesh.json -dirichlet 0 -count 1 -tol 1e-4"):
            self.assert_close(summary["eigenvalues"][0], 9.6397238440219, 1e-4)

    def test_polygons_with_round_holes(self):
        """These cells start with no misfit."""
        problem = next(problem for problem in problems.discs() if problem.name == "discs-box-0.2-clamped")
        self.write("discs.csv", problem.files["discs.csv"])
        for summary in self.claims(f"{problem.command} -tol 1e-6"):
            self.assertLessEqual(problem.norm(summary), 1e-6)


if __name__ == "__main__":
    unittest.main()

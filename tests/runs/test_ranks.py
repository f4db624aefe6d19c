"""The answer does not depend on the number of ranks."""

import math

from harness import LacunaTest, look_up

PEGBOARD = "pegboard -jitter 0.15 -seed 2"
DATA = "-source 1+x*y -dirichlet_left y -dirichlet_bottom 0 -neumann_top x -robin_right 2"


class Ranks(LacunaTest):
    def assert_same(self, arguments, counts, tolerances):
        alone = self.summary(arguments)
        for ranks in counts:
            shared = self.summary(arguments, ranks)
            self.assertEqual(shared["ranks"], ranks)
            for path, tolerance in tolerances.items():
                with self.subTest(ranks=ranks, path=path):
                    self.assert_close(look_up(shared, path), look_up(alone, path), tolerance)
        return alone

    def test_direct_solver(self):
        self.assert_same(f"solve {PEGBOARD} -size 4,4 -degree 3 {DATA}", (2, 3, 5),
                         {"energy": 1e-11, "integral": 1e-11, "flux.left": 1e-11, "dofs": 0})

    def test_iterative_solver(self):
        alone = self.assert_same(f"solve {PEGBOARD} -size 24,24 -degree 3 {DATA}", (2, 5),
                                 {"energy": 1e-11, "flux.left": 1e-9, "unknowns": 0})
        self.assertGreater(alone["iterations"], 4)

    def test_iterations_do_not_grow_with_the_degree_the_ranks_or_the_contrast(self):
        fibres = "solve random -size 100 -discs inclusions -dirichlet_left 0 -dirichlet_right 1 -ksp_rtol 1e-8"
        counts = [self.summary(f"{fibres} -degree {degree} -diffusion_inclusions {contrast}", ranks)["iterations"]
                  for degree, contrast, ranks in ((2, 10, 1), (10, 1e6, 1), (4, 10, 4))]
        self.assertLessEqual(max(counts), min(40, 1.25 * min(counts)), counts)

    def test_thin_ligaments_do_not_slow_the_iteration(self):
        plate = "solve pegboard -size 4 -radius 0.497 -dirichlet_left 0 -dirichlet_right 1 -ksp_type cg"
        self.assertLessEqual(self.summary(plate)["iterations"], 10)

    def test_curved_edges_on_more_ranks_than_cells(self):
        alone = self.assert_same("solve meshes/ghost.json -degree 3 -source x -robin 1", (5,), {"energy": 1e-11})
        self.assertEqual(alone["cells"], 1)

    def test_random_composite_to_a_tolerance(self):
        self.assert_same("homogenize random -size 20 -seed 1 -discs inclusions -diffusion_inclusions 100 -tol 1e-8",
                         (5,), {"effective.0.0": 1e-8, "effective.1.1": 1e-8})

    def test_no_free_unknown(self):
        summary = self.summary("solve meshes/drum.json -degree 2 -source 4 -dirichlet 0", 2)
        self.assertEqual(summary["unknowns"], 0)
        self.assert_close(summary["energy"], 2 * math.pi, 1e-11)

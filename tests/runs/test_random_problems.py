"""A quick sample of the random problems with exact answers."""

import csv
import sys
import unittest

from harness import LACUNA, ROOT, LacunaTest, execute

sys.path.append(str(ROOT / "bench"))
from study import families  # noqa: E402


class RandomProblemsTest(LacunaTest):
    def statuses(self, *arguments):
        """The script fails on a false claim."""
        run = execute([sys.executable, ROOT / "bench/random_accuracy.py", "--program", LACUNA, "--csv", "runs.csv",
                       "--timeout", 300, *arguments], self.folder, 600)
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        with open(self.folder / "runs.csv", newline="") as file:
            return [int(row["status"]) for row in csv.DictReader(file)]

    def test_sample_meets_its_tolerances(self):
        names = "confocal-0 confocal-24 holes-7 holes-25 inclusion-2 inclusion-14 keller-9 notches-28 reciprocal-23"
        self.assertEqual(self.statuses(*names.split()), [0] * 9)

    def test_conductors_contacts_terminals_and_torsion_meet_their_tolerances(self):
        self.assertEqual(self.statuses("conductor-36", "contact-29", "terminals-34", "section-35"), [0] * 4)

    def test_varying_coefficients_meet_their_tolerances(self):
        self.assertEqual(self.statuses("graded-6", "sheared-4", "revolved-2", "revolved-5"), [0] * 4)

    def test_slender_inclusions_from_inside_and_at_their_tips(self):
        self.assertEqual(self.statuses("inclusion-62", "inclusion-331", "keller-33"), [0] * 3)

    def test_round_hole_under_rough_dirichlet_data(self):
        self.assertEqual(self.statuses("conductor-507", "conductor-624"), [0] * 2)

    def test_ligaments_that_taper(self):
        self.assertEqual(self.statuses("ligament-3000068", "ligament-3000072"), [0] * 2)

    def test_too_few_nodes_make_no_false_claim(self):
        for factor in 0.5, 0.25:
            statuses = self.statuses("confocal-12", "holes-25", "inclusion-26", "keller-9", "reciprocal-23",
                                     f"--options=-nystrom_node_factor {factor}")
            self.assertLessEqual(set(statuses), {0, 3})

    def test_held_out_families_are_drawn_by_held_out_seeds_only(self):
        tuning, held_out = families.names(0), families.names(families.FIRST_HELD_OUT_SEED)
        self.assertLess(set(tuning), set(held_out))
        for name in held_out:
            first, again, other = (families.draw(name, seed)[0] for seed in (1, 1, 2))
            self.assertEqual((first.command, first.files), (again.command, again.files))
            self.assertNotEqual((first.command, first.files), (other.command, other.files))


if __name__ == "__main__":
    unittest.main()

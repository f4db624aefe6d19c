"""Each benchmark script runs at a tiny size, and its figures follow from what it measured. Nothing is timed."""

import csv
import sys
import unittest
from importlib.util import find_spec
from math import log2

from harness import LACUNA, ROOT, SANITIZED, LacunaTest, execute, words

sys.path.insert(0, str(ROOT / "bench"))


@unittest.skipIf(SANITIZED, "the scripts are Python, and other tests cover what they start")
class BenchmarkTest(LacunaTest):
    def script(self, name, arguments, status=0):
        command = [sys.executable, ROOT / "bench" / name, "--lacuna", LACUNA, "--output", "out put", *words(arguments)]
        run = execute(command, self.folder, 300)
        self.assertEqual(run.returncode, status, run.stderr)
        return run

    def table(self, name):
        with (self.folder / "out put" / name).open() as file:
            return list(csv.DictReader(file))

    def assert_picture(self, name):
        self.assertEqual((self.folder / "out put" / name).read_bytes()[:4], b"\x89PNG")

    @unittest.skipUnless(find_spec("dolfinx") and find_spec("gmsh"), "DOLFINx or Gmsh's module is not installed")
    def test_race_checks_both_programs_against_the_reference(self):
        run = self.script("peer.py", "--parts race --discs meshes/discs-16.csv --problems plate --tolerances 1e-6 "
                          "--setting 2,10 --repeats 1 --curve --curve-tolerances --curve-settings")
        [row] = self.table("peer.csv")
        self.assertEqual((row["lacuna_accuracy"], row["peer_accuracy"]), ("met", "missed"))
        self.assertLess(float(row["peer_error"]), 0.05)
        self.assert_close(float(row["time_ratio"]), float(row["peer_seconds"]) / float(row["lacuna_seconds"]), 1e-12)
        self.assertIn("(missed)", run.stdout)
        self.assert_picture("peer.png")

    @unittest.skipUnless(find_spec("dolfinx") and find_spec("gmsh"), "DOLFINx or Gmsh's module is not installed")
    def test_linear_triangles_agree_with_the_peer(self):
        self.script("triangles.py", "--cells 200 --repeats 1")
        own, peer = self.table("triangles.csv")
        self.assert_close(float(own["Energy"]), float(peer["Energy"]), 1e-11)

    @unittest.skipUnless(find_spec("dolfinx") and find_spec("gmsh"), "DOLFINx or Gmsh's module is not installed")
    def test_parts_check_both_programs_against_the_reference(self):
        self.script("parts.py", "--parts heat-sink --repeats 1")
        [row] = self.table("parts.csv")
        self.assertLess(float(row["Peer, error"]), 1e-5)
        self.assert_close(float(row["Time ratio"]) * float(row["Lacuna, seconds"]), float(row["Peer, seconds"]), 1e-12)

    def test_close_fibres(self):
        self.script("close_fibres.py", "--discs meshes/discs-16.csv --repeats 1")
        spaced, close = self.table("close-fibres.csv")
        self.assertEqual(spaced["Fibres"], "random -size 16")
        self.assert_close(float(close["Time ratio"]) * float(spaced["Seconds"]), float(close["Seconds"]), 1e-12)

    def test_pegboard_finds_the_events_in_the_log(self):
        self.script("peer.py", "--parts pegboard --problems plate --tiles 4")
        [row] = self.table("pegboard.csv")
        for part in ("cells", "matrix", "global solve", "estimate"):
            self.assertTrue(0 < float(row[f"{part} %"]) < 100, row)

    def test_iterations(self):
        run = self.script("iterations.py", "--problems fibres --base-discs 16 --base-degree 2 "
                          "--discs 16 --degrees --ranks 2 --contrasts")
        rows = self.table("iterations.csv")
        self.assertEqual([(row["varied"], row["ranks"]) for row in rows], [("ranks", "2"), ("discs", "1")])
        self.assertTrue(all(int(row["iterations"]) > 1 for row in rows))
        self.assertIn("| ranks | fibres | 2 |", run.stdout)

    def test_coefficients(self):
        self.script("coefficients.py", "--discs meshes/discs-16.csv --diffusions 2+0*x --repeats 1")
        constant, doubled = self.table("coefficients.csv")
        self.assert_close(float(doubled["energy"]), 2 * float(constant["energy"]), 1e-6)
        self.assert_close(float(doubled["ratio"]), float(doubled["seconds"]) / float(constant["seconds"]), 1e-12)

    def test_growth(self):
        self.script("growth.py", "--discs 16 32 --repeats 1")
        small, large = self.table("growth-plate.csv")
        self.assertLess(int(small["unknowns"]), int(large["unknowns"]))
        self.assert_close(float(large["net_kib_per_disc"]),
                          1024 * (float(large["peak_mb"]) - float(large["empty_mb"])) / 32, 1e-12)

    def test_output_cost(self):
        self.script("output.py", "--cells 18")
        rows = self.table("output.csv")
        self.assertEqual([row["cells"] for row in rows], ["18"] * 3)
        for row in rows:
            self.assert_close(float(row["ratio"]) * float(row["solve_seconds"]), float(row["output_seconds"]), 1e-12)

    def test_scaling(self):
        for kind, flag, cells, ideal in (("strong", "", "16", 2), ("weak", "--weak", "32", 1)):
            self.script("scaling.py", f"--discs 16 --repeats 1 --ceiling --options '-tol 1e-3' {flag}")
            one, two = [row for row in self.table(f"scaling-{kind}.csv") if row["phase"] == "total"]
            self.assertEqual((one["cells"], two["cells"], two["ranks"]), ("16", cells, "2"))
            self.assert_close(float(two["efficiency"]), float(one["seconds"]) / float(two["seconds"]) / ideal, 1e-12)
            ceiling, = self.table(f"ceiling-{kind}.csv")
            self.assert_close(float(ceiling["% of the ceiling"]),
                              100 * float(ceiling["seconds side by side"]) / float(two["seconds"]) / ideal, 1e-12)
            self.assert_picture(f"scaling-{kind}.png")

    def test_a_failed_run_ends_the_script_with_its_message(self):
        self.assertIn("sorce", self.script("scaling.py", "--discs 16 --options '-sorce 1'", status=1).stderr)

    def test_slurm_script_asks_for_whole_nodes(self):
        self.write("bin/python3", '#!/bin/sh\necho "$@"\n').chmod(0o755)
        run = execute(["bash", ROOT / "bench/scaling.slurm"], self.folder, PATH=f"{self.folder}/bin:/usr/bin:/bin",
                      SLURM_NTASKS_PER_NODE="8", SLURM_JOB_NUM_NODES="6", SLURM_JOB_ID="1")
        self.assertEqual(run.stdout.count("--ranks 8 16 32 48 "), 2, run.stderr)

    def test_reference_values_are_those_of_their_origins(self):
        names = "square strip square_in_square nafems fibres_50 l_shape".split()
        run = execute([sys.executable, ROOT / "bench/reference_values.py", *names], self.folder)
        self.assertEqual((run.returncode, len(run.stdout.splitlines())), (0, len(names)), run.stderr)

    def test_oversubscribed(self):
        run = self.script("oversubscribed.py", "--discs 40 --fraction 0.3 --gap 0.3 --tol 1e-3 --ranks 2")
        _, two = self.table("oversubscribed.csv")
        work = [row for row in self.table("rank-work.csv") if row["ranks"] == "2"]
        self.assert_close(float(two["CPU s"]), sum(float(row["seconds"]) for row in work[:4]), 1e-9)
        self.assertGreater(float(two["messages"]), 0)
        for row in work:
            self.assertEqual(float(row["messages"]) == 0, row["step"] == "cells", row)
        self.assertIn("PROJECTION", run.stdout)

    def test_projection_recovers_a_known_law(self):
        from projection import STEPS, Model, Network

        def law(step, n, p):
            return {"step": step, "discs": n, "ranks": p, "seconds": 1e-4 * n / p + (1e-6 * n if step == "mesh" else 0),
                    "messages": 10 * log2(p), "bytes": 500e3, "collectives": 30}

        model = Model([law(step, n, p) for step in STEPS for n in (1000, 4000) for p in (1, 4, 16, 64)])
        row = model.project(1024000, 1024, Network(1e-6, 1e9))
        network = 4 * (100e-6 + 500e3 / 1e9 + 30 * 2 * 10e-6)
        self.assert_close(row["network"], network, 1e-9)
        self.assert_close(row["efficiency %"], 100 * (0.4 + 0.001) / (0.4 + 1.024 + network), 1e-9)

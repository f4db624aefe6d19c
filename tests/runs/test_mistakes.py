"""Whatever Lacuna ignores or assumes, where that may well change the answer, it says."""

import csv
import json

from harness import ROOT, LacunaTest

DRIVEN = "-degree 1 -dirichlet_left 0 -dirichlet_right 1"

CASES = ROOT / "tests/cases/mistakes"


class WarningTest(LacunaTest):
    def assert_warns(self, arguments, *phrases, ranks=1):
        message = self.lacuna(arguments, ranks).stderr
        self.assertEqual(message.count("lacuna: warning: "), 1, message)
        for phrase in phrases:
            self.assertIn(phrase, message)

    def assert_silent(self, arguments, ranks=1):
        self.assertEqual(self.lacuna(arguments, ranks).stderr, "")

    def test_lists_whose_columns_or_units_may_mislead(self):
        for name, phrase in ("xyz", "z"), ("extra-columns", "r2"), ("metres", "-box"):
            with self.subTest(name):
                self.assertRegex(self.lacuna(f"mesh {CASES}/{name}.csv").stderr, f"warning: .*{phrase}\\b")

    def test_material_column_names_the_regions(self):
        self.write("d.csv", (CASES / "material.csv").read_text().replace("material", "region", 1))
        regions = self.summary(f"mesh {CASES}/material.csv")["regions"]
        self.assertGreater(len(regions), 1)
        self.assertEqual(regions, self.summary("mesh d.csv")["regions"])

    def test_region_with_a_slip_in_its_name(self):
        solve = f"solve {CASES}/glass-period.csv {DRIVEN}"
        self.assert_warns(f"{solve} -diffusion_glass 10 -diffusion_carbon 3", '-diffusion_glass does not', '"glass."')
        self.assert_warns(f"{solve} -diffusion 2 -source_glass 1", '-source_glass does not apply to "glass."')

    def test_region_left_out_while_its_siblings_are_set(self):
        self.write("d.csv", "x,y,r,region\n0.3,0.5,0.1,steel\n0.7,0.5,0.1,copper\n")
        solve = f"solve d.csv {DRIVEN} -diffusion_steel 50"
        self.assert_warns(solve, 'no diffusion for "copper", so', ranks=2)
        self.assert_silent(f"{solve} -diffusion 1")
        self.assert_silent(f"{solve} -diffusion_copper 400 -source_copper 1")

    def test_region_that_sounds_empty(self):
        self.assert_warns(f"solve {CASES}/void.csv {DRIVEN}", '"void"', "call it hole")
        self.write("d.csv", "x,y,r,region\n0.3,0.5,0.1,Pores\n")
        self.assert_warns(f"solve d.csv {DRIVEN} -diffusion 5", '"Pores"')
        self.assert_silent(f"solve d.csv {DRIVEN} -diffusion_pores 0.01")

    def test_problem_with_no_data(self):
        for options in "", "-dirichlet 0 -diffusion 3":
            self.assert_warns(f"solve meshes/discs-16.csv {options}", "nothing drives this problem")

    def test_data_that_are_zero_wherever_they_were_sampled(self):
        solve = "solve pegboard -size 2,2 -degree 2"
        spot = "'hypot(x - 0.4, y - 0.1) < 1e-7 ? 1 : 0'"
        self.assert_warns(f"{solve} -dirichlet 0 -source {spot}", "-source is 0 at every point")
        self.assert_warns(f"{solve} -dirichlet x -source {spot}", "-source is 0 at every point")
        self.assert_warns(f"{solve} -dirichlet_left 1 -neumann_top 'abs(x - 0.4) < 1e-9'", "-neumann_top is 0")
        self.assert_silent(f"{solve} -dirichlet_left x -dirichlet_right x -source 'x < 0.5 && y < 0.5'", ranks=2)

    def test_every_report_shows_the_box(self):
        geometry = "meshes/discs-16.csv -box 0,-1,2,1"
        for command in f"solve {geometry} {DRIVEN} -output r.h5 -resolution none", "view r.h5", f"mesh {geometry}":
            self.assertRegex(self.lacuna(command).stdout, r"\nBox +\(0, -1, 2, 1\)")


class OutputTest(LacunaTest):
    def test_control_characters_in_names_never_reach_the_terminal(self):
        self.write("m.json", json.dumps({
            "version": 1, "vertices": [[0, 0], [1, 0], [0, 1]],
            "edges": [{"ends": [0, 1], "label": "a\x1b[2J"}, {"ends": [1, 2]}, {"ends": [2, 0]}],
            "cells": [{"edges": [0, 1, 2], "region": "b\x9b\x07"}]}))
        self.write("c.yaml", 'mesh: m.json\n"dirichlet\\e": 0\n')
        for arguments, status in [("mesh m.json", 0), ("solve m.json -degree 1 -dirichlet x", 0),
                                  ("solve m.json -dirichlet_nowhere 0", 2), ("solve c.yaml", 2)]:
            with self.subTest(arguments):
                run = self.lacuna(arguments, status=status)
                self.assertNotRegex(run.stdout + run.stderr, "[\x1b\x9b\x07]")
                self.assertIn("\\x1b", run.stdout + run.stderr)

    def test_window_that_misses_the_domain_is_refused_before_the_solve(self):
        self.assert_refused(f"solve meshes/discs-16.csv {DRIVEN} -output r.h5 -plot u.png -plot_window 2,2,3,3",
                            "misses")
        self.assertFalse((self.folder / "r.h5").exists())

    def test_summary_named_csv_is_a_table(self):
        self.write("d.csv", 'x,y,r,region\n0.5,0.5,0.2,"a,b"\n')
        self.lacuna("mesh d.csv -summary mesh.csv")
        self.lacuna(f"solve pegboard -size 1,1 -discs inclusions {DRIVEN} -summary s.csv")
        rows = dict(csv.reader((self.folder / "s.csv").read_text().splitlines()))
        self.assertEqual(rows["name"], "value")
        self.assert_close(float(rows["flux.right"]), 1, 1e-6)
        self.assertIn('\n"regions.a,b.cells",1\n', (self.folder / "mesh.csv").read_text())

    def test_summary_named_for_another_format_is_said_to_be_json(self):
        self.assertIn("JSON", self.lacuna("mesh meshes/l-shape.json -summary s.xlsx").stderr)

"""Whatever Lacuna ignores or assumes, where that may well change the answer, it says."""

import csv
import json

from harness import LacunaTest

DRIVEN = "-degree 1 -dirichlet_left 0 -dirichlet_right 1"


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

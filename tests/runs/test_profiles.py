"""Probes along lines and labels, and their table."""

import json

import numpy as np
from harness import LacunaTest

SADDLE = "-degree 2 -dirichlet 'x^2 - y^2'"


class ProfileTest(LacunaTest):
    def table(self, arguments, ranks=1):
        self.lacuna(f"{arguments} -probe_output p.csv", ranks)
        return np.genfromtxt(self.folder / "p.csv", delimiter=",", names=True)

    def test_bent_line_and_a_lone_point(self):
        rows = self.table(f"solve pegboard -size 1,1 {SADDLE} -probe 0.1,0.2 -probe_line 0,0.5,1,0.5,1,1 "
                          "-probe_count 4")
        np.testing.assert_allclose(rows["x"], [0.1, 0, 0.5, 1, 1])
        np.testing.assert_allclose(rows["y"], [0.2, 0.5, 0.5, 0.5, 1])
        np.testing.assert_allclose(rows["distance"], [np.nan, 0, 0.5, 1, 1.5])
        np.testing.assert_allclose(rows["u"], [-0.03, -0.25, np.nan, 0.75, 0], atol=1e-6)  # the middle is in the hole
        np.testing.assert_allclose([rows["du_dx"][0], rows["du_dy"][0]], [0.2, -0.4], atol=1e-5)

    def test_pieces_of_labels_on_several_ranks(self):
        rows = self.table(f"solve pegboard -size 3,3 {SADDLE} -probe_label left -probe_label holes -probe_count 5", 3)
        np.testing.assert_array_equal(rows["path"], np.repeat(np.arange(1, 11), 5))
        np.testing.assert_allclose(rows["y"][:5], [1, 0.75, 0.5, 0.25, 0], atol=1e-12)
        np.testing.assert_allclose(rows["distance"][5:], np.tile(np.linspace(0, np.pi / 6, 5), 9))
        np.testing.assert_allclose(rows["u"], rows["x"] ** 2 - rows["y"] ** 2, atol=1e-6)

    def test_steps_are_even_on_a_curve_of_uneven_speed(self):
        self.write("m.json", json.dumps({"version": 1, "cells": [{"edges": [0]}], "edges": [
            {"type": "parametric", "x": "cos(2*pi*t + 0.5*sin(2*pi*t))", "y": "sin(2*pi*t + 0.5*sin(2*pi*t))",
             "label": "rim"}]}))
        self.lacuna("solve m.json -degree 2 -dirichlet x -output r.h5 -resolution none")
        rows = self.table("view r.h5 -probe_label rim -probe_count 9")
        np.testing.assert_allclose(rows["x"] + 1j * rows["y"], np.exp(2j * np.pi * np.arange(9) / 8), atol=1e-5)

    def test_gradient_on_an_interface_is_that_of_the_later_region(self):
        # Two layers in series, with diffusion 1 and 3: the slopes are 3/4 and 1/4.
        points = [[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [0, 1], [1, 0.5]]
        edges = [{"ends": ends} for ends in ([0, 1], [1, 2], [2, 3], [3, 4], [4, 5], [5, 0])]
        self.write("m.json", json.dumps({
            "version": 1, "vertices": points,
            "edges": edges + [{"ends": [1, 6], "label": "joint"}, {"ends": [4, 6], "label": "joint"}],
            "cells": [{"edges": [0, 6, 7, 4, 5], "region": "a"}, {"edges": [1, 2, 3, 7, 6], "region": "b"}]}))
        rows = self.table("solve m.json -degree 1 -diffusion_a 1 -diffusion_b 3 -dirichlet_left 0 -dirichlet_right 1 "
                          "-probe_label joint -probe_count 5", 2)
        np.testing.assert_allclose(rows["distance"], np.linspace(0, 1, 5))
        np.testing.assert_allclose(rows["du_dx"], 0.25, atol=0.01)

    def test_mistakes_are_refused(self):
        for options, phrase in [("-probe_label lefft", '"left"'), ("-probe_line 0,0", "two different points"),
                                ("-probe_line 0,0,1,1 -probe_count 1", "from 2"), ("-probe_output p.csv", "needs")]:
            with self.subTest(options):
                self.assert_refused(f"solve pegboard -size 1,1 {SADDLE} {options}", phrase)

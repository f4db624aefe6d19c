"""Torsion, against closed forms and series."""

import json
from math import pi, tanh

from grids import grid
from harness import LacunaTest


def rectangle(long, short):
    series = sum(tanh(n * pi * long / short / 2) / n**5 for n in range(1, 4001, 2))
    return long * short**3 * (1 / 3 - 64 / pi**5 * short / long * series)


class TorsionTest(LacunaTest):
    def test_a_thin_strip_meets_the_tolerance(self):
        self.write("strip.wkt", "POLYGON ((0 0, 200 0, 200 1, 0 1, 0 0))")
        self.assert_close(self.summary("torsion strip.wkt -tol 1e-8")["torsion"], rectangle(200, 1), 1e-8)

    def test_thin_strips_meet_loose_tolerances(self):
        for long, tolerance in ((300, 1e-4), (600, 1e-3), (2500, 1e-2)):
            self.write("strip.wkt", f"POLYGON ((0 0, {long} 0, {long} 1, 0 1, 0 0))")
            torsion = self.summary(f"torsion strip.wkt -tol {tolerance}")["torsion"]
            self.assert_close(torsion, rectangle(long, 1), tolerance)

    def test_thin_elliptic_tubes_meet_a_loose_tolerance(self):
        for ratio, inner in ((0.318, 0.98255), (0.28, 0.9838)):
            edges = [{"type": "ellipse", "center": [0, 0], "axes": [size, size * ratio]} for size in (1, inner)]
            mesh = {"version": 1, "vertices": [], "edges": edges, "cells": [{"edges": [0, 1]}]}
            self.write("tube.json", json.dumps(mesh))
            exact = pi * ratio**3 / (1 + ratio**2) * (1 - inner**4)
            self.assert_close(self.summary("torsion tube.json -tol 1e-3")["torsion"], exact, 1e-3)

    def test_a_tube_of_two_materials_and_its_stress(self):
        summary = self.summary("torsion meshes/rings.json -diffusion_a 5 -diffusion_b 2 -output tube.h5", 2)
        self.assert_close(summary["torsion"], pi / 2 * (5 * (2**4 - 1) + 2 * (4**4 - 2**4)), 1e-9)
        probes = self.summary("view tube.h5 -probe 1.5,0,0,3 -plot stress.png")["probes"]
        for probe, stress in zip(probes, ((0, 5 * 1.5), (-2 * 3, 0))):
            for value, exact in zip(probe["stress"], stress):
                self.assertAlmostEqual(value, exact, delta=1e-6)

    def test_pieces_add_up(self):
        """Rectangles apart, or touching at a corner; then a bar inside a box."""
        def constant(keep, ranks=1):
            lines = [0, 1, 2, 4, 5, 6]
            self.write("m.json", grid(lines, lines, lambda x, y: None, lambda x, y: "domain" if keep(x, y) else None))
            return self.summary("torsion m.json -tol 1e-7", ranks)["torsion"]

        def box(x, y):
            return max(abs(x - 3), abs(y - 3)) > 2

        self.assert_close(constant(lambda x, y: x > 5 or (x < 2 and y < 2) or x == y == 3, 3),
                          rectangle(6, 1) + 2 * rectangle(2, 2), 1e-7)
        self.assert_close(constant(lambda x, y: box(x, y) or x == y == 3, 2), constant(box) + rectangle(2, 2), 2e-7)

    def test_an_orthotropic_rectangle(self):
        """With the moduli 4 along x and 1 along y, x / 2 makes it an isotropic square, with 4 * 2 times the torque."""
        self.assert_close(self.summary("torsion meshes/rectangle.wkt -diffusion 4,0,1")["torsion"],
                          8 * rectangle(1, 1), 1e-6)

    def test_the_warping_function_agrees(self):
        """It has the flux y nx - x ny, and its energy is the polar moment less the constant."""
        energy = self.summary("solve meshes/rectangle.wkt -neumann 'y*nx - x*ny' -tol 1e-9", 2)["energy"]
        self.assert_close(energy, 4 / 3 - rectangle(2, 1), 1e-9)

    def test_the_normal_points_out_of_the_domain(self):
        """By the divergence theorem, on curved edges and holes too."""
        summary = self.summary("solve meshes/pacman-ghost.json -neumann 'x*nx + y*ny' -source -2 "
                               "-exact '(x^2 + y^2)/2'")
        self.assert_close(sum(summary["flux"].values()), 2 * summary["area"], 1e-8)
        self.assertLess(summary["error"]["h1"]**2, 1e-6 * summary["energy"])
        summary = self.summary("solve meshes/rings.json -dirichlet_inner -nx -dirichlet_outer 4*nx -exact x")
        self.assertLess(summary["error"]["l2"], 1e-8)
        self.assert_refused("solve meshes/rings.json -source nx", "only boundary data")
        self.assert_refused("solve meshes/rings.json -dirichlet_middle nx", "no outward normal")

    def test_mistakes(self):
        self.assert_refused("torsion meshes/rectangle.wkt -dirichlet 0", "-dirichlet")
        self.assert_refused("torsion meshes/rectangle.wkt -source 2", "-source")
        self.assert_refused("torsion meshes/rectangle.wkt -periodic x", "periodic")

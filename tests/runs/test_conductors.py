"""Floating conductors and the conductance matrix, against closed forms."""

from math import acosh, log, pi, sinh, tanh

from grids import grid, steps
from harness import LacunaTest

RINGS = "meshes/rings.json"


def block(x, y):
    return None if abs(x) < 0.5 and abs(y) < 0.5 else "domain"


class ConductorTest(LacunaTest):
    def test_an_uncharged_shield_meets_the_tolerance(self):
        """It takes the mean of the outer values, since every other Fourier mode has no flux."""
        summary = self.summary(f"solve {RINGS} -dirichlet_outer 'exp(x/2)*cos(y/2)' -conductor_middle 0 -tol 1e-9", 2)
        self.assert_close(summary["potential"]["middle"], 1, 1e-9)
        self.assertEqual(summary["flux"]["middle"], 0)

    def test_a_piece_with_only_conductors(self):
        summary = self.summary(f"solve {RINGS} -conductor_inner 2 -conductor_outer -2", 2)
        self.assert_close(summary["potential"]["inner"] - summary["potential"]["outer"], log(4) / pi, 1e-9)
        self.assert_close(summary["integral"], 0, 1e-9)
        self.assert_refused(f"solve {RINGS} -conductor_inner 2 -conductor_middle 1", "imbalance is 3")

    def test_each_piece_of_a_label_has_the_flux(self):
        """Two plates across a strip, each over several ranks, with both solvers."""
        self.write("m.json", grid(steps(4), steps(6), lambda x, y: "plates" if abs(x) == 0.5 else None))
        for options in ("-degree 2", "-ksp_type cg"):
            summary = self.summary(f"solve m.json -dirichlet_left 0 -conductor_plates 2 -conductor_right 4 {options}",
                                   3)
            self.assert_close(summary["flux"]["plates"], 4, 1e-14)
            self.assert_close(summary["flux"]["left"], -8, 1e-7)
            self.assertEqual(list(summary["potential"]), ["right"])
            self.assert_close(summary["potential"]["right"], 4 * 0.5 + 3 + 2 * 0.5, 1e-7)

    def test_a_conductor_across_periodic_sides(self):
        """Square conductors, centred in the cell or on its corners. At a quarter of the area the tensor is sqrt 3."""
        lines = steps(4)
        self.write("centre.json", grid(lines, lines, lambda x, y: "rim" if max(abs(x), abs(y)) == 0.5 else None, block))
        self.write("corner.json", grid(lines, lines, lambda x, y: "rim" if min(abs(x), abs(y)) == 0.5 else None))
        for name, ranks in (("centre", 1), ("corner", 1), ("corner", 3)):
            effective = self.summary(f"homogenize {name}.json -conductor_rim 0", ranks)["effective"]
            self.assert_close(effective[0][0], 3**0.5, 1e-6)
            self.assert_close(effective[1][1], 3**0.5, 1e-6)
            self.assert_close(effective[0][1], 0, 1e-6)

    def test_an_eigenvalue(self):
        """A conducting side is free for the modes that are constant along it, and fixed for the others."""
        values = self.summary("eigen meshes/rectangle.wkt -count 4 -conductor_right 0 -tol 1e-7")["eigenvalues"]
        for value, exact in zip(values[1:], (1 / 4, 1, 1 + 1 / 16)):
            self.assert_close(value, exact * pi**2, 1e-7)

    def test_mistakes(self):
        self.write("m.json", grid(steps(2), steps(2), lambda x, y: "sheet" if x == 0 else None))
        self.assert_refused("solve m.json -conductor_sheet 0 -dirichlet_top 1", "(0, 1)", "does not float", ranks=2)
        self.assert_refused("solve m.json -conductor_sheet 0 -conductor_top 0", "(0, 1)", "one label")
        self.assert_refused("homogenize m.json -conductor_sheet 0", "infinite", ranks=2)
        self.assert_refused("homogenize m.json -conductor_sheet 1", "no flux")
        self.assert_refused("homogenize m.json -conductor_left 0", "periodic side")
        self.assert_refused("solve m.json -conductor 0", "-conductor_LABEL")


class ConductanceTest(LacunaTest):
    def assert_matrix(self, matrix, exact, tolerance):
        for i, row in enumerate(exact):
            for j, entry in enumerate(row):
                self.assertEqual(matrix[i][j], matrix[j][i])
                self.assertAlmostEqual(matrix[i][j], entry, delta=tolerance * (exact[i][i] * exact[j][j])**0.5)

    def test_three_rings_in_the_order_given(self):
        summary = self.summary(f"conductance {RINGS} -terminals outer,inner,middle -diffusion_b 3 -source 5 "
                               "-dirichlet_inner 7 -mode 2 -probe 1.5,0", 2)
        c = 2 * pi / log(2)
        self.assert_matrix(summary["conductance"], [[3 * c, 0, -3 * c], [0, c, -c], [-3 * c, -c, 4 * c]], 1e-9)
        self.assert_close(summary["probes"][0]["u"], log(2 / 1.5) / log(2), 1e-7)

    def test_an_eccentric_cable(self):
        self.write("m.json", """{"version": 1, "vertices": [], "cells": [{"edges": [0, 1]}], "edges": [
            {"type": "circle", "center": [0, 0], "radius": 1, "label": "shield"},
            {"type": "circle", "center": [0.65, 0], "radius": 0.3, "label": "core"}]}""")
        summary = self.summary("conductance m.json -terminals core -dirichlet 0 -tol 1e-10")
        self.assert_matrix(summary["conductance"], [[2 * pi / acosh((1 + 0.3**2 - 0.65**2) / 0.6)]], 1e-10)

    def test_reaction_robin_and_contact_terms_count(self):
        summary = self.summary("conductance meshes/rectangle.wkt -terminals left,right -reaction 1 -tol 1e-9")
        self.assert_matrix(summary["conductance"], [[1 / tanh(2), -1 / sinh(2)], [-1 / sinh(2), 1 / tanh(2)]], 1e-9)
        summary = self.summary(f"conductance {RINGS} -terminals inner -robin_outer 2 -ambient 9 -resistance_middle 3")
        self.assert_matrix(summary["conductance"], [[2 * pi / (log(4) + 3 / 2 + 1 / 8)]], 1e-9)

    def test_mistakes(self):
        run = "conductance meshes/rectangle.wkt -terminals "
        self.assert_refused(run + "left,top", "(-1, 1)", "infinite", ranks=2)
        self.assert_refused(run + "left -dirichlet 0", "infinite")
        self.assert_refused(run + "left,Left", "twice")
        self.assert_refused(run + "left,rihgt", '"right"')
        self.assert_refused(run + "left,right -neumann_left 1", "-neumann_left")

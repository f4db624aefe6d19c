"""A square round one circle, which its cell treats by images, against the circle theorem's solutions."""

import cmath
import json

from harness import LacunaTest

RADIUS = 0.3


class Exact:
    """Outside, u = Re(z + z^3) with its image, and a radial part for the source 1. The filling has the source 3."""

    def __init__(self, gap, diffusion):
        self.centre = complex(RADIUS + gap, 0.55)
        self.diffusion = diffusion
        reflection = (1 - diffusion) / (1 + diffusion)
        self.terms = {1: 1, 3: 1, -1: reflection * RADIUS ** 2, -3: reflection * RADIUS ** 6}
        self.logarithm = -RADIUS ** 2
        x, y = f"(x-{self.centre.real!r})", f"(y-{self.centre.imag!r})"
        r, angle = f"hypot({x},{y})", f"atan2({y},{x})"
        self.values = "+".join(f"({c!r})*{r}^({k})*cos({k}*{angle})" for k, c in self.terms.items())
        self.values += f"-({r}^2-{RADIUS}^2)/4+({self.logarithm})*log({r}/{RADIUS})"
        self.flux = "+".join(f"({k * c!r})*{r}^({k - 1})*(cos({k - 1}*{angle})*nx-sin({k - 1}*{angle})*ny)"
                             for k, c in self.terms.items())
        self.flux += f"+(-0.5+({self.logarithm})/{r}^2)*({x}*nx+{y}*ny)"

    def mesh(self):
        edges = [{"ends": [k, (k + 1) % 4], "label": "outer"} for k in range(4)]
        edges.append({"type": "circle", "center": [self.centre.real, self.centre.imag], "radius": RADIUS,
                      "label": "rim"})
        cells = [{"edges": [0, 1, 2, 3, 4], "region": "matrix"}, {"edges": [4], "region": "fibre"}]
        return json.dumps({"version": 1, "vertices": [[0, 0], [1, 0], [1, 1], [0, 1]], "edges": edges,
                           "cells": cells if self.diffusion else cells[:1]})

    def options(self):
        """A hole takes the flux that the filling's source would give."""
        if not self.diffusion:
            return f"-source 1 -neumann_rim {1.5 * RADIUS}"
        return f"-source_matrix 1 -source_fibre 3 -diffusion_fibre {self.diffusion}"

    def points(self):
        shares = (0.4, 0.97, 1.1) if self.diffusion else (1.1,)
        return [share * RADIUS * cmath.exp(1j * turn) for share in shares for turn in (0.3, 2.4, 4)]

    def gradient(self, z):
        if abs(z) < RADIUS:
            return (2 / (1 + self.diffusion) * (1 + 3 * z * z)).conjugate() - 1.5 * z / self.diffusion
        slope = sum(k * c * z ** (k - 1) for k, c in self.terms.items())
        return slope.conjugate() + (self.logarithm / abs(z) ** 2 - 0.5) * z


class MirrorTest(LacunaTest):
    def check(self, exact, condition, tolerance, ranks=1):
        """Each gradient holds to the root of the tolerance, even the faint one in a stiff filling."""
        self.write("m.json", exact.mesh())
        probes = ",".join(f"{(exact.centre + z).real},{(exact.centre + z).imag}" for z in exact.points())
        summary = self.summary(f"solve m.json {exact.options()} {condition} -tol {tolerance} -probe {probes}", ranks)
        for z, probe in zip(exact.points(), summary["probes"], strict=True):
            expected = exact.gradient(z)
            self.assertLess(abs(complex(*probe["grad"]) - expected), tolerance ** 0.5 * abs(expected), z)

    def test_given_values(self):
        for diffusion in (0, 0.1, 10, 1e8):
            with self.subTest(diffusion):
                exact = Exact(0.1, diffusion)
                self.check(exact, f"-dirichlet_outer '{exact.values}'", 1e-10)

    def test_given_fluxes_on_plain_nodes(self):
        for diffusion in (0, 10):
            with self.subTest(diffusion):
                exact = Exact(0.1, diffusion)
                self.check(exact, f"-neumann_outer '{exact.flux}'", 1e-6)

    def test_a_narrow_neck(self):
        exact = Exact(1e-3, 100)
        self.check(exact, f"-dirichlet_outer '{exact.values}'", 1e-8)

    def test_a_neck_too_narrow_for_one_series(self):
        exact = Exact(2e-5, 100)
        self.check(exact, f"-dirichlet_outer '{exact.values}'", 1e-6)

    def test_a_filling_on_another_rank(self):
        exact = Exact(0.1, 10)
        self.check(exact, f"-dirichlet_outer '{exact.values}'", 1e-8, ranks=2)

"""The capacity between two confocal ellipses, which the conformal map exp(k z) bends and keeps."""

import math
from random import Random

from .. import shapes
from ..problem import Problem, galerkin
from ..random_shapes import MOST_SLENDER, direction, log_uniform

HELD_OUT = False


def image(xi: float, k: complex, label: str) -> shapes.Edge:
    x, y = f"{math.cosh(xi)!r}*cos(2*pi*t)", f"{math.sinh(xi)!r}*sin(2*pi*t)"
    size, angle = f"exp({k.real!r}*{x} - {k.imag!r}*{y})", f"{k.imag!r}*{x} + {k.real!r}*{y}"
    return {"type": "parametric", "x": f"{size}*cos({angle})", "y": f"{size}*sin({angle})", "label": label}


def draw(random: Random) -> Problem:
    inner = math.atanh(1 / log_uniform(random, 1.2, MOST_SLENDER))
    outer = inner + log_uniform(random, 0.05, 1.5)
    k = random.uniform(0.1, 1.5) * direction(random) / math.cosh(outer)
    files = shapes.mesh([], [image(outer, k, "outer"), image(inner, k, "inner")], [{"edges": [0, 1]}])
    return galerkin("", "mesh.json -dirichlet_outer 0 -dirichlet_inner 1", 2 * math.pi / (outer - inner), files, 1e-11)

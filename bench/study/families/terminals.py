"""The conductance matrix of three confocal ellipses, bent by a conformal map: two capacities in series."""

import math
from random import Random

import numpy as np

from .. import shapes
from ..problem import Problem, Summary
from ..random_shapes import direction, log_uniform
from .confocal import image

HELD_OUT = False


def draw(random: Random) -> Problem:
    gaps = [log_uniform(random, 0.05, 0.8) for _ in range(2)]
    levels = np.cumsum([math.atanh(1 / log_uniform(random, 1.2, 100)), *gaps])
    k = random.uniform(0.1, 1.5) * direction(random) / math.cosh(levels[-1])
    contrast = log_uniform(random, 1e-3, 1e3)
    a, b = 2 * math.pi / gaps[0], 2 * math.pi * contrast / gaps[1]
    exact = np.array([[a, -a, 0], [-a, a + b, -b], [0, -b, b]])

    def error(summary: Summary) -> float:
        return float(np.max(np.abs(summary["conductance"] - exact) / np.sqrt(np.outer(*2 * [np.diag(exact)]))))

    files = shapes.mesh([], [image(float(level), k, label) for level, label in zip(levels, "abc")],
                        [{"edges": [0, 1], "region": "inner"}, {"edges": [1, 2], "region": "outer"}])
    return Problem("", f"conductance mesh.json -terminals a,b,c -diffusion_outer {contrast!r}", error, error, files,
                   1e-11)

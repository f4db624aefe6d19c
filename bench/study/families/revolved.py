"""Bodies of revolution, on the axis or around it, held to the potential of point charges on the axis."""

import math
from random import Random

import numpy as np

from ..curves import Array, Loop, Segment, polyline
from ..graded import held_to_solution
from ..problem import Problem
from ..random_shapes import log_uniform, outline, scatter, star_path

HELD_OUT = False


def on_axis(random: Random) -> Loop:
    """It meets the axis at any angle, in a tip or a dimple."""
    while True:
        count = random.randint(2, 5)
        inner = [math.pi * ((i + 1 + random.uniform(-0.3, 0.3)) / (count + 1) - 0.5) for i in range(count)]
        path = star_path(random, [-math.pi / 2, *inner, math.pi / 2], 0, closed=False).loop
        first, last = (path[k].sample(np.array([t]))[0][0] for k, t in ((0, 0.0), (-1, 1.0)))
        if polyline(path)[1:].real.min() > 0:
            return [*path, Segment(complex(last), complex(first))]


def draw(random: Random) -> Problem:
    if random.random() < 0.6:
        outer, shift = on_axis(random), 0.0
        heights = [side * (1.3 + log_uniform(random, 0.05, 1)) for side in (-1, 1)]
    else:
        outer = outline(random).loop
        shift = log_uniform(random, 0.02, 3) - float(polyline(outer).real.min())
        heights = [random.uniform(-1, 1) for _ in range(2)]
    holes = scatter(random, outer, random.choice([0, 0, 1]))
    charges = [(random.uniform(-1, 1), height) for height in heights]

    def value(z: Array) -> Array:
        return sum(size / np.abs(z - 1j * height) for size, height in charges)

    def flow(z: Array) -> Array:
        return sum(-2 * math.pi * z.real * size * (z - 1j * y) / np.abs(z - 1j * y)**3 for size, y in charges)

    text = " + ".join(f"{size!r}/hypot(x, y - {height!r})" for size, height in charges)
    return held_to_solution(random, f"-axisymmetric -dirichlet '{text}'", [outer, *(body.loop for body in holes)],
                            value, flow, 0.1, shift)

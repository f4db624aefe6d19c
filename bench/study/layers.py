"""Confocal elliptical layers in a uniform field."""

import math
from random import Random
from typing import Sequence

import numpy as np

from .curves import Array, Ellipse, Loop, integrate, labelled, mesh
from .harmonics import Function, offsets, probed
from .problem import Problem, energy_error
from .random_shapes import Body, direction, outline, points_inside, scatter


def disturbance(levels: Sequence[float], diffusions: Sequence[float], along: bool) -> float:
    """u = (e^xi + b e^-xi) cos eta outside the layers, or with sin eta if not `along` their axis. Gives b. Layer i
    ends at xi = levels[i], and there is unit diffusion beyond the last."""
    b = 1.0 if along else -1.0
    for xi, inside, outside in zip(levels, diffusions, [*diffusions[1:], 1]):
        decay = math.exp(-2 * xi)
        ratio = inside / outside * (1 - b * decay) / (1 + b * decay)
        b = (1 - ratio) / (1 + ratio) / decay
    return b


def outer_field(centre: complex, focus: complex, slope: complex, along: float, across: float) -> Function:
    """With (z - centre) / focus = X + i Y = cosh(xi + i eta), a field that tends to Re(slope) X + Im(slope) Y."""
    def decaying(z: Array) -> tuple[Array, Array]:
        w = (z - centre) / focus
        root = np.sqrt(w - 1) * np.sqrt(w + 1)
        return 1 / (w + root), root

    weight = complex(slope.real * (along - 1), slope.imag * (across + 1)) / 2
    (x, y), k = offsets(centre), 1 / focus
    big_x, big_y = f"({k.real!r}*{x} - {k.imag!r}*{y})", f"({k.imag!r}*{x} + {k.real!r}*{y})"
    xi = f"acosh((hypot({big_x} - 1, {big_y}) + hypot({big_x} + 1, {big_y}))/2)"
    text = (f"{big_x}*({slope.real!r} + {weight.real!r}*exp(-{xi})/cosh({xi})) + "
            f"{big_y}*({slope.imag!r} + {weight.imag!r}*exp(-{xi})/sinh({xi}))")
    return Function(text, lambda z: (np.conj(slope) * (z - centre) / focus + weight * decaying(z)[0]).real,
                    lambda z: np.conj((np.conj(slope) - weight * decaying(z)[0] / decaying(z)[1]) / focus))


def layered(random: Random, levels: Sequence[float], diffusions: Sequence[float]) -> Problem:
    """The layers inside a random outline that is held to their field. A core of diffusion 0 is an empty hole."""
    outer = labelled(outline(random).loop, "outer")
    body = Body([Ellipse(0, 1, math.tanh(levels[-1]))])
    placed = scatter(random, outer, 1, lambda _: body)[0].loop[0]
    assert isinstance(placed, Ellipse)
    focus = placed.axis / math.cosh(levels[-1])
    rings: list[Loop] = [[Ellipse(placed.centre, focus * math.cosh(xi), math.tanh(xi))] for xi in levels]
    field = outer_field(placed.centre, focus, abs(focus) * direction(random), disturbance(levels, diffusions, True),
                        disturbance(levels, diffusions, False))
    exact = integrate(outer, lambda z, tangent: field.value(z) * (np.conj(field.gradient(z)) * tangent).imag)
    points = points_inside(random, [outer, rings[-1]], 2)
    probes, norm = probed(points, field.value(points), exact)
    solid = [k for k, diffusion in enumerate(diffusions) if diffusion]
    cells = [("matrix", [len(levels) - 1, len(levels)])] + [(f"layer{k}", [k - 1, k] if k else [0]) for k in solid]
    materials = " ".join(f"-diffusion_layer{k} {diffusions[k]!r}" for k in solid)
    return Problem("", f"solve mesh.json {materials} -dirichlet_outer '{field.text}' {probes}", norm,
                   energy_error(exact), mesh([*rings, outer], cells), 1e-11)

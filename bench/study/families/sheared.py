"""The tensor 1, -g', 1 + g'^2, which is unit diffusion seen through the shear y + g(x)."""

from random import Random

import numpy as np

from ..curves import Array
from ..graded import held_to_solution
from ..problem import Problem
from ..random_shapes import direction, log_uniform, outline, scatter

HELD_OUT = False


def draw(random: Random) -> Problem:
    outer = outline(random)
    holes = scatter(random, outer.loop, random.choice([0, 0, 1]))
    slope, wave, k = random.uniform(0.1, 1), log_uniform(random, 0.3, 3), random.uniform(0.5, 2.5) * direction(random)
    g, dg = f"{slope / wave!r}*sin({wave!r}*x)", f"{slope!r}*cos({wave!r}*x)"

    def f(z: Array) -> Array:
        return np.exp(k * (z + 1j * slope / wave * np.sin(wave * z.real)))

    def flow(z: Array) -> Array:
        gradient = np.conj(k * f(z))
        return gradient - 1j * slope * np.cos(wave * z.real) * gradient.real

    u = f"exp({k.real!r}*x - {k.imag!r}*(y + {g}))*cos({k.imag!r}*x + {k.real!r}*(y + {g}))"
    return held_to_solution(random, f"-diffusion '1, -{dg}, 1 + ({dg})^2' -dirichlet '{u}'",
                            [body.loop for body in (outer, *holes)], lambda z: f(z).real, flow, 0.4)

"""The diffusion s^2 and the reaction -s Laplace s, under which u = h / s solves the equation for any harmonic h."""

from random import Random

import numpy as np

from ..curves import Array, polyline
from ..graded import held_to_solution
from ..harmonics import singular_outside
from ..problem import Problem
from ..random_shapes import direction, log_uniform, outline, scatter

HELD_OUT = False


def draw(random: Random) -> Problem:
    outer = outline(random)
    holes = scatter(random, outer.loop, random.choice([0, 1, 1, 2]))
    h = singular_outside(random, outer, holes)
    k, wave = log_uniform(random, 0.05, 0.75) * direction(random), log_uniform(random, 0.1, 2) * direction(random)
    bend, rim = random.choice([0, log_uniform(random, 0.1, 3)]), np.exp(wave * polyline(outer.loop)).real
    least = log_uniform(random, 0.05, 3) * float(np.ptp(rim))

    # s is a harmonic function, which is least on the outline, plus a cosine, which is positive within |z| < 2.
    level, cosine = least - float(rim.min()), f"{bend!r}*cos({k.real!r}*x + {k.imag!r}*y)"
    s_text = (f"({level!r} + {cosine} + "
              f"exp({wave.real!r}*x - {wave.imag!r}*y)*cos({wave.imag!r}*x + {wave.real!r}*y))")

    def s(z: Array) -> Array:
        return level + bend * np.cos((np.conj(k) * z).real) + np.exp(wave * z).real

    def flow(z: Array) -> Array:
        slope = np.conj(wave * np.exp(wave * z)) - bend * k * np.sin((np.conj(k) * z).real)
        return s(z) * h.gradient(z) - h.value(z) * slope

    options = f"-diffusion '{s_text}^2' -reaction '{abs(k)**2!r}*{cosine}*{s_text}' -dirichlet '({h.text})/{s_text}'"
    return held_to_solution(random, options, [body.loop for body in (outer, *holes)], lambda z: h.value(z) / s(z), flow,
                            least**2)

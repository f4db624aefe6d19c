"""Up to three holes in an outline, held to a harmonic function that jumps across each."""

from random import Random

from ..harmonics import held_to, singular_outside
from ..problem import Problem
from ..random_shapes import outline, scatter

HELD_OUT = False


def draw(random: Random) -> Problem:
    outer = outline(random)
    holes = scatter(random, outer.loop, random.choice([1, 1, 2, 3]))
    return held_to(random, singular_outside(random, outer, holes), [body.loop for body in (outer, *holes)])

"""An elliptical inclusion, or a hole that lets no flux through, in a uniform field."""

import math
from random import Random

from ..layers import layered
from ..problem import Problem
from ..random_shapes import MOST_SLENDER, log_uniform

HELD_OUT = False


def draw(random: Random) -> Problem:
    level = math.atanh(1 / log_uniform(random, 1.1, MOST_SLENDER))
    return layered(random, [level], [0 if random.random() < 0.3 else log_uniform(random, 1e-4, 1e4)])

"""An elliptical inclusion or hole with a confocal coat, down to 1/1000 of its size thick."""

import math
from random import Random

from ..layers import layered
from ..problem import Problem
from ..random_shapes import MOST_SLENDER, log_uniform

HELD_OUT = True


def draw(random: Random) -> Problem:
    core = math.atanh(1 / log_uniform(random, 1.1, MOST_SLENDER / 10))
    diffusions = [0 if random.random() < 0.2 else log_uniform(random, 1e-2, 1e2), log_uniform(random, 1e-3, 1e3)]
    return layered(random, [core, core + log_uniform(random, 1 / MOST_SLENDER, 0.3)], diffusions)

"""A plate with a row of slots cut into one side, held to a harmonic function that jumps across each."""

import math
from random import Random

from ..curves import Segment, chain
from ..harmonics import held_to, singular_outside
from ..problem import Problem
from ..random_shapes import MOST_SLENDER, Body, direction, log_uniform

HELD_OUT = True


def draw(random: Random) -> Problem:
    count, lean = random.randint(2, 5), complex(random.uniform(-0.1, 0.1), 1)
    points, turns, spines = [0.5j - 1, -1 - 0.5j, 1 - 0.5j, 1 + 0.5j], [0.0] * 4, []
    for k in range(count):
        mouth, depth = complex(0.8 - 1.6 * (k + random.uniform(0.3, 0.7)) / count, 0.5), random.uniform(0.3, 0.9)
        half, tip = min(depth / log_uniform(random, 6, 2 * MOST_SLENDER), 0.3 / count), mouth - depth * lean
        points += [mouth + half, tip + half, tip - half, mouth - half]
        turns += [0, random.choice([0, -math.pi / 2]), 0, 0]
        spines.append(Segment(tip + 0.2 * depth * lean, mouth + lean))
    turn = direction(random)
    outer = Body(chain(points, turns), spines).moved(lambda z: turn * z)
    return held_to(random, singular_outside(random, outer, []), [outer.loop])

"""An outline and a hole whose curves come as many short lines, as from a drawing."""

from random import Random

import numpy as np

from ..curves import Ellipse, Loop, chain
from ..harmonics import held_to, singular_outside
from ..problem import Problem
from ..random_shapes import Body, bent_slot, ellipse, log_uniform, outline, scatter

HELD_OUT = True


def flatten(loop: Loop, count: int) -> Loop:
    counts = [4 * count if isinstance(edge, Ellipse) else count if edge.describe() else 1 for edge in loop]
    return chain([complex(z) for edge, n in zip(loop, counts) for z in edge.sample(np.arange(n) / n)[0]])


def draw(random: Random) -> Problem:
    outer = Body(flatten(outline(random).loop, random.randint(4, 20)))
    body = random.choice([ellipse, bent_slot])(random, 1 / log_uniform(random, 1, 15))
    holes = scatter(random, outer.loop, 1, lambda _: Body(flatten(body.loop, random.randint(12, 24)), body.spines))
    return held_to(random, singular_outside(random, outer, holes), [outer.loop, holes[0].loop])

"""An outline with notches and perhaps a hole, with a source and Dirichlet values together."""

from random import Random

from ..harmonics import bowl, held_to, singular_outside
from ..problem import Problem
from ..random_shapes import outline, scatter

HELD_OUT = False


def draw(random: Random) -> Problem:
    outer = outline(random, notches=random.randint(1, 2))
    holes = scatter(random, outer.loop, random.choice([0, 0, 1]))
    function = singular_outside(random, outer, holes) + bowl(random.choice([0, random.uniform(-10, 10)]))
    return held_to(random, function, [body.loop for body in (outer, *holes)])

"""A round floating conductor in an outline, in the field of a pole just outside it."""

import math
from dataclasses import replace
from random import Random

from ..curves import labelled
from ..harmonics import held_to, linear, logarithm, pole
from ..images import constant, reflected, round_hole
from ..problem import Problem, Summary
from ..random_shapes import direction, outline, point_near

HELD_OUT = False


def draw(random: Random) -> Problem:
    outer = outline(random)
    circle = round_hole(random, outer)
    field = linear(direction(random)) + pole(0.05 * direction(random), point_near(random, outer.loop))
    charge, potential = random.choice([0, random.uniform(-0.5, 0.5)]), random.choice([-1, 1]) * random.uniform(0.5, 1)
    exact = (field + reflected(-1, field, circle) + logarithm(charge, circle.centre)
             + constant(potential - charge * math.log(abs(circle.axis))))
    problem = held_to(random, exact, [outer.loop, labelled([circle], "wire")])

    def error(summary: Summary) -> float:
        return max(problem.energy(summary), abs(summary["potential"]["wire"] / potential - 1))

    return replace(problem, command=f"{problem.command} -conductor_wire {-2 * math.pi * charge!r}", energy=error)

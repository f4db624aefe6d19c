"""A ligament between two insulated arcs, down to a millionth of its length wide, with an electrode at each end.

It is the image of a rectangle under tanh(w / 2), which keeps its conductance: the width over the height.
"""

import cmath
import math
from random import Random

from ..curves import Segment, mesh
from ..problem import Problem, galerkin
from ..random_shapes import direction, log_uniform

HELD_OUT = False


def draw(random: Random) -> Problem:
    width, turn = log_uniform(random, 1e-3, 0.2), direction(random)
    left = -width * random.random()
    low, high = (sign * (math.pi - width * log_uniform(random, 1, 10)) for sign in (-1, 1))
    corners = [complex(left, low), complex(left + width, low), complex(left + width, high), complex(left, high)]
    loop = []
    for first, last, label in zip(corners, corners[1:] + corners[:1], ["cold", "wall", "hot", "wall"]):
        start, middle, end = (turn * width * cmath.tanh(w / 2) for w in (first, (first + last) / 2, last))
        loop.append(Segment(start, end, 2 * cmath.phase((end - middle) / (middle - start)), label=label))
    return galerkin("", "mesh.json -dirichlet_cold 0 -dirichlet_hot 1", width / (high - low), mesh([loop]), 1e-10)

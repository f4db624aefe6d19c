"""Electrodes and walls on an outline whose mirror image swaps them. The conductance is then its own reciprocal."""

import math
from dataclasses import replace
from random import Random

from ..curves import Segment, mesh
from ..problem import Problem, galerkin
from ..random_shapes import spread, star_path

HELD_OUT = False


def draw(random: Random) -> Problem:
    angles = [0, *spread(random, random.randint(2, 4), math.pi)[1:], math.pi]
    path = [edge for edge in star_path(random, angles, random.randint(0, 1), closed=False).loop
            if isinstance(edge, Segment)]
    change = random.randrange(1, len(path))
    upper = [replace(edge, label="hot" if i < change else "wall") for i, edge in enumerate(path)]
    images = [edge.moved(complex.conjugate, mirrored=True) for edge in path]
    lower = [Segment(edge.end, edge.start, -edge.turn, edge.control, "wall" if i < change else "cold")
             for i, edge in enumerate(images)]
    return galerkin("", "mesh.json -dirichlet_cold 0 -dirichlet_hot 1", 1, mesh([upper + lower[::-1]]), 1e-11)

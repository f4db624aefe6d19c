"""Torsion of sections whose constants are known: thin strips and tubes, a slit tube, and a shaft with a keyway."""

import cmath
import math
from random import Random

import numpy as np

from ..curves import Array, Ellipse, Loop, Segment, chain, integrate, mesh, moved
from ..problem import Problem, Summary
from ..random_shapes import MOST_SLENDER, direction, log_uniform

HELD_OUT = False
ODD = np.arange(1, 200001, 2.0)


def strip(random: Random) -> tuple[list[Loop], float]:
    width = 1 / log_uniform(random, 1, MOST_SLENDER)
    series = np.sum(np.tanh(ODD * math.pi / width / 2) / ODD**5)
    return [chain([0, 1, 1 + 1j * width, 1j * width])], width**3 * (1 / 3 - 64 / math.pi**5 * width * series)


def tube(random: Random) -> tuple[list[Loop], float]:
    """Between similar ellipses."""
    ratio, inner = 1 / log_uniform(random, 1, 10), 1 - log_uniform(random, 0.005, 0.9)
    return [[Ellipse(0, 1, ratio)], [Ellipse(0, inner, ratio)]], math.pi * ratio**3 / (1 + ratio**2) * (1 - inner**4)


def slit_tube(random: Random) -> tuple[list[Loop], float]:
    """In s = log r, which runs from 0 to w, the source 2 exp(2 s) has a sine series. Each term is a problem in the
    angle alone."""
    w, turn = log_uniform(random, 0.005, 1), random.uniform(1, 6.2)
    k = np.arange(1, 20001) * math.pi / w
    moments = 2 * k * (1 - np.cos(k * w) * math.exp(2 * w)) / (k**2 + 4)
    exact = np.sum(2 / w * moments**2 / k**2 * (turn - 2 * np.tanh(k * turn / 2) / k))
    far = cmath.rect(1, turn)
    return [chain([1, math.exp(w), math.exp(w) * far, far], [0, turn, 0, -turn])], float(exact)


def keyway(random: Random) -> tuple[list[Loop], float]:
    """Weber's: a groove of radius b on a unit shaft. The stress function is (b^2 - r^2) (1 - 2 cos(angle) / r) / 2."""
    b = log_uniform(random, 0.01, 1)
    reach = math.acos(b / 2)
    low, high = cmath.rect(b, -reach), cmath.rect(b, reach)
    loop = [Segment(low, high, 4 * reach), Segment(high, low, -2 * reach)]

    def twice_along_ray(z: Array, tangent: Array) -> Array:
        r = np.abs(z)
        return (b**2 * r**2 / 2 - r**4 / 4 - 2 * z.real * (b**2 - r**2 / 3)) * (tangent / z).imag

    return [loop], integrate(loop, twice_along_ray)


def draw(random: Random) -> Problem:
    loops, exact = random.choice([strip, tube, slit_tube, keyway])(random)
    turn = direction(random)

    def error(summary: Summary) -> float:
        return abs(summary["torsion"] / exact - 1)

    files = mesh([moved(loop, lambda z: turn * z) for loop in loops])
    return Problem("", "torsion mesh.json", error, error, files, 1e-11)

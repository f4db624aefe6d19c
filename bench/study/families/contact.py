"""A disc with a contact resistance R, from 1e-9 to 1e3, in an outline. Inside it u = h. With k = R dh/dn continued
harmonically, the mean of k and its image has the value k on the circle and no flux, and is added outside."""

from random import Random

import numpy as np

from ..curves import integrate, labelled, mesh
from ..harmonics import energy, linear, logarithm, pole, probed
from ..images import constant, reflected, round_hole
from ..problem import Problem, energy_error
from ..random_shapes import direction, log_uniform, outline, point_near, points_inside

HELD_OUT = False


def draw(random: Random) -> Problem:
    outer = outline(random)
    circle = round_hole(random, outer)
    resistance, slope, point = log_uniform(random, 1e-9, 1e3), direction(random), point_near(random, outer.loop)
    inside = linear(slope) + logarithm(0.5, point)
    scale = resistance / abs(circle.axis) / 2
    half = (linear(scale * slope) + pole(0.5 * scale * (point - circle.centre), point)
            + constant(scale * (0.5 - (slope.conjugate() * circle.centre).real)))
    outside = inside + half + reflected(1, half, circle)
    exact = (energy(outside, [outer.loop, [circle]]) + energy(inside, [[circle]])
             + integrate([circle], lambda z, tangent: (2 * half.value(z))**2 / resistance * np.abs(tangent)))
    points = points_inside(random, [outer.loop, [circle]], 2)
    probes, norm = probed(points, outside.value(points), exact)
    files = mesh([outer.loop, labelled([circle], "rim")], [("matrix", [0, 1]), ("disc", [1])])
    return Problem("", f"solve mesh.json -dirichlet '{outside.text}' -resistance_rim {resistance!r} {probes}", norm,
                   energy_error(exact), files, resolution=1e-11)

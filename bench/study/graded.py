"""Problems with varying coefficients whose solutions are known."""

from random import Random
from typing import Callable, Sequence

import numpy as np

from .curves import Array, Loop, integrate, mesh
from .harmonics import probed
from .problem import Problem, energy_error
from .random_shapes import points_inside


def held_to_solution(random: Random, options: str, loops: Sequence[Loop], value: Callable[[Array], Array],
                     flow: Callable[[Array], Array], scale: float, shift: complex = 0) -> Problem:
    """With no source the energy is the contour integral of u times `flow` . n, which is a grad u with any measure.

    `scale` is about the least diffusion. The loops lie around the origin and the mesh around `shift`.
    """
    def integrand(z: Array, tangent: Array) -> Array:
        return value(z + shift) * (np.conj(flow(z + shift)) * tangent).imag

    exact = integrate(loops[0], integrand) - sum(integrate(loop, integrand) for loop in loops[1:])
    points = points_inside(random, loops, 2) + shift
    probes, norm = probed(points, value(points), exact / scale)
    files = mesh([[edge.moved(lambda z: z + shift, False) for edge in loop] for loop in loops])
    return Problem("", f"solve mesh.json {options} {probes}", norm, energy_error(exact), files, resolution=1e-11)

"""Harmonic functions whose Dirichlet data are rough at the origin, which lies on the lower side of a rectangle.

Such data are not in the space, so the error in the energy says little about the energy norm. The norm is integrated
here instead, from probes on a rule that is graded towards the origin and the sides.
"""

from typing import Any, Callable, Iterator

import numpy as np

from . import shapes
from .problem import Problem, Summary, energy_error

Array = Any
CORNERS = [1.3 + 0j, 1.3 + 1j, -0.7 + 1j, -0.7 + 0j]


def gauss(breaks: Array, count: int) -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(count)
    half = np.diff(breaks)[:, None] / 2
    return (breaks[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def fan(count: int) -> tuple[Array, Array]:
    """Points and weights on the three triangles that join the origin to the other sides."""
    r, dr = gauss(np.concatenate([[0], 2.0 ** np.arange(-40, 0), [0.7, 0.85, 0.95, 1]]), count)
    t, dt = gauss(np.array([0, 0.01, 0.05, 0.2, 0.5, 0.8, 0.95, 0.99, 1]), count)
    sides = list(zip(CORNERS, CORNERS[1:]))
    return (np.ravel([np.outer(r, a + t * (b - a)) for a, b in sides]),
            np.ravel([np.outer(r * dr, dt) * (a.conjugate() * b).imag for a, b in sides]))


def harmonic(name: str, data: str, derivative: Callable[[Array], Array], at_vertex: bool) -> Problem:
    """u = Re f has the values `data`, and `derivative` is f' = ux - i uy."""
    fine, fine_weights = fan(20)
    energy = float(fine_weights @ np.abs(derivative(fine)) ** 2)
    points, weights = fan(4)

    def norm(summary: Summary) -> float:
        gradient = np.array([probe["grad"] for probe in summary["probes"]], dtype=float) @ [1, -1j]
        return float(weights @ np.abs(gradient - derivative(points)) ** 2) / energy

    outline = CORNERS + [0j] * at_vertex
    files = shapes.polygon(outline, ["wall"] * len(outline))
    files["probes.csv"] = "x,y\n" + "".join(f"{z.real:.17g},{z.imag:.17g}\n" for z in points)
    command = f"solve mesh.json -dirichlet '{data}' -probe_file probes.csv"
    return Problem(name, command, norm, energy_error(energy), files, 1e-12)


def power(name: str, p: float, at_vertex: bool) -> Problem:
    return harmonic(name, f"hypot(x, y)^{p}*cos({p}*atan2(abs(y), x))", lambda z: p * z ** (p - 1), at_vertex)


def rough_data() -> Iterator[Problem]:
    yield power("rough-root-at-vertex", 0.5, True)
    yield power("rough-0.75", 0.75, False)
    yield power("rough-1.5", 1.5, False)
    yield harmonic("rough-kink", "x*atan2(abs(y), x) + y*log(hypot(x, y) + 1e-300)",
                   lambda z: -1j * (np.log(z) + 1), False)

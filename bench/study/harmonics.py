"""Functions with known Laplacians, as expressions for Lacuna and as arrays, and the problems that they solve."""

import cmath
import math
from dataclasses import dataclass
from random import Random
from typing import Callable, Sequence

import numpy as np

from .curves import Array, Loop, Segment, integrate, mesh
from .problem import Measure, Problem, energy_error
from .random_shapes import Body, direction, point_near, points_inside

# The squared error at a point is about the squared energy norm times a logarithm of the shape. This allows for it.
POINT_ALLOWANCE = 10


@dataclass(frozen=True)
class Function:
    """`gradient` gives u_x + i u_y, and `source` is the constant -Laplace u."""

    text: str
    value: Callable[[Array], Array]
    gradient: Callable[[Array], Array]
    source: float = 0

    def __add__(self, other: "Function") -> "Function":
        return Function(f"{self.text} + {other.text}", lambda z: self.value(z) + other.value(z),
                        lambda z: self.gradient(z) + other.gradient(z), self.source + other.source)


def offsets(point: complex) -> tuple[str, str]:
    return f"(x - {point.real!r})", f"(y - {point.imag!r})"


def linear(slope: complex) -> Function:
    return Function(f"{slope.real!r}*x + {slope.imag!r}*y", lambda z: (np.conj(slope) * z).real,
                    lambda z: slope + 0 * z)


def bowl(source: float) -> Function:
    return Function(f"{-source / 4!r}*(x^2 + y^2)", lambda z: -source / 4 * np.abs(z)**2, lambda z: -source / 2 * z,
                    source)


def logarithm(size: float, point: complex) -> Function:
    x, y = offsets(point)
    return Function(f"{size!r}*log(hypot({x}, {y}))", lambda z: size * np.log(np.abs(z - point)),
                    lambda z: size / np.conj(z - point))


def pole(residue: complex, point: complex) -> Function:
    x, y = offsets(point)
    return Function(f"({residue.real!r}*{x} + {residue.imag!r}*{y})/({x}^2 + {y}^2)",
                    lambda z: (residue / (z - point)).real, lambda z: -np.conj(residue / (z - point)**2))


def jump(size: float, spine: Segment) -> Function:
    """The angle that the spine subtends, which jumps by 2 pi across it."""
    a, b, turn = complex(spine.start), complex(spine.end), cmath.rect(1, -spine.turn / 2)
    (ax, ay), (bx, by) = offsets(a), offsets(b)
    real, imaginary = f"({bx}*{ax} + {by}*{ay})", f"({by}*{ax} - {bx}*{ay})"
    return Function(f"{size!r}*atan2({turn.real!r}*{imaginary} + {turn.imag!r}*{real}, "
                    f"{turn.real!r}*{real} - {turn.imag!r}*{imaginary})",
                    lambda z: size * np.angle(turn * (z - b) / (z - a)),
                    lambda z: size * 1j * np.conj(1 / (z - b) - 1 / (z - a)))


def singular_outside(random: Random, outer: Body, holes: Sequence[Body]) -> Function:
    """With a pole just outside the outline, a jump across each hole and notch, and a flux into each."""
    function = linear(direction(random)) + pole(0.05 * direction(random), point_near(random, outer.loop))
    for body in outer, *holes:
        for spine in body.spines:
            function += jump(random.uniform(-0.3, 0.3), spine)
            function += logarithm(random.uniform(-0.5, 0.5), complex(spine.sample(np.array([random.random()]))[0][0]))
    return function


def energy(function: Function, loops: Sequence[Loop]) -> float:
    """Inside the first loop and outside the others. With q = |z|^2 / 4, Green's identities make it the contour
    integral of u du/dn + f (u dq/dn - q du/dn) - f^2 q (dq/dn) / 2."""
    def integrand(z: Array, tangent: Array) -> Array:
        u, f, q = function.value(z), function.source, np.abs(z)**2 / 4
        flux, q_flux = (np.conj(function.gradient(z)) * tangent).imag, (np.conj(z) * tangent).imag / 2
        return u * flux + f * (u * q_flux - q * flux) - f**2 * q * q_flux / 2

    return integrate(loops[0], integrand) - sum(integrate(loop, integrand) for loop in loops[1:])


def probed(points: Array, values: Array, scale: float) -> tuple[str, Measure]:
    """The option that probes the points, and what their errors say of the squared energy norm over `scale`."""
    def measure(summary: dict) -> float:
        found = np.array([math.inf if probe["u"] is None else probe["u"] for probe in summary["probes"]])
        return float(np.max((found - values)**2)) / (POINT_ALLOWANCE * scale)

    return "-probe " + ",".join(f"{float(z.real)!r},{float(z.imag)!r}" for z in points), measure


def held_to(random: Random, function: Function, loops: Sequence[Loop]) -> Problem:
    """One cell, with the function's values on all its boundary."""
    exact, points = energy(function, loops), points_inside(random, loops, 2)
    probes, norm = probed(points, function.value(points), exact)
    return Problem("", f"solve mesh.json -source {function.source!r} -dirichlet '{function.text}' {probes}", norm,
                   energy_error(exact), mesh(loops), resolution=1e-11)

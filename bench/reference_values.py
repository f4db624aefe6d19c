#!/usr/bin/python3
"""Computes, without Lacuna, the values in tests/reference.json that take more than a formula, and checks them there.

usage: reference_values.py [NAME...]
An entry whose origin says "reference_values.py NAME" must have VALUES[NAME] among its numbers.
"""

import json
import math
import re
import sys
from pathlib import Path
from typing import Any, Callable

import numpy as np
from scipy.optimize import brentq
from scipy.special import ellipk, ellipkm1

from study import multipole, series

ROOT = Path(__file__).resolve().parents[1]
Array = Any


def square_in_square(ratio: float) -> float:
    """Between concentric squares, by a Schwarz-Christoffel map of one eighth. mu is the modulus of Groetzsch's ring."""
    def mu(r: float) -> float:
        return float(math.pi / 2 * ellipkm1(r * r) / ellipk(r * r))

    c = (1 - ratio) / (1 + ratio)
    u, v = (brentq(lambda r: mu(r) - math.pi / 2 * factor, 1e-9, 1 - 1e-9, xtol=1e-17) for factor in (c, 1 / c))
    return 4 * math.pi / mu(((u - v) / (u + v)) ** 2)


def cooled_plate(x: float, y: float, h: float) -> float:
    """u in a 0.6 x 1 plate with u = 1 below, no flux on the left, and du/dn = -h u elsewhere: cosines along x."""
    k, weight = series.robin_modes(0.6, h)
    reflected = (k - h) / (k + h)
    decay = (np.exp(-k * y) + reflected * np.exp(-k * (2 - y))) / (1 + reflected * np.exp(-2 * k))
    return float(np.sum(weight * k / np.sin(0.6 * k) * np.cos(k * x) * decay))


def fibre_array(radius: float, contrast: float, order: int) -> float:
    discs = [(0.5 + 0.5j, radius)]
    return float(multipole.conductivity(discs, order, multipole.single_layer(discs, order, None), contrast)[0, 0])


def plate(name: str, order: int) -> float:
    discs = [(complex(x, y), r) for x, y, r in np.loadtxt(ROOT / "meshes" / name, delimiter=",", skiprows=1)]
    return series.rectangle(1, 1) + multipole.clamped(discs, order, multipole.single_layer(discs, order, (-1, -1)))


def boundary_rule(corners: Array) -> tuple[Array, Array]:
    """Points z and steps dz round a polygon, by Gauss's rule on panels that halve towards each corner."""
    nodes, weights = np.polynomial.legendre.leggauss(10)
    ends = np.concatenate([[0], 2.0 ** np.arange(-34, -4), np.linspace(1 / 16, 1 / 2, 15)])
    t = (ends[:-1, None] + np.outer(np.diff(ends), nodes + 1) / 2).ravel()
    dt = np.outer(np.diff(ends), weights / 2).ravel()
    sides = np.roll(corners, -1) - corners
    z = np.concatenate([corners[:, None] + np.outer(sides, t), np.roll(corners, -1)[:, None] - np.outer(sides, t)])
    return z.ravel(), np.outer(np.tile(sides, 2), dt).ravel()


def fit_harmonic(corners: Array, data: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """An analytic function whose real part fits the data on a counter-clockwise polygon, by least squares.

    It is a sum of powers of z and of poles crowding towards each convex corner from outside. A re-entrant corner of
    angle alpha, of which there must be one, has its own powers k pi / alpha instead, and z^2 log z for quadratic data.
    """
    ahead, behind = np.roll(corners, -1) - corners, np.roll(corners, 1) - corners
    angles = np.angle(behind / ahead) % (2 * np.pi)
    inward = ahead / abs(ahead) * np.exp(0.5j * angles)
    tip = int(np.argmax(angles))
    size = max(abs(corners - corners[tip]))
    distances = size * np.exp(4 * (np.sqrt(np.arange(1, 31)) - math.sqrt(30)))
    powers = np.concatenate([np.arange(40), np.arange(1, 40) * np.pi / angles[tip]])
    convex = angles < np.pi
    poles = (corners[convex, None] - np.outer(inward[convex], distances)).ravel()

    def basis(z: Array) -> Array:
        w = (z[:, None] - corners[tip]) / inward[tip] / size
        return np.hstack([w**powers, w**2 * np.log(w), np.tile(distances, sum(convex)) / (z[:, None] - poles)])

    z, dz = boundary_rule(corners)
    weight = abs(dz) ** 0.25
    columns = weight[:, None] * basis(z)
    solution = np.linalg.lstsq(np.hstack([columns.real, -columns.imag]), weight * data(z), rcond=1e-14)[0]
    real, imaginary = np.split(solution, 2)
    return lambda points: basis(points) @ (real + 1j * imaginary)


def l_shape(point: complex) -> float:
    corners = np.array([0, 2, 2 + 1j, 1 + 1j, 1 + 2j, 2j])
    return float(fit_harmonic(corners, lambda z: z.real**2)(np.array([point]))[0].real)


def notch() -> float:
    """u = Re f - |z|^2 / 4. The energy is its integral, and that of g(z) conj(z)^n is a contour integral."""
    corners = np.array(json.loads((ROOT / "meshes/notch.json").read_text())["vertices"]) @ [1, 1j]
    f = fit_harmonic(corners, lambda z: abs(z) ** 2 / 4)
    z, dz = boundary_rule(corners)
    return float(np.sum((f(z) * z.conj() - z * z.conj() ** 2 / 8) * dz / 2j).real)


VALUES: dict[str, Callable[[], float]] = {
    "square": lambda: series.rectangle(1, 1, reaction=1),
    "strip": lambda: series.rectangle(4, 1, reaction=1),
    "square_in_square": lambda: square_in_square(0.5),
    "nafems": lambda: 100 * cooled_plate(0.6, 0.2, 750 / 52),
    "fibres_50": lambda: fibre_array(math.sqrt(0.5 / math.pi), 10, 40),
    "fibres_78": lambda: fibre_array(math.sqrt(0.78 / math.pi), 50, 260),
    "plate_16": lambda: plate("discs-16.csv", 30),
    "l_shape": lambda: l_shape(0.99 + 0.99j),
    "notch": notch,
}


def main() -> None:
    values = {name: VALUES[name]() for name in sys.argv[1:] or VALUES}
    for name, value in values.items():
        print(f"{name:18}{value:.14g}")
    for group in json.loads((ROOT / "tests/reference.json").read_text()).values():
        for case in group:
            for name in re.findall(r"reference_values\.py (\w+)", case.get("origin", "")):
                # A reference value must be ten times as good as the test asks Lacuna to be.
                if name in values and not any(math.isclose(values[name], kept, rel_tol=tolerance / 10)
                                              for kept, tolerance in case["expect"].values()):
                    raise SystemExit(f"{case['run']}: none of its values is {values[name]}")


if __name__ == "__main__":
    main()

"""Energies from separation of variables and conformal maps. Each sum's tail is below 1e-14 of it."""

import math
from typing import Any, Callable

import numpy as np
from scipy.special import ellipk, ellipkm1

TERMS = 100_000
ODD = np.arange(1.0, 2 * TERMS, 2)


def rectangle(length: float, height: float, ax: float = 1, ay: float = 1, reaction: float = 0) -> float:
    """Unit source, u = 0 all round, diffusion diag(ax, ay): sines along the height, solved exactly along the length."""
    mu2 = ay * (ODD * np.pi / height) ** 2 + reaction
    kappa = np.sqrt(mu2 / ax)
    return float(np.sum(8 * height / (ODD * np.pi) ** 2 / mu2 * (length - 2 * np.tanh(kappa * length / 2) / kappa)))


def sector(degrees: float) -> float:
    """Unit source in a sector of the unit disc, u = 0 all round.

    An angular mode P of exponent nu adds (int P)^2 / (int a P^2) / (4 (nu + 2)^2).
    """
    angle = math.radians(degrees)
    nu = ODD * np.pi / angle
    return float(np.sum(2 / (angle * nu**2 * (nu + 2) ** 2)))


def mixed_sector(degrees: float) -> float:
    """As `sector`, with no flux through one ray: half of a sector twice as wide."""
    return sector(2 * degrees) / 2


def two_wedges(degrees: float, contrast: float) -> float:
    """As `mixed_sector`, for two wedges of this angle. The one at the no-flux ray has diffusion `contrast`.

    The exponents solve tan^2(nu angle) = 1 / contrast, and int P = (1 - cos + tan sin)(nu angle) / nu.
    """
    angle, first = math.radians(degrees), math.atan(contrast**-0.5)
    turns = np.pi * np.arange(TERMS)
    phase = np.concatenate([turns + first, turns + np.pi - first])
    nu = phase / angle
    mean = (2 * np.sin(phase / 2) ** 2 + np.tan(phase) * np.sin(phase)) / nu
    return float(np.sum(mean**2 / (4 * angle * (nu + 2) ** 2)))


def electrodes(degrees: float) -> float:
    """The conductance of a disc between two opposite arcs of this half-angle, and of its conformal images."""
    m = math.tan(math.radians(degrees) / 2) ** 4
    return float(2 * ellipk(m) / ellipkm1(m))


def gaussian_in_disc(offset: float, width: float) -> float:
    """The source exp(-r^2 / width^2) / (pi width^2), well inside the unit disc, from the disc's Green function."""
    return (math.log(1 - offset**2) - (math.log(2 * width**2) - np.euler_gamma) / 2) / (2 * math.pi)


def robin_modes(width: float, h: complex) -> tuple[Any, Any]:
    """The k with k tan(k width) = h, and (int cos kx)^2 / int cos^2 kx over the width."""
    turns = np.pi * np.arange(TERMS)
    biot = h * width
    phase = np.arctan(biot / (turns + np.sqrt(biot)))
    for _ in range(12):
        phase -= (phase - np.arctan(biot / (turns + phase))) / (1 + biot / ((turns + phase) ** 2 + biot**2))
    k = (turns + phase) / width
    return k, (np.sin(phase) / k) ** 2 / (width / 2 + np.sin(2 * phase) / (4 * k))


def robin_square(h: complex) -> complex:
    """The integral of u for a unit source in the unit square, with du/dn = -h u all round."""
    k, weight = robin_modes(0.5, h)
    t = np.tanh(k / 2)
    return complex(2 * np.sum(weight / k**2 * (1 - 2 * h * t / (k * (k * t + h)))))


def cooled_plate(h: complex) -> complex:
    """The flux into a 0.6 x 1 plate with u = 1 below, no flux on the left, and du/dn = -h u elsewhere."""
    k, weight = robin_modes(0.6, h)
    t = np.tanh(k)
    terms = weight * k * (k * t + h) / (k + h * t)
    return complex(np.sum(terms) + terms[-1] * (TERMS - 2) / 2)  # The terms fall as n^-3.


def robin_energies(total: Callable[[complex], complex], h: float) -> tuple[float, float]:
    """The energy with and without the boundary's share, which is h |d total / dh|, found by a complex step."""
    step = 1e-20
    value = total(complex(h, step * h))
    return value.real, value.real - abs(value.imag) / step

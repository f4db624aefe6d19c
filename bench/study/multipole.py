"""Rayleigh's multipole method for discs in the unit square, periodic or between walls.

The discs act through a single layer: u = u0 + S sigma, with sigma a Fourier series on each circle. S is built from the
periodic Green function G(z) = y^2 / 2 - log|theta1(pi z) / eta| / (2 pi), which has zero mean, and walls from mirror
images. The logarithms of the nine nearest lattice points are expanded exactly, and the smooth rest of G by an FFT.
A circle's basis is 1, cos t, sin t, cos 2t, ..., with the measure dt / (2 pi), so the first coefficient is its charge.
"""

import math
from typing import Any, Optional

import numpy as np
from scipy.linalg import solve
from scipy.special import gammaln

Array = Any
Disc = tuple[complex, float]
NEAR = [complex(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1)]
ETA = math.gamma(0.25) / (2 * math.pi**0.75)
SAMPLES = 64


def basis(order: int, angles: Array) -> Array:
    """The means of a function times each basis function are basis @ samples."""
    rows = np.ones((2 * order + 1, len(angles)))
    phases = np.outer(np.arange(1, order + 1), angles)
    rows[1::2], rows[2::2] = np.cos(phases), np.sin(phases)
    return rows / len(angles)


def smooth_part(z: Array) -> Array:
    theta = sum(2 * (-1) ** n * math.exp(-math.pi * (n + 0.5) ** 2) * np.sin((2 * n + 1) * np.pi * z) for n in range(7))
    return z.imag**2 / 2 - np.log(np.abs(theta / ETA / math.prod(z - point for point in NEAR))) / (2 * np.pi)


def add_logarithm(d: complex, a: float, b: float, block: Array) -> None:
    """Adds -log|d + A - B| / (2 pi), for A and B on circles of radii a and b.

    log(d + A - B) = log d - sum over m + n > 0 of (m + n - 1)! / (m! n!) (-A / d)^m (B / d)^n.
    """
    order = min(len(block) // 2, math.ceil(40 / math.log(abs(d) / (a + b))))
    m, n = np.arange(order + 1)[:, None], np.arange(order + 1)
    c = np.exp(gammaln(np.maximum(m + n, 1)) - gammaln(m + 1) - gammaln(n + 1) + m * np.log(-a / d) + n * np.log(b / d))
    c[0, 0] = -math.log(abs(d))
    index = (np.arange(2 * order + 1) + 1) // 2
    mean = np.array([1] + [0.5, 0.5j] * order)  # Of exp(i n t) times the basis functions of order n.
    block[:len(index), :len(index)] += (np.outer(mean, mean) * c[np.ix_(index, index)]).real / (2 * np.pi)


def interaction(d: complex, a: float, b: float, order: int) -> Array:
    """The block of S from a circle of radius b at 0 to one of radius a at d."""
    d -= complex(round(d.real), round(d.imag))
    block = np.zeros((2 * order + 1, 2 * order + 1))
    s = 2 * np.pi * np.arange(SAMPLES) / SAMPLES
    t = s + np.pi / SAMPLES
    low = min(order, SAMPLES // 2 - 1)
    samples = smooth_part(d + a * np.exp(1j * s)[:, None] - b * np.exp(1j * t))
    block[:2 * low + 1, :2 * low + 1] = basis(low, s) @ samples @ basis(low, t).T
    for point in NEAR:
        if d != point:
            add_logarithm(d - point, a, b, block)
        else:
            block += np.diag(np.append(-math.log(a), 0.25 / np.repeat(np.arange(1, order + 1), 2))) / (2 * np.pi)
    return block


def single_layer(discs: list[Disc], order: int, walls: Optional[tuple[int, int]]) -> Array:
    """`walls` has the sign of the images along x and y: 1 for no flux and -1 for u = 0. None is periodic."""
    flip_y = np.array([1] + [1, -1] * order)
    turn = (-1) ** ((np.arange(2 * order + 1) + 1) // 2)

    def block(z: complex, a: float, w: complex, b: float) -> Array:
        if walls is None:
            return interaction(z - w, a, b, order)
        images = [(w, 1), (-w.conjugate(), walls[0] * flip_y * turn), (w.conjugate(), walls[1] * flip_y),
                  (-w, walls[0] * walls[1] * turn)]
        return sum(interaction((z - image) / 2, a / 2, b / 2, order) * signs for image, signs in images)

    return np.block([[block(*target, *source) for source in discs] for target in discs])


def conductivity(discs: list[Disc], order: int, layer: Array, contrast: float) -> Array:
    """The effective tensor, with contrast 0 for holes. Between walls (-1, 1) its first entry is the conductance.

    The flux is continuous where sigma = (1 - contrast) du/dn inside; then K = I - int sigma x.
    """
    n = np.tile((np.arange(2 * order + 1) + 1) // 2, len(discs))
    x = np.zeros((len(discs), 2 * order + 1, 2))
    x[:, 1, 0] = x[:, 2, 1] = [radius / 2 for _, radius in discs]
    loads = x.reshape(-1, 2)[n > 0]
    matrix = np.diag(1 / (4 * np.pi * n[n > 0] * (1 - contrast))) - layer[np.ix_(n > 0, n > 0)]
    return np.eye(2) - loads.T @ solve(matrix, loads, assume_a="sym")


def inside(discs: list[Disc]) -> float:
    """The energy of the unit source within the discs, which are held at 0."""
    return sum(math.pi * radius**4 / 8 for _, radius in discs)


def drained(discs: list[Disc], order: int, layer: Array) -> float:
    """The energy of a unit source that only the holes, at u = 0, drain: the constant in u = C + S sigma."""
    charges = np.tile(np.eye(2 * order + 1)[0], len(discs))
    return float(1 / (charges @ solve(layer, charges, assume_a="sym"))) - inside(discs)


def torsion(z: Array) -> Array:
    """The solution for a unit source in the square with u = 0, summed along the axis that converges faster."""
    swap = np.abs(z.imag - 0.5) > np.abs(z.real - 0.5)
    x, y = np.where(swap, z.imag, z.real), np.where(swap, z.real, z.imag)
    k = np.pi * np.arange(1, 1000, 2)[:, None]
    decay = (np.exp(-k * y) + np.exp(-k * (1 - y))) / (1 + np.exp(-k))
    return x * (1 - x) / 2 - np.sum(4 / k**3 * np.sin(k * x) * decay, axis=0)


def clamped(discs: list[Disc], order: int, layer: Array) -> float:
    """What holes at u = 0 add to the energy of a unit source between walls (-1, -1)."""
    angles = 2 * np.pi * np.arange(4 * order) / (4 * order)
    loads = np.concatenate([basis(order, angles) @ torsion(z + radius * np.exp(1j * angles)) for z, radius in discs])
    return -float(loads @ solve(layer, loads, assume_a="sym")) - inside(discs)

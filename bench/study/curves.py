"""Edges that can be both sampled and written to a mesh, and the loops and meshes made of them."""

import cmath
import math
from dataclasses import dataclass, replace
from typing import Any, Callable, Optional, Sequence, Union

import numpy as np

from . import shapes

Array = Any
Motion = Callable[[complex], complex]


def pair(z: complex) -> list[float]:
    return [z.real, z.imag]


@dataclass(frozen=True)
class Segment:
    """A line; an arc that turns left by `turn` radians; or a quadratic Bezier curve."""

    start: complex
    end: complex
    turn: float = 0
    control: Optional[complex] = None
    label: str = ""

    def sample(self, t: Array) -> tuple[Array, Array]:
        """z and dz/dt."""
        chord = self.end - self.start
        if self.control is not None:
            lead = 2 * (self.control - self.start)
            return self.start + t * lead + t**2 * (chord - lead), lead + 2 * t * (chord - lead)
        if not self.turn:
            return self.start + t * chord, np.full_like(t, chord, complex)
        scale = chord / np.expm1(1j * self.turn)
        return self.start + scale * np.expm1(1j * self.turn * t), scale * 1j * self.turn * np.exp(1j * self.turn * t)

    def moved(self, motion: Motion, mirrored: bool) -> "Segment":
        return Segment(motion(self.start), motion(self.end), -self.turn if mirrored else self.turn,
                       None if self.control is None else motion(self.control), self.label)

    def describe(self) -> shapes.Edge:
        if self.control is not None:
            return {"type": "bezier", "controls": [pair(self.control)]}
        return {"type": "arc", "angle": math.degrees(self.turn)} if self.turn else {}


@dataclass(frozen=True)
class Ellipse:
    """`axis` is the first semi-axis as a vector, and the second is `ratio` times as long."""

    centre: complex
    axis: complex
    ratio: float = 1
    label: str = ""

    def sample(self, t: Array) -> tuple[Array, Array]:
        cosine, sine = np.cos(2 * math.pi * t), np.sin(2 * math.pi * t)
        return (self.centre + self.axis * (cosine + 1j * self.ratio * sine),
                2 * math.pi * self.axis * (1j * self.ratio * cosine - sine))

    def moved(self, motion: Motion, mirrored: bool) -> "Ellipse":
        return replace(self, centre=motion(self.centre), axis=motion(self.centre + self.axis) - motion(self.centre))

    def describe(self) -> shapes.Edge:
        size = abs(self.axis)
        if self.ratio == 1:
            return {"type": "circle", "center": pair(self.centre), "radius": size}
        return {"type": "ellipse", "center": pair(self.centre), "axes": [size, size * self.ratio],
                "rotation": math.degrees(cmath.phase(self.axis))}


Loop = Sequence[Union[Segment, Ellipse]]


def chain(points: Sequence[complex], turns: Sequence[float] = ()) -> list[Segment]:
    """The closed loop through the points. Edge i starts at point i."""
    return [Segment(point, points[(i + 1) % len(points)], turns[i] if turns else 0) for i, point in enumerate(points)]


def moved(loop: Loop, motion: Motion, mirrored: bool = False) -> Loop:
    """`motion` keeps shapes. A mirrored loop is fit for a mesh only, since its sense is not kept."""
    return [edge.moved(motion, mirrored) for edge in loop]


def labelled(loop: Loop, label: str) -> Loop:
    return [replace(edge, label=label) for edge in loop]


def polyline(loop: Loop) -> Array:
    """Within 1e-3 of the loop's size."""
    counts = [96 if isinstance(edge, Ellipse) else 32 if edge.turn or edge.control is not None else 1 for edge in loop]
    return np.concatenate([edge.sample(np.arange(count) / count)[0] for edge, count in zip(loop, counts)])


def distances(points: Array, line: Array) -> Array:
    """From each point to a closed polyline."""
    steps, offsets = np.roll(line, -1) - line, np.reshape(points, (-1, 1)) - line
    return np.abs(offsets - np.clip((offsets / steps).real, 0, 1) * steps).min(axis=1)


def encloses(line: Array, points: Array) -> Array:
    offsets = line - np.reshape(points, (-1, 1))
    return np.abs(np.angle(np.roll(offsets, -1, axis=1) / offsets).sum(axis=1)) > math.pi


def clearance(first: Array, second: Array) -> float:
    """The distance between two closed polylines, or 0 if they cross."""
    def straddles(line: Array, other: Array) -> Array:
        sides = ((other - line[:, None]) * np.conj(np.roll(line, -1) - line)[:, None]).imag
        return sides * np.roll(sides, -1, axis=1) < 0

    if (straddles(first, second) & straddles(second, first).T).any():
        return 0
    return float(min(distances(first, second).min(), distances(second, first).min()))


def integrate(loop: Loop, integrand: Callable[[Array, Array], Array]) -> float:
    """The integral of integrand(z, dz/dt) dt along each edge, by Gauss rules on pieces that are halved as needed."""
    nodes, weights = np.polynomial.legendre.leggauss(16)
    total = 0.0
    for edge in loop:
        def rule(starts: Array, width: float) -> Array:
            return integrand(*edge.sample(starts[:, None] + width * (nodes + 1) / 2)) @ weights * width / 2

        starts, width = np.arange(8) / 8, 1 / 8
        whole = rule(starts, width)
        allowance = 1e-14 * max(1.0, float(np.abs(whole).sum()))
        while starts.size:
            width /= 2
            halves = rule(starts, width), rule(starts + width, width)
            unsettled = (np.abs(halves[0] + halves[1] - whole) > allowance) & (width > 1e-10) & (starts.size < 4096)
            total += float((halves[0] + halves[1])[~unsettled].sum())
            starts = np.concatenate([starts[unsettled], starts[unsettled] + width])
            whole = np.concatenate([half[unsettled] for half in halves])
    return total


def mesh(loops: Sequence[Loop], cells: Sequence[tuple[str, Sequence[int]]] = ()) -> shapes.Files:
    """Each cell is its region and the numbers of its loops. By default all the loops bound one cell."""
    points: list[complex] = []
    edges: list[shapes.Edge] = []
    numbers = []
    for loop in loops:
        numbers.append(range(len(edges), len(edges) + len(loop)))
        first = len(points)
        for i, edge in enumerate(loop):
            edges.append(edge.describe() | ({"label": edge.label} if edge.label else {}))
            if isinstance(edge, Segment):
                edges[-1]["ends"] = [first + i, first + (i + 1) % len(loop)]
                points.append(complex(edge.start))
    return shapes.mesh(points, edges, [{"region": region, "edges": [number for k in own for number in numbers[k]]}
                                       for region, own in cells or [("matrix", range(len(loops)))]])

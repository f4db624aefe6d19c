"""Small meshes, each as the files of a problem: {"mesh.json": text}."""

import cmath
import json
import math
from typing import Any, Callable, Sequence

Files = dict[str, str]
Edge = dict[str, Any]


def mesh(points: Sequence[complex], edges: Sequence[Edge], cells: Sequence[dict[str, Any]]) -> Files:
    vertices = [[point.real, point.imag] for point in points]
    return {"mesh.json": json.dumps({"version": 1, "vertices": vertices, "edges": edges, "cells": cells})}


def polygon(points: Sequence[complex], labels: Sequence[str], curves: Sequence[Edge] = ()) -> Files:
    """One cell. Edge i starts at point i, and is straight unless there are curves."""
    count = len(points)
    edges = [{"ends": [i, (i + 1) % count], "label": labels[i], **(curves[i] if curves else {})} for i in range(count)]
    return mesh(points, edges, [{"edges": list(range(count))}])


def grid(xs: Sequence[float], ys: Sequence[float], region: Callable[[int, int], str] = lambda i, j: "matrix",
         degrees: float = 0) -> Files:
    """Rectangles between the given lines, turned about the origin."""
    points = [complex(x, y) * cmath.rect(1, math.radians(degrees)) for y in ys for x in xs]
    numbers: dict[tuple[int, ...], int] = {}
    cells = []
    for j in range(len(ys) - 1):
        for i in range(len(xs) - 1):
            low, high = j * len(xs) + i, (j + 1) * len(xs) + i
            sides = [(low, low + 1), (low + 1, high + 1), (high, high + 1), (low, high)]
            cells.append({"edges": [numbers.setdefault(side, len(numbers)) for side in sides], "region": region(i, j)})
    return mesh(points, [{"ends": ends} for ends in numbers], cells)


def chequerboard() -> Files:
    return grid([0, 0.5, 1], [0, 0.5, 1], lambda i, j: "black" if (i + j) % 2 else "white")


def sector(*degrees: float) -> Files:
    """Wedges w0, w1, ... of the unit disc, from the ray `first` at 0 degrees to the ray `last`, inside the `arc`."""
    angles = [0, *degrees]
    count = len(degrees)
    points = [0j] + [cmath.rect(1, math.radians(angle)) for angle in angles]
    edges: list[Edge] = [{"ends": [0, i + 1]} for i in range(count + 1)]
    edges[0]["label"], edges[count]["label"] = "first", "last"
    edges += [{"ends": [i + 1, i + 2], "type": "arc", "angle": angles[i + 1] - angles[i], "label": "arc"}
              for i in range(count)]
    return mesh(points, edges, [{"edges": [i, i + 1, count + 1 + i], "region": f"w{i}"} for i in range(count)])


def flower(petals: int, depth: float, degrees: float) -> Files:
    """The unit disc under w + depth w^(petals + 1), `hot` and `cold` within `degrees` of w = 1 and -1."""
    half, n = math.radians(degrees), petals + 1
    angles = [-half, half, math.pi - half, math.pi + half, 2 * math.pi - half]
    curves = []
    for start, end in zip(angles, angles[1:]):
        s = f"({start!r} + {end - start!r}*t)"
        curves.append({"type": "parametric", "x": f"cos{s} + {depth}*cos({n}*{s})",
                       "y": f"sin{s} + {depth}*sin({n}*{s})"})
    points = [cmath.rect(1, angle) + cmath.rect(depth, n * angle) for angle in angles[:4]]
    return polygon(points, ["hot", "wall", "cold", "wall"], curves)

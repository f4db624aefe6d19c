"""Meshes of rectangles, with labelled interior edges."""

import json
from typing import Callable, Optional, Sequence

Naming = Callable[[float, float], Optional[str]]


def grid(xs: Sequence[float], ys: Sequence[float], label: Naming, region: Naming = lambda x, y: "domain") -> str:
    """A JSON mesh. `label` names an edge by its midpoint, and `region` a cell by its centre; None leaves a cell out."""
    vertices: dict[tuple[float, float], int] = {}
    numbers: dict[frozenset[int], int] = {}
    edges: list[dict[str, object]] = []
    cells = []
    for x0, x1 in zip(xs, xs[1:]):
        for y0, y1 in zip(ys, ys[1:]):
            name = region((x0 + x1) / 2, (y0 + y1) / 2)
            corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)] if name else []
            sides = []
            for start, end in zip(corners, corners[1:] + corners[:1]):
                ends = [vertices.setdefault(corner, len(vertices)) for corner in (start, end)]
                if frozenset(ends) not in numbers:
                    numbers[frozenset(ends)] = len(edges)
                    own = label((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
                    edges.append({"type": "line", "ends": ends, **({"label": own} if own else {})})
                sides.append(numbers[frozenset(ends)])
            if name:
                cells.append({"edges": sides, "region": name})
    return json.dumps({"version": 1, "vertices": list(vertices), "edges": edges, "cells": cells})


def steps(count: int, low: float = -1, high: float = 1) -> list[float]:
    return [low + (high - low) * k / count for k in range(count + 1)]

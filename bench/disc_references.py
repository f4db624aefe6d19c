#!/usr/bin/python3
"""Writes study/discs.json: seeded lists of discs, and their energies by the multipole method. It takes a minute.

Each value is computed at two orders, and `change` records the relative difference. The method is first checked against
values from other methods.
"""

import cmath
import json
import math
import random
from pathlib import Path
from typing import Any

import numpy as np

from study import multipole, series
from study.multipole import Disc

ROOT = Path(__file__).resolve().parents[1]
CONTRASTS = 0, 1e-6, 10, 1e6


def clearance(disc: Disc, others: list[Disc], periodic: bool) -> float:
    """The least gap to another disc or a wall, in radii of the smaller disc."""
    z, r = disc
    gaps = [abs(z - w + shift) / min(r, s) - (r + s) / min(r, s)
            for w, s in others for shift in (multipole.NEAR if periodic else [0j])]
    return min(gaps + ([] if periodic else [min(z.real, z.imag, 1 - z.real, 1 - z.imag) / r - 1]))


def cluster(count: int, gap: float, periodic: bool, seed: int) -> list[Disc]:
    """Each disc is put `gap` radii from an earlier one, and the first that far from the left side."""
    draw = random.Random(seed)
    mean = math.sqrt(0.4 / (math.pi * count))
    discs = [(complex(mean * (1 + gap), 0.43), mean)]
    while len(discs) < count:
        (w, s), r = draw.choice(discs), mean * draw.uniform(0.6, 1.3)
        z = w + cmath.rect(r + s + gap * min(r, s), draw.uniform(0, 2 * math.pi))
        disc = complex(z.real % 1, z.imag % 1), r
        if clearance(disc, discs, periodic) > 0.999 * gap:
            discs.append(disc)
    return discs


def energies(discs: list[Disc], periodic: bool, order: int) -> dict[str, Any]:
    if periodic:
        layer = multipole.single_layer(discs, order, None)
        values = {f"{k:g}": multipole.conductivity(discs, order, layer, k).tolist() for k in CONTRASTS}
        return values | {"drained": multipole.drained(discs, order, layer)}
    layer = multipole.single_layer(discs, order, (-1, 1))
    values = {f"{k:g}": multipole.conductivity(discs, order, layer, k)[0, 0] for k in CONTRASTS}
    layer = multipole.single_layer(discs, order, (-1, -1))
    return values | {"clamped": series.rectangle(1, 1) + multipole.clamped(discs, order, layer)}


def converged(discs: list[Disc], periodic: bool, order: int) -> dict[str, Any]:
    coarse, fine = energies(discs, periodic, 3 * order // 4), energies(discs, periodic, order)
    change = max(np.max(np.abs(np.subtract(coarse[key], fine[key]))) / np.max(fine[key]) for key in fine)
    print(f"{len(discs)} discs, order {order}: change {change:.1e}", flush=True)
    assert change < 1e-12
    return {"discs": [[z.real, z.imag, r] for z, r in discs], "order": order, "change": change, "values": fine}


def check_method() -> None:
    """Against tests/reference.json, to the digits given there, and against the mirror symmetry of a square array."""
    fibre = [(0.5 + 0.5j, math.sqrt(0.5 / math.pi))]
    periodic = energies(fibre, True, 40)["10"][0][0]
    assert math.isclose(periodic, 2.4154673802, rel_tol=1e-10)
    assert math.isclose(periodic, energies(fibre, False, 40)["10"], rel_tol=1e-13)
    plate = [(complex(x, y), r) for x, y, r in np.loadtxt(ROOT / "meshes/discs-16.csv", delimiter=",", skiprows=1)]
    holes = multipole.clamped(plate, 30, multipole.single_layer(plate, 30, (-1, -1)))
    assert math.isclose(series.rectangle(1, 1) + holes, 0.00088249231003, rel_tol=1e-9)


def main() -> None:
    check_method()
    lists = {
        "box-0.2": converged(cluster(12, 0.2, False, 1), False, 60),
        "box-0.01": converged(cluster(7, 0.01, False, 2), False, 260),
        "periodic-0.05": converged(cluster(12, 0.05, True, 3), True, 120),
        "periodic-0.01": converged(cluster(7, 0.01, True, 4), True, 260),
        "array-0.01": converged([(0.5 + 0.5j, 1 / 2.01)], True, 260),
    }
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in lists.items())
    (ROOT / "bench/study/discs.json").write_text(f"{{\n{lines}\n}}\n")


if __name__ == "__main__":
    main()

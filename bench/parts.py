#!/usr/bin/python3
"""Lacuna against Gmsh + DOLFINx on five machine parts, from the outline to the energy, without start-up.

Lacuna reads the DXF and cuts it, at the default tolerance. The peer reads the same outline as JSON, and has its degree
and mesh tuned for each part. The programs take turns on one core, and the run of median time counts. The status is 1
if Lacuna misses its tolerance. The peer needs python3-dolfinx, python3-gmsh and python3-scipy.
"""

import argparse

from common import (PLATE, ROOT, Row, Runner, create_parser, find_reference, keep_to_one_core, median_run, parse,
                    positive, print_table, quote, run_peer, write_csv)

TOLERANCE = 1e-6
# The folder of the DXF, and the peer's degree, largest size, size at corners, and segments in a full turn.
PARTS = {"heat-sink": ("meshes", 6, 1.5, 0.001, 12), "gear": ("tests/cases", 6, 4, 0.002, 12),
         "key-plate": ("tests/cases", 6, 3, 0.001, 12), "tube-sheet": ("meshes", 5, 14, 1, 14),
         "slots": ("tests/cases", 5, 4, 1, 14)}


def compare(args: argparse.Namespace, part: str) -> Row:
    folder, degree, size, finest, segments = PARTS[part]
    drawing, outline = ROOT / folder / f"{part}.dxf", ROOT / f"tests/cases/{part}.json"
    reference = find_reference(drawing, PLATE).energy
    # This compiles the peer's forms.
    run_peer("dolfinx_outline.py", f"{quote(ROOT / 'tests/cases/square.json')} --degree {degree} --size 1")
    setting = f"{quote(outline)} --degree {degree} --size {size} --finest {finest} --segments {segments}"
    pairs = [(Runner(args.lacuna).solve(f"{quote(drawing)} {PLATE}"), run_peer("dolfinx_outline.py", setting))
             for _ in range(args.repeats)]
    own, peer = (median_run(runs) for runs in zip(*pairs))
    row: Row = {"Part": part, "Cells": own["cells"]}
    for name, run in (("Lacuna", own), ("Peer", peer)):
        row |= {f"{name}, seconds": run["seconds"]["total"], f"{name}, error": abs(run["energy"] / reference - 1)}
    return row | {"Time ratio": peer["seconds"]["total"] / own["seconds"]["total"]}


def main() -> None:
    parser = create_parser(__doc__, launcher=False)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS), help="to solve")
    parser.add_argument("--repeats", type=positive, default=3, help="runs of each program")
    args = parse(parser)
    keep_to_one_core()
    rows: list[Row] = []
    for part in args.parts:
        rows.append(compare(args, part))
        write_csv(args.output / "parts.csv", rows)
    print_table(f"Machine parts on one core, median of {args.repeats}", rows)
    if any(row["Lacuna, error"] > TOLERANCE for row in rows):
        raise SystemExit("Lacuna missed its tolerance")


if __name__ == "__main__":
    main()

#!/usr/bin/python3
"""The CPU time of -plot with -output, against that of the solve before them, on one rank."""

import random
import resource
import tempfile
from pathlib import Path

from common import PLATE, Row, Runner, create_parser, fibres, parse, positive, print_table, quote, write_csv


def write_triangles(path: Path, cells: int) -> None:
    """A grid whose inner points are moved, so that no two triangles are alike."""
    side, jitter = int((cells / 2) ** 0.5), random.Random(1)
    lines = [f"OFF\n{(side + 1) ** 2} {2 * side ** 2} 0"]
    for row in range(side + 1):
        for column in range(side + 1):
            reach = 0.3 * (0 < row < side and 0 < column < side)
            lines.append(f"{(column + reach * jitter.random()) / side} {(row + reach * jitter.random()) / side} 0")
    for corner in (row * (side + 1) + column for row in range(side) for column in range(side)):
        above = corner + side + 1
        lines += [f"3 {corner} {corner + 1} {above + 1}", f"3 {corner} {above + 1} {above}"]
    path.write_text("\n".join(lines) + "\n")


def with_cpu_seconds(runner: Runner, arguments: str) -> tuple[Row, float]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    summary = runner.launch(runner.program, f"{arguments} -summary -", 1)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return summary, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def measure(runner: Runner, problem: str, folder: Path) -> Row:
    """The output is made by a run of its own, which must also read the result again."""
    stored, viewed, picture = (quote(folder / name) for name in ("solved.h5", "viewed.h5", "u.png"))
    summary, solve = with_cpu_seconds(runner, f"solve {problem} -output {stored} -resolution none")
    _, output = with_cpu_seconds(runner, f"view {stored} -output {viewed} -plot {picture}")
    return {"cells": summary["cells"], "solve_seconds": solve, "output_seconds": output, "ratio": output / solve}


def main() -> None:
    parser = create_parser(__doc__, launcher=False)
    parser.add_argument("--cells", type=positive, default=100000, help="of each mesh")
    parser.add_argument("--problems", nargs="+", choices=["plate", "fibres", "triangles"],
                        default=["plate", "fibres", "triangles"], help="to solve")
    args = parse(parser)
    rows: list[Row] = []
    with tempfile.TemporaryDirectory(dir=args.output) as scratch:
        folder = Path(scratch)
        write_triangles(folder / "triangles.off", args.cells)
        problems = {"plate": f"random -size {args.cells} {PLATE}",
                    "fibres": f"random -size {args.cells // 2} {fibres()}",
                    "triangles": f"{quote(folder / 'triangles.off')} {PLATE} -degree 1"}
        for name in args.problems:
            rows.append({"problem": name, **measure(Runner(args.lacuna), problems[name], folder)})
            write_csv(args.output / "output.csv", rows)
    print_table("CPU seconds of a solve, and of its picture and its triangles", rows)


if __name__ == "__main__":
    main()

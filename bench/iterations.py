#!/usr/bin/python3
"""Iterations of the default global solver to a residual of 1e-8, on random discs.

One thing varies at a time, from the base case on one rank. A list that is given empty is skipped.
"""

from functools import cache
from typing import NamedTuple

from common import PLATE, Row, Runner, create_parser, fibres, parse, positive, print_table, write_csv


class Case(NamedTuple):
    problem: str
    discs: int
    degree: int
    ranks: int = 1
    contrast: float = 10


def describe(varied: str, rows: list[Row]) -> Row:
    counts = [row["iterations"] for row in rows]
    return {"Varied": varied, "Problem": rows[0]["problem"], "Values": ", ".join(f"{row[varied]:g}" for row in rows),
            "Iterations": ", ".join(map(str, counts)), "Most over fewest": max(counts) / max(min(counts), 1)}


def main() -> None:
    parser = create_parser(__doc__)
    parser.add_argument("--problems", nargs="+", choices=["plate", "fibres"], default=["plate", "fibres"],
                        help="to solve")
    parser.add_argument("--base-discs", type=positive, default=4096, help="while something else varies")
    parser.add_argument("--base-degree", type=positive, default=4, help="while something else varies")
    parser.add_argument("--discs", nargs="*", type=positive, default=[256, 4096, 65536, 400000], help="counts")
    parser.add_argument("--degrees", nargs="*", type=positive, default=[2, 4, 8, 12], help="of the space")
    parser.add_argument("--ranks", nargs="*", type=positive, default=[1, 2, 4, 8], help="they may outnumber the cores")
    parser.add_argument("--contrasts", nargs="*", type=float, default=[1e-6, 10, 1e3, 1e6], help="of the fibres")
    args = parse(parser)
    sweeps = {"degree": args.degrees, "ranks": args.ranks, "contrast": args.contrasts, "discs": args.discs}
    if not any(sweeps.values()):
        parser.error("every list is empty")

    @cache
    def measure(case: Case) -> Row:
        runner = Runner(args.lacuna, args.launcher if case.ranks > 1 else "", oversubscribe=True)
        data = PLATE if case.problem == "plate" else fibres(case.contrast)
        summary = runner.solve(f"random -size {case.discs} {data} -degree {case.degree} -ksp_rtol 1e-8", case.ranks)
        return case._asdict() | {key: summary[key] for key in ("unknowns", "iterations")}

    rows: list[Row] = []
    table: list[Row] = []
    try:
        for varied, values in sweeps.items():
            for problem in args.problems:
                if not values or (problem, varied) == ("plate", "contrast"):
                    continue
                base = Case(problem, args.base_discs, args.base_degree, contrast=0 if problem == "plate" else 10)
                for value in values:
                    rows.append({"varied": varied} | measure(base._replace(**{varied: value})))
                    write_csv(args.output / "iterations.csv", rows)
                table.append(describe(varied, rows[-len(values):]))
    finally:
        if table:
            print_table(f"CG iterations to a residual of 1e-8. Unless varied: {args.base_discs:,} discs, degree "
                        f"{args.base_degree}, one rank, contrast 10", table)


if __name__ == "__main__":
    main()

#!/usr/bin/python3
"""Time and memory for each disc as the number of random discs grows.

Net memory leaves out that of an empty run, which would otherwise flatter the growth. On several ranks, time and memory
for each disc are the slowest and the largest rank's, times the rank count.
"""

from common import (EMPTY_RUN, PHASES, PROBLEMS, Row, Runner, create_parser, median_run, parse, positive, print_table,
                    write_csv)

LONG_RUN_SECONDS = 5


def measure(runner: Runner, arguments: str, ranks: int, repeats: int) -> Row:
    runs = [runner.solve(arguments, ranks)]
    if runs[0]["seconds"]["total"] < LONG_RUN_SECONDS:
        runs += [runner.solve(arguments, ranks) for _ in range(repeats - 1)]
    return median_run(runs)


def describe(row: Row, first: Row) -> Row:
    def with_growth(key: str) -> str:
        return f"{row[key]:.1f}" + (f" ({row[key] / first[key] - 1:+.0%})" if row is not first and first[key] else "")

    return {"Discs": row["discs"], "Unknowns": row["unknowns"], "Iterations": row["iterations"],
            "Seconds": row["total"], "MiB": float(row["peak_mb"]), "us a disc": with_growth("us_per_disc"),
            "KiB a disc": with_growth("kib_per_disc"), "Net KiB a disc": with_growth("net_kib_per_disc")}


def main() -> None:
    parser = create_parser(__doc__)
    parser.add_argument("--discs", nargs="+", type=positive, default=[4096, 40960, 409600], help="counts")
    parser.add_argument("--problem", choices=PROBLEMS, default="plate", help="to solve")
    parser.add_argument("--tol", type=float, default=1e-4, help="Lacuna's -tol")
    parser.add_argument("--ranks", type=positive, default=1, help="of every run")
    parser.add_argument("--repeats", type=positive, default=3, help=f"of runs under {LONG_RUN_SECONDS} s")
    args = parse(parser)
    runner = Runner(args.lacuna, args.launcher if args.ranks > 1 else "")
    empty = runner.solve(EMPTY_RUN, args.ranks)["peak_mb"]

    rows: list[Row] = []
    try:
        for discs in args.discs:
            run = measure(runner, f"random -size {discs} {PROBLEMS[args.problem]} -tol {args.tol:g}", args.ranks,
                          args.repeats)
            share = discs / args.ranks
            rows.append({"discs": discs, **{key: run[key] for key in ("ranks", "unknowns", "iterations", "estimate")},
                         **{phase: run["seconds"][phase] for phase in [*PHASES, "total"]}, "peak_mb": run["peak_mb"],
                         "empty_mb": empty, "us_per_disc": 1e6 * run["seconds"]["total"] / share,
                         "kib_per_disc": 1024 * run["peak_mb"] / share,
                         "net_kib_per_disc": 1024 * (run["peak_mb"] - empty) / share})
            write_csv(args.output / f"growth-{args.problem}.csv", rows)
    finally:
        if rows:
            print_table(f"Random discs, {args.problem}, -tol {args.tol:g}, ranks: {args.ranks}. An empty run takes "
                        f"{empty:.0f} MiB", [describe(row, rows[0]) for row in rows])


if __name__ == "__main__":
    main()

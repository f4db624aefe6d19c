#!/usr/bin/python3
"""What stays meaningful with more ranks than cores, and a projection from it to a cluster.

The problem is random fibres, whose cells differ in cost. build/bench/rank_work makes one pass from the
generator to the solution, and measures CPU time outside MPI, memory, and the messages of all libraries. The model also
gets runs on a quarter of the discs, and on a half and a quarter of the ranks with as many discs for each. Those
are made side by side, so that all runs have as many processes to share the caches. Fewer ranks than that would mislead
it: most of their parts lie on the boundary and so have less rim, and it would take that for work that grows with N.
"""

import argparse
from statistics import mean

from common import Row, Runner, create_parser, parse, positive, print_table, write_csv
from projection import DESCRIPTION, MEASURES, STEPS, Model, Network


def options(args: argparse.Namespace, discs: int) -> str:
    return f"-size {discs} -fraction {args.fraction} -gap {args.gap} -tol {args.tol:g}"


def count_work(args: argparse.Namespace, runner: Runner, discs: int, ranks: int, copies: int = 1) -> list[Row]:
    """A row for each step, with the largest of each measure over the ranks of all copies of the run."""
    work = runner.launch(args.rank_work, f"{options(args, discs)} -group {ranks}", ranks * copies)
    return [{"discs": discs, "ranks": ranks, "step": step, **{key: max(work[step][key]) for key in MEASURES},
             "mean_seconds": mean(work[step]["seconds"]),
             **{key: work[key] for key in ("cost_spread", "peak_mb", "iterations")}} for step in STEPS]


def observe(args: argparse.Namespace, runner: Runner, ranks: int, work: list[Row]) -> Row:
    cells = work[STEPS.index("cells")]
    return {"ranks": ranks, "iterations": cells["iterations"],
            "cells: slowest / mean": cells["seconds"] / cells["mean_seconds"],
            "CPU s": sum(row["seconds"] for row in work), "MiB": cells["peak_mb"],
            "net MiB": cells["peak_mb"] - runner.launch(args.rank_work, "-tiny", ranks)["peak_mb"],
            "messages": sum(row["messages"] for row in work), "MB": sum(row["bytes"] for row in work) / 1e6,
            "collectives": sum(row["collectives"] for row in work)}


def project(args: argparse.Namespace, work: list[Row]) -> None:
    model, network = Model(work), Network(1e-6 * args.latency, 1e9 * args.bandwidth)
    write_csv(args.output / "model.csv", [row for measure in MEASURES for row in model.describe(measure)])
    print_table("CPU time of the slowest of P ranks on N discs: only the term N/P shrinks", model.describe("seconds"))
    rows = [model.project(discs, ranks, network) for discs in args.project_discs for ranks in args.project_ranks]
    write_csv(args.output / "projection.csv", rows)
    print_table(f"A PROJECTION, not a measurement: seconds with a latency of {args.latency:g} us and "
                f"{args.bandwidth:g} GB/s for each rank", rows)
    print(DESCRIPTION)


def main() -> None:
    parser = create_parser(__doc__)
    parser.add_argument("--ranks", nargs="+", type=positive, default=[64], help="1 is always run too")
    parser.add_argument("--discs", type=positive, default=131072, help="on each of those counts")
    parser.add_argument("--fraction", type=float, default=0.35, help="of the area that the discs cover")
    parser.add_argument("--gap", type=float, default=0.3, help="the least, in mean radii")
    parser.add_argument("--tol", type=float, default=1e-6, help="Lacuna's -tol")
    parser.add_argument("--project-ranks", nargs="+", type=positive, default=[64, 256, 1024], help="to project to")
    parser.add_argument("--project-discs", nargs="+", type=positive, default=[10**6, 10**7], help="to project to")
    parser.add_argument("--latency", type=float, default=2, help="of the projected network, in microseconds")
    parser.add_argument("--bandwidth", type=float, default=0.2, help="for each rank, in GB/s: 100 Gbit/s among 64")
    args = parse(parser)
    args.rank_work = args.lacuna.parent / "bench/rank_work"
    if not args.rank_work.is_file():
        parser.error(f"{args.rank_work} does not exist: build the target bench_rank_work")
    counts = sorted(set(args.ranks) - {1})
    if not counts:
        parser.error("--ranks needs a count above 1")
    runner = Runner(args.lacuna, args.launcher, oversubscribe=True)

    work: list[Row] = []
    rows: list[Row] = []
    for ranks in [1, *counts]:
        work += count_work(args, runner, args.discs, ranks)
        rows.append(observe(args, runner, ranks, work[-len(STEPS):]))
        write_csv(args.output / "oversubscribed.csv", rows)
        write_csv(args.output / "rank-work.csv", work)
    for ranks in sorted({max(counts[-1] // divisor, 2) for divisor in (1, 2, 4)}):
        discs = args.discs * ranks // counts[-1]
        for size in [discs // 4] if ranks == counts[-1] else [discs // 4, discs]:
            work += count_work(args, runner, max(size, 1), ranks, counts[-1] // ranks)
            write_csv(args.output / "rank-work.csv", work)
    print_table(f"{args.discs:,} fibres at -tol {args.tol:g}; the dearest cell costs {work[0]['cost_spread']:.1f} "
                "times the mean. Figures are the busiest rank's. Net memory leaves out that of a run on 16 "
                "discs", rows)
    project(args, work)


if __name__ == "__main__":
    main()

#!/usr/bin/python3
"""Strong or weak scaling: the speed-up and efficiency of each phase, against the first rank count.

Every rank needs a core of its own; oversubscribed.py is for when there are too few. The rank counts take turns, and
the run of median time counts. In weak scaling the speed-up is that of discs a second.

Busy cores slow each other down. --ceiling measures by how much, with as many separate one-rank runs side by side as
there are ranks, and gives each efficiency against that too. It is for one machine, with memory for all those runs.
"""

import argparse
import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, median

from common import (PHASES, PROBLEMS, Row, Runner, create_figure, create_parser, median_run, parse, positive,
                    print_table, progress, quote, write_csv)


def command(args: argparse.Namespace, ranks: int) -> str:
    discs = args.discs * (ranks if args.weak else 1)
    return f"{args.case or f'random -size {discs} -packing parallel {PROBLEMS[args.problem]}'} {args.options}"


def time_side_by_side(args: argparse.Namespace, copies: int) -> float:
    """The mean time of separate one-rank runs. They have no launcher, which would bind them all to one core."""
    with ThreadPoolExecutor(copies) as pool:
        runs = list(pool.map(Runner(args.lacuna).solve, [command(args, 1)] * copies))
    return mean(run["seconds"]["total"] for run in runs)


def compare_with_ceiling(rows: list[Row], apart: dict[int, list[float]]) -> list[Row]:
    totals = [row for row in rows if row["phase"] == "total"]
    ceilings = {ranks: totals[0]["seconds"] / median(times) for ranks, times in apart.items()}
    return [{"ranks": row["ranks"], "seconds side by side": median(apart[row["ranks"]]),
             "ceiling %": 100 * ceilings[row["ranks"]], "efficiency %": 100 * row["efficiency"],
             "% of the ceiling": 100 * row["efficiency"] / ceilings[row["ranks"]]} for row in totals[1:]]


def tabulate(runs: list[Row], weak: bool) -> list[Row]:
    """A row for each run and phase. A phase that the first run lacks, as one rank lacks partitioning, is compared
    with the first run that has it."""
    rows = []
    for phase in [*PHASES, "total"]:
        having = [run for run in runs if run["seconds"][phase] > 0]
        for run in having:
            growth = run["ranks"] / having[0]["ranks"]
            speedup = having[0]["seconds"][phase] / run["seconds"][phase] * (growth if weak else 1)
            rows.append({"phase": phase, **{key: run[key] for key in ("ranks", "cells", "unknowns", "iterations")},
                         "peak_mb": run["peak_mb"], "seconds": run["seconds"][phase], "base_ranks": having[0]["ranks"],
                         "speedup": speedup, "efficiency": speedup / growth})
    return rows


def describe(run: Row, rows: list[Row]) -> Row:
    texts = {row["phase"]: "" for row in rows}
    for row in rows:
        if row["ranks"] == run["ranks"]:
            efficiency = f" ({row['efficiency']:.0%})" if row["ranks"] != row["base_ranks"] else ""
            texts[row["phase"]] = f"{row['seconds']:.3g}{efficiency}"
    return {"Ranks": run["ranks"], "Cells": run["cells"], "Iterations": run["iterations"],
            "Largest MiB": float(run["peak_mb"]), **texts}


def plot(rows: list[Row], title: str, path: Path) -> None:
    figure, (speedup, efficiency) = create_figure(2)
    counts = sorted({row["ranks"] for row in rows})
    speedup.plot(counts, [count / counts[0] for count in counts], ":", color="grey", label="ideal")
    efficiency.axhline(100, linestyle=":", color="grey")
    for phase in dict.fromkeys(row["phase"] for row in rows):
        own = [row for row in rows if row["phase"] == phase]
        if len(own) < min(2, len(counts)):
            continue
        ranks, base = [row["ranks"] for row in own], own[0]["base_ranks"]
        style = {"color": "black", "linewidth": 2.5} if phase == "total" else {}
        speedup.plot(ranks, [row["speedup"] * base / counts[0] for row in own], "o-", **style,
                     label=phase if base == counts[0] else f"{phase}, from {base} ranks")
        efficiency.plot(ranks, [100 * row["efficiency"] for row in own], "o-", **style)
    speedup.set_yscale("log", base=2)
    speedup.yaxis.set_major_formatter("{x:g}")
    speedup.legend(fontsize=8)
    efficiency.set_ylim(bottom=0)
    for panel, label in ((speedup, "speed-up"), (efficiency, "efficiency, %")):
        panel.set_xscale("log", base=2)
        panel.set_xticks(counts, map(str, counts))
        panel.set(xlabel="ranks", ylabel=label)
    figure.suptitle(title)
    figure.savefig(path)


def main() -> None:
    parser = create_parser(__doc__)
    parser.add_argument("--ranks", nargs="+", type=positive, default=[1, 2], help="counts")
    parser.add_argument("--ranks-per-node", type=positive, default=1, help="gives {nodes} in --launcher its value")
    parser.add_argument("--weak", action="store_true", help="give every rank --discs discs")
    parser.add_argument("--discs", type=positive, default=16384, help="random ones")
    parser.add_argument("--problem", choices=PROBLEMS, default="plate", help="to solve on them")
    parser.add_argument("--case", type=quote, help="an input of your own, in place of --discs and --problem")
    parser.add_argument("--options", default="", help="more for Lacuna, such as '-tol 1e-4 -output u.h5'")
    parser.add_argument("--repeats", type=positive, default=3, help="runs at each rank count")
    parser.add_argument("--ceiling", action="store_true", help="also time separate one-rank runs side by side")
    args = parse(parser)
    if args.ceiling and (1 not in args.ranks or max(args.ranks) == 1):
        parser.error("--ceiling needs 1 and a larger count among --ranks")
    if args.weak and args.case:
        parser.error("--weak needs a problem that can grow, which --case is not")
    kind = "weak" if args.weak else "strong"

    runs: dict[int, list[Row]] = {}
    apart: dict[int, list[float]] = {}
    for ranks in sorted(set(args.ranks)) * args.repeats:
        runner = Runner(args.lacuna, args.launcher.replace("{nodes}", str(math.ceil(ranks / args.ranks_per_node))))
        runs.setdefault(ranks, []).append(runner.solve(command(args, ranks), ranks))
        if args.ceiling and ranks > 1:
            apart.setdefault(ranks, []).append(time_side_by_side(args, ranks))
        medians = [median_run(repeated) for repeated in runs.values()]
        rows = tabulate(medians, args.weak)
        write_csv(args.output / f"scaling-{kind}.csv", rows)

    subject = args.case or f"{args.problem} with {args.discs:,} random discs{' a rank' if args.weak else ''}"
    title = f"{kind.capitalize()} scaling: {subject} {args.options}".strip()
    print_table(f"{title}. Seconds (efficiency), median of {args.repeats}", [describe(run, rows) for run in medians])
    if args.ceiling:
        ceilings = compare_with_ceiling(rows, apart)
        write_csv(args.output / f"ceiling-{kind}.csv", ceilings)
        print_table("The ceiling is the time of one run alone over that of each of several side by side", ceilings)
    try:
        plot(rows, title, args.output / f"scaling-{kind}.png")
    except ImportError:
        progress("no plot, since matplotlib is not installed")


if __name__ == "__main__":
    main()

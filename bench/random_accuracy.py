#!/usr/bin/python3
"""Does -tol keep its promise on problems that nobody has seen? Runs seeded random problems with exact answers.

The seeds take the families of study/families in turn. Those from 1000000 on are held out: they add the held-out
families, and are the only ones whose figures may be published. The exit status is 1 if a run made a false claim.
"""

import argparse
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Optional

from study import families, running


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="FAMILY-SEED", help="just these problems, such as holes-17")
    parser.add_argument("--count", type=int, default=100, help="of problems (default: 100)")
    parser.add_argument("--first-seed", type=int, default=0, help="(default: 0)")
    parser.add_argument("--families", type=lambda text: text.split(","), help="NAME,NAME,... (default: all)")
    parser.add_argument("--tol", type=float, help="(default: drawn for each problem, from 1e-3 to 1e-9)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time (default: 1)")
    parser.add_argument("--time-limit", type=float, default=float("inf"), metavar="SECONDS",
                        help="start no run after this long")
    running.add_arguments(parser)
    return parser.parse_args()


def choose(arguments: argparse.Namespace) -> list[tuple[str, int]]:
    chosen = [(name, int(seed)) for name, _, seed in (text.rpartition("-") for text in arguments.names)]
    for seed in range(arguments.first_seed, arguments.first_seed + (0 if chosen else arguments.count)):
        names = arguments.families or families.names(seed)
        chosen.append((names[seed % len(names)], seed))
    for name, seed in chosen:
        if name not in families.names(seed):
            sys.exit(f"Seed {seed} has no family {name}. It has: {' '.join(families.names(seed))}")
    return chosen


def run(arguments: argparse.Namespace, deadline: float, choice: tuple[str, int]) -> Optional[running.Run]:
    if time.time() > deadline:
        return None
    problem, tol = families.draw(*choice)
    return running.run_problem(problem, arguments.tol or tol, arguments)


def main() -> int:
    arguments = parse_arguments()
    chosen = choose(arguments)
    if arguments.export:
        for problem, tol in (families.draw(*choice) for choice in chosen):
            running.export(problem, f"-tol {arguments.tol or tol} {arguments.options}", arguments.export)
        return 0
    with ProcessPoolExecutor(arguments.jobs) as pool:
        runs = pool.map(partial(run, arguments, time.time() + arguments.time_limit), chosen)
        return running.report(filter(None, runs), arguments.csv)


if __name__ == "__main__":
    sys.exit(main())

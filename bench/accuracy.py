#!/usr/bin/python3
"""Does -tol keep its promise? Runs problems with known answers, and compares each estimate with the true error.

The true error is the larger of the squared energy-norm error and the error of the reported energy, over the energy.
A "<" marks one that is below what the reference resolves. The exit status is 1 if a run claimed a tolerance that it
did not reach.
"""

import argparse
import fnmatch
import sys

from study import running
from study.problems import all_problems


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=["*"], help="names of problems, with wildcards (default: all)")
    parser.add_argument("--tol", type=lambda text: [float(word) for word in text.split(",")],
                        default=[float(f"1e-{k}") for k in range(3, 11)], help="T,T,... (default: 1e-3 to 1e-10)")
    running.add_arguments(parser)
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    problems = [problem for problem in all_problems()
                if any(fnmatch.fnmatch(problem.name, pattern) for pattern in arguments.patterns)]
    if not problems:
        sys.exit("No such problem. There are: " + " ".join(problem.name for problem in all_problems()))
    if arguments.export:
        for problem in problems:
            running.export(problem, arguments.options, arguments.export)
        return 0
    runs = (running.run_problem(problem, tol, arguments) for problem in problems for tol in arguments.tol)
    return running.report(runs, arguments.csv)


if __name__ == "__main__":
    sys.exit(main())

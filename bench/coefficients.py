#!/usr/bin/python3
"""What a varying diffusion costs beside a constant one, on a plate with holes between two held sides."""

import resource
from pathlib import Path

from common import Row, Runner, create_parser, parse, positive, print_table, quote, write_csv

SMOOTH = ["1 + x", "2 + sin(2*pi*x)*cos(2*pi*y)", "exp(2*sin(2*pi*x)*sin(2*pi*y))"]


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = create_parser(__doc__, launcher=False)
    parser.add_argument("--discs", type=Path, default=Path(__file__).parents[1] / "meshes/discs-256.csv", help="a list")
    parser.add_argument("--diffusions", nargs="+", default=SMOOTH, help="to compare with 1")
    parser.add_argument("--tol", type=float, default=1e-6, help="of every run")
    parser.add_argument("--repeats", type=positive, default=3, help="of which the fastest counts")
    args = parse(parser)

    def measure(diffusion: str) -> Row:
        start = processor_seconds()
        summary = Runner(args.lacuna).solve(f"{quote(args.discs)} -diffusion {quote(diffusion)} -dirichlet_left 0 "
                                            f"-dirichlet_right 1 -tol {args.tol}")
        return {"diffusion": diffusion, "energy": summary["energy"], "seconds": processor_seconds() - start}

    rows: list[Row] = []
    for diffusion in "1", *args.diffusions:
        rows.append(min((measure(diffusion) for _ in range(args.repeats)), key=lambda row: row["seconds"]))
        rows[-1]["ratio"] = rows[-1]["seconds"] / rows[0]["seconds"]
        write_csv(args.output / "coefficients.csv", rows)
    print_table("Processor time of the whole run", rows)


if __name__ == "__main__":
    main()

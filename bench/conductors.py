#!/usr/bin/python3
"""What floating conductors and contact resistance cost, beside insulated holes and bonded fibres, on random discs."""

import resource

from common import Row, Runner, create_parser, parse, positive, print_table, write_csv

FIBRES = "-discs inclusions -diffusion_inclusions 10"
DISCS = {"insulated holes": "", "conductors": "-conductor_holes 0", "bonded fibres": FIBRES,
         **{f"fibres, R = {r:g}": f"{FIBRES} -resistance_interfaces {r}" for r in (1e-9, 1e-2, 1e3)}}


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = create_parser(__doc__, launcher=False)
    parser.add_argument("--discs", type=positive, default=4096, help="how many")
    parser.add_argument("--repeats", type=positive, default=3, help="runs of each, whose times are averaged")
    args = parse(parser)
    rows: list[Row] = []
    for name, options in DISCS.items():
        command = f"random -size {args.discs} -dirichlet_left 0 -dirichlet_right 1 {options}"
        start = processor_seconds()
        summary = [Runner(args.lacuna).solve(command) for _ in range(args.repeats)][-1]
        rows.append({"Discs": name, "Unknowns": summary["unknowns"], "Iterations": summary["iterations"],
                     "CPU seconds": (processor_seconds() - start) / args.repeats, "MiB": summary["peak_mb"]})
        write_csv(args.output / "conductors.csv", rows)
    print_table(f"{args.discs} discs", rows)


if __name__ == "__main__":
    main()

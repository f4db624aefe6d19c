#!/usr/bin/python3
"""The time for fibres that nearly touch, against that for as many well-spaced ones, on one core without start-up."""

from pathlib import Path

from common import (ROOT, Runner, create_parser, fibres, keep_to_one_core, median_run, parse, positive, print_table,
                    quote, write_csv)


def main() -> None:
    parser = create_parser(__doc__, launcher=False)
    parser.add_argument("--discs", type=Path, default=ROOT / "meshes/discs-1000-dense.csv", help="the close ones")
    parser.add_argument("--repeats", type=positive, default=3, help="runs of each")
    args = parse(parser)
    keep_to_one_core()
    count = len(args.discs.read_text().splitlines()) - 1
    meshes = {f"random -size {count}": f"random -size {count}", args.discs.name: quote(args.discs)}
    rounds = [[Runner(args.lacuna).solve(f"{mesh} {fibres()}") for mesh in meshes.values()]
              for _ in range(args.repeats)]
    runs = [median_run(runs) for runs in zip(*rounds)]
    rows = [{"Fibres": name, "Unknowns": run["unknowns"], "MiB": float(run["peak_mb"]),
             "Seconds": run["seconds"]["total"], "Time ratio": run["seconds"]["total"] / runs[0]["seconds"]["total"]}
            for name, run in zip(meshes, runs)]
    write_csv(args.output / "close-fibres.csv", rows)
    print_table(f"Fibres at the default tolerance, median of {args.repeats}", rows)


if __name__ == "__main__":
    main()

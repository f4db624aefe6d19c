#!/usr/bin/python3
"""Lacuna at -degree 1 against DOLFINx, from a Gmsh file of the unit square to the energy, without start-up.

Both have the same linear elements, so their energies must agree; the status is 1 if they do not. The programs take
turns on one core, and the run of median time counts. It needs python3-dolfinx, python3-gmsh and python3-scipy.
"""

from pathlib import Path

import gmsh
from common import (PLATE, Runner, create_parser, keep_to_one_core, median_run, parse, positive, print_table, quote,
                    run_peer, write_csv)

AGREEMENT = 1e-10


def write_mesh(path: Path, cells: int) -> None:
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.MeshSizeMax", (4 / 3 ** 0.5 / cells) ** 0.5)
    gmsh.model.occ.addRectangle(0, 0, 0, 1, 1)
    gmsh.model.occ.synchronize()
    gmsh.model.mesh.generate(2)
    gmsh.write(str(path))
    gmsh.finalize()


def main() -> None:
    parser = create_parser(__doc__, launcher=False)
    parser.add_argument("--cells", type=positive, default=100000, help="about this many triangles")
    parser.add_argument("--repeats", type=positive, default=3, help="runs of each program")
    args = parse(parser)
    keep_to_one_core()
    path = args.output / "triangles.msh"
    write_mesh(path, args.cells)
    run_peer("dolfinx_triangles.py", quote(path))
    pairs = [(Runner(args.lacuna).solve(f"{quote(path)} {PLATE} -degree 1"),
              run_peer("dolfinx_triangles.py", quote(path))) for _ in range(args.repeats)]
    own, peer = (median_run(runs) for runs in zip(*pairs))
    rows = [{"Program": name, "Seconds": run["seconds"]["total"], "MiB": float(run["peak_mb"]),
             "Energy": f"{run['energy']:.13g}"} for name, run in (("Lacuna", own), ("DOLFINx", peer))]
    write_csv(args.output / "triangles.csv", rows)
    print_table(f"{own['cells']:,} linear triangles on one core, median of {args.repeats}", rows)
    if abs(own["energy"] / peer["energy"] - 1) > AGREEMENT:
        raise SystemExit("the energies differ")


if __name__ == "__main__":
    main()

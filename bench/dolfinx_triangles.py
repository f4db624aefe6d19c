#!/usr/bin/python3
"""DOLFINx baseline for -Laplace(u) = 1, u = 0, with linear elements on the triangles of a Gmsh file.

Prints one JSON line. Its time includes reading the file, but not the imports; the first run also compiles the forms,
so time the second. Serial, for DOLFINx 0.5.
"""

import argparse
import json
import logging
import resource
import time

import gmsh
import numpy as np
import ufl
from dolfinx import mesh
from dolfinx_discs import SOLVERS, solve
from mpi4py import MPI


def read(path: str) -> mesh.Mesh:
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.open(path)
    tags, xyz, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    triangles = gmsh.model.mesh.getElementsByType(2)[1].reshape(-1, 3).astype(np.int64) - 1
    gmsh.finalize()
    points = np.zeros((int(tags.max()), 2))
    points[tags - 1] = xyz.reshape(-1, 3)[:, :2]
    geometry = ufl.Mesh(ufl.VectorElement("Lagrange", ufl.triangle, 1))
    return mesh.create_mesh(MPI.COMM_SELF, triangles, points, geometry)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("msh")
    parser.add_argument("--solver", choices=SOLVERS, default="cholmod")
    args = parser.parse_args()
    logging.disable(logging.INFO)

    started = time.perf_counter()
    domain = read(args.msh)
    energy, dofs = solve(domain, np.ones(domain.topology.index_map(2).size_local), "plate", 1, args.solver)
    print(json.dumps({"energy": energy, "dofs": dofs, "total_seconds": time.perf_counter() - started,
                      "peak_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024}))


if __name__ == "__main__":
    main()

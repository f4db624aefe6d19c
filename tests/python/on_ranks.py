"""The Python package under mpirun. With the argument "alone", mpi4py and petsc4py cannot be imported."""

import math
import sys

from numpy.testing import assert_allclose, assert_raises

ALONE = "alone" in sys.argv
if ALONE:
    sys.modules["mpi4py"] = sys.modules["petsc4py"] = None  # type: ignore[assignment]
else:
    from mpi4py import MPI
    from petsc4py import PETSc

import lacuna  # noqa: E402

FIBRES = [[0.3, 0.3, 0.1], [0.7, 0.6, 0.2]]
rank = lacuna.rank()


def fail_on_one_rank(x, y):
    return 1 / (rank - 1)


result = lacuna.solve(FIBRES, discs="inclusions", dirichlet=lambda x, y: 2 * x)
assert result.ranks == 2
assert_allclose(result.energy, 4, rtol=1e-6)
assert_allclose(result([0.25 + rank / 2, 0.5]), 0.5 + rank, rtol=1e-4)
assert_raises(ZeroDivisionError if rank == 1 else lacuna.BadInput, lacuna.solve, "pegboard", dirichlet=0,
              source=fail_on_one_rank)

if not ALONE:
    if rank == 1:
        own = lacuna.eigen(FIBRES, comm=MPI.COMM_SELF, discs="inclusions", dirichlet=0, degree=6, count=1)
        assert own.ranks == 1
        assert_allclose(own.eigenvalues, [2 * math.pi**2], rtol=1e-4)

    operators = lacuna.assemble(FIBRES, discs="inclusions", dirichlet=lambda x, y: 2 * x, degree=2)
    solver = PETSc.KSP().create()
    solver.setOperators(operators.stiffness)
    solver.setTolerances(rtol=1e-12)
    coefficients = operators.mass.createVecRight()
    solver.solve(operators.load, coefficients)
    assert_allclose(operators.result(coefficients).energy, 4, rtol=1e-6)

print("passed")

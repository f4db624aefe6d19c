"""The assembled operators, for those who solve something else with them."""

from ctypes import byref, c_int64, c_void_p
from functools import cached_property
from typing import Any

import numpy as np

from ._job import Job
from ._native import call, library, take_array
from .errors import BadInput
from .result import Result


class Operators:
    """The operators on all functions that Dirichlet data leave free. Each is assembled when it is first used.

    They are SciPy's CSR matrices and a NumPy array, or petsc4py's Mat and Vec.
    """

    def __init__(self, job: Job, petsc: bool) -> None:
        self._job = job
        self._petsc = petsc

    @cached_property
    def stiffness(self) -> Any:
        """With the reaction and Robin terms."""
        return self._matrix(False)

    @cached_property
    def mass(self) -> Any:
        return self._matrix(True)

    @cached_property
    def load(self) -> Any:
        count, pointer = c_int64(), c_void_p()
        call(library.BridgeLoad, self._job.handle, byref(count), byref(pointer))
        values = take_array(pointer, np.float64, count.value)
        if not self._petsc:
            return values
        from petsc4py import PETSc
        return PETSc.Vec().createWithArray(values, (count.value, None), comm=self._job.comm)

    def _matrix(self, mass: bool) -> Any:
        count, pointers = c_int64(), (c_void_p(), c_void_p(), c_void_p())
        call(library.BridgeMatrix, self._job.handle, mass, byref(count), *map(byref, pointers))
        rows = count.value
        starts = take_array(pointers[0], np.int64, rows + 1)
        columns = take_array(pointers[1], np.int64, starts[-1])
        values = take_array(pointers[2], np.float64, starts[-1])
        if not self._petsc:
            from scipy.sparse import csr_matrix
            return csr_matrix((values, columns, starts), shape=(rows, rows))
        from petsc4py import PETSc
        compressed = starts.astype(PETSc.IntType), columns.astype(PETSc.IntType), values
        return PETSc.Mat().createAIJ(((rows, None), (rows, None)), csr=compressed, comm=self._job.comm)

    def result(self, coefficients: Any) -> Result:
        """The function with these free coefficients, and the Dirichlet data. They are an array or a Vec."""
        given = np.asarray(getattr(coefficients, "array_r", coefficients))
        if given.ndim != 1 or given.dtype.kind not in "biuf" or not np.isfinite(given).all():
            raise BadInput(f"the coefficients must be a vector of finite reals; this is {given.dtype} of shape "
                           f"{given.shape}")
        values = np.ascontiguousarray(given, float)
        job = Job(self._job.comm)
        call(library.BridgeMakeResult, self._job.handle, values.size, values.ctypes.data, byref(job.handle))
        return Result(job, "coefficients")

    def close(self) -> None:
        """Frees the cells' matrices now. Otherwise that happens when the last reference goes."""
        self._job.close()

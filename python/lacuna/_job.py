"""One run of a command, and what it keeps alive in C."""

import ctypes
import json
import weakref
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from ctypes import byref, c_void_p
from typing import Any, Optional

from . import _native
from ._inputs import Files, as_text, encode, flatten, kind_of
from ._native import call, library
from .errors import BadInput, Error


def _destroy(handle: c_void_p) -> None:
    if handle and library.BridgeRuns():
        call(library.BridgeJobDestroy, handle)


class Job:
    """Whoever makes one fills `handle` through the bridge."""

    def __init__(self, comm: Any = None) -> None:
        self.comm = comm
        self._handle = c_void_p()
        self._kept: list[object] = []  # what C points to
        self._finalizer = weakref.finalize(self, _destroy, self._handle)
        self._finalizer.atexit = False  # destroying is collective, and the ranks may end in different ways

    @classmethod
    def create(cls, command: str, comm: Any) -> "Job":
        job = cls(comm.tompi4py() if hasattr(comm, "tompi4py") else comm)
        if comm is not None and not (hasattr(job.comm, "py2f") and job.comm):
            raise BadInput(f"comm must be a communicator of mpi4py or petsc4py, not {comm!r}")
        fortran = None if comm is None else byref(ctypes.c_int(job.comm.py2f()))
        call(library.BridgeJobCreate, fortran, command.encode(), byref(job.handle))
        return job._checked()

    @contextmanager
    def borrow(self, options: Mapping[str, Any]) -> Iterator["Job"]:
        """A job that looks at this one's result or mesh. Its options change the result, so other threads wait."""
        with _native.lock, closing(Job(self.comm)) as job, closing(Files()) as files:
            call(library.BridgeJobBorrow, self.handle, byref(job.handle))
            job._checked().add(options, files)
            yield job

    def _checked(self) -> "Job":
        if self.ranks > 1 and _native.in_callback():
            raise Error("a callback runs on one rank, so it cannot call Lacuna on several")
        return self

    def close(self) -> None:
        self._finalizer()

    @property
    def handle(self) -> c_void_p:
        if not self._finalizer.alive:
            raise Error("this has been closed")
        return self._handle

    @property
    def ranks(self) -> int:
        return int(library.BridgeJobRanks(self.handle))

    def summary(self) -> Optional[dict[str, Any]]:
        text = library.BridgeJobSummary(self.handle)
        return dict(json.loads(text)) if text else None

    def add(self, options: Mapping[str, Any], files: Files) -> None:
        for name, value in flatten(options):
            function = _native.array_function(name, value) if callable(value) else None
            self._kept.append(function)
            if function:
                text = "function"
            else:
                text = files.path_of(name, value) if kind_of(name) == "input path" else as_text(name, value)
            call(library.BridgeJobAdd, self.handle, encode(name), encode(text), function)

    def perform(self, step: Any, geometry: Any, options: Mapping[str, Any]) -> None:
        """`step` is BridgeJobRun or BridgeJobPose."""
        with closing(Files()) as files:
            self.add(options, files)
            path = encode(files.path_of("geometry", geometry))
            self._kept.append(path)
            call(step, self.handle, path, reword=files.reword)

"""Finite elements on planar domains with curved edges and holes: -div(a grad u) + c u = f.

There is one function for each command of the program, and its keywords are the options, nested as in a case:

    result = lacuna.solve("plate.json", source=1, dirichlet={"left": 0, "right": lambda x, y: y}, tol=1e-8)
    result.energy, result.flux["right"], result([[0.5, 0.5]])

help(lacuna.solve) lists the options.
"""

import textwrap
from os import PathLike
from typing import TYPE_CHECKING, Any, Mapping, Optional, Protocol, Union

from numpy.typing import ArrayLike

from . import _native
from ._job import Job
from .errors import BadInput, Error, LacunaWarning, NotConverged
from .operators import Operators
from .result import FilePath, Result, Triangles

__version__: str = _native.VERSION
__all__ = ["BadInput", "Command", "Error", "Geometry", "LacunaWarning", "NotConverged", "Operators", "Result",
           "Triangles", "assemble", "load", "rank"]


class Shape(Protocol):
    @property
    def __geo_interface__(self) -> Any: ...


Geometry = Union[str, "PathLike[str]", ArrayLike, Shape, Mapping[str, Any]]


class Command(Protocol):
    def __call__(self, geometry: Geometry, *, comm: Any = None, **options: Any) -> Result: ...


def _run(command: str, geometry: Geometry, comm: Any, options: Mapping[str, Any]) -> Result:
    job = Job.create(command, comm)
    try:
        job.perform(_native.library.BridgeJobRun, geometry, options)
    except BaseException as failure:
        if isinstance(failure, NotConverged) and job.summary():
            failure.result = Result(job, geometry)
        else:
            job.close()
        raise
    return Result(job, geometry)


def _document(command: Mapping[str, Any]) -> str:
    lines = [f"lacuna {command['name']}: {command['help']}.", "",
             "The geometry is a path, an array of rows x, y, r, or an object with __geo_interface__. Options:", ""]
    for option in _native.DESCRIPTION["options"]:
        if command["name"] in option["commands"]:
            facts = [option["help"]]
            facts += [f"{key.title()}: {option[key]}." for key in ("range", "default") if key in option]
            if option["choices"]:
                facts.append(f"One of: {', '.join(option['choices'])}.")
            if "suffix" in option:
                facts.append(f"It may be a dict by {option['suffix'].lower()}.")
            lines += textwrap.wrap(" ".join(facts), 100, initial_indent=f"{option['name']}: ", subsequent_indent="    ")
    return "\n".join(lines)


def _function_of(command: Mapping[str, Any]) -> Command:
    def function(geometry: Geometry, *, comm: Any = None, **options: Any) -> Result:
        return _run(command["name"], geometry, comm, options)

    function.__name__ = function.__qualname__ = command["name"]
    function.__doc__ = _document(command)
    return function


for _command in _native.DESCRIPTION["commands"]:
    globals()[_command["name"]] = _function_of(_command)
    __all__.append(_command["name"])

if TYPE_CHECKING:
    def __getattr__(name: str) -> Command: ...


def load(path: FilePath, *, comm: Any = None, **options: Any) -> Result:
    """Opens a result that `output` or `Result.save` stored."""
    return _run("view", path, comm, options)


def assemble(geometry: Geometry, *, comm: Any = None, petsc: Optional[bool] = None, **options: Any) -> Operators:
    """The stiffness and mass matrices and the load of the problem that `solve` would solve.

    Without `degree`, it solves first to choose the space. They are SciPy's on one rank unless `petsc` is true, and
    petsc4py's on several.
    """
    job = Job.create("solve", comm)
    if job.ranks > 1 and petsc is not None and not petsc:
        raise BadInput("SciPy's matrices live on one rank; use petsc4py's, or comm=MPI.COMM_SELF")
    job.perform(_native.library.BridgeJobPose, geometry, options)
    return Operators(job, bool(petsc) or job.ranks > 1)


def rank() -> int:
    """This process's rank under mpirun, or 0."""
    return _native.world()[0]


# Starting PETSc takes all ranks, and some may never make a call. A lone process starts it at its first call.
if _native.library.BridgeWasLaunched():
    _native.start()

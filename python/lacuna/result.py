"""What a command gives."""

import tempfile
from ctypes import byref, c_int64, c_void_p
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, NoReturn, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._job import Job
from ._native import call, library, take_array
from .errors import BadInput

FilePath = Union[str, "PathLike[str]"]
Reals = NDArray[np.float64]


class Triangles(NamedTuple):
    """In the order that Matplotlib takes: `tripcolor(*triangles)`, `tricontour(*triangles)`."""

    x: Reals
    y: Reals
    triangles: NDArray[np.int64]
    u: Reals


def _is_numeric(entry: Any) -> bool:
    return all(map(_is_numeric, entry)) if isinstance(entry, list) else type(entry) in (int, float, type(None))


class Result:
    """Each key of the summary is an attribute, such as `energy`, `flux` or `eigenvalues`.

    Keywords of the methods are options, such as `mode=2`, and hold for that call only. Under mpirun all ranks call a
    method together.
    """

    def __init__(self, job: Job, source: Any = "result") -> None:
        self._job = job
        self._source = source if isinstance(source, (str, PathLike)) else "geometry"
        self.summary: dict[str, Any] = job.summary() or {}

    def __getattr__(self, key: str) -> Any:
        summary = vars(self).get("summary", {})
        if key not in summary:
            raise AttributeError(f"this result has no {key}; it has {', '.join(summary)}")
        entry = summary[key]
        if not isinstance(entry, list) or not _is_numeric(entry):
            return entry
        return np.array(entry, dtype=float)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.summary]

    def __repr__(self) -> str:
        return f"<lacuna.Result of {self._source}: {', '.join(self.summary)}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a result cannot be pickled or copied: pass on its summary, or save and load it")

    def __call__(self, points: ArrayLike, y: Optional[ArrayLike] = None, **options: Any) -> Reals:
        """u at rows of x, y, or at the arrays x and y; NaN outside the domain. Each rank gives its own points."""
        return self._probe(points, y, options, False)

    def gradient(self, points: ArrayLike, y: Optional[ArrayLike] = None, **options: Any) -> Reals:
        """The same for the gradient, whose two components are the last axis."""
        return self._probe(points, y, options, True)

    def stress(self, points: ArrayLike, y: Optional[ArrayLike] = None, **options: Any) -> Reals:
        """The same for the shear stress after torsion, as its components zx and zy."""
        if "torsion" not in self.summary:
            raise BadInput("only the result of torsion has a stress")
        stress: Reals = self.gradient(points, y, **options)[..., ::-1] * [1, -1]
        return stress

    def _probe(self, points: Any, y: Any, options: dict[str, Any], gradient: bool) -> Reals:
        pairs = np.ascontiguousarray(points if y is None else np.stack(np.broadcast_arrays(points, y), axis=-1), float)
        if pairs.shape == (0,):
            pairs = pairs.reshape(0, 2)
        if pairs.shape[-1] != 2:
            raise BadInput(f"points are rows of x, y, but the array has shape {pairs.shape}")
        u, gradients = np.empty(pairs.shape[:-1]), np.empty(pairs.shape)
        with self._job.borrow(options) as job:
            call(library.BridgeProbe, job.handle, u.size, pairs.ctypes.data, u.ctypes.data,
                 gradients.ctypes.data if gradient else None)
        return gradients if gradient else u[()]

    def triangles(self, **options: Any) -> Triangles:
        """This rank's cells as triangles, with u at their corners. The option `resolution` sets their size."""
        point_count, triangle_count, samples, corners = c_int64(), c_int64(), c_void_p(), c_void_p()
        with self._job.borrow(options) as job:
            call(library.BridgeTriangulate, job.handle, *map(byref, (point_count, samples, triangle_count, corners)))
        x, y, u = take_array(samples, np.float64, point_count.value, 5).T[:3].copy()
        return Triangles(x, y, take_array(corners, np.int64, triangle_count.value, 3), u)

    def view(self, **options: Any) -> dict[str, Any]:
        """Does what `lacuna view` does with these options, and returns that summary."""
        with self._job.borrow({}) as job:
            job.perform(library.BridgeJobRun, "(in memory)", options)
            return job.summary() or {}

    def plot(self, path: FilePath, **options: Any) -> None:
        self.view(plot=path, **options)

    def save(self, path: FilePath, **options: Any) -> None:
        self.view(output=path, **options)

    def _repr_png_(self) -> Optional[bytes]:
        """A notebook shows this picture. Only rank 0 has it."""
        with tempfile.TemporaryDirectory(prefix="lacuna-") as folder:
            path = Path(folder, "picture.png")
            self.plot(path, plot_size=720)
            return path.read_bytes() if path.exists() else None

    def close(self) -> None:
        """Frees the solution now, and keeps the summary. Otherwise that happens when the last reference goes."""
        self._job.close()

    def __enter__(self) -> "Result":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

"""The calls into C. python/bridge/bridge.h describes each function."""

import atexit
import ctypes
import json
import signal
import sys
import threading
import warnings
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_int64, c_void_p
from pathlib import Path
from typing import Any, Callable, Optional

import numpy as np
from numpy.typing import NDArray

from .errors import BadInput, Error, LacunaWarning, NotConverged

ArrayFunction = ctypes.CFUNCTYPE(c_int, c_int, POINTER(c_double), POINTER(c_double), c_void_p)
Listener = ctypes.CFUNCTYPE(None, c_int, c_char_p, c_void_p)
WARNING = 0
ERRORS_BY_STATUS = {2: BadInput, 3: NotConverged}
PACKAGE = Path(__file__).parent

try:
    library = ctypes.CDLL(str(PACKAGE / "_bridge.so"))
except OSError as error:
    raise ImportError(f"Lacuna's C library did not load: {error}. After ./run build, import the package from "
                      "build/python; or install it with pip.") from error

for name, returned, taken in [
    ("LacunaVersion", c_char_p, []),
    ("LacunaDescribeOptions", c_char_p, []),
    ("BridgeStart", c_int, [Listener]),
    ("BridgeStop", None, []),
    ("BridgeWasLaunched", c_bool, []),
    ("BridgeRuns", c_bool, []),
    ("BridgeWorld", None, [c_void_p, c_void_p]),
    ("BridgeEnter", None, [c_bool]),
    ("BridgeLeave", c_bool, []),
    ("BridgeMessage", c_char_p, []),
    ("BridgeStatus", c_int, [c_int]),
    ("BridgeFree", None, [c_void_p]),
    ("BridgeJobCreate", c_int, [c_void_p, c_char_p, c_void_p]),
    ("BridgeJobBorrow", c_int, [c_void_p, c_void_p]),
    ("BridgeJobDestroy", c_int, [c_void_p]),
    ("BridgeJobAdd", c_int, [c_void_p, c_char_p, c_char_p, c_void_p]),
    ("BridgeJobRun", c_int, [c_void_p, c_char_p]),
    ("BridgeJobPose", c_int, [c_void_p, c_char_p]),
    ("BridgeJobSummary", c_char_p, [c_void_p]),
    ("BridgeJobRanks", c_int, [c_void_p]),
    ("BridgeProbe", c_int, [c_void_p, c_int64, c_void_p, c_void_p, c_void_p]),
    ("BridgeTriangulate", c_int, [c_void_p] * 5),
    ("BridgeMatrix", c_int, [c_void_p, c_bool] + [c_void_p] * 4),
    ("BridgeLoad", c_int, [c_void_p] * 3),
    ("BridgeMakeResult", c_int, [c_void_p, c_int64, c_void_p, c_void_p]),
]:
    getattr(library, name).restype = returned
    getattr(library, name).argtypes = taken

VERSION: str = library.LacunaVersion().decode()
DESCRIPTION: dict[str, Any] = json.loads(library.LacunaDescribeOptions())


class Call:
    """What the callbacks report during one call into C."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.failure: Optional[BaseException] = None


lock = threading.RLock()  # the library serves one thread at a time
_calls: list[Call] = []  # a callback may call the library again
_started = False


def _text(raw: bytes) -> str:
    return raw.decode(errors="replace")


def _keep_warning(kind: int, text: bytes, _context: int) -> None:
    if kind == WARNING and _calls:
        _calls[-1].warnings.append(_text(text))


_listener = Listener(_keep_warning)


def _stop() -> None:
    # After an uncaught exception the other ranks may be waiting elsewhere. The launcher ends them if this one leaves.
    if not library.BridgeRuns() or world()[1] == 1 or not hasattr(sys, "last_value"):
        library.BridgeStop()


def start() -> None:
    global _started
    with lock:
        if not _started:
            if library.BridgeStart(_listener):
                raise Error(_text(library.BridgeMessage()) or "PETSc could not start")
            _started = True
            atexit.register(_stop)
        if not library.BridgeRuns():
            raise Error("MPI or PETSc has been stopped")


def world() -> tuple[int, int]:
    """This process's rank, and the number of ranks."""
    start()
    rank, size = c_int(), c_int()
    library.BridgeWorld(ctypes.byref(rank), ctypes.byref(size))
    return rank.value, size.value


def in_callback() -> bool:
    with lock:
        return bool(_calls)


def _warn(text: str) -> None:
    """Blames the first caller outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, LacunaWarning, stacklevel=level)


def call(function: Any, *arguments: object, reword: Callable[[str], str] = str) -> None:
    """Turns the outcome into warnings and an exception. A callback's own exception comes through unchanged."""
    with lock:
        start()
        this = Call()
        interruptible = (threading.current_thread() is threading.main_thread()
                         and signal.getsignal(signal.SIGINT) is signal.default_int_handler)
        _calls.append(this)
        library.BridgeEnter(interruptible)
        try:
            code = function(*arguments)
            message = _text(library.BridgeMessage()) if code else ""
        finally:
            interrupted = library.BridgeLeave()
            _calls.pop()
    if interrupted:
        raise KeyboardInterrupt
    for text in this.warnings:
        _warn(reword(text))
    if this.failure:
        raise this.failure
    if code:
        raise ERRORS_BY_STATUS.get(library.BridgeStatus(code), Error)(reword(message))


def array_function(option: str, function: Callable[..., Any]) -> Any:
    """`function` of the arrays x and y as a LacunaArrayFunction, which must be kept while C may call it."""

    def evaluate(count: int, points: Any, values: Any, _context: int) -> int:
        this = _calls[-1]
        if this.failure:
            return 1
        try:
            x, y = np.ctypeslib.as_array(points, (count, 2)).T.copy()
            given = np.asarray(function(x, y))
            if given.dtype.kind not in "biuf" or given.shape not in [(), (count,)]:
                raise BadInput(f"the function of -{option} must return one real number, or one for each of the "
                               f"{count} points, but returned {given.dtype} of shape {given.shape}")
            np.ctypeslib.as_array(values, (count,))[:] = given
            return 0
        except BaseException as failure:
            this.failure = failure
            return 1

    return ArrayFunction(evaluate)


def take_array(pointer: c_void_p, dtype: type, *shape: int) -> NDArray[Any]:
    """Copies a block that the library allocated, and frees it."""
    array: NDArray[Any] = np.empty(shape, dtype)
    ctypes.memmove(array.ctypes.data, pointer, array.nbytes)
    library.BridgeFree(pointer)
    return array

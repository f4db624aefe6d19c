"""Python's values as the texts and files that the library reads."""

import csv
import json
import os
import tempfile
from collections.abc import Iterator, Mapping
from numbers import Integral, Real
from typing import Any, Optional

import numpy as np

from ._native import DESCRIPTION
from .errors import BadInput


def flatten(options: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Joins nested keys by _, as a case does. The key "" stands for the option itself, and None is no value."""
    for key, value in options.items():
        name = "_".join(part for part in (prefix, str(key)) if part)
        if isinstance(value, Mapping) and kind_of(name) != "input path":
            yield from flatten(value, name)
        elif value is not None:
            yield name, value


def kind_of(name: str) -> Optional[str]:
    for option in DESCRIPTION["options"]:
        if name.lower() == option["name"] or ("suffix" in option and name.lower().startswith(option["name"] + "_")):
            return str(option["kind"])
    return None


def encode(text: str) -> bytes:
    if "\0" in text:
        raise BadInput(f"{text!r} has a zero character")
    return os.fsencode(text)


def _items(name: str, value: Any) -> Iterator[str]:
    if isinstance(value, (str, bytes, os.PathLike)):
        yield os.fsdecode(value)
    elif isinstance(value, (bool, np.bool_)):
        yield "true" if value else "false"
    elif isinstance(value, Real):
        yield str(value) if isinstance(value, Integral) else repr(float(value))
    elif isinstance(value, (list, tuple, range)):
        for item in value:
            yield from _items(name, item)
    elif hasattr(value, "__array__"):
        yield from _items(name, np.asarray(value).tolist())
    else:
        raise BadInput(f"-{name} takes numbers, texts and lists of them, not {type(value).__name__}")


def as_text(name: str, value: Any) -> str:
    items, kind = list(_items(name, value)), kind_of(name)
    shape = np.asarray(value, dtype=object).shape
    if kind == "points" and len(shape) > 1 and shape[-1] != 2:
        raise BadInput(f"-{name} takes rows of x, y, not an array of shape {shape}")
    if kind == "tensor" and shape == (2, 2):
        xx, xy, yx, yy = items
        if xy != yx and not _agree_to_rounding(xx, xy, yx, yy):
            raise BadInput(f"-{name} must be symmetric, but has {xy} and {yx}")
        items = [xx, xy, yy]
    return ",".join(items)


def _agree_to_rounding(*entries: str) -> bool:
    """A tensor that was rotated in floating point is symmetric only to a few units in the last place."""
    try:
        xx, xy, yx, yy = map(float, entries)
    except ValueError:
        return False
    return abs(xy - yx) <= 1e-14 * (abs(xx) + abs(yy))


class Files:
    """Temporary files for arrays and shapes, which last until `close`."""

    def __init__(self) -> None:
        self._folder: Optional[tempfile.TemporaryDirectory[str]] = None
        self._names: dict[str, str] = {}

    def close(self) -> None:
        if self._folder:
            self._folder.cleanup()

    def reword(self, message: str) -> str:
        """Names the argument in place of its temporary file."""
        for path, name in self._names.items():
            message = message.replace(path, name)
        return message

    def path_of(self, name: str, value: Any) -> str:
        if isinstance(value, (str, bytes, os.PathLike)):
            return os.fsdecode(value)
        shape = value if isinstance(value, Mapping) else getattr(value, "__geo_interface__", None)
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="lacuna-")
        path = os.path.join(self._folder.name, f"{len(self._names)}.{'csv' if shape is None else 'geojson'}")
        self._names[path] = name
        with open(path, "w", encoding="utf-8", newline="") as file:
            if shape is None:
                csv.writer(file, lineterminator="\n").writerows(_rows(name, value))
            else:
                json.dump(shape, file, default=_plain)
        return path


def _plain(value: Any) -> Any:
    """For what JSON does not know. A feature's properties may hold anything, such as dates."""
    if hasattr(value, "__geo_interface__"):
        return value.__geo_interface__
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _rows(name: str, table: Any) -> list[Any]:
    """A table with named columns keeps their names, and so may be any list of shapes."""
    if hasattr(table, "columns"):
        return [list(table.columns), *np.asarray(table).tolist()]
    if getattr(getattr(table, "dtype", None), "names", None):
        return [table.dtype.names, *([_decoded(cell) for cell in row] for row in np.atleast_1d(table).tolist())]
    expected = f"{name} must be a path, an array of rows, or an object with __geo_interface__"
    try:
        array = np.asarray(table, dtype=float)
    except (TypeError, ValueError) as error:
        raise BadInput(f"{expected}, not this {type(table).__name__}") from error
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise BadInput(f"{expected}; rows are x, y, r or x, y, but the array has shape {array.shape}")
    return list(array.tolist())


def _decoded(cell: Any) -> Any:
    return cell.decode() if isinstance(cell, bytes) else cell

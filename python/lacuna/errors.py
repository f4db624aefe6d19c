"""What Lacuna raises and warns of."""

from typing import TYPE_CHECKING, Optional

if TYPE_CHECKING:
    from .result import Result


class Error(Exception):
    """A failure, with the library's message."""


class BadInput(Error, ValueError):
    """A mistake in the geometry or the options."""


class NotConverged(Error):
    """The accuracy was not reached. `result` is the best one, or None if the linear solver failed."""

    result: Optional["Result"] = None


class LacunaWarning(UserWarning):
    """Something was assumed, mended or left out."""

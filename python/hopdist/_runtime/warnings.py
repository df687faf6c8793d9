"""The warnings that hopdist gives."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType


class AccuracyWarning(RuntimeWarning):
    """A result did not reach the tolerance asked of it."""


class CappedWarning(RuntimeWarning):
    """Edge probabilities above 1 were capped."""


class ReadWarning(RuntimeWarning):
    """A file or table could be read in another way. The message names the option that decides."""


class TruncatedWarning(RuntimeWarning):
    """A figure leaves out the lengths beyond the one at which its result was cut short."""


_rebuilding = ContextVar("hopdist_rebuilding", default=False)


@contextmanager
def rebuilding() -> Iterator[None]:
    """Silence the warnings of a constructor that gave them when the object was first built."""
    token = _rebuilding.set(True)
    try:
        yield
    finally:
        _rebuilding.reset(token)


def warn(message: str, category: type[Warning]) -> None:
    """Warn, pointing at the nearest line outside this package."""
    if _rebuilding.get():
        return
    frame: FrameType | None = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in ("hopdist", "functools"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)

"""Evaluating a caller's kernel on many pairs of points, however it was written."""

import warnings
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Floats
from .._runtime.loops import share_out
from .._runtime.threads import thread_count

# rows(x, y)[i, j] is the kernel at x[i] and y[i, j]; a y of one row serves every i.
Rows: TypeAlias = Callable[[Floats, Floats], Floats]

_CHUNK = 1 << 17


def as_rows(name: str, function: Any, probes: Floats, unary: bool = False) -> Rows:
    """The fastest way to run ``function(x, y)`` that agrees with calling it on single points.

    That is on whole arrays if it is vectorised, else compiled by numba, else in a Python loop.
    A ``unary`` function is not given y.
    """
    if not callable(function):
        raise TypeError(f"{name} must be a function, not {checks.quote(function)}")
    x, y = probes[:5], probes[None, -7:]  # Odd sizes keep an accident of shapes from passing.

    arity = 1 if unary else 2

    def on_arrays(x: Floats, y: Floats) -> Floats:
        shape = (len(x), *y.shape[1:])
        flat = (
            np.broadcast_to(a, shape).reshape(-1, *x.shape[1:]) for a in (x[:, None], y)[:arity]
        )
        with np.errstate(all="ignore"):
            return np.asarray(function(*map(np.array, flat)), dtype=np.float64).reshape(shape[:2])

    def in_a_loop(x: Floats, y: Floats) -> Floats:
        rows = np.broadcast_to(y, (len(x), *y.shape[1:]))
        with np.errstate(all="ignore"):
            values = [
                _call(name, function, (a, b)[:arity])
                for a, row in zip(x, rows, strict=True)
                for b in row
            ]
        return np.reshape(values, rows.shape[:2])

    try:
        vectorised = on_arrays(x, y)
    except Exception:  # It takes single points only, or is at fault, which the loop will report.
        vectorised = None
    try:
        expected = in_a_loop(x, y)
    except (TypeError, ValueError):
        if vectorised is None:
            raise
        return on_arrays
    if vectorised is not None and np.allclose(vectorised, expected, 1e-9, 0, equal_nan=True):
        return on_arrays
    from ._jit import compile_rows

    with warnings.catch_warnings(action="ignore"):
        compiled = compile_rows(function, unary, x, y)
    if compiled is None or not np.allclose(compiled(x, y), expected, 1e-9, 0, equal_nan=True):
        return in_a_loop

    def checked(x: Floats, y: Floats) -> Floats:
        try:
            return compiled(x, y)
        except Exception:  # The loop finds the point, and the error that Python gives there.
            return in_a_loop(x, y)

    return checked


def in_chunks(rows: Rows, x: Floats, y: Floats) -> Floats:
    """``rows(x, y)`` in pieces that fit the cache, shared among threads."""
    out = np.empty((len(x), y.shape[1]))
    step = max(_CHUNK // max(y[:1].size, 1), 1)

    def fill(start: int) -> None:
        part = slice(start, start + step)
        out[part] = rows(x[part], y if len(y) == 1 else y[part])

    starts = range(0, len(x) if out.size else 0, step)
    share_out(fill, starts, thread_count(work=out.size))
    return out


def _call(name: str, function: Any, points: tuple[Any, ...]) -> float:
    try:
        value = function(*points)
    except Exception as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"{name} raised {error!r} at {describe_pair(*points)}") from error
    if np.size(value) != 1 or np.asarray(value).dtype.kind not in "biuf":
        found = f"{checks.quote(value)} at {describe_pair(*points)}"
        raise TypeError(f"{name} must give one real number, not {found}")
    return float(np.asarray(value).item())


def describe_pair(*points: Any) -> str:
    """One point or two, for a message."""
    return ", ".join(f"{name}={checks.quote(p)}" for name, p in zip("xy", points, strict=False))

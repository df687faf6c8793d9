"""The numba kernels. Importing this module imports numba, so it is imported only when needed.

They release the GIL and start no threads of their own, so they are safe to fork, and leave
numba's global settings alone.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
import numpy as np

from .._runtime.aliases import Bools, Floats, Ints


def _compiled(function: Callable[..., Any]) -> Any:
    """The function, through numba's cache for as long as that can be read and written."""
    plain = chosen = numba.njit(nogil=True)(function)
    with suppress(RuntimeError, OSError):  # There is no folder for a cache.
        chosen = numba.njit(cache=True, nogil=True)(function)

    def call(*arguments: Any) -> Any:
        nonlocal chosen
        if chosen is not plain:
            try:
                return chosen(*arguments)
            except Exception:  # A damaged file can raise anything, and does before the kernel runs.
                chosen = plain
        return plain(*arguments)

    return call


@_compiled
def end_mismatch(values: Floats, extrapolation: Floats) -> Floats:
    """For each row, how far its last two values are from the polynomial through the others."""
    mismatch = np.zeros(len(values))
    order = extrapolation.shape[1]
    for row in range(len(values)):
        for end in range(2):
            gap = values[row, order + end]
            for node in range(order):
                gap -= extrapolation[end, node] * values[row, node]
            mismatch[row] = max(mismatch[row], abs(gap))
    return mismatch


@_compiled
def add_moments(
    moments: Floats, tasks: Ints, done: Bools, masses: Floats, positions: Floats
) -> None:
    """Add the Legendre moments of finished rows of point masses on [−1, 1] to their tasks'."""
    for row in range(len(tasks)):
        if done[row]:
            for node in range(masses.shape[1]):
                t, lower, current = positions[row, node], 0.0, 1.0
                for degree in range(moments.shape[1]):
                    moments[tasks[row], degree] += masses[row, node] * current
                    higher = ((2 * degree + 1) * t * current - degree * lower) / (degree + 1)
                    lower, current = current, higher


def compile_rows(
    function: Any, unary: bool, x: Floats, y: Floats
) -> Callable[[Floats, Floats], Floats] | None:
    """A scalar kernel as a function of rows of points, or None where numba cannot compile it."""

    def fill(x: Floats, y: Floats, out: Floats) -> None:
        for i in range(out.shape[0]):
            row = y[min(i, len(y) - 1)]
            for j in range(out.shape[1]):
                out[i, j] = scalar(x[i], row[j])

    def rows(x: Floats, y: Floats) -> Floats:
        out = np.empty((len(x), y.shape[1]))
        loop(np.array(x, order="C"), np.array(y, order="C"), out)
        return out

    try:
        is_compiled = type(function).__module__.startswith("numba")
        options: dict[str, Any] = {"error_model": "numpy", "boundscheck": True}
        given = function if is_compiled else numba.njit(**options)(function)
        scalar = numba.njit(lambda x, y: given(x)) if unary else given
        loop = numba.njit(nogil=True)(fill)
        rows(x, y)
    except Exception:  # numba has no one class for all that it cannot compile.
        return None
    return rows

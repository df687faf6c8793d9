"""Small operations on arrays."""

import numpy as np
from numpy.typing import ArrayLike

from .aliases import Array, Floats


def share(top: Array | float, bottom: Array) -> Floats:
    """top / bottom, and 0 where that is 0 / 0."""
    return top / np.where(bottom > 0, bottom, 1.0)


def with_rows(table: Array, rows: int, *, axis: int = 0, repeat: bool = False) -> Array:
    """A table made up to some rows, with zeros or by repeating its last."""
    if table.shape[axis] >= rows:
        return table
    widths = [(0, rows - size if i == axis else 0) for i, size in enumerate(table.shape)]
    return np.pad(table, widths, "edge") if repeat else np.pad(table, widths)


def geometric_sum(ratio: ArrayLike, terms: ArrayLike) -> Floats:
    """1 + r + … + r^(terms − 1), precise near r = 1 and infinite where it overflows."""
    r, count = np.broadcast_arrays(np.asarray(ratio, dtype=float), np.asarray(terms, dtype=float))
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        rise = np.where(r > 0, np.expm1(count * np.log(np.abs(r))), r**count - 1)
        return np.where(r == 1, count, rise / (r - 1))[()]

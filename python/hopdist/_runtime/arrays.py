"""Small operations on arrays."""

import numpy as np

from .aliases import Array, Floats


def share(top: Floats | float, bottom: Floats) -> Floats:
    """top / bottom, and 0 where that is 0 / 0."""
    return top / np.where(bottom > 0, bottom, 1.0)


def with_rows(table: Array, rows: int, *, axis: int = 0, repeat: bool = False) -> Array:
    """A table made up to some rows, with zeros or by repeating its last."""
    if table.shape[axis] >= rows:
        return table
    widths = [(0, rows - size if i == axis else 0) for i, size in enumerate(table.shape)]
    return np.pad(table, widths, "edge") if repeat else np.pad(table, widths)

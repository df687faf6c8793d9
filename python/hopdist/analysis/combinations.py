"""The points of a parameter sweep."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.limits import require_memory


def grid_points(grid: Any) -> list[dict[str, Any]]:
    """Every combination of a mapping's values, the last varying fastest; or a table's rows.

    A value of the mapping that is not a list, tuple, range or array is the same at every point.
    """
    if isinstance(grid, Mapping):
        axes = {name: _values(values) for name, values in grid.items()}
        size = math.prod(map(len, axes.values()))
        require_memory(600.0 * size, f"a grid of {size:,} points", "sweep it in parts")
        points: list[dict[str, Any]] = [{}]
        for name, values in axes.items():
            points = [{**point, name: value} for point in points for value in values]
        return points
    if hasattr(grid, "columns"):
        return list(grid.to_dict("records"))
    rows: list[Any] = list(grid) if isinstance(grid, Iterable) else [None]
    if not all(isinstance(row, Mapping) for row in rows):
        raise TypeError(
            "grid must be a mapping from parameter to values, a list of mappings, or a DataFrame, "
            f"not {checks.quote(grid)}"
        )
    return list(map(dict, rows))


def _values(values: Any) -> list[Any]:
    if isinstance(values, np.ndarray) and values.ndim <= 1:
        return list(values.ravel().tolist())
    if isinstance(values, set | frozenset):
        return sorted(values)
    several = isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping)
    return list(values) if several else [values]

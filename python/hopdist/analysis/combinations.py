"""The points of a parameter sweep."""

import math
from collections.abc import Collection, Iterable, Mapping, Sized
from itertools import islice
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.limits import require_memory

# An iterator that goes on for longer is taken to be endless.
_MOST_UNCOUNTED = 5_000_000


def grid_points(grid: Any) -> list[dict[str, Any]]:
    """Every combination of a mapping's values, the last varying fastest; or a table's rows.

    A value of the mapping that is not a list, tuple, range or array is the same at every point.
    """
    if isinstance(grid, Mapping):
        axes = {name: _values(name, values) for name, values in grid.items()}
        size = math.prod(map(_length, axes.values()))
        _require_room(size)
        points: list[dict[str, Any]] = [{}] if size else []
        for name, values in axes.items() if size else ():
            plain = (
                values.tolist() if isinstance(values, np.ndarray) and values.ndim == 1 else values
            )
            listed = list(plain)
            points = [{**point, name: value} for point in points for value in listed]
        return points
    if hasattr(grid, "columns"):
        _require_room(len(grid))
        return list(grid.to_dict("records"))
    rows: Any = _counted("grid", grid) if isinstance(grid, Iterable) else [None]
    if not all(isinstance(row, Mapping) for row in rows):
        raise TypeError(
            "grid must be a mapping from parameter to values, a list of mappings, or a DataFrame, "
            f"not {checks.quote(grid)}"
        )
    _require_room(len(rows))
    return list(map(dict, rows))


def _values(name: str, values: Any) -> Collection[Any]:
    if isinstance(values, np.ndarray):
        return np.atleast_1d(values)
    if isinstance(values, set | frozenset):
        return sorted(values)
    several = isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping)
    return _counted(f"grid[{name!r}]", values) if several else [values]


def _counted(name: str, values: Any) -> Any:
    """Values that have a length. Those of an iterator are listed while there is room."""
    if isinstance(values, Sized):
        return values
    listed: list[Any] = []
    remaining = iter(values)
    while more := list(islice(remaining, min(len(listed) + 1, 1 << 14))):
        listed += more
        if len(listed) > _MOST_UNCOUNTED:
            raise ValueError(
                f"{name} has given more than {_MOST_UNCOUNTED:,} values, and may be endless; "
                "if it is not, give them as a list"
            )
        _require_room(len(listed), "at least ")
    return listed


def _length(values: Collection[Any]) -> int:
    if isinstance(values, range) and values:  # len() stops at 2⁶³.
        return (values[-1] - values[0]) // values.step + 1
    return len(values)


def _require_room(size: int, bound: str = "") -> None:
    require_memory(600 * size, f"a grid of {bound}{size:,} points", "sweep it in parts")

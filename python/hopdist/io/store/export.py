"""Results as pandas and xarray objects, and as CSV and JSON text."""

import json
import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._runtime.aliases import Array
from ..._runtime.atomic import write_text
from ..._runtime.limits import require_memory
from ..._runtime.optional import optional_import
from ..._runtime.paths import PathLike
from ...data.distribution import Distribution
from ...data.graph import per_node
from ..tables.writing import quoted

if TYPE_CHECKING:
    import pandas
    import xarray

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')


def to_pandas(result: Distribution) -> "pandas.DataFrame":
    """See `Distribution.to_pandas`."""
    frame = optional_import("pandas", "to_pandas").DataFrame(_columns(result, 8))
    frame.attrs.update(method=result.method, given=result.given)
    return frame


def to_xarray(result: Distribution) -> "xarray.Dataset":
    """See `Distribution.to_xarray`."""
    dataset = optional_import("xarray", "to_xarray").Dataset
    axes = _axes(result)
    names = list(axes)
    variables = {
        name: (names[len(names) - values.ndim :], np.array(values))
        for name, values in _variables(result).items()
    }
    # NetCDF has no None.
    facts = {"method": result.method, "given": result.given or "none"}
    return dataset(variables, coords=axes, attrs=facts)


def to_csv(result: Distribution, path: PathLike | None = None) -> str | None:
    """See `Distribution.to_csv`."""
    columns = _columns(result, 80)
    rows = zip(*(values.tolist() for values in columns.values()), strict=True)
    return _deliver(csv_text(list(columns), rows), path)


def to_json(result: Distribution, path: PathLike | None = None) -> str | None:
    """See `Distribution.to_json`."""
    return _deliver(json_text(json_values(result)), path)


def json_values(result: Distribution) -> dict[str, Any]:
    """What `to_json` writes. A truncated result has no mean."""
    _require_room(result, 80)
    plural = {"length": "lengths", "source": "sources", "target": "targets", "count": "counts"}
    tables = {plural.get(k, k): v for k, v in (_axes(result) | _variables(result)).items()}
    facts = {"method": result.method, "given": result.given, "by": result.by}
    mean = None if result.truncated else result.mean()
    return {**facts, "truncated": result.truncated, "mean": mean, **tables, "info": result.info}


def json_text(value: Any) -> str:
    """Valid JSON and a line end, also for NumPy's values. NaN and infinity become null."""
    return json.dumps(_plain(value), allow_nan=False) + "\n"


def csv_text(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> str:
    """CSV in which text that a spreadsheet would run as a formula starts with an apostrophe.

    None and NaN become empty cells.
    """
    return "".join(
        ",".join(map(_csv_cell, row)) + "\n" for part in ([header], rows) for row in part
    )


def _csv_cell(value: Any) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int | float | None):
        return "" if value is None or value != value else str(value)
    text = str(value)
    text = "'" + text if _FORMULA.match(text) else text
    return quoted(text) if _NEEDS_QUOTES.search(text) else text


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind in "biu" or (value.dtype == np.float64 and np.isfinite(value).all()):
            return value.tolist()
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, int | str | None):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    return os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)


def _axes(result: Distribution) -> dict[str, Array]:
    axes: dict[str, Array] = {"length": result.lengths}
    for name, values in (("source", result.sources), ("target", result.targets)):
        if values is not None:
            axes[name] = per_node(name, values, len(values))
    return axes


def _variables(result: Distribution) -> dict[str, Array]:
    """Arrays that run over all the axes, and then those that lack the lengths."""
    lengths = result.lengths
    found: dict[str, Any] = {
        "pmf": result.pmf(lengths),
        "cdf": result.cdf(lengths),
        "sf": result.sf(lengths),
    }
    if (errors := result.stderr(lengths)).any():
        found["stderr"] = errors
    if result.counts is not None:
        found["count"] = result.counts
    found["unreachable"] = result.unreachable
    if result.counts is not None:
        found["unreachable_pairs"] = result.unreachable_pairs
    if result.truncated:
        found["unresolved"] = result.unresolved
    return found


def _columns(result: Distribution, cell_bytes: int) -> dict[str, Array]:
    _require_room(result, cell_bytes)
    axes = _axes(result)
    grids = np.meshgrid(*map(np.arange, map(len, axes.values())), indexing="ij", copy=False)
    columns = {name: axes[name][grid.ravel()] for name, grid in zip(axes, grids, strict=True)}
    for name, values in _variables(result).items():
        columns[name] = np.broadcast_to(values, grids[0].shape).ravel()
    return columns


def _require_room(result: Distribution, cell_bytes: int) -> None:
    rows = len(result.lengths) * math.prod(result.shape)
    require_memory(16 * cell_bytes * rows, f"a table of {rows:,} rows", "use save or to_xarray")


def _deliver(text: str, path: PathLike | None) -> str | None:
    if path is None:
        return text
    write_text(path, text)
    return None

"""Edges that a caller holds as pairs of names or as a data frame, as names and numbered ends."""

import itertools
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Array
from .._runtime.warnings import ReadWarning, warn
from .columns import Chosen, choose_columns
from .ends import sample_size
from .rows import MAX_NODES
from .schemas import EDGES, Schema


class NamedEdges(NamedTuple):
    """Edges between named nodes."""

    names: Sequence[Any] | Array  # In order.
    ends: Array  # A row for each edge, of positions among the names.
    columns: tuple[str | int, ...] = ()  # Those of a data frame that the ends came from.


def frame_edges(frame: Any, columns: Chosen | None = None, where: str = "edges") -> NamedEdges:
    """The edges in a pandas or Polars data frame. Messages start with ``where``."""
    header, series = _columns_of(frame)
    at = chosen_columns(header, series, EDGES, columns, where)
    names, ends = numbered(series[at[0]], series[at[1]], where)
    return NamedEdges(names, ends, tuple(header[column] if header else column for column in at))


def indexed_edges(
    edges: Any, columns: Chosen | None, names: Any, n: int | None
) -> tuple[Any, Any, int | None]:
    """The arguments of `Graph.from_edges`, with the edges as pairs of indices."""
    if hasattr(edges, "columns"):
        found = frame_edges(edges, columns)
        ids = found.names
        if isinstance(ids, np.ndarray) and ((ids >= 0) & (ids < MAX_NODES)).all():
            bare = len(edges.columns) == 2 and columns is None and _has_plain_index(edges)
            if bare or n is not None:
                return ids[found.ends], names, n
    elif columns is not None:
        raise TypeError(f"columns is for a data frame, not for {checks.quote(edges)}")
    elif not isinstance(found := _from_pairs(edges), NamedEdges):
        return found, names, n
    ends = found.ends
    if names is not None:
        position = {name: at for at, name in enumerate(names)}
        if absent := [plain(name) for name in found.names if name not in position]:
            raise ValueError(f"edges has nodes that names lacks: {checks.quote(absent)}")
        ends = np.array([position[name] for name in found.names], dtype=np.int64)[ends]
    names = found.names if names is None else names
    if n not in (None, len(names)):
        raise ValueError(f"n is {n}, but {len(names)} nodes are named; list them all in names")
    return ends, names, len(names)


def _from_pairs(edges: Any) -> Any:
    """`NamedEdges`, unless the pairs are numbers."""
    if np.ma.is_masked(edges):
        raise ValueError("edges has masked cells; leave out their rows")
    if isinstance(edges, str | bytes) or not hasattr(edges, "__iter__"):
        raise TypeError(f"edges must be pairs or a data frame, not {checks.quote(edges)}")
    if getattr(getattr(edges, "dtype", None), "kind", "O") not in "OUST":
        return edges
    rows = edges.tolist() if isinstance(edges, np.ndarray) else list(edges)
    for at, row in enumerate(rows):
        if isinstance(row, str) or not hasattr(row, "__len__") or len(row) != 2:
            raise ValueError(f"edges must have shape (m, 2), but row {at} is {checks.quote(row)}")
    cells = list(itertools.chain.from_iterable(rows))
    if all(issubclass(kind, int | float | np.number) for kind in set(map(type, cells))):
        return rows
    both = np.fromiter(cells, dtype=object, count=len(cells))
    return NamedEdges(*numbered(both[::2], both[1::2], "edges"))


def numbered(tails: Array, heads: Array, where: str) -> tuple[Sequence[Any] | Array, Array]:
    """The names in order, as an array if they are integers, and the ends as positions."""
    if tails.dtype == heads.dtype and tails.dtype.kind in "iu":
        distinct, codes = np.unique(np.column_stack([tails, heads]), return_inverse=True)
        return distinct, codes.reshape(-1, 2)
    cells = list(itertools.chain.from_iterable(zip(tails.tolist(), heads.tolist(), strict=True)))
    try:
        seen = dict.fromkeys(cells)
    except TypeError as error:
        raise TypeError(f"{where}: the names of nodes must be hashable: {error}") from None
    for name in seen:
        if is_missing(name) or name in ("", np.inf, -np.inf):
            row = next(at for at, cell in enumerate(cells) if cell is name) // 2
            raise ValueError(
                f"{where}, row {row}: an end is {name!r}, which names no node; leave out such rows "
                "(pandas keeps the name NA with keep_default_na=False)"
            )
    names = in_order([plain(name) for name in seen])
    position = {name: at for at, name in enumerate(names)}
    ends = np.fromiter(map(position.__getitem__, cells), dtype=np.int32, count=len(cells))
    small = all(type(name) is int and abs(name) < 2**63 for name in names)
    return np.array(names, dtype=np.int64) if small else names, ends.reshape(-1, 2)


def sampled(series: Sequence[Array]) -> list[list[str]]:
    """Evenly spaced rows of some columns, as the text that `choose_ends` weighs."""
    rows = max(map(len, series), default=0)
    step = max(1, rows // sample_size(rows))
    columns = (
        values[::step].astype(str if values.dtype.kind in "mM" else object) for values in series
    )
    return [["" if _is_blank(cell) else str(cell) for cell in column] for column in columns]


def plain(value: Any) -> Any:
    """A name as Python's own type. A column of floats may hold whole numbers."""
    value = value.item() if isinstance(value, np.generic) else value
    return int(value) if isinstance(value, float) and value.is_integer() else value


def in_order(names: Collection[Any]) -> list[Any]:
    """Names sorted, by kind and text if they cannot be compared."""
    try:
        return sorted(names)
    except TypeError:
        return sorted(names, key=lambda name: (type(name).__name__, str(name)))


def is_missing(value: Any) -> bool:
    """Whether a value is None, NaN or one of pandas' missing values."""
    return value is None or type(value).__name__ == "NAType" or value != value


def _is_blank(cell: Any) -> bool:
    return not isinstance(cell, np.ndarray) and is_missing(cell)


def _has_plain_index(frame: Any) -> bool:
    return not hasattr(frame, "index") or not any(frame.index.names)


def _columns_of(frame: Any) -> tuple[list[str] | None, list[Array]]:
    """The header, unless it only counts the columns, and each column. A named index comes last."""
    labels = list(frame.columns)
    if not hasattr(frame, "iloc"):
        return labels, [np.asarray(frame[label]) for label in labels]
    parts = [frame.iloc[:, at] for at in range(len(labels))]
    if not _has_plain_index(frame):
        labels += [name or "" for name in frame.index.names]
        parts += map(frame.index.get_level_values, range(frame.index.nlevels))
    # pandas would turn its own kinds of integer into floats, which round long ids.
    series = [part.to_numpy(None if isinstance(part.dtype, np.dtype) else object) for part in parts]
    return None if labels == list(range(len(labels))) else list(map(str, labels)), series


def chosen_columns(
    header: list[str] | None,
    series: list[Array],
    schema: Schema,
    columns: Chosen | None,
    where: str,
) -> list[int]:
    """A data frame's column for each role of ``schema``. Messages start with ``where``."""
    try:
        found, doubt = choose_columns(header, sampled(series), schema, columns)
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None
    if doubt:
        warn(f"{where}: {doubt}", ReadWarning)
    return found

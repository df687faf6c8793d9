"""A measurement as work that runs whole or in pieces."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import __version__, _core
from .._runtime import limits
from .._runtime.aliases import Advance, Ints
from .._runtime.tasks import Piece, Task, digest
from .._runtime.threads import thread_count
from .._runtime.wording import option
from ..data.distribution import Distribution
from ..data.graph import Graph
from .axes import Axis, pair_counts
from .counts import from_counts, sum_counts

_CELL_BYTES = 24  # A count, its probability, and room to rearrange one of them.


@dataclass(eq=False)
class MeasureTask(Task[Distribution]):
    """A search from ``nodes``, which are the units.

    Node by node, a piece holds a row for each of its sources. Otherwise it holds a share of the
    whole table, which the native search chooses, so that its shortcuts still apply.
    """

    kind = "measure"
    unit = "sources"
    grain = _core.search.PASS_SOURCES

    graph: Graph
    nodes: NDArray[np.int32]
    rows: Axis
    columns: Axis
    given: str | None
    by: str
    by_node: bool
    sampled: bool  # Whether the result is to say how many `nodes` there are.

    def __post_init__(self) -> None:
        self.units = len(self.nodes)
        searched = self.units if self.by_node else self.rows.size
        shown = len(self.rows.names or [0]) * len(self.columns.names or [0])
        self.cells = max(searched * self.columns.size, shown, 1)

    def require_room(self) -> None:
        """Refuse a result that cannot fit, judging its lengths by a search from a few sources."""
        self._require_lengths(2)
        if self.cells > 100_000:
            degrees = self.graph.degrees()[self.nodes]
            few = self.nodes[np.argsort(degrees)[-1 :: -max(len(degrees) // 4, 1)]]
            classes = self.columns.classes
            targets = Axis(1, None if classes is None else np.minimum(classes, 0))
            self._require_lengths(len(self._search(self.graph, few, Axis(), targets)))

    def run(self, start: int, stop: int, advance: Advance | None) -> Piece:
        nodes = self.nodes[start:stop]
        if self.by_node:
            counts, pairs = self._from_each(self.graph, nodes, self.columns, advance)
            return {"counts": counts, "pairs": pairs, "rows": self.rows.of(nodes)}
        share = {"start": start, "stop": stop, "progress": advance}
        counts = self._search(self.graph, self.nodes, self.rows, self.columns, **share)
        return {
            "counts": counts,
            "pairs": pair_counts(self.graph.n, nodes, self.rows, self.columns),
        }

    def describe(self) -> dict[str, Any]:
        return {
            "given": self.given,
            "by": self.by,
            "rows": self.rows.size,
            "sources": self.rows.names,
            "targets": self.columns.names,
            "repeats": [self.rows.repeats, self.columns.repeats],
            "info": {
                "nodes": self.graph.n,
                "edges": self.graph.n_edges,
                "directed": self.graph.directed,
                **({"samples": len(self.nodes)} if self.sampled else {}),
            },
        }

    def fingerprint(self) -> str:
        # Another release may share the work out differently.
        arrays = self.graph.indptr, self.graph.indices, self.rows.classes, self.columns.classes
        return digest(self.kind, __version__, self.describe(), self.nodes, *arrays)

    @staticmethod
    def combine(description: dict[str, Any], pieces: Sequence[Piece]) -> Distribution:
        if "rows" in pieces[0]:
            tables = _gather_rows(description, pieces)
        else:
            tables = {key: sum_counts([piece[key] for piece in pieces]) for key in pieces[0]}
        return from_counts(**as_asked(description, tables))

    def _from_each(
        self, graph: Graph, nodes: NDArray[np.int32], ends: Axis, advance: Advance | None
    ) -> tuple[Ints, Ints]:
        """The counts and the pairs, with a row for each of some nodes."""
        own_row = np.zeros(graph.n, dtype=np.int32)
        own_row[nodes] = np.arange(len(nodes))
        rows = Axis(len(nodes), own_row)
        counts = self._search(graph, nodes, rows, ends, progress=advance)
        return counts, pair_counts(graph.n, nodes, rows, ends)

    def _search(
        self, graph: Graph, nodes: NDArray[np.int32], rows: Axis, columns: Axis, **options: Any
    ) -> Ints:
        if not (len(nodes) and rows.size and columns.size):
            return np.zeros((1, rows.size, columns.size), dtype=np.int64)
        passes = -(-len(nodes) // _core.search.PASS_SOURCES)
        threads = thread_count(work=30 * passes * (graph.n + len(graph.indices)))
        max_bytes = _search_memory(graph, len(nodes), threads)
        most = None
        if graph.n * rows.size * columns.size > 1e7:  # Otherwise no diameter is too much.
            most = limits.available_memory() // (_CELL_BYTES * self.cells)
        classes = rows.classes
        if classes is not None and classes.min() < 0:
            classes = np.maximum(classes, 0)
        try:
            return _core.search.count_lengths(
                graph.indptr,
                graph.indices,
                graph.directed,
                sources=None if len(nodes) == graph.n else nodes,
                source_class=classes,
                rows=rows.size,
                target_class=columns.classes,
                columns=columns.size,
                max_lengths=most,
                max_bytes=max_bytes,
                threads=threads,
                **options,
            )
        except _core.search.TooLong:
            self._require_lengths((most or 0) + 1)
            raise

    def _require_lengths(self, lengths: int) -> None:
        limits.require_memory(
            _CELL_BYTES * self.cells * lengths,
            f"a result of {self.cells:,} entries at each of {lengths:,} or more lengths",
            f"pool it with {option('by', 'network')} or {option('labels')}, or take fewer "
            f"{option('sources')}, {option('targets')} or {option('sample')}",
        )


def _search_memory(graph: Graph, sources: int, threads: int) -> float:
    """The bytes that a search may take. Its threads share their work where that is needed."""
    size = {"nodes": graph.n, "arcs": len(graph.indices), "sources": sources, "threads": threads}
    needed = partial(_core.search.working_bytes, **size, directed=graph.directed)
    if needed() < 3e7:  # Reading the limits would take longer than a small search.
        return np.inf
    what = f"a search of {graph.n:,} nodes from {sources:,} source(s)"
    limits.require_memory(needed(max_bytes=0), what, f"search from fewer, with {option('sample')}")
    return 0.75 * limits.available_memory()


def as_asked(description: dict[str, Any], tables: dict[str, Any]) -> dict[str, Any]:
    """The fields of a result, from tables whose last axes are the distinct rows and columns."""
    rows, columns = description["repeats"]
    index = {"network": (..., 0, 0), "source": (..., 0), "pair": (...,)}[description["by"]]
    fields = {key: description[key] for key in ("given", "sources", "targets", "info")}
    for key, table in tables.items():
        table = table if rows is None else table.take(rows, axis=-2)
        fields[key] = (table if columns is None else table.take(columns, axis=-1))[index]
    return fields | {"method": "measured"}


def side_by_side(tables: Sequence[Ints], least: int = 1) -> Ints:
    """Tables of shape (lengths, sources, ...) as one, of ``least`` lengths or more."""
    lengths = max(least, *map(len, tables))
    if len(tables) == 1 and len(tables[0]) == lengths:
        return tables[0]
    shape = lengths, sum(part.shape[1] for part in tables), *tables[0].shape[2:]
    whole, start = np.zeros(shape, dtype=np.int64), 0
    for part in tables:
        whole[: len(part), start : (start := start + part.shape[1])] = part
    return whole


def _gather_rows(description: dict[str, Any], pieces: Sequence[Piece]) -> dict[str, Any]:
    """The result's tables, from a row for each source."""
    row, pairs = (np.concatenate([piece[key] for piece in pieces]) for key in ("rows", "pairs"))
    shape = description["rows"], pairs.shape[1]
    tables = {"counts": side_by_side([piece["counts"] for piece in pieces]), "pairs": pairs}
    if description["by"] == "pair":
        tables["same_node"] = pairs == 0
    if len(row) < shape[0]:  # `given` has left some rows empty.
        for key, table in tables.items():
            tables[key] = np.zeros(table.shape[:-2] + shape, dtype=table.dtype)
            tables[key][..., row, :] = table
    return tables

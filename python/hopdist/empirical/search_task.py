"""A measurement as work that runs whole or in pieces."""

from collections.abc import Sequence
from dataclasses import dataclass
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
from .axes import Axis
from .counts import from_counts, standard_errors, sum_counts

_CELL_BYTES = 24  # A count, its probability, and room to rearrange one of them.


@dataclass(eq=False)
class MeasureTask(Task[Distribution]):
    """A search from ``nodes``, which are the units.

    Where each source needs counts of its own, a piece holds a row for each of its sources.
    Otherwise it holds a share of the whole table, which the native search chooses, so that its
    shortcuts still apply.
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
    population: list[int] | None  # If `nodes` are a sample, the sources that each row has in all.

    def __post_init__(self) -> None:
        self.units = len(self.nodes)
        self.separate = self.by_node or self.population is not None
        searched = self.units if self.separate else self.rows.size
        shown = len(self.rows.names or [0]) * len(self.columns.names or [0])
        self.cells = max(searched * self.columns.size, shown, 1)

    def require_room(self) -> None:
        """Refuse a result that cannot fit, judging its lengths by a search from a few sources."""
        self._require_lengths(2)
        if self.cells > 100_000:
            degrees = self.graph.degrees()[self.nodes]
            few = self.nodes[np.argsort(degrees)[-1 :: -max(self.units // 4, 1)]]
            classes = self.columns.classes
            targets = Axis(1, None if classes is None else np.minimum(classes, 0))
            self._require_lengths(len(self._search(few, Axis(), targets)))

    def run(self, start: int, stop: int, advance: Advance | None) -> Piece:
        nodes, rows = self.nodes[start:stop], self.rows
        if self.separate:
            own_row = np.zeros(self.graph.n, dtype=np.int32)
            own_row[nodes] = np.arange(len(nodes))
            rows = Axis(len(nodes), own_row)
            counts = self._search(nodes, rows, self.columns, progress=advance)
        else:
            share = {"start": start, "stop": stop, "progress": advance}
            counts = self._search(self.nodes, rows, self.columns, **share)
        piece: Piece = {"counts": counts, "pairs": self._pairs(nodes, rows)}
        if self.separate:
            piece["rows"] = self.rows.of(nodes)
        return piece

    def describe(self) -> dict[str, Any]:
        return {
            "given": self.given,
            "by": self.by,
            "by_node": self.by_node,
            "rows": self.rows.size,
            "sources": self.rows.names,
            "targets": self.columns.names,
            "repeats": [self.rows.repeats, self.columns.repeats],
            "population": self.population,
            "info": {
                "nodes": self.graph.n,
                "edges": self.graph.n_edges,
                "directed": self.graph.directed,
                **({} if self.population is None else {"samples": self.units}),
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
        rows, columns = description["repeats"]
        index = {"network": (..., 0, 0), "source": (..., 0), "pair": (...,)}[description["by"]]
        for key, table in tables.items():
            table = table if rows is None else table.take(rows, axis=-2)
            tables[key] = (table if columns is None else table.take(columns, axis=-1))[index]
        fields = {key: description[key] for key in ("given", "sources", "targets", "info")}
        return from_counts(**tables, **fields, method="measured")

    def _search(self, nodes: NDArray[np.int32], rows: Axis, columns: Axis, **options: Any) -> Ints:
        graph = self.graph
        if not (len(nodes) and rows.size and columns.size):
            return np.zeros((1, rows.size, columns.size), dtype=np.int64)
        passes = -(-len(nodes) // _core.search.PASS_SOURCES)
        threads = thread_count(work=30 * passes * (graph.n + len(graph.indices)))
        size = {"nodes": graph.n, "arcs": len(graph.indices), "sources": len(nodes)}
        limits.require_memory(
            _core.search.working_bytes(**size, threads=threads),
            f"a search of {graph.n:,} nodes on {threads} thread(s)",
            "use fewer threads",
        )
        most = None
        if graph.n * rows.size * columns.size > 1e7:  # Otherwise no diameter is too much.
            most = limits.available_memory() // (_CELL_BYTES * self.cells)
        try:
            return _core.search.count_lengths(
                graph.indptr,
                graph.indices,
                graph.directed,
                sources=None if len(nodes) == graph.n else nodes,
                source_class=None if rows.classes is None else np.maximum(rows.classes, 0),
                rows=rows.size,
                target_class=columns.classes,
                columns=columns.size,
                max_lengths=most,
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

    def _pairs(self, nodes: NDArray[np.int32], rows: Axis) -> Ints:
        """How many pairs of distinct nodes start at ``nodes``, in each row and column."""
        if rows.classes is None and self.columns.classes is None:
            return np.array([[len(nodes) * (self.graph.n - 1)]])
        row, column = rows.of(nodes), self.columns.of(np.arange(self.graph.n))
        pairs = np.outer(
            np.bincount(row, minlength=rows.size),
            np.bincount(column[column >= 0], minlength=self.columns.size),
        )
        both = column[nodes] >= 0
        np.subtract.at(pairs, (row[both], column[nodes][both]), 1)
        return pairs


def _gather_rows(description: dict[str, Any], pieces: Sequence[Piece]) -> dict[str, Any]:
    """The result's tables, from a row for each source."""
    row, pairs = (np.concatenate([piece[key] for piece in pieces]) for key in ("rows", "pairs"))
    counts = pieces[0]["counts"]
    if len(pieces) > 1:
        lengths = max(len(piece["counts"]) for piece in pieces)
        counts, start = np.zeros((lengths, *pairs.shape), dtype=np.int64), 0
        for part in (piece["counts"] for piece in pieces):
            counts[: len(part), start : (start := start + part.shape[1])] = part

    shape = description["rows"], pairs.shape[1]
    tables = {"counts": counts, "pairs": pairs}
    if description["by_node"]:
        if description["by"] == "pair":
            tables["same_node"] = pairs == 0
        if len(row) < shape[0]:  # `given` has left some rows empty.
            for key, table in tables.items():
                tables[key] = np.zeros(table.shape[:-2] + shape, dtype=table.dtype)
                tables[key][..., row, :] = table
        return tables

    pooled, stderr = np.zeros((len(counts), *shape), np.int64), np.zeros((len(counts), *shape))
    pooled_pairs, mean_stderr = np.zeros(shape, np.int64), np.zeros(shape)
    for at in np.unique(row):
        drawn = slice(None) if shape[0] == 1 else row == at
        own = counts[:, drawn], pairs[drawn]
        pooled[:, at], pooled_pairs[at] = own[0].sum(axis=1), own[1].sum(axis=0)
        stderr[:, at], mean_stderr[at] = standard_errors(*own, description["population"][at])
    return {"counts": pooled, "pairs": pooled_pairs, "stderr": stderr, "mean_stderr": mean_stderr}

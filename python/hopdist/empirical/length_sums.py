"""Sums over the paths that start or end at each node, as work that runs whole or in pieces."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import __version__, _core
from .._runtime import limits
from .._runtime.aliases import Advance, Floats, Ints
from .._runtime.tasks import Piece, Task, digest
from .._runtime.threads import thread_count
from .._runtime.wording import option
from ..data.graph import Graph, from_rows, pattern

_LONGEST = 1  # The one row of the native table that is not a sum.
_NODE_BYTES = 200  # The table, the arrays that are made from it, and the record of folds.


class Sums(NamedTuple):
    """For each node: how many paths it has, the longest, and the sum of their terms."""

    reached: Ints
    longest: Ints
    total: Floats
    squares: Floats | None = None  # The sum of the terms' squares, by target only.


@dataclass(eq=False)
class SumsTask(Task[Sums]):
    """A search from ``sources``, which rise and are the units.

    A path's term is its length, or the ``reciprocal`` of that. The sums are for each source, or
    ``by_target`` for each node of the graph. Without ``longest``, those may be left as 0, which
    allows shortcuts.
    """

    kind = "sums"
    unit = "sources"
    grain = _core.search.PASS_SOURCES

    graph: Graph
    sources: NDArray[np.int32]
    reciprocal: bool = False
    by_target: bool = False
    longest: bool = True

    def __post_init__(self) -> None:
        self.units = len(self.sources)
        self.graph = bare(self.graph)

    def run(self, start: int, stop: int, advance: Advance | None) -> Piece:
        graph, arcs = self.graph, len(self.graph.indices)
        threads = thread_count(work=30 * -(-(stop - start) // self.grain) * (graph.n + arcs))
        search = _core.search.working_bytes(
            nodes=graph.n, arcs=arcs, directed=graph.directed, sources=self.units, threads=threads
        )
        limits.require_memory(
            search + _NODE_BYTES * graph.n,
            f"a search of {graph.n:,} nodes on {threads} thread(s)",
            f"use fewer {option('threads')}",
        )
        table = _core.nodes.sum_lengths(
            graph.indptr,
            graph.indices,
            graph.directed,
            self.sources,
            reciprocal=self.reciprocal,
            by_target=self.by_target,
            longest=self.longest,
            start=start,
            stop=stop,
            threads=threads,
            progress=advance,
        )
        if stop - start == self.units:
            return {"table": table}
        columns = np.flatnonzero(table.any(axis=0))
        return {"table": table[:, columns], "columns": columns}

    def describe(self) -> dict[str, Any]:
        size = self.graph.n if self.by_target else self.units
        return {"size": size, "reciprocal": self.reciprocal, "by_target": self.by_target}

    def fingerprint(self) -> str:
        arrays = self.graph.indptr, self.graph.indices, self.sources
        return digest(self.kind, __version__, self.describe(), self.longest, *arrays)

    @staticmethod
    def combine(description: dict[str, Any], pieces: Sequence[Piece]) -> Sums:
        table = pieces[0]["table"]
        if "columns" in pieces[0]:
            table = np.zeros((len(table), description["size"]), dtype=np.int64)
            for piece in pieces:
                old, new = table[:, piece["columns"]], piece["table"]
                table[:, piece["columns"]] = old + new
                table[_LONGEST, piece["columns"]] = np.maximum(old[_LONGEST], new[_LONGEST])
        limb = 2.0**_core.nodes.LIMB_BITS
        sums = table[2::2] * limb + table[3::2]
        if description["reciprocal"]:
            sums /= limb**2
        return Sums(table[0], table[_LONGEST], *sums)


def bare(graph: Graph) -> Graph:
    """The graph without its nodes' data, which workers need not be sent."""
    return from_rows(graph.indptr, graph.indices, directed=graph.directed)


def turned(graph: Graph) -> Graph:
    """The graph with its arcs turned round."""
    if not graph.directed:
        return graph
    matrix = pattern(graph).tocsc()
    return from_rows(matrix.indptr, matrix.indices, directed=True)

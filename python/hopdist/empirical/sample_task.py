"""A measurement from a random few of the sources, as work that runs whole or in pieces."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._runtime.aliases import Advance, Bools, Ints
from .._runtime.cached import cached_property
from .._runtime.tasks import Piece, digest
from .._runtime.warnings import AccuracyWarning, warn
from .._runtime.wording import option
from ..data.distribution import Distribution
from ..data.graph import Graph, from_rows
from ..data.rows import simple_rows
from .axes import Axis, pair_counts
from .estimator import FEWEST, Searches, estimate
from .search_task import MeasureTask, as_asked, side_by_side

# Past this many, counting every search by every label of the sources is too dear a correction.
_MOST_ENTRIES = 1 << 21
_CHUNK_ARCS = 1 << 22


@dataclass(eq=False)
class SampleTask(MeasureTask):
    """Searches from ``nodes``, and then back from ``probes``: see `estimator`.

    A piece holds a row for each search. ``rows`` holds only the nodes that could have been drawn.
    """

    kind = "sample"

    reachable: Axis  # The columns, less any targets that `given` puts out of reach.
    probes: NDArray[np.int32]  # The sampled targets; none if there is to be no correction.
    shared: bool  # Whether they are the sources, in an undirected graph, and need no search.

    def __post_init__(self) -> None:
        super().__post_init__()
        self.units = len(self.nodes) + len(self.probes) * (not self.shared)
        entries = len(self.nodes) * self.columns.size * (not self.shared)
        self.cells = max(self.cells, entries + len(self.probes) * self.rows.size)

    @property
    def has_spread(self) -> bool:
        """Whether every row has enough sources for a standard error that can be relied on."""
        counts = np.bincount(self.rows.of(self.nodes), minlength=self.rows.size)
        return bool((counts >= np.minimum(self.rows.sizes(self.graph.n), 2 * FEWEST)).all())

    def run(self, start: int, stop: int, advance: Advance | None) -> Piece:
        n, k = self.graph.n, len(self.nodes)
        piece: Piece = {}
        if start < k:
            ends = self.rows if self.shared else self.reachable
            ends = _split(n, ends, self.probes) if len(self.probes) else ends
            nodes = self.nodes[start:stop]
            piece["counts"], piece["pairs"] = self._from_each(self.graph, nodes, ends, advance)
        if stop > k:
            nodes, ends = (
                self.probes[max(start - k, 0) : stop - k],
                _split(n, self.rows, self.nodes),
            )
            piece["back"], piece["back_pairs"] = self._from_each(self._back, nodes, ends, advance)
        if start == 0:
            sources = self.rows.nodes(n)
            piece |= {
                "edges": _edges(self.graph, self.rows, self.columns),
                "all_pairs": pair_counts(n, sources, self.rows, self.columns),
                "near_pairs": pair_counts(n, sources, self.rows, self.reachable),
                "seen_pairs": pair_counts(n, self.nodes, self.rows, self.columns),
                "rows": self.rows.of(self.nodes),
                "row_sizes": self.rows.sizes(n),
                "columns": self.reachable.of(self.probes),
                "column_sizes": self.reachable.sizes(n),
            }
        return piece

    def fingerprint(self) -> str:
        return digest(super().fingerprint(), self.probes, self.reachable.classes)

    @staticmethod
    def combine(description: dict[str, Any], pieces: Sequence[Piece]) -> Distribution:
        whole = pieces[0]
        forward, backward, overlap = _searches(pieces)
        tables = estimate(forward, backward, overlap, whole["edges"], whole["near_pairs"])
        _warn_if_scattered(tables["pmf"].sum(axis=0).max(initial=0), forward, backward)
        counts, seen = forward.pooled(forward.counts), whole["seen_pairs"]
        near = whole["near_pairs"] / np.maximum(whole["all_pairs"], 1)
        for key in "pmf", "unreachable", "stderr":
            tables[key] *= near
        tables["unreachable"] += (1 - near) * (seen > 0)
        lengths = np.flatnonzero(tables["pmf"].any(axis=(1, 2))).max(initial=0) + 1
        tables |= {key: tables[key][:lengths] for key in ("pmf", "stderr")}
        raw = {"counts": counts[:lengths], "unreachable_pairs": seen - counts.sum(axis=0)}
        return Distribution(**as_asked(description, tables | raw))

    @cached_property
    def _back(self) -> Graph:
        """The graph with every arc turned round."""
        graph = self.graph
        if not graph.directed:
            return graph
        ends = np.column_stack([graph.indices, np.repeat(Axis().nodes(graph.n), graph.degrees())])
        return from_rows(*simple_rows(graph.n, ends, True)[:2], directed=True)


def sample_task(
    whole: MeasureTask, allowed: Bools | None, size: int, rng: np.random.Generator, even: bool
) -> SampleTask:
    """The work of estimating a count from ``size`` of its sources, which are ``allowed``.

    An ``even`` sample takes as many from each class, and so about ``size`` in all.
    """
    graph, rows, reachable = whole.graph, whole.rows, whole.columns
    if allowed is not None:
        rows = rows.within(allowed)
        reachable = reachable if graph.directed else reachable.within(allowed)

    def draw(nodes: NDArray[np.int32], axis: Axis) -> NDArray[np.int32]:
        if even and axis.size > 1:
            return _drawn_evenly(nodes, axis.of(nodes), size, rng)
        return drawn(nodes, size, rng)

    nodes, targets = draw(whole.nodes, rows), reachable.nodes(graph.n)
    shared = (
        not graph.directed
        and np.array_equal(whole.nodes, targets)
        and (reachable.size == 1 or np.array_equal(rows.of(targets), reachable.of(targets)))
        and (reachable.size == rows.size or (reachable.size == 1 and not even))
    )
    if size < FEWEST * max(rows.size, reachable.size) or (
        rows.size > reachable.size and size * rows.size > _MOST_ENTRIES
    ):
        probes, shared = nodes[:0], False
    else:
        probes = nodes if shared else draw(targets, reachable)
    settings = whole.columns, whole.given, whole.by, False, True
    return SampleTask(graph, nodes, rows, *settings, reachable, probes, shared)


def drawn(nodes: NDArray[np.int32], size: int, rng: np.random.Generator) -> NDArray[np.int32]:
    """Some of the nodes, without replacement, in their order."""
    return nodes[np.sort(rng.choice(len(nodes), min(size, len(nodes)), replace=False))]


def _drawn_evenly(
    nodes: NDArray[np.int32], classes: NDArray[np.int32], size: int, rng: np.random.Generator
) -> NDArray[np.int32]:
    """About ``size`` of the nodes: as many of each class, or all of one that has fewer."""
    sizes = np.bincount(classes)
    quota = bisect_right(range(1, size + 1), size, key=lambda each: np.minimum(sizes, each).sum())
    members = np.split(np.argsort(classes, kind="stable").astype(np.int32), sizes.cumsum()[:-1])
    return nodes[np.sort(np.concatenate([drawn(own, max(quota, 1), rng) for own in members]))]


def _warn_if_scattered(reached: float, *sides: Searches | None) -> None:
    """Say so if the share of pairs with a path is less than one unseen component could hold."""
    # One sample of k nodes in twenty has none of a share 3/k of them.
    drawn = [(len(side.classes), side.population.sum()) for side in sides if side]
    missed = min(min(3 / k, 1 - k / population, 0.1) for k, population in drawn)
    if 0 < reached < missed**2:
        warn(
            f"so few pairs have a path that a component with none of the {drawn[0][0]:,} sampled "
            "sources could hold most of them, so the mean may be off by far more than its standard "
            f"error; count exactly, which is quick on small components, or use "
            f"{option('given', 'giant')}",
            AccuracyWarning,
        )


def _split(n: int, axis: Axis, sampled: NDArray[np.int32]) -> Axis:
    """The axis twice over: for the nodes that were not sampled, and then for those that were."""
    classes = np.zeros(n, dtype=np.int32) if axis.classes is None else axis.classes.copy()
    classes[sampled] += axis.size
    return Axis(2 * axis.size, classes)


def _searches(pieces: Sequence[Piece]) -> tuple[Searches, Searches | None, Ints]:
    """The searches forwards and backwards, and how many are both, in each row and column."""
    whole = pieces[0]
    rows, columns = (whole["rows"], whole["row_sizes"]), (whole["columns"], whole["column_sizes"])
    least = max(3, *(len(p[key]) for p in pieces for key in ("counts", "back") if key in p))
    overlap = np.zeros(whole["edges"].shape, dtype=np.int64)

    def joined(counts: str, pairs: str) -> list[Ints]:
        own = [piece for piece in pieces if counts in piece]
        table = side_by_side([piece[counts] for piece in own], least)
        return [table, np.concatenate([piece[pairs] for piece in own])]

    def halves(counts: str, pairs: str) -> list[Ints]:
        parts = [np.split(table, 2, axis=-1) for table in joined(counts, pairs)]
        return [others + among for others, among in parts] + [among for _, among in parts]

    if not len(columns[0]):
        return Searches(*rows, *joined("counts", "pairs")), None, overlap
    tables = halves("counts", "pairs")
    if "back" in pieces[-1]:
        return Searches(*rows, *tables), Searches(*columns, *halves("back", "back_pairs")), overlap
    np.add.at(overlap, (rows[0], columns[0]), 1)
    backward = Searches(*columns, *tables)
    if len(rows[1]) == len(columns[1]):
        return backward, backward, overlap
    pooled = (table.sum(axis=-1, keepdims=True) for table in tables)
    return Searches(*rows, *pooled), backward, overlap


def _edges(graph: Graph, rows: Axis, columns: Axis) -> Ints:
    """The arcs from each row to each column."""
    if columns.classes is None:
        if rows.classes is None:
            return np.array([[len(graph.indices)]])
        total = np.bincount(rows.classes + 1, graph.degrees(), rows.size + 1)
        return total[1:, None].astype(np.int64)
    width = columns.size + 1
    total = np.zeros((rows.size + 1) * width, dtype=np.int64)
    cuts = np.searchsorted(graph.indptr, np.arange(0, len(graph.indices), _CHUNK_ARCS))
    for first, last in pairwise([*cuts, graph.n]):
        starts = graph.indptr[first : last + 1]
        cells = np.repeat(width * (rows.of(np.arange(first, last)) + np.int64(1)), np.diff(starts))
        np.add.at(total, cells + columns.of(graph.indices[starts[0] : starts[-1]]) + 1, 1)
    return total.reshape(-1, width)[1:, 1:]

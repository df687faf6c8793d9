"""Nodes that are joined in proportion to the product of their weights, and bins of such nodes."""

from typing import Any

import numpy as np

from .._runtime.aliases import Floats, Ints
from .._runtime.cached import cached_property
from .discrete import Discrete
from .matrices import Dense, LowRank
from .structure import Has
from .types import Query, Selection, Types

# The width of a cell, in the logarithm of the weight.
CELL_WIDTH = 0.05

# Up to this many sources, or targets, each has a cell of its own.
MOST_APART = 32


class Weights(Discrete):
    """The edge probability of nodes i and j is min(1, factors[i] factors[j])."""

    has = (Has.WEIGHTS, Has.TYPES)
    directed = False

    def __init__(self, weights: Floats) -> None:
        self.n, self.weights = len(weights), weights
        self.factors = weights / (np.sqrt(weights.sum()) or 1)

    @cached_property
    def types(self) -> Types:
        return _hollow_types(self.factors, np.ones(self.n))

    def merged(self, width: float) -> Query:
        """All pairs, with each narrow bin of weights replaced by two values.

        These keep the bin's mean and variance. One node of each is set apart to act as a source,
        so that the source, like the target, is left out of the paths as in the full recursion.
        """
        bins, sizes, means, deviations = self.bins(width)
        merged = sizes > 4
        values = np.concatenate([(means - deviations)[merged], (means + deviations)[merged]])
        halves, single = np.tile(sizes[merged] / 2, 2), self.factors[~merged[bins]]
        count = len(single) + len(values)
        types = _hollow_types(
            np.concatenate([single, values, values]), np.append(np.ones(count), halves - 1)
        )
        sources = Selection(np.arange(count), np.append(np.ones(len(single)), halves), None)
        return Query(types, sources, Selection(np.arange(len(types)), types.counts, None))

    def in_cells(self, sources: Any, targets: Any) -> Query:
        """A query on cells of nearly equal weight.

        A cell's nodes are also targets equally often, so a source is left out of its own targets.
        """
        ends = self._select("sources", sources), self._select("targets", targets)
        bins, _, means, _ = self.bins(CELL_WIDTH)
        keys = bins + len(means) * np.bincount(ends[1].indices, minlength=self.n)
        for end in ends:
            if len(end) <= MOST_APART:
                keys[end.indices] = -1 - end.indices
        _, cells, counts = np.unique(keys, return_inverse=True, return_counts=True)
        sizes = counts.astype(np.float64)
        means = np.bincount(cells, self.factors) / sizes
        types = Types(sizes, Dense(np.minimum(np.outer(means, means), 1)), False, "fixed")
        return Query(
            types, *(Selection(cells[end.indices], end.weights, end.names) for end in ends)
        )

    def bins(self, width: float) -> tuple[Ints, Floats, Floats, Floats]:
        """Each node's bin, and each bin's size and the mean and deviation of its factors.

        Bins are even in the logarithm of the weight, and coarser for tiny weights.
        """
        keys = np.floor(np.log(self.weights + 1e-3 * min(self.weights.mean(), 1) + 1e-300) / width)
        bins = np.unique(np.where(self.weights > 0, keys, -np.inf), return_inverse=True)[1]
        sizes = np.bincount(bins).astype(np.float64)
        means = np.bincount(bins, self.factors) / sizes
        deviations = np.sqrt(np.bincount(bins, (self.factors - means[bins]) ** 2) / sizes)
        return bins, sizes, means, np.minimum(deviations, means)


def _hollow_types(factors: Floats, counts: Floats) -> Types:
    column = np.ascontiguousarray(factors[:, None])
    return Types(counts, LowRank(column, column, 1 / counts), False, "nodes")

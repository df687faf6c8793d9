"""Types of nodes: the one description of a model that solvers see."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from .._runtime.aliases import Array, Floats, Ints
from .._runtime.cached import cached_property
from .._runtime.limits import require_memory
from .matrices import Dense, Matrix


@dataclass(frozen=True, eq=False)
class Types:
    """A count of nodes of each type, and the edge probabilities between types.

    ``membership`` says how nodes get their types: ``"drawn"`` independently, with the counts as
    expected values; in ``"fixed"`` whole numbers; or one type for each of the ``"nodes"``, with
    a zero diagonal. A type of count 0 is a query point: it has edges, but no path runs through it.
    """

    counts: Floats
    matrix: Matrix
    directed: bool
    membership: Literal["drawn", "fixed", "nodes"]

    def __len__(self) -> int:
        return len(self.counts)

    @cached_property
    def reversed(self) -> "Types":
        """The same types, with every edge turned round."""
        return replace(self, matrix=self.matrix.transposed())

    def restricted(self, kept: Ints) -> "Types":
        """Some of the types, given in rising order."""
        if len(kept) == len(self):
            return self
        return Types(
            self.counts[kept], self.matrix.restricted(kept), self.directed, self.membership
        )

    def neighbours(self, values: Array) -> Array:
        """P (c values): the expected sum of ``values`` over the out-neighbours of each type."""
        return self.matrix.dot(self.counts * values)

    def probabilities(self) -> Floats:
        """The whole matrix, as an array."""
        if isinstance(self.matrix, Dense):
            return self.matrix.values
        what = f"a dense matrix of {len(self):,} types"
        require_memory(16 * len(self) ** 2, what, "use fewer types")
        return self.matrix.rows(np.arange(len(self)))


@dataclass(frozen=True, eq=False)
class Selection:
    """Some types as sources or targets, with their weights in a pool and their names."""

    indices: Ints
    weights: Floats
    names: Any

    def __len__(self) -> int:
        return len(self.indices)


@dataclass(frozen=True, eq=False)
class Query:
    """The pairs of types that a result is about."""

    types: Types
    sources: Selection
    targets: Selection

    def target_weights(self) -> Floats:
        """Each type's weight as a target."""
        weights = np.bincount(self.targets.indices, self.targets.weights, len(self.types))
        return weights.astype(np.float64, copy=False)

    def own_weights(self) -> Floats:
        """For each source, the part of its own type's target weight that is the source itself."""
        if self.types.membership == "drawn":
            return np.zeros(len(self.sources))
        return (self.target_weights() / np.maximum(self.types.counts, 1))[self.sources.indices]

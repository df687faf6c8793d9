"""Square matrices of edge probabilities, held dense, sparse or as low-rank factors."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import scipy.sparse

from .._runtime.aliases import Array, Floats, Ints
from .._runtime.cached import cached_property
from .._runtime.limits import require_memory
from .._runtime.threads import blas_limit


@dataclass(frozen=True, eq=False)
class Dense:
    """Every entry, in an array."""

    values: Floats

    @property
    def work(self) -> int:
        """The cost of one product with a vector."""
        return self.values.size

    def dot(self, vectors: Array) -> Array:
        return self.values @ vectors

    def transposed(self) -> "Dense":
        return Dense(self.values.T)

    def restricted(self, kept: Ints) -> "Dense":
        return Dense(self.values[np.ix_(kept, kept)])

    def rows(self, indices: Ints) -> Floats:
        return self.values[indices]

    def diagonal(self) -> Floats:
        return self.values.diagonal()

    def largest(self) -> float:
        return float(self.values.max(initial=0.0))

    def links(self) -> scipy.sparse.csr_array:
        """A graph with the same paths between types, which come first among its nodes."""
        return scipy.sparse.csr_array(self.values > 0)

    def arrays(self) -> tuple[Array, ...]:
        return (self.values,)


@dataclass(frozen=True, eq=False)
class Sparse:
    """The positive entries, in sorted rows."""

    values: scipy.sparse.csr_array

    @property
    def work(self) -> int:
        return int(self.values.nnz + self.values.shape[0])

    def dot(self, vectors: Array) -> Array:
        return self.values @ vectors

    def transposed(self) -> "Sparse":
        return Sparse(self.values.T.tocsr())

    def restricted(self, kept: Ints) -> "Sparse":
        return Sparse(self.values[kept][:, kept])

    def rows(self, indices: Ints) -> Floats:
        return self.values[indices].toarray()

    def diagonal(self) -> Floats:
        return self.values.diagonal()

    def largest(self) -> float:
        return float(self.values.data.max(initial=0.0))

    def links(self) -> scipy.sparse.csr_array:
        return self.values > 0

    def arrays(self) -> tuple[Array, ...]:
        return self.values.indptr.astype(np.int64), self.values.indices, self.values.data


@dataclass(frozen=True, eq=False)
class LowRank:
    """min(1, left · rightᵀ) for nonnegative factors.

    ``hollow`` is the share of each diagonal entry that is left out, because it is a node's pairing
    with itself: 1 / count, which empties the diagonal where each type is one node.
    """

    left: Floats
    right: Floats
    hollow: Floats | None = None

    @property
    def work(self) -> int:
        return 2 * self.left.size

    def dot(self, vectors: Array) -> Array:
        return self.left @ (self.right.T @ vectors) - self.excess @ vectors

    def transposed(self) -> "LowRank":
        return self if self.left is self.right else LowRank(self.right, self.left, self.hollow)

    def restricted(self, kept: Ints) -> "LowRank":
        return LowRank(
            self.left[kept], self.right[kept], None if self.hollow is None else self.hollow[kept]
        )

    def rows(self, indices: Ints) -> Floats:
        with blas_limit(len(indices) * self.right.size):
            rows = self.left[indices] @ self.right.T
        rows[np.arange(len(indices)), indices] = self.diagonal()[indices]
        return np.minimum(rows, 1.0, out=rows)

    def diagonal(self) -> Floats:
        return np.minimum(self._uncapped_diagonal(), 1.0) * (
            1 if self.hollow is None else 1 - self.hollow
        )

    def largest(self) -> float:
        # With equal factors, the largest entry is on the diagonal, or near it if that is left out.
        return float(self.rows(self.norm_order[-4:]).max(initial=0.0))

    def links(self) -> scipy.sparse.csr_array:
        """Paths go through one extra node for each column of the factors."""
        blocks = [[None, self.left > 0], [self.right.T > 0, None]]
        return scipy.sparse.block_array(blocks, format="csr")

    def arrays(self) -> tuple[Array, ...]:
        return self.left, self.right, self.diagonal()

    @cached_property
    def norm_order(self) -> Ints:
        """The rows, by rising norm of their left factor."""
        return np.argsort(np.linalg.norm(self.left, axis=1), kind="stable")

    def light_rows(self, bound: float) -> Ints:
        """For each column, how many rows of `norm_order` are surely at most ``bound`` in it."""
        with np.errstate(divide="ignore", over="ignore"):
            limits = bound / np.linalg.norm(self.right, axis=1)
        return np.searchsorted(np.linalg.norm(self.left, axis=1)[self.norm_order], limits, "right")

    @cached_property
    def excess(self) -> scipy.sparse.csr_array:
        """What the plain product of the factors has beyond this matrix."""
        size = len(self.left)
        heavy = size - self.light_rows(1.0)
        require_memory(
            (48 + 16 * self.left.shape[1]) * float(heavy.sum()),
            f"capping {heavy.sum():,} edge probabilities at 1",
            "the model is far from sparse: lower its degrees",
        )
        columns = np.repeat(np.arange(size), heavy)
        rows = self.norm_order[size + np.arange(len(columns)) - np.repeat(np.cumsum(heavy), heavy)]
        over = np.einsum("ef,ef->e", self.left[rows], self.right[columns]) - 1
        kept = (over > 0) & (rows != columns)
        excess = scipy.sparse.csr_array((over[kept], (rows[kept], columns[kept])), (size, size))
        return excess + scipy.sparse.diags_array(self._uncapped_diagonal() - self.diagonal())

    def _uncapped_diagonal(self) -> Floats:
        return np.einsum("uf,uf->u", self.left, self.right)


Matrix: TypeAlias = Dense | Sparse | LowRank

"""Counts of edges between blocks, held sparsely since there may be thousands of blocks."""

from typing import Any, TypeAlias

import numpy as np
import scipy.sparse

from .._runtime import checks
from .._runtime.aliases import Floats, Ints
from .._runtime.arrays import share
from ..data.graph import Graph
from ..data.rows import checked_coo
from .matrices import Dense, Sparse

# The positive counts, in sorted rows.
Counts: TypeAlias = scipy.sparse.csr_array

# Up to this many blocks, dense arithmetic is the faster.
FEW_BLOCKS = 200


def checked_counts(name: str, value: Any) -> Counts:
    """A copy of a caller's matrix of whole numbers, dense or sparse."""
    if not scipy.sparse.issparse(value):
        return scipy.sparse.csr_array(checks.integers(name, value, 2))
    given = checked_coo(name, value)
    if given.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {given.dtype}")
    data = given.data.astype(np.float64)
    for i in np.flatnonzero(~((data >= 0) & (data <= 2**53) & (data == np.floor(data)))):
        checks.integer(f"{name}[{given.row[i]}, {given.col[i]}]", data[i])
    counts = scipy.sparse.csr_array((data.astype(np.int64), given.coords), given.shape)
    counts.eliminate_zeros()
    return counts


def counted(graph: Graph, blocks: Ints) -> Counts:
    """A graph's edge ends in each block, by the block of their other end."""
    places = np.repeat(blocks, graph.degrees()), blocks[graph.indices]
    ones = np.ones(len(graph.indices), dtype=np.int64)
    return scipy.sparse.csr_array((ones, places), (int(blocks.max()) + 1,) * 2)


def places(counts: Counts) -> tuple[Ints, Ints]:
    """The row and the column of each stored entry."""
    rows = np.repeat(np.arange(counts.shape[0]), np.diff(counts.indptr))
    return rows, counts.indices.astype(np.int64)


def with_values(counts: Counts, values: Floats) -> scipy.sparse.csr_array:
    """Other values in the same places."""
    return scipy.sparse.csr_array((values, counts.indices, counts.indptr), counts.shape)


def densities(counts: Counts, sizes: Floats) -> Floats:
    """For each stored entry, the share of its blocks' pairs of nodes that are joined."""
    a, b = places(counts)
    return np.minimum(share(counts.data, sizes[a] * (sizes[b] - (a == b))), 1.0)


def held(matrix: scipy.sparse.csr_array) -> Dense | Sparse:
    """A matrix between blocks, in the form that suits its size."""
    return Dense(matrix.toarray()) if matrix.shape[0] <= FEW_BLOCKS else Sparse(matrix)

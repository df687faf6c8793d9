"""From callers' matrices and edges to sparse rows that native code can trust."""

import os
from typing import Any

import numpy as np
import scipy.sparse

from .. import _core
from .._runtime import checks
from .._runtime.aliases import Array, Ints
from .._runtime.limits import require_memory
from .._runtime.threads import thread_count

MAX_NODES = 2**31 - 2
_MOST_NODES_FOR_SHORT_KEYS = 2**18


def checked_coo(name: str, matrix: Any) -> scipy.sparse.coo_array:
    """A square matrix's stored entries, repeats included, in arrays of our own.

    SciPy's own conversions trust a matrix's index arrays, so these are checked first.
    """
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{name} must be square, not of shape {matrix.shape}")
    try:
        own = matrix.copy()
        if hasattr(own, "check_format"):
            own.check_format(full_check=True)
            if (np.diff(own.indptr) < 0).any():
                raise ValueError("indptr must not decrease")
        return scipy.sparse.coo_array(own.tocoo(copy=False))
    except (IndexError, ValueError) as error:
        raise ValueError(f"{name} is a malformed sparse matrix: {error}") from None


def nonzeros(adjacency: Any) -> tuple[int, Array]:
    """A square matrix's size, and the places of its finite nonzero entries, perhaps repeated."""
    if scipy.sparse.issparse(adjacency):
        entries = checked_coo("the adjacency matrix", adjacency)
    else:
        entries = scipy.sparse.coo_array(_square_array(adjacency))
    if entries.dtype.kind == "c" or not ((entries.data > 0) & (entries.data < np.inf)).all():
        if entries.dtype.kind in "iu":  # Repeats add up, and must not wrap round to zero.
            entries = entries.astype(np.float64)
        entries.sum_duplicates()
        entries.data[np.isinf(entries.data)] = 0  # As a length, it stands for no edge.
        entries.eliminate_zeros()
        if (bad := np.flatnonzero(np.isnan(entries.data))).size:
            where = int(entries.row[bad[0]]), int(entries.col[bad[0]])
            raise ValueError(f"the adjacency matrix has NaN at {where}")
    return entries.shape[0], np.column_stack([entries.row, entries.col])


def simple_rows(
    n: int, ends: Array, directed: bool, *, spend: bool = False
) -> tuple[Ints, Array, int]:
    """CSR arrays, sorted and without loops or repeats, and the number of loops left out.

    ``ends`` holds each edge's tail and head in turn, as indices below ``n``. With ``spend`` its
    memory is given up as the rows grow, which ruins it.
    """
    checks.integer("the number of nodes", n, 0, MAX_NODES)
    require_memory(32 * n, f"a graph of {n:,} nodes", "number the nodes without gaps")
    threads = thread_count(work=10 * ends.size)
    # Ends that are spent are sorted one way only, and then take an index for the other.
    size = _building_bytes(n, ends, directed or spend, threads) + 4 * ends.size * spend * (
        not directed
    )
    require_memory(size, f"a graph of {ends.size // 2:,} edges", "use a larger machine")
    pairs = np.ascontiguousarray(ends, dtype=np.int32)
    spend = spend and pairs.flags.writeable
    return _core.graph.build_rows(n, pairs, directed=directed, threads=threads, spend=spend)


def _building_bytes(n: int, ends: Array, directed: bool, threads: int) -> float:
    """An arc takes an index and a key, and two more keys while its range of rows is sorted."""
    sample = ends.flat[:: ends.size // 4096 | 1].astype(np.int64)
    ranges = np.sort(np.unique(sample * 512 // max(n, 1), return_counts=True)[1])
    sorting = ranges[-threads:].sum() / max(len(sample), 1) * (2 if directed else 1)
    arcs, key = ends.size // (2 if directed else 1), 4 if n <= _MOST_NODES_FOR_SHORT_KEYS else 8
    copied = 0 if ends.dtype == np.int32 and ends.flags.c_contiguous else 4 * ends.size
    return float(32 * n + copied + arcs * (4 + key + 2.25 * key * min(sorting, 1)))


def matrix_rows(n: int, ends: Array) -> tuple[Ints, Array, bool]:
    """The CSR arrays of some arcs, and whether any of them lacks its reverse."""
    indptr, indices, _ = simple_rows(n, ends, True)
    return indptr, indices, not is_symmetric(indptr, indices)


def is_symmetric(indptr: Ints, indices: Array) -> bool:
    """Whether every arc of some simple rows has its reverse, by a 64-bit hash with a fresh key."""
    key, threads = checks.native_seed(None), thread_count(work=3 * len(indices))
    return _core.graph.is_simple(indptr, indices, directed=False, key=key, threads=threads)


def _square_array(adjacency: Any) -> Array:
    if isinstance(adjacency, str | os.PathLike):
        raise TypeError(f"{checks.quote(adjacency)} is not a graph; open a file with read_graph")
    try:
        array = np.asarray(adjacency.filled(0) if np.ma.isMaskedArray(adjacency) else adjacency)
    except ValueError:
        raise ValueError("the adjacency matrix must be square, but its rows differ") from None
    if array.dtype.kind not in "biuf" or array.ndim == 0:
        raise TypeError(
            "a graph must be a Graph, a sparse matrix, a square array of numbers, or a "
            f"NetworkX, igraph, rustworkx or NetworKit graph, not {checks.quote(adjacency)}"
        )
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise ValueError(
            f"the adjacency matrix must be square, not of shape {array.shape}; "
            "for a list of edges use Graph.from_edges"
        )
    # SciPy takes neither half precision nor a foreign byte order.
    plain = np.float32 if array.dtype.char == "e" else array.dtype.newbyteorder("=")
    return array.astype(plain, copy=False)

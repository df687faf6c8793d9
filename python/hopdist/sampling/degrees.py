"""Simple graphs with given degrees and given edge counts between blocks.

The edge ends are dealt into one multigraph with the right counts. Random swaps that keep those
counts then mix it and make it simple (csrc/degrees/matching.cpp).
"""

from typing import Any

import numpy as np
import scipy.sparse

from .. import _core
from .._runtime import checks
from .._runtime.aliases import Array, Ints
from .._runtime.limits import require_memory
from .._runtime.threads import thread_count
from .._runtime.wording import call, option
from ..data.graph import Graph, from_rows, pattern
from ..theory.edge_counts import Counts, places, with_values
from .types import require_room, sampling_work

# Swaps for each edge, to make a matching simple: with a graph to fall back on, and without.
_ATTEMPTS, _LAST_ATTEMPTS = 20, 1000


def require_graphical(degrees: Ints) -> None:
    """Refuse degrees that no simple graph has, by the Erdős–Gallai conditions."""
    if degrees.sum() % 2:
        raise ValueError(f"degrees must have an even sum, not {degrees.sum()}")
    rising = np.sort(degrees)
    n, k = len(rising), np.arange(1, len(rising) + 1)
    sums = np.concatenate([[0], rising.cumsum()])
    below = np.minimum(np.searchsorted(rising, k), n - k)  # The other nodes of degree below k.
    wanted, room = sums[n] - sums[n - k], k * (k - 1) + sums[below] + k * (n - k - below)
    if (wanted > room).any():
        i = int(np.argmax(wanted > room))
        raise ValueError(
            f"no simple graph has the degrees {checks.quote(degrees)}: the largest {i + 1} of "
            f"them sum to {wanted[i]}, and the other nodes leave room for only {room[i]}"
        )


def require_sample_room(n: int, ends: float) -> None:
    """Refuse a sample that cannot be held."""
    require_room(n, ends / 2, False)
    what = f"a sample of {n:,} nodes and {ends / 2:,.0f} edges"
    require_memory(48 * n + 52 * ends, what, f"use {call('geodesics')}, which builds no graph")


def sample_degrees(
    degrees: Ints, blocks: Ints, edge_ends: Counts, example: Array | None, rng: np.random.Generator
) -> Graph:
    """A random graph with these counts. ``example`` is the edges of one, to fall back on."""
    n = len(degrees)
    require_sample_room(n, degrees.sum())
    one_block = edge_ends.shape[0] == 1
    if one_block and degrees.sum() > n * (n - 1) // 2:
        absent = scipy.sparse.csr_array(n * (n - 1) - edge_ends.toarray())
        return _complement(sample_degrees(n - 1 - degrees, blocks, absent, None, rng))
    codes, seed = blocks.astype(np.int32), checks.native_seed(rng)
    threads = thread_count(work=sampling_work(n, degrees.sum() / 2))
    has_start = example is not None or one_block
    attempts = _ATTEMPTS if has_start else _LAST_ATTEMPTS
    rows = _core.degrees.rewire(
        _matching(degrees, blocks, edge_ends), codes, attempts=attempts, seed=seed, threads=threads
    )
    if rows is None and has_start:
        start: Any = _core.degrees.realise(degrees.astype(np.int32)) if example is None else example
        rows = _core.degrees.rewire(start, codes, attempts=0, seed=seed, threads=threads)
    if rows is None:
        raise ValueError(
            "found no simple graph with these degrees and edge_ends, and there may be none; "
            f"if you have one, give its edges as {option('example')}, or fit the model to it"
        )
    return from_rows(*rows, directed=False)


def _matching(degrees: Ints, blocks: Ints, edge_ends: Counts) -> Array:
    """The ends of one multigraph with these counts, two by two."""
    nodes = np.argsort(blocks, kind="stable").astype(np.int32)
    stubs = np.repeat(nodes, degrees[nodes])
    if edge_ends.shape[0] == 1:
        return stubs
    # The stubs of each block are dealt to the blocks in turn; edges pair up opposite stretches.
    (a, b), counts = places(edge_ends), edge_ends.data
    starts, upper = counts.cumsum() - counts, a <= b
    mirrored = with_values(edge_ends, starts).T.tocsr().data
    edges = (counts // (1 + (a == b)))[upper]
    within = np.arange(edges.sum()) - np.repeat(edges.cumsum() - edges, edges)
    sides = starts[upper], mirrored[upper] + edges * (a == b)[upper]
    return np.column_stack([stubs[np.repeat(side, edges) + within] for side in sides])


def _complement(graph: Graph) -> Graph:
    absent = ~pattern(graph).toarray()
    np.fill_diagonal(absent, False)
    indptr = np.concatenate([[0], absent.sum(axis=1).cumsum()])
    return from_rows(indptr, np.nonzero(absent)[1], directed=False)

"""Sampling graphs in which every pair of nodes has its own edge probability.

Each sampler is unbiased pair by pair, and passes its other keywords on to the `Graph`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._runtime import checks
from .._runtime.aliases import Array, Floats, Ints
from .._runtime.threads import thread_count
from ..data.graph import Graph, from_rows
from .types import require_room, sampling_work

# The edge probabilities of the pairs (i[0], j[0]), (i[1], j[1]), ...
PairProbabilities = Callable[[Ints, Ints], Any]

_CHUNK_PAIRS = 1 << 16
_CHUNK_CELLS = 1 << 19
_ROUNDING = 1e-9


def sample_rank_one(
    weights: ArrayLike,
    rng: np.random.Generator,
    *,
    directed: bool = False,
    keep: PairProbabilities | None = None,
    **nodes: Any,
) -> Graph:
    """A graph with edge probabilities min(1, w[i] w[j]), in O(n + edges).

    With ``keep``, that is only an envelope, whose edges are candidates: ``keep(i, j)`` gives their
    true probabilities, a bounded number at a time. Values above 1 count as 1.
    """
    w = _finite("weights", weights, 1, minimum=0)

    def envelope(i: Ints, j: Ints) -> Floats:
        with np.errstate(over="ignore"):
            return np.minimum(w[i] * w[j], 1.0)

    with np.errstate(over="ignore"):
        most_arcs = w.sum() ** 2
    edges = _affordable_edges(len(w), directed, most_arcs, keep or envelope)
    seed = checks.native_seed(rng)
    if keep is None:
        threads = thread_count(work=sampling_work(len(w), edges))
        rows = _core.thinning.sample_rank_one(w, directed=directed, seed=seed, threads=threads)
        return from_rows(*rows, directed=directed, **nodes)

    found = EdgeList(len(w), directed)

    def thin(ends: Array) -> None:
        for start in range(0, len(ends), 2 * _CHUNK_PAIRS):
            pairs = ends[start : start + 2 * _CHUNK_PAIRS].reshape(-1, 2)
            i, j = np.ascontiguousarray(pairs.T, dtype=np.int64)
            bound = envelope(i, j)
            true = _within_bound(keep(i, j), bound, i, j)
            found.add(pairs.compress(rng.random(len(pairs)) * bound < true, axis=0))

    _core.thinning.stream_rank_one(w, directed=directed, seed=seed, receive=thin)
    return found.graph(nodes)


def sample_dot_product(left: ArrayLike, rng: np.random.Generator, **nodes: Any) -> Graph:
    """An undirected graph with edge probabilities min(1, left[i] · left[j]).

    The n × r factors are nonnegative. A sparse graph costs O(n r + edges), also where most rows
    are orthogonal.
    """
    x = _finite("left", left, 2, minimum=0)
    with np.errstate(over="ignore"):
        most_arcs = np.square(np.einsum("if->f", x)).sum()
        edges = _affordable_edges(len(x), False, most_arcs, lambda i, j: (x[i] * x[j]).sum(axis=1))
    threads = thread_count(work=sampling_work(x.size, edges))
    seed = checks.native_seed(rng)
    rows = _core.thinning.sample_dot_product(x, expected_edges=edges, seed=seed, threads=threads)
    return from_rows(*rows, directed=False, **nodes)


def sample_gaussian(
    points: ArrayLike, peak: float, rng: np.random.Generator, **nodes: Any
) -> Graph:
    """An undirected graph with edge probabilities min(1, peak exp(−|x[i] − x[j]|² / 2)).

    ``points`` is n × d, and the kernel has no cut-off. The cost is O(n log n + edges) in low
    dimensions, and at worst O(n log n + peak n²) in high ones.
    """
    x = _finite("points", points, 2)
    peak = checks.real("peak", peak, 0)
    n = len(x)

    def kernel(i: Ints, j: Ints) -> Floats:
        with np.errstate(over="ignore", under="ignore"):
            return peak * np.exp(-np.square(x[i] - x[j]).sum(axis=1) / 2)

    edges = _affordable_edges(n, False, peak * n * n, kernel)
    threads = thread_count(work=sampling_work(40 * x.size, edges))
    rows = _core.thinning.sample_gaussian(
        x, peak=peak, expected_edges=edges, seed=checks.native_seed(rng), threads=threads
    )
    return from_rows(*rows, directed=False, **nodes)


def sample_pairwise(
    n: int,
    rows: Callable[[int, int], ArrayLike],
    rng: np.random.Generator,
    *,
    directed: bool,
    **nodes: Any,
) -> Graph:
    """A graph from any matrix of probabilities, in O(n²) time and O(n + edges) memory.

    ``rows(start, stop)`` gives some of its rows. Values above 1 count as 1, the diagonal is
    ignored, and an undirected graph uses the entries above it.
    """
    require_room(n, 0, directed)
    if n > 4096:  # Half the nodes have at least the median degree, however large the hubs are.
        probed = np.linspace(0, n - 1, 15).astype(int).tolist()
        degree = np.median([np.nansum(np.clip(rows(row, row + 1), 0, 1)) for row in probed])
        require_room(n, n * degree / (2 if directed else 4), directed)
    found = EdgeList(n, directed)
    step = max(_CHUNK_CELLS // max(n, 1), 1)
    for start in range(0, n, step):
        stop = min(start + step, n)
        first = 0 if directed else start
        block = np.broadcast_to(np.asarray(rows(start, stop)), (stop - start, n))[:, first:]
        if not block.min() >= 0:
            for i, j in np.argwhere(~(block >= 0)):
                if start + i != first + j:
                    raise _bad_probability(block[i, j], start + i, first + j)
        i, j = np.divmod(np.flatnonzero(rng.random(block.shape) < block), n - first)
        i, j = i + start, j + first
        found.add(np.column_stack([i, j])[i != j if directed else i < j])
    return found.graph(nodes)


class EdgeList:
    """Distinct edges, gathered a chunk at a time."""

    def __init__(self, n: int, directed: bool) -> None:
        self.n, self.directed, self.count = n, directed, 0
        self.chunks = [np.zeros((0, 2), dtype=np.int32)]

    def add(self, edges: Array) -> None:
        self.chunks.append(edges.astype(np.int32, copy=False))
        self.count += len(edges)

    def graph(self, nodes: dict[str, Any]) -> Graph:
        self.chunks = [np.concatenate(self.chunks)]
        require_room(self.n, self.count, self.directed)
        threads = thread_count(work=sampling_work(self.n, self.count))
        indptr, indices, _ = _core.graph.build_rows(
            self.n, self.chunks[0], directed=self.directed, threads=threads
        )
        return from_rows(indptr, indices, directed=self.directed, **nodes)


def _affordable_edges(
    n: int, directed: bool, most_arcs: float, probabilities: PairProbabilities
) -> float:
    """A rough count of the edges to expect, after refusing a graph that surely cannot fit.

    Where the bound on the arcs is high, it is replaced by an estimate from random pairs. These
    have a fixed seed, and decide nothing about the sample but the size of its buffers.
    """
    share = 1 if directed else 0.5
    likely = least = share * min(float(most_arcs), n * (n - 1))
    if likely > 1e6 + 32 * n:
        probe, trials = np.random.default_rng(0), min(1024 + n // 64, _CHUNK_PAIRS)
        i = probe.integers(n, size=trials)
        j = (i + probe.integers(1, n, size=trials)) % n
        hits = np.nansum(np.clip(np.broadcast_to(probabilities(i, j), trials), 0, 1))
        least = share * n * (n - 1) * max(hits - 3 * np.sqrt(hits), 0) / trials
        likely = max(least, 4 * n)
    require_room(n, least, directed)
    return likely


def _finite(name: str, values: ArrayLike, ndim: int, minimum: float = -np.inf) -> Floats:
    """Like `checks.floats`, but a valid array is not copied."""
    array = np.ascontiguousarray(values)
    if array.dtype == np.float64 and array.ndim == ndim and array.size:
        least, most = array.min(), array.max()
        if least >= minimum and np.isfinite([least, most]).all():
            return array
    return checks.floats(name, values, ndim, minimum)


def _within_bound(values: Any, bound: Floats, i: Ints, j: Ints) -> Floats:
    true = np.minimum(np.broadcast_to(values, bound.shape), 1.0)
    for bad in np.flatnonzero(~((true >= 0) & (true <= bound * (1 + _ROUNDING))))[:1]:
        if not true[bad] >= 0:
            raise _bad_probability(true[bad], i[bad], j[bad])
        raise ValueError(
            f"the kernel exceeds its bound: nodes {i[bad]} and {j[bad]} have an edge probability "
            f"of {true[bad]:.6g}, and the bound allows {bound[bad]:.6g}"
        )
    return true


def _bad_probability(value: float, i: int, j: int) -> ValueError:
    return ValueError(
        f"the edge probability of nodes {i} and {j} must be at least 0, not {checks.quote(value)}"
    )

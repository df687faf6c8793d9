"""Blocks for which a model with fixed degrees keeps a graph's distances."""

import heapq
import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Ints, Rng
from .._runtime.threads import thread_limit
from .._runtime.warnings import AccuracyWarning, muted, warn
from .._runtime.wording import option
from ..data.graph import Graph, as_graph, from_rows
from .block_candidates import Candidates
from .block_misfit import AIM, TOLERANCE, Judge, Misfit
from .splitting import Nested


def find_blocks(
    graph: Any, max_blocks: int | None = None, rng: Rng = None, *, threads: int | None = None
) -> Ints:
    """Label the nodes so that the fitted `DegreeBlockModel` keeps the graph's distances.

    Partitions are tried from few blocks to many. Each is fitted, and its sampled graphs are
    compared with the graph. The first whose mean length is within 1.5% and whose CDF is within 0.05
    is returned, or else the closest. This is a search: better or smaller partitions may exist.

    Parameters
    ----------
    graph : Graph, sparse matrix, square array, or a graph of another library
        It may be directed or disconnected. Its own labels are ignored.
    max_blocks : int, optional
        The most blocks to use. The default is 10 √n, for n nodes.
    rng : int or numpy.random.Generator, optional
        The seed of the search.
    threads : int, optional
        The threads that draw and measure graphs. They do not change the result.

    Returns
    -------
    numpy.ndarray of int
        Each node's block, numbered from 0 with no gap. Isolated nodes are in block 0.

    Warns
    -----
    AccuracyWarning
        If the mean length may be over 5% off, or the CDF over 0.1. Expect it on meshes, large
        road networks and trees. A CDF gap is a share of the pairs that a path joins in the graph.

    Notes
    -----
    It takes about O((n + m) log n) time for m edges, and O(n + m) memory. Up to a few dozen
    partitions are tried; on a large graph each costs one draw and a search from 128 sources.

    The blocks suit the model's sampled graphs, and so ``simulate`` and ``geodesics("auto")``. The
    default method assumes few short cycles, which small blocks do not give.

    References
    ----------
    Traag, Waltman and van Eck, "From Louvain to Leiden: guaranteeing well-connected communities",
    Scientific Reports 9, 5233 (2019).

    Examples
    --------
    Twenty cliques of six nodes, in a ring:

    >>> edges = [(i, j) for i in range(120) for j in range(i - i % 6, i)]
    >>> edges += [(i, (i + 1) % 120) for i in range(5, 120, 6)]
    >>> graph = hd.Graph.from_edges(edges)
    >>> model = hd.DegreeBlockModel.fit(graph, hd.find_blocks(graph, rng=0))
    >>> round(hd.measure(graph).mean()), round(model.simulate(rng=0).mean())
    (11, 11)
    """
    graph, generator = as_graph(graph), checks.generator(rng)
    most = math.isqrt(100 * graph.n)
    if max_blocks is not None:
        most = checks.integer("max_blocks", max_blocks, 1)
    labels = np.zeros(graph.n, dtype=np.int64)
    with thread_limit(threads), muted():
        if graph.n_edges == 0:
            return labels
        joined = graph.degrees() + np.bincount(graph.indices, minlength=graph.n) > 0
        graph = from_rows(graph.indptr, graph.indices, directed=graph.directed).subgraph(joined)
        labels[joined], misfit = _search(graph, min(most, graph.n), generator)
    if not misfit.within(TOLERANCE):
        warn(
            f"the best blocks found ({labels.max() + 1:,} of them) do not keep this graph's "
            f"distances: their model's mean length is {abs(misfit.mean):.1%} too "
            f"{'short' if misfit.mean < 0 else 'long'}, and its CDF is off by {misfit.gap:.2f}"
            + f"; allow more than {most:,} with {option('max_blocks')}"
            * (most < graph.n),
            AccuracyWarning,
        )
    return labels


def _search(graph: Graph, most: int, rng: np.random.Generator) -> tuple[Ints, Misfit]:
    """The first partition that meets the aim, or else the best."""
    judge, candidates = Judge(graph, rng), Candidates(graph, most, rng)
    best = candidates.start.finest
    least = first = judge(best)
    if first.within(AIM) or candidates.start.most == most:
        return best, first
    for ladders in candidates.rounds(judge.truth.mean):
        for labels, misfit in _climb(ladders, first, judge):
            if misfit.within(AIM):
                return labels, misfit
            if misfit.size < least.size:
                best, least = labels, misfit
        if least.within((AIM[0], TOLERANCE[1])):
            break
    return best, least


def _climb(ladders: list[Nested], first: Misfit, judge: Judge) -> Iterator[tuple[Ints, Misfit]]:
    """Partitions and their misfits, from few blocks to many. All ladders start with ``first``."""
    errors = [{ladder.fewest: first.mean} for ladder in ladders]  # Of each rung that was tried.
    queue = [(_rung(ladder.fewest, first, ladder.most), i) for i, ladder in enumerate(ladders)]
    heapq.heapify(queue)
    while queue:
        count, i = heapq.heappop(queue)
        if count in (tried := errors[i]):
            continue
        labels = ladders[i].labels(count)
        yield labels, (misfit := judge(labels))
        if count > max(tried):
            heapq.heappush(queue, (_rung(count, misfit, ladders[i].most), i))
        tried[count] = misfit.mean
        if misfit.beside(AIM)[0] <= 1:
            continue
        # Where the error changes sign between two rungs, look between them.
        for low, high in itertools.pairwise(sorted(tried)):
            if count in (low, high) and tried[low] * tried[high] < 0 and high > 1.1 * low:
                part = np.clip(tried[low] / (tried[low] - tried[high]), 0.3, 0.7)
                heapq.heappush(queue, (round(low * (high / low) ** part), i))


def _rung(count: int, misfit: Misfit, most: int) -> int:
    """The blocks to try next: at least half as many again, and the more the larger the error."""
    excess = max(misfit.beside(AIM))
    above = math.ceil(count * max(1.5, min(excess, 3), excess / 5))
    if excess > 3 and most > 1000:  # The lowest rungs are then not worth their cost.
        above = max(above, most // 27)
    return above if 1.2 * above < most else most

"""A graph's mean length and clustering."""

import math
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._runtime.runner import execute
from .._runtime.threads import thread_count
from ..data.graph import Graph, as_graph
from .length_sums import SumsTask
from .measure import measure


class Summary(NamedTuple):
    """What the small-world test needs of one graph."""

    length: float  # The mean over the pairs that a path joins.
    length_stderr: float
    reachable: float  # The share of those pairs.
    clustering: float  # The share of connected triples that are closed, or 0 if there are none.
    triples: float


def summarise(graph: Graph, sources: int, rng: np.random.Generator, **where: Any) -> Summary:
    """The summary of a graph that has an edge, from at most so many random sources."""
    starts = np.flatnonzero(graph.degrees()).astype(np.int32)  # No path starts at any other node.
    if sources >= len(starts):
        found = measure(graph, **where)
        return Summary(float(found.mean()), 0.0, 1 - float(found.unreachable), *_clustering(graph))
    drawn = np.sort(rng.choice(starts, sources, replace=False))
    sums = execute(SumsTask(graph, drawn), **where)
    reached = float(sums.reached.mean())
    length = float(sums.total.mean()) / reached
    variance = (sums.total - length * sums.reached).var(ddof=1) * (1 / sources - 1 / len(starts))
    reachable = reached * len(starts) / (graph.n * (graph.n - 1))
    return Summary(length, math.sqrt(variance) / reached, reachable, *_clustering(graph))


def _clustering(graph: Graph) -> tuple[float, float]:
    """The share of connected triples that are closed, and their number. Directions are ignored."""
    graph = as_graph(graph, directed=False)
    threads = thread_count(work=10 * len(graph.indices))
    triangles = _core.nodes.count_triangles(graph.indptr, graph.indices, threads=threads)
    degrees = graph.degrees().astype(np.float64)
    triples = float((degrees * (degrees - 1)).sum()) / 2
    return 3 * triangles / max(triples, 1), triples

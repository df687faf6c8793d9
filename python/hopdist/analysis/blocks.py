"""Blocks for which a model with fixed degrees keeps a graph's distances."""

import math
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Ints, Rng
from ..data.graph import as_graph, pattern


def find_blocks(graph: Any, max_blocks: int | None = None, rng: Rng = None) -> Ints:
    """Label the nodes so that `DegreeBlockModel.fit` keeps the graph's distances.

    Parameters
    ----------
    graph : Graph, sparse matrix, square array, or a graph of another library
    max_blocks : int, optional
        The most blocks to use. The default is 10 √n.
    rng : int or Generator, optional

    Returns
    -------
    array of int
        Each node's block, numbered from 0.
    """
    from graspologic_native import leiden_csr
    from scipy.sparse.csgraph import dijkstra

    graph = as_graph(graph, directed=False)
    n, seed = graph.n, checks.native_seed(rng)
    most = math.isqrt(100 * n)
    if max_blocks is not None:
        most = checks.integer("max_blocks", max_blocks, 1)
    if graph.n_edges == 0:
        return np.zeros(n, dtype=np.int64)
    found = leiden_csr(graph.indptr, graph.indices, np.ones(len(graph.indices)), n, seed=seed)[1]
    communities = np.array([found[node] for node in range(n)])
    depths = dijkstra(pattern(graph), indices=graph.degrees().argmax(), unweighted=True)
    keys = np.where(np.isfinite(depths), communities * n + depths, -1)
    _, cells, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    ranks = np.argsort(np.argsort(-sizes, kind="stable"))
    return np.minimum(ranks, most - 1)[cells]

"""How much of one graph another gives away."""

from typing import Any

import numpy as np

from ..data.graph import as_graph, pattern


def shared_edges(graph: Any, other: Any) -> float:
    """The share of another graph's edges that a graph has too.

    With a sample of a model that was fitted to ``graph``, this tells how much of the original the
    sample repeats. It is exact.

    Parameters
    ----------
    graph, other : graph
        Anything that `Graph` accepts, with as many nodes, and both directed or neither. Nodes are
        matched by their order, which a fitted model's samples keep.

    Returns
    -------
    float
        From 0 to 1. It is 0 if ``other`` has no edge.

    Notes
    -----
    It costs O(n + m) for m edges.

    Examples
    --------
    >>> path = hd.Graph.from_edges([(0, 1), (1, 2), (2, 3)])
    >>> hd.shared_edges(path, hd.Graph.from_edges([(1, 0), (0, 3)]))
    0.5
    """
    graph, other = as_graph(graph), as_graph(other)
    if (graph.n, graph.directed) != (other.n, other.directed):
        raise ValueError(f"other must have the nodes and the direction of {graph!r}, not {other!r}")
    named = all(g.names.tolist() != list(range(g.n)) for g in (graph, other))
    if named and not np.array_equal(graph.names, other.names):
        raise ValueError("other must have the graph's node names in the same order, or no names")
    return int(pattern(graph).multiply(pattern(other)).nnz) / max(len(other.indices), 1)

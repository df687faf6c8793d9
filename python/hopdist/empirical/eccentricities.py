"""How far each node is from the farthest that it reaches, and the largest such length."""

from functools import partial
from typing import Any

import numpy as np

from .. import _core
from .._runtime import checks, limits
from .._runtime.aliases import Array, Bools, Ints
from .._runtime.executors import piece_count
from .._runtime.runner import execute
from .._runtime.threads import thread_count
from ..data.graph import Graph, as_graph
from .length_sums import SumsTask, turned

_PASS_BYTES = 200  # For each node: a shared pass, and the bounds.


def eccentricity(
    graph: Any,
    *,
    directed: bool | None = None,
    threads: int | None = None,
    progress: bool = False,
    executor: Any = None,
) -> Ints:
    """Each node's longest finite shortest-path length, following arcs outwards. It is exact.

    Parameters
    ----------
    graph : Graph, sparse matrix, square array, or a graph of another library
        Weights, loops and repeated edges are ignored.
    directed : bool, optional
        Overrides the graph's own direction.
    threads : int, optional
        The most threads to use: by default ``OMP_NUM_THREADS``, or else all the cores allowed.
    progress : bool
        Show a progress bar.
    executor : concurrent.futures.Executor or Dask client, optional
        Where to run pieces of the passes.

    Returns
    -------
    ndarray of int
        In the order of the graph's nodes. It is 0 for a node that reaches no other.

    See Also
    --------
    diameter : Only the largest, which takes far fewer searches.

    Notes
    -----
    Single searches bound all nodes' eccentricities, for as long as that settles them cheaply. In a
    small world, so do searches from its outermost nodes, 512 at a time. The nodes that are left are
    searched from in passes, as in `measure`. That takes O(n (n + m)) time at worst, as on a ring,
    and O(n + m) memory for each thread.

    References
    ----------
    F. W. Takes and W. A. Kosters, "Computing the eccentricity distribution of large graphs",
    Algorithms 6 (2013).

    Examples
    --------
    >>> hd.eccentricity(hd.Graph.from_edges([(0, 1), (1, 2)], n=4))
    array([2, 1, 2, 0])
    """
    return _settled(as_graph(graph, directed), False, threads, progress, executor)


def diameter(
    graph: Any,
    *,
    directed: bool | None = None,
    threads: int | None = None,
    progress: bool = False,
    executor: Any = None,
) -> int:
    """The longest finite shortest-path length. It is exact.

    Parameters
    ----------
    graph : Graph, sparse matrix, square array, or a graph of another library
        Weights, loops and repeated edges are ignored.
    directed : bool, optional
        Overrides the graph's own direction.
    threads : int, optional
        The most threads to use: by default ``OMP_NUM_THREADS``, or else all the cores allowed.
    progress : bool
        Show a progress bar.
    executor : concurrent.futures.Executor or Dask client, optional
        Where to run pieces of the passes, if any are needed.

    Returns
    -------
    int
        The largest eccentricity, in whichever component. It is 0 if there is no edge.

    See Also
    --------
    eccentricity : The longest length from each node.
    Distribution.effective_diameter : The length within which most pairs lie.

    Notes
    -----
    The method and the worst case are those of `eccentricity`, but a node is settled as soon as it
    cannot beat the longest length so far. Most real networks need a few dozen searches or fewer.

    References
    ----------
    M. Borassi and others, "Fast diameter and radius BFS-based computation in (weakly connected)
    real-world graphs", Theoretical Computer Science 586 (2015).

    Examples
    --------
    >>> hd.diameter(hd.Graph.from_edges([(0, 1), (1, 2), (3, 4)]))
    2
    """
    return int(
        _settled(as_graph(graph, directed), True, threads, progress, executor).max(initial=0)
    )


def _settled(
    graph: Graph, largest_only: bool, threads: int | None, progress: bool, executor: Any
) -> Ints:
    """The eccentricities, or numbers of which only the largest is sure to be one."""
    checks.flag("progress", progress)
    team = threads_here = thread_count(threads, 30 * (graph.n + len(graph.indices)))
    if executor is not None:
        team = max(team, piece_count(executor))
    reverse = turned(graph)
    lower, left, _ = _core.nodes.bounds(
        graph.indptr,
        graph.indices,
        (reverse.indptr, reverse.indices) if graph.directed else None,
        diameter=largest_only,
        price=1 / team,
        passes=graph.n < 1 << 17 or _PASS_BYTES * graph.n < limits.available_memory(),
        threads=threads_here if graph.n >= 1 << 15 else 1,
    )
    lengths = lower.astype(np.int64)
    if len(left) == 0:
        return lengths
    run = partial(execute, threads=threads, progress=progress, executor=executor)
    if graph.directed or largest_only:
        lengths[left] = run(SumsTask(graph, left)).longest
        return lengths
    like, further = _stand_ins(graph, left)
    sources = left[np.isin(left, like, kind="table")]
    lengths[sources] = run(SumsTask(graph, sources)).longest
    lengths[left] = lengths[like] + further
    return lengths


def _stand_ins(graph: Graph, nodes: Array) -> tuple[Array, Bools]:
    """For each of some nodes with edges, a twin; or for a leaf its neighbour, one step nearer."""
    degrees, neighbours = graph.degrees(), graph.indices[graph.indptr[nodes]]
    leaves = (degrees[nodes] == 1) & (degrees[neighbours] > 1)
    sources, stand_in, _, _ = _core.nodes.stand_ins(graph.indptr, graph.indices, trees=False)
    return sources[stand_in[np.where(leaves, neighbours, nodes)]], leaves

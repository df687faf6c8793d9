"""The closeness of each node of a graph."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, overload

import numpy as np

from .. import _core
from .._runtime import checks
from .._runtime.aliases import Array, Floats, Rng
from .._runtime.runner import execute
from ..data.graph import Graph, as_graph
from .length_sums import Sums, SumsTask, turned

# A node that reaches fewer sampled nodes than this, and under a quarter of them, is searched from.
_FEWEST_REACHED = 30

_Run = Callable[[SumsTask], Sums]


@overload
def closeness(
    graph: Any,
    harmonic: bool = ...,
    *,
    sample: int | None = ...,
    rng: Rng = ...,
    return_stderr: Literal[False] = ...,
    directed: bool | None = ...,
    threads: int | None = ...,
    progress: bool = ...,
    executor: Any = ...,
) -> Floats: ...
@overload
def closeness(
    graph: Any,
    harmonic: bool = ...,
    *,
    sample: int | None = ...,
    rng: Rng = ...,
    return_stderr: Literal[True],
    directed: bool | None = ...,
    threads: int | None = ...,
    progress: bool = ...,
    executor: Any = ...,
) -> tuple[Floats, Floats]: ...
def closeness(
    graph: Any,
    harmonic: bool = False,
    *,
    sample: int | None = None,
    rng: Rng = None,
    return_stderr: bool = False,
    directed: bool | None = None,
    threads: int | None = None,
    progress: bool = False,
    executor: Any = None,
) -> Floats | tuple[Floats, Floats]:
    """Each node's closeness, following arcs outwards. It is exact unless ``sample`` is given.

    Parameters
    ----------
    graph : Graph, sparse matrix, square array, or a graph of another library
        Weights, loops and repeated edges are ignored.
    harmonic : bool
        By default, 1 / (the mean length to the nodes reached), and NaN where there is none. If
        True, the mean of 1 / length over all other nodes, in which one out of reach counts 0.
    sample : int, optional
        Estimate every node's value from its lengths to so many nodes, drawn without replacement.
        A node that reaches too few of them is given its exact value.
    rng : int or numpy.random.Generator, optional
        Draws the sample. The same seed gives the same result on any number of threads or workers.
    return_stderr : bool
        Also return each value's standard error, which is 0 where the value is exact.
    directed : bool, optional
        Overrides the graph's own direction.
    threads : int, optional
        The most threads to use: by default ``OMP_NUM_THREADS``, or else all the cores allowed.
    progress : bool
        Show a progress bar.
    executor : concurrent.futures.Executor or Dask client, optional
        Where to run pieces of the work.

    Returns
    -------
    values : ndarray of float
        In the order of the graph's nodes.
    errors : ndarray of float
        Their standard errors, only with ``return_stderr``.

    See Also
    --------
    Model.closeness : What a model predicts for its nodes.

    Notes
    -----
    Searches run in passes of 512 sources, as in `measure`: O(n (n + m)) time at worst, or
    O(sample (n + m)), and O(n + m) memory for each thread, however long the paths are.

    All nodes share the one sample, so their errors are not independent, and do not average out.

    References
    ----------
    The estimate is that of D. Eppstein and J. Wang, "Fast approximation of centrality", Journal of
    Graph Algorithms and Applications 8 (2004).

    Examples
    --------
    >>> path = hd.Graph.from_edges([(0, 1), (1, 2)], n=4)
    >>> hd.closeness(path).round(2)
    array([0.67, 1.  , 0.67,  nan])
    >>> hd.closeness(path, harmonic=True).round(2)
    array([0.5 , 0.67, 0.5 , 0.  ])
    """
    harmonic = checks.flag("harmonic", harmonic)
    return_stderr = checks.flag("return_stderr", return_stderr)
    size = None if sample is None else checks.integer("sample", sample, 2)
    generator = None if sample is None and rng is None else checks.generator(rng)
    graph = as_graph(graph, directed)
    run = partial(execute, threads=threads, progress=progress, executor=executor)
    if size is None or generator is None or size >= graph.n:
        values, errors = _exact(graph, harmonic, run), np.zeros(graph.n)
    else:
        drawn = np.sort(generator.choice(graph.n, size, replace=False)).astype(np.int32)
        values, errors = _estimated(graph, harmonic, drawn, run)
    return (values, errors) if return_stderr else values


def _exact(graph: Graph, harmonic: bool, run: _Run) -> Floats:
    if graph.directed:
        sums = run(SumsTask(graph, np.arange(graph.n, dtype=np.int32), harmonic))
        return _from_sums(sums.reached, sums.total, graph.n, harmonic)
    sources, stand_in, depth, below = _core.nodes.stand_ins(
        graph.indptr, graph.indices, trees=not harmonic
    )
    sums = run(SumsTask(graph, sources, harmonic, longest=False))
    reached = sums.reached[stand_in]
    total = sums.total[stand_in] + (depth * (reached + 1) - 2 * below)
    return _from_sums(reached, total, graph.n, harmonic)


def _from_sums(reached: Array, total: Floats, n: int, harmonic: bool) -> Floats:
    if harmonic:
        return total / max(n - 1, 1)
    return np.divide(reached, total, out=np.full(len(total), np.nan), where=reached > 0)


def _estimated(graph: Graph, harmonic: bool, drawn: Array, run: _Run) -> tuple[Floats, Floats]:
    """Values and standard errors from searches towards the ``drawn`` nodes (Eppstein and Wang)."""
    sums = run(SumsTask(turned(graph), drawn, harmonic, by_target=True))
    assert sums.squares is not None
    others = np.full(graph.n, len(drawn))
    others[drawn] -= 1
    terms = others if harmonic else np.maximum(sums.reached, 1)
    mean = sums.total / terms
    # Terms that happen to agree do not show that all do, so one more is taken to differ.
    spread = np.maximum(sums.squares - terms * mean**2, 0) + (mean**2 if harmonic else 1)
    errors = np.sqrt((1 - others / (graph.n - 1)) * spread / (terms * np.maximum(terms - 1, 1)))
    values = mean
    if not harmonic:
        values = 1 / np.maximum(mean, 1)
        errors *= values**2

    few = np.flatnonzero(sums.reached < min(_FEWEST_REACHED, len(drawn) / 4)).astype(np.int32)
    exact = run(SumsTask(graph, few, harmonic))
    values[few], errors[few] = _from_sums(exact.reached, exact.total, graph.n, harmonic), 0
    return values, errors

"""The shortest-path lengths of a graph: counted exactly, or estimated from a sample."""

import math
import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _core
from .._runtime import checks
from .._runtime.aliases import Array, Bools, Rng
from .._runtime.checkpoints import resumable
from .._runtime.rounds import Asked, Rounds
from .._runtime.runner import execute
from .._runtime.threads import thread_limit
from .._runtime.wording import option
from ..data.distribution import Distribution
from ..data.graph import as_graph, from_rows
from ..data.labels import label_codes
from .axes import select
from .sample_task import SampleTask, drawn, sample_task
from .search_task import MeasureTask

# An exact count has shortcuts, and costs about as much as sampling this share of the sources.
_EXACT_SHARE = 0.25
# With more edges a node than this, a graph is not looked over for trees and chains.
_THIN_EDGES = 1.1


def measure(
    graph: Any,
    labels: Any = None,
    *,
    given: str | None = None,
    by: str = "network",
    sources: Any = None,
    targets: Any = None,
    sample: int | None = None,
    tol: float | None = None,
    rng: Rng = None,
    directed: bool | None = None,
    unlabelled: Any = None,
    threads: int | None = None,
    progress: bool = False,
    executor: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Distribution:
    """Count the ordered pairs of distinct nodes at each shortest-path length.

    The count is exact, unless ``sample`` or ``tol`` asks for an estimate.

    Parameters
    ----------
    graph : Graph, sparse matrix, square array, or a graph of another library
        Weights, loops and repeated edges are ignored.
    labels : sequence, mapping, attribute name or False, optional
        With labels, ``by``, ``sources`` and ``targets`` are over the sorted labels; without, over
        nodes. Unless ``by="network"``, the default is the graph's own labels; False ignores them.
    given : {None, "giant", "small"}
        Keep all sources, those of `Graph.on_giant`, or the others. Targets are not restricted.
    by : {"network", "source", "pair"}
        The result has shape ``()``, ``(S,)`` or ``(S, T)``, for S sources and T targets.
    sources, targets : array_like, optional
        Indices, a mask, or names that are not numbers. The default is all. Paths still run
        through all nodes.
    sample : int, optional
        Search from only so many sources, drawn without replacement. The lengths among
        them correct the estimate, whose error falls nearly as 1/sample and is given by
        `Distribution.stderr` and `Distribution.mean_stderr`. Length 1 is exact, and ``counts`` are
        the sample's own. A directed graph is also searched backwards from as many targets.
    tol : float, optional
        Instead of ``sample``: take as many sources as bring every standard error of the CDF down
        to this, or count exactly where that is cheaper, as it is on trees and cycles.
        ``info["samples"]`` gives their number, and is absent after an exact count. A result by
        label takes as many sources from each label.
    rng : int or numpy.random.Generator, optional
        Draws the sample. The same seed gives the same result on any number of threads or workers.
    directed : bool, optional
        Overrides the graph's own direction.
    unlabelled : object, optional
        The label of nodes that have none. By default they are an error.
    threads : int, optional
        The most threads to use: by default ``OMP_NUM_THREADS``, or else all the cores allowed.
    progress : bool
        Show a progress bar.
    executor : concurrent.futures.Executor or Dask client, optional
        Where to run pieces of the work.
    checkpoint : path, optional
        A folder for the finished pieces, from which the same call resumes.

    Returns
    -------
    Distribution
        With ``counts`` and ``unreachable_pairs``. An entry that has no pairs has no mass, and a
        NaN mean. Node by node, a node is at length 0 from itself, though ``counts[0]`` is 0.

    Raises
    ------
    MemoryError
        If the result or the search cannot fit, usually before the search starts.

    See Also
    --------
    compare : The gaps between this result and a model's.
    closeness, eccentricity, diameter

    Notes
    -----
    Each pass searches from 512 sources, and visits an edge once for each distinct length at which
    they reach it: O(S (n + m)) time at worst, and about 100 times less in a small world. Besides
    the result it takes O(n + m) memory, and up to 180 bytes a node for each thread that has room.
    A sample of a large small world takes 140 bytes a node in all, and a tree O(n log² n) time.

    Examples
    --------
    A path of four nodes, and a pair apart from it:

    >>> graph = hd.Graph.from_edges([(0, 1), (1, 2), (2, 3), (4, 5)], labels=list("aabbcc"))
    >>> d = hd.measure(graph)
    >>> d.counts.tolist(), int(d.unreachable_pairs)
    ([0, 8, 4, 2], 16)
    >>> hd.measure(graph, by="pair").mean()
    array([[ 1.,  2., nan],
           [ 2.,  1., nan],
           [nan, nan,  1.]])

    An estimate from 512 of 5,000 sources, beside the exact count:

    >>> large = hd.ErdosRenyi(5000, mean_degree=6).sample(rng=0)
    >>> estimate, exact = hd.measure(large, sample=512, rng=0), hd.measure(large)
    >>> bool(abs(estimate.mean() - exact.mean()) < 3 * estimate.mean_stderr() < 0.01)
    True
    """
    pairs = {"given": given, "by": by, "sources": sources, "targets": targets}
    pairs |= {"directed": directed, "unlabelled": unlabelled}
    if tol is None:
        rng = rng if sample is None else resumable(rng, checkpoint)
        task = measure_task(graph, labels, sample=sample, rng=rng, **pairs)
        return execute(
            task, threads=threads, progress=progress, executor=executor, checkpoint=checkpoint
        )
    if sample is not None:
        raise ValueError(f"give {option('sample', sample)} or {option('tol', tol)}, not both")
    tol = checks.real("tol", tol, positive=True)
    rounds = Rounds(Asked(rng, progress, executor, checkpoint))
    with thread_limit(threads):
        return _Pairs.chosen(graph, labels, **pairs).until(tol, rounds)


def measure_task(
    graph: Any, labels: Any = None, *, sample: int | None = None, rng: Rng = None, **pairs: Any
) -> MeasureTask:
    """The work of `measure`, checked and ready to run whole or in pieces."""
    generator = None if sample is None and rng is None else checks.generator(rng)
    size = None if sample is None else checks.integer("sample", sample, 1)
    return _Pairs.chosen(graph, labels, **pairs).task(size, generator)


@dataclass(frozen=True)
class _Pairs:
    """The pairs that a measurement is about."""

    whole: MeasureTask  # Counts them all.
    allowed: Bools | None  # The nodes that `given` allows as sources.
    names: Array | None  # Of the nodes, if each has its own row.

    @classmethod
    def chosen(
        cls,
        graph: Any,
        labels: Any,
        *,
        given: str | None = None,
        by: str = "network",
        sources: Any = None,
        targets: Any = None,
        directed: bool | None = None,
        unlabelled: Any = None,
    ) -> "_Pairs":
        given = checks.choice("given", given, checks.GIVEN)
        by = checks.choice("by", by, checks.BY)
        graph = as_graph(graph, directed)
        if labels is None and by != "network":
            labels = graph.labels
        codes = None
        names: Any = ()
        if labels is not None and labels is not False:
            codes, names = label_codes(graph, labels, unlabelled)
        elif by != "network" or sources is not None or targets is not None:
            names = graph.names
        rows = select("sources", sources, codes, names, pooled=by == "network")
        columns = select("targets", targets, codes, names, pooled=by != "pair")
        allowed = None if given is None else graph.on_giant() == (given == "giant")
        nodes = (rows if allowed is None else rows.within(allowed)).nodes(graph.n)
        by_node = codes is None and by != "network"
        bare = from_rows(graph.indptr, graph.indices, directed=graph.directed)
        whole = MeasureTask(bare, nodes, rows, columns, given, by, by_node, False)
        return cls(whole, allowed, names if by_node else None)

    def task(
        self, size: int | None, rng: np.random.Generator | None, *, even: bool = False
    ) -> MeasureTask:
        """The search from so many of the sources (``even``: as many of each label), or from all."""
        task = self.whole
        if size is not None and rng is not None:
            if self.names is not None:  # Each sampled node gets a row, which is exact.
                nodes = drawn(task.nodes, size, rng)
                rows = select("sources", nodes, None, self.names, pooled=False)
                task = replace(task, nodes=nodes, rows=rows)
            elif size < task.units and task.columns.size:
                task = sample_task(task, self.allowed, size, rng, even)
            else:
                task = replace(task, sampled=True)
        if task.by_node:
            order = np.argsort(task.rows.of(task.nodes), kind="stable")
            task = replace(task, nodes=task.nodes[order])
        task.require_room()
        return task

    def exact_cost(self) -> float:
        """The size of a sample that costs about as much as an exact count."""
        task, graph = self.whole, self.whole.graph
        if task.by_node:
            return 0
        pooled = task.rows.size == 1 and task.columns.classes is None and not graph.directed
        if pooled and graph.n_edges <= _THIN_EDGES * graph.n:
            return _EXACT_SHARE * _core.search.effort(graph.indptr, graph.indices, task.nodes)
        return _EXACT_SHARE * task.units

    def until(self, tol: float, rounds: Rounds) -> Distribution:
        """Ever larger samples, until one is precise enough or an exact count is cheaper."""
        whole, size, most = self.whole, self.whole.grain, self.exact_cost()
        while size < most:
            task = self.task(size, rounds.rng, even=True)
            if not isinstance(task, SampleTask) or task.units >= most:
                break
            growth = 4.0
            if task.has_spread:
                result = rounds.result(task, f"sample-{size}")
                if (excess := result.stderr(result.lengths).max() / tol) <= 1:
                    return result
                growth = max(1.2 * min(excess, 1e9) ** (1 if len(task.probes) else 2), 2)
            size = whole.grain * math.ceil(growth * size / whole.grain)
        return rounds.result(self.task(None, None), "exact")

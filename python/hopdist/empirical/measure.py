"""Exact shortest-path lengths of a graph."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._runtime import checks
from .._runtime.aliases import Rng
from .._runtime.checkpoints import resumable
from .._runtime.runner import execute
from ..data.distribution import Distribution
from ..data.graph import Graph, as_graph, from_rows
from ..data.labels import label_codes
from .axes import Axis, select
from .search_task import MeasureTask


def measure(
    graph: Any,
    labels: Any = None,
    *,
    given: str | None = None,
    by: str = "network",
    sources: Any = None,
    targets: Any = None,
    sample: int | None = None,
    rng: Rng = None,
    directed: bool | None = None,
    unlabelled: Any = None,
    threads: int | None = None,
    progress: bool = False,
    executor: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Distribution:
    """Count the ordered pairs of distinct nodes at each shortest-path length, exactly.

    Parameters
    ----------
    graph : Graph, sparse matrix, square array, or a graph of another library
        Weights, loops and repeated edges are ignored.
    labels : sequence, mapping, attribute name or False, optional
        With labels, ``by``, ``sources`` and ``targets`` are over the sorted labels; without, over
        nodes. Unless ``by="network"``, the default is the graph's own labels; False ignores them.
    given : {None, "giant", "small"}
        Keep all sources, those of `Graph.on_giant`, or the others.
    by : {"network", "source", "pair"}
        The result has shape ``()``, ``(S,)`` or ``(S, T)``.
    sources, targets : optional
        Indices, a mask, or names that are not numbers. The default is all.
    sample : int, optional
        Search from only so many sources, drawn without replacement by ``rng``, and estimate
        `Distribution.stderr` and `Distribution.mean_stderr`. The counts are those of the sample.
    directed : bool, optional
        Overrides the graph's own direction.
    unlabelled : optional
        The label of nodes that have none. By default they are an error.
    threads, progress, executor, checkpoint : optional
        The threads to use, whether to show a bar, where to run pieces of the work, and where to
        save them. None of these changes the result.

    Returns
    -------
    Distribution
        With ``counts`` and ``unreachable_pairs``. An entry that has no pairs has no mass, and a
        NaN mean. Node by node, a node is at length 0 from itself, though ``counts[0]`` is 0.

    Notes
    -----
    Each pass searches from 512 sources, and visits an edge once for each distinct length at which
    they reach it: O(S (n + m)) time at worst, and about 100 times less in a small world. Besides
    the result it takes O(n + m) memory, and 150 bytes a node for each thread.
    """
    task = measure_task(
        graph,
        labels,
        given=given,
        by=by,
        sources=sources,
        targets=targets,
        sample=sample,
        rng=rng if sample is None else resumable(rng, checkpoint),
        directed=directed,
        unlabelled=unlabelled,
    )
    return execute(
        task, threads=threads, progress=progress, executor=executor, checkpoint=checkpoint
    )


def measure_task(
    graph: Any,
    labels: Any = None,
    *,
    given: str | None = None,
    by: str = "network",
    sources: Any = None,
    targets: Any = None,
    sample: int | None = None,
    rng: Rng = None,
    directed: bool | None = None,
    unlabelled: Any = None,
) -> MeasureTask:
    """The work of `measure`, checked and ready to run whole or in pieces."""
    given = checks.choice("given", given, checks.GIVEN)
    by = checks.choice("by", by, checks.BY)
    generator = None if sample is None and rng is None else checks.generator(rng)
    graph = as_graph(graph, directed)
    if labels is None and by != "network":
        labels = graph.labels
    codes, names = None, graph.names
    if labels is not None and labels is not False:
        codes, names = label_codes(graph, labels, unlabelled)
    rows = select("sources", sources, codes, names, pooled=by == "network")
    columns = select("targets", targets, codes, names, pooled=by != "pair")
    nodes = _eligible(graph, rows, given)
    by_node = codes is None and by != "network"

    population = None
    if sample is not None and generator is not None:
        size = min(checks.integer("sample", sample, 1), len(nodes))
        population = np.bincount(rows.of(nodes), minlength=rows.size).tolist()
        nodes = nodes[np.sort(generator.choice(len(nodes), size, replace=False))]
        if by_node:  # Each sampled node gets a row, which is exact.
            rows, population = select("sources", nodes, None, names, pooled=False), None
    if by_node:
        nodes = nodes[np.argsort(rows.of(nodes), kind="stable")]
    bare = from_rows(graph.indptr, graph.indices, directed=graph.directed)
    task = MeasureTask(bare, nodes, rows, columns, given, by, by_node, population)
    task.require_room()
    return task


def _eligible(graph: Graph, rows: Axis, given: str | None) -> NDArray[np.int32]:
    """The nodes that count as sources."""
    nodes = np.arange(graph.n, dtype=np.int32)
    if rows.classes is not None:
        nodes = nodes[rows.classes >= 0]
    return nodes if given is None else nodes[graph.on_giant()[nodes] == (given == "giant")]

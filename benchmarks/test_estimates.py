"""Sampled sources: their error beside NetworKit's approximations, and their cost at scale."""

from functools import partial

import networkit
import numpy as np
import pytest
from scipy.sparse.csgraph import breadth_first_order

import hopdist as hd
from benchmarks.conftest import in_turns, memory_taken
from benchmarks.test_search import connected, networkit_graph  # noqa: F401

SOURCES, LARGE, SAVED = 512, 10**7, 3 * 10**6


@pytest.mark.parametrize(("name", "peer_runs"), [("CA-CondMat", 3), ("gowalla", 1)])
def test_errors(record, connected, name, peer_runs):  # noqa: F811
    graph = connected(name)
    truth, copy = hd.measure(graph), networkit_graph(graph)

    def ours(seed, **options):
        result = hd.measure(graph, rng=seed, **options)
        return result.pmf(result.lengths)

    def theirs(seed, method, *options):
        networkit.setSeed(seed, True)
        return np.diff([0, 0, *method(copy, *options).run().getNeighborhoodFunction()])

    peer = networkit.distance
    methods = {
        f"hopdist, `sample={SOURCES}`": partial(ours, sample=SOURCES),
        "hopdist, `tol=0.001`": partial(ours, tol=1e-3),
        "NetworKit, `NeighborhoodFunctionApproximation`": lambda seed: theirs(
            seed, peer.NeighborhoodFunctionApproximation
        ),
        f"NetworKit, `NeighborhoodFunctionHeuristic`, {SOURCES} sources": lambda seed: theirs(
            seed, peer.NeighborhoodFunctionHeuristic, SOURCES
        ),
    }
    tables = {method: [] for method in methods}

    def run(method):
        tables[method].append(methods[method](len(tables[method])))

    times = in_turns({method: partial(run, method) for method in methods})[0]
    for method, found in tables.items():
        while len(found) < (16 if "hopdist" in method else peer_runs):
            run(method)
        results = [hd.Distribution(pmf / pmf.sum(), 0, method="", given=None) for pmf in found]
        gaps = [hd.compare(result, truth) for result in results]
        errors = np.sqrt(np.mean([[g.relative_mean_error**2, g.max_cdf_gap**2] for g in gaps], 0))
        assert errors[0] < (0.002 if "hopdist" in method else 0.2)
        aimed = name == "gowalla" and "sample=" in method
        record(
            "Estimates",
            work=f"{name}, {graph.n:,} nodes",
            method=method,
            seconds=times[method],
            runs=len(found),
            mean_error=float(errors[0]),
            cdf_gap=float(errors[1]),
            target=[0.0004, 0.0015] if aimed else [],
        )


def test_beyond_the_cache(race, record):
    """SciPy searches from one source, and hopdist from 512."""
    model = hd.ErdosRenyi(LARGE, 16)
    graph, mean = model.sample(0), model.geodesics("branching").mean()
    matrix, size = graph.adjacency, f"Erdős–Rényi, {LARGE:,} nodes of degree 16"

    def check(result, order):
        assert result.mean() == pytest.approx(mean, rel=0.005)
        assert len(order) / graph.n == pytest.approx(1 - result.unreachable, abs=1e-4)

    run = partial(hd.measure, graph, sample=SOURCES, rng=0)
    peer = partial(breadth_first_order, matrix, 0, return_predecessors=False)
    work, peers = f"{SOURCES} sources, {size}", {"SciPy, from one source": peer}
    row = race(work, run, peers, check=check, target=1)[0]
    one, two = row["one_thread"], row["seconds"]
    record("Threads", work=work, one_thread=one, two_threads=two, speedup=one / two, target=1.7)
    for threads in 2, 8:
        taken = memory_taken(partial(run, threads=threads)) / graph.n
        beyond = f"memory beyond the graph, {work}, {threads} threads"
        record("Budgets", work=beyond, value=taken, limit=140, unit="bytes a node")


def test_loading(record, tmp_path):
    model, path = hd.ErdosRenyi(SAVED, 16), tmp_path / "graph.hopdist"
    (graph := model.sample(0)).save(path)
    times, graphs = in_turns(
        {
            "sample": lambda: model.sample(0),
            "`load`": lambda: hd.load(path),
            "`load(mmap=True)`": lambda: hd.load(path, mmap=True),
        }
    )
    for way, seconds in times.items():
        assert np.array_equal(graphs[way].indices, graph.indices)
        record("Other times", work=f"{way} a graph of {graph.n_edges:,} edges", seconds=seconds)

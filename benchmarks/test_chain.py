"""The layer chain beside sampling and searching, and the models with fixed degrees."""

import random
import time

import igraph
import numpy as np
import pytest

import hopdist as hd
from benchmarks.conftest import best_time


def chain(model):
    return model.geodesics("chain", rng=0)


def largest_error(result):
    return float(result.stderr(result.lengths).max())


def test_cost_barely_grows_with_n(benchmark, record):
    small, large = hd.ErdosRenyi(1000, 2), hd.ErdosRenyi(1e9, 2)
    result = benchmark.pedantic(chain, (large,), rounds=10, warmup_rounds=1)
    assert result.mean() == pytest.approx(28.95, abs=0.03)
    ratio = benchmark.stats.stats.min / best_time(lambda: chain(small))[0]
    work = "layer chain, mean degree 2, n = 10⁹ over n = 1000"
    record("Budgets", work=work, value=ratio, limit=5, unit="×")


def test_beside_searching_samples_with_igraph(benchmark, record):
    """igraph's time to the chain's standard error is scaled up from a few hundred searches."""
    n, graphs, sources = 100_000, 4, 100
    result = benchmark.pedantic(chain, (hd.ErdosRenyi(n, 2),), rounds=10, warmup_rounds=1)
    random.seed(0)
    layers, start = [], time.perf_counter()
    for _ in range(graphs):
        graph = igraph.Graph.Erdos_Renyi(n, 2 / n)
        layers += [graph.bfs(source)[1] for source in range(sources)]
    peer_seconds = time.perf_counter() - start
    within = [np.pad(ends, (0, 80), "edge")[1:81] for ends in layers if ends[-1] > 0.4 * n]
    cdf = (np.array(within) - 1) / (n - 1)
    errors = cdf.std(axis=0, ddof=1) / np.sqrt(len(cdf))
    assert np.abs(cdf.mean(axis=0) - result.cdf(np.arange(80))).max() < 4 * errors.max()
    peer_seconds *= (errors.max() / largest_error(result)) ** 2
    seconds = benchmark.stats.stats.min
    record(
        "Beside peers",
        work="layer chain, n = 10⁵, to the same standard error (peer's time extrapolated)",
        seconds=seconds,
        peer="igraph",
        peer_seconds=peer_seconds,
        speedup=peer_seconds / seconds,
        target=1000,
    )


@pytest.mark.parametrize("n", [512, 10**12])
@pytest.mark.parametrize("cells", [64, 600])
def test_dense_cells(record, cells, n):
    points = (np.arange(cells) + 0.5) / cells
    model = hd.SBM(n, 8 * (1 - np.maximum.outer(points, points)))
    seconds, result = best_time(lambda: chain(model), rounds=3)
    assert result.unreachable == pytest.approx(1 - 0.829210, abs=0.003)
    work = f"layer chain, max graphon, {cells} cells, n = {n:,}"
    record("Other times", work=work, seconds=seconds)


def test_sampling_a_regular_graph(race):
    def check(ours, theirs):
        assert set(ours.degrees().tolist()) == set(theirs.degree()) == {8}

    model = hd.RandomRegular(10**6, 8)
    peers = {"igraph": lambda: igraph.Graph.K_Regular(10**6, 8)}
    race("sampling an 8-regular graph, n = 10⁶", lambda: model.sample(0), peers, check=check)


def test_thousands_of_degree_types(record):
    rng = np.random.default_rng(0)
    degrees = np.minimum(2 + 2 * rng.pareto(1.5, 10**6), 20_000).astype(int)
    degrees[0] += degrees.sum() % 2
    graph = hd.DegreeBlockModel(degrees).sample(0)
    model = hd.DegreeBlockModel.fit(graph, rng.integers(30, size=graph.n))
    seconds, result = best_time(model.geodesics, rounds=3)
    measured = hd.measure(graph, sample=512, rng=0)
    assert result.unreachable == pytest.approx(measured.unreachable, abs=1e-3)
    size = f"n = 10⁶, {len(model.structure.degree_types.counts):,} pairs of a block and a degree"
    error = float(result.mean() / measured.mean() - 1)
    work = f"`DegreeBlockModel` prediction, {size} (its mean is off by {error:+.0%})"
    record("Other times", work=work, seconds=seconds)
    seconds, _ = best_time(lambda: model.sample(0), rounds=2)
    record("Other times", work=f"`DegreeBlockModel` sample, {size}", seconds=seconds)

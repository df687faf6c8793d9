"""The layer chain, and the models with fixed degrees."""

import igraph
import numpy as np
import pytest

import hopdist as hd
from benchmarks.conftest import best_time, in_turns


def chain(model):
    return model.geodesics("chain", rng=0)


def test_cost_barely_grows_with_n(record):
    small, large = hd.ErdosRenyi(1000, 2), hd.ErdosRenyi(1e9, 2)
    times, results = in_turns({"large": lambda: chain(large), "small": lambda: chain(small)})
    assert results["large"].mean() == pytest.approx(28.95, abs=0.03)
    ratio = times["large"] / times["small"]
    work = "layer chain, mean degree 2, n = 10⁹ over n = 1000"
    record("Budgets", work=work, value=ratio, limit=5, unit="×")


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

    model = hd.RandomRegular(200_000, 8)
    peers = {"igraph": lambda: igraph.Graph.K_Regular(200_000, 8)}
    race("sampling an 8-regular graph, n = 200,000", lambda: model.sample(0), peers, check=check)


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
    seconds, found = best_time(lambda: model.geodesics("auto", tol=0.02, rng=0), rounds=1)
    assert found.mean() == pytest.approx(measured.mean(), rel=0.03)
    record("Other times", work=f'`DegreeBlockModel`, `"auto"` to 0.02, {size}', seconds=seconds)
    seconds, _ = best_time(lambda: model.sample(0), rounds=2)
    record("Other times", work=f"`DegreeBlockModel` sample, {size}", seconds=seconds)

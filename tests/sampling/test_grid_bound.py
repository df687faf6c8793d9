import pickle
from dataclasses import replace

import cloudpickle
import numpy as np
import pytest
import scipy

import hopdist as hd
from hopdist import _core
from hopdist.methods.stand_ins import stand_ins
from hopdist.sampling.grid_bound import BoundExceeded, Grid

SQUARE = [hd.spaces.Interval(0, 1)] * 2


def disc(n):
    return hd.KernelModel(n, lambda x, y: n * (((x - y) ** 2).sum(axis=-1) < 3 / n), SQUARE)


def hyperbolic(n):
    def kernel(x, y):
        return n / (1 + (n * abs(x[..., 0] - y[..., 0]) / (x[..., 1] * y[..., 1])) ** 2)

    return hd.KernelModel(n, kernel, [hd.spaces.Interval(0, 1), scipy.stats.pareto(1.7)])


def one_way(n):
    return hd.Graphon(n, lambda x, y: 0.5 * n * ((x < y) & (y < x + 0.05)), directed=True)


@pytest.mark.parametrize("directed", [False, True])
def test_each_pair_is_a_candidate_with_its_bound(directed):
    table = np.array([[1.0, 0, 0.3, 0], [0, 0.6, 0.9, 0.5], [0.2, 0, 0, 0], [0, 0, 0, 0.7]])
    table = table if directed else np.triu(table)
    listed, cells = scipy.sparse.csr_array(table), np.array([2, 0, 1, 0, 2, 1, 1], dtype=np.int32)
    bounds, runs = np.append(listed.data, 0.1), 3000
    rows = listed.indptr, listed.indices, -np.log1p(-bounds.clip(0, 1 - 1e-16))
    table = table if directed else np.maximum(table, table.T)
    literal = np.where(table > 0, table, 0.1)[cells][:, cells] * (1 - np.eye(7))
    seen = np.zeros((7, 7))
    for seed in range(runs):
        i, j, entries = _core.thinning.candidates(*rows, cells, directed=directed, seed=seed)
        assert (bounds[entries] == literal[i, j]).all()
        np.add.at(seen, (i, j), 1)
    seen = seen if directed else seen + seen.T
    assert (abs(seen - runs * literal) <= 4 * np.sqrt(runs * literal * (1 - literal))).all()


@pytest.mark.parametrize("make", [disc, hyperbolic, one_way])
def test_graphs_have_the_kernels_edges(make):
    model, rng = make(250), np.random.default_rng(0)
    bounded = pickle.loads(cloudpickle.dumps(next(stand_ins(model, 0.05))))
    assert bounded.grid.candidates < 250**2 / 8
    excess = variance = 0
    for _ in range(20):
        graph = bounded.sampler.draw(rng)
        chances = model.edge_probabilities(graph.positions, graph.positions) * (1 - np.eye(250))
        chances = chances if model.directed else np.triu(chances)
        assert (chances[*graph.edges().T] > 0).all()
        excess += graph.n_edges - chances.sum()
        variance += (chances * (1 - chances)).sum()
    assert abs(excess) <= 4 * variance**0.5


def test_a_group_spreads_its_largest_hubs_evenly_and_keeps_their_law():
    sampler, rng = next(stand_ins(hyperbolic(250), 0.05)).sampler, np.random.default_rng(0)
    weights = np.sort([graph.positions[:, 1] for graph in sampler.draw_group(rng)])
    shares = scipy.stats.pareto(1.7).cdf(weights)
    assert sorted((32 * shares[:, -1] ** 250).astype(int)) == list(range(32))
    for rank in 1, 3, 6, 7, 100:
        law = scipy.stats.beta(251 - rank, rank)
        assert scipy.stats.kstest(shares[:, -rank], law.cdf).pvalue > 0.01


def test_a_stratified_group_fills_every_slice_and_keeps_each_graphs_law():
    model = hd.GaussianRGG(300, [0.1, 0.1], 4)
    sampler = pickle.loads(cloudpickle.dumps(next(stand_ins(model, 0.002)))).sampler
    graphs = list(sampler.draw_group(np.random.default_rng(0)))
    shares = scipy.special.ndtr([graph.positions for graph in graphs])
    assert (np.arange(8) == np.sort((8 * shares).astype(int), axis=0).T).all()
    assert scipy.stats.kstest(shares[0].ravel(), "uniform").pvalue > 0.01
    assert abs(np.corrcoef(shares.reshape(-1, 2).T)[0, 1]) < 0.06
    assert np.mean([graph.n_edges for graph in graphs]) == pytest.approx(598, rel=0.05)


def test_a_feature_between_the_corners_is_not_missed():
    def kernel(x, y):
        return 2 + 390.0 * (abs(abs(x - y) - 0.2971) < 0.003)

    model = hd.Graphon(400, kernel)
    assert Grid.fitted(model.structure.kernel, 0, 1000) is None
    assert not list(stand_ins(model, 0.03))


def test_a_shortcut_in_some_graphs_is_not_missed():
    def kernel(x, y):
        ends = (abs(np.minimum(x, y) - 0.2137) < 2e-4) & (abs(np.maximum(x, y) - 0.7219) < 2e-4)
        return np.where(ends, 1500, 400 * (abs(x - y) < 0.01))

    assert not list(stand_ins(hd.Graphon(1500, kernel), 0.01))


def test_auto_says_how_many_edges_a_bound_may_lose():
    found = disc(200).geodesics("auto", given=None, tol=0.05, rng=0)
    assert 0 < found.info["unseen_edges"] <= 23 * 0.05


def test_auto_drops_a_bound_that_fails_while_drawing(monkeypatch):
    model = disc(200)
    bounded = next(stand_ins(model, 0.05))
    wrong = replace(bounded, grid=replace(bounded.grid, bounds=bounded.grid.bounds / 2))
    with pytest.raises(BoundExceeded):
        wrong.sampler.draw(np.random.default_rng(0))
    monkeypatch.setattr("hopdist.methods.auto.stand_ins", lambda *_: [wrong])
    result = model.geodesics("auto", given=None, tol=0.05, rng=0)
    assert result.method == "simulated"
    assert result.pmf(1) == pytest.approx(np.pi * 0.015 - 8 / 3 * 0.015**1.5, rel=0.03)


@pytest.mark.parametrize(("make", "given"), [(disc, "giant"), (hyperbolic, None)])
def test_auto_agrees_with_graphs_drawn_pair_by_pair(make, given):
    model = make(200)
    result = model.geodesics("auto", given=given, tol=0.02, rng=0)
    truth = model.simulate(300, given=given, rng=1)
    assert result.method == "simulated"
    gaps = abs(result.cdf(truth.lengths) - truth.cdf(truth.lengths))
    assert (gaps <= 0.02 + 3 * truth.stderr(truth.lengths)).all()

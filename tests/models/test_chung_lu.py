import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hopdist as hd
from hopdist.methods.request import FORMS

pytestmark = pytest.mark.filterwarnings("ignore::hopdist.CappedWarning")

LENGTHS = np.arange(1, 15)


def heavy_tailed(size):
    return 1.5 * (1 + np.random.default_rng(0).pareto(1.3, size)) * (np.arange(size) != 7)


@pytest.mark.parametrize("method", FORMS)
def test_equals_its_dense_ensemble(isa, method):
    degrees = heavy_tailed(600)
    model = hd.ChungLu(degrees)
    dense = hd.Ensemble(np.minimum(np.outer(degrees, degrees) / degrees.sum(), 1))
    assert dense.probabilities.max() == 1
    assert_allclose(model.degrees(), dense.degrees(), rtol=1e-12)
    assert_allclose(model.percolation(), dense.percolation(), rtol=1e-11)
    options = {"given": None, "by": "pair", "sources": [0, 7, degrees.argmax()]}
    ours, theirs = (m.geodesics(method, **options).cdf(LENGTHS) for m in (model, dense))
    assert_allclose(ours, theirs, rtol=1e-10)


@pytest.mark.parametrize("given", ["giant", "small"])
def test_merging_like_nodes_is_within_its_error_estimate(monkeypatch, given):
    model = hd.ChungLu(heavy_tailed(1200))
    exact = model.geodesics(given=given)
    monkeypatch.setattr("hopdist.methods.on_weights._EXACT_NODES", 0)
    merged = model.geodesics(given=given)
    assert hd.compare(merged, exact).max_cdf_gap <= merged.info["integration_error"] < 1e-4


def test_many_distinct_degrees():
    model = hd.ChungLu(np.random.default_rng(0).uniform(5, 25, 200_000))
    sampled = hd.measure(model.sample(0), sample=512, rng=0)
    assert model.geodesics().mean() == pytest.approx(sampled.mean(), rel=0.01)


def test_betweenness_from_bins():
    model = hd.ChungLu(np.linspace(1, 8, 520))
    by_node = hd.Ensemble(np.outer(model.weights, model.weights) / model.weights.sum())
    assert_allclose(model.betweenness(), by_node.betweenness(), rtol=0.03)


def test_each_node_keeps_its_weight():
    degrees = np.random.default_rng(1).permutation(np.linspace(0, 12, 200))
    sampled = np.mean([hd.ChungLu(degrees).sample(seed).degrees() for seed in range(200)], axis=0)
    assert_allclose(sampled, degrees, atol=0.8)


def test_the_chain_puts_a_node_at_length_zero_from_itself():
    model = hd.ChungLu([3] * 50)
    result = model.geodesics("chain", by="pair", sources=[1, 2], targets=[2, 3], rng=0)
    assert_array_equal(result.pmf(0), [[0, 0], [1, 0]])
    assert_allclose(result.cdf(99) + result.unreachable, 1)


@pytest.mark.parametrize("by", ["network", "source"])
@pytest.mark.parametrize("targets", [[0, 9], [0, 0, 1, 9], [1, 9]])
def test_the_chain_leaves_a_node_out_of_its_own_pool(by, targets):
    model = hd.ChungLu([4] * 3 + [1] * 12)
    ends = {"sources": [0, 2], "targets": targets, "by": by, "given": None, "rng": 0}
    gaps = hd.compare(
        model.geodesics("chain", **ends),
        hd.Ensemble(np.minimum(np.outer(*[[4] * 3 + [1] * 12] * 2) / 24, 1)).simulate(
            20_000, **ends
        ),
    )
    assert np.max(gaps.max_cdf_gap) < 0.012
    assert np.isnan(model.geodesics("chain", by=by, sources=[0], targets=[0], rng=0).mean()).all()

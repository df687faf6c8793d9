"""The layer chain, against enumeration, its literal form, and sampled graphs."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import hopdist as hd
from hopdist import _core
from hopdist.methods import chain_runs, table
from hopdist.methods.request import Request
from tests.reference.chain import enumerated_drawn, enumerated_fixed, literal_runs

SYMMETRIC = np.array([[0.5, 0.15], [0.15, 0.7]])
ASYMMETRIC = np.array([[0.3, 0.6], [0.1, 1.0]])
CHAIN = 10 * np.eye(8) + 6 * np.eye(8, k=1)


def chain(model, rng=0, **options):
    return model.geodesics("chain", rng=rng, **options)


def assert_within_errors(result, truth, slack=1e-9):
    lengths = np.arange(1, len(truth))
    gap = np.abs(result.cdf(lengths) - truth[1:])
    assert (gap <= 4.5 * result.stderr(lengths) + slack).all(), gap.max()


def pooled(cdf, pairs, by):
    axes = {"pair": (), "source": (-1,), "network": (-2, -1)}[by]
    return (cdf * pairs).sum(axis=axes) / np.maximum(pairs.sum(axis=axes), 1e-300)


@pytest.mark.parametrize("by", ["network", "source", "pair"])
@pytest.mark.parametrize(
    ("sizes", "probabilities", "directed"),
    [
        ([2, 3], SYMMETRIC, False),
        ([1, 4], SYMMETRIC, False),
        ([2, 3], np.array([[0, 0.4], [0.4, 0]]), False),
        ([2, 2], ASYMMETRIC, True),
        ([2, 2], np.array([[0.9, 0.3], [0, 0.8]]), True),
    ],
)
def test_fixed_sizes_equal_enumeration(sizes, probabilities, directed, by):
    model = hd.SBM(sizes=sizes, affinity=sum(sizes) * probabilities, directed=directed)
    pairs = np.outer(sizes, sizes) - np.diag(sizes)
    truth = pooled(enumerated_fixed(sizes, probabilities, directed), pairs, by)
    assert_within_errors(chain(model, given=None, by=by), truth)


@pytest.mark.parametrize(
    ("n", "probabilities", "directed"), [(5, SYMMETRIC, False), (4, ASYMMETRIC, True)]
)
def test_drawn_blocks_equal_enumeration(n, probabilities, directed):
    shares = np.array([0.3, 0.7])
    model = hd.SBM(n, n * probabilities, shares, directed)
    truth = enumerated_drawn(n, shares, probabilities, directed)
    for by in "network", "source", "pair":
        result = chain(model, given=None, by=by)
        assert_within_errors(result, pooled(truth, np.outer(shares, shares), by))


def test_empty_blocks_work_as_sources_and_targets():
    probabilities = np.array([[0.4, 0.9, 0.2], [0.9, 0.3, 0.1], [0.2, 0.1, 0.5]])
    drawn = chain(hd.SBM(4, 4 * probabilities, [1, 0, 0]), given=None, by="pair")
    assert_within_errors(drawn, enumerated_drawn(4, [1, 0, 0], probabilities, False))
    model = hd.SBM(sizes=[3, 0, 0], affinity=3 * probabilities)
    fixed = chain(model, given=None, by="pair", sources=1, targets=2)
    assert_within_errors(fixed, enumerated_fixed([3, 1, 1], probabilities, False)[:, 1:2, 2:])


def test_error_bars_cover_the_truth_at_the_stated_rate():
    model = hd.SBM(sizes=[2, 3], affinity=5 * SYMMETRIC)
    cdf = pooled(enumerated_fixed([2, 3], SYMMETRIC, False), np.array([[2, 6], [6, 6]]), "network")
    mean = (np.diff(cdf) * np.arange(1, 5)).sum() / cdf[-1]
    results = [chain(model, seed, given=None, tol=0.01) for seed in range(200)]
    scores = np.array(
        [[(r.cdf(2) - cdf[2]) / r.stderr(2), (r.mean() - mean) / r.mean_stderr()] for r in results]
    )
    assert (np.abs(scores) < 1.96).mean(axis=0) == pytest.approx(0.95, abs=0.045)
    assert (np.abs(scores) < 1).mean(axis=0) == pytest.approx(0.683, abs=0.1)
    assert np.abs(scores.mean(axis=0)).max() < 0.25


def test_many_blocks_match_the_literal_chain(isa):
    rng = np.random.default_rng(0)
    sizes = rng.integers(1, 400, 37)
    affinity = 8 * rng.random((37, 37))
    model = hd.SBM(sizes=sizes, affinity=affinity, directed=True)
    layers = literal_runs(sizes, affinity / model.n, 3, 1000, rng, lengths=14)
    cdf = layers.sum(axis=2).cumsum(axis=1) / (model.n - 1)
    slack = 4 * cdf.std(axis=0)[1:] / np.sqrt(len(cdf))
    assert_within_errors(chain(model, given=None, sources=3), cdf.mean(axis=0), slack)


@pytest.mark.parametrize("given", ["giant", "small"])
def test_conditioning_matches_the_literal_chain(given):
    sizes, affinity = np.array([3000, 7000]), np.array([[4.0, 1.0], [1.0, 1.5]])
    model = hd.SBM(sizes=sizes, affinity=affinity)
    layers = literal_runs(sizes, affinity / model.n, 1, 20_000, np.random.default_rng(1))
    large = layers.sum(axis=(1, 2)) >= model.n * model.giant_fraction() / 2
    cdf = layers[large == (given == "giant")].cumsum(axis=1) / (sizes - [0, 1])
    slack = 4 * cdf.std(axis=0)[1:, None] / np.sqrt(len(cdf))
    result = chain(model, given=given, by="pair", sources=1)
    assert_within_errors(result, cdf.mean(axis=0)[:, None], slack)


@pytest.mark.parametrize(
    ("model", "given"),
    [
        (hd.ErdosRenyi(1024, 2), "giant"),
        (hd.ErdosRenyi(1024, 4), "giant"),
        (hd.SBM(1024, [[0, 8], [8, 0]], [0.2, 0.8]), "giant"),
        (hd.SBM(2048, [[0, 8, 0], [1, 0, 2], [0, 2, 8]], directed=True), "giant"),
        (hd.ErdosRenyi(1024, 1), None),
        (hd.SBM(2048, CHAIN, directed=True), None),
    ],
)
def test_matches_sampled_graphs(model, given):
    sampled = model.simulate(300 if model.n < 2000 else 100, given=given, rng=1)
    assert hd.compare(chain(model, given=given), sampled).max_cdf_gap < 0.01


def test_a_billion_nodes():
    result = chain(hd.ErdosRenyi(1e9, 2))
    assert result.mean() == pytest.approx(28.95, abs=0.03)
    assert result.mean_stderr() < 0.006
    assert result.unreachable == pytest.approx(1 - 0.79681213, abs=1e-5)
    assert result.pmf(1) == pytest.approx(2e-9 * (2 - 0.79681213), rel=0.01)


@pytest.mark.parametrize("degree", [0.01, 0.5, 2, 16])
def test_small_components_are_those_of_the_dual_tree(degree):
    model = hd.ErdosRenyi(1e12, degree)
    dual = degree * (1 - model.percolation()[0])
    result = chain(model, given="small")
    assert result.mean() == pytest.approx(1 / (1 - dual), rel=0.003)
    assert result.pmf(2) == pytest.approx(dual**2 / 1e12, rel=0.01, abs=0)


def test_the_critical_mean_grows_as_the_cube_root():
    small, large = (chain(hd.ErdosRenyi(n, 1)) for n in (1e4, 1e7))
    assert large.mean() / small.mean() == pytest.approx(10, rel=0.06)
    assert large.mean_stderr() < 0.02 * large.mean()


def test_a_source_that_is_seldom_on_the_giant():
    model = hd.SBM(10**6, [[3, 1e-9], [1e-9, 0]], [1, 0])
    means = chain(model, by="source").mean()
    assert means[1] == pytest.approx(means[0] + 1, abs=0.02)  # A step to a node on the giant.


def test_each_target_is_conditioned_on_the_giants_upstream_of_it():
    affinity = [[6, 0, 0], [0, 0, 1.5], [0, 0, 6]]
    model = hd.SBM(3 * 10**6, affinity, directed=True)
    pairs = chain(model, by="pair")
    reach = np.array([[1, 0, 0], [0, 0, 1], [0, 0, 1]]) * 0.79681213
    np.testing.assert_allclose(1 - pairs.unreachable, reach, atol=1e-3)
    weights = model.percolation() / model.percolation().sum()
    assert 1 - chain(model).unreachable == pytest.approx(weights @ reach.mean(axis=1), abs=1e-3)


@pytest.mark.parametrize("given", ["giant", "small", None])
def test_max_length_leaves_the_rest_unresolved(given):
    model = hd.ErdosRenyi(2000, 2)
    whole, cut = chain(model, given=given), chain(model, given=given, max_length=4)
    assert cut.truncated
    assert cut.lengths[-1] == 4
    assert cut.cdf(4) == pytest.approx(whole.cdf(4), rel=0.03)
    assert cut.cdf(4) + cut.unreachable + cut.unresolved == pytest.approx(1)
    assert cut.unreachable <= whole.unreachable + 1e-3
    assert not chain(model, given=given, max_length=500).truncated


def test_tol_is_met_and_threads_change_nothing():
    model = hd.SBM(500, [[1, 3], [3, 2]], names=["a", "b"])
    one, two = (chain(model, by="pair", tol=5e-4, threads=threads) for threads in (1, 2))
    assert 0 < one.stderr(one.lengths).max() <= 5e-4
    assert one.info["runs"] == two.info["runs"] > chain(model, by="pair").info["runs"]
    np.testing.assert_array_equal(one.pmf(one.lengths), two.pmf(two.lengths))
    assert one.sources == one.targets == ("a", "b")
    assert chain(model, 1).mean() != chain(model, 2).mean()


def test_repeated_sources_and_targets_share_one_estimate():
    model = hd.SBM(500, [[1, 3], [3, 2]], names=["a", "b"])
    once = chain(model, by="pair")
    repeated = chain(model, by="pair", sources=[1, 0, 1], targets=[1, 1, 0])
    assert (repeated.sources, repeated.info) == (("b", "a", "b"), once.info)
    np.testing.assert_array_equal(repeated.mean(), once.mean()[np.ix_([1, 0, 1], [1, 1, 0])])


def test_degenerate_models():
    assert chain(hd.ErdosRenyi(5, 5)).pmf(1) == 1
    assert chain(hd.ErdosRenyi(5, 0)).unreachable == 1
    assert np.isnan(chain(hd.ErdosRenyi(1, 0.5)).mean())
    assert chain(hd.ErdosRenyi(5, 2), by="pair", sources=[]).shape == (0, 1)


def test_warns_where_it_cannot_deliver(monkeypatch):
    monkeypatch.setattr(chain_runs, "_TOTAL_WORK", 1e8)
    with pytest.warns(hd.AccuracyWarning, match="tol=1e-09"):
        assert chain(hd.ErdosRenyi(100, 2), tol=1e-9).mean_stderr() < 0.01
    with pytest.warns(hd.AccuracyWarning, match="none of the chain's"):
        assert np.isnan(chain(hd.ErdosRenyi(5, 5), given="small").mean())


@pytest.mark.parametrize(
    ("model", "by"),
    [
        (hd.SBM(sizes=[50, 80], affinity=[[6, 1], [0, 4]], directed=True), "pair"),
        (hd.ChungLu([1, 2, 3] * 30), "source"),
        (hd.MaxGraphon(100, 6), "network"),
    ],
)
def test_workers_and_checkpoints_do_not_change_the_result(model, by, tmp_path):
    whole = model.geodesics("chain", by=by, tol=0.004, rng=0, threads=1)
    for workers, checkpoint in (1, None), (3, tmp_path):
        with ThreadPoolExecutor(workers) as pool:
            where = {"executor": pool, "checkpoint": checkpoint}
            split = model.geodesics("chain", by=by, tol=0.004, rng=0, **where)
        np.testing.assert_equal(split.arguments(), whole.arguments())
    with pytest.raises(ValueError, match="another job"):
        model.geodesics("chain", by=by, tol=0.004, rng=1, checkpoint=tmp_path)


def test_an_unseeded_chain_resumes_in_a_later_round(tmp_path):
    run = partial(hd.ErdosRenyi(100, 2).geodesics, "chain", tol=3e-4, checkpoint=tmp_path)
    whole = run()
    lost = sorted((tmp_path / "round-2").glob("piece-*"))[::2]
    assert lost
    for path in lost:
        path.unlink()
    np.testing.assert_equal(run().arguments(), whole.arguments())


def test_shards_are_refused():
    with pytest.raises(ValueError, match="cannot be cut into shards"):
        table.task(hd.ErdosRenyi(100, 2), Request("chain"))


@pytest.mark.parametrize(
    "change",
    [
        {"hazards": np.zeros(3)},
        {"hazards": np.full((2, 2), np.nan)},
        {"counts": np.array([1.5, 2])},
        {"counts": np.array([1e30, 2])},
        {"part": np.array([0, 1])},
        {"sources": np.zeros(2)},
        {"targets": np.ones(1)},
        {"runs": 0},
    ],
)
def test_the_native_call_rejects_malformed_arrays(change):
    ones = np.ones(2)
    arguments = {
        **{"hazards": np.ones((2, 2)), "counts": ones, "drawn": False, "given": None},
        **{"exposure": ones, "part": np.array([0, 0]), "thresholds": [1.0], "sources": ones},
        **{"targets": ones, "pooled": True, "max_length": 9, "least_share": 0.1, "runs": 4},
        **{"seed": 0, "first": 0, "batches": 2, "threads": 1, "progress": None},
    }
    assert len(_core.chain.batches(**arguments)[0]) == 2
    with pytest.raises(ValueError, match=next(iter(change))):
        _core.chain.batches(**arguments | change)

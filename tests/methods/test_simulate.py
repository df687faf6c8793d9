import dataclasses
import itertools
import json
import pickle
from functools import partial

import numpy as np
import pytest
import scipy.sparse

import hopdist as hd
from hopdist import _core
from hopdist._runtime.threads import thread_limit
from hopdist.methods import table
from hopdist.methods.request import Request
from hopdist.methods.simulate_plan import Population, plan_pairs
from hopdist.sampling.sampler import Sampler
from hopdist.sampling.thinning import sample_rank_one
from tests.reference import simulate as literal

GIVEN, BY = ("giant", "small", None), ("network", "source", "pair")


class Custom(hd.Model):
    """Erdős–Rényi, as a model that the native loop does not know."""

    directed = False

    def __init__(self, n, degree, by_node=False):
        self._set(n=n, degree=degree, by_node=by_node)

    def arguments(self):
        return {"n": self.n, "degree": self.degree, "by_node": self.by_node}

    @property
    def structure(self):
        if self.by_node:
            return hd.Ensemble(np.full((self.n, self.n), self.degree / self.n)).structure
        return hd.ErdosRenyi(self.n, self.degree).structure

    @property
    def sampler(self):
        draw = partial(sample_rank_one, np.full(self.n, (self.degree / self.n) ** 0.5))
        return Sampler(draw, (lambda graph: np.arange(graph.n)) if self.by_node else None)


class WithClasses(Custom):
    @property
    def structure(self):
        return hd.SBM(self.n, np.full((2, 2), self.degree), names=("leaf", "other")).structure

    @property
    def sampler(self):
        return Sampler(super().sampler.draw, lambda graph: 1 * (graph.degrees() != 1))


def simulation_task(model, samples, **options):
    return table.task(model, Request("simulate", samples=samples, **options))


def whole_plan(model, given, by):
    everything = np.ones(len(model.structure.types), dtype=np.int64)
    return plan_pairs(Population.of(model.structure.giants), given, by, everything, everything)


def cascade(size, fixed=True):
    """A subcritical block feeds two giants in a row, beside a block that reaches neither."""
    degrees = np.array([[0.5, 1, 0, 0], [0, 2, 0.5, 0], [0, 0, 3, 0], [0, 0, 0, 0.5]])
    membership = {"sizes": [size] * 4} if fixed else {"n": 4 * size}
    return hd.SBM(affinity=4 * degrees, directed=True, names=list("abcd"), **membership)


def as_ensemble(model):
    blocks = np.repeat(np.arange(len(model.sizes)), model.sizes)
    matrix = model.affinity[np.ix_(blocks, blocks)] / model.n
    return hd.Ensemble(scipy.sparse.csr_array(matrix), model.directed)


def assert_identical(first, second):
    for key, value in first.arguments().items():
        np.testing.assert_equal(value, second.arguments()[key], err_msg=key)


def assert_close(result, other, slack=0.0):
    lengths = np.arange(max(len(result.lengths), len(other.lengths)))
    error = np.hypot(result.stderr(lengths), other.stderr(lengths))
    assert (abs(result.cdf(lengths) - other.cdf(lengths)) <= 5 * error + slack).all()


APART = hd.SBM(sizes=[20, 14, 10], affinity=np.diag([5.0, 8.0, 2.0]))


@pytest.mark.parametrize(
    "model", [cascade(10), cascade(10, False), APART, hd.ErdosRenyi(40, 1.6, True)]
)
@pytest.mark.parametrize(("given", "by"), list(itertools.product(GIVEN, BY)))
def test_counting_matches_the_literal_version(model, given, by):
    plan = whole_plan(model, given, by)
    for seed in range(3):
        graph = model.sample(seed)
        types = (
            graph.labels
            if model.names is None
            else np.array([*map(model.names.index, graph.labels)])
        )
        counts, pairs = _core.sampling.count_pairs(
            graph.indptr,
            graph.indices,
            graph.directed,
            types=types,
            plan=plan.native(graph.n),
            threads=1,
        )
        expected, expected_pairs = literal.count_pairs(
            literal.distances(graph.adjacency), types, plan
        )
        assert np.array_equal(counts[:, 0], expected[: len(counts)])
        assert not expected[len(counts) :].any()
        assert np.array_equal(pairs[0], expected_pairs)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("given", ["giant", "small"])
def test_the_giant_is_that_of_measure(directed, given):
    for degree in (0.5, 1.1, 3):
        graph = hd.ErdosRenyi(3000, degree, directed).sample(0)
        plan = whole_plan(hd.ErdosRenyi(9, 2), given, "network").native(graph.n)
        counts, _ = _core.sampling.count_pairs(
            graph.indptr, graph.indices, directed, types=graph.labels, plan=plan, threads=2
        )
        assert np.array_equal(counts.ravel(), hd.measure(graph, given=given).counts)


@pytest.mark.parametrize("directed", [False, True])
def test_a_tiny_ensemble_matches_all_its_graphs(directed):
    n = 3 if directed else 4
    matrix = np.random.default_rng(0).uniform(0.2, 0.8, (n, n)) * (1 - np.eye(n))
    matrix = matrix if directed else np.minimum(matrix, matrix.T)
    exact, lengths = literal.exact_pmf(matrix, directed), np.arange(n)
    model = hd.Ensemble(matrix)
    by_source = np.r_[np.zeros((1, n)), exact[1:].sum(axis=2) / (n - 1)]
    for by, pmf in zip(BY, (by_source.mean(axis=1), by_source, exact), strict=True):
        result = model.simulate(10_000, given=None, by=by, rng=1)
        assert (
            abs(result.cdf(lengths) - pmf.cumsum(axis=0)) <= 4.5 * result.stderr(lengths) + 1e-12
        ).all()
        mean = np.tensordot(lengths, pmf, 1) / pmf.sum(axis=0)
        assert (abs(result.mean() - mean) <= 4.5 * result.mean_stderr()).all()
        assert result.stderr(lengths).max() < 0.0051
        assert not result.counts[0].any()


@pytest.mark.parametrize(
    ("model", "by", "samples"),
    [
        (hd.ErdosRenyi(60, 2), "network", 20),
        (cascade(15), "network", 20),
        (cascade(15), "source", 20),
        (hd.Ensemble(np.full((6, 6), 0.3)), "pair", 80),
    ],
)
def test_standard_errors_match_the_spread_between_runs(model, by, samples):
    runs = [model.simulate(samples, by=by, rng=seed) for seed in range(200)]
    for value, error in (
        (lambda d: d.cdf(2), lambda d: d.stderr(2)),
        (lambda d: d.mean(), lambda d: d.mean_stderr()),
    ):
        claimed = np.sqrt(np.mean([error(run) ** 2 for run in runs], axis=0))
        assert claimed == pytest.approx(np.std([value(run) for run in runs], axis=0), rel=0.2)


def test_one_sample_has_no_error_bar_rather_than_a_zero_one():
    for model, by in ((hd.ErdosRenyi(50, 3), "network"), (cascade(20), "network")):
        result = model.simulate(1, by=by, rng=0)
        assert np.isfinite(result.mean())
        assert np.isnan([result.stderr(2), result.mean_stderr()]).all()
    result = hd.Ensemble(np.ones((2, 2))).simulate(1, by="pair", rng=0)
    np.testing.assert_equal(result.stderr(1), [[0, np.nan], [np.nan, 0]])


def test_the_fields_of_a_result():
    result = hd.SBM(sizes=[3, 1], affinity=np.full((2, 2), 4), names=["x", "y"]).simulate(
        7, by="pair", rng=0
    )
    assert (result.method, result.given, result.info["samples"]) == ("simulated", "giant", 7)
    assert result.sources == result.targets == ("x", "y")
    assert result.counts.tolist() == [[[0, 0], [0, 0]], [[42, 21], [21, 0]]]
    assert result.pmf(1).tolist() == [[1, 1], [1, 0]]
    assert not result.unreachable.any()
    assert not result.stderr(1).any()


@pytest.mark.parametrize("given", GIVEN)
def test_graphs_with_no_pair_or_no_edge(given):
    assert np.isnan(hd.ErdosRenyi(1, 1).simulate(3, given=given, rng=0).mean())
    assert hd.ErdosRenyi(5, 0).simulate(3, given=given, rng=0).unreachable_pairs == 60


@pytest.mark.parametrize(
    "model", [hd.ErdosRenyi(200, 0.7), hd.ErdosRenyi(200, 1), Custom(200, 0.7)]
)
def test_without_a_giant_nothing_is_conditioned(model):
    first, *others = (model.simulate(5, given=given, rng=0) for given in GIVEN)
    assert first.counts.sum() + first.unreachable_pairs == 5 * 200 * 199
    assert all(np.array_equal(first.counts, other.counts) for other in others)


@pytest.mark.parametrize(
    "model", [hd.ErdosRenyi(300, 2), hd.ErdosRenyi(300, 2, True), Custom(300, 2)]
)
def test_giant_and_small_share_out_the_sources(model):
    giant, small, whole = (model.simulate(20, given=given, rng=0) for given in GIVEN)
    assert giant.unreachable_pairs + small.unreachable_pairs == whole.unreachable_pairs
    assert giant.unreachable == pytest.approx(1 - model.giant_fraction(), abs=0.03)


def test_each_supercritical_part_has_its_own_giant():
    model = hd.SBM(sizes=[900, 600, 300], affinity=np.diag([4.0, 9.0, 3.0]))
    result = model.simulate(10, by="pair", rng=0)
    assert 1 - result.unreachable.diagonal()[:2] == pytest.approx(model.percolation()[:2], abs=0.03)
    assert result.pmf(1)[2, 2] == pytest.approx(3 / 1800, rel=0.15)


@pytest.mark.parametrize("fixed", [False, True])
@pytest.mark.parametrize("given", ["giant", "small"])
def test_pooled_results_weigh_pairs_as_predictions_do(given, fixed):
    model = cascade(50, fixed)
    network, source, pair = (model.simulate(40, given=given, by=by, rng=0) for by in BY)
    targets = (50 - fixed * np.eye(4)) / (200 - fixed)
    sources = model.percolation() if given == "giant" else 1 - model.percolation()
    lengths = np.arange(30)
    # Blocks a and d are conditioned alike, so their counts are pooled, at the sizes they drew.
    pooled = (pair.cdf(lengths) * targets).sum(axis=2)
    assert source.cdf(lengths) == pytest.approx(pooled, abs=1e-12 if fixed else 1e-4)
    assert network.cdf(lengths) == pytest.approx(source.cdf(lengths) @ sources / sources.sum())
    assert network.cdf(200) + network.unreachable == pytest.approx(1)


def test_conditioning_depends_on_the_target():
    result = cascade(200).simulate(20, by="pair", rng=0)
    sources = (
        (result.counts.sum(axis=0) + result.unreachable_pairs) / (20 * (200 - np.eye(4))) / 200
    )
    for target in range(4):
        on = cascade(200).percolation(target=target)
        assert sources[:, target] == pytest.approx(np.where(on > 0, on, 1), abs=0.04)


@pytest.mark.parametrize("given", GIVEN)
def test_other_routes_agree_with_blocks(given):
    for model, same in (
        (cascade(40), as_ensemble(cascade(40))),
        (hd.ErdosRenyi(100, 2), Custom(100, 2)),
    ):
        assert_close(*(m.simulate(300, given=given, rng=0) for m in (model, same)), slack=1e-4)


@pytest.mark.parametrize("by", BY)
def test_it_estimates_what_geodesics_predicts(by):
    model = hd.SBM(sizes=[300, 700], affinity=[[40, 8], [8, 20]], names=["p", "q"])
    assert (
        np.max(hd.compare(model.geodesics(by=by), model.simulate(10, by=by, rng=0)).max_cdf_gap)
        < 0.02
    )


def test_axes_of_other_models():
    with pytest.raises(ValueError, match=r"by='source' needs blocks or nodes .* this model lacks"):
        Custom(30, 3).simulate(by="source")
    result = WithClasses(30, 3).simulate(20, given=None, by="pair", rng=0)
    assert result.sources == ("leaf", "other")
    assert result.pmf(1)[0, 0] < result.pmf(1)[1, 1]
    result = Custom(30, 3, by_node=True).simulate(20, by="pair", rng=0)
    assert np.array_equal(result.pmf(0), np.eye(30))


@pytest.mark.parametrize(
    ("model", "samples", "by"),
    [
        (hd.ErdosRenyi(20, 2), 2500, "network"),
        (hd.SBM.planted(3100, 3, 3, 2), 3, "source"),
        (cascade(30, False), 60, "network"),
        (as_ensemble(cascade(8)), 30, "pair"),
        (Custom(50, 2), 11, "network"),
    ],
)
def test_threads_and_pieces_do_not_change_the_result(model, samples, by):
    whole = model.simulate(samples, by=by, rng=5, threads=1)
    assert_identical(whole, model.simulate(samples, by=by, rng=5, threads=2))
    task = pickle.loads(pickle.dumps(simulation_task(model, samples, given="giant", by=by, rng=5)))
    done = []
    with thread_limit(3):
        cuts = itertools.pairwise([0, 1, samples // 2 + 1, samples])
        pieces = [task.run(start, stop, done.append) for start, stop in cuts]
    assert sum(done) == samples
    assert_identical(whole, task.combine(json.loads(json.dumps(task.describe())), pieces))


def test_the_fingerprint_covers_all_that_decides_the_result():
    def fingerprint(degree=2, samples=5, given="giant", by="network", rng=0):
        return simulation_task(
            hd.ErdosRenyi(9, degree), samples, given=given, by=by, rng=rng
        ).fingerprint()

    changes = [{}, {"degree": 3}, {"samples": 6}, {"given": None}, {"by": "pair"}, {"rng": 1}]
    assert len({fingerprint(**change) for change in changes * 2}) == len(changes)


@pytest.mark.parametrize(
    ("n", "options", "error", "message"),
    [
        (9, {"samples": 0}, ValueError, "samples must be at least 1, not 0"),
        (9, {"samples": "3"}, TypeError, "samples must be a number"),
        (9, {"given": "big"}, ValueError, "given must be one of"),
        (9, {"by": "block"}, ValueError, "by must be one of"),
        (9, {"rng": -1}, ValueError, "rng must be"),
        (10**12, {}, ValueError, "at most 2,147,483,646 nodes"),
        (10**7, {"samples": 10**6}, ValueError, "too many pairs"),
        (10**7, {}, MemoryError, "TB"),
    ],
)
def test_bad_requests(n, options, error, message):
    with pytest.raises(error, match=message):
        hd.ErdosRenyi(n, n / 2).simulate(**options)


def test_a_result_that_cannot_fit_is_refused():
    model = hd.Ensemble(scipy.sparse.eye_array(300_000, k=1))
    with pytest.raises(MemoryError, match="by='network'"):
        model.simulate(given=None, by="pair")


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("part_of", [0, 1]),
        ("part_of", [-2, 0]),
        ("group_of", [0]),
        ("row_of", [0, 2]),
        ("column_of", [-2, 0]),
        ("column_of", [-1, -1]),
        ("quota", -1.0),
        ("upstream", [True]),
        ("rules", [[1]]),
    ],
)
def test_the_core_refuses_a_malformed_plan(field, value):
    plan = dataclasses.replace(
        whole_plan(hd.SBM.planted(9, 2, 3, 1), "giant", "pair"), **{field: np.array(value)}
    )
    with pytest.raises(ValueError, match=r"must|out of range"):
        plan.native(9)


def test_chung_lu_agrees_with_its_ensemble_node_by_node():
    degrees = np.r_[0, np.linspace(4, 1, 19)]
    same = hd.Ensemble(np.outer(degrees, degrees) / degrees.sum())
    results = [m.simulate(400, by="source", rng=0) for m in (hd.ChungLu(degrees), same)]
    assert_close(*results, slack=1e-3)
    assert results[0].unreachable[0] == 1

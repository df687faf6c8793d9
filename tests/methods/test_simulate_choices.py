"""Simulating some of the pairs: sampled sources, chosen ends, probes, and further rounds."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hopdist as hd
from hopdist.methods.request import Request
from hopdist.methods.simulate import Simulation, SimulationTask
from hopdist.sampling.probes import Probes
from tests.methods.test_simulate import (
    BY,
    GIVEN,
    as_ensemble,
    assert_close,
    assert_identical,
    cascade,
)

HALVES = np.array([[5.0, 1.0], [1.0, 2.5]])
ONE_WAY = np.array([[5.0, 2.0], [0.5, 2.5]])


def steps(n, affinity):
    """A block model of two halves, as a graphon."""

    def kernel(x, y):
        return affinity[1 * (x > 0.5), 1 * (y > 0.5)]

    return hd.Graphon(n, kernel, directed=bool((affinity != affinity.T).any()))


FAMILIES = {
    "near the threshold": hd.ErdosRenyi(200, 1.2),
    "cascade": cascade(40, False),
    "ensemble": as_ensemble(cascade(30)),
    "weights": hd.ChungLu(np.linspace(0.5, 4, 150)),
    "degrees": hd.DegreeBlockModel([1, 1, 2, 3] * 40),
    "space": hd.MaxGraphon(150, 6),
}


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("given", GIVEN)
def test_sampled_sources_estimate_what_all_sources_do(name, given):
    model = FAMILIES[name]
    samples = 2000 if model.sampler.native_loop else 150
    some = model.simulate(samples, sample=6, given=given, rng=1)
    assert_close(some, model.simulate(samples, given=given, rng=2), slack=5e-4)
    assert some.cdf(500) + some.unreachable == pytest.approx(1)


@pytest.mark.parametrize("by", BY[1:])
@pytest.mark.parametrize("model", [cascade(30), as_ensemble(cascade(3))])
def test_sampled_sources_by_row(model, by):
    some, every = (model.simulate(3000, sample=k, by=by, rng=1) for k in (6, None))
    assert_close(some, every, slack=0.01)


def test_so_many_sources_are_searched():
    result = hd.ErdosRenyi(500, 3).simulate(7, sample=20, rng=0)
    assert result.counts.sum() + result.unreachable_pairs == 7 * 20 * 499
    model = hd.SBM(sizes=[2, 98, 400], affinity=np.full((3, 3), 3))
    result = model.simulate(7, sample=20, given=None, by="source", rng=0)
    assert ((result.counts.sum(axis=0) + result.unreachable_pairs) / 7 / 499).tolist() == [2, 9, 9]
    assert np.array_equal(model.simulate(sample=500, rng=0).counts, model.simulate(rng=0).counts)


@pytest.mark.parametrize(("degree", "given"), [(3, "giant"), (3, None), (20, None)])
def test_lengths_among_the_sources_correct_a_simulation(degree, given):
    """The same seed draws the same graphs, so the sources alone make the difference."""
    model, errors = hd.ErdosRenyi(1500, degree), []
    for seed in range(12):
        some, every = (model.simulate(2, sample=k, given=given, rng=seed) for k in (300, None))
        plain = some.lengths @ some.counts / some.counts.sum()
        errors.append(np.array([some.mean(), plain]) - every.mean())
        assert some.pmf(some.lengths).sum() + some.unreachable == pytest.approx(1, abs=1e-12)
        assert (some.unreachable == 0) == (every.unreachable == 0)
    corrected, plain = np.linalg.norm(errors, axis=0)
    assert corrected < plain / 1.5


def test_errors_of_sampled_sources_match_the_spread_between_runs():
    runs = [hd.ErdosRenyi(200, 2).simulate(20, sample=8, rng=seed) for seed in range(200)]
    values = [(run.mean(), run.cdf(6)) for run in runs]
    errors = [(run.mean_stderr(), run.stderr(6)) for run in runs]
    assert np.sqrt(np.square(errors).mean(axis=0)) == pytest.approx(
        np.std(values, axis=0), rel=0.15
    )


@pytest.mark.parametrize("model", [cascade(30), hd.MaxGraphon(100, 6)])
def test_sampled_sources_are_the_same_anywhere(model, tmp_path):
    options = {"sample": 70, "by": "source", "rng": 3}
    whole = model.simulate(20, threads=1, **options)
    with ThreadPoolExecutor(2) as pool:
        assert_identical(whole, model.simulate(20, executor=pool, checkpoint=tmp_path, **options))
    with pytest.raises(ValueError, match="another job"):
        model.simulate(20, checkpoint=tmp_path, sources=[0], **options)


@pytest.mark.parametrize("by", BY)
@pytest.mark.parametrize("given", GIVEN)
@pytest.mark.parametrize(("sources", "targets"), [("bab", "cbcc"), ("d", "da"), ("ab", "c")])
def test_chosen_ends_match_the_chain(sources, targets, given, by):
    model = cascade(300)
    ends = {"sources": list(sources), "targets": list(targets), "by": by, "given": given, "rng": 0}
    result, chain = (
        model.simulate(100, sample=100, **ends),
        model.geodesics("chain", tol=0.01, **ends),
    )
    assert (result.sources, result.targets) == (chain.sources, chain.targets)
    assert_close(result, chain, slack=2e-3)


def test_chosen_nodes_are_entries_of_the_whole_result():
    model = hd.ChungLu(np.linspace(1, 4, 12))
    whole = model.simulate(30, by="pair", rng=0)
    some = model.simulate(30, by="pair", sources=[7, 2, 7], targets=[2, 5], rng=0)
    entries = np.ix_([7, 2, 7], [2, 5])
    assert np.array_equal(some.pmf(range(12)), whole.pmf(range(12))[:, *entries])
    np.testing.assert_equal(some.mean_stderr(), whole.mean_stderr()[entries])


def test_max_length_leaves_longer_paths_unresolved():
    whole, cut = (hd.ErdosRenyi(99, 2).simulate(max_length=last, rng=0) for last in (None, 3))
    assert np.array_equal(cut.pmf(cut.lengths), whole.pmf(range(4)))
    assert cut.unreachable == whole.unreachable
    assert cut.unresolved == pytest.approx(whole.sf(3) - whole.unreachable)


def test_probes_have_their_edge_probabilities():
    chances = np.array([[0, 0.01, 0.3, 0.5, 0.51, 1], [1, 0.9, 0, 0.2, 0.05, 0]])
    edges = Probes(np.zeros(2), 20_000).edges(
        lambda *_: chances, np.zeros(6), np.random.default_rng(0)
    )
    present = np.zeros((40_000, 6))
    present[*edges.T] = 1
    assert present.reshape(2, -1, 6).mean(axis=1) == pytest.approx(chances, abs=0.012)


@pytest.mark.parametrize(
    ("n", "affinity", "given"),
    [
        (6, HALVES, None),
        (6, ONE_WAY, None),
        (600, HALVES, "giant"),
        (600, ONE_WAY, "small"),
        (600, np.diag([8.0, 5]), "giant"),
    ],
)
@pytest.mark.parametrize("by", BY)
def test_probes_match_the_blocks_of_a_step_kernel(n, affinity, given, by):
    model, options = steps(n, affinity), {"given": given, "by": by, "rng": 0}
    blocks = hd.SBM(n, affinity, directed=model.directed)
    result = model.simulate(
        300 if n < 10 else 60,
        sources=[0.2, 0.7],
        targets=None if by == "source" else [0.3, 0.9],
        **options,
    )
    assert_close(result, blocks.geodesics("chain", tol=0.004, **options), slack=1e-3)


def test_a_continuous_model_has_the_axes_of_its_predictions():
    for model in hd.MaxGraphon(50, 6), hd.GaussianRGG(50, [1.0, 1.0], 3):
        result = model.simulate(2, given=None, by="pair", rng=0)
        assert np.array_equal(result.sources, model.points)
        assert result.targets == result.sources


def test_each_part_with_fixed_degrees_has_its_own_giant():
    model = hd.DegreeBlockModel([3] * 60, [0] * 40 + [1] * 20, [[120, 0], [0, 60]])
    result = model.simulate(20, rng=0)
    assert result.unreachable == pytest.approx(2 * 40 * 20 / (60 * 59), abs=0.01)


def test_a_simulation_grows_and_resumes(tmp_path, monkeypatch):
    def run(**where):
        request = Request("simulate", sample=16, rng=0, **where)
        simulation = Simulation(hd.ErdosRenyi(100, 2), request)
        return [simulation.add(count) for count in (16, 250, 2000)][-1]

    result = run()
    assert result.info["samples"] == 2266
    whole = hd.ErdosRenyi(100, 2).simulate(2266, sample=16, rng=1)
    assert result.mean_stderr() == pytest.approx(whole.mean_stderr(), rel=0.2)
    assert result.counts.sum() + result.unreachable_pairs == pytest.approx(
        result.info["samples"] * 16 * 99, rel=0.01
    )
    with ThreadPoolExecutor(2) as pool:
        assert_identical(result, run(executor=pool, checkpoint=tmp_path))
    monkeypatch.delattr(SimulationTask, "_natively")
    assert_identical(result, run(checkpoint=tmp_path))


def test_sweeps_take_a_sample():
    def model(degree):
        return hd.ErdosRenyi(2000, degree)

    table = hd.sweep(model, {"degree": [4]}, method="simulate", sample=50, rng=0)
    assert abs(table["mean"][0] - model(4).simulate(rng=0).mean()) < 5 * table["mean_stderr"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sample": 0}, "sample must be at least 1"),
        ({"sources": [2]}, "sources"),
        ({"targets": []}, "targets"),
    ],
)
def test_bad_choices(options, message):
    with pytest.raises(ValueError, match=message):
        hd.ErdosRenyi(9, 2).simulate(**options)


@pytest.mark.parametrize("degree", [1, 4])
def test_the_interval_of_the_mean_covers_with_few_samples(degree):
    model = hd.ErdosRenyi(300, degree)
    truth = model.simulate(4000, given=None, rng=0).mean()
    runs = (model.simulate(10, given=None, rng=seed) for seed in range(1, 201))
    low, high = np.transpose([run.info["mean_interval"] for run in runs])
    assert 0.9 <= np.mean((low <= truth) & (truth <= high)) < 1


def test_few_graphs_near_the_threshold_warn_of_their_errors():
    with pytest.warns(hd.AccuracyWarning, match=r"10 sampled graphs differ widely.* between \d"):
        hd.ErdosRenyi(300, 1).simulate(10, given=None, rng=0)
    assert hd.ErdosRenyi(300, 4).simulate(10, rng=0).info["unevenness"] < 0.02

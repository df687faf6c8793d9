from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hopdist as hd
from hopdist.empirical.measure import measure_task
from hopdist.empirical.sample_task import SampleTask
from tests.empirical.test_measure import assert_same, path, random_graph


def heavy_tailed(n=1500, **options):
    rng = np.random.default_rng(0)
    weights = np.arange(1, n + 1) ** -0.7
    ends = rng.choice(n, size=(3 * n, 2), p=weights / weights.sum())
    return hd.Graph.from_edges(ends, n=n, **options)


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (heavy_tailed(), {}),
        (heavy_tailed(), {"given": "giant"}),
        (heavy_tailed(directed=True), {"given": "giant"}),
        (heavy_tailed(), {"sources": np.arange(900), "targets": np.arange(500, 1500)}),
        (heavy_tailed(), {"labels": np.arange(1500) // 750, "by": "source"}),
        (heavy_tailed(), {"labels": np.arange(1500) // 750, "by": "pair"}),
        (path(400), {}),
    ],
)
def test_the_correction_cuts_the_error_and_its_standard_errors_cover(graph, options):
    truth = hd.measure(graph, **options)
    results = [hd.measure(graph, sample=128, rng=seed, **options) for seed in range(80)]
    errors = np.array([d.mean() - truth.mean() for d in results])
    plain = [np.tensordot(d.lengths, d.counts, 1) / d.counts.sum(0) - truth.mean() for d in results]
    assert rms(errors) < rms(plain) / 2
    body = np.unique(truth.quantile([0.1, 0.5, 0.9])).astype(int)
    gaps = np.array([d.cdf(body) - truth.cdf(body) for d in results])
    for error, stated in [
        (errors, np.array([d.mean_stderr() for d in results])),
        (gaps, np.array([d.stderr(body) for d in results])),
    ]:
        assert np.mean(abs(error) <= 2 * stated) > 0.88
        assert 0.7 < rms(stated) / rms(error) < 1.4


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.data())
def test_every_estimate_is_a_distribution_that_is_exact_at_length_1(data):
    def draw(*values):
        return data.draw(st.sampled_from(values))

    n, seed = draw(3, 20, 60), draw(*range(20))
    graph = random_graph(n, int(n * draw(0, 0.4, 1, 3, 60)), seed, directed=draw(False, True))
    options = {"labels": np.arange(n) % 3, "given": draw(None, "giant", "small")}
    options |= {"by": draw("network", "source", "pair"), "sources": draw(None, None, [2, 0, 2])}
    options["targets"] = draw(None, None, [1], [])
    size = draw(1, 2, 5, 16, 30)
    result, truth = (
        hd.measure(graph, sample=size, rng=seed, **options),
        hd.measure(graph, **options),
    )
    pmf, seen = result.pmf(result.lengths), result.counts.sum(0) + result.unreachable_pairs > 0
    assert (pmf >= 0).all()
    assert np.all(result.unreachable >= 0)
    np.testing.assert_allclose(pmf.sum(axis=0) + result.unreachable, seen, atol=1e-12)
    np.testing.assert_allclose(result.pmf(1), truth.pmf(1) * seen, rtol=1e-14)
    assert not np.any(result.stderr(1))
    assert not np.any((truth.unreachable == 0) & (result.unreachable > 0))
    if options["by"] == "network" and size > 1:
        assert np.isfinite([*result.stderr(result.lengths), result.mean_stderr()]).all()


@pytest.mark.parametrize("directed", [False, True])
def test_counts_are_those_of_the_sampled_sources(directed):
    graph = heavy_tailed(directed=directed)
    result = hd.measure(graph, sample=100, rng=1)
    raw = hd.measure(graph, sources=measure_task(graph, sample=100, rng=1).nodes)
    np.testing.assert_array_equal(np.trim_zeros(result.counts, "b"), raw.counts)
    assert result.unreachable_pairs == raw.unreachable_pairs


def test_a_rare_length_keeps_its_relative_precision():
    graph = random_graph(20_000, 40_000)
    truth = hd.measure(graph).pmf(2)
    found = [hd.measure(graph, sample=64, rng=seed).pmf(2) for seed in range(20)]
    assert rms(found / truth - 1) < 0.1  # About 2 pairs of sources are so near.


def test_isolated_nodes_count_though_no_source_is_one():
    graph = hd.Graph.from_edges(random_graph(3000, 20_000).edges(), n=3010)
    truth = hd.measure(graph).unreachable
    for seed in range(10):
        assert hd.measure(graph, sample=256, rng=seed).unreachable == pytest.approx(truth, rel=0.1)


def test_a_few_targets_are_counted_exactly():
    graph, targets = heavy_tailed(directed=True), np.arange(0, 1500, 50)
    result = hd.measure(graph, targets=targets, sample=64, rng=0)
    assert hd.compare(result, hd.measure(graph, targets=targets)).max_cdf_gap < 1e-3


@pytest.mark.parametrize(("directed", "tol"), [(False, 5e-4), (True, 2.5e-4)])
def test_a_tolerance_is_met_by_sampling(directed, tol, tmp_path, monkeypatch):
    graph = heavy_tailed(20_000, directed=directed)
    result = hd.measure(graph, tol=tol, rng=0)
    assert 512 < result.info["samples"] < 5000
    assert 0 < result.stderr(result.lengths).max() <= tol
    assert hd.compare(result, hd.measure(graph)).max_cdf_gap < 4 * tol
    with ThreadPoolExecutor(2) as pool:
        assert_same(result, hd.measure(graph, tol=tol, rng=0, executor=pool))
    first = hd.measure(graph, tol=tol, checkpoint=tmp_path)
    monkeypatch.setattr(SampleTask, "run", None)
    assert_same(first, hd.measure(graph, tol=tol, checkpoint=tmp_path))


@pytest.mark.parametrize(
    ("n", "options"),
    [
        (300, {"tol": 0.1}),
        (3000, {"tol": 1e-300}),
        (3000, {"tol": 0.1, "by": "source"}),
        (3000, {"tol": 0.1, "by": "source", "labels": np.arange(3000) > 0}),
    ],
)
def test_a_tolerance_is_met_by_counting_where_sampling_does_not_pay(n, options):
    graph = heavy_tailed(n)
    assert_same(hd.measure(graph, rng=0, **options), hd.measure(graph, **options | {"tol": None}))


@pytest.mark.parametrize("by", ["source", "pair"])
@pytest.mark.parametrize("directed", [False, True])
def test_a_rare_label_does_not_force_an_exact_count(by, directed):
    graph = heavy_tailed(8000, directed=directed)
    options = {"labels": np.searchsorted([1, 4, 30, 400], np.arange(8000), "right"), "by": by}
    result, truth = hd.measure(graph, tol=0.02, rng=0, **options), hd.measure(graph, **options)
    assert result.info["samples"] <= 512
    gaps = abs(result.cdf(truth.lengths) - truth.cdf(truth.lengths))
    assert gaps[:, :3].max() < 1e-12  # All of their nodes are sources.
    assert (gaps <= 4 * result.stderr(truth.lengths) + 1e-4).all()


def test_a_mean_that_an_unseen_component_could_change_is_doubted():
    graph = hd.Graph.from_edges(path(40).edges(), n=50_000)
    for options in {}, {"directed": True}, {"labels": np.arange(graph.n) % 2, "by": "pair"}:
        with pytest.warns(hd.AccuracyWarning, match="none of the 512 sampled sources"):
            hd.measure(graph, sample=512, rng=0, **options)
    hd.measure(graph, sample=16, rng=0, given="giant")
    hd.measure(graph, sample=512, rng=0, targets=[3, 4])  # These are searched from.


NODES = np.arange(1, 20_000)
THIN = {
    "path": np.c_[NODES - 1, NODES],
    "star": np.c_[0 * NODES, NODES],
    "tree": np.c_[np.random.default_rng(0).integers(NODES), NODES],
    "cycle with chords": np.r_[np.c_[NODES - 1, NODES], [(0, 19_999), (5, 9000), (70, 15_000)]],
    "pairs": NODES[1:].reshape(-1, 2),
}


@pytest.mark.parametrize("shape", THIN)
def test_a_tolerance_is_met_by_counting_on_thin_graphs(shape):
    graph = hd.Graph.from_edges(THIN[shape])
    assert_same(hd.measure(graph, tol=0.05, rng=0), hd.measure(graph))


def test_thin_graphs_are_sampled_where_no_shortcut_applies():
    tree, sparse = hd.Graph.from_edges(THIN["tree"]), hd.ErdosRenyi(20_000, 2).sample(0)
    assert "samples" in hd.measure(tree, tol=0.05, rng=0, targets=NODES[::2]).info
    assert "samples" in hd.measure(tree, tol=0.05, rng=0, sources=NODES[::2]).info
    assert "samples" in hd.measure(sparse, tol=0.05, rng=0).info

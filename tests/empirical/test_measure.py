import itertools
import json
import os
import pickle
import signal
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import hopdist as hd
from hopdist._runtime import limits
from hopdist._runtime.threads import thread_limit
from hopdist.empirical.measure import measure_task
from tests.reference.search import distances


def path(n, **options):
    return hd.Graph.from_edges(np.c_[np.arange(n - 1), np.arange(1, n)], n=n, **options)


def random_graph(n, edges, seed=0, **options):
    return hd.Graph.from_edges(
        np.random.default_rng(seed).integers(n, size=(edges, 2)), n=n, **options
    )


def test_real_graphs_have_their_known_counts(shared, reference, isa):
    for name, known in reference["graphs"].items():
        file = shared / "data" / name.removesuffix(" (directed)")
        if "gowalla" in name:  # It takes seconds; the benchmarks check it.
            continue
        graph = hd.read_graph(file, directed="(directed)" in name)
        result = hd.measure(graph)
        assert result.counts.tolist() == known["counts"], name
        assert result.unreachable_pairs == known["unreachable_pairs"], name


def test_the_largest_component_of_the_email_network(shared):
    giant = hd.read_graph(shared / "data/email-eu-core/email-Eu-core.txt").giant()
    assert giant.n == 986
    assert hd.measure(giant).mean() == pytest.approx(2.58693, abs=5e-6)


@pytest.mark.parametrize(
    ("edges", "n", "directed", "counts", "unreachable"),
    [
        ([(0, 1)], 3, False, [0, 2], 4),
        ([(0, 1)], 2, True, [0, 1], 1),
        ([(2, 2), (2, 3), (3, 2), (2, 3)], 4, True, [0, 2], 10),
    ],
)
def test_unreachable_pairs_stay_out_of_the_mean(edges, n, directed, counts, unreachable):
    result = hd.measure(hd.Graph.from_edges(edges, n=n, directed=directed))
    assert (result.counts.tolist(), result.unreachable_pairs) == (counts, unreachable)
    assert (result.mean(), result.method, result.counts.dtype) == (1, "measured", np.int64)
    assert result.unreachable == unreachable / (n * (n - 1))


@pytest.mark.parametrize("n", [0, 1, 2, 20])
@pytest.mark.parametrize("options", [{}, {"sample": 1, "rng": 0}, {"given": "small"}])
def test_graphs_without_edges(n, options):
    result = hd.measure(np.zeros((n, n)), **options)
    assert result.counts.tolist() == [0]
    assert np.isnan(result.mean())
    assert result.unreachable == (n > 1)
    assert hd.measure(np.zeros((n, n)), by="pair", **options).shape[1] == n


@pytest.mark.parametrize("by", ["network", "pair"])
def test_a_subset_takes_memory_in_proportion_to_the_graph(by):
    graph = path(200_000)
    tracemalloc.start()
    result = hd.measure(graph, by=by, sources={0}, targets={2})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.counts.ravel().tolist() == [0, 0, 1]
    assert peak < 100 * graph.n


def test_an_untidy_matrix_is_read_as_its_dense_form_and_left_alone():
    data, indices, indptr = [1, 0, 1, 1, 2, 1], [2, 3, 1, 1, 1, 3], [0, 4, 5, 6, 6]
    matrix = scipy.sparse.csr_array((np.array(data), np.array(indices), np.array(indptr)))
    result = hd.measure(matrix, by="pair")
    assert (matrix.data.tolist(), matrix.indices.tolist()) == (data, indices)
    np.testing.assert_array_equal(result.counts, hd.measure(matrix.toarray(), by="pair").counts)
    assert result.mean()[0].tolist() == [0, 1, 1, 2]


def test_direction_can_be_overridden():
    assert hd.measure(path(3, directed=True), directed=False).counts.tolist() == [0, 4, 2]


@st.composite
def measurements(draw):
    n = draw(st.integers(1, 30))
    seed, directed = draw(st.integers(0, 1000)), draw(st.booleans())
    graph = random_graph(n, draw(st.integers(0, 2 * n)), seed, directed=directed)
    labels = draw(st.sampled_from([None, np.random.default_rng(seed).permutation(n) % 4]))
    some = st.none() | st.lists(
        st.integers(0, (n if labels is None else min(n, 4)) - 1), max_size=12
    )
    return graph, {
        "labels": labels,
        "given": draw(st.sampled_from([None, "giant", "small"])),
        "by": draw(st.sampled_from(["network", "source", "pair"])),
        "sources": draw(some),
        "targets": draw(some),
    }


@settings(max_examples=200)
@given(measurements())
def test_every_option_agrees_with_the_distance_matrix(measurement):
    graph, options = measurement
    codes = np.arange(graph.n) if options["labels"] is None else options["labels"]

    def members(chosen, pooled):
        table = np.arange(codes.max() + 1)[:, None] == codes
        table = table if chosen is None else table[np.array(chosen, dtype=int)]
        return (table.any(axis=0) if pooled else table).astype(int)

    rows = members(options["sources"], options["by"] == "network")
    columns = members(options["targets"], options["by"] != "pair")
    if options["given"]:
        rows = rows * (graph.on_giant() == (options["given"] == "giant"))
    table = distances(graph.adjacency.toarray())

    def pairs(mask):
        return rows @ mask @ columns.T

    result = hd.measure(graph, **options)
    last = len(result.counts) - 1
    np.testing.assert_array_equal(result.unreachable_pairs, pairs(table < 0), strict=True)
    assert not result.counts[0].any()
    assert not pairs(table > last).any()
    assert last == 0 or result.counts[last].any()
    for length in range(1, last + 1):
        np.testing.assert_array_equal(result.counts[length], pairs(table == length))
        total = pairs(table != 0)
        np.testing.assert_allclose(result.pmf(length) * total, pairs(table == length))
    by_nodes = options["labels"] is None and options["by"] == "pair"
    np.testing.assert_array_equal(result.pmf(0), pairs(table == 0) * by_nodes)
    np.testing.assert_allclose(result.sf(-1), pairs((table != 0) | by_nodes) > 0)


def test_labels_and_nodes_by_name():
    graph = path(4, names=list("wxyz"), labels=["b", "a", "a", "c"])
    result = hd.measure(graph, by="pair", sources=["c", 0], targets="b")
    assert (result.sources, result.targets) == (("c", "a"), ("b",))
    assert result.mean().tolist() == [[3], [1.5]]
    assert hd.measure(graph, False, by="source").sources == tuple("wxyz")
    assert hd.measure(graph, sources="w", targets=["z"]).mean() == 3
    partly = hd.measure(graph, {"w": "known"}, by="source", unlabelled="other")
    assert partly.sources == ("known", "other")


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"by": "block"}, ValueError, "by .*'block'"),
        ({"given": "big"}, ValueError, "given .*'big'"),
        ({"sources": [4]}, ValueError, r"sources\[0\] .*4"),
        ({"targets": [-1]}, ValueError, r"targets\[0\] .*-1"),
        ({"targets": [0.5]}, ValueError, "targets.*0.5"),
        ({"sources": [[0, 1]]}, ValueError, "sources"),
        ({"labels": list("aabb"), "sources": "c"}, ValueError, "sources .*'c'"),
        ({"labels": [1, 2]}, ValueError, "labels"),
        ({"tol": 0}, ValueError, "tol .*0"),
        ({"tol": 0.1, "sample": 2}, ValueError, "sample=2 or tol=0.1, not both"),
        ({"sample": 0}, ValueError, "sample .*0"),
        ({"sample": "all"}, TypeError, "sample .*'all'"),
        ({"rng": -1}, ValueError, "rng .*-1"),
        ({"threads": 0, "sources": []}, ValueError, "threads .*0"),
    ],
)
def test_bad_arguments_are_named(options, error, message):
    with pytest.raises(error, match=message):
        hd.measure(path(4), **options)


def test_a_sample_of_everything_is_exact():
    graph = random_graph(50, 60)
    result = hd.measure(graph, sample=10**6, rng=1)
    np.testing.assert_array_equal(result.counts, hd.measure(graph).counts)
    assert result.mean_stderr() == 0
    assert not result.stderr(result.lengths).any()


def test_sampled_nodes_keep_their_own_rows():
    graph = random_graph(50, 60)
    result = hd.measure(graph, by="source", sample=12, rng=1)
    assert len(set(result.sources)) == 12
    expected = hd.measure(graph, by="source", sources=result.sources)
    np.testing.assert_array_equal(result.counts, expected.counts)


@pytest.mark.parametrize("by", ["network", "pair"])
def test_standard_errors_match_the_spread_of_samples(by):
    """Half the nodes are drawn, so the finite-population factor matters; many are isolated."""
    graph, labels, runs = random_graph(200, 170), np.arange(200) % 2, 400
    truth = hd.measure(graph, labels, by=by)
    results = [hd.measure(graph, labels, by=by, sample=100, rng=seed) for seed in range(runs)]
    for figure, error in [
        (lambda d: d.mean(), lambda d: d.mean_stderr()),
        (lambda d: d.cdf([2, 6, 99]), lambda d: d.stderr([2, 6, 99])),
    ]:
        values = np.array([figure(result) for result in results])
        stated = np.sqrt(np.mean([error(result) ** 2 for result in results], axis=0))
        np.testing.assert_allclose(values.std(axis=0), stated, rtol=4 / np.sqrt(2 * runs))
        assert (abs(values.mean(axis=0) - figure(truth)) < 4 * stated / np.sqrt(runs)).all()


def test_one_source_of_many_has_no_standard_error():
    assert np.isnan(hd.measure(path(5), sample=1, rng=0).mean_stderr())


def assert_same(a, b):
    np.testing.assert_equal(a.arguments(), b.arguments())


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"given": "giant"},
        {"sample": 1100, "rng": 3},
        {"sample": 600, "rng": 3, "given": "giant", "targets": np.arange(900)},
        {"by": "source", "given": "giant"},
        {"by": "pair", "targets": [5, 2, 5]},
        {"by": "pair", "labels": np.arange(2000) % 3},
        {"by": "source", "labels": [(i % 3, "x") for i in range(2000)], "sample": 700, "rng": 3},
    ],
)
def test_pieces_merge_to_the_whole(options, directed):
    graph = random_graph(2000, 3500, directed=directed)
    task = pickle.loads(pickle.dumps(measure_task(graph, **options)))
    bounds = [*range(0, task.units, task.grain), task.units]
    done = []
    pieces = [task.run(start, stop, done.append) for start, stop in itertools.pairwise(bounds)]
    merged = task.combine(json.loads(json.dumps(task.describe())), pieces)
    assert sum(done) == task.units
    for threads in (1, 2):
        assert_same(merged, hd.measure(graph, threads=threads, **options))


def test_a_fingerprint_tells_jobs_apart():
    graph = random_graph(30, 40)
    tasks = [
        measure_task(graph),
        measure_task(random_graph(30, 40, seed=1)),
        measure_task(graph, directed=True),
        measure_task(graph, targets=[1]),
        measure_task(graph, targets=[2]),
        measure_task(graph, by="source"),
        measure_task(graph, sample=5, rng=0),
        measure_task(graph, sample=5, rng=1),
    ]
    assert len({task.fingerprint() for task in tasks}) == len(tasks)
    assert measure_task(graph).fingerprint() == tasks[0].fingerprint()


def test_an_unseeded_sample_resumes_from_its_checkpoint(tmp_path):
    graph, options = random_graph(1500, 3000), {"sample": 600, "checkpoint": tmp_path / "job"}
    assert_same(hd.measure(graph, **options), hd.measure(graph, **options))


def test_calls_from_several_threads():
    graphs = [random_graph(1500, 3000, seed) for seed in range(4)]
    with ThreadPoolExecutor(4) as pool:
        for graph, result in zip(graphs, pool.map(hd.measure, graphs), strict=True):
            assert_same(result, hd.measure(graph))


@pytest.mark.parametrize("threads", [1, 2])
def test_an_interrupt_stops_the_search_and_leaves_it_usable(threads):
    # A plain path is counted by arithmetic, before any signal could arrive.
    steps = [np.c_[np.arange(200_000), np.arange(200_000) + step] for step in (1, 2)]
    task, done = measure_task(hd.Graph.from_edges(np.concatenate(steps))), []

    def interrupt(units):
        done.append(units)
        os.kill(os.getpid(), signal.SIGINT)

    with thread_limit(threads), pytest.raises(KeyboardInterrupt):
        task.run(0, task.units, interrupt)
    assert sum(done) < task.units
    assert hd.measure(path(3)).counts.tolist() == [0, 4, 2]


@pytest.mark.parametrize(("n", "lengths"), [(200_000, "2"), (5000, "[2-5],...")])
def test_a_result_that_cannot_fit_is_refused_before_the_search(monkeypatch, n, lengths):
    monkeypatch.setattr(limits, "available_memory", lambda: 4 * 10**9)
    with pytest.raises(MemoryError, match=f"of {lengths} or more lengths needs .*by='network'"):
        measure_task(path(n), by="pair")


def test_a_result_that_outgrows_its_estimate_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 10**8)
    chain = np.c_[np.arange(2000), np.arange(1, 2001)]
    task = measure_task(hd.Graph.from_edges(chain, n=20_000), by="source")
    with pytest.raises(MemoryError, match="by='network'"):
        task.run(0, task.units, None)

import os
import signal
import threading

import numpy as np
import pytest
import scipy.sparse

import hopdist as hd
from hopdist import _core
from tests.reference.sampling import (
    assert_binomial,
    assert_pair_frequencies,
    assert_same,
    assert_simple,
)

seeded = np.random.default_rng


def random_matrix(size, directed, power=1):
    matrix = seeded(0).random((size, size)) ** power
    return matrix if directed else np.minimum(matrix, matrix.T)


def test_every_arc_is_equally_frequent():
    model = hd.ErdosRenyi(4, 0.8, directed=True)
    assert_pair_frequencies(model.sample, np.full((4, 4), 0.2), repeats=4000)


@pytest.mark.parametrize("n", [1, 2, 5, 700])
@pytest.mark.parametrize("directed", [False, True])
def test_probabilities_of_one_and_zero(n, directed):
    for model in (
        hd.ErdosRenyi(n, n, directed),
        hd.SBM(n, np.full((3, 3), n), directed=directed),
        hd.Ensemble(np.ones((n, n)), directed),
    ):
        graph = model.sample(0)
        assert_simple(graph)
        assert graph.n_edges == n * (n - 1) // (1 if directed else 2)
    for degree in (0, 1e-310):
        assert hd.ErdosRenyi(n, degree, directed).sample(0).n_edges == 0


@pytest.mark.parametrize("directed", [False, True])
def test_fixed_blocks_are_unbiased_pair_by_pair(directed):
    sizes, matrix = [0, 7, 1, 0, 12, 5, 0], random_matrix(7, directed)
    matrix[1, 4] = matrix[4, 1] = 1
    matrix[5, 5] = 0
    model = hd.SBM(sizes=sizes, affinity=25 * matrix, directed=directed)
    blocks = np.repeat(np.arange(7), sizes)
    assert np.array_equal(model.sample(0).labels, blocks)
    assert_pair_frequencies(model.sample, matrix[np.ix_(blocks, blocks)])


@pytest.mark.parametrize("directed", [False, True])
def test_drawn_blocks_favour_no_node(directed):
    shares, matrix = np.array([0.2, 0, 0.5, 0.3]), random_matrix(4, directed)
    model = hd.SBM(6, 6 * matrix, shares, directed)
    assert_pair_frequencies(model.sample, np.full((6, 6), shares @ matrix @ shares))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("fixed", [False, True])
@pytest.mark.parametrize("blocks", [3, 300])
def test_edges_between_blocks_follow_the_labels(blocks, fixed, directed):
    sizes = seeded(1).multinomial(70_000, seeded(2).dirichlet(np.ones(blocks)))
    affinity = 20 * random_matrix(blocks, directed, power=2)
    membership = {"sizes": sizes} if fixed else {"n": 70_000, "proportions": sizes / 70_000}
    model = hd.SBM(affinity=affinity, directed=directed, **membership)
    graph = model.sample(3, threads=1)
    assert_simple(graph)
    for threads in (2, 5):
        assert_same(graph, other := model.sample(3, threads=threads))
        assert np.array_equal(graph.labels, other.labels)

    found = np.bincount(graph.labels, minlength=blocks)
    if not fixed:
        assert_binomial(found, 70_000, sizes / 70_000)
    ends = graph.labels[graph.edges()]
    a, b = (ends if directed else np.sort(ends)).T
    edges = np.bincount(a * blocks + b, minlength=blocks**2).reshape(blocks, blocks)
    pairs = np.outer(found, found) - np.diag(found)
    pairs = pairs if directed else np.triu(pairs) - np.diag(pairs.diagonal() // 2)
    assert_binomial(edges, pairs, affinity / 70_000)


def test_pair_indices_beyond_32_bits():
    graph = hd.SBM(sizes=[46_342, 46_342], affinity=np.full((2, 2), 3)).sample(0)
    assert graph.degrees().mean() == pytest.approx(3, abs=0.03)
    assert graph.degrees()[-5000:].mean() == pytest.approx(3, abs=0.1)


def test_the_gaps_between_edges_are_geometric():
    n, p = 20_000, 0.005
    tails, heads = hd.ErdosRenyi(n, n * p, directed=True).sample(0).edges().T
    gaps = np.diff(tails * (n - 1) + heads - (heads > tails)) - 1
    limits = np.arange(0, 3000, 10)
    law = -np.diff((1 - p) ** np.r_[limits, np.inf])
    assert_binomial(np.bincount(np.minimum(gaps // 10, 299), minlength=300), len(gaps), law)


def test_labels_are_the_names():
    model = hd.SBM(sizes=[2, 1], affinity=np.ones((2, 2)), names=["NA", 7])
    labels = model.sample(0).labels
    assert labels.tolist() == ["NA", "NA", 7]
    assert not labels.flags.writeable


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("form", [np.array, np.asfortranarray, scipy.sparse.csr_array])
def test_ensembles_are_unbiased_pair_by_pair(form, directed):
    matrix = np.clip(2 * random_matrix(15, directed) - 0.5, 0, 1)
    assert_pair_frequencies(hd.Ensemble(form(matrix)).sample, matrix)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array])
def test_threads_do_not_change_an_ensemble_sample(form, directed):
    model = hd.Ensemble(form(random_matrix(800, directed, power=4)))
    graph = model.sample(1, threads=1)
    assert_simple(graph)
    assert_same(graph, model.sample(1, threads=2))


def test_a_generator_moves_on():
    model, rng = hd.ErdosRenyi(100, 5), seeded(0)
    assert_same(model.sample(rng), model.sample(0))
    assert not np.array_equal(model.sample(rng).degrees(), model.sample(0).degrees())


def test_a_sample_that_cannot_fit_is_refused():
    with pytest.raises(ValueError, match="at most 2,147,483,646 nodes, not n=3,000,000,000"):
        hd.ErdosRenyi(3e9, 0).sample()
    with pytest.raises(MemoryError, match=r"TB .* geodesics"):
        hd.ErdosRenyi(1e7, 1e6).sample()


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("n", [30, 5000, 200_000])
def test_an_interrupt_stops_an_endless_simulation(n, threads):
    model = hd.ErdosRenyi(n, 3)
    before = model.sample(0)
    timer = threading.Timer(0.15, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):  # noqa: PT012
        timer.start()
        model.simulate(10**8, rng=0, threads=threads)
    timer.join()
    assert_same(before, model.sample(0))


ONES = np.ones((2, 2))
KEYWORDS = {
    "sample_blocks": ("n", "sizes", "fixed", "probabilities", "directed"),
    "sample_ensemble": ("pattern", "probabilities", "directed", "expected_edges"),
}


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        ("sample_blocks", (5, np.array([2.0, 2.0]), True, ONES, False)),
        ("sample_blocks", (4, np.array([1.5, 2.5]), True, ONES, False)),
        ("sample_blocks", (4, np.array([5.0, -1.0]), True, ONES, False)),
        ("sample_blocks", (4, np.zeros(2), False, ONES, False)),
        ("sample_blocks", (4, np.ones(3), False, ONES, False)),
        ("sample_blocks", (4, np.ones(2), False, np.nan * ONES, False)),
        ("sample_blocks", (-1, np.ones(2), False, ONES, False)),
        ("sample_ensemble", (None, np.ones((2, 3)), False, 0)),
        ("sample_ensemble", (([0, 1], np.array([1], np.int32)), np.ones(1), True, 0)),
        ("sample_ensemble", (([0, 1, 1], np.array([1], np.int32)), np.ones(0), True, 0)),
    ],
)
def test_the_core_refuses_malformed_arrays(function, arguments):
    model = dict(zip(KEYWORDS[function], arguments, strict=True))
    with pytest.raises(ValueError, match=r"must|needs|out of range|outside|add up"):
        getattr(_core.sampling, function)(**model, seed=0, threads=1)

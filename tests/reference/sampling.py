"""What a sampler must do, stated literally: every pair of nodes is an independent trial."""

import numpy as np
import scipy.stats

# A correct sampler fails one of these checks about once in a million seeds.
RARE = 1e-6


def assert_simple(graph):
    """The rows are sorted, without loops or repeats, and symmetric unless directed."""
    tails = np.repeat(np.arange(graph.n), graph.degrees())
    heads = graph.indices.astype(np.int64)
    arcs = tails * graph.n + heads
    assert graph.indptr[0] == 0
    assert ((heads >= 0) & (heads < graph.n) & (heads != tails)).all()
    assert (np.diff(arcs) > 0).all()
    assert graph.directed or np.array_equal(np.sort(heads * graph.n + tails), arcs)


def assert_same(first, second):
    assert np.array_equal(first.indptr, second.indptr)
    assert np.array_equal(first.indices, second.indices)


def assert_binomial(successes, trials, probabilities):
    """Each count is plausible alone, and together they are neither biased nor overdispersed."""
    successes, trials, p = map(np.ravel, np.broadcast_arrays(successes, trials, probabilities))
    law = scipy.stats.binom(trials, p)
    assert np.minimum(law.cdf(successes), law.sf(successes - 1)).min() > RARE / len(p)
    errors, variances = successes - trials * p, trials * p * (1 - p)
    assert abs(errors.sum()) <= 5 * np.sqrt(variances.sum())
    if (normal := variances > 10).any():
        chi_square = (errors[normal] ** 2 / variances[normal]).sum()
        assert RARE < scipy.stats.chi2.sf(chi_square, normal.sum()) < 1 - RARE


def assert_pair_frequencies(sample, probabilities, repeats=1500):
    """Over many graphs from sample(rng), each pair is an edge as often as it should be."""
    rng = np.random.default_rng(0)
    seen = np.zeros(probabilities.shape, dtype=int)
    for _ in range(repeats):
        graph = sample(rng)
        seen[np.repeat(np.arange(graph.n), graph.degrees()), graph.indices] += 1
    assert_simple(graph)
    assert not seen.diagonal().any()
    pairs = ~np.eye(graph.n, dtype=bool) if graph.directed else np.tri(graph.n, k=-1, dtype=bool)
    assert_binomial(seen[pairs], repeats, np.minimum(probabilities[pairs], 1))


def assert_calibrated(graph, probabilities):
    """In an undirected graph, each node and each band of probabilities has its due of edges."""
    assert_simple(graph)
    p = np.tril(np.minimum(probabilities, 1), -1)
    edges = np.tril(graph.adjacency.toarray())
    bands = np.floor(-2 * np.log2(np.maximum(p, 1e-12))).astype(int).ravel()
    spread = p * (1 - p)
    for total in (lambda x: np.bincount(bands, x.ravel()), lambda x: x.sum(0) + x.sum(1)):
        assert (abs(total(edges - p)) < 5 * np.sqrt(total(spread)) + 4).all()
    assert abs((edges - p).sum()) <= 5 * np.sqrt(spread.sum())

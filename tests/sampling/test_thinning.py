import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from hopdist import _core
from hopdist._runtime.threads import thread_limit
from hopdist.sampling.thinning import (
    sample_dot_product,
    sample_gaussian,
    sample_pairwise,
    sample_rank_one,
)
from tests.reference.sampling import (
    assert_calibrated,
    assert_pair_frequencies,
    assert_same,
    assert_simple,
)

seeded = np.random.default_rng


def gaussian(points, peak):
    return peak * np.exp(-cdist(points, points, "sqeuclidean") / 2)


def rows_of(matrix):
    return lambda start, stop: matrix[start:stop]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "weights",
    [
        seeded(1).permutation(np.r_[0, 0, 1e-300, 1e-9, 1e-3, 40, np.geomspace(0.01, 2, 30)]),
        seeded(2).uniform(0.4, 0.5, 40),
        np.array([1e150, 3e-151, 7e-151, 0.5]),
        np.full(12, 0.5),
    ],
)
def test_rank_one_is_unbiased_and_nodes_keep_their_weights(weights, directed):
    assert_pair_frequencies(
        lambda rng: sample_rank_one(weights, rng, directed=directed), np.outer(weights, weights)
    )


def test_rank_one_with_heavy_tails_over_many_pieces():
    weights = 0.05 * seeded(0).pareto(1.2, 1500)
    assert_calibrated(sample_rank_one(weights, seeded(1)), np.outer(weights, weights))


@pytest.mark.parametrize("directed", [False, True])
def test_an_envelope_is_thinned_to_the_true_probabilities(directed):
    weights = seeded(0).uniform(0, 1.6, 25)
    shares = seeded(1).random((25, 25))
    true = np.outer(weights, weights) * (shares if directed else np.minimum(shares, shares.T))
    assert_pair_frequencies(
        lambda rng: sample_rank_one(weights, rng, directed=directed, keep=lambda i, j: true[i, j]),
        true,
    )


def test_candidates_come_in_bounded_chunks():
    weights = np.r_[1e6, np.full(200_000, 1e-3)]
    sizes = []

    def keep(i, j):
        sizes.append(len(i))
        return np.where((i == 0) | (j == 0), 1.0, 0.0)

    graph = sample_rank_one(weights, seeded(0), directed=True, keep=keep)
    assert graph.n_edges == 400_000
    assert max(sizes) <= 65_536


@pytest.mark.parametrize(
    ("value", "message"), [(0.26, "exceeds its bound"), (-0.1, "not -0.1"), (np.nan, "not nan")]
)
def test_a_kernel_outside_its_bounds_is_an_error(value, message):
    with pytest.raises(ValueError, match=message):
        sample_rank_one(np.full(20, 0.5), seeded(0), keep=lambda i, j: np.full(len(i), value))


def test_a_kernel_may_exceed_its_bound_by_rounding():
    graph = sample_rank_one(np.full(20, 0.5), seeded(0), keep=lambda i, j: 0.25 * (1 + 1e-13))
    assert_same(graph, sample_rank_one(np.full(20, 0.5), seeded(0)))


@pytest.mark.parametrize(
    "left",
    [
        seeded(0).uniform(0, 0.55, (30, 6)),
        1.1 * seeded(1).dirichlet(np.full(4, 0.1), 30),
        np.full((8, 4), 0.5),
        seeded(2).uniform(0, 1.2, (20, 1)),
    ],
)
def test_dot_products_are_unbiased(left):
    assert_pair_frequencies(lambda rng: sample_dot_product(left, rng), left @ left.T)


def test_nearly_orthogonal_factors():
    left = 0.7 * seeded(0).dirichlet(np.full(20, 0.02), 1500)
    assert_calibrated(sample_dot_product(left, seeded(1)), left @ left.T)


@pytest.mark.parametrize(
    ("dimension", "spread", "peak"),
    [(1, 8, 1), (2, 3, 0.9), (2, 0.3, 0.1), (3, 2, 20), (12, 0.4, 1), (2, 0, 0.3)],
)
def test_gaussian_kernels_are_unbiased(dimension, spread, peak):
    points = spread * seeded(0).normal(size=(70, dimension))
    assert_pair_frequencies(lambda rng: sample_gaussian(points, peak, rng), gaussian(points, peak))


@pytest.mark.parametrize(("n", "spread", "peak"), [(1500, 2, 1), (2100, 10, 1), (1500, 1, 0.02)])
def test_gaussian_tails_are_not_cut_off(n, spread, peak):
    points = spread * seeded(0).standard_t(2, size=(n, 2))
    assert_calibrated(sample_gaussian(points, peak, seeded(1)), gaussian(points, peak))


def test_a_narrow_kernel_on_many_points():
    points = seeded(0).uniform(0, 300, (50_000, 2))
    graph = sample_gaussian(points, 1.0, seeded(1))
    i, j = KDTree(points).query_pairs(7, output_type="ndarray").T
    expected = np.exp(-np.square(points[i] - points[j]).sum(axis=1) / 2).sum()
    assert abs(graph.n_edges - expected) < 5 * np.sqrt(expected)


def test_points_too_far_apart_to_subtract():
    points = np.repeat([[-9e307], [0.0], [9e307]], 20, axis=0)
    assert sample_gaussian(points, 1.0, seeded(0)).n_edges == 3 * 190


@pytest.mark.parametrize("directed", [False, True])
def test_the_pairwise_fallback_is_unbiased(directed):
    matrix = 1.2 * seeded(0).random((20, 20))
    matrix = matrix if directed else np.minimum(matrix, matrix.T)
    assert_pair_frequencies(
        lambda rng: sample_pairwise(20, rows_of(matrix), rng, directed=directed), matrix
    )


def test_the_pairwise_fallback_works_in_bounded_blocks():
    matrix = gaussian(seeded(0).normal(size=(1500, 1)), 0.1)
    sizes = []

    def rows(start, stop):
        sizes.append(stop - start)
        return matrix[start:stop]

    assert_calibrated(sample_pairwise(1500, rows, seeded(1), directed=False), matrix)
    assert max(sizes) < 500


def test_the_pairwise_fallback_refuses_nan_off_the_diagonal():
    matrix = np.ones((4, 4))
    np.fill_diagonal(matrix, np.nan)
    assert sample_pairwise(4, rows_of(matrix), seeded(0), directed=False).n_edges == 6
    matrix[1, 3] = np.nan
    with pytest.raises(ValueError, match=r"nodes 1 and 3 .* not nan"):
        sample_pairwise(4, rows_of(matrix), seeded(0), directed=False)


# Each draws a graph of mean degree about 8 from n × 2 values in (0, 1).
SAMPLERS = {
    "rank one": lambda x, **more: sample_rank_one(x[:, 0] * (32 / (len(x) + 1)) ** 0.5, **more),
    "envelope": lambda x, **more: sample_rank_one(
        np.full(len(x), (16 / (len(x) + 1)) ** 0.5), keep=lambda i, j: 8 / (len(x) + 1), **more
    ),
    "dot product": lambda x, **more: sample_dot_product(x * (16 / (len(x) + 1)) ** 0.5, **more),
    "gaussian": lambda x, **more: sample_gaussian(x * (0.785 * len(x)) ** 0.5, 1.0, **more),
}


@pytest.mark.parametrize("name", SAMPLERS)
def test_threads_do_not_change_the_graph(name):
    values = seeded(0).random((70_000, 2))
    values.setflags(write=False)
    graphs = []
    for threads in (1, 2, 5):
        with thread_limit(threads):
            graphs.append(SAMPLERS[name](values, rng=seeded(1)))
        assert_same(graphs[0], graphs[-1])
    assert_simple(graphs[0])
    assert graphs[0].degrees().mean() == pytest.approx(8, rel=0.03)


@pytest.mark.parametrize("name", SAMPLERS)
@pytest.mark.parametrize("n", [0, 1, 2])
def test_tiny_graphs_keep_their_node_data(name, n):
    values = seeded(0).random((n, 2))
    graph = SAMPLERS[name](values, rng=seeded(1), positions=values)
    assert_simple(graph)
    assert graph.n == n
    assert np.array_equal(graph.positions, values)


def test_zero_probabilities_give_no_edges():
    assert sample_rank_one([0, 0, -0.0], seeded(0)).n_edges == 0
    assert sample_dot_product(np.eye(5), seeded(0)).n_edges == 0
    assert sample_gaussian(np.zeros((5, 2)), 0, seeded(0)).n_edges == 0


@pytest.mark.parametrize(
    "sample",
    [
        lambda ones, rng: sample_rank_one(ones[:, 0], rng),
        lambda ones, rng: sample_rank_one(ones[:, 0], rng, keep=lambda i, j: 0.5),
        lambda ones, rng: sample_dot_product(ones, rng),
        lambda ones, rng: sample_gaussian(ones, 1.0, rng),
        lambda ones, rng: sample_pairwise(len(ones), lambda a, b: ones.T, rng, directed=False),
    ],
)
def test_a_sample_that_cannot_fit_is_refused(sample):
    with pytest.raises(MemoryError, match=r"a sample of 2,000,000 nodes .* TB"):
        sample(np.ones((2_000_000, 1)), seeded(0))


def test_bad_values_are_named():
    with pytest.raises(ValueError, match=r"weights\[1\] must be at least 0"):
        sample_rank_one(np.array([1.0, -1.0]), seeded(0))
    with pytest.raises(ValueError, match=r"left\[0, 1\] must be finite"):
        sample_dot_product(np.array([[1.0, np.inf]]), seeded(0))
    with pytest.raises(ValueError, match=r"points\[0, 0\] must be finite"):
        sample_gaussian(np.array([[np.nan]]), 1.0, seeded(0))


@pytest.mark.parametrize(
    ("function", "values", "options"),
    [
        ("sample_rank_one", np.array([np.nan]), {"directed": False, "threads": 1}),
        ("stream_rank_one", np.array([-1.0]), {"directed": False, "receive": print}),
        ("sample_dot_product", np.ones(3), {"expected_edges": 0, "threads": 1}),
        ("sample_dot_product", -np.ones((3, 1)), {"expected_edges": 0, "threads": 1}),
        ("sample_gaussian", np.ones((9, 0)), {"peak": 1, "expected_edges": 0, "threads": 1}),
        ("sample_gaussian", np.ones((9, 1)), {"peak": np.nan, "expected_edges": 0, "threads": 1}),
    ],
)
def test_the_core_refuses_malformed_arrays(function, values, options):
    with pytest.raises(ValueError, match=r"must|out of range"):
        getattr(_core.thinning, function)(values, seed=0, **options)

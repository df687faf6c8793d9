import pickle

import numpy as np
import pytest
import scipy.stats
from numpy.polynomial import legendre
from numpy.testing import assert_allclose, assert_array_equal

from hopdist import spaces
from hopdist.spaces import _jit, as_space

COV = np.array([[2, 0.5], [0.5, 1]])
CASES = {
    "interval": (spaces.Interval(1, 3), [2], [[1 / 3]]),
    "uniform": (scipy.stats.uniform(1, 2), [2], [[1 / 3]]),
    "gamma": (scipy.stats.gamma(3), [3], [[3]]),
    "new style": (scipy.stats.Normal(mu=1, sigma=2), [1], [[4]]),
    "discrete": (scipy.stats.poisson(3), [3], [[3]]),
    "gaussian": (scipy.stats.multivariate_normal([1, -1], COV), [1, -1], COV),
    "sobol": (spaces.Gaussian(np.ones(5)), np.ones(5), np.eye(5)),
    "simplex": (
        scipy.stats.dirichlet([0.5, 0.5, 1]),
        [0.25, 0.25, 0.5],
        scipy.stats.dirichlet([0.5, 0.5, 1]).cov(),
    ),
    "product": ([spaces.Interval(), scipy.stats.norm()], [0.5, 0], np.diag([1 / 12, 1])),
    "cloud": (spaces.PointCloud([0, 4], [3, 1]), [1], [[3]]),
}


def moments(points, weights=None):
    points = points.reshape(len(points), -1)
    return np.average(points, 0, weights), np.atleast_2d(
        np.cov(points.T, aweights=weights, bias=True)
    )


@pytest.mark.parametrize("name", CASES)
def test_rules_samples_and_cells_have_the_right_moments(name):
    given, mean, cov = CASES[name]
    space = pickle.loads(pickle.dumps(as_space(given)))
    (points, weights), cells = space.cells(6)
    for found, tolerance in [
        (moments(*space.rule(4096)), 5e-3 if name == "sobol" else 1e-6),  # At random: 2e-2.
        (moments(space.sample(100_000, rng=0)), 0.06),
        (moments(points, weights), 0.06),
    ]:
        assert_allclose(found[0], mean, atol=tolerance)
        assert_allclose(found[1], cov, atol=tolerance)
    assert_allclose(space.moments()[1], cov + np.outer(mean, mean), atol=1e-6)
    if not isinstance(space, spaces.PointCloud):
        assert_allclose(np.bincount(cells, weights), np.full(6, 1 / 6))


@pytest.mark.parametrize("alpha", [[0.01, 0.02, 0.01], [0.5, 0.5], [3000, 5000, 10]])
def test_the_simplex_rule_is_exact_at_extreme_concentrations(alpha):
    points, weights = spaces.Simplex(alpha).rule(16)
    assert_allclose(weights * points.T @ points, spaces.Simplex(alpha).moments()[1], rtol=1e-10)


def test_a_thinned_cloud_keeps_to_its_points_and_moments():
    cloud = spaces.PointCloud(np.random.default_rng(0).pareto(2, (5000, 2)))
    points, weights = cloud.rule(500)
    assert len(points) == 500
    assert np.isin(points, cloud.points).all()
    assert_allclose(weights @ points, cloud.moments()[0], rtol=0.01)
    assert_allclose(weights * points.T @ points, cloud.moments()[1], rtol=0.01)


def test_numba_kernels_against_numpy():
    rng = np.random.default_rng(0)
    values, extrapolation = rng.random((5, 10)), rng.random((2, 8))
    expected = np.abs(values[:, 8:] - values[:, :8] @ extrapolation.T).max(axis=1)
    assert_allclose(_jit.end_mismatch(values, extrapolation), expected)
    found, positions = np.zeros((2, 8)), rng.uniform(-1, 1, (5, 10))
    _jit.add_moments(found, np.array([0, 0, 0, 1, 1]), np.arange(5) < 3, values, positions)
    assert_allclose(
        found[0], np.einsum("rn,rnd->d", values[:3], legendre.legvander(positions[:3], 7))
    )
    assert_array_equal(found[1], 0)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: spaces.Interval(1, 1), "low must be less"),
        (lambda: spaces.Gaussian([0, 0], -1), "cov must be symmetric and positive"),
        (lambda: spaces.PointCloud([1, 2], [0, 0]), "weights"),
        (lambda: spaces.PointCloud([]), "points"),
        (lambda: as_space("normal"), "space must be"),
        (lambda: as_space(scipy.stats.norm(0, -1)), "valid set of parameters"),
        (lambda: as_space(scipy.stats.zipf(1.5)), "too long a tail"),
    ],
)
def test_bad_spaces(build, message):
    with pytest.raises((TypeError, ValueError), match=message):
        build()


@pytest.mark.parametrize("bounds", [(0, 1), [-1.5, 2], np.array([0, 1]), [(0, 1), (0, 2)]])
def test_points_that_look_like_an_interval_are_pointed_out(bounds):
    with pytest.warns(UserWarning, match="not as the ends of an interval"):
        assert as_space(bounds) == spaces.PointCloud(bounds)


@pytest.mark.parametrize("points", [(0, 1, 2), [2, 1], [(1, 0), (0, 1)], [[0, 1], [0, 2]]])
def test_other_points_pass_unremarked(points):
    assert as_space(points) == spaces.PointCloud(points)

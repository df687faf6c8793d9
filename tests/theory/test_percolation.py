from decimal import Decimal, localcontext

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import hopdist as hd
from tests.reference import recursion as literal

CHAIN = hd.SBM(1024, 10 * np.eye(8) + 6 * np.eye(8, k=1), directed=True)


def exact(degree):
    """The root of ρ = 1 − exp(−d ρ), by bisection in 60 digits."""
    with localcontext(prec=60):
        low, high = Decimal(0), Decimal(1)
        for _ in range(120):
            middle = (low + high) / 2
            below = middle < 1 - (-Decimal(degree) * middle).exp()
            low, high = (middle, high) if below else (low, middle)
    return float(low)


def ring(size, degree, directed):
    arcs = scipy.sparse.eye_array(size, k=1) + scipy.sparse.eye_array(size, k=1 - size)
    return hd.Ensemble((arcs + (arcs @ arcs if directed else arcs.T)) * (degree / 2))


@pytest.mark.parametrize("degree", [1.0001, 1.01, 2, 30])
@pytest.mark.parametrize(
    "build",
    [
        lambda d: hd.ErdosRenyi(1024, d),
        lambda d: hd.SBM(1e12, [[0, 2 * d], [2 * d, 0]]),
        lambda d: hd.Ensemble(np.full((500, 500), d / 499)),
    ],
)
def test_precise_near_the_threshold(build, degree):
    assert_allclose(build(degree).percolation(), exact(degree), rtol=1e-9)


@pytest.mark.parametrize("n", [3, 49, 1024, 10**12])
def test_zero_at_the_threshold(n):
    assert hd.ErdosRenyi(n, 1).giant_fraction() == 0
    assert hd.SBM(n, [[0, 2], [2, 0]]).giant_fraction() == 0


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("excess", [-1e-3, 1e-3])
def test_uneven_lattices_near_the_threshold(directed, excess):
    rng = np.random.default_rng(0)
    values = ring(600, 1, directed).probabilities.toarray() * rng.uniform(0.99, 1, (600, 600))
    values = values if directed else (values + values.T) / 2
    values *= (1 + excess) / np.linalg.eigvals(values).real.max()
    model = hd.Ensemble(scipy.sparse.csr_array(values))
    assert model.percolation_threshold() == pytest.approx(1 / (1 + excess), rel=1e-9)
    on = model.percolation()
    assert on.any() == (excess > 0)
    assert_allclose(on, -np.expm1(-values @ on), rtol=1e-11)


def test_parts_on_either_side_of_the_threshold():
    model = hd.SBM(4000, 4 * np.diag([3, 1, 1.0001, 0.2]))
    assert_allclose(model.percolation(), [exact(3), 0, exact(1.0001), 0], rtol=1e-9)
    assert model.percolation_threshold() == pytest.approx(1 / 3)


def test_a_long_faint_path_to_the_giant_keeps_its_digits():
    affinity = 20 * (1e-6 * np.eye(20, k=1) + np.diag([0] * 19 + [2]))
    on = hd.SBM(1e6, affinity, directed=True).percolation()
    assert_allclose(
        on, literal.percolation(np.eye(1) * 2, np.ones(1)) * 1e-6 ** np.r_[19:-1:-1], 1e-6
    )


def test_the_chain_model():
    known = [0.797, 0.797, 0.797, 0.796, 0.791, 0.769, 0.674, 0.371]
    assert_allclose(CHAIN.percolation(target=7), known, atol=5e-4)
    assert_allclose(CHAIN.percolation(target=1), [*known[-2:], 0, 0, 0, 0, 0, 0], atol=5e-4)
    assert_allclose(CHAIN.percolation(direction="in"), known[::-1], atol=5e-4)


@pytest.mark.parametrize("target", [None, 3])
def test_the_recursions_limit_agrees(target):
    model = hd.SBM(1e9, CHAIN.affinity, directed=True)
    limit = model.percolation(target=target, method="recursion")
    assert_allclose(limit, model.percolation(target=target), atol=1e-6)
    assert_array_equal(hd.ErdosRenyi(100, 0.9).percolation(method="recursion"), 0)
    uniform = hd.Ensemble(np.full((300, 300), 2 / 299))
    assert_allclose(uniform.percolation(method="recursion"), exact(2), atol=0.01)

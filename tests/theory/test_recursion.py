"""Every layout of the native recursion, against the literal one."""

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import hopdist as hd
from hopdist import _core
from hopdist.methods.request import FORMS
from hopdist.theory.matrices import Dense, LowRank, Sparse
from hopdist.theory.recursion import Run
from hopdist.theory.types import Types
from tests.reference import recursion as literal

LENGTHS = np.arange(1, 13)


def check(types, closed, sources=None, rtol=1e-10):
    everyone = np.arange(len(types))
    sources = everyone if sources is None else sources
    scale = np.linspace(0.6, 1, len(types))
    ones = np.ones(len(sources))
    run = Run("pair", sources, ones, 0 * ones, everyone, types.counts, closed, None, scale, None, 8)
    mass, rest, _ = run.on(types)
    matrix = types.probabilities() * scale
    drawn = types.membership == "drawn"
    own = sources if types.membership == "nodes" else [None] * len(sources)
    pmf, sf = np.stack(
        [
            literal.from_source(matrix, types.counts, matrix[i], len(mass) - 1, closed, j, drawn)
            for i, j in zip(sources, own, strict=True)
        ],
        axis=2,
    )
    # A source stops once it adds under 1e-14 of each entry's CDF. Taking a node's own term off a
    # low-rank sum leaves rounding where the answer is 0.
    atol = 1e-14 * pmf.cumsum(axis=0) + (1e-15 if isinstance(types.matrix, LowRank) else 1e-250)
    assert (np.abs(mass[1:].reshape(pmf.shape) - pmf) <= rtol * pmf + atol).all()
    assert_allclose(rest.reshape(sf[-1].shape), sf[-1], rtol=10 * rtol, atol=1e-250)


@settings(max_examples=60)
@given(
    seed=st.integers(0, 2**32),
    size=st.integers(1, 70),
    density=st.sampled_from([0.05, 0.3, 1.0]),
    peak=st.sampled_from([1e-9, 0.02, 0.3, 1.0]),
    per_node=st.booleans(),
    layout=st.sampled_from([Dense, Sparse]),
    closed=st.booleans(),
)
def test_dense_and_sparse_kernels(isa, seed, size, density, peak, per_node, layout, closed):
    rng = np.random.default_rng(seed)
    values = peak * rng.random((size, size)) * (rng.random((size, size)) < density)
    if per_node:
        np.fill_diagonal(values, 0)
    counts = rng.random(size) * 4 / (peak * density * size) * (rng.random(size) < 0.9)
    matrix = Dense(values) if layout is Dense else Sparse(scipy.sparse.csr_array(values))
    kind = (np.ones(size), "nodes") if per_node else (counts, "drawn")
    sources = rng.integers(size, size=rng.integers(1, size + 1))
    check(Types(kind[0], matrix, True, kind[1]), closed, sources)


@settings(max_examples=40)
@given(
    seed=st.integers(0, 2**32),
    rank=st.integers(1, 3),
    terms=st.sampled_from([1, 2, 4, 12]),
    hollow=st.booleans(),
    closed=st.booleans(),
    size=st.integers(1, 50),
)
def test_low_rank_kernel(isa, seed, rank, terms, hollow, closed, size):
    rng = np.random.default_rng(seed)
    left, right = np.exp(rng.normal(-3, 1.8, (2, size, rank))) * (rng.random((2, size, 1)) < 0.9)
    counts = np.ones(size) if hollow else 3 * rng.random(size)
    types = Types(
        counts,
        LowRank(left, right, counts if hollow else None),
        True,
        "nodes" if hollow else "drawn",
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Run, "_series_terms", lambda *_: terms)
        check(types, closed)
    vector = rng.random(size)
    assert_allclose(types.matrix.dot(vector), types.probabilities() @ vector, atol=1e-12)


@pytest.mark.parametrize("per_node", [False, True])
def test_certain_edges(isa, per_node):
    values = np.random.default_rng(1).choice([0, 0.5, 1.0], (20, 20)) * (1 - np.eye(20))
    counts, membership = (np.ones(20), "nodes") if per_node else (np.arange(20) / 7, "drawn")
    run = Run("pair", np.arange(20), np.ones(20), np.zeros(20), np.arange(20), counts)
    mass = run.on(Types(counts, Dense(values), True, membership)).mass
    pmf = literal.pairs(
        values, counts, "approx_analytic", "giant", len(mass) - 1, per_node, drawn=not per_node
    )[0]
    assert_allclose(mass[1:].reshape(pmf.shape), pmf, rtol=1e-10, atol=1e-15)


def ensemble(size=60, degree=2.5, density=1.0, seed=0):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.random((size, size)) * (rng.random((size, size)) < density), 1)
    return np.minimum((upper + upper.T) * (degree * size / (2 * upper.sum())), 1)


@pytest.mark.parametrize("method", FORMS)
@pytest.mark.parametrize("condition", ["giant", "small", None])
@pytest.mark.parametrize("density", [0.15, 1.0])
def test_ensemble_equals_the_literal_recursion(isa, method, condition, density):
    values = ensemble(density=density)
    model = hd.Ensemble(values if density == 1 else scipy.sparse.csr_array(values))
    pmf, sf = literal.pairs(values, np.ones(60), method, condition, len(LENGTHS), per_node=True)
    result = model.geodesics(method, given=condition, by="pair")
    assert_allclose(result.pmf(LENGTHS), pmf, rtol=1e-10, atol=1e-200)
    assert_allclose(result.sf(LENGTHS), sf, rtol=1e-10, atol=1e-200)
    assert_array_equal(result.pmf(0), np.eye(60))


def test_a_tiny_survival_function_keeps_its_digits(isa):
    values = ensemble(200, degree=60)
    _, sf = literal.pairs(values, np.ones(200), "analytic", "giant", 3, per_node=True)
    for matrix in values, scipy.sparse.csr_array(values):
        assert_allclose(hd.Ensemble(matrix).geodesics(by="pair").sf([1, 2, 3]), sf, rtol=1e-9)
    assert 0 < sf[-1, 0, 1] < 1e-15


@pytest.mark.parametrize("tol", [1e-2, 1e-4, 1e-8])
def test_a_tolerance_bounds_the_error(isa, tol):
    rng = np.random.default_rng(2)
    affinity = rng.random((40, 40)) * 5
    for model in hd.Ensemble(ensemble(600)), hd.SBM(300, affinity + affinity.T):
        options = {"by": "pair", "sources": range(40)}
        exact, quick = model.geodesics(**options), model.geodesics(tol=tol, **options)
        assert np.abs(exact.cdf(exact.lengths) - quick.cdf(exact.lengths)).max() < tol


def test_threads_do_not_change_a_result():
    model = hd.Ensemble(ensemble(150))
    one, two = (model.geodesics(threads=threads) for threads in (1, 2))
    assert_array_equal(one.pmf(one.lengths), two.pmf(two.lengths))


def test_the_callers_floating_point_mode_is_left_alone():
    hd.ErdosRenyi(1000, 0.01).geodesics(threads=1)
    assert np.float64(1e-300) * 1e-20 > 0


def test_closed_form_follows_a_cycle_of_blocks_to_its_end():
    affinity = np.roll(np.diag([40.0] * 5 + [0]), 1, axis=1)
    affinity[4] = [40, 0, 0, 0, 0, 1e-7]
    result = hd.SBM(1000, affinity, directed=True).geodesics("approx_closed", by="pair")
    assert_allclose(result.unreachable[:5], 0, atol=1e-19)


@pytest.mark.parametrize(
    ("indptr", "indices"),
    [([0, 1, 2], [0, 2]), ([0, 1, 2], [-1, 0]), ([0, 3, 2], [0, 1]), ([0, 2], [0, 0]), ([], [])],
)
def test_malformed_arrays_are_refused(indptr, indices):
    arrays = np.array(indptr, np.int64), np.array(indices, np.int32), np.ones(len(indices))
    with pytest.raises(ValueError, match=r"ind(ptr|ex)"):
        _core.recursion.sparse(
            *arrays, counts=np.ones(2), scale=np.ones(2), closed=False, drawn=False, precision=1e-15
        )


def test_a_result_that_is_too_large_says_how_many_lengths_did_not_fit():
    types, ones = (
        Types(np.full(2, 500.0), Dense(np.full((2, 2), 0.002)), False, "fixed"),
        np.ones(2),
    )
    run = Run("pair", np.arange(2), ones, ones, np.arange(2), types.counts, max_bytes=3 * 4 * 8)
    with pytest.raises(_core.recursion.TooLarge) as caught:
        run.on(types)
    assert caught.value.lengths == 4

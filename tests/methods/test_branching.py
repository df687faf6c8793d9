"""The branching method, against its literal version and the chain."""

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import hopdist as hd
from tests.marks import far_off
from tests.reference import branching as literal

LENGTHS = np.arange(1, 400)
RNG = np.random.default_rng(0)
CYCLE = np.roll(np.diag([3.0, 20, 5]), 1, axis=1)


def gap(first, second):
    return np.abs(first.cdf(LENGTHS) - second.cdf(LENGTHS)).max()


@pytest.mark.parametrize(
    "model",
    [
        hd.ErdosRenyi(10**6, 1.5),
        hd.SBM(10**5, [[0, 6], [6, 0]], [0.2, 0.8]),
        hd.SBM(10**5, CYCLE, directed=True),
        hd.SBM(10**4, 6 * RNG.random((9, 9)), directed=True),
        hd.Ensemble(RNG.random((20, 20)) * 0.4 * (1 - np.eye(20))),
        hd.Ensemble(scipy.sparse.csr_array((RNG.random((30, 30)) < 0.6) * 0.2 * (1 - np.eye(30)))),
        hd.ChungLu(np.linspace(1, 6, 25)),
    ],
    ids=["one block", "bipartite", "cycle", "blocks", "dense", "sparse", "rank one"],
)
def test_the_kernels_equal_the_literal_version(isa, model):
    types = model.structure.types
    per_node = types.membership == "nodes"
    expected = literal.cdf_given_giant(types.probabilities(), types.counts, 40, per_node)
    result = model.geodesics("branching", by="pair")
    # Seven values of W stand for the literal version's 120.
    assert_allclose(result.cdf(LENGTHS[:40]) - result.cdf(0), expected, atol=1e-3)


@pytest.mark.parametrize("given", ["giant", None])
@pytest.mark.parametrize(
    "model",
    [
        hd.ErdosRenyi(10**5, 2),
        hd.ErdosRenyi(10**9, 1.1),
        hd.SBM(10**6, [[0, 6], [6, 0]], [0.2, 0.8]),
        hd.SBM(10**6, CYCLE, directed=True),
        hd.SBM(10**6, [[3, 0], [0, 8]]),
        hd.SBM(10**6, [[8, 1], [0, 3]], directed=True),
        hd.MaxGraphon(10**6, 8),
    ],
    ids=["sparse", "near critical", "bipartite", "cycle", "apart", "in a row", "graphon"],
)
def test_it_matches_the_chain(model, given):
    chain = model.geodesics("chain", given=given, tol=0.001, rng=0)
    assert gap(model.geodesics("branching", given=given), chain) < 0.003


def power_law(exponent, degree):
    """A Chung–Lu model of 10⁵ nodes, with weights in a few bins so that the chain is quick."""
    weights = np.linspace(1e-5, 1, 10**5) ** (-1 / (exponent - 1))
    _, sizes, factors, _ = hd.ChungLu(weights * degree / weights.mean()).structure.bins(0.7)
    return hd.SBM(10**5, 1e5 * np.minimum(np.outer(factors, factors), 1), sizes=sizes.astype(int))


ONE_FACTOR = pytest.mark.xfail(strict=True, reason="one factor W does not describe this growth")


@pytest.mark.parametrize(
    "build",
    [
        pytest.param(lambda: power_law(3, 2), id="exponent 3"),
        pytest.param(lambda: power_law(2.5, 3), id="hubs surely joined", marks=ONE_FACTOR),
        pytest.param(
            lambda: hd.SBM(10**6, [[3, 1], [0, 8]], directed=True),
            id="a faster giant downstream",
            marks=ONE_FACTOR,
        ),
        pytest.param(lambda: hd.ErdosRenyi(10**5, 1.05), id="critical window", marks=ONE_FACTOR),
    ],
)
def test_at_the_edge_of_its_range(build):
    model = build()
    assert gap(model.geodesics("branching"), model.geodesics("chain", tol=0.001, rng=0)) < 0.003


def test_giant_components_in_a_row_are_not_all_ignited():
    model = hd.SBM(10**6, 10 * np.eye(8) + 6 * np.eye(8, k=1), directed=True)
    options = {"given": None, "by": "pair", "sources": [0], "targets": [1]}
    assert 1 - model.geodesics("branching", **options).unreachable == pytest.approx(0.36, abs=0.005)


@pytest.mark.parametrize("degree", [1.01, 2, 20])
def test_short_lengths_keep_their_digits(degree):
    result = hd.ErdosRenyi(10**12, degree).geodesics("branching", given=None)
    assert_allclose(result.pmf([1, 2, 3]), degree ** np.arange(1, 4) / 1e12, rtol=1e-7)


@pytest.mark.parametrize(
    ("degree", "given"), [(0.5, "giant"), (1, None), (1.001, None), (3, "small")]
)
@far_off
def test_without_a_clear_giant_it_is_the_analytic_form(degree, given):
    model = hd.ErdosRenyi(1000, degree)
    assert gap(model.geodesics("branching", given=given), model.geodesics(given=given)) == 0


@pytest.mark.parametrize(("n", "low"), [(10**6, 2), (1000, 1.05)])
@far_off
def test_it_is_smooth(n, low):
    grid = {"n": n, "mean_degree": np.linspace(low, low + 0.2, 401)}
    means = hd.sweep(hd.ErdosRenyi, grid, method="branching")["mean"].to_numpy()
    assert np.abs(np.diff(means, 2)).max() < 0.05 * np.abs(np.diff(means)).max()


@pytest.mark.parametrize("given", ["giant", "small", None])
@far_off
@far_off
def test_a_sweep_equals_single_calls(given):
    def factory(scale):
        return hd.SBM(2000, scale * np.array([[1, 2], [0.5, 1]]), [0.3, 0.7], directed=True)

    scales = [0.5, 1.05, 1.15, 2, 9]
    table = hd.sweep(factory, {"scale": scales}, method="branching", given=given)
    alone = [factory(scale).geodesics("branching", given=given).mean() for scale in scales]
    assert_allclose(table["mean"], alone, rtol=1e-9)


def test_every_shape_and_split_agrees(tmp_path):
    model = hd.ChungLu(np.append(np.linspace(1, 6, 79), 0))
    pairs = model.geodesics("branching", given=None, by="pair")
    pooled = model.geodesics("branching", given=None)
    assert pooled.method == "branching"
    assert_allclose(pairs.pmf(LENGTHS[:9]).sum(axis=(1, 2)) / (80 * 79), pooled.pmf(LENGTHS[:9]))
    assert_allclose(model.mean_lengths("branching", given=None), pairs.mean())
    assert gap(model.geodesics("branching", given=None, checkpoint=tmp_path), pooled) < 1e-12
    one, two = (model.geodesics("branching", threads=threads) for threads in (1, 2))
    assert_array_equal(one.pmf(LENGTHS), two.pmf(LENGTHS))

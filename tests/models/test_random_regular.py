"""Random regular graphs, against the paper's formula and sampled graphs."""

import numpy as np
import pytest

import hopdist as hd
from tests.marks import far_off


@pytest.mark.parametrize("degree", [0, 1, 2, 3, 8])
@far_off
def test_closed_forms_are_the_papers_formula(degree):
    model, lengths = hd.RandomRegular(n=1024, degree=degree), np.arange(1, 12)
    if degree == 2:
        expected = np.exp(-2 * lengths / 1024)
    else:
        expected = np.exp(-degree * ((degree - 1.0) ** lengths - 1) / (1024 * (degree - 2)))
    np.testing.assert_allclose(model.closed_sf(lengths), expected, rtol=1e-12)
    assert model.closed_sf(0) == 1
    for method in "closed", "approx_closed":
        np.testing.assert_allclose(model.geodesics(method).sf(lengths), expected, 1e-9, 1e-40)


@pytest.mark.parametrize("degree", [1, 3, 4, 8, 32])
def test_matches_sampled_graphs(degree):
    model = hd.RandomRegular(1024, degree)
    sampled = model.simulate(5, rng=0)
    assert hd.compare(model.geodesics(), sampled).max_cdf_gap < 0.02
    assert model.geodesics().mean() == pytest.approx(sampled.mean(), rel=0.01)


@far_off
def test_cycles_match_at_short_lengths():
    model = hd.RandomRegular(1024, 2)
    assert model.geodesics().cdf(20) == pytest.approx(model.simulate(20, rng=0).cdf(20), rel=0.03)


def test_a_trillion_nodes_keep_both_tails():
    result = hd.RandomRegular(1e12, 3).geodesics()
    np.testing.assert_allclose(result.pmf([1, 2, 3]), [3e-12, 6e-12, 12e-12], rtol=1e-9)
    assert result.sf(43) == pytest.approx(np.exp(-3 * 2**43 / 1e12), rel=1e-6, abs=0)
    assert result.unreachable == 0


@far_off
def test_huge_cycles_are_cut_short_with_a_warning():
    model = hd.RandomRegular(1e12, 2)
    with pytest.warns(hd.TruncatedWarning, match="max_length"):
        assert model.geodesics().truncated
    assert model.geodesics(max_length=10).cdf(10) == pytest.approx(20e-12, rel=1e-6, abs=0)
    with pytest.raises(MemoryError, match="max_length"):
        model.geodesics(max_length=10**13)


@pytest.mark.parametrize(
    ("degree", "regime"),
    [(0, "subcritical"), (1, "subcritical"), (2, "critical"), (3, "supercritical")],
)
@far_off
def test_whole_interface(degree, regime):
    model = hd.RandomRegular(200, degree)
    assert model.mean_degree == model.degrees(0) == degree
    assert model.degree_distribution([degree, degree + 1]).tolist() == [1, 0]
    assert model.giant_fraction() == model.percolation(0) == (degree > 2)
    assert model.spectrum().values == pytest.approx([max(degree - 1, 0)])
    assert model.percolation_threshold() == pytest.approx(
        1 / (degree - 1) if degree > 1 else np.inf
    )
    assert model.diagnose().regime == regime
    assert model.to_sbm().mean_degree == pytest.approx(degree)
    assert model.simulate(2, by="pair", rng=0).shape == model.mean_lengths().shape == (1, 1)
    for given in "giant", "small", None:
        result = model.geodesics(given=given)
        assert result.pmf(result.lengths).sum() + result.unreachable == pytest.approx(1)


def test_betweenness_counts_the_inner_nodes_of_paths():
    model = hd.RandomRegular(2000, 4)
    inner = hd.measure(model.sample(0)).mean() - 1
    assert model.betweenness(0) == pytest.approx(inner * 1999 / 2, rel=0.01)


@pytest.mark.parametrize(
    ("n", "degree", "message"),
    [(5, 3, "even"), (4, 4, "degree"), (4, -1, "degree"), (4, 1.5, "degree"), (0, 0, "n must")],
)
def test_bad_arguments(n, degree, message):
    with pytest.raises(ValueError, match=message):
        hd.RandomRegular(n, degree)


def test_a_sample_that_cannot_fit_is_refused():
    with pytest.raises(ValueError, match="nodes"):
        hd.RandomRegular(1e12, 3).sample()
    with pytest.raises(MemoryError, match="geodesics"):
        hd.RandomRegular(1e8, 1e6).sample()

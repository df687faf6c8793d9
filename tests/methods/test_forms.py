"""Conditioning, pooling, truncation and limits of the four forms."""

import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import hopdist as hd
from hopdist.methods.request import FORMS
from tests.marks import far_off
from tests.reference import recursion as literal

LENGTHS = np.arange(1, 25)
CHAIN = 10 * np.eye(8) + 6 * np.eye(8, k=1)
MODELS = {
    "drawn": hd.SBM(500, [[1, 3, 0], [3, 5, 1], [0, 1, 2]], [0.2, 0.5, 0.3]),
    "fixed": hd.SBM(sizes=[1, 12, 40], affinity=[[0, 3, 1], [3, 5, 1], [1, 1, 2]]),
    "reducible": hd.SBM(900, np.diag([6, 1, 9])),
    "subcritical": hd.SBM(400, [[0.2, 1], [1, 0.3]]),
    "chain": hd.SBM(1024, CHAIN, directed=True),
    "ensemble": hd.Ensemble(np.random.default_rng(0).random((20, 20)) / 4),
}


@far_off
def test_reference_block_models(reference, isa):
    for case in reference["block_models"].values():
        model = hd.SBM(case["n"], case["affinity"], case["proportions"], case["directed"])
        assert_allclose(model.percolation(), case["percolation"], rtol=1e-9)
        for method, cdf in case["cdf"].items():
            assert_allclose(model.geodesics(method, by="pair").cdf(case["lengths"]), cdf, rtol=1e-9)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("method", ["analytic", "closed"])
@pytest.mark.parametrize("given", ["giant", "small", None])
@far_off
def test_pooled_results_are_weighted_pairs(name, method, given):
    model = MODELS[name]
    counts, on = model.structure.types.counts, model.percolation()
    pair, source, network = (
        model.geodesics(method, given=given, by=by) for by in ("pair", "source", "network")
    )
    targets = counts - (model.structure.types.membership != "drawn") * np.eye(len(counts))
    weights = counts * {"giant": on if on.any() else 1, "small": 1 - on, None: 1}[given]
    by_source = (pair.pmf(LENGTHS) * targets).sum(axis=2) / targets.sum(axis=1)
    assert_allclose(source.pmf(LENGTHS), by_source, rtol=1e-11, atol=1e-14)
    assert_allclose(network.pmf(LENGTHS), by_source @ weights / weights.sum(), 1e-11, 1e-14)
    for result in pair, source, network:
        assert_allclose(result.cdf(10**9) + result.unreachable, 1, rtol=1e-12)
        assert not result.truncated
    assert_allclose(model.mean_lengths(method, given=given), pair.mean(), rtol=1e-11)


@pytest.mark.parametrize("name", MODELS)
@far_off
def test_unconditioned_mass_at_length_one_is_the_edge_probability(name):
    model = MODELS[name]
    result = model.geodesics(given=None, by="pair")
    assert_allclose(result.pmf(1), model.structure.types.probabilities(), rtol=1e-12)


@pytest.mark.parametrize("given", ["giant", "small", None])
@far_off
def test_directed_conditioning_depends_on_the_target(given):
    result = MODELS["chain"].geodesics(given=given, by="pair")
    counts = np.full(8, 128.0)
    for target in range(8):
        upstream = np.arange(8) <= target
        on = literal.percolation(CHAIN / 1024 * upstream, counts)
        pmf = literal.pairs(CHAIN / 1024, counts, "analytic", given, len(LENGTHS), on=on)[0]
        assert_allclose(result.pmf(LENGTHS)[..., target], pmf[..., target], rtol=1e-9)


@far_off
def test_sources_and_targets_pick_from_the_whole():
    model = hd.SBM(1024, CHAIN, directed=True, names=["a", "b", "c", "d", "e", "f", "g", "h"])
    whole = model.geodesics(by="pair")
    part = model.geodesics(by="pair", sources=["c", "a"], targets=[7, 2, 7])
    assert (part.sources, part.targets) == (("c", "a"), ("h", "c", "h"))
    assert_allclose(part.cdf(LENGTHS), whole.cdf(LENGTHS)[:, [2, 0]][..., [7, 2, 7]], rtol=1e-12)
    one = model.geodesics(sources=0, targets="d")
    assert_allclose(one.cdf(LENGTHS), whole.cdf(LENGTHS)[:, 0, 3], rtol=1e-12)
    assert model.geodesics(by="pair", sources=[]).shape == (0, 8)
    assert np.isnan(model.geodesics(targets=[]).mean())


@pytest.mark.parametrize("by", ["network", "source", "pair"])
@far_off
def test_a_result_that_was_cut_short_says_so(by):
    model = MODELS["drawn"]
    cut, whole = model.geodesics(by=by, max_length=3), model.geodesics(by=by)
    assert cut.truncated
    assert "truncated" in repr(cut)
    assert_array_equal(cut.unreachable, 0)
    assert_allclose(cut.unresolved, whole.sf(3), rtol=1e-12)
    assert_array_equal(cut.cdf(3), whole.cdf(3))
    with pytest.warns(hd.TruncatedWarning, match="length 3"):
        cut.mean()
    assert not model.geodesics(by=by, max_length=10_000).truncated


@pytest.mark.parametrize("method", FORMS)
@far_off
def test_critical_models_converge(method):
    result = hd.ErdosRenyi(1024, 1).geodesics(method)
    assert not result.truncated
    assert result.unreachable == pytest.approx(0 if "closed" in method else 0.957, abs=1e-3)


@far_off
def test_an_endless_tail_stops_with_a_warning():
    with pytest.warns(hd.TruncatedWarning, match="threshold"):
        result = hd.ErdosRenyi(1e12, 1).geodesics("closed")
    assert result.truncated
    assert result.cdf(1000) == pytest.approx(1e-9, rel=1e-8, abs=0)


def test_small_probabilities_keep_their_digits():
    assert hd.ErdosRenyi(1e12, 0.5).geodesics().pmf(3) == pytest.approx(0.125e-12, 1e-10, 0)
    assert hd.ErdosRenyi(1e12, 100).geodesics().unreachable == pytest.approx(np.exp(-100), 1e-7, 0)
    assert hd.ErdosRenyi(1e12, 2000).geodesics(given="small").unreachable == 1


def test_degenerate_models():
    assert hd.ErdosRenyi(5, 5).geodesics("approx_analytic").pmf(1) == 1
    assert hd.ErdosRenyi(5, 0).geodesics().unreachable == 1
    assert np.isnan(hd.Ensemble([[0]]).geodesics().mean())
    assert_array_equal(hd.Ensemble(np.eye(3, k=1)).mean_lengths()[0], [0, 1, 2])


def test_a_result_too_large_for_memory_is_refused():
    model = hd.Ensemble(scipy.sparse.eye_array(300_000, k=1) * 0.5)
    with pytest.raises(MemoryError, match=r"300,000 × 300,000.*TB.*by='network'"):
        model.geodesics(by="pair")
    with pytest.raises(MemoryError, match="fewer sources"):
        model.mean_lengths()


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.unsanitized
def test_a_large_sparse_ensemble_streams():
    program = """
import numpy as np, scipy.sparse, hopdist as hd
blocks = scipy.sparse.kron(scipy.sparse.eye_array(5000), np.full((10, 10), 0.2))
print(hd.Ensemble(blocks).geodesics().pmf(1))
print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])
"""
    mass, kilobytes = map(float, subprocess.check_output([sys.executable, "-c", program]).split())
    assert mass > 0.2 * 9 / 50_000
    assert kilobytes < 400_000


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"method": "exact"}, ValueError, "method.*'exact'"),
        ({"given": "all"}, ValueError, "given.*'all'"),
        ({"by": "node"}, ValueError, "by.*'node'"),
        ({"max_length": 0}, ValueError, "max_length.*0"),
        ({"tol": -1}, ValueError, "tol.*-1"),
        ({"threads": 0}, ValueError, "threads.*0"),
        ({"sources": [3]}, ValueError, r"sources\[0\].*3"),
        ({"targets": [0.5]}, ValueError, r"targets\[0\].*0.5"),
        ({"sources": "a"}, TypeError, "sources.*'a'"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        MODELS["drawn"].geodesics(**options)

"""What every model offers, and that its predictions agree with its own samples."""

import pickle
from functools import cache

import numpy as np
import pytest
import scipy.sparse
import scipy.stats
from numpy.testing import assert_allclose, assert_array_equal

import hopdist as hd

# These integrals take too long under the sanitizers, on kernels that tests/theory covers.
pytestmark = pytest.mark.unsanitized

RNG = np.random.default_rng(0)
WEIGHTS = RNG.uniform(3, 9, 400)
CLOUD = RNG.random((30, 2))
ARCS = scipy.sparse.random_array((400, 400), density=0.2, rng=RNG) * 0.15


def fitted_degrees():
    return hd.DegreeBlockModel.fit(hd.SBM.planted(400, 2, 6, 4).sample(0))


BUILDERS = {
    "er": lambda: hd.ErdosRenyi(400, 6),
    "er directed": lambda: hd.ErdosRenyi(400, 6, directed=True),
    "sbm": lambda: hd.SBM(400, [[2, 8], [8, 6]], [0.3, 0.7], names=["a", "b"]),
    "sbm sizes": lambda: hd.SBM(sizes=[150, 250], affinity=[[2, 9], [5, 6]], directed=True),
    "ensemble": lambda: hd.Ensemble(np.outer(WEIGHTS, WEIGHTS) / WEIGHTS.sum()),
    "ensemble sparse": lambda: hd.Ensemble(ARCS),
    "chung-lu": lambda: hd.ChungLu(WEIGHTS),
    "degree block": fitted_degrees,
    "degree block directed": lambda: hd.DegreeBlockModel.fit(built("sbm sizes").sample(0)),
    "regular": lambda: hd.RandomRegular(n=400, degree=5),
    "rdpg": lambda: hd.RDPG(400, CLOUD, 12),
    "dirichlet": lambda: hd.DirichletRDPG(400, [0.8, 0.8, 2], 6),
    "exponential": lambda: hd.ExponentialRDPG(400, 5, scipy.stats.beta(2, 3, -1, 2)),
    "features": lambda: hd.ExponentialRDPG(400, 5, hd.spaces.Interval(-1, 1)).linearize(64, rng=1),
    "gaussian": lambda: hd.GaussianRGG(400, 1.0, 6, mean=1),
    "max": lambda: hd.MaxGraphon(400, 18),
    "scale-free": lambda: hd.ScaleFreeGraphon(400, 0.3, 30, 6),
    "multiplicative": lambda: hd.MultiplicativeGraphon(400, lambda x: 2 + x),
    "graphon": lambda: hd.Graphon(400, lambda x, y: 3 + 4 * x + y, directed=True, bound=8),
    "kernel": lambda: hd.KernelModel(
        400,
        lambda x, y: 9 * np.exp(-((x - y) ** 2).sum(axis=-1)),
        [hd.spaces.Interval(), hd.spaces.Interval()],
    ),
}
built = cache(lambda name: BUILDERS[name]())


# The scope keeps a model's tests together, so that one worker does its integrals, once.
@pytest.fixture(params=BUILDERS, scope="module")
def model(request):
    return built(request.param)


def test_every_public_family_is_here():
    public = {getattr(hd, name) for name in hd.__all__}
    families = {c for c in public if isinstance(c, type) and issubclass(c, hd.Model)} - {hd.Model}
    assert families == {type(built(name)) for name in BUILDERS}


@pytest.mark.parametrize("given", ["giant", "small", None])
@pytest.mark.parametrize("method", ["analytic", "approx_analytic", "closed", "approx_closed"])
def test_mass_is_conserved(model, method, given):
    result = model.geodesics(method, given=given)
    assert (result.method, result.given, result.shape) == (method, given, ())
    assert result.cdf(10**6) + result.unreachable == pytest.approx(1, abs=1e-12)
    assert (result.pmf(result.lengths) >= 0).all()


@pytest.mark.parametrize("method", ["analytic", "approx_analytic", "closed", "approx_closed"])
def test_nothing_is_reached_off_a_giant_that_holds_every_node(method):
    model = built("regular")
    result = model.geodesics(method, given="small")
    assert (model.giant_fraction(), result.unreachable, result.cdf(10**6)) == (1, 1, 0)


def test_shapes_agree(model):
    size = len(model.degrees())
    assert model.percolation().shape == model.closeness().shape == (size,)
    assert model.geodesics(by="source").shape == (size,)
    assert_allclose(model.mean_lengths(), model.geodesics(by="pair").mean(), rtol=1e-5)
    assert (model.closeness(harmonic=True) > 0).all()
    assert (model.betweenness() > 0).all()
    spectrum = model.spectrum(2)
    assert spectrum.functions().shape == (size, len(spectrum.values))
    assert model.percolation_threshold() == pytest.approx(1 / abs(spectrum.values[0]), rel=1e-5)


def test_samples_agree_with_the_predictions(model):
    graphs = [model.sample(seed) for seed in range(80)]
    assert {(graph.n, graph.directed) for graph in graphs} == {(model.n, model.directed)}
    assert np.mean([g.degrees().mean() for g in graphs]) == pytest.approx(model.mean_degree, 0.025)
    assert np.mean([g.on_giant().mean() for g in graphs]) == pytest.approx(
        model.giant_fraction(), abs=0.01
    )
    histogram = np.mean([np.bincount(g.degrees(), minlength=99)[:99] for g in graphs], 0) / model.n
    assert_allclose(model.degree_distribution(np.arange(99)), histogram, atol=0.02)
    gaps = hd.compare(model.geodesics(), model.simulate(20, rng=0))
    assert gaps.max_cdf_gap < 0.07
    assert abs(gaps.relative_mean_error) < 0.04


def test_the_chain_agrees_with_samples_or_points_to_them(model):
    if isinstance(model, hd.Ensemble | hd.DegreeBlockModel | hd.RandomRegular):
        with pytest.raises(ValueError, match="simulate"):
            model.geodesics("chain")
    else:
        gaps = hd.compare(model.geodesics("chain", rng=0), model.simulate(100, rng=0))
        assert gaps.max_cdf_gap < 0.015


def test_a_block_version_keeps_the_mean_degree(model):
    assert model.to_sbm(4).mean_degree == pytest.approx(model.mean_degree, rel=5e-3)


def test_diagnosis(model):
    diagnosis = model.diagnose()
    assert (diagnosis.regime, diagnosis.reducible) == ("supercritical", False)
    assert diagnosis.method in str(diagnosis)


def test_pickles_and_is_immutable(model):
    copy = pickle.loads(pickle.dumps(model))
    assert (repr(copy), copy.fingerprint()) == (repr(model), model.fingerprint())
    assert_array_equal(copy.sample(3, threads=1).edges(), model.sample(3, threads=2).edges())
    with pytest.raises(AttributeError, match="immutable"):
        model.n = 5


def test_saves_unless_it_holds_a_function(model, tmp_path):
    if isinstance(model, hd.KernelModel | hd.MultiplicativeGraphon):
        with pytest.raises((TypeError, ValueError), match="function"):
            model.save(tmp_path / "model")
    else:
        model.save(tmp_path / "model")
        assert hd.load(tmp_path / "model").fingerprint() == model.fingerprint()

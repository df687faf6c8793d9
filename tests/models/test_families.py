"""Each continuous family's own formulas, against the general integration."""

import numpy as np
import pytest
import scipy.stats
from numpy.testing import assert_allclose, assert_array_equal

import hopdist as hd

# These integrals take too long under the sanitizers, on kernels that tests/theory covers.
pytestmark = pytest.mark.unsanitized

LENGTHS = np.arange(1, 9)
SCALE = np.array([[0.08, 0.04], [0.04, 0.08]])
COV = np.array([[2, 0.5], [0.5, 1]])


def gaussian_kernel(model):
    precision = np.linalg.inv(model.scale)
    return lambda x, y: model.beta * np.exp(-((x - y) @ precision * (x - y)).sum(axis=-1) / 2)


def dot_kernel(model):
    return lambda x, y: model.beta * (x * y).sum(axis=-1)


def power_kernel(model):
    return lambda x, y: model.beta * (x * y / model.h**2) ** -model.alpha


CASES = {
    "max": (lambda: hd.MaxGraphon(512, 8), lambda m: lambda x, y: 8 * (1 - max(x, y))),
    "gaussian 1": (lambda: hd.GaussianRGG(512, 0.1, 4), gaussian_kernel),
    "gaussian 2": (
        lambda: hd.GaussianRGG(512, 5 * SCALE, 4, mean=[1, -2], cov=COV),
        gaussian_kernel,
    ),
    "dirichlet": (lambda: hd.DirichletRDPG(512, [0.8, 0.8, 2], 4), dot_kernel),
    "two shares": (lambda: hd.DirichletRDPG(512, [0.3, 0.5], 4), dot_kernel),
    "scale-free": (lambda: hd.ScaleFreeGraphon(512, 0.5, 512, 4), power_kernel),
    "very scale-free": (lambda: hd.ScaleFreeGraphon(512, 1, 512, 4), power_kernel),
    "multiplicative": (
        lambda: hd.MultiplicativeGraphon(512, lambda x: 3 if x < 0.3 else 1 + x),
        lambda m: lambda x, y: np.where(x < 0.3, 3, 1 + x) * np.where(y < 0.3, 3, 1 + y),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_formulas_equal_the_general_integration(name):
    build, kernel = CASES[name]
    model = build()
    general = hd.KernelModel(model.n, kernel(model), model.space)
    points = model.space.sample(4, rng=0)
    assert general.mean_degree == pytest.approx(model.mean_degree, rel=1e-6)
    assert_allclose(general.degrees(points), model.degrees(points), rtol=1e-6)
    ours, theirs = (
        m.geodesics("approx_closed", by="pair", sources=points, targets=points[:3])
        for m in (model, general)
    )
    assert_allclose(theirs.cdf(LENGTHS), ours.cdf(LENGTHS), rtol=1e-6, atol=1e-12)
    known = model.spectrum(5)
    found = general.spectrum(len(known.values))
    assert_allclose(found.values, known.values, rtol=1e-6)
    assert_allclose(np.abs(found.functions(points)), np.abs(known.functions(points)), atol=1e-4)


def test_the_papers_gaussian_model_to_six_digits():
    model = hd.GaussianRGG(512, SCALE, 4)
    general = hd.KernelModel(512, gaussian_kernel(model), scipy.stats.multivariate_normal([0, 0]))
    options = {"by": "pair", "sources": [[0, 0], [1, 1]], "targets": [[0.2, 0.1], [1, 0.5]]}
    ours, theirs = (m.geodesics("approx_closed", **options).cdf(LENGTHS) for m in (model, general))
    assert_allclose(theirs, ours, rtol=1e-6)


def test_max_graphon():
    model = hd.MaxGraphon(512, 8)
    assert_allclose(model.spectrum(5).values, 8 / ((np.arange(5) + 0.5) * np.pi) ** 2, rtol=1e-12)
    assert model.giant_fraction() == pytest.approx(0.829210, abs=5e-7)
    assert model.percolation(1.0) == 0
    assert_allclose(model.to_sbm(2).affinity, [[16 / 3, 2], [2, 4 / 3]], rtol=1e-9)


@pytest.mark.parametrize(
    "model",
    [
        hd.DirichletRDPG(512, [0.8, 0.8, 2], 4),
        hd.GaussianRGG(512, SCALE, 4),
        hd.MaxGraphon(512, 8),
        hd.ScaleFreeGraphon(512, 0.5, 512, 4),
    ],
    ids=lambda model: type(model).__name__,
)
def test_the_papers_illustrations_against_samples(model):
    graphs = [model.sample(seed) for seed in range(200)]
    assert np.mean([g.degrees().mean() for g in graphs]) == pytest.approx(model.mean_degree, 0.02)
    # Short cycles, which the theory leaves out, cost the spatial model 0.02 at this size.
    slack = 0.03 if isinstance(model, hd.GaussianRGG) else 0.006
    giant = np.mean([graph.on_giant().mean() for graph in graphs])
    assert giant == pytest.approx(model.giant_fraction(), abs=slack)
    assert (
        hd.compare(model.geodesics("chain", rng=0), model.simulate(1000, rng=0)).max_cdf_gap < 0.015
    )


def test_spatial_limit_holds_only_near_the_mean():
    model = hd.GaussianRGG(1e12, 1e-6, 4)
    exact = -np.log1p(
        -model.geodesics("approx_closed", by="pair", sources=[0, 1], targets=[0, 1]).cdf([3, 4])
    )
    ratios = model.spatial_limit(4, [0, 1], [0, 1]).diagonal() / (exact[1] - exact[0]).diagonal()
    assert_allclose(ratios, [1, np.exp(1.5)], rtol=1e-4)


def test_percolation_surface():
    model = hd.GaussianRGG(512, 5 * SCALE, 4, mean=[1, 2], tol=1e-3)
    surface = model.percolation_surface()
    assert surface.error < 0.02
    assert_allclose(surface(model.points), model.percolation(), atol=0.05)
    assert_allclose(surface.C @ SCALE, SCALE @ surface.C, atol=1e-12)


def test_many_dimensions():
    model = hd.GaussianRGG(2000, 4.0, 8, mean=np.zeros(5))
    result = model.geodesics()
    assert result.info["integration_error"] < 1e-2
    assert result.mean() == pytest.approx(model.simulate(5, rng=0).mean(), rel=0.02)


@pytest.mark.parametrize("alpha", [0.05, 0.3, 0.5, 1])
def test_scale_free_degrees(alpha):
    model = hd.ScaleFreeGraphon(1e6, alpha, 512 if alpha > 0.1 else 6, mean_degree=4)
    assert model.mean_degree == pytest.approx(4, rel=1e-12)
    degrees = np.array([0, 1, 2, 3, 5, 22, 40])

    def density(log_x):
        return scipy.stats.poisson.pmf(degrees, model.degrees(np.exp(log_x))) * np.exp(log_x)

    nodes, weights = np.polynomial.legendre.leggauss(200)
    logs = np.log(model.h) * (nodes + 1) / 2
    expected = sum(w * density(x) for x, w in zip(logs, weights, strict=True))
    assert_allclose(
        model.degree_distribution(degrees), expected * np.log(model.h) / (2 * model.h - 2), 1e-8
    )


def test_scale_free_cut_off_is_solved_for():
    assert hd.ScaleFreeGraphon(512, 1, 512, mean_degree=4).h == pytest.approx(0.0229, abs=5e-5)


def test_moments_alone():
    full = hd.DirichletRDPG(512, [0.8, 0.8, 2], 4)
    model = hd.RDPG.from_moments(512, *full.space.moments(), full.beta)
    options = {"by": "pair", "sources": np.eye(3), "targets": np.eye(3)}
    assert_array_equal(*(m.geodesics("approx_closed", **options).mean() for m in (model, full)))
    assert (model.mean_degree, model.degrees([0, 0, 1])) == (
        full.mean_degree,
        full.degrees([0, 0, 1]),
    )
    assert model.percolation_threshold() == full.percolation_threshold()
    for spectrum in model.spectrum(), full.spectrum():
        assert_allclose(
            model.geodesics("approx_closed").sf(LENGTHS), spectrum.jensen_bound(LENGTHS), 1e-9
        )
    for refused in (
        model.sample,
        model.simulate,
        model.geodesics,
        model.giant_fraction,
        model.to_sbm,
    ):
        with pytest.raises(ValueError, match="only their moments"):
            refused()


def test_fourier_features_converge():
    model = hd.ExponentialRDPG(512, 2, scipy.stats.beta(0.2, 0.8, loc=-1, scale=2))
    points = np.linspace(-1, 1, 5)
    exact = model.edge_probabilities(points, points)
    linear = model.linearize(features=20_000, rng=0)
    assert_allclose(linear.edge_probabilities(points, points), exact, atol=0.03 * exact.max())
    means = (
        m.mean_lengths("approx_closed", sources=points, targets=points)
        for m in (model.linearize(1024, 0), model)
    )
    assert_allclose(*means, rtol=0.05)


def test_rank_r_approximations_converge():
    model = hd.MaxGraphon(512, 8)
    errors = [
        abs(model.low_rank(rank).giant_fraction() - model.giant_fraction()) for rank in (1, 6)
    ]
    assert errors[1] < errors[0] / 20


def test_a_far_point_is_capped_and_changes_no_other_answer():
    model = hd.RDPG(1000, np.eye(2), 8)
    with pytest.warns(hd.CappedWarning):
        assert model.degrees([2000, 0]) == 500
    assert (model.degrees([1, 0]), model.structure.kernel.capped) == (4, False)


def test_fixed_positions():
    model = hd.GaussianRGG(30, [1, 2], 5)
    positions = model.sample(0).positions
    probabilities = model.to_ensemble(positions).probabilities
    assert probabilities[0, 1] == model.edge_probabilities(positions[0], positions[1])[0, 0]
    graphs = [model.sample(seed, positions=positions) for seed in range(400)]
    assert_array_equal(graphs[0].positions, positions)
    assert_allclose(
        np.mean([g.adjacency.toarray() for g in graphs], axis=0), probabilities, atol=0.1
    )


@pytest.mark.parametrize(
    "build",
    [
        lambda: hd.MaxGraphon(30, 90),
        lambda: hd.GaussianRGG(30, 1, beta=60),
        lambda: hd.ScaleFreeGraphon(30, 0.5, 200, h=0.05),
        lambda: hd.DirichletRDPG(30, [1, 1], beta=45),
        lambda: hd.Graphon(30, lambda x, y: 100 * x * y),
        lambda: hd.ChungLu(np.arange(30.0)),
    ],
)
def test_theory_and_samplers_cap_alike_with_one_warning(build):
    with pytest.warns(hd.CappedWarning) as caught:
        model = build()
    assert len(caught) == 1
    degree = model.mean_degree * (1 if isinstance(model, hd.ChungLu) else 29 / 30)
    sampled = [model.sample(seed).degrees().mean() for seed in range(400)]
    assert np.mean(sampled) == pytest.approx(degree, abs=4 * np.std(sampled) / 20)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hd.MaxGraphon(9, -1), "beta.*-1"),
        (lambda: hd.MaxGraphon(9, 1).degrees(1.5), "at has the point 1.5"),
        (lambda: hd.MaxGraphon(9, 1).sample(positions=[0.5]), "n=9"),
        (lambda: hd.MaxGraphon(1e12, 1).sample(), "n, to be sampled"),
        (lambda: hd.MaxGraphon(9, 1).geodesics(checkpoint="x"), "sweep"),
        (lambda: hd.GaussianRGG(9, [[1, 2], [2, 1]], 1), "scale must be symmetric and positive"),
        (lambda: hd.GaussianRGG(9, [1, 1], 1).degrees([1, 2, 3]), r"shape \(2,\)"),
        (lambda: hd.GaussianRGG(9, 1, 1, beta=1), "not both"),
        (lambda: hd.ScaleFreeGraphon(9, 0.5, 2, 4), "mean_degree must lie"),
        (lambda: hd.ScaleFreeGraphon(9, 2, 2, 1), "alpha.*2"),
        (lambda: hd.DirichletRDPG(9, [1, 0], 1), "alpha"),
        (lambda: hd.RDPG(9, [[1, 0], [-1, 0]], 1), r"-1.0 at x="),
        (lambda: hd.RDPG.from_moments(9, [1], [[0.5]], 1), "second_moment"),
        (lambda: hd.MultiplicativeGraphon(9, lambda x: x - 0.5), r"weight\(0\.\d+\)"),
        (lambda: hd.ChungLu([1, -2]), r"degrees\[1\].*-2"),
    ],
)
def test_bad_parameters(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()

"""The caller's own kernels: how they are run, and how well they are integrated."""

import math
import os
import subprocess
import sys
from fractions import Fraction

import numba
import numpy as np
import pytest
import scipy.stats
from numpy.testing import assert_allclose

import hopdist as hd
from hopdist.methods.on_space import cells
from hopdist.spaces.functions import as_rows

# These integrals take too long under the sanitizers, on kernels that tests/theory covers.
pytestmark = pytest.mark.unsanitized

LENGTHS = np.arange(1, 15)


@pytest.mark.parametrize(
    ("kernel", "way"),
    [
        (lambda x, y: 8 * (1 - np.maximum(x, y)), "on_arrays"),
        (lambda x, y: 8 * (1 - np.column_stack([x[:], y[:]]).max(axis=1)), "on_arrays"),
        (lambda x, y: 8 * (1 - max(x, y)), "checked"),
        (numba.njit(lambda x, y: 8 * (1 - x) if x > y else 8 * (1 - y)), "checked"),
        (numba.vectorize(lambda x, y: 8 * (1 - max(x, y))), "on_arrays"),
        (lambda x, y: float(8 * (1 - Fraction(max(x, y)))), "in_a_loop"),
    ],
)
def test_every_way_of_writing_a_kernel(kernel, way):
    model = hd.Graphon(512, kernel)
    assert model._rows.__name__ == way
    assert model.degrees(0.3) == pytest.approx(4 * (1 - 0.09), rel=1e-9)


def test_a_kernel_that_only_looks_vectorised_is_not_run_on_arrays():
    points = np.random.default_rng(0).random((9, 2))
    rows = as_rows("kernel", lambda x, y: np.sum(x * y, axis=-1) / np.size(x), points)
    assert_allclose(rows(points, points[None]), points @ points.T / 2)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("given", ["giant", "small", None])
def test_a_step_kernel_is_a_block_model(directed, given):
    affinity = np.array([[7.0, 1], [0 if directed else 1, 3]])
    model = hd.Graphon(900, lambda x, y: affinity[(x > 0.3) * 1, (y > 0.3) * 1], directed)
    blocks = hd.SBM(900, affinity, [0.3, 0.7], directed)
    ends = {"sources": [0.1, 0.9], "targets": [0.2, 0.31]}
    for by, chosen in ("network", {}), ("pair", ends):
        ours, theirs = (
            model.geodesics(given=given, by=by, **chosen),
            blocks.geodesics(given=given, by=by),
        )
        assert_allclose(ours.cdf(LENGTHS), theirs.cdf(LENGTHS), rtol=1e-6)
    assert_allclose(
        model.percolation([0.1, 0.9], target=0.2), blocks.percolation(target=0), atol=1e-7
    )
    assert_allclose(model.degrees([0.1, 0.9], direction="in"), blocks.degrees(direction="in"), 1e-7)
    assert_allclose(model.betweenness([0.1, 0.9]), blocks.betweenness(), rtol=1e-5)


def test_a_jump_that_moves_with_the_point():
    model = hd.Graphon(10**6, lambda x, y: 10.0 * (abs(x - y) < 0.25))
    assert_allclose(model.degrees([0.1, 0.5]), [3.5, 5], rtol=1e-7)
    assert model.mean_degree == pytest.approx(10 * (1 - 0.75**2), rel=1e-7)


@pytest.mark.parametrize(
    ("build", "degree"),
    [
        (lambda: hd.MultiplicativeGraphon(1e6, lambda x: 0.5 + 100 * (abs(x - 0.4) < 1e-3)), 0.49),
        (
            lambda: hd.Graphon(
                1e6, lambda x, y: 1 + 999 * ((abs(x - 0.4) < 1e-3) | (abs(y - 0.4) < 1e-3))
            ),
            4.992,
        ),
        (lambda: hd.Graphon(1e6, lambda x, y: 2000 * (abs(x + y - 1) < 1e-3)), 3.998),
        (lambda: hd.KernelModel(2000, lambda x, y: 8 * ((x + y) % 2), np.arange(1024)), 4),
    ],
)
def test_narrow_features_are_found(build, degree):
    assert build().mean_degree == pytest.approx(degree, rel=1e-4)


def test_the_chain_warns_of_cells_that_are_too_coarse():
    with pytest.warns(hd.AccuracyWarning, match="too coarse"):
        assert cells(hd.GaussianRGG(1e5, [0.003, 0.003], 4).structure.quadrature)[1] > 0.01


def test_a_singular_weight():
    model = hd.KernelModel(1000, lambda x, y: 9 * x * y, scipy.stats.beta(0.2, 0.8))
    assert model.spectrum(1).values[0] == pytest.approx(9 * 0.2 * 1.2 / 2, rel=1e-7)
    assert model.integration_error < 1e-6


def test_the_error_estimate_covers_the_error():
    def kernel(x, y):
        return 12 * np.exp(-4 * np.abs(x - y))

    rough, fine = (hd.Graphon(512, kernel).geodesics(tol=tol) for tol in (1e-3, 1e-7))
    assert hd.compare(rough, fine).max_cdf_gap <= rough.info["integration_error"] <= 1e-3


def test_a_tolerance_that_is_not_met_gives_a_warning():
    square = [hd.spaces.Interval(), hd.spaces.Interval()]
    model = hd.KernelModel(99, lambda x, y: 9.0 * (x[..., 0] + y[..., 0] < 0.7), square, tol=1e-9)
    with pytest.warns(hd.AccuracyWarning, match="estimated error"):
        assert model.integration_error > 1e-9


def test_a_small_cloud_is_a_block_model_and_a_large_one_is_close():
    def kernel(x, y):
        return 2 + 3 * x * y

    points, shares = np.array([0.0, 1, 2]), np.array([0.5, 0.3, 0.2])
    cloud = hd.KernelModel(700, kernel, hd.spaces.PointCloud(points, 10 * shares)).geodesics()
    blocks = hd.SBM(700, kernel(points[:, None], points), shares).geodesics()
    assert_allclose(cloud.cdf(LENGTHS), blocks.cdf(LENGTHS), rtol=1e-12)
    large = hd.KernelModel(700, kernel, (np.arange(20_000) + 0.5) / 20_000).geodesics()
    assert hd.compare(large, hd.Graphon(700, kernel).geodesics()).max_cdf_gap < 1e-5


@pytest.mark.parametrize(
    ("kernel", "options", "error", "message"),
    [
        (lambda x, y: x + y - 1, {}, ValueError, r"not negative, but is -0\.\d+ at x=0\.\d+, y=0"),
        (lambda x, y: np.nan * x, {}, ValueError, "is nan at x="),
        (lambda x, y: 1 / (x - y) ** 2, {}, ValueError, "is inf at x="),
        (lambda x, y: math.log(x + y - 1), {}, ValueError, "raised .* at x="),
        (lambda x, y: x, {}, ValueError, "symmetric unless directed=True"),
        (lambda x, y: 3, {"bound": 2}, ValueError, "exceeds bound=2.0"),
        (lambda x, y: "a", {}, TypeError, "one real number, not 'a'"),
        (lambda x: 1, {}, TypeError, "kernel raised"),
        (4, {}, TypeError, "kernel must be a function, not 4"),
    ],
)
def test_bad_kernels(kernel, options, error, message):
    with pytest.raises(error, match=message):
        hd.Graphon(100, kernel, **options)


def run(program, **environment):
    return subprocess.check_output(
        [sys.executable, "-c", program], env=os.environ | environment, text=True
    )


def test_numba_is_imported_only_when_it_is_needed():
    program = "import sys, hopdist as hd; from hopdist import *; ErdosRenyi(9, 2).geodesics()"
    assert run(program + "; print('numba' in sys.modules)") == "False\n"


def test_numbas_cache_is_used_and_may_be_unwritable(tmp_path):
    program = "import hopdist as hd; print(round(hd.MaxGraphon(512, 8).giant_fraction(), 5))"
    assert run(program, NUMBA_CACHE_DIR=str(tmp_path)) == "0.82921\n"
    assert list(tmp_path.rglob("*.nbi"))
    # Permissions do not stop root, so this makes each folder's test of writing fail.
    refuse = """
import numba.core.caching as caching
def refuse(self): raise PermissionError
getattr(caching, '_CacheLocator').ensure_cache_path = refuse
"""
    assert run(refuse + program) == "0.82921\n"

import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hopdist as hd
from hopdist.cli import main
from hopdist.methods.chain_bias import chain_bias
from hopdist.methods.request import Request
from hopdist.methods.simulate_design import design
from tests.methods.hard_models import HARD, ring, square

BLOCKS = hd.SBM(600, [[8, 2], [2, 3]], [0.3, 0.7])
TWO_HALVES = hd.SBM(sizes=[100, 100], affinity=[[20, 0.02], [0.02, 20]])
NARROW = hd.Graphon(200, lambda x, y: 150.0 * (abs(x - y) < 0.03))
EACH_WAY = [BLOCKS, TWO_HALVES, ring(60, 4, 0.9, 0.4), NARROW]


def assert_close(result, truth, tol):
    lengths = np.arange(len(truth.lengths))
    gaps = np.abs(result.cdf(lengths) - truth.cdf(lengths))
    assert result.info["error"] <= tol
    assert (gaps <= tol + 3 * truth.stderr(lengths)).all()


@pytest.mark.parametrize(
    ("model", "method"),
    [
        (BLOCKS, "chain"),
        (hd.ChungLu(np.linspace(1, 8, 500)), "chain"),
        (hd.MaxGraphon(400, 8), "chain"),
        (hd.ErdosRenyi(200, 1.1), "chain"),
        (hd.ErdosRenyi(200, 1.1, directed=True), "simulated"),
        (TWO_HALVES, "chain"),
        (ring(150, 4, 0.9, 0.4), "simulated"),
        (hd.RandomRegular(200, 3), "simulated"),
    ],
)
def test_is_within_tol_of_sampled_graphs(model, method):
    result = model.geodesics("auto", tol=0.008, rng=0)
    assert result.method == method
    assert_close(result, model.simulate(1500 if model.n <= 200 else 300, rng=1), 0.008)


def test_the_default_tolerance_is_several_standard_errors():
    result = BLOCKS.geodesics("auto", rng=0)
    assert 2.5 * result.stderr(result.lengths).max() <= result.info["error"] <= 0.002


@pytest.mark.parametrize("given", ["giant", "small", None])
@pytest.mark.parametrize("by", ["source", "pair"])
def test_takes_every_given_and_by(given, by):
    options = {"given": given, "by": by, "targets": [1, 0]}
    result = BLOCKS.geodesics("auto", tol=0.01, rng=0, **options)
    assert_close(result, BLOCKS.simulate(150, rng=1, **options), 0.01)


@pytest.mark.parametrize("model", EACH_WAY)
def test_max_length_leaves_the_rest_unresolved(model):
    result = model.geodesics("auto", tol=0.02, max_length=3, rng=0)
    assert result.truncated
    assert result.lengths[-1] == 3


@pytest.mark.parametrize("model", EACH_WAY)
def test_executors_and_checkpoints_change_nothing(model, tmp_path):
    alone = model.geodesics("auto", tol=0.05, rng=3)
    with ThreadPoolExecutor(2) as pool:
        spread = model.geodesics("auto", tol=0.05, rng=3, executor=pool, checkpoint=tmp_path / "a")
    assert_array_equal(spread.pmf(alone.lengths), alone.pmf(alone.lengths))
    first, again = (model.geodesics("auto", tol=0.05, checkpoint=tmp_path / "b") for _ in range(2))
    assert first.mean() == again.mean()


@pytest.mark.parametrize(
    ("model", "method"),
    [(hd.ErdosRenyi(1e9, 2), "branching"), (hd.RandomRegular(10**9, 3), "analytic")],
)
def test_huge_plain_models_take_a_formula(model, method):
    assert model.geodesics("auto").method == method


def test_names_the_cause_where_nothing_reaches_tol():
    model = hd.SBM(1e10, [[20, 4e-10], [4e-10, 20]], directed=True)
    with pytest.warns(hd.AccuracyWarning, match="may come apart.*too long to sample"):
        result = model.geodesics("auto", rng=0)
    assert result.method == "chain"
    assert result.info["error"] > 0.1
    assert model.geodesics("auto", given=None, tol=0.02, rng=0).info["error"] <= 0.02


@pytest.mark.parametrize(
    ("affinity", "directed", "holds"),
    [
        ([[20, 1e-3], [1e-3, 20]], False, True),
        ([[20, 1e-6], [1e-6, 8]], False, False),
        ([[20, 1], [1e-6, 20]], True, False),
        ([[20, 1], [0, 20]], True, True),
        ([[30, 0.003, 0], [0.003, 0, 0.003], [0, 0.003, 30]], False, False),
    ],
)
def test_the_chain_is_trusted_only_where_bridges_are_sure(affinity, directed, holds):
    model = hd.SBM(1e6, affinity, directed=directed)
    assert (chain_bias(model.structure, Request()).size < 0.001) == holds


def test_the_chain_is_trusted_where_only_single_communities_break_off():
    assert chain_bias(HARD["weak communities"]().structure, Request()).size < 0.001
    assert chain_bias(HARD["rare bridges"]().structure, Request()).size > 0.1


def annulus(n, inner, outer, rest=0):
    """Nodes are surely joined where a disc that reaches the other holds so many nodes."""

    def kernel(x, y):
        inside = np.pi * n * ((x - y) ** 2).sum(axis=-1)
        return np.where((inner <= inside) & (inside < outer), n, rest)

    return hd.KernelModel(n, kernel, square())


@pytest.mark.parametrize("radii", [(0, 7), (1, 6), (1, 1.5, 3)])
def test_the_chain_is_not_trusted_on_a_kernel_that_falls_between_its_cells(radii):
    assert chain_bias(annulus(10_000, *radii).structure, Request()).size >= 0.1


def test_a_rules_small_error_is_not_taken_for_missed_edges():
    def kernel(x, y):
        return (x[..., 0] * y[..., 0]) ** -0.3 * (1 + x[..., 1] * y[..., 1])

    quadrature = hd.KernelModel(10**5, kernel, square()).structure.quadrature
    assert len(next(quadrature.levels())) <= 128


def test_a_kernel_that_no_rule_sees_warns_and_still_has_a_giant_component():
    model = annulus(20_000, 0.5, 3)
    with pytest.warns(hd.AccuracyWarning) as caught:
        model.geodesics()
    assert any("misses part of the kernel" in str(warning.message) for warning in caught)
    assert len(design(model, Request()).plan.upstream[0]) == 1


def test_works_in_centralities_and_sweeps():
    means = BLOCKS.mean_lengths("auto", rng=0)
    assert_allclose(means, BLOCKS.simulate(100, by="pair", rng=1).mean(), rtol=0.01)
    closeness = BLOCKS.closeness(method="auto", rng=0)
    assert_allclose(1 / closeness, BLOCKS.simulate(100, by="source", rng=1).mean(), rtol=0.01)
    table = hd.sweep(hd.ErdosRenyi, {"n": [1024, 1e9], "mean_degree": [2]}, method="auto", rng=0)
    assert_allclose(table["mean"], [9.06, 28.95], rtol=0.01)


def test_works_on_the_command_line(capsys):
    main(["predict", "er", "--n", "1024", "--mean-degree", "2", "--method", "auto", "--json"])
    facts = json.loads(capsys.readouterr().out)
    assert facts["method"] == "chain"
    assert facts["info"]["error"] <= 0.002

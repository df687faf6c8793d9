import functools
import re
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hopdist as hd
from tests.methods.hard_models import HARD, ring

# These also warn that their integrals are rough, or that probabilities are capped.
rough = pytest.mark.filterwarnings("ignore:(integration|the .* cells)")


@functools.cache
def hard(name):
    return HARD[name]()


def assert_mean(result, mean):
    """The true means are themselves from a few sampled graphs, and good to about 2%."""
    assert result.mean() == pytest.approx(mean, abs=0.02 * mean + 3 * result.mean_stderr())


@rough
@pytest.mark.parametrize(
    ("name", "cause", "mean"),
    [
        ("communities", "bottlenecks", 5.70),
        ("weak communities", "bottlenecks", 9.7),
        ("core and periphery", "periphery", 12.2),
        ("heavy tail", "hubs", 4.26),
        ("capped tail", "hubs", 4.15),
        ("rare hub", "hubs", 6.29),
        ("ring", "short cycles", 8.7),
    ],
)
def test_the_default_warns_every_time_and_auto_is_right(name, cause, mean):
    model = hard(name)
    for _ in range(2):
        with pytest.warns(hd.AccuracyWarning, match=f"is off by about.*{cause}.*auto"):
            model.geodesics(tol=0.01 if "tail" in name else None)
    assert_mean(model.geodesics("auto", tol=0.03, rng=0), mean)


@rough
@pytest.mark.parametrize(("name", "mean"), [("circle with hubs", 3.9), ("torus", 20.7)])
def test_the_chain_warns_of_short_cycles_and_auto_is_right(name, mean):
    model = hard(name)
    with pytest.warns(hd.AccuracyWarning, match="is off by about.*short cycles"):
        model.geodesics("chain", tol=0.05, rng=0)
    assert_mean(model.geodesics("auto", tol=0.04, rng=0), mean)


@rough
@pytest.mark.parametrize("name", ["rare bridges", "line"])
def test_the_giant_fraction_warns(name):
    with pytest.warns(hd.AccuracyWarning, match="giant fraction"):
        hard(name).giant_fraction()


def test_the_chain_warns_of_rare_bridges():
    model = hard("rare bridges")
    with pytest.warns(hd.AccuracyWarning, match="may come apart"):
        model.geodesics("chain", tol=0.05, rng=0)
    assert model.diagnose().method == "simulate"
    assert model.geodesics("auto", tol=0.06, rng=0).unreachable == pytest.approx(0.55, abs=0.06)


def test_cycles_warn():
    with pytest.warns(hd.AccuracyWarning, match="short cycles"):
        hard("cycles").geodesics(given=None)


def test_betweenness_warns():
    with pytest.warns(hd.AccuracyWarning, match="betweenness may be far off"):
        hard("clique").betweenness()


def test_degrees_of_likely_edges_are_right():
    assert ring(1000, 4, 0.9, 0.4).degree_distribution(4) == pytest.approx(0.51, abs=0.015)


@pytest.mark.parametrize("method", ["branching", "approx_analytic", "closed"])
def test_other_methods_and_calls_warn(method):
    model = HARD["communities"]()
    with pytest.warns(hd.AccuracyWarning, match="bottlenecks"):
        model.mean_lengths(method, sources=[0])
    with pytest.warns(hd.AccuracyWarning, match="bottlenecks"):
        model.closeness(0, method=method)


@pytest.mark.parametrize(
    "model",
    [
        hd.ErdosRenyi(1024, 2),
        hd.SBM(1024, [[20, 0], [0, 20]]),
        hd.SBM(1024, [[0, 8], [8, 0]], [0.2, 0.8]),
        hd.Ensemble(np.full((100, 100), 0.5)),
        hd.RandomRegular(100, 3),
    ],
)
def test_a_fair_prediction_is_left_alone(model):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model.geodesics(), model.giant_fraction(), model.betweenness()
    assert not caught


def blocks(count, between):
    return hd.SBM(sizes=[200] * count, affinity=12 * count * np.eye(count) + between)


@pytest.mark.parametrize("count", [4, 20])
def test_a_sweep_warns_once(count):
    grid = {"count": [count], "between": [12, 0.05, 0.04, 0.01]}
    with ThreadPoolExecutor(2) as pool, pytest.warns(hd.AccuracyWarning) as caught:
        table = hd.sweep(blocks, grid, executor=pool)
    assert len(caught) == 1
    assert "between=0.05" in str(caught[0].message)
    assert table["error"].isna().all()


@pytest.mark.parametrize(
    ("model", "phrase"),
    [
        (HARD["communities"](), "bottlenecks"),
        (HARD["core and periphery"](), "periphery"),
        (HARD["rare hub"](), "Hubs"),
        (ring(300, 6, 0.9, 0.2), "Short cycles"),
        (hd.ErdosRenyi(1024, 4), "Growth"),
        (hd.ErdosRenyi(1024, 16), "default"),
    ],
)
def test_the_diagnosis_has_the_real_error(model, phrase):
    diagnosis = model.diagnose()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hd.AccuracyWarning)
        real = hd.compare(model.geodesics(), model.simulate(100, sample=512, rng=5)).max_cdf_gap
    assert 0.7 * real <= diagnosis.expected_error <= 1.4 * real + 0.003
    assert phrase in str(diagnosis)


@pytest.mark.parametrize("degree", [0.9, 1, 1.02])
def test_betweenness_near_the_threshold_is_doubted(degree):
    with pytest.warns(hd.AccuracyWarning, match="betweenness may be far off.* near its threshold"):
        hd.ErdosRenyi(2000, degree).betweenness()


def one_way_blocks():
    affinity = 3 * np.array([[1.6, 0.02, 0], [0, 1.5, 0.02], [0, 0, 3]])
    return hd.SBM(sizes=[600] * 3, affinity=affinity, directed=True)


def test_single_entries_are_judged_where_the_pool_is_fair():
    bridge = 2 / 3000 / 60
    affinity = 3060 * np.array([[6 / 3000, bridge], [bridge, 5 / 60]])
    model = hd.SBM(sizes=[3000, 60], affinity=affinity, directed=True)
    model.geodesics(), model.geodesics(by="pair", sources=[0], targets=[0])
    for options in {"by": "pair"}, {"by": "source"}, {"targets": [1]}:
        with pytest.warns(hd.AccuracyWarning, match="some of the blocks.*bottlenecks"):
            model.geodesics(**options)
    with pytest.warns(hd.AccuracyWarning, match="some of the blocks"):
        model.mean_lengths()


def test_an_entrys_warning_has_its_real_error():
    model = one_way_blocks()
    with pytest.warns(hd.AccuracyWarning, match="some of the blocks") as caught:
        result = model.geodesics(given=None, by="pair")
    truth = model.simulate(100, given=None, by="pair", sample=128, rng=1)
    real = np.abs(result.cdf(truth.lengths) - truth.cdf(truth.lengths)).max()
    stated = float(re.search(r"about (0\.\d+)", str(caught[0].message))[1])
    assert stated == pytest.approx(real, abs=0.08)
    model.geodesics(given=None, by="pair", max_length=2)  # So far it is right.


def test_pieces_that_break_off_the_giant_warn_for_small_sources():
    model = hd.SBM(sizes=[500, 400], affinity=[[8, 0.003], [0.003, 8]])
    with pytest.warns(hd.AccuracyWarning, match="is off by about.*bottlenecks"):
        model.geodesics(given="small")


def test_bottlenecks_warn_in_a_model_too_large_to_sample():
    around = np.roll(np.eye(30), 1, 0)
    weak = hd.SBM(sizes=[4000] * 30, affinity=120 * np.eye(30) + 0.02 * (around + around.T))
    with pytest.warns(hd.AccuracyWarning, match="may be far off.*bottlenecks"):
        weak.geodesics()


@pytest.mark.parametrize(
    "model",
    [
        hd.ErdosRenyi(1024, 0.96),
        hd.ErdosRenyi(1024, 1, directed=True),
        hd.ErdosRenyi(1e9, 1.0005),
        hd.SBM(2000, [[1.5, 0.5], [0.5, 1.5]]),
        hd.DegreeBlockModel([1] * 750 + [3] * 250),
    ],
)
def test_a_mean_that_is_far_too_long_warns(model):
    with pytest.warns(hd.AccuracyWarning, match="in the mean.*near its threshold"):
        model.geodesics()


@pytest.mark.parametrize("degree", [0.7, 0.85, 1.25])
def test_a_fair_mean_near_the_threshold_is_left_alone(degree):
    model = hd.ErdosRenyi(1024, degree)
    truth = model.simulate(60, given=None, rng=0).mean()
    assert model.geodesics(given=None).mean() == pytest.approx(truth, rel=0.35)


@pytest.mark.parametrize("degree", [1, 1.3])
def test_a_closed_form_warns_where_most_pairs_have_no_path(degree):
    model = hd.ErdosRenyi(1024, degree)
    with pytest.warns(hd.AccuracyWarning, match="paths to pairs that have none"):
        model.geodesics("closed")
    model.geodesics("closed", max_length=3)


def test_directed_degrees_near_the_threshold_warn():
    model = hd.DegreeBlockModel([1, 1, 2, 0, 3] * 300, in_degrees=[2, 1, 1, 2, 1] * 300)
    with pytest.warns(hd.AccuracyWarning, match=r"is off by about 0\.1"):
        model.geodesics()


def test_means_and_closeness_take_a_tolerance():
    model = hd.ErdosRenyi(500, 4)
    rough = model.geodesics("auto", by="source", tol=0.02, rng=0).mean()
    assert model.closeness(method="auto", tol=0.02, rng=0) == 1 / rough
    assert model.mean_lengths("auto", tol=0.02, rng=0)[0] == pytest.approx(rough, rel=0.02)

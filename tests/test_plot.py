import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import hopdist as hd
from tests.marks import far_off

MODEL = hd.SBM(300, [[6, 1], [1, 9]], names=["a", "$b"])


@pytest.fixture
def ax(tmp_path):
    axes = Figure().subplots()
    yield axes
    axes.figure.savefig(tmp_path / "drawn.png", dpi=30)


@pytest.mark.parametrize("kind", ["pmf", "cdf", "sf"])
def test_a_curve_with_error_bars(ax, kind):
    result = MODEL.simulate(rng=0)
    assert result.plot(kind, ax=ax) is ax
    lengths, values = ax.lines[0].get_data()
    assert_allclose(np.array(values, float), getattr(result, kind)(np.array(lengths, int)))
    assert ax.containers[0].has_yerr


@far_off
def test_a_prediction_and_its_measurement_share_colours(ax):
    hd.plot.comparison(MODEL.geodesics(by="pair"), MODEL.simulate(by="pair", rng=0), ax=ax)
    colours = [container.lines[0].get_color() for container in ax.containers]
    assert colours[:4] == colours[4:]
    assert len(set(colours)) == len(ax.get_legend().texts) == 4


@far_off
def test_heat_map(ax):
    hd.plot.heatmap(MODEL.geodesics(by="pair"), ax=ax)
    assert_allclose(ax.images[0].get_array(), MODEL.mean_lengths())


def test_mean_scatter(ax):
    hd.plot.mean_scatter([[1, 2]], [[3, 4]], ax=ax)
    assert_allclose(ax.collections[0].get_offsets(), [[3, 1], [4, 2]])


def test_a_node_function_on_a_line(ax):
    hd.plot.node_function(hd.MaxGraphon(99, 8), ax=ax)
    x, y = ax.lines[0].get_data()
    assert_allclose(y, 4 * (1 - x**2))


@pytest.mark.parametrize(
    "model",
    [
        hd.DirichletRDPG(99, [1, 1, 2], 4),
        hd.GaussianRGG(99, [2, 3], 4),
        hd.RDPG(99, [[0, 1], [2, 1]], 2),
    ],
)
def test_a_node_function_on_a_plane(ax, model):
    hd.plot.node_function(model, "percolation", ax=ax)
    assert ax.figure.axes[1].get_ylabel() == "percolation"


def test_what_cannot_be_drawn(ax):
    with pytest.raises(ValueError, match="by='pair'"):
        hd.plot.heatmap(MODEL.geodesics(), ax=ax)
    with pytest.raises(ValueError, match=r"as in measure\(graph, given='giant'\)"):
        hd.plot.comparison(MODEL.geodesics(), hd.measure(MODEL.sample(0)), ax=ax)
    with pytest.raises(ValueError, match="one or two dimensions"):
        hd.plot.node_function(MODEL, ax=ax)
    with pytest.raises(ValueError, match="heatmap"):
        hd.SBM.planted(99, 9, 4, 1).geodesics(by="pair").plot(ax=ax)

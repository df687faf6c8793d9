"""A type with far less than one node, and edge probabilities of 1."""

import numpy as np
import pytest

import hopdist as hd
from tests.marks import far_off

pytestmark = pytest.mark.filterwarnings("ignore::hopdist.CappedWarning")


def with_hubs(share):
    return hd.SBM(1000, [[3, 1000], [1000, 1000]], [1 - share, share])


@pytest.mark.parametrize(
    ("build", "sampled"),
    [
        (lambda: hd.Graphon(1000, lambda x, y: np.minimum(1 / np.sqrt(x * y), 1000)), 4.26),
        (lambda: hd.ScaleFreeGraphon(1000, 0.5, 1e6, 4), 4.15),
        (lambda: with_hubs(1e-5), 6.29),
    ],
    ids=["graphon", "scale-free", "blocks"],
)
def test_paths_do_not_all_run_through_a_rare_hub(build, sampled):
    # The analytic form still takes the hub's mean effect on every graph, and so runs short.
    with pytest.warns(hd.AccuracyWarning, match="is off by about.*hubs"):
        assert 0.85 * sampled < build().geodesics().mean() < sampled


def test_a_hub_fades_out_with_its_share():
    plain = hd.SBM(1000, [[3]], [1.0]).geodesics().mean()
    assert with_hubs(1e-12).geodesics().mean() == pytest.approx(plain, abs=1e-5)
    limit = with_hubs(1e-12).percolation(method="recursion")
    assert limit[0] == pytest.approx(with_hubs(1e-12).percolation()[0], abs=0.005)


@far_off
def test_splitting_a_type_changes_nothing():
    affinity = np.full((3, 3), 1000.0)
    affinity[0, 0] = 3
    halves = hd.SBM(1000, affinity, [0.9985, 0.00075, 0.00075])
    assert halves.geodesics().mean() == pytest.approx(with_hubs(0.0015).geodesics().mean())

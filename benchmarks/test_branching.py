"""The branching method's time, beside the analytic form's."""

import numpy as np
import pytest

import hopdist as hd
from benchmarks.test_recursion import block_model, dense_ensemble, sparse_ensemble
from tests.marks import far_off

# The timings include hubs and a threshold, of which both methods rightly warn.
pytestmark = far_off

MODELS = {
    "Erdős–Rényi, n = 10⁹": lambda: hd.ErdosRenyi(10**9, 2),
    "100 blocks": lambda: block_model(100),
    "Chung–Lu, n = 10⁵": lambda: hd.ChungLu(2 * np.linspace(1e-5, 1, 10**5) ** -0.4),
    "max graphon": lambda: hd.MaxGraphon(10**6, 8),
    "dense ensemble, n = 500": lambda: dense_ensemble(500),
    "sparse ensemble, n = 1000": lambda: sparse_ensemble(1000),
}


@pytest.mark.parametrize("name", MODELS)
def test_one_model(race, name):
    def check(ours, theirs):
        assert ours.unreachable == pytest.approx(theirs.unreachable, abs=0.01)

    model = MODELS[name]()
    peers = {"the analytic form": model.geodesics}
    race(
        f"branching: {name}", lambda: model.geodesics("branching"), peers, check=check, target=1 / 3
    )


def test_sweep(race):
    def check(ours, theirs):
        np.testing.assert_array_equal(ours["giant_fraction"], theirs["giant_fraction"])
        row = ours.iloc[54_321]
        alone = hd.ErdosRenyi(row["n"], row["mean_degree"]).geodesics("branching")
        assert row["mean"] == pytest.approx(alone.mean())

    grid = {"n": np.geomspace(1e3, 1e9, 100).round(), "mean_degree": np.linspace(0.5, 10, 1000)}
    race(
        "branching: `sweep` of 100,000 Erdős–Rényi points",
        lambda: hd.sweep(hd.ErdosRenyi, grid, method="branching"),
        {"the analytic form": lambda: hd.sweep(hd.ErdosRenyi, grid)},
        check=check,
        target=1 / 4,
    )

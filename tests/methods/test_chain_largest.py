"""The chain that explores every large component, against graphs searched one by one."""

import numpy as np
import pytest

import hopdist as hd
from hopdist import _core
from hopdist.methods import chain
from hopdist.methods.request import Request

LOOSE = [[9, 0.2, 0.1], [0.2, 12, 0.3], [0.1, 0.3, 5]]


@pytest.mark.parametrize(
    "model",
    [
        hd.ErdosRenyi(6, 1.3),  # Components often tie.
        hd.SBM(sizes=[12, 10, 14], affinity=LOOSE),
        hd.SBM(36, LOOSE, [0.35, 0.25, 0.4]),
        hd.SBM(sizes=[4, 5], affinity=[[9, 0.3], [0.3, 9]]),  # Two cliques.
    ],
    ids=["ties", "fixed", "drawn", "cliques"],
)
@pytest.mark.parametrize("by", ["network", "pair"])
def test_is_exact(model, by):
    found = chain.on_blocks(model, Request("chain", by=by, tol=0.003, rng=0, exploring=1e6))
    truth = model.simulate(20_000, by=by, rng=1)
    lengths = truth.lengths
    noise = np.hypot(found.stderr(lengths), truth.stderr(lengths))
    assert (abs(found.cdf(lengths) - truth.cdf(lengths)) <= 4 * noise + 1e-4).all()


def test_gives_up_where_small_components_are_too_many():
    with pytest.raises(_core.chain.TooMuchWork):
        chain.on_blocks(hd.ErdosRenyi(1e9, 1.001), Request("chain", rng=0, exploring=1e5))


def test_auto_needs_no_graph_for_a_rare_bridge_between_huge_halves():
    result = hd.SBM(1e10, [[20, 4e-10], [4e-10, 20]]).geodesics("auto", tol=0.01, rng=0)
    assert result.method == "chain"
    assert result.unreachable == pytest.approx(0.5 * np.exp(-1) / (2 - np.exp(-1)), abs=0.01)

"""Where a deterministic method is known to be close to sampled graphs."""

from typing import Any

import numpy as np

from ..theory.fixed_degrees import FixedDegrees
from ..theory.ignition import margin
from ..theory.structure import Has
from .request import Request
from .strains import signs

# Branching's largest error on large, well-mixed block models; and on those with one block.
_BRANCHING_ERROR, _ONE_BLOCK_ERROR = 0.004, 0.002


def formula_error(nodes: Any, request: Request) -> tuple[str, float]:
    """The best deterministic method, and a bound on its error; infinite where none is known."""
    if isinstance(nodes, FixedDegrees):
        degree = nodes.mean_degree
        if nodes.random_growth or degree < 3 or request.given == "small":
            return "analytic", np.inf
        # All sources of a regular graph are alike, but for those near a short cycle.
        return "analytic", float(5 * degree * np.log(nodes.n) / nodes.n)
    if Has.CELLS not in nodes.has or request.by != "network" or request.given == "small":
        return "branching", np.inf
    types, giants = nodes.types, nodes.giants
    large = types.counts.min() >= 1e4 and nodes.n >= 1e5 and types.matrix.largest() <= 2e-4
    if not large or len(giants.parts) > 1 or giants.whole.on.min() < 0.5:
        return "branching", np.inf
    found = signs(nodes)
    if (
        margin(types.counts, giants.whole.exposure) < 1e4
        or found.bottleneck > 0.5
        or found.growth > 1
    ):
        return "branching", np.inf
    return "branching", _ONE_BLOCK_ERROR if len(types) == 1 else _BRANCHING_ERROR

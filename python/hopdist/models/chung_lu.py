"""The Chung–Lu model."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats
from .._runtime.cached import cached_property
from .._runtime.warnings import CappedWarning, warn
from ..sampling.sampler import Sampler
from ..sampling.thinning import sample_rank_one
from ..theory.weights import Weights
from .base import Model


class ChungLu(Model):
    """Nodes i and j are joined with probability ``degrees[i] degrees[j] / sum(degrees)``.

    Probabilities are capped at 1. Expected degrees fall just short of the given ones, which are
    kept as `weights`, since no node links to itself. A source costs O(n) a length. A pool over a
    large network merges nodes of nearly equal degree, and reports the error of that (about 1e-7)
    as ``info["integration_error"]``. Above 500 nodes, betweenness is interpolated likewise.
    """

    weights: Floats
    structure: Weights

    def __init__(self, degrees: ArrayLike) -> None:
        weights = checks.floats("degrees", degrees, 1, minimum=0, maximum=1e100)
        n = checks.integer("the number of degrees", len(weights), 1)
        self._set(n=n, directed=False, weights=weights, structure=Weights(weights))
        if n > 1 and (peak := np.partition(self.structure.factors, -2)[-2:].prod()) > 1 + 1e-12:
            warn(f"edge probabilities as large as {peak:.3g} are capped at 1", CappedWarning)

    def arguments(self) -> dict[str, Any]:
        return {"degrees": self.weights}

    @cached_property
    def sampler(self) -> Sampler:
        draw = partial(sample_rank_one, self.structure.factors)
        return Sampler(draw, node_types=lambda graph: np.arange(graph.n))

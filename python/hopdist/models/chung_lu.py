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
    """The Chung–Lu model: a random graph with a given expected degree for each node.

    Nodes i and j are joined independently, with probability
    ``degrees[i] * degrees[j] / sum(degrees)``. Probabilities above 1 are capped, with a
    `CappedWarning`. Results are by node.

    Parameters
    ----------
    degrees : array_like
        The degree that each node should have on average. Expected degrees fall just short of these,
        since no node links to itself.

    Attributes
    ----------
    weights : numpy.ndarray
        The degrees as given.

    See Also
    --------
    DegreeBlockModel : Gives each node exactly its degree.

    Notes
    -----
    A prediction costs O(n) for each source and length, and a sampled graph of m edges O(n + m).

    For a whole network of more than 3000 nodes, the formulas merge nodes of nearly equal degree,
    and report the error of that as ``info["integration_error"]``. The chain, and above 500 nodes
    `betweenness`, run on bins of degrees that are 5% wide.

    Examples
    --------
    >>> model = hd.ChungLu([3] * 900 + [12] * 100)
    >>> model.percolation([0, 999]).round(3)
    array([0.944, 1.   ])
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

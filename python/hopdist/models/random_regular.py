"""Random regular graphs."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Ints
from ..data.graph import Graph
from ..methods.walks import geometric_sum
from ..sampling.degrees import require_sample_room, sample_degrees
from ..theory.degree_types import DegreeTypes
from .fixed_degrees import FixedDegreeModel


class RandomRegular(FixedDegreeModel):
    """A random simple graph in which each of ``n`` nodes has the same ``degree``.

    From degree 3 on, every node is on the giant component. Degree 2 is critical: the graph is a
    few long cycles, and the predictions hold only at lengths well below ``n``.
    """

    degree: int
    _growth_is_random = False

    def __init__(self, n: int, degree: int) -> None:
        n = checks.integer("n", n, 1)
        degree = checks.integer("degree", degree, 0, n - 1)
        if n * degree % 2:
            raise ValueError(f"n × degree must be even, not n={n} with degree={degree}")
        self._set(n=n, degree=degree)

    @property
    def mean_degree(self) -> float:
        """The degree."""
        return float(self.degree)

    def closed_sf(self, l: ArrayLike) -> Any:  # noqa: E741
        """The closed form of P(length > l): exp(−d (1 + (d − 1) + … + (d − 1)^(l − 1)) / n)."""
        layers = geometric_sum(max(self.degree - 1, 0), checks.integers("l", l))
        with np.errstate(over="ignore"):
            return np.exp(-self.degree / self.n * layers)

    def arguments(self) -> dict[str, Any]:
        return {"n": self.n, "degree": self.degree}

    def _build_degree_types(self) -> DegreeTypes:
        ends = np.array([[float(self.n) * self.degree]])
        return DegreeTypes(np.array([0]), np.array([self.degree]), np.array([float(self.n)]), ends)

    def _sample(self, rng: np.random.Generator) -> Graph:
        ends = self.n * self.degree
        require_sample_room(self.n, ends)
        degrees, blocks = np.full(self.n, self.degree), np.zeros(self.n, dtype=np.int64)
        return sample_degrees(degrees, blocks, np.array([[ends]]), None, rng)

    def _sample_classes(self, graph: Graph) -> Ints:
        return np.zeros(graph.n, dtype=np.int64)

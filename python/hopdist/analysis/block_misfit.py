"""How far the graphs of a fitted block model are from keeping a graph's distances."""

import math
from dataclasses import dataclass

import numpy as np

from .._runtime.aliases import Ints
from .._runtime.arrays import share
from ..data.distribution import Distribution
from ..data.graph import Graph
from ..empirical.measure import measure
from ..models.degree_block import DegreeBlockModel

# The relative error of the mean and the CDF gap: that end the search, and that pass unremarked.
AIM, TOLERANCE = (0.015, 0.05), (0.05, 0.1)

_SOURCES = 512
_MOST_SAMPLES, _SAMPLED_EDGES = 32, 150_000  # Small graphs vary more, and are cheap to draw.


@dataclass(frozen=True)
class Misfit:
    """A model's errors, by its sampled graphs."""

    mean: float  # Relative, and negative where the model's paths are short.
    mean_stderr: float
    gap: float  # The largest between the CDFs, over the share of the graph's pairs that are joined.

    def beside(self, limits: tuple[float, float]) -> tuple[float, float]:
        """Each error as a multiple of its limit. Doubt counts against the model."""
        return (abs(self.mean) + self.mean_stderr) / limits[0], self.gap / limits[1]

    def within(self, limits: tuple[float, float]) -> bool:
        return max(self.beside(limits)) <= 1

    @property
    def size(self) -> float:
        """Both errors in one figure, to rank by."""
        mean, gap = self.beside(AIM)
        return math.hypot(mean, gap / 2)


class Judge:
    """Compares models with one graph, which has an edge."""

    def __init__(self, graph: Graph, rng: np.random.Generator) -> None:
        self.graph, self.rng = graph, rng
        self.truth = self._measured(graph)
        self.best = math.inf

    def __call__(self, labels: Ints) -> Misfit:
        """The misfit of these blocks. Sampling stops early if they are clearly not the best yet."""
        model = DegreeBlockModel.fit(self.graph, labels)
        most = min(_SAMPLED_EDGES // self.graph.n_edges + 1, _MOST_SAMPLES)
        drawn: list[Distribution] = []
        while len(drawn) < most:
            drawn.append(self._measured(model.sample(self.rng)))
            found = self._misfit(drawn)
            hoped = Misfit(max(abs(found.mean) - 3 * found.mean_stderr, 0), 0, found.gap)
            if len(drawn) == 1 and hoped.size > self.best + 4:
                break
            if len(drawn) >= 3 and (hoped.size > self.best or found.mean_stderr < AIM[0] / 10):
                break
        self.best = min(self.best, found.size)
        return found

    def _measured(self, graph: Graph) -> Distribution:
        return measure(graph, sample=_SOURCES, rng=self.rng)

    def _misfit(self, drawn: list[Distribution]) -> Misfit:
        lengths = np.arange(max(len(each.lengths) for each in (self.truth, *drawn)))
        cdfs, truth = np.array([each.cdf(lengths) for each in drawn]), self.truth.cdf(lengths)
        weights = share(cdfs[:, -1], cdfs[:, -1].sum())
        errors = np.array([each.mean() for each in drawn]) / self.truth.mean() - 1
        stderr = errors.std(ddof=1) / math.sqrt(len(drawn)) if len(drawn) > 1 else 0.0
        gap = np.abs(cdfs.mean(axis=0) - truth).max() / truth[-1]
        return Misfit(float((weights * errors).sum()), float(stderr), float(gap))

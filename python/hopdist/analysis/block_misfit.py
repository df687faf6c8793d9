"""How far the graphs of a fitted block model are from keeping a graph's distances."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._runtime.aliases import Floats, Ints
from .._runtime.arrays import with_rows
from ..data.graph import Graph
from ..empirical.measure import measure
from ..models.degree_block import DegreeBlockModel

# The relative error of the mean and the CDF gap: that end the search, and that pass unremarked.
AIM, TOLERANCE = (0.015, 0.05), (0.05, 0.1)

_MOST_SAMPLES, _SAMPLED_EDGES = 48, 150_000  # Small graphs vary more, and are cheap to draw.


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


class _Lengths(NamedTuple):
    cdf: Floats
    mean: float


class Judge:
    """Compares models with one graph, which has an edge."""

    def __init__(self, graph: Graph, rng: np.random.Generator) -> None:
        self.graph, self.rng = graph, rng
        self.truth = self._measured(graph)
        self.best = math.inf

    def __call__(self, labels: Ints) -> Misfit:
        """The misfit of these blocks, from as many samples as it takes to rank them."""
        model = DegreeBlockModel.fit(self.graph, labels)
        drawn = []
        for count in range(1, min(_SAMPLED_EDGES // self.graph.n_edges + 1, _MOST_SAMPLES) + 1):
            drawn.append(self._measured(model.sample(self.rng)))
            found = self._misfit(drawn)
            # A few samples do not show their spread, so a generous guess stands in.
            doubt = found.mean_stderr if count > 3 else 2 / math.sqrt(count * self.graph.n)
            at_best = Misfit(max(abs(found.mean) - 3 * doubt, 0), 0, found.gap - doubt)
            if at_best.size > self.best or doubt < max(AIM[0] / 5, abs(found.mean) / 20):
                break
        self.best = min(self.best, found.size)
        return found

    def _measured(self, graph: Graph) -> _Lengths:
        # Small graphs are counted as quickly as sampled. 128 sources give the mean to about 0.2%.
        sources = None if graph.n <= 4096 else 512 if graph.n <= 32_768 else 128
        found = measure(graph, sample=sources, rng=self.rng)
        return _Lengths(np.asarray(found.cdf(found.lengths)), float(found.mean()))

    def _misfit(self, drawn: list[_Lengths]) -> Misfit:
        rows = max(len(each.cdf) for each in (self.truth, *drawn))
        truth, *cdfs = (with_rows(each.cdf, rows, repeat=True) for each in (self.truth, *drawn))
        errors = np.array([each.mean for each in drawn]) / self.truth.mean - 1
        mean = np.average(errors, weights=[cdf[-1] for cdf in cdfs])
        stderr = errors.std(ddof=1) / math.sqrt(len(drawn)) if len(drawn) > 1 else 0.0
        gap = np.abs(np.mean(cdfs, axis=0) - truth).max() / truth[-1]
        return Misfit(float(mean), float(stderr), float(gap))

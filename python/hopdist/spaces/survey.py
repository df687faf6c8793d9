"""A caller's kernel at random pairs of points: evidence that owes nothing to any rule."""

from typing import NamedTuple

import numpy as np

from .._runtime.aliases import Floats
from .kernel import Kernel

# Pairs for each node, which meet about as many edges for each unit of mean degree.
_PAIRS_A_NODE, _FEWEST_PAIRS, _MOST_PAIRS = 32, 1 << 15, 1 << 20

_KEPT = 1024


class Survey(NamedTuple):
    """The edge probabilities of some random pairs."""

    pairs: int
    mean: float
    variance: float
    largest: Floats  # The top few, rising.

    @classmethod
    def of(cls, kernel: Kernel) -> "Survey":
        count = int(np.clip(_PAIRS_A_NODE * kernel.n, _FEWEST_PAIRS, _MOST_PAIRS))
        points = kernel.space.sample(count, rng=0)
        values = kernel.probabilities(points, np.roll(points, 1, 0)[:, None]).ravel()
        largest = np.sort(np.partition(values, -_KEPT)[-_KEPT:])
        return cls(count, float(values.mean()), float(values.var()), largest)

    def exceeds(self, mean: float) -> bool:
        """Whether a rule's mean probability is too low for chance to explain.

        A few edges have a wide spread of their own, but none would be met if the mean were 0.
        The further pairs are for meeting such edges, and not for faulting a rule's small errors.
        """
        variance = min(self.variance / _FEWEST_PAIRS, mean * self.largest[-1] / self.pairs)
        return bool(self.mean * (1 - 1e-6) - mean > 6 * np.sqrt(variance))

    def share_above(self, peak: float) -> float:
        """The share of the edges that capping the probabilities at ``peak`` would lose."""
        return float(np.maximum(self.largest - peak, 0).sum() / (self.mean * self.pairs + 1e-300))

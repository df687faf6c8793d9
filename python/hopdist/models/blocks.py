"""What the models with a finite set of blocks share."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats
from ..data.graph import Graph
from ..theory.types import Query
from .base import Model


class BlockModel(Model):
    """A model whose types are blocks of interchangeable nodes."""

    _has_chain = True

    def closed_sf(self, l: ArrayLike) -> Floats:  # noqa: E741
        """The approximate closed form of P(length > l) for each pair of blocks, of shape l × k × k.

        That is exp(−(B / n) Σ (Π B)^(i − 1)), summed for i from 1 to l.
        """
        lengths = checks.integers("l", l)
        longest = max(int(lengths.max(initial=1)), 1)
        return self.geodesics("approx_closed", by="pair", max_length=longest).sf(lengths)

    @property
    def _layout(self) -> tuple[int, bool]:
        """The number of blocks, and whether their sizes are fixed."""
        return len(self._types), self._types.membership == "fixed"

    @classmethod
    def _stacked(cls, models: Sequence[Self]) -> tuple[Floats, Floats]:
        """The edge probabilities and the counts of some models of one layout."""
        types = [model._types for model in models]
        return np.array([t.probabilities() for t in types]), np.array([t.counts for t in types])

    def _sample(self, rng: np.random.Generator) -> Graph:
        from ..sampling.types import sample_blocks

        return sample_blocks(self._types, self.n, self.names, rng)

    def _chain_query(self, sources: Any, targets: Any) -> Query:
        return self._query(sources, targets)

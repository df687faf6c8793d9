"""What the models with a finite set of blocks share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._typing import Floats
from ..graph import Graph
from ..solvers.types import Query
from .base import Model


class BlockModel(Model):
    """A model whose types are blocks of interchangeable nodes."""

    _has_chain = True

    def closed_sf(self, l: ArrayLike) -> Floats:  # noqa: E741
        """The approximate closed form of P(length > l) for each pair of blocks, of shape l × k × k.

        That is exp(−(B / n) Σ (Π B)^(i − 1)), summed for i from 1 to l.
        """
        lengths = _checks.integers("l", l)
        longest = max(int(lengths.max(initial=1)), 1)
        return self.geodesics("approx_closed", by="pair", max_length=longest).sf(lengths)

    def _sample(self, rng: np.random.Generator) -> Graph:
        from ..solvers.sampling import sample_blocks

        return sample_blocks(self._types, self.n, self.names, rng)

    def _chain_query(self, sources: Any, targets: Any) -> Query:
        return self._query(sources, targets)

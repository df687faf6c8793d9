"""What the models with a finite set of blocks share."""

from typing import Any

import numpy as np

from ..graph import Graph
from ..solvers.types import Query
from .base import Model


class BlockModel(Model):
    """A model whose types are blocks of interchangeable nodes."""

    _has_chain = True

    def _sample(self, rng: np.random.Generator) -> Graph:
        from ..solvers.sampling import sample_blocks

        return sample_blocks(self._types, self.n, self.names, rng)

    def _chain_query(self, sources: Any, targets: Any) -> Query:
        return self._query(sources, targets)

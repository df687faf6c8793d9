"""The Erdős–Rényi model."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats
from ..methods.walks import geometric_sum
from ..theory.matrices import Dense
from ..theory.types import Types
from .blocks import BlockModel


class ErdosRenyi(BlockModel):
    """Every edge is present with probability ``mean_degree / n``, independently.

    As in the sparse limit, ``mean_degree`` is n p; a sample's is (n − 1) p on average.
    """

    _mean_degree: float

    def __init__(self, n: int, mean_degree: float, directed: bool = False) -> None:
        n = checks.integer("n", n, 1)
        mean_degree = checks.real("mean_degree", mean_degree, 0)
        if mean_degree > n:
            raise ValueError(
                f"mean_degree must be at most n={n}, for an edge probability of 1, "
                f"not {mean_degree!r}"
            )
        self._set(n=n, _mean_degree=mean_degree, directed=checks.flag("directed", directed))

    @property
    def mean_degree(self) -> float:
        """n times the edge probability."""
        return self._mean_degree

    def closed_sf(self, l: ArrayLike) -> Any:  # noqa: E741
        """The approximate closed form of P(length > l): exp(−(d + d² + … + dˡ) / n)."""
        degree = self._mean_degree
        return np.exp(-degree / self.n * geometric_sum(degree, checks.integers("l", l)))

    def arguments(self) -> dict[str, Any]:
        return {"n": self.n, "mean_degree": self._mean_degree, "directed": self.directed}

    @property
    def _layout(self) -> tuple[int, bool]:
        return 1, False

    @classmethod
    def _stacked(cls, models: Sequence[Self]) -> tuple[Floats, Floats]:
        counts = np.array([model.n for model in models], dtype=np.float64)[:, None]
        degrees = np.array([model._mean_degree for model in models])[:, None]
        return (degrees / counts)[:, None], counts

    def _build_types(self) -> Types:
        values, counts = self._stacked([self])
        return Types(counts[0], Dense(values[0]), self.directed, "drawn")

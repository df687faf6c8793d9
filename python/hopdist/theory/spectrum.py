"""A model's leading eigenpairs, and the closed forms that are written in them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Array, Floats, Numbers
from .._runtime.arrays import geometric_sum


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum:
    """Eigenpairs (τ, φ) of the operator (T f)(x) = n ∫ ν(x, y) f(y) dμ(y).

    `values` has the largest magnitude first, and is complex only where a directed model needs it.
    The closed forms are those of the model's rank-k approximation, so they equal
    ``geodesics("approx_closed")`` once k reaches its rank. They need an undirected model.
    """

    values: Array
    _functions: Callable[[Any], Array]
    _n: int
    _expected: Callable[[Callable[[Any], Array]], Floats]  # The mean over the nodes.
    _allow_forms: Callable[[], None]  # Refuses a model in which the closed forms do not hold.

    def functions(self, at: Any = None) -> Array:
        """The right eigenfunctions, one a column, each of mean square 1 over the nodes."""
        return self._functions(at)

    def sf(self, l: ArrayLike, sources: Any = None, targets: Any = None) -> Floats:  # noqa: E741
        """The survival function exp(−Σᵢ (τᵢ + … + τᵢˡ) φᵢ(x) φᵢ(y) / n), of shape l × S × T.

        It is capped at 1, which too few eigenpairs can otherwise exceed.
        """
        left, right = self._real_functions(sources), self._real_functions(targets)
        return self._survival(l, left[:, None, :] * right)

    def jensen_bound(self, l: ArrayLike) -> Numbers:  # noqa: E741
        """Jensen's lower bound on the survival function of a random pair of nodes."""
        means = self._expected(self._real_functions)
        return self._survival(l, means**2)

    def gompertz(self, sources: Any = None, targets: Any = None) -> tuple[Floats, Floats]:
        """The shapes a (S × T × k) and scales b (k) of Πᵢ exp(−aᵢ (sgn(τᵢ)ˡ exp(bᵢ l) − 1))."""
        left, right = self._real_functions(sources), self._real_functions(targets)
        if np.isclose(self.values, 1, rtol=0, atol=1e-12).any():
            raise ValueError("the Gompertz form does not exist where an eigenvalue is 1")
        shapes = left[:, None, :] * right * self.values / (self._n * (self.values - 1))
        with np.errstate(divide="ignore"):
            return shapes, np.log(np.abs(self.values))

    def __repr__(self) -> str:
        return f"<Spectrum {np.array2string(self.values, precision=6, threshold=10)}>"

    def _real_functions(self, at: Any) -> Floats:
        self._allow_forms()
        return self.functions(at).reshape(-1, len(self.values))

    def _survival(self, lengths: ArrayLike, products: Floats) -> Any:
        steps = checks.integers("l", lengths)[..., None]
        # Past this length the leading term would overflow, and has long since decided the result.
        growth = np.log(max(np.abs(self.values).max(), 1 + 1e-12))
        last = int(500 / growth) + 1
        steps = np.where(steps > last, last + (steps - last) % 2, steps)
        sums = self.values * geometric_sum(self.values, steps)
        hazard = np.tensordot(sums, products, axes=(-1, -1)) / self._n
        return np.exp(-np.maximum(hazard, 0.0))[()]

"""Models with the caller's own kernel."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Floats
from .._runtime.parameters import Parametrised
from .._runtime.wording import option
from ..spaces import Interval, as_space
from ..spaces.functions import Rows, as_rows, describe_pair
from ..spaces.kernel import Kernel
from ..theory.spectrum import Spectrum
from .base import Model
from .continuous import ContinuousModel


class KernelModel(ContinuousModel):
    """Nodes at x and y are joined with probability ``kernel(x, y) / n``, capped at 1.

    Parameters
    ----------
    kernel : function
        Of two points, or of two arrays of points, one a row; plain Python or compiled by numba.
        It must be finite and not negative, and symmetric unless ``directed``.
    space : hopdist space, frozen SciPy distribution, or array of points
    bound : float, optional
        A number that the kernel never exceeds. With it a sample costs O(n × bound), not O(n²).
    tol : float, optional
        The error to which integrals are refined.
    """

    kernel: Callable[[Any, Any], Any]
    bound: float | None
    _rows: Rows

    def __init__(
        self,
        n: int,
        kernel: Callable[[Any, Any], Any],
        space: Any,
        directed: bool = False,
        *,
        bound: float | None = None,
        tol: float | None = None,
    ) -> None:
        super().__init__(n, as_space(space), tol, directed)
        self._set(bound=None if bound is None else checks.real("bound", bound, 0))
        self._declare(
            Kernel(
                self.n,
                self.space,
                self._kernel,
                self.directed,
                is_callers=True,
                envelope=self._envelope,
            )
        )
        probes = np.concatenate(
            [self.points[:: 1 + len(self.points) // 32], self.space.sample(16, 0)]
        )
        rows = kernel.rows if isinstance(kernel, Expansion) else as_rows("kernel", kernel, probes)
        self._set(kernel=kernel, _rows=rows)
        values = self.structure.kernel.probabilities(probes, probes[None])
        entry = None if directed else checks.asymmetry(values + 1e-6 * values.max())
        if entry is not None:
            there, back = self.n * values[entry], self.n * values[entry[::-1]]
            raise ValueError(
                f"kernel must be symmetric unless {option('directed', True)}, but is "
                f"{there:.12g} at {describe_pair(*probes[list(entry)])}, "
                f"and {back:.12g} the other way"
            )

    def arguments(self) -> dict[str, Any]:
        names = "n", "kernel", "space", "directed", "bound", "tol"
        return {name: getattr(self, name) for name in names}

    def _kernel(self, x: Floats, y: Floats) -> Floats:
        values = self._rows(x, y)
        if self.bound is not None and (values > self.bound * (1 + 1e-12)).any():
            i, j = np.argwhere(values > self.bound * (1 + 1e-12))[0]
            raise ValueError(
                f"kernel exceeds bound={self.bound!r}: it is {values[i, j]:.6g} at "
                f"{describe_pair(x[i], y[min(i, len(y) - 1), j])}"
            )
        return values

    def _envelope(self, points: Floats) -> Floats | None:
        return None if self.bound is None else np.full(len(points), (self.bound / self.n) ** 0.5)


class Graphon(KernelModel):
    """A `KernelModel` whose nodes are uniform on [0, 1]."""

    def __init__(
        self,
        n: int,
        kernel: Callable[[Any, Any], Any],
        directed: bool = False,
        *,
        bound: float | None = None,
        tol: float | None = None,
    ) -> None:
        super().__init__(n, kernel, Interval(), directed, bound=bound, tol=tol)

    def arguments(self) -> dict[str, Any]:
        return {name: value for name, value in super().arguments().items() if name != "space"}


class Expansion(Parametrised):
    """The kernel max(0, Σ τ φ(x) φ(y)) of a model's first eigenpairs."""

    model: Model
    rank: int
    spectrum: Spectrum

    def __init__(self, model: Model, rank: int) -> None:
        self._set(model=model, rank=rank, spectrum=model.spectrum(rank))

    def arguments(self) -> dict[str, Any]:
        return {"model": self.model, "rank": self.rank}

    def __call__(self, x: Any, y: Any) -> Any:
        left, right = self.spectrum.functions(x), self.spectrum.functions(y)
        return np.maximum((left * self.spectrum.values * right).sum(axis=-1), 0)

    def rows(self, x: Floats, y: Floats) -> Floats:
        left = self.spectrum.functions(x) * self.spectrum.values
        right = self.spectrum.functions(y.reshape(-1, *x.shape[1:])).reshape(*y.shape[:2], -1)
        return np.maximum(np.einsum("...k,...jk->...j", left, right), 0)

    def __repr__(self) -> str:
        return f"<rank {self.rank} of {type(self.model).__name__}>"

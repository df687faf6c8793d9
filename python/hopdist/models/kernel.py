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
    """A model of your own, from a distribution of positions and a function of two of them.

    Each node draws a position. Nodes at x and y are joined independently, with probability
    ``kernel(x, y) / n``, capped at 1.

    Parameters
    ----------
    n : int
        The number of nodes.
    kernel : callable
        The function of two positions that gives their edge probability, times n. It takes two
        points, or two arrays with a point in each row. It must be finite and not negative, and
        symmetric unless the model is directed.
    space : Space, frozen SciPy distribution or array of points
        The distribution from which each node draws its position. See `hopdist.spaces.as_space`.
    directed : bool, default False
        Draw the two directions of each edge independently. ``kernel(x, y)`` is then for the arc
        from x to y.
    bound : float, optional
        A number that the kernel never exceeds, which makes sampling faster. A graph then costs
        O(n × bound), and not O(n²).
    tol : float, optional
        The error to which integrals over the positions are refined. `integration_error` describes
        the default.

    Notes
    -----
    A kernel that works on arrays is called that way. Otherwise it is compiled by numba, and failing
    that called in a Python loop. It may be called from several threads at once, and must not change
    afterwards. A model that holds a function pickles, but `save` refuses it.

    Degrees and predictions are integrated numerically, at a cost that does not depend on n. Kinks
    and jumps get special care in one dimension only, and a feature that covers less than about a
    thousandth of all pairs can go unseen.

    References
    ----------
    Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles", arXiv:2111.02330,
    section "Sparse general random network".

    Examples
    --------
    >>> def kernel(x, y):
    ...     return 8 * np.exp(-((x - y) ** 2))
    >>> model = hd.KernelModel(10_000, kernel, hd.spaces.Interval(0, 2), bound=8)
    >>> print(f"{model.mean_degree:.2f} {model.giant_fraction():.2f}")
    5.09 0.99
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
    """A sparse graphon: a `KernelModel` whose nodes are uniform on [0, 1].

    Nodes at x and y are joined independently, with probability ``kernel(x, y) / n``, capped at 1.
    `KernelModel` says how the kernel is called and integrated.

    Parameters
    ----------
    n : int
        The number of nodes.
    kernel : callable
        The function of two positions in [0, 1] that gives their edge probability, times n. It takes
        two numbers or two arrays. It must be finite and not negative, and symmetric unless the
        model is directed.
    directed : bool, default False
        Draw the two directions of each edge independently. ``kernel(x, y)`` is then for the arc
        from x to y.
    bound : float, optional
        A number that the kernel never exceeds, which makes sampling faster. A graph then costs
        O(n × bound), and not O(n²).
    tol : float, optional
        The error to which integrals over the positions are refined. `integration_error` describes
        the default.

    References
    ----------
    Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles", arXiv:2111.02330,
    section "Sparse graphon".

    Examples
    --------
    >>> model = hd.Graphon(10_000, lambda x, y: 2 + 4 * (x + y), bound=10)
    >>> model.degrees([0.0, 0.5, 1.0]).round(2)
    array([4., 6., 8.])
    """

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

"""What a continuous model declares: its kernel, and the formulas that it has."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from .._runtime.aliases import Floats
from .._runtime.cached import cached_property
from .._runtime.warnings import CappedWarning, warn
from .base import Rule, Space
from .cloud import PointCloud
from .functions import Rows, describe_pair, in_chunks
from .mesh import Mesh

# Eigenvalues, and the eigenfunctions at some points.
Eigenpairs: TypeAlias = tuple[Floats, Callable[[Floats], Floats]]


def _none(*_: Any) -> None:
    """Stands for whatever a family does not have."""


@dataclass(frozen=True)
class Formulas:
    """Results that need no integral, and hold where no edge is capped. Each may give None."""

    mean_degree: Callable[[], float | None] = _none
    degrees: Callable[[Floats], Floats | None] = _none
    # The approximate closed form's ω between sources and targets, at lengths 1, 2, ...
    walks: Callable[[Floats, Floats], Iterator[Floats] | None] = _none
    eigenpairs: Callable[[int], Eigenpairs | None] = _none


@dataclass(eq=False)
class Kernel:
    """Nodes at x and y of ``space`` are joined with probability min(1, ``values`` / n)."""

    n: int
    space: Space
    values: Rows
    directed: bool = False
    # Whether the function is the caller's, and may have features that no rule was made for.
    is_callers: bool = False
    # For some points: nonnegative rows whose dot products are their edge probabilities.
    factors: Callable[[Floats], Floats | None] = _none
    # For some points: weights w for which no edge probability exceeds w[i] w[j].
    envelope: Callable[[Floats], Floats | None] = _none
    # For some points: whether their edges may be capped though the nodes' are not.
    may_cap: Callable[[Floats], bool | None] = _none
    # For a level: rules that suit this kernel better than the space's own do.
    rule: Callable[[int], Rule] | None = None
    source_rule: Callable[[int], Rule] | None = None

    # Whether the model's own nodes have probabilities above 1, which rules out its formulas.
    capped: bool = field(default=False, init=False)
    _warned: bool = field(default=False, init=False)

    @property
    def is_line(self) -> bool:
        """Whether the space has one continuous coordinate, and so a `mesh`."""
        return self.space.dimension == 1 and not isinstance(self.space, PointCloud)

    @cached_property
    def mesh(self) -> Mesh:
        kernels = [self.probabilities, self.reversed_probabilities]
        return Mesh(self.space, kernels[: 1 + self.directed], scan=self.is_callers)

    def probabilities(self, x: Floats, y: Floats) -> Floats:
        """The checked edge probabilities, as `Rows`."""
        values = in_chunks(self.values, x, y)
        peak = values.max(initial=0.0)
        if not (values.min(initial=0.0) >= 0 and peak < np.inf):
            i, j = np.argwhere(~(np.isfinite(values) & (values >= 0)))[0]
            raise ValueError(
                f"the kernel must be finite and not negative, but is {values[i, j]} at "
                f"{describe_pair(x[i], y[min(i, len(y) - 1), j])}"
                + "; cap a singular kernel at n yourself"
                * bool(values[i, j] == np.inf)
            )
        self.warn_of_peak(peak)
        values /= self.n
        return np.minimum(values, 1.0, out=values) if peak > self.n else values

    def reversed_probabilities(self, x: Floats, y: Floats) -> Floats:
        """Those of the edges from y to x."""
        if not self.directed:
            return self.probabilities(x, y)
        shape = (len(x), *y.shape[1:])
        tails = np.broadcast_to(y, shape).reshape(-1, *self.space.shape)
        heads = np.broadcast_to(x[:, None], shape).reshape(-1, 1, *self.space.shape)
        return self.probabilities(tails, heads).reshape(shape[:2])

    def note_peak(self, peak: float) -> None:
        """Record the largest value between the model's nodes."""
        self.warn_of_peak(peak)
        self.capped = self._warned

    def warn_of_peak(self, peak: float) -> None:
        """Warn, once, of a value that is capped."""
        if peak > self.n * (1 + 1e-12) and not self._warned:
            self._warned = True
            warn(
                f"edge probabilities as large as {peak / self.n:.3g} are capped at 1", CappedWarning
            )

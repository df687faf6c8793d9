"""Adaptive integration of a kernel over one continuous coordinate.

All of it is in quantiles u, where the nodes are uniform on [0, 1]. The mesh is cut into panels
with a Gauss rule on each. It is graded wherever the degree function is rough, which finds singular
densities and weights, and steps. What remains are kinks and jumps that move with the other
point, like that of max(x, y). Where one crosses a panel, the kernel's values at the panel's nodes
are replaced by those that integrate polynomials correctly against it (product integration).
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial import legendre

from .._runtime.aliases import Floats, Ints
from .._runtime.cached import cached_property
from .base import Rule, Space
from .functions import Rows
from .line import gauss_legendre

ORDER = 8
_NODES, _WEIGHTS = gauss_legendre(ORDER)
# Two more samples, just inside a panel's ends, show whether its polynomial is a good fit.
_SAMPLES = np.append(_NODES, [1e-6, 1 - 1e-6])
_LEGENDRE = legendre.legvander(2 * _SAMPLES - 1, ORDER - 1)
_EXTRAPOLATION = _LEGENDRE[ORDER:] @ np.linalg.inv(_LEGENDRE[:ORDER])
_FROM_MOMENTS = (_LEGENDRE[:ORDER] * (2 * np.arange(ORDER) + 1)).T

_NARROWEST = 2.0**-44
_MOST_PIECES = 200_000


class Mesh:
    """The panels for one kernel on one line. ``kernels`` holds it, and its reverse if directed."""

    def __init__(self, line: Space, kernels: Sequence[Rows], scan: bool) -> None:
        self.line = line
        self.kernels = kernels
        self.scan = scan  # Whether the kernel may have narrow features.

    def edges(self, level: int) -> Floats:
        """The ends of the panels, which double in number with each level."""
        cuts, errors = self._cuts
        even = np.linspace(0, 1, 4 * 2**level + 1)
        return np.union1d(even, cuts[errors > 1e-5 * 0.1**level])

    def rule(self, edges: Floats) -> Rule:
        shares = _within(edges[:-1], edges[1:], _NODES)
        return Rule(self.line.quantile(shares.ravel()), np.outer(np.diff(edges), _WEIGHTS).ravel())

    def weighted_rows(self, kernel: Rows, points: Floats, edges: Floats) -> Floats:
        """Values with which `rule` integrates kernel(point, ·) f correctly, for smooth f."""
        values, rough, moments = self._moments(kernel, points, edges, 1e-10)
        fitted = np.einsum("td,dn->tn", moments, _FROM_MOMENTS)
        # A probability cannot be negative; the panel's total is kept.
        fitted = np.maximum(fitted, 0)
        totals = np.einsum("tn,n->t", fitted, _WEIGHTS)
        fitted *= np.divide(moments[:, 0], totals, out=np.zeros_like(totals), where=totals > 0)[
            :, None
        ]
        values[rough] = fitted
        return values.reshape(len(points), ORDER * (len(edges) - 1))

    def _moments(
        self, kernel: Rows, points: Floats, edges: Floats, tolerance: float
    ) -> tuple[Floats, Ints, Floats]:
        """Values as [point × panel, node], which rows are rough, and those rows' mean moments."""
        from ._jit import add_moments, end_mismatch

        panels, widths = len(edges) - 1, np.diff(edges)
        samples = self.line.quantile(_within(edges[:-1], edges[1:], _SAMPLES).ravel())
        values = kernel(points, samples[None]).reshape(len(points) * panels, len(_SAMPLES))
        mismatch = end_mismatch(values, _EXTRAPOLATION).reshape(-1, panels) * widths
        means = np.einsum("tn,n->t", values[:, :ORDER], _WEIGHTS).reshape(-1, panels)
        totals = (means * widths).sum(axis=1)

        # A kernel narrower than the gaps between samples still shows on the diagonal.
        own = self.line.share_below(points)
        home = np.arange(len(points)) * panels + np.clip(
            np.searchsorted(edges, own) - 1, 0, panels - 1
        )
        inner = self.line.quantile(np.clip(own, _NARROWEST, 1 - _NARROWEST))
        peaks = kernel(points, inner[:, None])[:, 0]
        mismatch.ravel()[home[peaks > 2 * values[home].max(axis=1)]] = np.inf

        # Quantiles near 1 are only so precise, which puts a floor under the error.
        heights = np.maximum(peaks, values.reshape(len(points), panels * len(_SAMPLES)).max(axis=1))
        allowed = np.maximum(tolerance * totals, 1e-14 * heights)
        rough = np.flatnonzero(mismatch > 100 * allowed[:, None])
        point, panel = np.divmod(rough, panels)
        moments = np.zeros((len(rough), ORDER))
        tasks, low, high = np.arange(len(rough)), edges[panel], edges[panel + 1]
        middle = np.where((own[point] > low) & (own[point] < high), own[point], (low + high) / 2)
        while len(tasks):
            tasks, low, high = np.tile(tasks, 2), np.append(low, middle), np.append(middle, high)
            shares = _within(low, high, _SAMPLES)
            # Quantiles can be slow to find, and most points need those of the same few pieces.
            _, first, same = np.unique(low + 1j * high, return_index=True, return_inverse=True)
            found = kernel(points[point[tasks]], self.line.quantile(shares[first])[same])
            done = end_mismatch(found, _EXTRAPOLATION) * (high - low) <= allowed[point[tasks]]
            done |= (high - low < _NARROWEST) | (len(tasks) > _MOST_PIECES + 4 * len(rough))
            start, width = edges[panel[tasks], None], widths[panel[tasks], None]
            masses = found[:, :ORDER] * _WEIGHTS * (high - low)[:, None] / width
            add_moments(moments, tasks, done, masses, 2 * (shares - start) / width - 1)
            tasks, low, high = tasks[~done], low[~done], high[~done]
            middle = (low + high) / 2
        return values[:, :ORDER], rough, moments

    def _degree_like(self, kernel: Rows, shares: Floats) -> Floats:
        """∫ kernel(u, v) (1 + v) dv. The tilt tells blocks of equal degree apart."""
        edges = np.linspace(0, 1, 17)
        values, rough, moments = self._moments(kernel, self.line.quantile(shares), edges, 1e-12)
        values[rough] = np.einsum("td,dn->tn", moments, _FROM_MOMENTS)
        weights = _WEIGHTS * (1 + _within(edges[:-1], edges[1:], _NODES)) / 16
        return np.einsum("un,n->u", values.reshape(len(shares), -1), weights.ravel())

    @cached_property
    def _cuts(self) -> tuple[Floats, Floats]:
        """Where panels must be cut, and the error of leaving each cut out."""

        def profile(shares: Floats) -> Floats:
            return np.sum([self._degree_like(kernel, shares) for kernel in self.kernels], axis=0)

        seeds = _rough_panels(profile) if self.scan else np.empty(0)
        edges = np.linspace(0, 1, 5)
        cuts, errors, widths = _bisect(profile, np.union1d(edges, seeds))
        # A cascade of ever narrower panels closes in on a step, and one cut there replaces it.
        deep = np.flatnonzero((widths < 1e-7) & (np.minimum(cuts, 1 - cuts) > 1e-4))
        if len(deep):
            deep = deep[np.argsort(cuts[deep])]
            runs = np.split(deep, np.flatnonzero(np.diff(cuts[deep]) > 1e-6) + 1)
            steps = np.array([cuts[run[widths[run].argmin()]] for run in runs])
            seeds = np.union1d(steps, seeds[np.abs(seeds[:, None] - steps).min(axis=1) > 1 / 128])
            cuts, errors, _ = _bisect(profile, np.union1d(edges, seeds))
        return np.append(cuts, seeds), np.append(errors, np.full(len(seeds), np.inf))


def _within(low: Floats, high: Floats, nodes: Floats) -> Floats:
    return np.clip(low[:, None] + (high - low)[:, None] * nodes, 1e-300, 1 - 2.0**-53)


def _roughness(
    profile: Callable[[Floats], Floats], low: Floats, high: Floats, scale: float | None
) -> tuple[Floats, float]:
    """The error of each panel's polynomial, for a function and its square, and their scale."""
    from ._jit import end_mismatch

    values = profile(_within(low, high, _SAMPLES).ravel()).reshape(len(low), -1)
    if scale is None:
        scale = (
            float((values[:, :ORDER] ** 2 * _WEIGHTS * (high - low)[:, None]).sum()) ** 0.5 or 1.0
        )
    mismatch = sum(end_mismatch((values / scale) ** power, _EXTRAPOLATION) for power in (1, 2))
    return mismatch * (high - low), scale


def _rough_panels(profile: Callable[[Floats], Floats]) -> Floats:
    """The ends of the panels of a fine scan that hold features which bisection could step over."""
    scan = np.linspace(0, 1, 129)
    rough = np.flatnonzero(_roughness(profile, scan[:-1], scan[1:], None)[0] > 1e-6)
    rough = rough[(rough > 1) & (rough < 126)] if len(rough) <= 32 else rough[:0]
    return np.union1d(scan[rough], scan[rough + 1])


def _bisect(profile: Callable[[Floats], Floats], edges: Floats) -> tuple[Floats, Floats, Floats]:
    """Halve panels until a function is smooth on each: the cuts, their errors and panel widths."""
    low, high, ceiling = edges[:-1], edges[1:], np.full(len(edges) - 1, np.inf)
    found, scale = [np.empty((3, 0))], None
    while len(low) and sum(part.shape[1] for part in found) < 1000 and len(low) <= 128:
        errors, scale = _roughness(profile, low, high, scale)
        errors = np.minimum(errors, ceiling)
        cut = (errors > 1e-9) & (high - low > _NARROWEST)
        low, high, errors = low[cut], high[cut], errors[cut]
        middle = (low + high) / 2
        found.append(np.array([middle, errors, high - low]))
        low, high, ceiling = np.append(low, middle), np.append(middle, high), np.tile(errors, 2)
    cuts, errors, widths = np.concatenate(found, axis=1)
    return cuts, errors, widths

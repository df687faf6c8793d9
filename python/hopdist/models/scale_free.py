"""The scale-free graphon."""

import math
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats, Numbers
from .._runtime.cached import cached_property
from ..spaces import Interval
from ..spaces.line import gauss_legendre
from .multiplicative import RankOneGraphon


class ScaleFreeGraphon(RankOneGraphon):
    """A graphon whose expected degrees follow a power law.

    Nodes are uniform on [h, 1], with the hubs near h. Those at x and y are joined independently,
    with probability β (x y / h²)^(−α) / n, capped at 1. Give one of ``mean_degree`` and ``h``.

    Parameters
    ----------
    n : int
        The number of nodes.
    alpha : float
        The power α in (0, 1], which gives the degrees a tail of exponent 1 + 1/α.
    beta : float
        The edge probability between the largest hubs, times n.
    mean_degree : float, optional
        The mean degree before any capping, in place of h. It must be below β, and h is solved for
        numerically.
    h : float, optional
        The lowest position, between 0 and 1. The largest expected degree is h^(−α) times the
        smallest.
    tol : float, optional
        The error to which integrals over the positions are refined. `integration_error` describes
        the default.

    Notes
    -----
    Unless probabilities are capped, degrees and their distribution, the spectrum and
    ``"approx_closed"`` between given points come from formulas. The rest is integrated numerically.
    A sampled graph of m edges costs O(n + m).

    References
    ----------
    Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles", arXiv:2111.02330,
    section "Sparse graphon".

    Examples
    --------
    >>> model = hd.ScaleFreeGraphon(10_000, alpha=0.5, beta=100, mean_degree=4)
    >>> model.exponent, model.degrees([model.h, 1.0]).round(1)
    (3.0, array([20. ,  2.2]))
    """

    alpha: float
    beta: float
    h: float

    def __init__(
        self,
        n: int,
        alpha: float,
        beta: float,
        mean_degree: float | None = None,
        *,
        h: float | None = None,
        tol: float | None = None,
    ) -> None:
        alpha = checks.real("alpha", alpha, maximum=1, positive=True)
        beta = checks.real("beta", beta, positive=True)
        if checks.one_of(mean_degree=mean_degree, h=h) == "mean_degree":
            h = _solve_h(alpha, beta, checks.real("mean_degree", mean_degree, positive=True))
        h = checks.real("h", h, positive=True)
        if h >= 1:
            raise ValueError(f"h must be less than 1, not {h!r}")
        super().__init__(n, Interval(h, 1), tol, is_callers=False)
        self._set(alpha=alpha, beta=beta, h=h)
        self.structure.kernel.note_peak(beta)

    @property
    def exponent(self) -> float:
        """The exponent θ = 1 + 1/α of the degrees' power law, P(degree = k) ~ k^(−θ)."""
        return 1 + 1 / self.alpha

    def degree_distribution(self, k: ArrayLike, *, direction: str = "out") -> Numbers:
        """The probability that a random node has degree k, precise far into the tail.

        It is the mixture of Poisson laws that holds for large n, from incomplete gamma functions. A
        model with capped probabilities uses `Model.degree_distribution`.

        Parameters
        ----------
        k : int or array of int
            The degrees.
        direction : {"out", "in"}, default "out"
            It makes no difference, since the model is undirected.

        Returns
        -------
        float or numpy.ndarray
            A probability for each degree.

        Examples
        --------
        >>> model = hd.ScaleFreeGraphon(10_000, alpha=0.5, beta=100, mean_degree=4)
        >>> model.degree_distribution([1, 10]).round(3)
        array([0.127, 0.014])
        """
        self._inward(direction)
        if self.structure.kernel.capped:
            return super().degree_distribution(k)
        degrees, special = checks.integers("k", k), scipy.special
        low, high = self._degrees(np.array([1, self.h]))
        order = np.maximum(degrees - 1 / self.alpha, 1)
        between = np.where(
            order > high,
            special.gammainc(order, high) - special.gammainc(order, low),
            special.gammaincc(order, low) - special.gammaincc(order, high),
        )
        logarithm = np.log(low) / self.alpha + special.gammaln(order) - special.gammaln(degrees + 1)
        with np.errstate(over="ignore", invalid="ignore"):
            masses = np.array(np.exp(logarithm) * between / (self.alpha * (1 - self.h)))
        # SciPy has no incomplete gamma function of negative order: integrate these in log x.
        direct = (degrees < 1 + 1 / self.alpha) | ~np.isfinite(masses) | (between < 1e-280)
        nodes, weights = gauss_legendre(400)
        points = self.h**nodes
        rates, few = self._degrees(points), degrees[direct][:, None]
        poisson = np.exp(special.xlogy(few, rates) - rates - special.gammaln(few + 1))
        masses[direct] = (poisson * points * weights).sum(axis=1) * math.log(self.h) / (self.h - 1)
        return masses[()]

    def arguments(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("n", "alpha", "beta", "h", "tol")}

    def _weight(self, points: Floats) -> Floats:
        return math.sqrt(self.beta) * (self.h / points) ** self.alpha

    @cached_property
    def _moments(self) -> tuple[float, float]:
        mean, square = (_mean_power(math.log(self.h), k * self.alpha) for k in (1, 2))
        return math.sqrt(self.beta) * mean, self.beta * square


def _mean_power(log_h: float, power: float) -> float:
    """E[(h / x)^power] for x uniform on [h, 1], smooth through power = 1."""
    integral = -log_h * scipy.special.exprel(log_h * abs(1 - power))
    return math.exp(log_h * min(power, 1)) * float(integral) / -math.expm1(log_h)


def _solve_h(alpha: float, beta: float, mean_degree: float) -> float:
    def gap(log_h: float) -> float:
        return math.log(beta / mean_degree) + 2 * math.log(_mean_power(log_h, alpha))

    if not gap(-690) < 0 < gap(-1e-12):
        raise ValueError(
            f"mean_degree must lie between {mean_degree * math.exp(gap(-690)):.3g} and "
            f"beta={beta!r} for alpha={alpha!r}, not {mean_degree!r}"
        )
    return math.exp(scipy.optimize.brentq(gap, -690, -1e-12, xtol=1e-15))

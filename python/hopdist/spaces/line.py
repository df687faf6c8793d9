"""Spaces of numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy

from .._runtime import checks
from .._runtime.aliases import Bools, Floats
from .base import Rule, Space

_QUARTILES = np.array([0.25, 0.75])


class Line(Space):
    """A continuous space of numbers, defined by its `quantile`."""

    shape: tuple[int, ...] = ()
    dimension = 1

    def transform(self, cube: Floats) -> Floats:
        return self.quantile(cube[:, 0])

    def product_rule(self, size: int) -> Rule:
        # Gauss–Legendre, with the points crowded towards the ends, where quantiles are steep.
        nodes, weights = gauss_legendre(size)
        weights = weights * (nodes * (1 - nodes)) ** 2
        shares = np.minimum(scipy.special.betainc(3, 3, nodes), 1 - 2.0**-53)
        return Rule(self.quantile(shares), weights / weights.sum())


class Interval(Line):
    """Positions that are uniform on an interval of numbers.

    Parameters
    ----------
    low, high : float, default 0 and 1
        The ends of the interval.

    Examples
    --------
    >>> hd.spaces.Interval(-1, 1).quantile(np.array([0.25, 0.5]))
    array([-0.5,  0. ])
    """

    low: float
    high: float

    def __init__(self, low: float = 0.0, high: float = 1.0) -> None:
        self._set(low=checks.real("low", low), high=checks.real("high", high))
        if self.low >= self.high:
            raise ValueError(f"low must be less than high, not {low!r} and {high!r}")

    def arguments(self) -> dict[str, Any]:
        return {"low": self.low, "high": self.high}

    def quantile(self, shares: Floats) -> Floats:
        return self.low + (self.high - self.low) * shares

    def share_below(self, points: Floats) -> Floats:
        return (points - self.low) / (self.high - self.low)

    def contains(self, points: Floats) -> Bools:
        return (points >= self.low) & (points <= self.high)

    def product_rule(self, size: int) -> Rule:
        nodes, weights = gauss_legendre(size)
        return Rule(self.quantile(nodes), weights)


class Univariate(Line):
    """Positions that are numbers from a continuous SciPy distribution.

    A model that is given such a distribution as its space wraps it in this class itself.

    Parameters
    ----------
    distribution : SciPy distribution
        With its parameters set, such as ``scipy.stats.beta(0.2, 0.8)``.

    Examples
    --------
    >>> import scipy.stats
    >>> hd.spaces.Univariate(scipy.stats.expon()).quantile(np.array([0.5])).round(3)
    array([0.693])
    """

    distribution: Any

    def __init__(self, distribution: Any) -> None:
        if not (hasattr(distribution, "ppf") or hasattr(distribution, "icdf")):
            raise TypeError(
                f"distribution must be a SciPy distribution, not {checks.quote(distribution)}"
            )
        if type(distribution).__name__ == "Normal":  # Pickling turns it into a standard one.
            distribution = scipy.stats.norm(float(distribution.mu), float(distribution.sigma))
        self._set(distribution=distribution)
        median = self.quantile(np.array(0.5))
        if median.shape or not np.isfinite(median):
            raise ValueError(f"distribution must have one valid set of parameters, not {self!r}")

    def arguments(self) -> dict[str, Any]:
        frozen = self.distribution
        family = getattr(frozen, "dist", None)
        name = getattr(family, "name", "")
        if family is None or type(family) is not type(getattr(scipy.stats, name, None)):
            return {"distribution": frozen, "quartiles": self.quantile(_QUARTILES)}
        # One spelling for each distribution, so that equal ones compare equal.
        order = [*(frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
        given = {"loc": 0, "scale": 1} | dict(zip(order, frozen.args, strict=False)) | frozen.kwds
        return {"family": name, "values": tuple(given[key] for key in order), "keywords": ()}

    @classmethod
    def from_arguments(cls, arguments: Mapping[str, Any]) -> "Univariate":
        """Rebuild a space from its `arguments`, which name the distribution where they can.

        Parameters
        ----------
        arguments : mapping
            What `arguments` gave.

        Returns
        -------
        Univariate
            An equal space.

        Examples
        --------
        >>> import scipy.stats
        >>> space = hd.spaces.Univariate(scipy.stats.expon())
        >>> hd.spaces.Univariate.from_arguments(space.arguments()) == space
        True
        """
        if "distribution" in arguments:
            line = cls(arguments["distribution"])
            if not np.allclose(line.quantile(_QUARTILES), arguments["quartiles"], 1e-9, 1e-300):
                raise ValueError(
                    f"SciPy changed {line.distribution} in pickling it; use a frozen distribution"
                )
            return line
        family = getattr(scipy.stats, arguments["family"], None)
        if not isinstance(family, scipy.stats.rv_continuous):
            raise ValueError(f"{arguments['family']!r} is not a continuous SciPy distribution")
        return cls(family(*arguments["values"], **dict(arguments["keywords"])))

    def quantile(self, shares: Floats) -> Floats:
        inverse = getattr(self.distribution, "ppf", None) or self.distribution.icdf
        return np.asarray(inverse(shares), dtype=np.float64)

    def share_below(self, points: Floats) -> Floats:
        return self.distribution.cdf(points)

    def contains(self, points: Floats) -> Bools:
        low, high = self.distribution.support()
        return (points >= low) & (points <= high)


def gauss_legendre(size: int) -> Rule:
    """The Gauss rule on [0, 1]."""
    nodes, weights = scipy.special.roots_legendre(size)
    return Rule((nodes + 1) / 2, weights / 2)

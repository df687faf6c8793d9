"""Ratio estimates of length distributions, with standard errors, from independent batches.

The error is the delta method's for a ratio of sums. It needs only running sums of products, so no
batch is kept.
"""

import numpy as np

from .._runtime.aliases import Floats
from .._runtime.arrays import share, with_rows

# With the weight in fewer batches than this, their spread says nothing of the error.
_FEWEST_EFFECTIVE = 8


class BatchMeans:
    """Running sums over batches of weighted pairs, for each of some columns.

    A batch has a row for each length, with the unreachable pairs in row 0. The estimate is the
    sum of the batches over their total weight, and its variance is that of the batches' residuals.
    """

    def __init__(self, columns: int, max_length: int) -> None:
        self.batches = 0
        self._max_length = max_length
        self._mass = np.zeros((1, columns))
        self._unresolved = np.zeros(columns)
        self._cdf_products = np.zeros((2, 1, columns))  # CDF × CDF and CDF × total.
        self._gram = np.zeros((3, 3, columns))  # Of summed lengths, reachable pairs and the total.

    def add(self, mass: Floats) -> None:
        """Take in batches × rows × columns. A row past ``max_length`` is unresolved mass."""
        totals = mass.sum(axis=1)
        self._unresolved += mass[:, self._max_length + 1 :].sum(axis=(0, 1))
        rows = max(min(mass.shape[1], self._max_length + 1), len(self._mass))
        mass = with_rows(mass[:, :rows], rows, axis=1)
        self._mass = with_rows(self._mass, rows) + mass.sum(axis=0)
        pmf = mass[:, 1:]
        cdf = np.concatenate([np.zeros_like(mass[:, :1]), pmf.cumsum(axis=1)], axis=1)
        products = np.array([(cdf * cdf).sum(axis=0), (cdf * totals[:, None]).sum(axis=0)])
        self._cdf_products = with_rows(self._cdf_products, rows, axis=1, repeat=True) + products
        moments = np.array([np.einsum("l,blc->bc", np.arange(1, rows), pmf), cdf[:, -1], totals])
        self._gram += np.einsum("ibc,jbc->ijc", moments, moments)
        self.batches += len(mass)

    @property
    def total(self) -> Floats:
        """The weight in each column. Where it is 0, every estimate is 0."""
        return self._mass.sum(axis=0) + self._unresolved

    def mass(self) -> Floats:
        """The unreachable share in row 0, and the PMF in the other rows."""
        return share(self._mass, self.total)

    def unresolved(self) -> Floats:
        return share(self._unresolved, self.total)

    def cdf_variance(self) -> Floats:
        """The variance of the CDF at each length."""
        cdf = self._cdf()
        squares, crossed = self._cdf_products
        residuals = squares - 2 * cdf * crossed + cdf**2 * self._gram[2, 2]
        variance = self._variance(residuals)
        concentration = share(self._gram[2, 2], self.total**2)
        few = (concentration > 1 / _FEWEST_EFFECTIVE) & (cdf > 0)
        return np.where(few, np.maximum(variance, concentration * cdf / 4), variance)

    def moments(self) -> Floats:
        """The sum of the lengths of reachable pairs, and their share, both for each pair."""
        pmf = self.mass()[1:]
        return np.array([np.einsum("l,lc->c", np.arange(1, len(pmf) + 1), pmf), pmf.sum(axis=0)])

    def deviation_variance(self, mean: Floats) -> Floats:
        """The variance of the sum of (length − mean) over reachable pairs, for each pair."""
        lengths, reachable = self.moments()
        weights = np.array([np.ones_like(mean), -mean, mean * reachable - lengths])
        return self._variance(np.einsum("ic,ijc,jc->c", weights, self._gram, weights))

    def relative_mean_error(self) -> Floats:
        """The standard error of the mean length, as a share of it."""
        lengths, reachable = self.moments()
        return share(np.sqrt(self.deviation_variance(share(lengths, reachable))), lengths)

    def _cdf(self) -> Floats:
        mass = self.mass()
        mass[0] = 0
        return mass.cumsum(axis=0)

    def _variance(self, residuals: Floats) -> Floats:
        return share(np.maximum(residuals, 0), self.total**2) * self.batches / (self.batches - 1)

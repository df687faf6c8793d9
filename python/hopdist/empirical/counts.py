"""From counts of pairs to a distribution."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime.aliases import Bools, Floats, Ints
from ..data.distribution import Distribution


def from_counts(
    counts: Ints, pairs: ArrayLike, *, same_node: Bools | None = None, **fields: Any
) -> Distribution:
    """The distribution of ``counts``, of shape (lengths, ...), out of ``pairs`` in each entry.

    An entry with no pairs has no mass, unless ``same_node`` marks it as a node with itself, at
    length 0. ``fields`` go to `Distribution`, which needs ``method`` and ``given``.
    """
    missing = pairs - counts.sum(axis=0)
    divisor = np.maximum(pairs, 1)
    pmf = counts / divisor
    if same_node is not None:
        pmf[0] = same_node
    return Distribution(pmf, missing / divisor, counts=counts, unreachable_pairs=missing, **fields)


def sum_counts(tables: Sequence[Ints]) -> Ints:
    """The sum of tables that differ only in how many lengths they hold."""
    if len(tables) == 1:
        return tables[0]
    total = np.zeros(max(table.shape for table in tables), dtype=np.int64)
    for table in tables:
        total[: len(table)] += table
    while len(total) > 1 and not total[-1].any():  # Shares of one search may cancel out.
        total = total[:-1]
    return total


def standard_errors(counts: Ints, pairs: Ints, population: float) -> tuple[Floats, Floats]:
    """The standard errors of the pooled CDF and mean of k units drawn without replacement.

    ``counts`` has shape (lengths, k, ...) and ``pairs`` (k, ...). Both figures are ratios
    R = Σy / Σx over the units, with variance (1 − k / population) k / (k − 1) Σ(y − Rx)² / (Σx)².
    One unit out of several says nothing of the spread, and gives NaN.
    """
    k = len(pairs)
    factor = 0.0 if k in (0, population) else (1 - k / population) * k / (k - 1 or np.nan)

    def of_ratio(y: Floats, x: Floats) -> Floats:
        """For each of several ``y``, which run along the first axis."""
        total = np.maximum(x.sum(axis=0), 1)
        residuals = y - y.sum(axis=1, keepdims=True) / total * x
        return np.sqrt(factor * (residuals**2).sum(axis=1)) / total

    of_cdf = np.zeros(counts.shape[:1] + pairs.shape[1:])
    reached, length_sum = np.zeros((2, *pairs.shape))
    step = 100_000 // (pairs.size + 1) + 1  # Lengths at a time, to bound the memory.
    for first in range(1, len(counts), step):
        part = counts[first : first + step].astype(np.float64)
        length_sum += np.einsum("l,l...->...", np.arange(first, first + len(part)), part)
        within = reached + part.cumsum(axis=0)
        of_cdf[first : first + step] = of_ratio(within, pairs.astype(np.float64))
        reached = within[-1]
    return of_cdf, of_ratio(length_sum[np.newaxis], reached)[0]

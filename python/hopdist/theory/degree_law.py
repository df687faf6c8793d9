"""The distribution of a degree: likely edges one by one, and a Poisson count of the others."""

from collections.abc import Iterator

import numpy as np
import scipy

from .._runtime.aliases import Floats, Ints
from .._runtime.limits import require_memory
from .._runtime.warnings import AccuracyWarning, warn
from .matrices import LowRank, Sparse
from .types import Types

# A Poisson count of edges that are at most this likely is off by at most this in total variation.
_LIKELY = 0.01
_MOST_ENTRIES, _CHUNK_VALUES = 5e6, 2**20


def degree_masses(types: Types, rates: Floats, degrees: Ints) -> Floats:
    """P(degree = d) for a random node, where the types have the mean degrees ``rates``."""
    n, counts = round(types.counts.sum()), types.counts
    masses, plain = np.zeros(len(degrees)), np.ones(len(types), dtype=bool)
    if types.membership == "drawn":  # Every other node is then a neighbour with the same chance.
        plain = rates <= _LIKELY * n
        for rate, count in zip(rates[~plain], counts[~plain], strict=True):
            masses += count * scipy.stats.binom.pmf(degrees, n - 1, min(rate / n, 1))
    elif len(held := np.flatnonzero((degrees >= 0) & (degrees < n))):
        for rows, table in _tables(types, rates, int(degrees[held].max()) + 1):
            masses[held] += (counts[rows, None] * table).sum(axis=0)[degrees[held]]
            plain[rows] = False
    masses += [(counts[plain] * _poisson(d, rates[plain])).sum() for d in degrees]
    return masses / counts.sum()


def _poisson(degree: Ints, rates: Floats) -> Floats:
    return np.exp(scipy.special.xlogy(degree, rates) - rates - scipy.special.gammaln(degree + 1))


def _tables(types: Types, rates: Floats, width: int) -> Iterator[tuple[Ints, Floats]]:
    """The types that have likely edges, a few at a time, and their first ``width`` masses."""
    likely = _likely(types)
    entries = np.diff(likely.indptr)
    levels = np.ceil(np.log2(np.maximum(entries, 1))).astype(int)
    terms = int(min(types.counts.max() + 1, width))
    for level in np.unique(levels[entries > 0]):
        alike, places = np.flatnonzero((levels == level) & (entries > 0)), np.arange(2**level)
        size = len(places) * terms + width
        require_memory(64 * size, f"the chances of degrees up to {width:,}", "ask for lower ones")
        for rows in np.array_split(alike, min(1 + len(alike) * size // _CHUNK_VALUES, len(alike))):
            at = np.minimum(likely.indptr[rows, None] + places, likely.nnz - 1)
            chances, columns = likely.data[at] * (places < entries[rows, None]), likely.indices[at]
            trials = np.maximum(types.counts[columns] - (columns == rows[:, None]), 0)
            laws = scipy.stats.binom.pmf(np.arange(terms), trials[..., None], chances[..., None])
            while laws.shape[1] > 1:
                laws = _of_sum(laws[:, ::2], laws[:, 1::2], width)
            rest = rates[rows] - (trials * chances).sum(axis=1)
            rest *= rest > 1e-13 * rates[rows]
            yield rows, _of_sum(laws[:, 0], _poisson(np.arange(width), rest[:, None]), width)


def _likely(types: Types) -> scipy.sparse.csr_array:
    matrix, least = types.matrix, _LIKELY
    if isinstance(matrix, Sparse):
        return scipy.sparse.csr_array(matrix.values.multiply(matrix.values > least))
    if not isinstance(matrix, LowRank):
        return scipy.sparse.csr_array(np.where(matrix.values > least, matrix.values, 0))
    while (len(types) - matrix.light_rows(least)).sum() > _MOST_ENTRIES and least < 1:
        least *= 2
    if least > _LIKELY:
        warn(
            f"this model has too many likely edges to take one by one, so those of probability up "
            f"to {min(least, 1):.2g} count as Poisson, which spreads their nodes' degrees too wide",
            AccuracyWarning,
        )
    found = LowRank(matrix.left / least, matrix.right).excess.tocoo()
    kept = found.row != found.col
    chances = np.minimum((found.data[kept] + 1) * least, 1)
    return scipy.sparse.csr_array((chances, (found.row[kept], found.col[kept])), found.shape)


def _of_sum(first: Floats, second: Floats, width: int) -> Floats:
    """The law of a sum of two independent counts, along the last axis."""
    if first.shape[-1] > 128:
        return scipy.signal.fftconvolve(first, second, axes=-1)[..., :width].clip(0)
    size = second.shape[-1]
    total = np.zeros((*first.shape[:-1], first.shape[-1] + size - 1))
    for shift in range(first.shape[-1]):
        total[..., shift : shift + size] += first[..., shift, None] * second
    return total[..., :width]

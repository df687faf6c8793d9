"""Expected betweenness, from the approximate closed form's counts of walks.

With ω_l = P (c P)^(l − 1), a node of type z lies on the share
Σ_a ω_a(x, z) ω_(l−a)(z, y) / ω_l(x, y) of the shortest paths of length l from x to y. The
numerator is the derivative of ω_l in c[z], so the sum over all pairs and lengths is a gradient,
and one backward pass finds it for every z at the cost of the forward one.
"""

import numpy as np

from .._threads import blas_limit
from .._typing import Floats, Ints
from .percolation import Percolation
from .prediction import PredictionTask
from .request import Request
from .types import Query, Selection, Types


def betweenness(percolation: Percolation) -> Floats:
    """The expected betweenness of a node of each type."""
    types = percolation.types
    present = np.flatnonzero(types.counts)
    everyone = Selection(np.arange(len(types)), types.counts, range(len(types)))
    total = np.zeros(len(types))
    for sources in np.array_split(present, min(len(present), 1 + len(types) ** 2 // 200_000)):
        query = Query(types, Selection(sources, types.counts[sources], sources), everyone)
        task = PredictionTask(query, percolation, Request(given=None, by="pair", tol=1e-6))
        pairs = np.outer(types.counts[sources], types.counts)
        pairs[np.arange(len(sources)), sources] -= types.counts[sources] * query.own_weights()
        result = task.combine(task.describe(), [task.run(0, len(sources), None)])
        with blas_limit(types.matrix.work * len(sources)):
            total += shares_through(types, sources, result._pmf * pairs)
    return total if types.directed else total / 2


def shares_through(types: Types, sources: Ints, pairs: Floats) -> Floats:
    """Each type's share of ``pairs``, which counts them by length, source and target."""
    counts = types.counts[:, None]
    # Walks are held as [type, source], and rescaled at each length so that they cannot overflow.
    walks, growths = [types.matrix.rows(sources).T], []
    for _ in range(2, len(pairs)):
        longer = types.reversed.matrix.dot(counts * walks[-1])
        growths.append(np.maximum(longer.max(axis=0), 1e-300))
        walks.append(longer / growths[-1])
    total = np.zeros(len(types))
    onward = np.zeros_like(walks[0])
    for length in range(len(pairs) - 1, 1, -1):
        ends = walks[length - 1]
        per_walk = np.divide(pairs[length].T, ends, out=np.zeros_like(ends), where=ends > 1e-200)
        onward = types.matrix.dot(per_walk + counts * onward) / growths[length - 2]
        total += (walks[length - 2] * onward).sum(axis=1)
    return total

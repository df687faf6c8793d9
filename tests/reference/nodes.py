"""Statistics of single nodes, from the table of all lengths."""

import itertools

import numpy as np

from .search import distances


def sums(adjacency, sources, term, by_target):
    """For each source or target: its paths, the longest, and the sums of terms and squares."""
    table = distances(adjacency)[sources]
    rows = [row[row > 0].astype(float) for row in (table.T if by_target else table)]
    each = [[len(r), r.max(initial=0), term(r).sum(), (term(r) ** 2).sum()] for r in rows]
    return np.reshape(each, (-1, 4)).T


def eccentricities(adjacency):
    return distances(adjacency).max(axis=1)


def triangles(adjacency):
    return sum(
        bool(adjacency[second][third])
        for first, row in enumerate(adjacency)
        for second, third in itertools.combinations(np.flatnonzero(row), 2)
        if first < second
    )

"""Literal versions of the counting in a simulation."""

import itertools

import numpy as np
from scipy.sparse import csgraph


def distances(adjacency):
    return csgraph.shortest_path(adjacency, unweighted=True)


def reaches_giant(lengths, members):
    """Which nodes reach the largest strong component of some nodes; the lowest node breaks ties."""
    if not members.any():
        return members
    path = np.isfinite(lengths)
    return path[:, np.argmax((path & path.T).sum(axis=1) * members)]


def count_pairs(lengths, types, plan):
    """The pairs of one graph in each cell of a plan: by length, and in all."""
    n = len(types)
    counts = np.zeros((n, *plan.shape), dtype=int)
    pairs = np.zeros(plan.shape, dtype=int)
    on = np.zeros((plan.upstream.shape[1], n), dtype=bool)
    for part in range(len(on)):
        on[part] = reaches_giant(lengths, plan.part_of[types] == part)
    for source, target in itertools.permutations(range(n), 2):
        group = plan.group_of[types[target]]
        state = 2 if on[plan.upstream[group], source].any() else 1
        if plan.rules[group, types[source]] & state:
            cell = plan.row_of[types[source]], plan.column_of[types[target]]
            pairs[cell] += 1
            if np.isfinite(lengths[source, target]):
                counts[int(lengths[source, target]), *cell] += 1
    return counts, pairs


def exact_pmf(probabilities, directed):
    """P(length = l) for each pair of nodes of a tiny ensemble, from all its graphs."""
    n = len(probabilities)
    i, j = np.nonzero(probabilities if directed else np.triu(probabilities))
    pmf = np.zeros((n, n, n))
    for present in itertools.product([False, True], repeat=len(i)):
        adjacency = np.zeros((n, n))
        adjacency[i, j] = present
        lengths = distances(adjacency if directed else adjacency + adjacency.T)
        chance = np.where(present, probabilities[i, j], 1 - probabilities[i, j]).prod()
        pmf += chance * (lengths == np.arange(n)[:, None, None])
    return pmf

"""Breadth-first search, written out."""

import numpy as np


def distances(adjacency):
    """The length of the shortest path from each node to each, or -1 where there is none."""
    neighbours = [np.flatnonzero(row).tolist() for row in np.asarray(adjacency)]
    table = np.full((len(neighbours), len(neighbours)), -1)
    for source in range(len(neighbours)):
        found, queue = {source: 0}, [source]
        for node in queue:
            for other in neighbours[node]:
                if other not in found:
                    found[other] = found[node] + 1
                    queue.append(other)
        table[source, queue] = list(found.values())
    return table


def count_lengths(adjacency, source_class, rows, target_class, columns):
    """Pairs of distinct nodes by length, row and column. Nodes of class -1 are left out."""
    table = distances(adjacency)
    i, j = np.nonzero((table > 0) & np.outer(source_class >= 0, target_class >= 0))
    counts = np.zeros((table[i, j].max(initial=0) + 1, rows, columns), dtype=np.int64)
    np.add.at(counts, (table[i, j], source_class[i], target_class[j]), 1)
    return counts

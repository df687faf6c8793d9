"""Nested partitions of weighted points, made by cutting blocks in two.

A block is cut through its centre, across the direction in which it is widest. The cuts that remove
the most variance come first. Nothing here calls BLAS, whose rounding depends on its threads.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse

from .._runtime.aliases import Array, Bools, Floats, Ints
from .._runtime.arrays import share

_GROWTH = 0.25  # The share of the blocks that is cut before their halves may be cut again.
_POWER_STEPS = 2  # From a block's widest coordinate towards its principal axis.


@dataclass(frozen=True)
class Nested:
    """Partitions into each number of blocks from ``fewest`` to ``most``."""

    finest: Ints  # Each point's block.
    parents: Ints  # The earlier block from which each was cut; the first blocks are their own.
    fewest: int

    @classmethod
    def of(cls, labels: Ints) -> "Nested":
        """The one partition with these labels, which count from 0."""
        count = int(labels.max()) + 1
        return cls(labels, np.arange(count), count)

    @property
    def most(self) -> int:
        return len(self.parents)

    def labels(self, count: int) -> Ints:
        """Each point's block, when there are so many."""
        owners = np.concatenate([np.arange(count), self.parents[count:]])
        while owners.max() >= count:
            owners = owners[owners]
        return owners[self.finest]

    def cut(self, points: Array, weights: Floats, most: int, cells: Ints | None = None) -> "Nested":
        """Further cuts, up to ``most`` blocks or until each block's points coincide.

        ``cells`` are sets of points to keep together, each within one block. With them, ``points``
        and ``weights`` have a row for each cell.
        """
        labels, parents = self.finest.copy(), self.parents
        if cells is not None:
            labels = labels[np.unique(cells, return_index=True)[1]]
        gains, sides = np.zeros(len(parents)), np.zeros(len(labels), dtype=bool)
        changed = np.arange(len(parents))
        while (count := len(parents)) < most:
            places = _places(changed, count)[labels]
            rows = np.flatnonzero(places >= 0)
            gains[changed], sides[rows] = _halves(places[rows], points[rows], weights[rows])
            best = np.argsort(-gains, kind="stable")[: min(int(_GROWTH * count) + 1, most - count)]
            if not len(best := best[gains[best] > 0]):
                break
            places = _places(best, count)[labels]
            labels = np.where(sides & (places >= 0), count + places, labels)
            parents, gains = np.append(parents, best), np.pad(gains, (0, len(best)))
            changed = np.append(best, np.arange(count, len(parents)))
        return Nested(labels if cells is None else labels[cells], parents, self.fewest)


def averaging(labels: Ints, weights: Floats, dtype: np.dtype) -> scipy.sparse.csc_array:
    """The matrix that takes the weighted mean over each block."""
    shares = weights / np.bincount(labels, weights)[labels]
    return scipy.sparse.csc_array((shares.astype(dtype), labels, np.arange(len(labels) + 1)))


def _places(chosen: Ints, count: int) -> Ints:
    """Each block's place among the chosen, or -1."""
    places = np.full(count, -1)
    places[chosen] = np.arange(len(chosen))
    return places


def _halves(labels: Ints, points: Array, weights: Floats) -> tuple[Floats, Bools]:
    """The sum of squares that cutting each block removes, and each point's side of its cut."""
    mean = averaging(labels, weights, points.dtype)
    offsets = points - (mean @ points)[labels]
    widest = (mean @ offsets**2).argmax(axis=1)
    along = offsets[np.arange(len(labels)), widest[labels]]
    for _ in range(_POWER_STEPS):
        axes = mean.multiply(along) @ offsets
        axes = share(axes, np.abs(axes).max(axis=1, keepdims=True))
        along = np.einsum("ij,ij->i", offsets, axes[labels])
    sides = along > 0
    one, other = np.bincount(labels, weights * sides), np.bincount(labels, weights * ~sides)
    shifts = np.square(mean.multiply(sides) @ offsets, dtype=float).sum(axis=1)
    gains = share(shifts * (one + other) ** 3, one * other)
    return np.where(one * other > 0, gains, 0.0), sides

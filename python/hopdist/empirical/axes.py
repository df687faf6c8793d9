"""Which nodes a measurement takes as sources and targets, and where it counts each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._runtime.aliases import Array, Bools, Ints
from ..data.selection import json_name, positions


@dataclass(frozen=True)
class Axis:
    """The sources or the targets of a measurement, sorted into ``size`` distinct classes."""

    size: int = 1
    classes: NDArray[np.int32] | None = None  # Each node's, or -1; None if all are in class 0.
    names: list[Any] | None = None  # Along the result's axis, if it has this one.
    repeats: list[int] | None = None  # Each entry's class, if some are asked for twice.

    def of(self, nodes: Array) -> NDArray[np.int32]:
        """The class of each of some nodes."""
        return np.zeros(len(nodes), dtype=np.int32) if self.classes is None else self.classes[nodes]

    def sizes(self, n: int) -> Ints:
        """How many of all ``n`` nodes each class has."""
        if self.classes is None:
            return np.array([n])
        return np.bincount(self.classes + 1, minlength=self.size + 1)[1:]

    def within(self, kept: Bools) -> "Axis":
        """The same axis without the nodes that are not ``kept``."""
        classes = np.int32(0) if self.classes is None else self.classes
        return self if kept.all() else replace(self, classes=np.where(kept, classes, np.int32(-1)))

    def nodes(self, n: int) -> NDArray[np.int32]:
        """The nodes that have a class."""
        nodes = np.arange(n, dtype=np.int32)
        return nodes if self.classes is None else nodes[self.classes >= 0]


def pair_counts(n: int, nodes: NDArray[np.int32], rows: Axis, columns: Axis) -> Ints:
    """How many pairs of distinct nodes start at ``nodes``, in each row and column."""
    if rows.classes is None and columns.classes is None:
        return np.array([[len(nodes) * (n - 1)]])
    row, column = rows.of(nodes), columns.of(nodes)
    pairs = np.outer(np.bincount(row, minlength=rows.size), columns.sizes(n))
    np.subtract.at(pairs, (row[column >= 0], column[column >= 0]), 1)
    return pairs


def select(
    argument: str, chosen: Any, codes: Ints | None, names: Sequence[Any] | Array, *, pooled: bool
) -> Axis:
    """The axis over the ``chosen`` labels (nodes, without ``codes``), or over their pool."""
    if chosen is None and pooled:
        return Axis()
    entries = positions(argument, chosen, len(names), names)
    distinct = entries[np.sort(np.unique(entries, return_index=True)[1])]
    place = np.full(len(names), -1, dtype=np.int32)
    place[distinct] = 0 if pooled else np.arange(len(distinct))
    classes = place if codes is None else place[codes]
    if pooled:
        return Axis(1, classes)
    listed = (
        names[entries].tolist() if isinstance(names, np.ndarray) else [names[i] for i in entries]
    )
    repeats = place[entries].tolist() if len(distinct) < len(entries) else None
    return Axis(len(distinct), classes, [json_name(name) for name in listed], repeats)

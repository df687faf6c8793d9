"""Which nodes a measurement takes as sources and targets, and where it counts each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._runtime.aliases import Array, Ints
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

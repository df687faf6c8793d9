"""Turning the labels that a caller gives into numbered blocks."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _checks
from ._typing import Array, Ints
from .graph import Graph, per_node


def label_codes(graph: Graph, labels: Any, unlabelled: Any = None) -> tuple[Ints, tuple[Any, ...]]:
    """Each node's block number, and the blocks' names in sorted order.

    ``labels`` is one label for each node, a mapping or ``pandas.Series`` from node name, or the
    name of a node attribute. Nodes without a label join the block ``unlabelled``, or are an error.
    """
    values = _aligned(graph, labels)
    if values.dtype.kind in "biuU":
        names, codes = np.unique(values, return_inverse=True)
        return codes.astype(np.int64), tuple(names.tolist())
    plain = [value.item() if isinstance(value, np.generic) else value for value in values.tolist()]
    missing = [node for node, value in enumerate(plain) if _is_missing(value)]
    if missing and unlabelled is None:
        some = ", ".join(map(repr, graph.names[missing[:5]].tolist()))
        raise ValueError(
            f"{len(missing)} of {graph.n} nodes have no label, such as {some}; "
            "give unlabelled=NAME to put them in a block of that name"
        )
    for node in missing:
        plain[node] = unlabelled
    distinct = dict.fromkeys(plain)
    try:
        ordered = sorted(distinct)
    except TypeError:
        ordered = sorted(distinct, key=lambda value: (type(value).__name__, str(value)))
    number = {name: code for code, name in enumerate(ordered)}
    return np.array([number[value] for value in plain], dtype=np.int64), tuple(ordered)


def _aligned(graph: Graph, labels: Any) -> Array:
    if isinstance(labels, str):
        if labels not in graph.attributes:
            known = ", ".join(map(repr, graph.attributes)) or "none"
            raise ValueError(f"labels={labels!r} is not a node attribute; the graph has: {known}")
        return graph.attributes[labels]
    if hasattr(labels, "to_dict"):
        labels = labels.to_dict()
    if not isinstance(labels, Mapping):
        if labels is None:
            raise TypeError(f"labels must be a sequence or a mapping, not {_checks.quote(labels)}")
        return per_node("labels", labels, graph.n)
    # One file may read the name 7 as a number where another reads it as text.
    by_text = {str(name): label for name, label in labels.items()}
    found = [labels.get(name, by_text.get(str(name))) for name in graph.names.tolist()]
    return per_node("labels", found, graph.n)


def _is_missing(value: Any) -> bool:
    return value is None or type(value).__name__ == "NAType" or value != value

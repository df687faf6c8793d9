"""Turning the labels that a caller gives into numbered blocks."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Array, Ints
from .._runtime.wording import Placeholder, option
from .edges import in_order, is_missing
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
    if bad := [value for value in plain if not isinstance(value, Hashable)]:
        raise TypeError(f"labels must be hashable values, not {checks.quote(bad[0])}")
    missing = [node for node, value in enumerate(plain) if is_missing(value)]
    if missing and unlabelled is None:
        some = ", ".join(map(repr, graph.names[missing[:5]].tolist()))
        raise ValueError(
            f"{len(missing)} of {graph.n} nodes have no label, such as {some}; "
            f"give {option('unlabelled', Placeholder('NAME'))} to put them in a block of that name"
        )
    for node in missing:
        plain[node] = unlabelled
    ordered = in_order(dict.fromkeys(plain))
    number = {name: code for code, name in enumerate(ordered)}
    return np.array([number[value] for value in plain], dtype=np.int64), tuple(ordered)


def _aligned(graph: Graph, labels: Any) -> Array:
    if isinstance(labels, str):
        if labels not in graph.attributes:
            known = ", ".join(map(repr, graph.attributes)) or "none"
            raise ValueError(
                f"{option('labels', labels)} is not a node attribute (the graph has {known}); "
                "a file of labels opens with read_labels"
            )
        return graph.attributes[labels]
    if hasattr(labels, "to_dict"):
        labels = _series_mapping(labels)
    if not isinstance(labels, Mapping):
        if not hasattr(labels, "__len__"):
            raise TypeError(f"labels must be a sequence or a mapping, not {checks.quote(labels)}")
        return per_node("labels", labels, graph.n)
    # One file may read the name 7 as a number where another reads it as text.
    by_text = {str(name): label for name, label in labels.items()}
    found = [labels.get(name, by_text.get(str(name))) for name in graph.names.tolist()]
    if "id" in graph.attributes and all(label is None for label in found):
        found = [by_text.get(str(key)) for key in graph.attributes["id"].tolist()]  # GML, Pajek.
    return per_node("labels", found, graph.n)


def _series_mapping(series: Any) -> dict[Any, Any]:
    if series.ndim != 1:
        raise TypeError(f"labels must be one column of a table, not of shape {series.shape}")
    mapping: dict[Any, Any] = {}
    for name, label in series.dropna().items():
        if mapping.setdefault(name, label) != label:
            raise ValueError(f"labels gives node {name!r} both {mapping[name]!r} and {label!r}")
    return mapping

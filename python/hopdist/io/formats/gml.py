"""GML: nested lists of keys and values.

One regular expression finds each item, and a stack holds the open lists, so depth costs no
recursion. Edges are resolved last, since they may come before their nodes.
"""

import html
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._runtime import checks
from ...data.interop import by_attribute
from ..tables.cells import typed_names
from ..tables.text import Text
from .listing import Listing
from .opened import NOTES, Opened, starts_like

_SPACE = r"(?:\s++|#.*+)*+"
# A key and its value or opening bracket, a closing bracket, the end, or anything else.
_ITEM = re.compile(
    rf'{_SPACE}(?:(?P<key>[A-Za-z_][\w.-]*+){_SPACE}(?P<value>\[|"[^"]*+"|[^\s\[\]"]++)'
    r"|(?P<close>\])|\Z|(?P<stray>\S+))"
)
_ENTITY = re.compile(r"&#?\w{1,8};")

recognise = starts_like(
    rf'{NOTES}(?:(?!graph\b)[a-z]\w*+\s++(?:"[^"]*+"|[\w.]++){NOTES}){{0,9}}graph\s*\['
)


def read(file: Opened) -> Listing:
    """Nodes are named by their labels if all have distinct ones, and else by their ids."""
    text = file.text
    index: dict[Any, int] = {}
    nodes: list[dict[str, Any]] = []
    edges = []
    graph: dict[str, Any] | None = None
    for kind, offset, record in _lists(text):
        if kind == "graph":
            if graph is not None:
                raise text.error(text.line_at(offset), "a second graph starts here")
            graph = record
            continue
        for key in ("id",) if kind == "node" else ("source", "target"):
            if key not in record:
                raise text.error(text.line_at(offset), f"the {kind} has no {key}")
        if kind == "edge":
            edges.append((offset, str(record["source"]), str(record["target"])))
        elif index.setdefault(str(record["id"]), len(nodes)) != len(nodes):
            raise text.error(text.line_at(offset), f"two nodes have the id {record['id']!r}")
        else:
            nodes.append(record)
    if graph is None:
        raise text.error(None, "there is no 'graph [ ... ]'")
    ends = []
    for offset, *pair in edges:
        for end in pair:
            if end not in index:
                raise text.error(text.line_at(offset), f"no node has the id {end}")
            ends.append(index[end])
    attributes = by_attribute(nodes)
    labels = {label for label in map(str, attributes.get("label", ())) if label != "None"}
    names = attributes["label"] if nodes and len(labels) == len(nodes) else index
    directed = None if "directed" not in graph else str(graph["directed"]).lower() in ("1", "true")
    typed = typed_names(list(map(str, names)))
    return Listing(typed, np.array(ends, dtype=np.int64), directed, attributes=attributes)


def _lists(text: Text) -> Iterator[tuple[str, int, dict[str, Any]]]:
    """Each graph, node and edge as it closes: where it starts, and its plain values."""
    stack: list[tuple[str, int, dict[str, Any]]] = [("", 0, {})]
    for item in _ITEM.finditer(text.content):
        key, value, close, stray = item.groups()
        if value == "[":
            stack.append((key.lower(), item.start("key"), {}))
        elif key:
            stack[-1][2][key] = _value(value)
        elif stray or (close and len(stack) == 1):
            cause = f"expected a key and a value, not {checks.quote(stray or close)}"
            raise text.error(text.line_at(item.end()), cause)
        elif close:
            closed = stack.pop()
            path = [kind for kind, *_ in stack[1:3]] + [closed[0]]
            if path in (["graph"], ["graph", "node"], ["graph", "edge"]):
                yield closed
    if len(stack) > 1:
        raise text.error(text.line_at(stack[-1][1]), f"'{stack[-1][0]} [' is never closed")


def _value(word: str) -> Any:
    if word[0] == '"':
        return _ENTITY.sub(lambda found: html.unescape(found[0]), word[1:-1])
    for kind in (int, float):
        try:
            return kind(word)
        except ValueError:
            continue
    return word

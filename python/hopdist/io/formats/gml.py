"""GML: nested lists of keys and values.

One regular expression finds each item in the file's bytes. Only the lists of a graph, a node or
an edge are held; any deeper ones are counted, so depth costs neither recursion nor memory.
"""

import re
from collections.abc import Iterator
from typing import Any

from ..._runtime import checks
from ..tables.source import STEP_BYTES, require_room
from ..tables.text import Text
from .declared import Declared, chosen, unescaped
from .listing import Listing
from .opened import NOTES, Opened, starts_like

_SPACE = rb"(?:\s++|#[^\r\n]*+)*+"
# A key and its value or opening bracket, a closing bracket, the end, or anything else.
_ITEM = re.compile(
    rb'%b(?:([A-Za-z_][\w.\x80-\xff-]*+)%b(\[|"[^"]*+"|[^\s\[\]"]++)|(\])|\Z|(\S+))'
    % (_SPACE, _SPACE)
)

recognise = starts_like(
    rf'{NOTES}(?:(?!graph\b)[a-z]\w*+\s++(?:"[^"]*+"|[\w.]++){NOTES}){{0,9}}graph\s*\['
)


def read(file: Opened) -> Listing:
    """Nodes are named by their labels if all have distinct ones, and else by their ids."""
    text = file.text

    def error(offset: int, cause: str) -> ValueError:
        return text.error(text.line_at(offset), cause)

    graphs = [Declared(file, error, 0)]
    for kind, offset, record in _lists(text):
        graph = graphs[-1]
        try:
            if kind == b"edge":
                graph.edge(offset, str(_value(record[b"source"])), str(_value(record[b"target"])))
            elif kind == b"node":
                node = graph.node(offset, str(_value(record[b"id"])))
                for key, value in record.items():
                    graph.assign(node, key.decode(), _value(value))
        except KeyError as key:
            raise error(offset, f"the {kind.decode()} has no {key.args[0].decode()}") from None
        if kind == b"graph":
            graph.place = offset
            graph.name = str(_value(record.get(b"name") or record.get(b"label", b'""')))
            if b"directed" in record:
                graph.directed = str(_value(record[b"directed"])).lower() in ("1", "true")
            graphs.append(Declared(file, error, 0))
    if len(graphs) == 1:
        raise text.error(None, "there is no 'graph [ ... ]'")
    return chosen(file, graphs[:-1], text.line_at).listing(named_by="label")


def _lists(text: Text) -> Iterator[tuple[bytes, int, dict[bytes, bytes]]]:
    """Each graph, node and edge as it closes: where it starts, and its plain values."""
    stack: list[tuple[bytes, int, dict[bytes, bytes]]] = [(b"", 0, {})]
    deeper = 0
    for count, item in enumerate(_ITEM.finditer(text.data), 1):
        key, value, close, stray = item.groups()
        if not count % 100_000:
            require_room(STEP_BYTES, text.name)
        if value == b"[" and len(stack) == 3:
            deeper += 1
        elif value == b"[":
            stack.append((key.lower(), item.start(1), {}))
        elif key and not deeper:
            stack[-1][2][key] = value
        elif stray or (close and len(stack) == 1):
            cause = f"expected a key and a value, not {checks.quote((stray or close).decode())}"
            raise text.error(text.line_at(item.end()), cause)
        elif close and deeper:
            deeper -= 1
        elif close:
            if stack[1][0] == b"graph" and (len(stack) == 2 or stack[2][0] in (b"node", b"edge")):
                yield stack[-1]
            stack.pop()
    if len(stack) > 1:
        raise text.error(text.line_at(stack[-1][1]), f"'{stack[-1][0].decode()} [' is never closed")


def _value(word: bytes) -> Any:
    if word.startswith(b'"'):
        return unescaped(word[1:-1].decode().replace("\r\n", "\n").replace("\r", "\n"))
    for kind in (int, float):
        try:
            return kind(word)
        except ValueError:
            continue
    return word.decode()

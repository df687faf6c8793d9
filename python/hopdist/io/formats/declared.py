"""Gathering a graph from a file that declares each node, and joins nodes by their ids.

Edges may come before their nodes, so ids are numbered as they are met, and put in the order of
their declarations at the end. An edge takes eight bytes meanwhile.
"""

import html
import re
from array import array
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..._runtime import checks
from ..tables.source import require_room
from .listing import Listing, Numbering, distinct_names, mixed
from .opened import Opened

_ENTITY = re.compile(r"&#?\w{1,8};")


class Declared:
    """One graph of a file. A ``place`` is whatever ``error`` can turn into a line."""

    def __init__(self, file: Opened, error: Callable[[int, str], ValueError], place: int) -> None:
        self.file, self.error, self.place = file, error, place
        self.name = ""
        self.directed: bool | None = None
        self._ids = Numbering()
        self._met_at = array("q")  # Where each id was first met, or -1 once it is declared.
        self._order = array("i")
        self._ends: dict[bool | None, array[int]] = {key: array("i") for key in (True, False, None)}
        self._columns: dict[str, tuple[array[int], list[Any]]] = {}

    def node(self, place: int, name: str) -> int:
        """Declare a node, and give its position."""
        if self._met_at[number := self._number(place, name)] < 0:
            raise self.error(place, f"two nodes have the id {checks.quote(name)}")
        self._met_at[number] = -1
        self._order.append(number)
        return len(self._order) - 1

    def assign(self, node: int, key: str, value: Any) -> None:
        """Set an attribute of the node at a position."""
        if key not in self._columns:
            self._columns[key] = array("i"), []
        nodes, values = self._columns[key]
        nodes.append(node)
        values.append(value)

    def edge(self, place: int, source: str, target: str, directed: bool | None = None) -> None:
        """Add an edge, by default of the graph's own kind."""
        self._ends[directed].extend((self._number(place, source), self._number(place, target)))

    def listing(self, named_by: str = "", defaults: Mapping[str, Any] | None = None) -> Listing:
        """Nodes are named by the attribute ``named_by`` if it tells all apart, else by id."""
        ids, n, defaults = list(self._ids), len(self._order), defaults or {}
        for name, place in zip(ids, self._met_at, strict=True):
            if place >= 0:
                raise self.error(place, f"no node has the id {checks.quote(name)}")
        self._ids.clear()
        cells = n * (len(self._columns) + len(defaults))
        require_room(20 * cells + 12 * sum(map(len, self._ends.values())), self.file.source.name)
        attributes = {key: [value] * n for key, value in defaults.items()}
        for key, (nodes, values) in self._columns.items():
            column = attributes.setdefault(key, [None] * n)
            for node, value in zip(nodes, values, strict=True):
                column[node] = value
        names = distinct_names([ids[number] for number in self._order])
        labels = [str(label) for label in attributes.get(named_by, ()) if label is not None]
        if n and len(set(labels)) == n:
            attributes.setdefault("id", names)
            names = distinct_names(labels)
        position = np.argsort(self._order).astype(np.int32)
        self._ends[bool(self.directed)] += self._ends.pop(None)
        arcs, edges = (position[np.asarray(self._ends.pop(kind))] for kind in (True, False))
        listing = mixed(names, arcs, edges, bool(self.directed), attributes=attributes)
        if self.directed is None and not arcs.size:
            listing.directed = None
        return listing

    def _number(self, place: int, name: str) -> int:
        if (number := self._ids[name]) == len(self._met_at):
            self._met_at.append(place)
        return number


def chosen(file: Opened, graphs: Sequence[Declared], line_of: Callable[[int], int]) -> Declared:
    """The graph that ``member`` names, or the only one."""
    where = f", line {line_of(graphs[1].place)}" if len(graphs) > 1 else ""
    return graphs[file.source.choose([graph.name for graph in graphs], "graph", where)]


def unescaped(name: str) -> str:
    """A name with the characters that ``&#34;`` and ``&amp;`` stand for."""
    return _ENTITY.sub(lambda found: html.unescape(found[0]), name) if "&" in name else name

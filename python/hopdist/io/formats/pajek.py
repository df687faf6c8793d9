"""Pajek networks and projects: numbered vertices, then sections of arcs, edges or matrices."""

import re
from array import array
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._runtime.wording import option
from ..tables.cells import is_count, parse_numbers, typed_names
from ..tables.rows import Row
from ..tables.text import Text
from .listing import Listing, check_node_count, mixed, sides
from .opened import NOTES, Opened, starts_like

_WORD = re.compile(r'"([^"]*)"|(\S+)')

recognise = starts_like(rf"{NOTES}\*(vertices|network)\b")


def read(file: Opened) -> Listing:
    """Nodes are named by their labels if those are distinct, and else from 1.

    A project's partitions and vectors become attributes.
    """
    reader = _Reader(text := file.text)
    for line, title, rows in _sections(text):
        reader.section(line, title, rows)
    if reader.n is None:
        raise text.error(None, "there is no *Vertices line")
    return reader.listing(reader.n)


def _sections(text: Text) -> Iterator[tuple[int, list[str], list[Row]]]:
    section: tuple[int, list[str], list[Row]] | None = None
    for number, line in text.lines():
        words = [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()
        if not words or line.lstrip()[0] in "%#":
            continue
        if line.lstrip()[0] == "*":
            if section:
                yield section
            section = number, words, []
        elif section:
            section[2].append((number, words))
        else:
            raise text.error(
                number,
                f"expected *Vertices; for a list of edges give {option('format', 'edgelist')}",
            )
    if section:
        yield section


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.n: int | None = None
        self.first_side = 0  # How many vertices are on it, in a two-mode network.
        self.labels: dict[int, str] = {}
        self.attributes: dict[str, Any] = {}
        self.attribute: str | None = None  # The one whose values the next *Vertices holds.
        self.ends = {"arcs": array("q"), "edges": array("q")}
        self.matrix = array("q")
        self.kinds: set[str] = set()

    def section(self, line: int, title: list[str], rows: list[Row]) -> None:
        kind = title[0][1:].lower()
        self.kinds.add(kind)
        if kind in ("partition", "vector", "permutation", "cluster"):
            self.attribute = " ".join(title[1:]) or kind
        elif kind == "vertices" and self.attribute is not None:
            self.values(self.attribute, rows)
            self.attribute = None
        elif kind == "vertices":
            self.vertices(line, title, rows)
        elif kind in ("network", "description") and not rows:
            pass
        elif kind not in ("arcs", "edges", "arcslist", "edgeslist", "matrix"):
            raise self.text.error(line, f"the section {title[0]} is not understood")
        elif self.n is None:
            raise self.text.error(line, f"{title[0]} must come after *Vertices")
        elif kind == "matrix":
            self.entries(line, self.n, rows)
        else:
            self.links(kind, rows)

    def vertices(self, line: int, title: list[str], rows: list[Row]) -> None:
        if self.n is not None:
            raise self.text.error(line, "a second network starts here; keep one in each file")
        sizes = [int(word) for word in title[1:3] if is_count(word)]
        if not sizes or sizes[-1] > sizes[0]:
            raise self.text.error(line, f"expected the number of vertices in {' '.join(title)!r}")
        check_node_count(sizes[0], len(self.text.data), f"{self.text.name}, line {line}")
        self.n, self.first_side = (*sizes, 0)[:2]
        for number, words in rows:
            if (node := self.node(number, words[0])) in self.labels:
                raise self.text.error(number, f"vertex {words[0]} is listed twice")
            self.labels[node] = words[min(1, len(words) - 1)]

    def values(self, name: str, rows: list[Row]) -> None:
        cells = [word for _, words in rows for word in words]
        if len(cells) == self.n:
            self.attributes[name] = typed_names(cells)

    def links(self, kind: str, rows: list[Row]) -> None:
        ends, listed = self.ends[kind.removesuffix("list")], kind.endswith("list")
        for line, words in rows:
            words = words[words[0].endswith(":") :]  # The number of a relation.
            if len(words) < 2 - listed:
                raise self.text.error(line, "an edge needs two vertices")
            tail = self.node(line, words[0])
            for word in words[1:] if listed else words[1:2]:
                ends.extend((tail, self.node(line, word.removeprefix("-") if listed else word)))

    def entries(self, line: int, n: int, rows: list[Row]) -> None:
        shape = self.first_side or n, n - self.first_side
        cells = [word for _, words in rows for word in words]
        if len(cells) != shape[0] * shape[1]:
            raise self.text.error(
                line, f"expected a matrix of shape {shape}, not {len(cells)} entries"
            )
        lines = [number for number, words in rows for _ in words]
        values = parse_numbers(self.text, cells, lines, ".", ".").reshape(shape)
        ends = np.argwhere(values) + np.array([0, self.first_side])
        (self.ends["edges"] if self.first_side else self.matrix).extend(ends.ravel().tolist())

    def node(self, line: int, word: str) -> int:
        if not is_count(word) or not 1 <= (node := int(word)) <= (self.n or 0):
            cause = f"Pajek numbers the vertices from 1 to {self.n}, so {word!r} is not one"
            raise self.text.error(line, cause)
        return node - 1

    def listing(self, n: int) -> Listing:
        names: Any = np.arange(1, n + 1)
        if self.labels:
            labels = typed_names([self.labels.get(node, str(node + 1)) for node in range(n)])
            if len(set(labels)) == n:
                names, self.attributes["id"] = labels, names
            self.attributes["label"] = labels
        if self.first_side:
            self.attributes.update(sides(self.first_side, n - self.first_side))
        arcs, edges = self.ends.values()
        if self.matrix and not arcs and not edges:
            return Listing(names, np.asarray(self.matrix), matrix=True, attributes=self.attributes)
        directed = not self.kinds & {"edges", "edgeslist"} and bool(
            self.kinds & {"arcs", "arcslist"}
        )
        return mixed(names, arcs + self.matrix, edges, directed, attributes=self.attributes)

"""Pajek networks and projects: numbered vertices, then sections of arcs, edges or matrices.

A first pass reads only the sections' titles, to learn which networks there are. The second reads
the chosen one row by row, and the partitions and vectors of its size.
"""

import itertools
import re
import sys
from array import array
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._runtime import checks
from ..._runtime.wording import option
from ..tables.cells import is_count, parse_numbers, typed_names
from ..tables.rows import Row
from ..tables.source import require_room
from ..tables.text import Text
from .declared import unescaped
from .listing import BYTES_A_NAME, Listing, check_node_count, distinct_names, mixed, sides
from .opened import NOTES, Opened, starts_like

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_VALUES = ("partition", "vector", "permutation", "cluster")
_LINKS = ("arcs", "edges", "arcslist", "edgeslist")

recognise = starts_like(
    rf"{NOTES}\*((vertices|network)\b|({'|'.join(_LINKS)})\b.*\n\s*+(\d|\Z)"
    rf"|({'|'.join(_VALUES)})\b.*{NOTES}(\*vertices|\d+\n))"
)


def read(file: Opened) -> Listing:
    """Nodes are named by their labels if those are distinct, and else from 1.

    A project's partitions and vectors become attributes.
    """
    text = file.text
    networks, values = _outline(text)
    where = f", line {networks[1][0]}" if len(networks) > 1 else ""
    at = file.source.choose([name for _, name in networks], "network", where)
    start, end = networks[at][0], networks[at + 1][0] if at + 1 < len(networks) else sys.maxsize
    reader = _Reader(text)
    for line, title, rows in _sections(text):
        if line in values:
            reader.values(values[line], rows)
        elif start <= line < end:
            reader.section(line, title, rows)
    return reader.listing()


def _words(line: str) -> list[str]:
    return [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()


def _outline(text: Text) -> tuple[list[tuple[int, str]], dict[int, str]]:
    """Each network's first line and name, and by line the name of each section of values."""
    networks: list[tuple[int, str]] = []
    values: dict[int, str] = {}
    pending, has_body = None, True
    for number, line in text.lines():
        if "*" not in line or not line.lstrip().startswith("*"):
            continue
        kind, *rest = _words(line)
        kind, name = kind[1:].lower(), " ".join(rest)
        if kind in _VALUES:
            values[number] = "" if kind == "cluster" else name or kind
        elif kind == "vertices" and pending:
            values[number] = pending
        elif kind != "description":
            if kind == "network" or not networks or (kind == "vertices" and has_body):
                networks.append((number, name if kind == "network" else ""))
            has_body = kind != "network"
        pending = values[number] if kind in _VALUES else None
    if not networks:
        cause = f"expected *Vertices; for a list of edges give {option('format', 'edgelist')}"
        raise text.error(None, f"there is no network: {cause}" if values else cause)
    return networks, values


def _sections(text: Text) -> Iterator[tuple[int, list[str], Iterator[Row]]]:
    title = 0

    def section(row: tuple[int, str]) -> int:
        nonlocal title
        title = row[0] if row[1][0] == "*" else title
        return title

    stripped = ((number, line.lstrip()) for number, line in text.lines())
    filled = (row for row in stripped if row[1][:1] not in "%#")
    for line, lines in itertools.groupby(filled, section):
        rows = ((number, _words(content)) for number, content in lines)
        number, words = next(rows)
        if not line:
            cause = f"expected *Vertices; for a list of edges give {option('format', 'edgelist')}"
            raise text.error(number, cause)
        yield line, words, rows


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.n: int | None = None
        self.first_side = 0  # How many vertices are on it, in a two-mode network.
        self.labels: list[str | None] = []
        self.columns: dict[str, list[str]] = {}
        self.ends = {"arcs": array("i"), "edges": array("i")}
        self.matrix = array("i")
        self.kinds: set[str] = set()

    def section(self, line: int, title: list[str], rows: Iterator[Row]) -> None:
        kind = title[0][1:].lower()
        self.kinds.add(kind)
        if kind == "vertices":
            self.vertices(line, title, rows)
        elif kind in _LINKS:
            self.links(kind, rows)
        elif kind == "matrix" and self.n is None:
            raise self.text.error(line, f"{title[0]} must come after *Vertices")
        elif kind == "matrix":
            self.entries(line, self.n or 0, rows)
        elif kind not in ("network", "description") or next(rows, None):
            raise self.text.error(line, f"the section {checks.quote(title[0])} is not understood")

    def vertices(self, line: int, title: list[str], rows: Iterator[Row]) -> None:
        sizes = [int(word) for word in title[1:3] if is_count(word)]
        if not sizes or sizes[-1] > sizes[0]:
            raise self.text.error(line, f"expected the number of vertices in {' '.join(title)!r}")
        check_node_count(sizes[0], len(self.text.data), f"{self.text.name}, line {line}")
        self.n, self.first_side = (*sizes, 0)[:2]
        for number, words in rows:
            if not self.labels:
                require_room(BYTES_A_NAME * sizes[0], self.text.name)
                self.labels = [None] * sizes[0]
            if self.labels[node := self.node(number, words[0])] is not None:
                raise self.text.error(number, f"vertex {words[0]} is listed twice")
            self.labels[node] = unescaped(words[min(1, len(words) - 1)])

    def values(self, name: str, rows: Iterator[Row]) -> None:
        if name and (cells := [sys.intern(word) for _, words in rows for word in words]):
            self.columns[name] = cells

    def links(self, kind: str, rows: Iterator[Row]) -> None:
        ends, listed = self.ends[kind.removesuffix("list")], kind.endswith("list")
        for line, words in rows:
            words = words[words[0].endswith(":") :]  # The number of a relation.
            if len(words) < 2 - listed:
                raise self.text.error(line, "an edge needs two vertices")
            tail = self.node(line, words[0])
            for word in words[1:] if listed else words[1:2]:
                ends.extend((tail, self.node(line, word.removeprefix("-") if listed else word)))

    def entries(self, line: int, n: int, rows: Iterator[Row]) -> None:
        shape = self.first_side or n, n - self.first_side
        ends, count = self.ends["edges"] if self.first_side else self.matrix, 0
        for number, words in rows:
            values = parse_numbers(self.text, words, [number] * len(words), None, ".")
            tails, heads = np.divmod(count + np.flatnonzero(values), shape[1] or 1)
            ends.frombytes(np.column_stack([tails, heads + self.first_side]).astype("i").tobytes())
            count += len(words)
        if count != shape[0] * shape[1]:
            raise self.text.error(line, f"expected a matrix of shape {shape}, not {count} entries")

    def node(self, line: int, word: str) -> int:
        most = 2**31 - 2 if self.n is None else self.n
        if not is_count(word) or not 1 <= (node := int(word)) <= most:
            span = "from 1" if self.n is None else f"from 1 to {self.n}"
            cause = f"Pajek numbers the vertices {span}, so {checks.quote(word)} is not one"
            raise self.text.error(line, cause)
        return node - 1

    def listing(self) -> Listing:
        arcs, edges = self.ends.values()
        if (n := self.n) is None:
            if not arcs and not edges:
                raise self.text.error(None, "there is no *Vertices line")
            n = 1 + max(max(arcs, default=0), max(edges, default=0))
            check_node_count(n, len(self.text.data), self.text.name)
        columns = {name: cells for name, cells in self.columns.items() if len(cells) == n}
        require_room(n * (BYTES_A_NAME * bool(self.labels) + 60 * len(columns)), self.text.name)
        attributes: dict[str, Any] = {name: typed_names(cells) for name, cells in columns.items()}
        names: Any = np.arange(1, n + 1)
        if self.labels:
            cells = [str(at) if label is None else label for at, label in enumerate(self.labels, 1)]
            if len(set(cells)) == n:
                names, attributes["id"] = distinct_names(cells), names
            attributes["label"] = names if "id" in attributes else typed_names(cells)
        if self.first_side:
            attributes.update(sides(self.first_side, n - self.first_side))
        if self.matrix and not arcs and not edges:
            return Listing(names, np.asarray(self.matrix), matrix=True, attributes=attributes)
        directed = not self.kinds & {"edges", "edgeslist"} and bool(
            self.kinds & {"arcs", "arcslist"}
        )
        arcs += self.matrix
        return mixed(names, arcs, edges, directed, attributes=attributes)

"""Adjacency lists: each line is a node and then its neighbours."""

import itertools
import re
from array import array
from collections.abc import Iterator

from ..tables.cells import is_count, is_number
from .listing import Listing, Numbering
from .opened import Opened

_WITH_COLON = re.compile(r"\s*+([^\s:,;]++) ?:(\s[^:]*+)?")


def guess(file: Opened) -> Listing | None:
    """The graph, if its lines are like ``1: 2 3``."""
    if not _has_colons(file):
        return None
    for _, (node, *others) in itertools.islice(_colon_rows(file), 100):
        numbers = [name for name in others if is_number(name)]
        if len(set(others)) < len(others) or (numbers and not all(map(is_count, [node, *numbers]))):
            return None  # The entries of a matrix, or weights.
    return read(file)


def read(file: Opened) -> Listing:
    """Nodes are sorted by name."""
    number = Numbering()
    ends = array("i")
    for _, cells in _colon_rows(file) if _has_colons(file) else file.table.rows():
        node, *neighbours = (number[cell] for cell in cells if cell)
        for neighbour in neighbours:
            ends.extend((node, neighbour))
    if not number:
        raise file.text.error(None, "there are no rows of data")
    return Listing(*number.sorted(ends))


def _has_colons(file: Opened) -> bool:
    """Whether the first lines have a node and a colon, and then names like the nodes'."""
    first = itertools.islice(_lines(file), 100)
    if file.delimiter or not all(_WITH_COLON.fullmatch(line) for _, line in first):
        return False
    rows = [cells for _, cells in itertools.islice(_colon_rows(file), 100)]
    nodes, others = {row[0] for row in rows}, {name for row in rows for name in row[1:]}
    alike = nodes & others or all(map(is_count, nodes | others))
    return len(rows) == len(nodes) > 1 and bool(alike)


def _lines(file: Opened) -> Iterator[tuple[int, str]]:
    return (row for row in file.text.lines() if row[1].lstrip()[:1] not in file.table.comments)


def _colon_rows(file: Opened) -> Iterator[tuple[int, list[str]]]:
    for number, line in _lines(file):
        if not (found := _WITH_COLON.fullmatch(line)):
            raise file.text.error(number, "expected a node, a colon and the node's neighbours")
        yield number, [found[1], *re.findall(r"[^][\s,;]+", found[2] or "")]

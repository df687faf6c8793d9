"""Tables that are matrices, with names above the columns, beside the rows, both or neither.

A table is a matrix if the names down its side come up again along its top, if it has an empty
corner and words for names, or if it is a square of numbers unlike a few edges with weights. Titles
are dropped first, and the names are moved to the first row and column.
"""

import itertools
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._runtime import checks
from ..._runtime.aliases import Floats
from ...data.columns import named_columns
from ...data.interop import is_prefixed
from ...data.schemas import EDGES
from .cells import is_number, is_word, parse_numbers, typed_names
from .rows import Row, Table

_NO_EDGE = frozenset(["", "inf", "+inf", "-inf", "infinity", "-infinity"])


@dataclass(frozen=True)
class NamedMatrix:
    """A matrix and its names."""

    rows: list[Any] | None
    columns: list[Any] | None
    values: Floats
    lines: list[int]  # Of each row.
    skipped: list[int]

    def aligned(self, table: Table) -> tuple[list[Any] | None, Floats]:
        """The names, and the matrix with its columns in the order of its rows."""
        if (
            self.rows
            and self.columns
            and not (len(self.rows) == len(self.columns) and is_prefixed(self.rows, self.columns))
        ):
            position = {str(name): at for at, name in enumerate(self.columns)}
            for line, name in zip(self.lines, self.rows, strict=True):
                if str(name) not in position:
                    raise table.text.error(line, f"there is a row for {name!r} but no column")
            order = [position.pop(str(name)) for name in self.rows]
            if position:
                cause = f"there is a column for {next(iter(position))!r} but no row"
                raise table.text.error(self.skipped[-1], cause)
            return self.rows, self.values[:, order]
        if len(self.values) != self.values.shape[1]:
            shape = "{} rows and {} columns".format(*self.values.shape)
            raise table.text.error(self.lines[-1], f"the matrix is not square: it has {shape}")
        return self.rows or self.columns, self.values


def is_matrix(table: Table) -> bool:
    """Whether a table is a matrix and not a list of pairs."""
    _, rows = _tidied(table.sample)
    if len(rows) < 2:
        return False
    top, *body = (cells for _, cells in rows)
    width, side = len(top), [cells[0] for cells in body]
    if width < 3 or not _mostly_numbers(body):
        return False
    # An edge list such as "0 1 2 / 1 0 5 / 2 0 7" starts with a number, or a node.
    if 2 * len(set(side) & set(top[1:])) > len(side) and not (is_number(top[0]) or top[0] in side):
        return True
    if not top[0] and is_prefixed(side[: width - 1], top[1:]) and len(side) == width - 1 < 4:
        return _is_adjacency([cells[1:] for cells in body])
    if _is_headed_square(top[not top[0] :], body):
        return True
    if None not in named_columns(top, EDGES)[:2]:
        return False
    if not top[0] and not is_number(side[0]) and any(map(is_word, top)):
        return True
    if not table.short:
        return width >= len(rows) - 1
    return len(rows) in (width, width + 1) and _is_adjacency([row for _, row in rows[-width:]])


def read_named_matrix(
    table: Table, decimal: str | None, likely: str | None, blank: str = ""
) -> NamedMatrix:
    """A matrix of numbers. ``blank`` stands in for empty and infinite cells, if it is given."""
    skipped, rows = _tidied(list(table.rows()))
    if len(rows) < 2 and not (rows and len(rows[0][1]) == 1):
        raise table.text.error(None, "there are too few rows for a matrix")
    top = rows[0][1]
    width = len(top)
    has_side = (
        not top[0]
        or any(is_word(cells[0]) for _, cells in rows[1:])
        or (is_word(top[0]) and len(rows) == width)
    )
    columns = None
    if len(rows) > width - has_side or not top[0] or any(map(is_word, top[1:])):
        line, _ = rows.pop(0)
        columns = _distinct(table, [(line, [name]) for name in top[has_side:]], "column")
        skipped.append(line)
    cells: list[str] = []
    for line, row in rows:
        if len(row) != width:
            raise table.text.error(line, f"the row has {len(row)} cell(s), not {width}")
        cells += (blank if blank and cell.lower() in _NO_EDGE else cell for cell in row[has_side:])
    lines = [line for line, _ in rows]
    values = parse_numbers(table.text, cells, np.repeat(lines, width - has_side), decimal, likely)
    side = _distinct(table, rows, "row") if has_side else None
    return NamedMatrix(side, columns, values.reshape(len(rows), width - has_side), lines, skipped)


def _is_headed_square(top: list[str], body: list[list[str]]) -> bool:
    """Whether a header such as V1, V2, V3, V4 has about a row, with a zero, for each column."""
    stems = {re.sub(r"\d+$", "", cell) for cell in top}
    square = len(top) > 3 and abs(len(body) - len(top)) <= (len(top) > 6)
    zeros = sum(not cell.strip("0.") for row in body for cell in row) >= len(body)
    return zeros and len(stems) == 1 and stems != {""} and (square or len(top) > len(body) > 100)


def _tidied(rows: list[Row]) -> tuple[list[int], list[Row]]:
    """The lines of any titles, and the other rows with a corner cell and their names first."""
    width = max((_used_width(cells) for _, cells in rows[len(rows) // 2 :]), default=0)
    titles = list(itertools.takewhile(lambda row: _is_title(row[1], width), rows[:-1]))
    rows = rows[len(titles) :]
    if len(rows) > 1:
        line, top = rows[0]
        side = [cells[0] for _, cells in rows[1:]]
        named = is_word(top[0]) or (len(side) > 1 and side == top[: len(side)])
        if len(top) == len(rows[1][1]) - 1 and named:  # R and pandas leave the corner out.
            rows[0] = line, (top := ["", *top])
        width = max(width, _used_width(top))
        rows = [(line, cells if any(cells[width:]) else cells[:width]) for line, cells in rows]
        if not any(is_number(cells[-1]) for _, cells in rows):
            if rows[1][1][-1] in top[:-1] and is_number(rows[1][1][0]):  # Names on the right.
                rows = [(line, cells[-1:] + cells[:-1]) for line, cells in rows]
            elif {cells[0] for _, cells in rows[1:]} == set(top[1 : width - 1]):  # Or notes.
                rows = [(line, cells[: width - 1]) for line, cells in rows]
    return [line for line, _ in titles], rows


def _is_title(cells: list[str], width: int) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) < width - 1 and any(map(is_word, filled))


def _used_width(cells: list[str]) -> int:
    return max(at for at, cell in enumerate(cells) if cell) + 1


def _mostly_numbers(body: list[list[str]]) -> bool:
    """Whether cells beside the first column are numbers; an edge list has names in the second."""
    cells = [cell for row in body for cell in row[1:3]]
    return 4 * sum(map(is_word, cells)) <= len(cells)


def _is_adjacency(rows: list[list[str]]) -> bool:
    """Whether a square of cells is unlike a few edges with weights."""
    n = len(rows)
    if any(len(row) != n or any(map(is_word, row)) for row in rows):
        return False
    zero = [[not cell.lower().partition("e")[0].strip("0.,") for cell in row] for row in rows]
    symmetric = all(rows[i][j].lower() == rows[j][i].lower() for i in range(n) for j in range(i))
    binary = n > 3 and len({cell for row in rows for cell in row}) <= 2
    hollow = all(zero[i][i] for i in range(n))
    ones = {cell for row in rows for cell in row} <= {"0", "1"}
    blank = sum(not is_number(cell) for row in rows for cell in row) + sum(map(sum, zero))
    fractions = all(isinstance(typed_names([row[at] for row in rows])[0], str) for at in (0, 1))
    if n > 4 and (4 * blank > n * n or fractions):
        return True
    return binary or (hollow and (n > 3 or symmetric or ones)) or (symmetric and n > 3)


def _distinct(table: Table, rows: list[Row], what: str) -> list[Any]:
    names = typed_names([cells[0] for _, cells in rows])
    seen = set()
    for (line, _), name in zip(rows, names, strict=True):
        if name == "" or name in seen:
            cause = (
                f"two {what}s are named {checks.quote(name)}"
                if name != ""
                else f"a {what} has no name"
            )
            raise table.text.error(line, cause)
        seen.add(name)
    return names

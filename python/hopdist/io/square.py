"""Tables that are matrices, with names above the columns, beside the rows, both or neither."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _checks
from .._typing import Floats
from .cells import is_number, is_word, parse_numbers, typed_names
from .columns import named_columns
from .schemas import EDGES
from .table import Row, Table


@dataclass(frozen=True)
class Grid:
    """A matrix and its names."""

    rows: list[Any] | None
    columns: list[Any] | None
    values: Floats
    lines: list[int]  # Of each row.
    skipped: list[int]

    def square(self, table: Table) -> tuple[list[Any] | None, Floats]:
        """The names, and the matrix with its columns in the order of its rows."""
        if self.rows is not None and self.columns is not None:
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
    _, rows = _trimmed_sample(table)
    if len(rows) < 2 or None not in named_columns(rows[0][1], EDGES):
        return False
    top, *body = (cells for _, cells in rows)
    width = len(body[-1])
    side = [cells[0] for cells in body]
    known = sum(name in top[1 - width :] for name in set(side)) if width > 2 else 0
    if 2 * known > len(side) and len(top) >= width - 1:
        # An edge list such as "0 1 2 / 1 0 5 / 2 0 7" starts with a number, or a node.
        cornered = len(top) == width
        if not is_number(top[0]) and not (cornered and top[0] in side) and _mostly_numbers(body):
            return True
    if not top[0] and len(top) == width > 2 and is_word(side[0]) and _mostly_numbers(body):
        return True
    if not table.short:
        return width >= len(rows) - 1 and _mostly_numbers(body)
    if len(rows) not in (width, width + 1) or width < 3:
        return False
    return _is_adjacency([cells for _, cells in rows[-width:]])


def read_grid(table: Table, decimal: str | None, likely: str | None, blank: str = "") -> Grid:
    """A matrix of numbers. ``blank`` stands in for empty cells; see also `parse_numbers`."""
    skipped, sample = _trimmed_sample(table)
    if not sample:
        raise table.text.error(None, "there are no rows of data")
    width = max(len(cells) for _, cells in sample[:2])
    rows = list(table.rows(sample[0][0]))
    top = sample[0][1]
    has_side = len(rows) > 1 and (
        not top[0]
        or len(top) == width - 1
        or any(is_word(cells[0]) for _, cells in rows[1:])
        or (is_word(top[0]) and len(rows) == width)
    )
    has_top = len(rows) > width - has_side or not top[0] or any(map(is_word, top[1:]))
    columns = None
    if has_top:
        line, _ = rows.pop(0)
        names = top[-(width - has_side) :]
        columns = _distinct(table, [(line, [name]) for name in names], "column")
        skipped.append(line)
    cells: list[str] = []
    for line, row in rows:
        if len(row) < width or any(row[width:]):
            raise table.text.error(line, f"the row has {len(row)} cell(s), not {width}")
        cells += (cell or blank for cell in row[has_side:width])
    lines = [line for line, _ in rows]
    each = np.repeat(lines, width - has_side)
    values = parse_numbers(table.text, cells, each, decimal, likely)
    side = _distinct(table, rows, "row") if has_side else None
    return Grid(side, columns, values.reshape(len(rows), width - has_side), lines, skipped)


def _trimmed_sample(table: Table) -> tuple[list[int], list[Row]]:
    """The lines of any titles, and the first rows after them, less columns that are all empty."""
    rows = table.sample
    width = max((_used_width(cells) for _, cells in rows[len(rows) // 2 :]), default=0)
    start = 0
    while start < len(rows) - 1 and _is_title(rows[start][1], width):
        start += 1
    width = max(width, _used_width(rows[start][1])) if rows else 0
    return [line for line, _ in rows[:start]], [(line, row[:width]) for line, row in rows[start:]]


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
    if any(len(row) != n or not all(map(is_number, row)) for row in rows):
        return False
    zero = [[not cell.lower().partition("e")[0].strip("0.,") for cell in row] for row in rows]
    symmetric = all(rows[i][j] == rows[j][i] for i in range(n) for j in range(i))
    binary = n > 3 and len({cell for row in rows for cell in row}) <= 2
    hollow = all(zero[i][i] for i in range(n))
    ones = {cell for row in rows for cell in row} <= {"0", "1"}
    return binary or (hollow and (n > 3 or symmetric or ones)) or (symmetric and n > 3)


def _distinct(table: Table, rows: list[Row], what: str) -> list[Any]:
    names = typed_names([cells[0] for _, cells in rows])
    seen = set()
    for (line, _), name in zip(rows, names, strict=True):
        if name == "" or name in seen:
            cause = (
                f"two {what}s are named {_checks.quote(name)}"
                if name != ""
                else f"a {what} has no name"
            )
            raise table.text.error(line, cause)
        seen.add(name)
    return names

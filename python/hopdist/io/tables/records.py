"""A table read for a purpose: the cells of the columns that a schema asks for, row by row."""

from collections.abc import Iterator

from ..._runtime import checks
from ..._runtime.cached import cached_property
from ..._runtime.wording import option
from ...data.columns import Chosen, choose_columns
from ...data.ends import Choice, heading
from ...data.schemas import Schema
from .cells import is_count, is_number, is_spoilt_number, is_total, is_word
from .header import Top
from .rows import SPACES, Row, Table


class Records:
    """The data rows of a table, below any titles and header.

    ``header`` says whether the table has one; by default that is found out.
    """

    def __init__(
        self,
        table: Table,
        schema: Schema,
        header: bool | None = None,
        columns: Chosen | None = None,
    ) -> None:
        self.table, self.schema, self.top = table, schema, Top(table, schema)
        if header is not None:
            header = checks.flag("header", header)
        found, start = self.top.find(header)
        self.sample = table.sample[start:]
        self.skipped = [line for line, _ in table.sample[:start]]
        if not self.sample:
            raise table.text.error(None, "there are no rows of data")
        self.first_line = self.sample[0][0]
        self.header = found[1] if found else None
        self.width = self.top.width
        self._chosen = columns is not None and None not in columns
        if self.header and len(self.header) == self.width - 1 and self._has_row_numbers():
            self.header = ["", *self.header]  # R leaves out the corner cell.
        self._expected = len(self.header or ()) or self.width
        try:
            self.columns, self.doubt = self._choose(columns)
        except ValueError as error:
            raise table.text.error(found[0] if found else self.first_line, str(error)) from None
        self.numbered = all(at in self.top.numeric for at in self.columns[: schema.keys])

    def __iter__(self) -> Iterator[Row]:
        """Each row's line, and its cells in the order of the schema. Only a label may be empty."""
        return self._from_line(self.first_line)

    def check_lines(self, first: int, last: int) -> None:
        """Raise any error that reading these lines would, without reading those before."""
        for line, _ in self._from_line(first):
            if line >= last:
                break

    def _from_line(self, first: int) -> Iterator[Row]:
        columns, keys, width, header = self.columns, self.schema.keys, self.width, self.header
        line, picked, expected = 0, [""], self._expected
        numbered = self.numbered and not self._chosen
        for line, cells in self.table.rows(first):
            if not len(cells) == width == expected:
                cells = self._fitted(line, cells)
            if cells == header:  # Files that were joined repeat it.
                continue
            picked = [cells[at] for at in columns]
            if "" in picked and (at := picked.index("")) < keys + self.schema.numeric:
                raise self.table.text.error(line, f"the {list(self.schema.roles)[at]} is empty")
            if numbered and not (is_count(picked[0]) and is_count(picked[keys - 1])):
                self._check_numbers(line, picked[:keys])
            yield line, picked
        if not self.numbered:
            self.table.check_comments(self.first_line, width)
        elif numbered and is_total(picked[0]):
            raise self.table.text.error(line, f"{picked[0]!r} starts a row of totals; remove it")

    def _check_numbers(self, line: int, names: list[str]) -> None:
        """Among numbers, a name such as NaN would join all the rows that have lost theirs."""
        for name in filter(is_spoilt_number, names):
            cause = "mend the row, or choose the columns to read them as they are"
            raise self.table.text.error(line, f"{name!r} stands among numbered nodes; {cause}")

    @cached_property
    def cells(self) -> list[list[str]]:
        """A sample of each column, from all over the table."""
        width = max(self.width, self._expected)
        rows = self.table.spread(self.first_line) or [cells for _, cells in self.sample]
        rows = [row + [""] * (width - len(row)) for row in rows if row != self.header]
        return [[row[at] for row in rows] for at in range(width)]

    @property
    def headings(self) -> tuple[str | int, ...]:
        """The columns that are read, by heading or else by position."""
        return tuple(heading(self.header, at) for at in self.columns)

    def warn(self) -> None:
        """Warn if other columns could be meant. It is for after the rows have been read."""
        if self.doubt:
            self.table.warn(self.doubt)

    def _choose(self, columns: Chosen | None) -> Choice:
        header, width, schema = self.header, self.width, self.schema
        if header is None and width == len(schema.roles) == 2 and columns is None:
            return Choice([0, 1])
        return choose_columns(header, self.cells, schema, columns)

    def _has_row_numbers(self) -> bool:
        first = [cells[0] for _, cells in self.sample]
        counters = ([str(i + base) for i in range(len(first))] for base in (0, 1))
        return first in counters if len(first) > 1 else first == ["0"] and self.width > 3

    def _fitted(self, line: int, cells: list[str]) -> list[str]:
        """A row of unusual length, made to fit unless that could lose part of it."""
        expected, lists = self._expected, self.schema.keys == len(self.schema.roles) == 2
        if len(cells) == 1 and len(words := cells[0].split()) > 1 and all(map(is_count, words)):
            cells = words  # Spaces in a file of tabs.
        if len(cells) == 1 and line == self.first_line and is_count(cells[0]) and not self.header:
            cause = f"give {option('header', True)} if it counts the nodes or the rows"
        elif len(cells) <= max(self.columns[: self.schema.keys + self.schema.numeric]):
            cause = "one is missing"
        elif self._chosen or self._is_harmless(cells):
            return cells + [""] * (max(self.width, expected) - len(cells))
        elif lists and all(map(is_count, cells)):
            cause = f"give {option('columns', tuple(self.columns))} if it is an edge"
        else:
            cause = "quote names and numbers that hold the delimiter, or choose the columns to read"
        if lists and self.header is None:
            cause += f"; for lists of neighbours give {option('format', 'adjlist')} or 'metis'"
        shown = checks.quote(self.table.delimiter.join(cells))
        raise self.table.text.error(
            line, f"{shown} has {len(cells)} cell(s), not {expected}; {cause}"
        )

    def _is_harmless(self, cells: list[str]) -> bool:
        """Whether a row's length is surely no sign of names split in two, or of more neighbours."""
        spaced, last = self.table.delimiter == SPACES, max(self.columns)
        numbers = all(is_number(cells[at]) for at in self.columns if at < len(cells))
        if len(cells) < self._expected:
            extras = range(last + 1, self.width)
            plain = numbers and self.schema.keys == 2
            return (
                not spaced
                or plain
                or len(cells) <= last
                or all(at in self.top.numeric for at in extras)
            )
        if not any(cells[self._expected :]):
            return True
        if self.schema.numeric:
            return False
        if numbers:
            return len(cells) <= max(3, self.width) or not all(map(is_count, cells))
        return self.schema.keys == 2 and not any(map(is_word, cells[last + 1 :]))

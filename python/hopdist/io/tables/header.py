"""Telling the titles and header at the top of a table from its data.

A header is known by its words, or by being words above columns of numbers. A row whose names
come up again further down is data. What fits neither is left in, for the reader to judge.
"""

import re
from collections import Counter
from collections.abc import Sequence

from ...data.columns import named_columns
from ...data.schemas import NOUNS, Schema, spellings
from .cells import is_count, is_number, is_word
from .rows import SPACES, Row, Table

_MOST_ROWS_ABOVE = 30
# A row with one of each of these is a header even if nodes are called so too.
_CERTAIN = {"source", "src", "from"}, {"target", "dst", "dest", "destination", "to"}


class Top:
    """What the first rows of a table show."""

    def __init__(self, table: Table, schema: Schema) -> None:
        self.table, self.schema, self.rows = table, schema, table.sample
        later = [cells for _, cells in self.rows[len(self.rows) // 2 :]]
        late, overall = Counter(map(len, later)), Counter(len(cells) for _, cells in self.rows)
        self.width = max(late, key=lambda width: (late[width], overall[width], width), default=0)
        self.numeric = [
            at
            for at in range(self.width)
            if 3 * sum(at < len(cells) and is_number(cells[at]) for cells in later) > 2 * len(later)
        ]

    def find(self, header: bool | None) -> tuple[Row | None, int]:
        """The header, and the position in the sample of the first row of data."""
        if header is False or not self.rows:
            return None, 0
        if self._counts_columns():
            return self.rows[0], 1
        if header and self.width > 1 == len(self.rows[0][1]) and is_count(self.rows[0][1][0]):
            return None, 1  # A count of the nodes or the rows.
        candidates = self.rows[:_MOST_ROWS_ABOVE]
        for at, row in enumerate(candidates):
            if self._names_every_role(row, candidates[:at]):
                return row, at + 1
        found, start = None, 0
        for at, row in enumerate(candidates):
            if self._is_header(row, first=found is None) or (header and self._is_full(row[1])):
                found, start = row, at + 1
                if header or not self.is_above_numbers(row):
                    break
            elif not self._may_be_title(row):
                break
            elif found is None and start == at and self._is_title(row):
                start = at + 1
        return found or self._commented_header(start), start

    def is_above_numbers(self, row: Row) -> bool:
        """Whether a row has words in all the columns that hold numbers, and names no node."""
        cells = [row[1][at] for at in self.numeric if at < len(row[1])]
        if self.numeric[:1] == [0] and not row[1][0]:  # The corner above a pandas index.
            cells = cells[1:] or row[1][1:]
        if not cells or not all(map(is_word, cells)) or re.search(r"\s[\d.,]+$", cells[0]):
            return False
        return not self.recurs(row)

    def recurs(self, row: Row, after: int | None = None) -> bool:
        """Whether one of the first two cells is a word that comes up again."""
        words = (cell for cell in row[1][:2] if not is_number(cell))
        return any(self.table.mentions(word, after or row[0]) for word in words)

    def _counts_columns(self) -> bool:
        """Whether the first row is 0, 1, ..., as pandas heads columns that have no names."""
        (_, top), *below = self.rows
        numbers = top if top[0] else top[1:]
        if len(top) != self.width or numbers != [str(at) for at in range(len(numbers))]:
            return False
        if self.schema.keys == 1 and any(cells[0] == top[0] == "0" for _, cells in below):
            return True  # No node has two rows.
        for column in zip(*(cells for _, cells in below), strict=False):
            fractions = self.table.delimiter != SPACES and all("." in cell for cell in column)
            if (len(column) > 1 and all(map(is_word, column))) or (len(column) > 7 and fractions):
                return True
        return not top[0] and all(cells[0] for _, cells in below)

    def _names_every_role(self, row: Row, above: Sequence[Row]) -> bool:
        columns = named_columns(row[1], self.schema)
        if None in columns or self._is_sentence(row[1]):
            return False
        names = [row[1][at] for at in columns if at is not None]
        certain = all(words & {spellings(name)[1] for name in names} for words in _CERTAIN)
        if (certain or names == list(self.schema.roles)) and all(
            self._is_note(cells) for _, cells in above
        ):
            return True
        for other in above:
            full = len(other[1]) == self.width and not self._is_note(other[1])
            if full and (all(map(is_number, other[1][:2])) or self.recurs(other, row[0])):
                return False
        return not self._is_like_data(row[0], names, alone=self.schema.keys == 1)

    def _is_header(self, row: Row, first: bool) -> bool:
        line, cells = row
        if not self._is_full(cells):
            return False
        if self.is_above_numbers(row):
            return True
        if not first:
            return False
        if not cells[0] and all(map(is_word, cells[1:])) and not self.recurs(row):
            return True  # As pandas writes it.
        if self.schema.keys == 2 and None not in (pair := named_columns(cells, self.schema)[:2]):
            names = [cells[at] for at in pair if at is not None]
        else:
            names = cells[: self.schema.keys]
            if not all(spellings(name)[1] in NOUNS for name in names):
                return False
        return not self._is_like_data(line, names, alone=False) and not self.recurs(row)

    def _is_like_data(self, line: int, names: Sequence[str], alone: bool) -> bool:
        """Whether names are those of nodes, or of their pattern: node1 among node2 and node3."""
        top = next(cells for number, cells in self.rows if number == line)
        places = sorted({0, 1, *map(top.index, names[: self.schema.keys])})
        header, *below = (
            [cells[at] for at in places if at < len(cells)]
            for number, cells in self.rows
            if number >= line
        )
        patterns = {_pattern(cell) for cells in below if cells != header for cell in cells}
        if not below:
            lone = len(self.rows) == 1 and len(top) > 2 and not re.search(r"\d", "".join(top))
            return not (alone or lone)
        return any(_pattern(name) in patterns for name in names) or (
            header not in below and any(self.table.mentions(name, line) for name in names)
        )

    def _is_full(self, cells: list[str]) -> bool:
        """Whether a row has about one cell for each column."""
        filled = sum(map(bool, cells))
        enough = filled >= min(2, self.width) or (len(cells) == 2 and not cells[0])
        return enough and not self._is_sentence(cells) and not cells[0].endswith(":")

    def _is_sentence(self, cells: list[str]) -> bool:
        return self.table.delimiter == SPACES and len(cells) > self.width + 1

    def _is_note(self, cells: list[str]) -> bool:
        """Whether a row is a lone phrase, or starts like ``Exported:``."""
        filled = [cell for cell in cells if cell]
        lone = len(filled) == 1 < self.width and re.search(r"[^\d\s.,;|+-]", filled[0])
        return bool(lone) or cells[0].endswith(":")

    def _may_be_title(self, row: Row) -> bool:
        cells = row[1]
        if self._is_note(cells):
            words = next(filter(None, cells)).split()
            return len(words) > 2 or not any(self.table.mentions(word, row[0]) for word in words)
        if sum(map(bool, cells)) == self.width or not any(map(is_word, cells[:2])):
            return False
        return self._is_sentence(cells) or not self.recurs(row)

    def _is_title(self, row: Row) -> bool:
        """Whether a row that may be a title is one even with no header below it."""
        line, cells = row
        if self._is_note(cells) or self.numeric[:2] == [0, 1]:
            return True
        if self.table.delimiter != SPACES or not any(map(is_word, cells[self.width :])):
            return False
        return self._is_sentence(cells) or all(number != line + 1 for number, _ in self.rows)

    def _commented_header(self, start: int) -> Row | None:
        """The comment just above the data, if it names the columns."""
        line = self.rows[start][0] - 1 if start < len(self.rows) else 0
        comment = next(self.table.text.lines(line))[1].strip() if line else ""
        if not comment or comment[0] not in self.table.comments:
            return None
        cells = self.table.split(line, comment.lstrip(self.table.comments).replace('"', ""))
        named = named_columns(cells, self.schema)[: self.schema.keys]
        if self.table.delimiter == SPACES and len(cells) > 1 + self.schema.keys + 2:
            return None
        return (line, cells) if len(cells) == self.width and None not in named else None


def _pattern(name: str) -> str:
    return "a" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "0", name)

"""Cutting text into rows and cells, whatever its delimiter, quotes and comments.

The delimiter is the mark that most of the first rows agree on, with the earliest left out since
they may be titles. A line without quotes is simply split; one with quotes is matched cell by cell.
"""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import TypeAlias

from ..._runtime import checks
from ..._runtime.cached import cached_property
from ..._runtime.warnings import ReadWarning, warn
from ..._runtime.wording import option
from ...data.ends import sample_size
from .cells import is_error
from .text import Text

# A line's number and its cells.
Row: TypeAlias = tuple[int, list[str]]

SPACES = " "  # As a delimiter, any run of white space.

_SAMPLE_ROWS = 120
_MOST_LINES_IN_A_CELL = 100
_NEXT_LINE = re.compile(rb"[\r\n]([^\r\n]+)")
_QUOTED = r'"(?:[^"]|"")*+"'
# A trailing comment, or the attribute dictionary that NetworkX writes.
_REMARK = re.compile(r"(\S\s+\S+?)\s+[#%{].*")
_SPACED_NUMBERS = re.compile(r"\d+ +\d+(\s|$)|[^\s,;]+ +[^\s,;]+ +-?[\d.]+,\d+$")


class Table:
    """The rows of a text. The delimiter is found from the first rows unless it is given.

    Lines that start with one of the characters of ``comments`` are skipped. By default those are
    ``#`` and ``%``, and `check_comments` finds any that may have been rows.
    """

    def __init__(
        self,
        text: Text,
        delimiter: str | None = None,
        comments: str | None = None,
        first_line: int = 1,
    ) -> None:
        if delimiter is not None and (
            not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '"\n'
        ):
            raise ValueError(f"delimiter must be one character, not {checks.quote(delimiter)}")
        if not isinstance(comments, str | None):
            raise TypeError(f"comments must be a string, not {checks.quote(comments)}")
        self.text = text
        self.comments = "#%" if comments is None else comments
        self._guessed_comments = comments is None
        self._tight_comments: dict[int, str] = {}  # Those like "#tag", by line.
        hint = re.match(r'"?sep=(.)"?\n', text.start)  # Excel's way to name the delimiter.
        self._first_line = max(first_line, 2 if hint else 1)
        self.delimiter: str = delimiter or (hint[1] if hint else self._find_delimiter())
        edge = r"\s" if self.delimiter == SPACES else re.escape(self.delimiter)
        pad = r"\s*+" if self.delimiter == SPACES else rf"[^\S{edge}]*+"
        tail = "" if self.delimiter == SPACES else pad
        self._cell = re.compile(rf'{pad}(?:({_QUOTED}){tail}|(?!")([^{edge}]*+))({edge}|\Z)')

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows: all of them if the table is `short`."""
        return list(itertools.islice(self.rows(), _SAMPLE_ROWS))

    @property
    def short(self) -> bool:
        """Whether the `sample` is the whole table."""
        return len(self.sample) < _SAMPLE_ROWS

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        """The rows that have something in them, with their cells trimmed and unquoted."""
        lines = self._lines(first_line)
        for number, line in lines:
            if (bare := line.lstrip()) and bare[0] in self.comments and not is_error(bare):
                if bare[1:2] not in f" {self.comments}":
                    self._tight_comments[number] = bare
            elif any(cells := self.split(number, line, lines)):
                yield number, cells

    def spread(self, first_line: int) -> list[list[str]]:
        """Rows from all over the table, enough to tell what its columns hold."""
        data = self.text.data
        count = len(data) * (self.text.start.count("\n") + 1) // len(self.text.start)
        if count < 3 * (wanted := sample_size(count)):
            return [cells for _, cells in itertools.islice(self.rows(first_line), 6 * wanted)]
        start, rows = self.text.offset(first_line), []
        places = range(start, len(data), max(1, (len(data) - start) // wanted))
        found = (_NEXT_LINE.search(data, place) for place in places)
        for line in {each.end(): each[1].decode() for each in found if each}.values():
            if line.lstrip()[:1] not in self.comments:
                with suppress(ValueError):  # It is part of a cell of several lines.
                    rows.append(self.split(0, line))
        return rows

    def warn(self, doubt: str) -> None:
        """Say that the table could be read in another way."""
        warn(f"{self.text.name}: {doubt}", ReadWarning)

    def split(
        self, number: int, line: str, more: Iterator[tuple[int, str]] | None = None
    ) -> list[str]:
        """A line's cells. A quoted one may run on into ``more`` lines."""
        if '"' in line:
            return self._split_quoted(number, line, more or iter(()))
        if self.delimiter != SPACES:
            return [cell.strip() for cell in line.split(self.delimiter)]
        cells = line.split()
        for position in range(2, len(cells)):
            if cells[position][0] in "#%{":
                return cells[:position]
        return cells

    def mentions(self, name: str, after: int) -> bool:
        """Whether some cell below the line ``after`` is this name."""
        data, wanted = self.text.data, name.encode()
        if not name or (start := data.find(wanted, self.text.offset(after + 1))) < 0:
            return False
        marks = (
            rb"\s" if self.delimiter == SPACES else re.escape(self.delimiter.encode()) + rb"\r\n"
        )
        starts_cell = re.compile(rb'[%b][ "]*\Z' % marks)
        ends_cell = re.compile(rb'%b[ "]*[%b]' % (re.escape(wanted), marks))
        places = (found.start() for found in ends_cell.finditer(data, start))
        return any(starts_cell.search(data, max(at - 40, 0), at) for at in places)

    def check_comments(self, first_row: int, width: int) -> None:
        """Refuse to have skipped a line that could as well be a row whose name starts with #."""
        for number, line in self._tight_comments.items() if self._guessed_comments else ():
            cells = self.split(number, line.replace('"', ""))
            if len(cells) == width and (
                number > first_row or any(self.mentions(cell, number) for cell in cells[:2])
            ):
                raise self.text.error(
                    number,
                    f"{checks.quote(line)} could be a comment or a row; give "
                    f"{option('comments', line[0])} to skip such lines, "
                    f"or {option('comments', '')} to read them",
                )

    def _lines(self, first_line: int) -> Iterator[tuple[int, str]]:
        return self.text.lines(max(first_line, self._first_line))

    def _split_quoted(self, number: int, line: str, more: Iterator[tuple[int, str]]) -> list[str]:
        cells: list[str] = []
        position, spaced = 0, self.delimiter == SPACES
        spare = itertools.islice(more, _MOST_LINES_IN_A_CELL)
        while True:
            if spaced and len(cells) >= 2 and line[position:].lstrip()[:1] in "#%{":
                return cells
            if found := self._cell.match(line, position):
                quoted, plain, delimiter = found.groups()
                if quoted or plain or not spaced:
                    cells.append((quoted[1:-1].replace('""', '"') if quoted else plain).strip())
                if not delimiter:
                    return cells
                position = found.end()
            elif line.count('"', position) % 2 and (following := next(spare, None)):
                line += "\n" + following[1]
            else:
                rest = checks.quote(line[position:].partition("\n")[0])
                raise self.text.error(number, f"the quotes in {rest} do not enclose a whole cell")

    def _find_delimiter(self) -> str:
        stripped = (line.strip(" ") for _, line in self._lines(1))
        filled = (line for line in stripped if line.strip()[:1] not in self.comments)
        lines = list(itertools.islice(filled, _SAMPLE_ROWS))
        # Titles come first, so the later lines decide.
        block = re.sub(_QUOTED, "q", "\n".join(lines[(len(lines) + 1) // 3 :]))
        lines = [_REMARK.sub(_without_remark, line) for line in block.split("\n")]

        def most(matches: Iterator[object]) -> bool:
            return 2 * sum(map(bool, matches)) > len(lines)

        if most(map(_SPACED_NUMBERS.match, lines)):
            return SPACES
        if most("\t" in line.strip() for line in lines):
            mixed = any(re.match(r"\d+ +\d+(\s|$)|\d+\t\t+\d+$", line) for line in lines)
            return SPACES if mixed else "\t"
        scores = {}
        for mark in ";,":
            if most(mark in line for line in lines):
                count, agreeing = Counter(line.count(mark) for line in lines).most_common(1)[0]
                scores[mark] = sum(mark in line for line in lines), agreeing, count
        if scores:
            return max(scores, key=scores.__getitem__)
        if most(re.fullmatch(r"[^\s|]+( ?\| ?[^\s|]*)+", line) for line in lines):
            return "|"
        if most(re.fullmatch(r"\d+(::[\d.]+)+", line) for line in lines):
            return ":"  # MovieLens doubles it, which leaves every other column empty.
        if most(len(line.split()) > 1 for line in lines):
            return SPACES
        return next((mark for mark in "\t;," if mark in block), SPACES)


def _without_remark(found: re.Match[str]) -> str:
    """Remarks follow only cells that spaces separate; elsewhere ``#`` is part of a cell."""
    return found[0] if re.search("[,;\t]", found[1]) else found[1]

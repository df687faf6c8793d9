"""Which two columns of a table hold the ends of its edges, on the evidence of header and cells.

The two ends draw on one set of names and are seldom equal. Row numbers, times, weights, layers and
kinds of relation do not. So each pair of columns is scored by the names that it shares, and the
usual pair (the one that the header names, else the first) stands unless a rival clearly beats it.
"""

import itertools
import math
import operator
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .._runtime.cached import cached_property
from .._runtime.wording import option
from .schemas import EXTRAS, named_pairs, names_an_extra, spellings

_MOST_COLUMNS = 40
_ABSENT = frozenset(["", "-", "?", "\\N", "NaN", "nan", "None", "NULL", "n/a", "N/A"])
_WHOLE = re.compile(r"-?\d{1,30}(\.0*)?|\d(\.\d+)?e\+\d\d")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{2,4}(?![.\d]).*|\d\d?:\d\d(:\d\d)?$")
_MEASURE = re.compile(rf"{_DATE.pattern}|[-+]?\d*[.,]?\d+([eE][-+]?\d+)?")
_CLOCK = 8e8, 2.2e9  # Seconds since 1970, from 1995 to 2039.


class Choice(NamedTuple):
    """Columns by position, and what to warn of if others could be meant."""

    columns: list[int]
    doubt: str | None = None


def heading(header: Sequence[str] | None, at: int) -> str | int:
    """How ``columns=`` would name a column: by its heading if that tells it apart."""
    name = header[at] if header and at < len(header) else ""
    return name if name and list(header or ()).count(name) == 1 and not name.isdecimal() else at


def sample_size(rows: int) -> int:
    """How many rows it takes for two ends to be seen to share names, as in the birthday problem."""
    return max(1000, 5 * math.isqrt(rows))


class Column:
    """A sample of a column. Its kind is "whole", "text", or "measure" for fractions and times."""

    def __init__(self, cells: Sequence[str]) -> None:
        names = set(cells) - _ABSENT
        whole = {name: _integer(name) for name in names if _WHOLE.fullmatch(name)}
        self.kind, self.low, self.high = "text", 0, 0
        self.cells: list[object] = [None if cell in _ABSENT else cell for cell in cells]
        if 2 * self.cells.count(None) > len(cells):
            self.kind = "measure"
        elif len(whole) > 0.9 * len(names) and not _has_fractions(names - whole.keys()):
            self.cells = list(map(whole.get, cells))
            self.low, self.high = min(whole.values()), max(whole.values())
            clock = any(_CLOCK[0] < self.low / u <= self.high / u < _CLOCK[1] for u in (1, 1000))
            self.kind = "measure" if clock else "whole"
        elif all(map(_MEASURE.fullmatch, names - {"NA", "inf"})) and names != {"NA"}:
            self.kind = "measure"
        self.counts = Counter(self.cells)
        del self.counts[None]
        self.distinct = len(self.counts) == len(cells)

    @property
    def numeric(self) -> bool:
        """Whether most cells start like numbers, in whatever country's spelling."""
        starts = (re.match(r"[-+.,]?\d[\d.,'\s]*(e|$)", str(name), re.I) for name in self.counts)
        return self.kind == "whole" or 2 * sum(map(bool, starts)) > len(self.counts)

    @cached_property
    def counts_rows(self) -> bool:
        """Whether it looks like the rows' numbers or ids."""
        return self.kind == "whole" and self.distinct and self.cells == sorted(self.counts)  # type: ignore[type-var]


class Pair:
    """What two columns would be as the ends of edges."""

    def __init__(self, a: Column, b: Column) -> None:
        self.a, self.b, self.whole = a, b, a.kind == b.kind == "whole"
        self.shared = a.counts.keys() & b.counts.keys()
        self.numbering = a.counts_rows != b.counts_rows
        self.names = len(a.counts) + len(b.counts) - len(self.shared)

    @cached_property
    def loops(self) -> int:
        return sum(x == y is not None for x, y in zip(self.a.cells, self.b.cells, strict=True))

    @cached_property
    def edges(self) -> int:
        return len(set(zip(self.a.cells, self.b.cells, strict=True)))

    @cached_property
    def likeness(self) -> float:
        """The shared names, as a share of those expected if each row's cells swapped at random."""
        a, b = self.a, self.b
        if not self.shared or "measure" in (a.kind, b.kind):
            return 0.0
        times = Counter((a.counts + b.counts).values())
        expected = sum(names * (1 - 0.5 ** (count - 1)) for count, names in times.items())
        common = min(a.high, b.high) - max(a.low, b.low) + 1
        return min(len(self.shared) / expected, 1.0) * max(common, 0) / self._span

    @cached_property
    def score(self) -> float:
        """From 0 to 1."""
        if self.whole and not self.shared:  # A star, or two sides that are numbered in turn.
            return float(self.names == self._span and self.edges == len(self.a.cells))
        return self.likeness / (3 if self.loops else 1) / (2 if self.numbering else 1)

    @property
    def credible(self) -> bool:
        """Whether the likeness is more than weights or roles would show by chance."""
        if self.likeness < (0.1 if self.convincing else 0.3):
            return False
        if self.loops:
            return len(self.shared) > 10 or self._avoids_loops
        return len(self.shared) >= 3 or not self.crowded

    @cached_property
    def convincing(self) -> bool:
        """Whether chance is ruled out: by rare names, or ends that keep apart or keep an order."""
        if len(self.shared) < 3 or not self.crowded:
            return len(self.shared) >= 3
        rows = [row for row in zip(self.a.cells, self.b.cells, strict=True) if None not in row]
        ordered = len(set(itertools.starmap(operator.lt, rows))) == 1 and len(rows) >= 12
        return self._avoids_loops or (ordered and not self.loops)

    @property
    def crowded(self) -> bool:
        """Whether these are integers so close together that some are shared by chance."""
        chance = len(self.a.counts) * len(self.b.counts) / self._span
        return self.whole and (len(self.shared) < 3 or 20 * chance > len(self.shared))

    @property
    def _avoids_loops(self) -> bool:
        chance = sum(self.a.counts[name] * self.b.counts[name] for name in self.shared)
        return chance / len(self.a.cells) > 4 + 4 * self.loops

    @property
    def _span(self) -> int:
        return max(self.a.high, self.b.high) - min(self.a.low, self.b.low) + 1


def choose_ends(
    header: Sequence[str] | None, cells: Sequence[Sequence[str]], *, two_sided: bool
) -> Choice:
    """The source and target among two or more columns, from a sample of each one's ``cells``."""
    headings = [*(header or ()), *[""] * len(cells)][: len(cells)]
    named, hinted = named_pairs(headings)
    if len(cells) == 2 and (named or not header or not _is_extra(headings)):
        return Choice(list([*named, *hinted, (0, 1)][0]))
    wanted = {*range(min(len(cells), _MOST_COLUMNS)), *itertools.chain(*named, *hinted)}
    columns = {at: Column(cells[at]) for at in sorted(wanted)}
    pairs = {(i, j): Pair(columns[i], columns[j]) for i, j in named + hinted}
    dated = [at for at in named if all(_DATE.match(cells[i][0]) for i in at)]
    if len(dated) < len(named) or len(cells) >= 2 * len(dated) + 2:  # From and to may be a period.
        named = [at for at in named if at not in dated]
    if named:  # Of from_id and from_city, the finer names the nodes.
        most = max(pairs[at].names for at in named)
        return Choice(list(next(at for at in named if pairs[at].names >= 0.8 * most)))
    free = [at for at in columns if not (header and _is_extra(headings[at : at + 1]))]
    free = [at for at in free if any(cells[at])]  # A spreadsheet's table may start at column B.
    if len(free) < 2:
        raise ValueError(f"there is no {('source', 'target')[len(free)]} column among {headings}")
    fit = [at for at in free if columns[at].kind != "measure" and not names_an_extra(headings[at])]
    for i, j in [(free[0], free[1]), *itertools.combinations(fit, 2)]:
        if (j, i) not in pairs:
            pairs[i, j] = Pair(columns[i], columns[j])
    usual = (free[0], free[1]) if (free[0], free[1]) in pairs else (free[1], free[0])
    by_chance = two_sided and set(usual) <= set(fit) and not pairs[usual].numbering
    taken, other = (usual, None) if by_chance else _weigh(pairs, usual, hinted, fit)
    if other is None and taken == usual and len(free) > 2:
        if not pairs[usual].likeness:
            taken, other = _weigh_sides(pairs, usual, fit)
        elif len(fit) > 2 and spellings(headings[fit[0]])[0] in ("id", "index", "row"):
            other = (fit[1], fit[2]) if columns[fit[0]].counts_rows else None
    return Choice(list(taken), other and _doubt(header and headings, taken, other))


_At = tuple[int, int]


def _weigh(
    pairs: dict[_At, Pair], usual: _At, hinted: list[_At], fit: list[int]
) -> tuple[_At, _At | None]:
    """The pair to take, and another that could be meant, by the names that they share."""
    first = pairs[usual]
    rivals = [at for at, pair in pairs.items() if at != usual and pair.credible]
    if first.likeness and not first.numbering:  # Ratings from 1 to 5 are like any few nodes.
        rivals = [at for at in rivals if len(pairs[at].shared) > 5 or pairs[at].convincing]
    if not rivals:
        return usual, next((at for at in hinted if pairs[at].likeness > first.likeness), None)
    top = max(pairs[at].score for at in rivals)
    rivals = [at for at in rivals if pairs[at].score >= 0.6 * top]
    at = min(rivals, key=lambda at: (at not in hinted, pairs[at].score < 0.8 * top, at))
    best = pairs[at]
    if best.score <= first.score * (1.2 + 30 / len(best.shared) ** 2):
        suspect = at in hinted or (best.convincing and not first.convincing)
        return usual, at if suspect and best.score > first.score else None
    # The usual columns that the rival leaves out, though nothing shows them to be something else.
    ends = zip(usual, (first.a, first.b), strict=True)
    left = [column for i, column in ends if i in fit and i not in at and not column.counts_rows]
    sides = sum(len(column.counts) > 5 for column in left) == 2
    if at in hinted or (not sides and (best.convincing or (not left and len(best.shared) > 7))):
        others = [each for each in rivals if each != at and _differ(pairs, each, at)]
        return at, next(iter(others), usual if first.convincing and left else None)
    if best.crowded and (sides or best.score < 4 * first.score):
        return usual, at  # Such as two sides, and the times at which an edge starts and ends.
    return at, usual


def _differ(pairs: dict[_At, Pair], one: _At, other: _At) -> bool:
    """Whether two pairs are more than the same nodes by other names."""
    return bool(set(one) & set(other)) or abs(pairs[one].names / pairs[other].names - 1) > 0.1


def _weigh_sides(pairs: dict[_At, Pair], usual: _At, fit: list[int]) -> tuple[_At, _At | None]:
    """The same where no names are shared, as in a star or a bipartite graph."""
    first = pairs[usual]
    if len(fit) < 2:
        return usual, None
    if not set(usual) <= set(fit):
        alike = first.a.kind == first.b.kind and first.shared
        leading = (fit[0], fit[1]) if (fit[0], fit[1]) in pairs else (fit[1], fit[0])
        return (usual, leading) if alike else (leading, usual)
    for at, pair in pairs.items():
        text = pair.a.kind == pair.b.kind == "text"
        joined = pair.likeness and not pair.loops and len(pair.shared) > 1 and not first.score
        richer = text and pair.edges > 1.5 * first.edges
        if at != usual and (richer or (first.numbering and (text or joined))):
            return usual, at
    return usual, None


def _doubt(header: Sequence[str] | None, taken: _At, other: _At) -> str:
    def spelt(pair: _At) -> str:
        return option("columns", tuple(heading(header, at) for at in pair))

    return (
        f"the ends were taken from {spelt(taken)}, but could be in {spelt(other)}; "
        "give one of the two"
    )


def _is_extra(headings: Sequence[str]) -> bool:
    return any(spellings(heading)[0] in EXTRAS for heading in headings)


def _has_fractions(names: set[str]) -> bool:
    return any(map(_MEASURE.fullmatch, names))


def _integer(cell: str) -> int:
    return int(float(cell)) if "e" in cell else int(cell.partition(".")[0])

"""What a sample of a column holds, and how much two columns look like the ends of edges."""

import itertools
import math
import operator
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import scipy

from .._runtime.cached import cached_property

_ABSENT = frozenset(["", "-", "?", "\\N", "NaN", "nan", "None", "NULL", "n/a", "N/A"])
_WHOLE = re.compile(r"-?\d{1,30}(\.0*)?|\d(\.\d+)?e\+\d\d")
DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{2,4}(?![.\d]).*|\d\d?:\d\d(:\d\d)?$")
_MEASURE = re.compile(rf"{DATE.pattern}|[-+]?\d*[.,]?\d+([eE][-+]?\d+)?")
_CLOCK = 8e8, 2.2e9  # Seconds since 1970, from 1995 to 2039.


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
        return self.distinct and self.rises

    @cached_property
    def rises(self) -> bool:
        """Whether it holds integers in order."""
        whole = self.kind == "whole" and None not in self.cells
        return whole and self.cells == sorted(self.cells)  # type: ignore[type-var]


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
        if self.loops > 0.9 * len(a.cells) > 3:  # A column and its copy.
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

    @cached_property
    def structure(self) -> float:
        """The log of the odds against two columns of unrelated integers being so like a graph.

        What counts is having no loops, and then a fixed order of the ends, every edge in both
        directions, or the shape of a tree.
        """
        if not self.whole or self.loops or None in self.a.cells or None in self.b.cells:
            return 0.0
        a, b = (np.array(each.cells, dtype=float) for each in (self.a, self.b))
        odds, rows = self._chance_loops, set(zip(self.a.cells, self.b.cells, strict=True))
        if (a < b).all() or (b < a).all():  # The share of all pairings that keep this order.
            low, high, paired = (
                np.sort(np.minimum(a, b)),
                np.sort(np.maximum(a, b)),
                np.arange(len(a)),
            )
            odds = -np.log((np.searchsorted(low, high) - paired) / (len(a) - paired)).sum()
        elif all(row[::-1] in rows for row in rows):
            odds += len(rows) / 2
        return float(odds + self.tree * math.log(self.names))

    @property
    def clearly_a_graph(self) -> bool:
        """Whether the columns are alike, with more structure than chance explains."""
        return self.likeness > 0.3 and (self.structure > 4 or self.convincing)

    @cached_property
    def tree(self) -> bool:
        """Whether the rows join all their names without a cycle."""
        if self.names != len(self.a.cells) + 1:
            return False
        number = {name: at for at, name in enumerate({*self.a.cells, *self.b.cells})}
        ends = tuple([number[name] for name in each.cells] for each in (self.a, self.b))
        links = scipy.sparse.coo_array((np.ones(len(ends[0])), ends), shape=(len(number),) * 2)
        return bool(scipy.sparse.csgraph.connected_components(links, directed=False)[0] == 1)

    @property
    def avoids_repeats(self) -> bool:
        """Whether no row comes twice, though chance would have repeated some."""
        rows = len(self.a.cells)
        a, b = (sum(k * (k - 1) for k in each.counts.values()) for each in (self.a, self.b))
        return self.edges == rows and a * b > 2 * rows**2

    @property
    def _chance_loops(self) -> float:
        meetings = sum(self.a.counts[name] * self.b.counts[name] for name in self.shared)
        return meetings / len(self.a.cells)

    @property
    def _avoids_loops(self) -> bool:
        return self._chance_loops > 4 + 4 * self.loops

    @property
    def _span(self) -> int:
        return max(self.a.high, self.b.high) - min(self.a.low, self.b.low) + 1


def _has_fractions(names: set[str]) -> bool:
    return any(map(_MEASURE.fullmatch, names))


def _integer(cell: str) -> int:
    return int(float(cell)) if "e" in cell else int(cell.partition(".")[0])

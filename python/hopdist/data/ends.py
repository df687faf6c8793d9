"""Which two columns of a table hold the ends of its edges, on the evidence of header and cells.

The two ends draw on one set of names and are seldom equal. Row numbers, times, weights, layers and
kinds of relation do not. So each pair of columns is scored by the names that it shares, and the
usual pair (the one that the header names, else the first) stands unless a rival clearly beats it.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from .._runtime.wording import option
from .evidence import DATE, Column, Pair
from .schemas import EXTRAS, lone_end, named_pairs, names_an_extra, spellings

_MOST_COLUMNS = 40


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
    dated = [at for at in named if all(DATE.match(cells[i][0]) for i in at)]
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
    usual = _as_listed(pairs, free)
    if len(fit) > 1 and any(names_an_extra(headings[at]) for at in usual):
        usual = leading if pairs[leading := _as_listed(pairs, fit)].credible else usual
    if (end := lone_end(headings)) in fit and not hinted:
        partners = [at for at in pairs if end in at and pairs[at].credible]
        if partners and (best := max(partners, key=lambda at: pairs[at].score)) != usual:
            hinted = [] if end in usual else [best]
    by_chance = two_sided and set(usual) <= set(fit) and not pairs[usual].numbering
    taken, other = (usual, None) if by_chance else _weigh(pairs, usual, hinted, fit)
    if other is None and taken == usual and len(free) > 2:
        if not pairs[usual].likeness:
            taken, other = _weigh_sides(pairs, usual, fit)
        elif len(fit) > 2 and spellings(headings[fit[0]])[0] in ("id", "index", "row"):
            other = (fit[1], fit[2]) if columns[fit[0]].counts_rows else None
    if len(free) > 2 and not by_chance and taken not in hinted and other not in hinted:
        taken, other = _weigh_integers(pairs, usual, taken, other)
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


def _weigh_integers(
    pairs: dict[_At, Pair], usual: _At, taken: _At, other: _At | None
) -> tuple[_At, _At | None]:
    """A second opinion, by structure: small integers share their values whatever they stand for."""
    if not pairs[usual].whole:
        return taken, other
    twins = pairs[taken].a.counts_rows and pairs[taken].b.counts_rows
    if twins and taken[0] == usual[0] and (children := (usual[1], taken[1])) in pairs:
        return children, taken  # A tree that lists its nodes in turn, and not a path.
    rivals = [at for at, pair in pairs.items() if at != usual and pair.whole and pair.credible]
    if (taken, other) == (usual, None):
        return usual, _beside_row_numbers(pairs, usual) or _more_like_a_graph(pairs, usual, rivals)
    if not rivals or any(not pairs[at].crowded or pairs[at].clearly_a_graph for at in rivals):
        return taken, other
    first, best = pairs[usual], max((pairs[at] for at in rivals), key=lambda pair: pair.structure)
    lead, rows = best.structure - first.structure, len(first.a.cells)
    # Sorted edges beside their rows' numbers make a tree of the first two columns, too.
    tree = first.tree and not (first.a.counts_rows and first.b.rises)
    sound = tree or first.avoids_repeats or (first.clearly_a_graph and not first.a.counts_rows)
    if sound and not first.loops and (best.loops or lead < (-3 if first.a.counts_rows else 0)):
        return usual, None
    if tree and taken != usual:
        return (taken, usual) if lead > 1 else (usual, taken)
    simple = not first.loops and first.edges == rows and not first.numbering
    if other == usual and simple and taken[0] == usual[0]:
        return usual, taken  # More likely two sides and a weight.
    return taken, other


def _beside_row_numbers(pairs: dict[_At, Pair], usual: _At) -> _At | None:
    """The pair that is meant if the first column numbers the rows, and not a tree's children."""
    first = pairs[usual]
    later = [at for at, pair in pairs.items() if at[0] == usual[1] and pair.whole]
    if not first.a.counts_rows:
        return None
    if first.names <= len(first.a.cells) and not first.b.distinct:  # They have a cycle.
        later = [at for at in later if len(pairs[at].b.counts) > 3]
    else:
        later = [at for at in later if len(pairs[at].shared) > 2 and pairs[at].tree]
    return max(later, key=lambda at: pairs[at].score, default=None)


def _more_like_a_graph(pairs: dict[_At, Pair], usual: _At, rivals: list[_At]) -> _At | None:
    """A pair with far more structure than the usual one, or without its loops and repeats."""
    first = pairs[usual]
    rows = len(first.a.cells)
    for at in sorted(rivals, key=lambda at: -pairs[at].structure):
        pair = pairs[at]
        lead = pair.structure - first.structure
        if first.loops and first.edges < rows and pair.avoids_repeats:
            return at
        if pair.loops or len(pair.shared) < 3:
            continue
        cleaner = pair.edges >= first.edges if first.loops else first.edges < pair.edges == rows
        alike = lead > 2 or (pair.likeness >= 0.8 * first.likeness and len(pair.shared) > 3)
        if lead > 4 or (cleaner and alike):
            return at
    return None


def _as_listed(pairs: dict[_At, Pair], columns: list[int]) -> _At:
    """The first two of some columns, in the order that the header gave them if it did."""
    i, j = columns[:2]
    return (i, j) if (i, j) in pairs else (j, i)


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
        leading = _as_listed(pairs, fit)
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

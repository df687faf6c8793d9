"""Tables that may not be a row for each edge with a cell for each end."""

import itertools
from collections.abc import Iterable

from ..._runtime.wording import option
from ...data.ends import Column, Pair
from ..tables.cells import is_count, is_word
from ..tables.records import Records
from ..tables.rows import SPACES, Table
from .listing import Listing, Numbering


def two_rows(table: Table) -> Listing | None:
    """The edges of a row of sources above a row of targets, and perhaps one of weights."""
    rows = [cells for _, cells in table.sample]
    if not 2 <= len(rows) <= 4 or len(set(map(len, rows))) > 1:
        return None
    if not rows[0][0]:  # What pandas writes beside and above the cells.
        rows = [cells[1:] for cells in rows]
    if len(rows) > 2 and all(cell == str(at) for at, cell in enumerate(rows[0])):
        rows = rows[1:] if table.delimiter != SPACES and _as_ends(*rows[1:3]).credible else rows
    width = len(rows[0])
    if len(rows) > 3 or width < 5 or "" in rows[0] + rows[1]:
        return None
    pair = _as_ends(*rows[:2])
    words = all(map(is_word, rows[0] + rows[1]))
    if not (pair.whole or words) or not (pair.score >= 0.3 or (pair.whole and width >= 8)):
        return None
    if width < 10 or not pair.score:
        table.warn(
            "the first row was taken as the edges' sources and the second as their targets; "
            f"give {option('columns', (0, 1))} if each row is an edge"
        )
    return _listing(zip(*rows[:2], strict=True))


def spaced_names(records: Records) -> Listing | None:
    """The edges of a table whose spaces part the words of a name as well as the names."""
    if records.table.delimiter != SPACES or records.width < 4:
        return None
    cells = records.cells
    for words in range(2, min(records.width // 2, 4) + 1):
        sides = cells[:words], cells[words : 2 * words]
        if not any(all(map(is_word, column)) for column in sides[0]):
            continue
        tails, heads = ([" ".join(name) for name in zip(*side, strict=True)] for side in sides)
        if _as_ends(tails, heads).credible and not _as_ends(*cells[:2]).credible:
            records.table.warn(
                f"each name was taken to be {words} words, as in {tails[0]!r}; quote such names, "
                f"or give {option('columns', tuple(records.columns))} if each is one word"
            )
            records.columns = list(range(2 * words))
            return _listing((" ".join(row[:words]), " ".join(row[words:])) for _, row in records)
    return None


def other_shape(records: Records) -> str | None:
    """What to warn of if the table looks like a matrix, or like lists of neighbours."""
    if records.width < 3 and len({len(cells) for _, cells in records.sample}) == 1:
        return None
    as_edges = f"or {option('columns', records.headings)} if its rows are edges"
    if records.width > 3 and _are_entries(*(records.cells[at] for at in records.columns)):
        matrix = f"{option('format', 'matrix')} and {option('bipartite', True)}"
        return f"this could be a matrix that is not square; give {matrix}, {as_edges}"
    if records.header is not None:
        return None
    rows = [[cell for cell in cells if cell] for _, cells in records.sample]
    further = [cell for row in rows for cell in row[2:]]
    if len(further) < 3 or any(len(set(row)) < len(row) for row in rows):
        return None
    nodes, arcs = {row[0] for row in rows}, {(row[0], cell) for row in rows for cell in row[1:]}
    reached = len(nodes & {head for _, head in arcs}) / len(nodes)
    if len(nodes) < len(rows) or (records.table.short and reached < 0.6):
        return None
    known = {cell for row in rows for cell in row[:2]}
    if not records.table.short:
        known.update(*records.cells[:2])
    alike = sum(cell in known for cell in further) >= 0.7 * len(further)
    if not records.table.short and all(map(is_count, [*known, *further])):
        alike = (
            len(set(further)) > len(further) / 4 and 0.5 < _largest(further) / _largest(known) < 2
        )
    uneven = len(set(map(len, rows))) > 1
    mutual = reached and all((head, tail) in arcs for tail, head in arcs if head in nodes)
    varied = records.width > 3 and len(set(further)) > 10
    if (
        alike
        and Pair(*map(Column, records.cells[:2])).likeness > 0.3
        and (uneven or mutual or varied or is_word(further[0]))
    ):
        return f"these could be lists of neighbours; give {option('format', 'adjlist')}, {as_edges}"
    return None


def _are_entries(tails: list[str], heads: list[str]) -> bool:
    """Whether the supposed ends are more like a matrix's entries: 0 and 1, or mostly 0."""
    cells = [cell.removesuffix(".0") for cell in tails + heads]
    binary = set(cells[len(tails) :]) == {"0", "1"} and (len(heads) > 6 or set(cells) == {"0", "1"})
    return len(heads) > 2 and (binary or cells.count("0") > 0.6 * len(cells))


def _largest(cells: Iterable[str]) -> int:
    return max(map(int, cells)) + 1


def _as_ends(tails: list[str], heads: list[str]) -> Pair:
    return Pair(Column(tails[:100_000]), Column(heads[:100_000]))


def _listing(edges: Iterable[tuple[str, ...]]) -> Listing:
    number = Numbering()
    return Listing(*number.sorted([number[name] for name in itertools.chain.from_iterable(edges)]))

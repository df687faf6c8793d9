"""Tables that may not be a row for each edge with a cell for each end."""

import itertools
import re
from collections.abc import Iterable

from ..._runtime.wording import option
from ...data.evidence import Column, Pair
from ...data.schemas import EDGES, named_pairs, names_two_kinds
from ..tables.cells import is_count, is_number, is_word
from ..tables.records import Records
from ..tables.rows import SPACES, Table
from .listing import Listing, Numbering

_INTERACTION = re.compile(r"(.+?) \([^()]+\) (.+)")  # How Cytoscape names an edge.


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


def packed_cells(records: Records) -> Listing | None:
    """The edges of a table in which one cell holds both ends, or all of a node's neighbours."""
    header = records.header or []
    cytoscape = {"name", "interaction"} <= set(header) and not named_pairs(header)[0]
    if cytoscape and all(map(_INTERACTION.fullmatch, records.cells[header.index("name")])):
        records.columns = [header.index("name")] * 2
        return _listing(_interaction(records, line, name) for line, (name, _) in records)
    tail, head = records.columns
    if not any(re.search(r"[,;| \[]", "".join(row[head : head + 1])) for _, row in records.sample):
        return None
    tails = records.cells[tail]
    if len(set(tails)) < len(tails) or not _are_lists(tails, records.cells[head]):
        return None
    records.table.warn(
        f"column {records.headings[1]!r} was taken to hold lists of neighbours; "
        f"give {option('columns', records.headings)} if each of its cells is one name"
    )
    records.numbered = False
    # A loop keeps a node whose list is empty.
    return _listing(
        (node, other) for _, (node, cell) in records for other in _items(cell) or [node]
    )


def _interaction(records: Records, line: int, name: str) -> tuple[str, ...]:
    if not (found := _INTERACTION.fullmatch(name)):
        raise records.table.text.error(line, f"expected 'source (type) target', not {name!r}")
    return found.groups()


def _items(cell: str) -> list[str]:
    bare = cell.strip("[]{}")
    parts = re.split("[,;|]", bare) if re.search("[,;|'\"]", bare) else bare.split()
    return [name for part in parts if (name := part.strip(" '\""))]


def _are_lists(tails: list[str], cells: list[str]) -> bool:
    """Whether cells of several parts are more like lists of nodes than like names."""
    several = [cell for cell in cells if len(_items(cell)) > 1]
    parts = [name for cell in several for name in _items(cell)]
    if len(several) < 2 or not set(several).isdisjoint(tails):
        return False
    if all(map(is_count, tails + parts)):
        return not all(map(is_number, several)) or set(parts) <= set(tails)
    shared = set(parts) & set(tails)
    return len(shared) > 2 and 3 * len(shared) > min(len(set(parts)), len(tails))


def other_shape(records: Records) -> str | None:
    """What to warn of if the table looks like two sides, a matrix or lists of neighbours."""
    if _may_have_two_sides(records):
        return (
            f"columns {records.headings} could number two kinds of node, which would merge; give "
            f"{option('bipartite', True)}, or {option('columns', records.headings)} if they do not"
        )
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


def _may_have_two_sides(records: Records) -> bool:
    if records.schema is not EDGES or not names_two_kinds(*map(str, records.headings)):
        return False
    pair = _as_ends(*(records.cells[at] for at in records.columns))
    return pair.whole and max(pair.a.low, pair.b.low) <= min(pair.a.high, pair.b.high)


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

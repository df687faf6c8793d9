"""Cytoscape's simple interaction format: a node, a kind of interaction, and its partners."""

import re
from array import array

from ..._runtime import checks
from ..._runtime.wording import option
from ..tables.cells import is_number
from ..tables.rows import Table
from .listing import Listing, Numbering
from .opened import Opened

# Pathway Commons and some scripts put a header on top, and then further columns are not partners.
_HEADER = re.compile(
    r"(source|from|participant|node|gene|protein|interactor)\D*1?\t"
    r".*(interaction|relation|type|sign|edge|effect).*\t"
    r"(target|to|participant|node|gene|protein|interactor)\D*2?",
    re.IGNORECASE,
)


def read(file: Opened) -> Listing:
    """Nodes are sorted by name. In a file with tabs, names may hold spaces."""
    text = file.text
    tabs = re.search(rb"\S *\t+ *\S", text.data) if b"\t" in text.data else None
    table = Table(text, file.delimiter or ("\t" if tabs else None), file.comments)
    number, ends, rows = Numbering(), array("i"), table.rows()
    first, top = table.sample[0] if table.sample else (1, [])
    header = file.header
    if header is None:
        header = bool(_HEADER.fullmatch("\t".join(top[:3]))) and not table.mentions(top[1], first)
    if header:
        next(rows, None)
    kinds: dict[str, int] = {}  # And the first line of each.
    spaced: list[tuple[int, str]] = []
    edge_list = f"for a list of edges give {option('format', 'edgelist')}"
    for line, row in rows:
        if header and row[0] == "PARTICIPANT":  # Pathway Commons' table of nodes starts here.
            break
        name, *rest = cells = [cell for cell in (row[:3] if header else row) if cell] or [""]
        if len(rest) == 1 or not row[0] or (rest and not row[1]):
            cause = f"SIF has a node, an interaction and its partners, not {checks.quote(row)}"
            raise text.error(line, f"{cause}; {edge_list}")
        if len(rest) > 2 and not file.asked and is_number(rest[-1]) and not is_number(rest[1]):
            raise text.error(
                line,
                f"{rest[-1]!r} could be a partner or a weight; "
                f"give {option('format', 'sif')} or {option('columns', (0, 2))}",
            )
        node = number[name]
        if rest:
            kinds.setdefault(rest[0], line)
        elif len(name.split()) > 2:
            spaced.append((line, name))
        for partner in cells[2:]:
            ends.extend((node, number[partner]))
    table.check_comments(first, 3)
    for line, name in spaced:
        if not kinds.keys().isdisjoint(name.split()[1:-1]):
            raise text.error(line, "this row is split by spaces, and others by tabs")
    if not file.asked:
        if not kinds:
            raise text.error(None, f"no row has an interaction; {edge_list}")
        named = [kind for kind in kinds if kind in number]
        if len(named) > 1 and 4 * len(named) > len(kinds):
            raise text.error(
                kinds[named[0]],
                f"{checks.quote(named[0])} could be a node or an interaction; "
                f"give {option('format', 'sif')}, or {edge_list}",
            )
    return Listing(*number.sorted(ends), skipped=[first] if header else ())

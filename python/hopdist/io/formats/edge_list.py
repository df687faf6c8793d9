"""Edge lists, and the notes that SNAP, KONECT, Gephi and hopdist itself put in them.

`Records` finds the header and the two columns. A table without a header may have another shape. A
first row that could as well be a header, or the graph's size, is refused.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._runtime.aliases import Array
from ..._runtime.paths import PathLike
from ...data.graph import Graph
from ...data.schemas import EDGES, SIDES, spellings
from ..tables.records import Records
from ..tables.rows import Table
from ..tables.text import Text
from ..tables.writing import ISOLATED_NOTE, delimiter_for, name_cells, write_pieces
from . import konect
from .edge_ends import named_ends
from .edge_shapes import other_shape, packed_cells, spaced_names, two_rows
from .edge_stream import table_of
from .first_row import check_first_row, check_size_line, warn_of_header
from .listing import Listing, Numbering, mixed, two_sided
from .opened import Opened

# The note at the top of the files that `write_graph` writes.
_OWN_NOTE = "# hopdist edge list: "
_LINES_A_WRITE = 1 << 16
_ISOLATED_A_LINE = 16

# A spreadsheet may since have quoted them, or changed the delimiter.
_OWN = re.compile(rf'{_OWN_NOTE}(un)?directed\b.*\n(?:"?# source *"? *([\t,;]))?', re.IGNORECASE)
_DIRECTION = re.compile(
    r"(?:(?:an?|(?:un)?weighted|signed|simple|temporal|type:|graph:),? +)*(un)?directed"
    r"(?:$|\s*[,;:.(]| +(?:and +)?(?:graph|multigraph|network|edge|(?:un)?weighted|signed))"
)
# SNAP puts this line on its undirected graphs too, and then lists both directions of each edge.
_SNAP = "directed graph (each unordered pair of nodes is saved once)"


def recognise(file: Opened) -> bool:
    """Whether the text starts with a note that only edge lists have."""
    start = file.text.start
    return bool(_OWN.search(start) or konect.NOTE.match(start))


def read(file: Opened) -> Listing:
    """Nodes are sorted by name."""
    text, header = file.text, file.header
    if own := _OWN.search(text.start):
        return _read_own(text, own)
    if note := konect.NOTE.match(text.start):
        return konect.read(file, note)
    unsaid = file.columns is None and not header
    listing = (unsaid and two_rows(file.table)) or _read_rows(file)
    if file.bipartite and listing.directed is None:
        return replace(_split_sides(listing), skipped=listing.skipped, columns=listing.columns)
    if listing.directed is None:
        _find_direction(listing, file.table)
    return listing


def _read_rows(file: Opened) -> Listing:
    records = Records(file.table, SIDES if file.bipartite else EDGES, file.header, file.columns)
    if file.columns is None:
        if records.header is None and (listing := spaced_names(records)):
            return replace(listing, skipped=records.skipped, columns=records.headings)
        if listing := packed_cells(records):
            if file.header is None:
                warn_of_header(records, listing)
            return replace(listing, skipped=records.skipped, columns=records.headings)
        records.doubt = other_shape(records) or records.doubt
    if file.header is None:
        check_first_row(records)
    columns = records.headings
    if (kind := _direction_column(records)) is not None:
        listing = _read_gephi(records, kind)
    else:
        listing = Listing(*named_ends(records))
    if file.header is None and records.header is None:
        check_size_line(records, listing.names, listing.ends)
        warn_of_header(records, listing)
    records.warn()
    return replace(listing, skipped=records.skipped, columns=columns)


def _find_direction(listing: Listing, table: Table) -> None:
    """From a comment or title above the data."""
    first = next(line for line, _ in table.sample if line not in listing.skipped)
    for _, line in itertools.islice(table.text.lines(), first - 1):
        note = line.strip('#% \t",;').lower()
        if found := _DIRECTION.match(note):
            listing.matrix = note.startswith(_SNAP)
            listing.directed = None if listing.matrix else not found[1]
            return


def write(graph: Graph, path: PathLike) -> None:
    """See `write_graph`."""
    write_pieces(path, edge_list_text(graph, delimiter_for(path)))


def edge_list_text(graph: Graph, delimiter: str = "\t") -> Iterator[str]:
    """What `write_graph` writes, in pieces. Names that cannot be written are refused at once."""
    return _edge_lines(graph, name_cells(graph.names), delimiter)


def _edge_lines(graph: Graph, cells: Array, delimiter: str) -> Iterator[str]:
    direction = "directed" if graph.directed else "undirected"
    yield f"{_OWN_NOTE}{direction}, {graph.n} nodes, {graph.n_edges} edges\n"
    yield f"# source{delimiter}target\n"
    edges = graph.edges()
    isolated = cells[np.bincount(edges.ravel(), minlength=graph.n) == 0].tolist()
    for start in range(0, len(isolated), _ISOLATED_A_LINE):
        yield delimiter.join([ISOLATED_NOTE, *isolated[start : start + _ISOLATED_A_LINE]]) + "\n"
    both = np.concatenate([cells + delimiter, cells + "\n"])
    for start in range(0, len(edges), _LINES_A_WRITE):
        block = edges[start : start + _LINES_A_WRITE] + np.array([0, graph.n])
        yield "".join(both[block.ravel()].tolist())


def _direction_column(records: Records) -> int | None:
    """Gephi's column that says of each edge whether it is directed."""
    words = [spellings(cell)[0] for cell in records.header or ()]
    if "type" not in words or (at := words.index("type")) in records.columns:
        return None
    first = "".join(records.sample[0][1][at : at + 1])
    return at if first.lower() in ("directed", "undirected") else None


def _read_gephi(records: Records, kind: int) -> Listing:
    number = Numbering()
    ends: dict[str, list[int]] = {"directed": [], "undirected": []}
    records.columns.append(kind)
    for line, (source, target, direction) in records:
        if direction.lower() not in ends:
            cause = f"the type must be Directed or Undirected, not {direction!r}"
            raise records.table.text.error(line, cause)
        ends[direction.lower()] += number[source], number[target]
    names, codes = number.sorted(ends["directed"] + ends["undirected"])
    arcs, edges = np.split(codes, [len(ends["directed"])])
    return mixed(names, arcs, edges, False)


def _split_sides(listing: Listing) -> Listing:
    names, ends = listing.names, listing.ends
    used, codes = zip(
        *(np.unique(ends[side::2], return_inverse=True) for side in (0, 1)), strict=True
    )
    left, right = ([names[at] for at in side] for side in used)
    return two_sided(left, right, np.column_stack(codes))


def _read_own(text: Text, note: re.Match[str]) -> Listing:
    """Nothing here is guessed, so any names come back."""
    last = text.start.count("\n", 0, note.start()) + 2  # The last line of notes so far.
    if not (delimiter := note[2]):
        raise text.error(last, "expected '# source' and 'target', as write_graph wrote them")
    names: dict[str, None] = {}
    splitters = {mark: Table(text, mark) for mark in "\t,;"}
    for number, line in text.lines(last + 1):
        if not (found := re.match(rf'"?{ISOLATED_NOTE}"? *([\t,;])', line)):
            break
        last = number
        names.update(dict.fromkeys(filter(None, splitters[found[1]].split(number, line)[1:])))
    table, isolated = table_of(text, delimiter, "#", last + 1), list(names)
    if table.sample:
        nodes, ends = named_ends(Records(table, EDGES, False, (0, 1)), isolated)
    else:
        nodes, ends = Numbering((name, at) for at, name in enumerate(isolated)).sorted([])
    return Listing(nodes, ends, directed=not note[1])

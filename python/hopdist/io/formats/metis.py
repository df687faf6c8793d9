"""METIS graph files: a line of sizes, then a line of neighbours for each node in turn."""

from array import array
from contextlib import suppress

import numpy as np

from ..._runtime import checks
from ..._runtime.aliases import Array
from ..._runtime.wording import option
from ..tables.cells import is_count
from ..tables.rows import SPACES
from ..tables.source import require_room
from .listing import Listing
from .opened import Opened


def guess(file: Opened) -> Listing | None:
    """The graph, if the suffix and the first line agree, or if rows of unequal length read as one.

    Edge lists are called ``.graph`` too, so the suffix alone says too little.
    """
    rows = [cells for _, cells in file.table.sample]
    if file.header is not None or not rows or not all(map(is_count, sizes := rows[0])):
        return None
    if file.source.suffix in (".graph", ".metis") and sizes[0] != "0":
        return read(file)
    if file.table.delimiter == SPACES and len(set(map(len, rows))) > 1 and 2 <= len(sizes) <= 4:
        with suppress(ValueError):
            return read(file)
    return None


def read(file: Opened) -> Listing:
    """Nodes are named from 1, and an empty line is a node without neighbours."""
    text = file.text
    lines = ((number, line.split()) for number, line in text.lines() if line.lstrip()[:1] != "%")
    top, sizes = next((row for row in lines if row[1]), (1, []))
    other = f"for a list of edges give {option('format', 'edgelist')}"
    if not 2 <= len(sizes) <= 4 or not all(map(is_count, sizes)):
        raise text.error(top, f"expected METIS's numbers of nodes and edges; {other}")
    n, m = int(sizes[0]), int(sizes[1])
    flags = (sizes[2] if len(sizes) > 2 else "").zfill(3)
    if len(flags) > 3 or flags.strip("01"):
        raise text.error(top, f"{sizes[2]!r} is not a METIS format code; {other}")
    has_size, has_weights, has_edge_weights = (flag == "1" for flag in flags)
    lead = has_size + has_weights * (max(int(sizes[3]), 1) if len(sizes) > 3 else 1)
    if n > len(text.data) + 1:
        raise text.error(top, f"{n:,} nodes are announced, but the file is too short; {other}")
    heads, degrees, numbers = array("i"), array("i"), array("q")  # The last: each node's line.
    for number, cells in lines:
        if len(degrees) == n:
            if cells:
                raise text.error(number, f"line {top} announces only {n} nodes; {other}")
            continue
        if len(cells) < lead or (has_edge_weights and (len(cells) - lead) % 2):
            raise text.error(number, "a weight is missing")
        neighbours = cells[lead :: 1 + has_edge_weights]
        for cell in neighbours:
            if not is_count(cell) or not 1 <= (node := int(cell)) <= n:
                cause = f"METIS numbers the nodes from 1 to {n}, so {checks.quote(cell)} is not one"
                raise text.error(number, cause)
            heads.append(node - 1)
        degrees.append(len(neighbours))
        numbers.append(number)
    # Editors drop the empty line of a last node that has no neighbours.
    if len(degrees) < n - 1:
        raise text.error(top, f"{n:,} nodes are announced, but {len(degrees):,} follow; {other}")
    require_room(30 * len(heads) + 20 * n, text.name)
    ends = np.column_stack([np.repeat(np.arange(len(degrees), dtype=np.int32), degrees), heads])
    del heads
    loops = int((ends[:, 0] == ends[:, 1]).sum())
    if 2 * m not in (len(ends), len(ends) + loops):
        cause = f"{m:,} edges are announced, but the lists hold {len(ends):,} ends of edges"
        raise text.error(top, f"{cause}; {other}")
    if lone := _without_reverse(ends, n):
        tail, head = lone
        cause = f"node {tail + 1} lists {head + 1}, which does not list it back"
        raise text.error(numbers[tail], cause)
    return Listing(np.arange(1, n + 1), ends[ends[:, 0] <= ends[:, 1]], directed=False)


def _without_reverse(ends: Array, n: int) -> tuple[int, int] | None:
    """The first arc whose reverse is not listed."""
    arcs, reverses = (ends[:, side] * np.int64(n) + ends[:, 1 - side] for side in (0, 1))
    arcs.sort()
    reverses.sort()
    if np.array_equal(arcs, reverses):
        return None
    lone = reverses.take(np.searchsorted(reverses, arcs), mode="clip") != arcs
    return divmod(int(arcs[np.argmax(lone)]), n) if lone.any() else None

"""KONECT's edge lists, whose first lines give the kind of graph and its size."""

import re
from typing import Any

import numpy as np

from ... import _core
from ..._runtime.aliases import Array, Ints
from ..._runtime.threads import thread_count
from ...data.schemas import EDGES
from ..tables.cells import is_count, parse_numbers
from ..tables.records import Records
from ..tables.rows import SPACES, Table
from .edge_ends import named_ends
from .edge_stream import size_of, table_of
from .listing import Listing, check_node_count, two_sided
from .opened import Opened

NOTE = re.compile(r"\s*% *(sym|asym|bip)\b(.*)\n(?:% *\d+[ \t]+(\d{1,18})[ \t]+(\d{1,18})\s)?")


def read(file: Opened, note: re.Match[str]) -> Listing:
    """Nodes count from 1, on each side of a bipartite graph, up to any sizes that are declared."""
    text, table = file.text, file.table
    if file.delimiter is None and table.delimiter == "\t":  # KONECT mixes tabs and spaces.
        table = table_of(text, SPACES, file.comments)
    records = Records(table, EDGES, False, (0, 1) if file.columns is None else file.columns)
    names, ends = named_ends(records)
    if not isinstance(names[0], int | np.integer) or names[0] < 1 or names[-1] >= 2**63:
        for line, cells in records:
            if bad := [cell for cell in cells if not is_count(cell) or not int(cell)]:
                raise text.error(line, f"KONECT numbers nodes from 1, so {bad[0]!r} is not one")
    if "dynamic" in note[2]:
        ends = _remaining(table, ends.reshape(-1, 2), symmetric=note[1] == "sym").ravel()
    sizes = [int(size or 0) for size in note.group(3, 4)]
    check_node_count(max(sizes), size_of(text), f"{text.name}, line 2")
    ids = np.asarray(names, dtype=np.int64)
    if note[1] == "bip" or file.bipartite:
        (left, tails), (right, heads) = (
            _with_all_up_to(sizes[side], ids[ends[side::2]]) for side in (0, 1)
        )
        listing = two_sided(left.tolist(), right.tolist(), np.column_stack([tails, heads]))
    else:
        every, positions = _with_all_up_to(max(sizes), ids)
        listing = Listing(every, positions[ends], directed=note[1] == "asym")
    listing.columns = records.headings
    return listing


def _remaining(table: Table, ends: Array, symmetric: bool) -> Any:
    """The edges at the end of a history, in which a negative weight removes an edge."""
    lines, weights, times = zip(
        *((line, *[*cells[2:4], "0", "0"][:2]) for line, cells in table.rows()), strict=True
    )
    signs, moments = (parse_numbers(table.text, x, lines, ".", ".") for x in (weights, times))
    latest = np.argsort(moments, kind="stable")[::-1]
    pairs = np.sort(ends, axis=1) if symmetric else ends
    last = latest[np.unique(pairs[latest], axis=0, return_index=True)[1]]
    return ends[last[signs[last] >= 0]]


def _with_all_up_to(n: int, ids: Ints) -> tuple[Ints, Array]:
    every = np.append(ids, np.arange(1, n + 1))
    names, codes = _core.scan.renumber(every, thread_count(work=10 * len(every)))
    return names, codes[: len(ids)]

"""Whether the first row of an edge list, which was not known for a header, is really an edge."""

import itertools
import re
from collections import Counter
from typing import Any

import numpy as np

from ..._runtime import checks
from ..._runtime.aliases import Array
from ..._runtime.wording import option
from ..tables.cells import is_count, is_word
from ..tables.records import Records
from ..tables.rows import SPACES
from .listing import Listing


def check_first_row(records: Records) -> None:
    """Refuse a first edge that could well be a header of unknown words, or a row of units."""
    row, *rest = records.sample
    names = [row[1][at] for at in records.columns if at < len(row[1])]
    if records.header is not None:
        doubtful = records.top.is_above_numbers(row)
    elif not all(map(_is_plain_word, names)):
        return
    else:
        pairs = [[cells[at] for at in records.columns if at < len(cells)] for _, cells in rest]
        seen = Counter(itertools.chain.from_iterable(pairs))
        lone = sum(all(seen[name] == 1 for name in pair) for pair in pairs)
        coded = len(rest) >= 2 and all(re.search(r"\d", name) for name in seen)
        doubtful = (coded or (len(rest) >= 8 and not lone)) and not records.top.recurs(row)
    if doubtful and records.header is not None:
        cause = f"a second header; remove it, or give {option('header', True)} to keep it"
    elif doubtful:
        cause = f"a header; give {option('header', False)} or {option('header', True)}"
    else:
        return
    raise records.table.text.error(row[0], f"{checks.quote(row[1])} could be an edge or {cause}")


def check_size_line(records: Records, names: Any, ends: Array) -> None:
    """Refuse a first edge that is the number of nodes and the number of edges after it."""
    line, cells = records.sample[0]
    edges = len(ends) // 2 - 1
    if edges >= 8 and cells[-1] == str(edges) and isinstance(names[0], int | np.integer):
        largest = names[ends[2:].max()]
        if cells[0] in (str(largest), str(largest + 1)):
            raise records.table.text.error(
                line,
                f"{' '.join(cells)!r} could be an edge or the numbers of nodes and edges; "
                f"give {option('header', False)} or {option('header', True)}",
            )


def warn_of_header(records: Records, listing: Listing) -> None:
    """Warn if the first edge is out of place in the graph that the others make."""
    (line, cells), ends = records.sample[0], listing.ends.reshape(-1, 2)
    if records.header or len(cells) != records.width or len(ends) < 4:
        return
    if cells == [str(at) for at in range(len(cells))] and records.table.delimiter != SPACES:
        odd = records.numbered and _is_stray_count(records, ends)
    else:
        words = all(_is_plain_word(cells[at]) for at in records.columns[:2])
        odd = words and not records.top.recurs((line, cells)) and _is_only_lone_edge(ends)
    if odd:
        records.table.warn(
            f"line {line}, {checks.quote(cells)}, was taken as an edge but could be a header; "
            f"give {option('header', False)} or {option('header', True)}"
        )


def _is_plain_word(name: str) -> bool:
    return re.fullmatch(r"\D{3,}", name) is not None and is_word(name)


def _is_only_lone_edge(ends: Array) -> bool:
    """Whether the first edge touches no other, as under a fiftieth of the others do."""
    lone = (np.bincount(ends.ravel()) == 1)[ends].all(axis=1)
    return bool(lone[0] and len(ends) > 8 and 50 * np.count_nonzero(lone[1:]) < len(ends))


def _is_stray_count(records: Records, ends: Array) -> bool:
    """Whether 0,1 is more like pandas' header than like the start of a list in any usual order."""
    (tail, head), rest = ends[0], ends[1:]
    if (rest[(rest == tail).any(axis=1)] == head).any():  # The edge is there in any case.
        return False
    if not (rest == tail).any():  # The others are numbered from 1, or 0 is a leaf.
        degrees = np.bincount(rest.ravel())
        nodes = np.count_nonzero(degrees)
        if len(rest) > 1.2 * nodes and 5 * np.count_nonzero(degrees == 1) < nodes:
            return True
    elif any((np.diff(side) >= 0).all() for side in ends[:100].T):
        return False
    seen = {"0", "1"}
    for _, cells in records.sample[1:6]:
        names = [name for name in cells[:2] if is_count(name)]
        if names and seen.isdisjoint(names) and min(map(int, names)) > len(seen) + 1:
            return True
        seen.update(names)
    return False

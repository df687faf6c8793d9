"""From the rows of an edge list to sorted names and numbered ends, natively if they are plain."""

import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ... import _core
from ..._runtime.aliases import Array
from ..._runtime.threads import thread_count
from ...data.rows import MAX_NODES
from ..tables.cells import is_count, is_spoilt_number, is_total, typed_names
from ..tables.records import Records
from ..tables.source import require_room
from .listing import BYTES_A_NAME, Numbering

_LARGE_BYTES, _PART_BYTES = 1 << 26, 1 << 22
# The most that numbering takes. A hash table has up to 8 slots of 16 bytes for each distinct id.
_BYTES_AN_ID = 32
_BYTES_A_HASHED_ID = 180


def named_ends(records: Records, isolated: Sequence[str] = ()) -> tuple[Any, Array]:
    """The sorted names, and the edges' ends as positions among them."""
    if records.table.delimiter.isascii() and records.table.comments.isascii():
        found = _integer_ends(records, isolated) or _text_ends(records, isolated)
        if found:
            return found
    number = Numbering((name, at) for at, name in enumerate(isolated))
    cells = itertools.chain.from_iterable(cells for _, cells in records)
    return number.sorted(np.fromiter(map(number.__getitem__, cells), dtype=np.int32))


def _integer_ends(records: Records, isolated: Sequence[str]) -> tuple[Any, Array] | None:
    if not records.numbered or not all(map(_is_plain, isolated)):
        return None
    layout, text = _layout(records), records.table.text
    large = len(text.data) > _LARGE_BYTES
    if large and (found := _dense_ends(records, layout, isolated)):
        return found
    if not _fits(16 * len(text.data)):  # There is room for two ids a line.
        require_room(16 * text.data.count(text.data[-1:]), text.name)
    if (ids := _core.scan.parse_edges(text.data, **layout)) is None:
        return None
    require_room(_BYTES_AN_ID * (len(ids) + len(isolated)), text.name)
    every = np.append(ids, np.array(isolated, dtype=np.int64)) if isolated else ids
    if _fits(_BYTES_A_HASHED_ID * len(every)) or 0 <= every.min() <= every.max() < 8 * len(every):
        names, codes = _core.scan.renumber(every, layout["threads"])
    else:
        names, codes = _renumber_by_sorting(every)
    return names, codes[: len(ids)]


def _dense_ends(
    records: Records, layout: dict[str, Any], isolated: Sequence[str]
) -> tuple[Array, Array] | None:
    """Ids that lie close together, parsed a part at a time so that each takes only 32 bits."""
    text, count = records.table.text, 0
    data, start = text.data, text.offset(records.first_line)
    layout = layout | {"skipped_lines": 0}
    # Pages that are never written take no memory.
    codes = np.empty(len(data) // 2, dtype=np.int32)
    seen = np.zeros(min(len(data) // 4, MAX_NODES), dtype=bool)
    if max(lone := list(map(int, isolated)), default=0) >= len(seen):
        return None
    seen[lone] = True
    while start < len(data):
        stop = data.find(data[-1:], start + _PART_BYTES) + 1 or len(data)
        ids = _core.scan.parse_edges(data[start:stop], **layout)
        if ids is None or ids.max(initial=0) >= len(seen):
            return None
        codes[count : count + len(ids)], seen[ids] = ids, True
        start, count = stop, count + len(ids)
    names, codes = np.flatnonzero(seen), codes[:count]
    if count and names[-1] >= len(names):
        ranks = np.empty(names[-1] + 1, dtype=np.int32)
        ranks[names] = np.arange(len(names), dtype=np.int32)
        for part in np.array_split(codes, 8 * count // _PART_BYTES + 1):
            part[:] = ranks.take(part)
    return names, codes


def _renumber_by_sorting(ids: Array) -> tuple[Array, Array]:
    """Slower than hashing, but in a fifth of the memory if nearly all ids differ."""
    names = np.sort(ids)
    names = names[np.append(True, names[1:] != names[:-1])]
    return names, np.searchsorted(names, ids).astype(np.int32)


def _text_ends(records: Records, isolated: Sequence[str]) -> tuple[Any, Array] | None:
    """Nothing, if the general reader would read some row otherwise or have something to say."""
    text, header = records.table.text, records.header
    if header and len(header) != records.width:
        return None
    if not _fits(2 * BYTES_A_NAME * text.data.count(text.data[-1:]) + 2 * len(text.data)):
        return None  # The general reader asks for memory only as the names come.
    if (found := _core.scan.parse_names(text.data, **_layout(records))) is None:
        return None
    names, codes = found
    if re.search(r"[^\S ]", "".join(names)) or (header and header[records.columns[0]] in names):
        return None
    if not records.numbered:
        records.table.check_comments(records.first_line, records.width)
    elif any(is_spoilt_number(x) or is_total(x) for x in itertools.filterfalse(is_count, names)):
        return None
    if not isolated and isinstance(typed_names(names[:1])[0], str):
        return names, codes
    every = dict.fromkeys([*names, *isolated])
    return Numbering(zip(every, itertools.count())).sorted(codes)


def _fits(size: float) -> bool:
    try:
        require_room(size, "a table")
    except MemoryError:
        return False
    return True


def _layout(records: Records) -> dict[str, Any]:
    return {
        "skipped_lines": records.first_line - 1,
        "delimiter": records.table.delimiter,
        "width": records.width,
        "tail_column": records.columns[0],
        "head_column": records.columns[1],
        "comments": records.table.comments,
        "threads": thread_count(work=2 * len(records.table.text.data)),
    }


def _is_plain(name: str) -> bool:
    return is_count(name) and (name == "0" or name[0] != "0")

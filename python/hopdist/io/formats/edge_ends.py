"""From the rows of an edge list to sorted names and numbered ends, natively if they are plain."""

import itertools
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ... import _core
from ..._runtime.aliases import Array, Ints
from ..._runtime.threads import thread_count
from ...data.rows import MAX_NODES
from ..tables.cells import is_count, is_spoilt_number, is_total, typed_names
from ..tables.records import Records
from ..tables.source import LONG_BYTES, require_room
from .edge_stream import BLOCK_BYTES, blocks_of, size_of
from .listing import BYTES_A_NAME, Numbering

# The most that numbering takes. A hash table has up to 4 slots of 16 bytes for each distinct id.
_BYTES_AN_ID = 32
_BYTES_A_HASHED_ID = 120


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
    layout, text = _layout(records, records.first_line - 1), records.table.text
    if size_of(text) >= LONG_BYTES:
        with suppress(MemoryError):  # Sorting may still fit, where a hash table does not.
            return _long_ends(records, np.array(isolated, dtype=np.int64))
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


def _long_ends(records: Records, isolated: Ints) -> tuple[Array, Array] | None:
    """Integer ends, parsed a block at a time so that each takes only 32 bits."""
    text, layout = records.table.text, _layout(records)

    def numbered(numbering: _DenseIds | _HashedIds) -> tuple[Array, Array] | None:
        def number(block: bytes) -> Array | None:
            ids = _core.scan.parse_edges(block, **layout)
            return None if ids is None else numbering.add(ids)

        numbering.add(isolated)
        codes = _codes(records, number)
        return None if codes is None else (numbering.finish(codes), codes)

    with suppress(_ScatteredError):
        return numbered(_DenseIds(min(size_of(text) // 8, MAX_NODES), text.name))
    return numbered(_HashedIds(layout["threads"], text.name))


class _HashedIds:
    """Numbers any ids, by way of provisional codes."""

    def __init__(self, threads: int, name: str) -> None:
        self._table, self._threads, self._name = _core.scan.IdNumbering(threads), threads, name

    def add(self, ids: Ints) -> Array:
        require_room(_BYTES_A_HASHED_ID * (len(self._table) + len(ids)), self._name)
        return self._table.add(ids, self._threads)

    def finish(self, codes: Array) -> Ints:
        """The distinct ids, with the ``codes`` turned into positions among them."""
        return self._table.finish(codes, self._threads)


class _ScatteredError(Exception):
    """An id is too large to be its own code."""


class _DenseIds:
    """The same for ids below a limit, each of which is its own provisional code."""

    def __init__(self, limit: int, name: str) -> None:
        require_room(limit, name)
        self._seen, self._name = np.zeros(limit, dtype=bool), name

    def add(self, ids: Ints) -> Ints:
        if ids.max(initial=0) >= len(self._seen):
            raise _ScatteredError
        self._seen[ids] = True
        return ids

    def finish(self, codes: Array) -> Ints:
        require_room(12 * int(np.count_nonzero(self._seen)), self._name)
        names = np.flatnonzero(self._seen)
        if len(names) and names[-1] >= len(names):
            require_room(4 * int(names[-1] + len(names)), self._name)
            ranks = np.empty(names[-1] + 1, dtype=np.int32)
            ranks[names] = np.arange(len(names), dtype=np.int32)
            for part in np.array_split(codes, 32 * len(codes) // BLOCK_BYTES + 1):
                part[:] = ranks.take(part)
        return names


def _codes(
    records: Records, number: Callable[[bytes], Array | None], *, check: bool = False
) -> Array | None:
    """What ``number`` makes of each block of rows, end to end, unless it makes nothing of one.

    With ``check``, an error in that block is raised now: the general reader is slow to get there.
    """
    text = records.table.text
    start = text.offset(records.first_line)
    codes, count, done = np.empty(0, dtype=np.int32), 0, 0
    for block in blocks_of(text, start):
        if (part := number(block)) is None:
            if check and done:
                records.check_lines(*(text.line_at(start + done + at) for at in (0, len(block))))
            return None
        done += len(block)
        if (end := count + len(part)) > len(codes):
            # The rest is taken to be like this. Pages that are never written take no memory.
            expected = end + int(1.05 * len(part) * (size_of(text) - start - done) / len(block))
            require_room(4 * (expected - count), text.name)
            if count:
                codes.resize(expected, refcheck=False)
            else:
                codes = np.empty(expected, dtype=np.int32)
        codes[count:end], count = part, end
    return codes[:count]


def _renumber_by_sorting(ids: Array) -> tuple[Array, Array]:
    """Slower than hashing, but in a fifth of the memory if nearly all ids differ."""
    names = np.sort(ids)
    names = names[np.append(True, names[1:] != names[:-1])]
    return names, np.searchsorted(names, ids).astype(np.int32)


def _text_ends(records: Records, isolated: Sequence[str]) -> tuple[Any, Array] | None:
    """Nothing, if the general reader would read some row otherwise or have something to say."""
    header = records.header
    if header and len(header) != records.width:
        return None
    numbering, layout = _core.scan.NameNumbering(), _layout(records)

    def number(block: bytes) -> Array | None:
        # A name takes 2 bytes of text or more. The general reader asks for less at a time.
        fits = _fits(BYTES_A_NAME * len(numbering) + _BYTES_A_HASHED_ID * len(block) / 2)
        return numbering.add(block, **layout) if fits else None

    codes = _codes(records, number, check=True)
    if codes is None or not _fits(BYTES_A_NAME * len(numbering)):
        return None
    names = numbering.finish(codes, layout["threads"])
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


def _layout(records: Records, skipped_lines: int = 0) -> dict[str, Any]:
    return {
        "skipped_lines": skipped_lines,
        "delimiter": records.table.delimiter,
        "width": records.width,
        "tail_column": records.columns[0],
        "head_column": records.columns[1],
        "comments": records.table.comments,
        "threads": thread_count(work=2 * size_of(records.table.text)),
    }


def _is_plain(name: str) -> bool:
    return is_count(name) and (name == "0" or name[0] != "0")

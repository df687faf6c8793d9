"""A long UTF-8 text that stays on disk, so that an edge list is read from it block by block.

Its first block is in memory, and answers most questions. A reader that asks for all of its `data`
gets that too, so a file reads the same whether it is long or not.
"""

import codecs
import io
import os
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from typing import IO, Any

from ..._runtime.cached import cached_property
from ..._runtime.paths import PathLike
from ...data.ends import sample_size
from ..tables.rows import Table
from ..tables.source import LONG_BYTES, require_room, unpacked, whole
from ..tables.text import Text, decode, normalised
from .opened import Opened

BLOCK_BYTES = 1 << 20

_NEXT_LINE = re.compile(rb"[\r\n]([^\r\n]+)(?=[\r\n])")


def open_file(
    path: PathLike, member: str | None, encoding: str | None, *options: Any, files: ExitStack
) -> Opened:
    """A file with the ``options`` of `Opened`, which can be read until ``files`` closes."""
    source, stream = unpacked(path, member, files, spill=True)
    on_disk = not isinstance(stream, io.BytesIO)
    if on_disk and encoding in (None, "utf-8") and stream.seek(0, os.SEEK_END) >= LONG_BYTES:
        text = LongText(source.name, stream)
        if text.is_plain():
            return _OpenedLong(path, replace(source, data=text.head.data), encoding, *options, text)
    with stream:
        return Opened(path, whole(source, stream), encoding, *options)


def table_of(text: Text, *options: Any) -> Table:
    """A `Table` that leaves a long text on disk."""
    return (_LongTable if isinstance(text, LongText) else Table)(text, *options)


def size_of(text: Text) -> int:
    """The length of a text's `data`."""
    return text.size if isinstance(text, LongText) else len(text.data)


def blocks_of(text: Text, start: int) -> Iterator[bytes]:
    """Whole lines of a text's `data` from ``start`` on, about `BLOCK_BYTES` at a time."""
    if isinstance(text, LongText):
        vars(text).pop("data", None)  # It need not stay beside what is made of it.
        return _blocks(text.read, start, text.size, text.name)
    return _blocks(partial(_slice, text.data), start, len(text.data), text.name)


class LongText(Text):
    """The text of a stream, if that `is_plain`."""

    def __init__(self, name: str, stream: IO[bytes]) -> None:
        vars(self).update(name=name, encoding="utf-8")
        mark = codecs.BOM_UTF8
        self._origin = len(mark) * (os.pread(stream.fileno(), len(mark), 0) == mark)
        self._stream, self._stored = stream, stream.seek(0, os.SEEK_END) - self._origin
        self.size = self._stored + (self.read(self._stored - 1, 1) not in b"\r\n")

    @cached_property
    def head(self) -> Text:
        """The first lines."""
        return Text(self.name, next(_blocks(self.read, 0, self.size, self.name)), self.encoding)

    @cached_property
    def data(self) -> bytes:
        require_room(3 * self.size, self.name)
        return self.read(0, self.size)

    @cached_property
    def start(self) -> str:
        return Text(self.name, self.read(0, min(self.size, 1 << 20)), self.encoding).start

    def is_plain(self) -> bool:
        """Whether decoding would keep all that follows any byte-order mark."""
        only_ascii = True
        for at in range(0, self._stored, BLOCK_BYTES):
            if b"\0" in (part := self.read(at, BLOCK_BYTES)):
                return False
            only_ascii = only_ascii and part.isascii()
        if re.match(rb"\s*(<|\Z)", self.head.data):  # It may declare an encoding.
            return False
        return only_ascii or all(map(_is_normal, _blocks(self.read, 0, self.size, self.name)))

    def read(self, start: int, count: int) -> bytes:
        """A part of the `data`."""
        stored = max(min(count, self._stored - start), 0)
        if count <= BLOCK_BYTES:
            part = os.pread(self._stream.fileno(), stored, self._origin + start)
        else:  # One system call may not give so much.
            self._stream.seek(self._origin + start)
            part = self._stream.read(stored)
        if len(part) < stored:
            raise self.error(None, "the file became shorter while it was being read")
        return part + b"\n" if stored < count and self.size > self._stored else part

    def lines(self, first: int = 1) -> Iterator[tuple[int, str]]:
        for number, line in self.head.lines(first):
            yield number, line
            first = number + 1
        yield from super().lines(first)

    def offset(self, line: int) -> int:
        within = self.head.offset(line)
        return within if within < len(self.head.data) else super().offset(line)

    def line_after(self, place: int) -> tuple[int, bytes] | None:
        """The end and the content of the first line with something in it after a line end."""
        count = 256
        while not (found := _NEXT_LINE.search(self.read(place, count))):
            if place + count >= self.size:
                return None
            count *= 4
        return place + found.end(), found[1]


class _LongTable(Table):
    """Gives the same answers as a `Table`, from parts of the text."""

    text: LongText

    def spread(self, first_line: int) -> list[list[str]]:
        text, rows = self.text, []
        count = text.size * (text.start.count("\n") + 1) // len(text.start)
        if count < 3 * (wanted := sample_size(count)):
            return super().spread(first_line)
        start = text.offset(first_line)
        places = range(start, text.size, max(1, (text.size - start) // wanted))
        for line in map(bytes.decode, dict(filter(None, map(text.line_after, places))).values()):
            if line.lstrip()[:1] not in self.comments:
                with suppress(ValueError):
                    rows.append(self.split(0, line))
        return rows

    def mentions(self, name: str, after: int) -> bool:
        text, wanted = self.text, name.encode()
        if after == 0 or re.search(rb"[\r\n]", wanted):
            return super().mentions(name, after)
        blocks = _blocks(text.read, text.offset(after + 1), text.size, text.name)
        found = (block for block in blocks if wanted[:1] in block and wanted in block)
        texts = (Text(text.name, b"\n" + block, text.encoding) for block in found)
        return any(Table(each, self.delimiter).mentions(name, 1) for each in texts)


class _OpenedLong(Opened):
    """Its source has only the text's first lines, which rule out the binary formats."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments[:-1])
        self._long: LongText = arguments[-1]

    @cached_property
    def text(self) -> Text:
        self.decoded_as = decode(replace(self.source, member=None), self.encoding).encoding
        return self._long

    @cached_property
    def table(self) -> Table:
        return table_of(self.text, self.delimiter, self.comments)


def _is_normal(block: bytes) -> bool:
    try:
        return normalised(text := block.decode()) == text
    except UnicodeDecodeError:
        return False


def _slice(data: bytes, start: int, count: int) -> bytes:
    return data[start : start + count]


def _blocks(read: Callable[[int, int], bytes], start: int, size: int, name: str) -> Iterator[bytes]:
    count = BLOCK_BYTES
    while start < size:
        block = read(start, count)
        if start + count < size:  # A last carriage return may be half of a line end.
            feed = block.rfind(b"\n") + 1
            block = block[: max(feed, block.rfind(b"\r", feed, -1) + 1)]
        if block:
            yield block
            start, count = start + len(block), BLOCK_BYTES
        else:
            require_room(2 * (count := 2 * count), name)

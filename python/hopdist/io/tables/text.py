"""The one place where bytes become text."""

import codecs
import io
import itertools
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from ..._runtime import checks
from ..._runtime.cached import cached_property
from ..._runtime.wording import option
from .frames import as_text
from .signatures import refuse_binary
from .source import STEP_BYTES, Source, require_room

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*\bencoding\s*=\s*["']([\w.-]+)""")
# Signs that text is not in Windows-1252: accented letters in bulk, or symbols inside words.
_NOT_WESTERN = (
    r"[^\x00-\x7f]{4}|(?<![^\W_])[À-ÿ]{2,3}(?![^\W_])|[ƒˆ‰‡˜¤¦¨¬¯¶¸]|[^\W\d_][³¹¼½¾±£¥][a-z]"
)
_LINE_END = re.compile(rb"\r\n?|\n")
_CHUNK = 1 << 16
_BYTES_A_SPLIT_BYTE = 64  # At most, once a line is a list of words.


@dataclass(frozen=True)
class Text:
    """A file's text. It is held as UTF-8, so that a large one can be scanned without a copy."""

    name: str
    data: bytes  # It ends with a line end, of which there may be any kinds.
    encoding: str  # That of the file.

    @cached_property
    def content(self) -> str:
        """All of the text, with a line feed at the end of each line."""
        require_room((3 if self.data.isascii() else 12) * len(self.data), self.name)
        return _unified(self.data.decode())

    @cached_property
    def start(self) -> str:
        """The first part of the `content`."""
        return _unified(self.data[:_CHUNK].decode(errors="ignore"))

    def lines(self, first: int = 1) -> Iterator[tuple[int, str]]:
        """The numbered lines from ``first`` on, split only as they are asked for."""
        for piece in _pieces(self.data, self.offset(first), self.name):
            lines = _unified(piece.decode()).split("\n")[:-1]
            yield from enumerate(lines, first)
            first += len(lines)

    def offset(self, line: int) -> int:
        """Where a line starts in `data`."""
        ends = (found.end() for found in _LINE_END.finditer(self.data))
        return next(itertools.islice(ends, line - 2, None), len(self.data)) if line > 1 else 0

    def line_at(self, offset: int) -> int:
        """The line that holds a byte of `data`."""
        feeds, returns, both = (self.data.count(end, 0, offset) for end in (b"\n", b"\r", b"\r\n"))
        return feeds + returns - both + 1

    def error(self, line: int | None, cause: str) -> ValueError:
        """An error that names the file and the line."""
        return ValueError(f"{self.name}{f', line {line}' if line else ''}: {cause}")


def decode(source: Source, encoding: str | None = None) -> Text:
    """A file's text, `normalised`.

    Without ``encoding`` that is what the file marks or declares, else UTF-8, else Windows-1252 if
    the result reads as a Western language.
    """
    if (converted := as_text(source)) is not source:
        source, encoding = converted, None
    data = source.data
    refuse_binary(source)
    source.refuse_member()
    if not isinstance(encoding, str | None):
        raise TypeError(f"encoding must be a name such as 'cp1252', not {checks.quote(encoding)}")
    known = encoding or _marked_encoding(data)
    if known or not data.isascii():
        data, encoding = _as_utf8(source, known)
    text = Text(
        source.name, data if data.endswith((b"\n", b"\r")) else data + b"\n", encoding or "utf-8"
    )
    if b"\0" in data:
        line = text.line_at(data.index(b"\0"))
        raise text.error(line, "there is a NUL byte, so this is not a text file")
    return text


def normalised(text: str) -> str:
    """Text without the differences that cannot be seen: in accents, spaces and byte-order marks."""
    if text.isascii():
        return text
    text = text.replace("\ufeff", "").replace("\u200b", "").replace("\u00a0", " ")
    return unicodedata.normalize("NFC", text)


def _pieces(data: bytes, start: int, name: str) -> Iterator[bytes]:
    """Whole lines, some thousands at a time, while there is memory for what is made of them."""
    while start < len(data):
        found = _LINE_END.search(data, start + _CHUNK)
        end = found.end() if found else len(data)
        if end >> 20 > start >> 20:
            require_room(STEP_BYTES + _BYTES_A_SPLIT_BYTE * (end - start), name)
        yield data[start:end]
        start = end


def _as_utf8(source: Source, known: str | None) -> tuple[bytes, str]:
    """The text, `normalised`, and the encoding that it was in."""
    if known in (None, "utf-8"):
        with suppress(UnicodeDecodeError), io.BytesIO() as result:
            for piece in _pieces(source.data, 0, source.name):
                result.write(normalised(piece.decode()).encode())
            return result.getvalue(), "utf-8"
    require_room(8 * len(source.data), source.name)
    content, encoding = _decoded(source, known)
    return normalised(content).encode(errors="replace"), encoding


def _decoded(source: Source, known: str | None) -> tuple[str, str]:
    """The text, and the encoding that it was in."""
    try:
        return source.data.decode(known or "utf-8"), known or "utf-8"
    except LookupError:
        raise ValueError(f"{source.name}: the encoding {known!r} is unknown") from None
    except UnicodeDecodeError as error:
        if not known and (content := _western_text(source.data)):
            return content, "cp1252"
        before = source.data[: error.start].decode(known or "utf-8", "replace")
        line = _unified(before).count("\n") + 1
        raise ValueError(
            f"{source.name}, line {line}: the byte 0x{source.data[error.start]:02x} is not "
            f"{known or 'UTF-8'} text; name the file's encoding, such as "
            f"{option('encoding', 'cp1252')}, 'cp1251' or 'gbk', or save it as UTF-8"
        ) from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each digit, separator and line end.
    even, odd = data[0:256:2], data[1:256:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 3 + 2 * others.count(0):
            return encoding
    declared = (found := _DECLARATION.match(data)) and found[1].decode().lower()
    # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    return declared if declared and not declared.startswith("utf") else None


def _western_text(data: bytes) -> str:
    """The data as Windows-1252, or nothing if that is implausible or part of it is UTF-8."""
    try:
        content = data.decode("cp1252")
    except UnicodeDecodeError:
        return ""
    partly_utf8 = not data.decode("utf-8", "ignore").isascii()
    return "" if partly_utf8 or re.search(_NOT_WESTERN, content) else content


def _unified(text: str) -> str:
    if "\r" not in text:
        return text
    return io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)

"""The one place where bytes become text."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from .. import _checks
from .source import Source

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*\bencoding\s*=\s*["']([\w.-]+)""")
_UNREADABLE = {
    b"PK\x03\x04": "a spreadsheet or an archive; save the table as CSV",
    b"\xd0\xcf\x11\xe0": "an Office document; save the table as CSV",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it first",
    b"PAR1\x15": "a Parquet file; save the table as CSV",
    b"\x93NUMPY": "a NumPy array; open it with numpy.load",
    b"version https://git-lfs": "a Git LFS pointer; fetch the data with git lfs pull",
}
# Signs that text is not in Windows-1252: accented letters in bulk, or symbols inside words.
_NOT_WESTERN = (
    r"[^\x00-\x7f]{4}|(?<![^\W_])[À-ÿ]{2,3}(?![^\W_])|[ƒˆ‰‡˜¤¦¨¬¯¶¸]|[^\W\d_][³¹¼½¾±£¥][a-z]"
)
_CHUNK = 1 << 16


@dataclass(frozen=True)
class Text:
    """A decoded file, in which every line ends with one line feed."""

    name: str
    content: str
    encoding: str

    def lines(self, first: int = 1) -> Iterator[tuple[int, str]]:
        """The numbered lines from ``first`` on, split only as they are asked for."""
        content, start = self.content, self.offset(first)
        while start < len(content):
            end = content.index("\n", min(start + _CHUNK, len(content) - 1))
            lines = content[start:end].split("\n")
            yield from enumerate(lines, first)
            start, first = end + 1, first + len(lines)

    def offset(self, line: int) -> int:
        """Where a line starts."""
        start = 0
        for _ in range(line - 1):
            start = self.content.find("\n", start) + 1 or len(self.content)
        return start

    def line_at(self, offset: int) -> int:
        """The line that holds a character."""
        return self.content.count("\n", 0, offset) + 1

    def error(self, line: int | None, cause: str) -> ValueError:
        """An error that names the file and the line."""
        return ValueError(f"{self.name}{f', line {line}' if line else ''}: {cause}")


def decode(source: Source, encoding: str | None = None) -> Text:
    """A file's text, with one kind of line end and accents in composed form.

    Without ``encoding`` that is what the file marks or declares, else UTF-8, else Windows-1252 if
    the result reads as a Western language.
    """
    data = source.data
    for signature, what in _UNREADABLE.items():
        if data.startswith(signature):
            raise ValueError(f"{source.name} is {what}")
    if not isinstance(encoding, str | None):
        raise TypeError(f"encoding must be a name such as 'cp1252', not {_checks.quote(encoding)}")
    known = encoding or _marked_encoding(data)
    encoding = known or "utf-8"
    try:
        content = data.decode(encoding)
    except LookupError:
        raise ValueError(f"{source.name}: the encoding {encoding!r} is unknown") from None
    except UnicodeDecodeError as error:
        content, encoding = "" if known else _western_text(data), "cp1252"
        if not content:
            before = _unify(data[: error.start].decode(error.encoding, "replace") + "?")
            raise Text(source.name, before, error.encoding).error(
                before.count("\n"),
                f"the byte 0x{data[error.start]:02x} is not {error.encoding} text; name the file's "
                "encoding, such as encoding='cp1252', 'cp1251' or 'gbk', or save it as UTF-8",
            ) from None
    if not content.isascii():
        content = unicodedata.normalize("NFC", content.replace("\ufeff", ""))
    text = Text(source.name, _unify(content), encoding)
    if (nul := text.content.find("\0")) >= 0:
        raise text.error(text.line_at(nul), "there is a NUL byte, so this is not a text file")
    return text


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


def _unify(content: str) -> str:
    if "\r" in content:
        content = io.IncrementalNewlineDecoder(None, translate=True).decode(content, final=True)
    return content if content.endswith("\n") else content + "\n"

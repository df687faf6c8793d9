"""What GraphML and GEXF share: the standard library's XML parser, with entities refused."""

import re
from collections.abc import Callable
from typing import Any
from xml.parsers import expat

from ..._runtime import checks
from ..tables.source import STEP_BYTES, require_room
from .declared import Declared, chosen
from .listing import Listing
from .opened import Opened

BOOLEANS = {"true": True, "1": True, "false": False, "0": False}

_TYPES: dict[str, Callable[[str], Any]] = {
    "boolean": lambda value: BOOLEANS[value.lower()],
    **dict.fromkeys(("int", "integer", "long", "short", "byte"), int),
    **dict.fromkeys(("float", "double"), float),
}
_PROLOG = r"(?s:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*+)?>)*+"
_MOST_LEVELS = 1000
_CHUNK_BYTES = 1 << 20


def has_root(tag: str) -> Callable[[Opened], bool]:
    """Recognises XML whose outermost tag matches a regular expression."""
    # Names in an edge list may look like bare tags, so one of those needs more markup after it.
    markup = r"\s++[\w:]++\s*=|\s*/>|>(?s:.{0,9999}?)(</|/>|=[\"'][^<>]*+>)"
    signature = rf"{_PROLOG}<(\w+:)?({tag})({markup})".encode()
    return lambda file: (
        file.text.start.lstrip().startswith("<")
        and re.match(signature, file.text.data, re.IGNORECASE) is not None
    )


class XmlGraph:
    """Walks a file's tags. A subclass gathers its `graphs` in `opened` and `closed`."""

    root: str

    def __init__(self, file: Opened) -> None:
        self.file, self.text = file, file.text
        self.graphs: list[Declared] = []
        self.defaults: dict[str, Any] = {}  # Of the nodes' attributes.
        self.open: list[tuple[str, dict[str, Any]]] = []  # Each tag and its attributes.
        self.pieces: list[str] = []
        self._start = re.match(rb"\s*", self.text.data).end()  # type: ignore[union-attr]
        self._blank_lines = self.text.line_at(self._start) - 1
        self._parser = expat.ParserCreate("utf-8", " ")

    def listing(self) -> Listing:
        parser, data = self._parser, memoryview(self.text.data)
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._open, self._close
        parser.CharacterDataHandler = self.pieces.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._entity
        try:
            for start in range(self._start, len(data), _CHUNK_BYTES):
                if start > _CHUNK_BYTES:
                    require_room(STEP_BYTES, self.text.name)
                parser.Parse(data[start : start + _CHUNK_BYTES], False)
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = f"the XML is broken: {expat.ErrorString(error.code)}"
            raise self.text.error(error.lineno + self._blank_lines, cause) from None
        finally:
            del self._parser  # Its handlers would keep the file alive.
        return chosen(self.file, self.graphs, int).listing(defaults=self.defaults)

    def opened(self, tag: str, values: dict[str, Any], parent: str, outer: dict[str, Any]) -> None:
        raise NotImplementedError

    def closed(self, tag: str, values: dict[str, Any], parent: str, outer: dict[str, Any]) -> None:
        raise NotImplementedError

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    @property
    def graph(self) -> Declared:
        if not self.graphs:
            raise self.error("a node or an edge stands outside <graph>")
        return self.graphs[-1]

    def error(self, cause: str) -> ValueError:
        return self.text.error(self.line, cause)

    def required(self, values: dict[str, str], name: str) -> str:
        if name not in values:
            raise self.error(f"the attribute {name!r} is missing")
        return values[name]

    def typed(self, value: str, kind: str) -> Any:
        try:
            return _TYPES.get(kind, str)(value)
        except (KeyError, ValueError):
            raise self.error(f"{checks.quote(value)} is not of type {kind}") from None

    def _entity(self, name: str, *_: Any) -> None:
        raise self.error(f"XML entities, such as {name!r} here, are not expanded")

    def _open(self, name: str, values: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        parent, outer = self.open[-1] if self.open else ("", {})
        if not parent and tag != self.root:
            raise self.error(f"this XML is <{tag}>, not <{self.root}>")
        if len(self.open) == _MOST_LEVELS:
            raise self.error(f"tags are nested more than {_MOST_LEVELS} deep")
        if parent in ("data", "default", "foreign"):
            tag = "foreign"
        else:
            self.pieces.clear()
        self.open.append((tag, values))
        self.opened(tag, values, parent, outer)

    def _close(self, _: str) -> None:
        tag, values = self.open.pop()
        if self.open:
            self.closed(tag, values, *self.open[-1])

"""GraphML, through the standard library's XML parser, with entities refused."""

from typing import Any
from xml.parsers import expat

from ...data.interop import by_attribute
from ..tables.cells import typed_names
from ..tables.text import Text
from .listing import Listing, mixed
from .opened import Opened, starts_like

_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_TYPES = {
    "boolean": lambda value: _BOOLEANS[value.lower()],
    "int": int,
    "integer": int,
    "long": int,
    "float": float,
    "double": float,
}

recognise = starts_like(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|gexf|html)")


def read(file: Opened) -> Listing:
    """Nodes are named by their ids. Nested graphs are flattened."""
    reader = _Reader(text := file.text)
    try:
        reader.parser.Parse(text.content.lstrip(), True)
    except expat.ExpatError as error:
        cause = f"the XML is broken: {expat.ErrorString(error.code)}"
        raise text.error(error.lineno + reader.blank_lines, cause) from None
    return reader.listing()


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.blank_lines = text.line_at(len(text.content) - len(text.content.lstrip())) - 1
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.characters
        self.parser.EntityDeclHandler = self.entity
        self.parser.SkippedEntityHandler = self.entity
        self.open: list[tuple[str, dict[str, str]]] = []
        self.pieces: list[str] = []
        self.keys: dict[str, dict[str, str]] = {}
        self.defaults: dict[str, Any] = {}
        self.nodes: dict[str, dict[str, Any]] = {}
        self.edges: dict[bool, list[tuple[int, str, str]]] = {True: [], False: []}
        self.default: str | None = None  # The outermost graph's edgedefault, or "" if it has none.

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.blank_lines

    def entity(self, name: str, *_: Any) -> None:
        raise self.text.error(self.line, f"XML entities, such as {name!r} here, are not expanded")

    def characters(self, data: str) -> None:
        self.pieces.append(data)

    def start(self, name: str, values: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        parent, outer = self.open[-1] if self.open else ("", {})
        if not parent and tag != "graphml":
            raise self.text.error(self.line, f"this XML is <{tag}>, and only GraphML is read")
        if parent in ("data", "default", "foreign"):
            tag = "foreign"
        else:
            self.pieces.clear()
        self.open.append((tag, values))
        if tag == "key":
            self.keys[self.required(values, "id")] = values
        elif tag == "graph" and parent == "graphml":
            if self.default is not None:
                raise self.text.error(self.line, "a second graph starts here")
            self.default = values.get("edgedefault", "")
        elif tag == "node":
            if (node := self.required(values, "id")) in self.nodes:
                raise self.text.error(self.line, f"two nodes have the id {node!r}")
            self.nodes[node] = {}
        elif tag == "edge":
            usual = outer.get("edgedefault", self.default) == "directed"
            directed = _BOOLEANS.get(values.get("directed", "").lower(), usual)
            ends = self.required(values, "source"), self.required(values, "target")
            self.edges[directed].append((self.line, *ends))
        elif tag == "hyperedge":
            raise self.text.error(self.line, "a hyperedge has no place in a graph")

    def end(self, _: str) -> None:
        tag, values = self.open.pop()
        parent, outer = self.open[-1] if self.open else ("", {})
        if (parent, tag) == ("node", "data"):
            self.assign(self.nodes[outer["id"]], self.required(values, "key"))
        elif (parent, tag) == ("key", "default") and outer.get("for", "all") in ("node", "all"):
            self.assign(self.defaults, outer["id"])

    def assign(self, record: dict[str, Any], key: str) -> None:
        declared = self.keys.get(key, {})
        kind, value = declared.get("attr.type", "string"), "".join(self.pieces).strip()
        if value:
            try:
                record[declared.get("attr.name", key)] = _TYPES.get(kind, str)(value)  # type: ignore[operator]
            except (KeyError, ValueError):
                raise self.text.error(self.line, f"{value!r} is not of type {kind}") from None

    def required(self, values: dict[str, str], name: str) -> str:
        if name not in values:
            raise self.text.error(self.line, f"the attribute {name!r} is missing")
        return values[name]

    def listing(self) -> Listing:
        if self.default is None:
            raise self.text.error(None, "there is no <graph>")
        index = {node: at for at, node in enumerate(self.nodes)}
        ends: dict[bool, list[int]] = {True: [], False: []}
        for directed, edges in self.edges.items():
            for line, *pair in edges:
                for node in pair:
                    if node not in index:
                        raise self.text.error(line, f"no node has the id {node!r}")
                    ends[directed].append(index[node])
        attributes = by_attribute([self.defaults | record for record in self.nodes.values()])
        names = typed_names(list(index))
        listing = mixed(
            names, ends[True], ends[False], self.default == "directed", attributes=attributes
        )
        if not self.default and not ends[True]:
            listing.directed = None
        return listing

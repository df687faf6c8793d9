"""GraphML."""

from typing import Any

from .declared import Declared
from .listing import Listing
from .opened import Opened
from .xml_graph import BOOLEANS, XmlGraph, has_root

_DIRECTIONS: dict[str | None, bool] = {"directed": True, "undirected": False}

recognise = has_root("graphml")


def read(file: Opened) -> Listing:
    """Nodes are named by their ids. Nested graphs are flattened."""
    return _Reader(file).listing()


class _Reader(XmlGraph):
    root = "graphml"

    def __init__(self, file: Opened) -> None:
        super().__init__(file)
        self.keys: dict[str, dict[str, str]] = {}

    def opened(self, tag: str, values: dict[str, Any], parent: str, outer: dict[str, Any]) -> None:
        if tag == "edge":
            usual = _DIRECTIONS.get(outer.get("edgedefault"))
            directed = BOOLEANS.get(values.get("directed", "").lower(), usual)
            ends = self.required(values, "source"), self.required(values, "target")
            self.graph.edge(self.line, *ends, directed)
        elif tag == "node":
            values["position"] = self.graph.node(self.line, self.required(values, "id"))
        elif tag == "key":
            self.keys[self.required(values, "id")] = values
        elif tag == "graph" and len(self.open) == 2:
            self.graphs.append(graph := Declared(self.file, self.text.error, self.line))
            graph.name = values.get("id", "")
            graph.directed = _DIRECTIONS.get(values.get("edgedefault"))
        elif tag == "hyperedge":
            raise self.error("a hyperedge has no place in a graph")

    def closed(self, tag: str, values: dict[str, Any], parent: str, outer: dict[str, Any]) -> None:
        if (parent, tag) == ("node", "data"):
            if found := self.attribute(self.required(values, "key")):
                self.graph.assign(outer["position"], *found)
        elif (parent, tag) == ("key", "default") and outer.get("for", "all") in ("node", "all"):
            self.defaults.update(filter(None, [self.attribute(outer["id"])]))

    def attribute(self, key: str) -> tuple[str, Any] | None:
        """The name and value in the tag that just closed, unless it is empty."""
        declared, value = self.keys.get(key, {}), "".join(self.pieces).strip()
        if not value:
            return None
        return declared.get("attr.name", key), self.typed(value, declared.get("attr.type", ""))

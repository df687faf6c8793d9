"""GEXF, which Gephi writes."""

from typing import Any

from ..._runtime import checks
from .declared import Declared
from .listing import Listing
from .opened import Opened
from .xml_graph import XmlGraph, has_root

_DIRECTIONS = {"": None, "directed": True, "undirected": False, "mutual": False}

recognise = has_root("gexf")


def read(file: Opened) -> Listing:
    """Nodes are named by their ids. A dynamic graph has every edge that it ever has."""
    return _Reader(file).listing()


class _Reader(XmlGraph):
    root = "gexf"

    def __init__(self, file: Opened) -> None:
        super().__init__(file)
        self.keys: dict[str, tuple[str, str]] = {}  # The title and type of the nodes' attributes.

    def opened(self, tag: str, values: dict[str, Any], parent: str, outer: dict[str, Any]) -> None:
        if tag == "edge":
            ends = self.required(values, "source"), self.required(values, "target")
            self.graph.edge(self.line, *ends, self.direction(values.get("type", "")))
        elif tag == "node":
            values["position"] = node = self.graph.node(self.line, self.required(values, "id"))
            if "label" in values:
                self.graph.assign(node, "label", values["label"])
        elif (parent, tag) == ("attvalues", "attvalue") and self.open[-3][0] == "node":
            key = values.get("for") or self.required(values, "id")  # As in version 1.0.
            title, kind = self.keys.get(key, (key, ""))
            if value := values.get("value"):
                self.graph.assign(self.open[-3][1]["position"], title, self.typed(value, kind))
        elif tag == "attribute" and outer.get("class") == "node":
            key = self.required(values, "id")
            self.keys[key] = values.get("title", key), values.get("type", "")
        elif tag == "graph" and len(self.open) == 2:
            self.graphs.append(graph := Declared(self.file, self.text.error, self.line))
            graph.directed = self.direction(values.get("defaultedgetype", ""))

    def closed(self, tag: str, values: dict[str, Any], parent: str, outer: dict[str, Any]) -> None:
        if (parent, tag) == ("attribute", "default") and self.open[-2][1].get("class") == "node":
            title, kind = self.keys[outer["id"]]
            if value := "".join(self.pieces).strip():
                self.defaults[title] = self.typed(value, kind)

    def direction(self, word: str) -> bool | None:
        if word.lower() not in _DIRECTIONS:
            raise self.error(f"an edge is directed, undirected or mutual, not {checks.quote(word)}")
        return _DIRECTIONS[word.lower()]

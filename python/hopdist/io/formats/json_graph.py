"""Graphs in JSON: node-link (NetworkX, D3, graphology, the JSON Graph Format) and Cytoscape's."""

import json
from typing import Any

from ..._runtime import checks
from ..tables.source import require_room
from ..tables.text import Text
from .declared import Declared
from .listing import Listing
from .opened import Opened, starts_like

_ENDS = ("source", "target"), ("from", "to")
_IDS = "id", "key", "name", "label"
# The most that the parsed value takes for each of these marks.
_BYTES = {b"{": 200, b"[": 100, b",": 50, b":": 50, b'"': 30}

# JSON with comments, single quotes or a value on each line is known too, so as to be refused.
recognise = starts_like(
    r"(?:\s++|//.*+|```.*+)*+"
    r"""(\{\s*("[^"]*"|'[^']*')\s*:|\[\s*[\[{]|\[(["\d][^][\n]*+)?\]\n|\{\s*\}\s*\Z)"""
)


def read(file: Opened) -> Listing:
    """Nodes are named by their ids; Cytoscape's by their names, if those are distinct."""
    text = file.text
    try:
        return _listing(file, _parsed(text))
    except RecursionError:
        raise text.error(None, "the JSON is nested too deeply") from None


def _parsed(text: Text) -> Any:
    size = sum(text.data.count(mark) * each for mark, each in _BYTES.items())
    require_room(size + (2 if text.data.isascii() else 8) * len(text.data), text.name)
    try:
        return json.loads(text.data)
    except json.JSONDecodeError as error:
        line = text.line_at(len(error.doc[: error.pos].encode()))
        lines = "; JSON Lines is not read" if error.msg == "Extra data" else ""
        raise text.error(line, f"the JSON is broken: {error.msg}{lines}") from None
    except ValueError as error:
        raise text.error(None, f"the JSON is broken: {error}") from None


def _listing(file: Opened, top: Any) -> Listing:
    text = file.text
    top = top if isinstance(top, dict) else {"elements": top}
    graphs = [top]
    if not top.keys() & {"nodes", "elements", "links", "edges"}:
        graphs = _objects(text, top.get("graphs") or [top.get("graph")])
    top = graphs[file.source.choose([str(graph.get("id", "")) for graph in graphs], "graph")]
    nodes, edges = _parts(text, top)
    graph = Declared(file, text.error, 0)
    graph.directed = _direction(text, top)
    ends = [_ends(text, edge) for edge in edges]
    key = next((key for key in _IDS if nodes and all(key in node for node in nodes)), None)
    ids = [_plain(node[key]) if key else at for at, node in enumerate(nodes)]
    if not nodes:
        ids = list(dict.fromkeys(end for pair in ends for end in pair))
    spell = str if len(set(map(str, ids))) == len(set(map(repr, ids))) else repr
    known = set(map(spell, ids))
    if all(type(e) is int and 0 <= e < len(ids) and spell(e) not in known for p in ends for e in p):
        ends = [(ids[tail], ids[head]) for tail, head in ends]  # D3 may give positions.
    for name in ids:
        graph.node(0, spell(name))
    for position, node in enumerate(nodes):
        more = node.get("attributes", node.get("metadata"))
        for name, value in (node | more if isinstance(more, dict) else node).items():
            if name != key and (value is not more or not isinstance(more, dict)):
                graph.assign(position, name, value)
    for edge, (tail, head) in zip(edges, ends, strict=True):
        graph.edge(0, spell(tail), spell(head), _direction(text, edge))
    return graph.listing(named_by="name" if "elements" in top else "")


def _parts(text: Text, top: dict[str, Any]) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The objects of the nodes and of the edges."""
    if isinstance(elements := top.get("elements", top), list):
        items = _objects(text, elements)
        edges = [item for item in items if any(item.keys() >= set(pair) for pair in _ENDS)]
        nodes = [item for item in items if not any(item.keys() >= set(pair) for pair in _ENDS)]
        if edges or all("data" in element for element in elements):
            return nodes, edges
    elif isinstance(elements, dict) and "nodes" in elements and "adjacency" in elements:
        nodes, lists = _objects(text, elements["nodes"]), elements["adjacency"]
        if isinstance(lists, list) and len(lists) == len(nodes):
            return nodes, [
                {"source": node.get("id"), "target": other.get("id")}
                for node, others in zip(nodes, lists, strict=True)
                for other in _objects(text, others)
            ]
    elif isinstance(elements, dict):
        keys = [key for key in ("links", "edges") if key in elements]
        if len(keys) == 1 or (not keys and elements is not top and set(elements) == {"nodes"}):
            listed = elements.get("nodes", [])
            if isinstance(listed, dict):
                bodies = zip(listed, _objects(text, list(listed.values())), strict=True)
                listed = [body | {"id": name} for name, body in bodies]
            return _objects(text, listed), _objects(text, elements[keys[0]] if keys else [])
    raise _not_a_graph(text)


def _objects(text: Text, items: Any) -> list[dict[str, Any]]:
    """A list of objects, out of the ``data`` in which Cytoscape wraps each."""
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise _not_a_graph(text)
    return [item["data"] if _is_wrapped(item) else item for item in items]


def _is_wrapped(item: dict[str, Any]) -> bool:
    return isinstance(item.get("data"), dict) and not item.keys() & {"id", "source", "from"}


def _ends(text: Text, edge: dict[str, Any]) -> tuple[Any, Any]:
    for source, target in _ENDS:
        if edge.get(source) is not None and edge.get(target) is not None:
            return _plain(edge[source]), _plain(edge[target])
    raise text.error(None, f"the JSON edge {checks.quote(edge)} needs a source and a target")


def _plain(name: Any) -> Any:
    """NetworkX writes a tuple as a list, and D3 may put a whole node for an edge's end."""
    if isinstance(name, dict):
        return next((_plain(name[key]) for key in _IDS if key in name), str(name))
    return tuple(map(_plain, name)) if isinstance(name, list) else name


def _direction(text: Text, item: dict[str, Any]) -> bool | None:
    """What a graph or an edge declares."""
    options = item.get("options")
    if isinstance(options, dict) and options.get("type") in ("directed", "undirected", "mixed"):
        return bool(options["type"] != "undirected")
    if item.get("undirected") is True:
        return False
    word = str(item.get("directed")).lower()
    if word not in ("true", "1", "false", "0", "none"):
        raise text.error(None, f"'directed' must be true or false, not {checks.quote(word)}")
    return None if word == "none" else word in ("true", "1")


def _not_a_graph(text: Text) -> ValueError:
    return text.error(
        None,
        "this JSON is neither node-link ('nodes' with 'links' or 'edges') nor Cytoscape's "
        "('elements'); save it as one of those, or as an edge list",
    )

"""The Trivial Graph Format: a line for each node, a lone ``#``, and a line for each edge."""

import itertools
import re

from ..._runtime.wording import option
from .declared import Declared
from .edge_stream import blocks_of
from .listing import Listing
from .opened import Opened

_DIVIDER = re.compile(rb"#(?<=[\r\n]#)[ \t]*+[\r\n]")


def guess(file: Opened) -> Listing | None:
    """The graph, if the lines above a lone ``#`` declare every node of those below it."""
    above = itertools.takewhile(lambda line: line.strip() != "#", file.text.start.split("\n", 200))
    ids = [line.split(None, 1)[0] for line in above if line.strip()]
    if not ids or len(set(ids)) < len(ids) or any(name[0] in "#%" for name in ids):
        return None
    if not any(b"#" in part and _DIVIDER.search(b"\n" + part) for part in blocks_of(file.text, 0)):
        return None
    try:
        listing = read(file)
    except ValueError:
        return None
    declared = list(map(str, listing.attributes.get("id", listing.names)))
    labels = zip(declared, listing.attributes.get("label", ()), strict=False)
    if {label.split()[0] for name, label in labels if label and label != name} & set(declared):
        raise file.text.error(
            None,
            "the lines above the lone # could be the nodes of a TGF file, or edges; "
            f"give {option('format', 'tgf')} or {option('format', 'edgelist')}",
        )
    return listing if listing.ends.size else None


def read(file: Opened) -> Listing:
    """Nodes are named by their labels if all have distinct ones, and else by their ids."""
    graph, edges = Declared(file, file.text.error, 0), False
    for number, line in file.text.lines():
        if not (words := line.split(None, 1 + edges)):
            continue
        if words == ["#"] and not edges:
            edges = True
        elif not edges:
            node = graph.node(number, words[0])
            if len(words) > 1:
                graph.assign(node, "label", words[1].strip())
        elif len(words) < 2:
            raise file.text.error(number, "an edge needs two nodes")
        else:
            graph.edge(number, words[0], words[1])
    if not edges:
        cause = f"for a list of edges give {option('format', 'edgelist')}"
        raise file.text.error(None, f"TGF has a lone # below its nodes; {cause}")
    return graph.listing(named_by="label")

"""Reading a graph from a file: which format it is in, and which direction it has."""

import re
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.paths import PathLike
from ..data.graph import Graph, as_graph, from_rows
from ..data.rows import matrix_rows, simple_rows
from .formats.edge_list import declares_edges, read_adjacency_list, read_edges
from .formats.gml import read_gml
from .formats.graphml import read_graphml
from .formats.listing import Contents
from .formats.matrices import BANNER, read_matrix_market, read_matrix_table, read_npz
from .formats.metis import may_be_metis, read_metis
from .formats.pajek import read_pajek
from .labels import add_node_table
from .store.saved import load
from .tables.cells import is_count
from .tables.columns import Chosen
from .tables.matrix import is_matrix
from .tables.source import Source, open_source
from .tables.table import Table
from .tables.text import Text, decode

FORMATS = ("edgelist", "adjlist", "matrix", "mtx", "metis", "graphml", "gml", "pajek", "npz")

_NOTES = r"(?:\s*+[#%].*+)*+\s*+"
_SIGNATURES = {
    "mtx": BANNER.pattern,
    "graphml": r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|gexf|html)",
    "pajek": rf"{_NOTES}\*(vertices|network)\b",
    "gml": rf'{_NOTES}(?:(?!graph\b)[a-z]\w*+\s++(?:"[^"]*+"|[\w.]++){_NOTES}){{0,9}}graph\s*\[',
}
# Formats that would otherwise pass for edge lists.
_UNREAD = {
    "JSON": r'\s*(\{\s*"[^"]*"\s*:|\[\s*[\[{])',
    "Graphviz's DOT": r'\s*(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{',
    "DIMACS": r"(c\b.*+\s*+)*+p [a-z]+ +\d+ +\d+",
    "UCINET's DL": r"\s*dl\b[\s,]*n[rc]? *=",
    "GDF": r"\s*nodedef>",
}
_SUFFIXES = {".adjlist": "adjlist", ".mtx": "mtx", ".gml": "gml", ".graphml": "graphml"}


@dataclass(frozen=True)
class GraphFile:
    """A graph, and how its file was read."""

    graph: Graph
    format: str  # One of FORMATS, or "hopdist" for a saved graph.
    direction: str  # "declared", "forced" or "default"
    reason: str  # The same in words, to follow "directed, " or "undirected, ".
    loops: int = 0
    repeats: int = 0
    encoding: str | None = None
    skipped: tuple[int, ...] = ()  # The lines that were read as titles or a header.


def read_graph(
    path: PathLike,
    directed: bool | None = None,
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    columns: Chosen | None = None,
    comments: str | None = None,
    bipartite: bool = False,
    nodes: PathLike | None = None,
    member: str | None = None,
) -> Graph:
    """The graph in a file, which may be compressed or in a zip or tar archive.

    Loops and repeated edges are dropped and weights are ignored. Node names are integers if all
    of them are, and text otherwise; node attributes go to `Graph.attributes`. A file that is
    broken, or could be read in two ways, is a ValueError that names the line. Time and memory
    grow with the size of the file, never with the size of a node's id.

    Parameters
    ----------
    directed : bool, optional
        By default what the file declares, and else False. A matrix is directed unless symmetric.
    format : str, optional
        ``"edgelist"``, ``"adjlist"``, ``"matrix"`` (a table), ``"mtx"``, ``"metis"``,
        ``"graphml"``, ``"gml"``, ``"pajek"`` or ``"npz"``. By default the content decides, and
        then the suffix.
    encoding : str, optional
        By default what the file marks, else UTF-8, else Windows-1252.
    delimiter : str, optional
        The character between a table's cells; a space stands for any white space.
    header : bool, optional
        Whether an edge list has a header. False makes every row an edge.
    columns : pair of str or int, optional
        An edge list's source and target columns, by name or by position from 0.
    comments : str, optional
        The characters that start a table's comment lines; by default ``#`` and ``%``.
    bipartite : bool
        Keep apart the names in an edge list's two columns, or a matrix's rows and columns, as
        ``L1``, ... and ``R1``, .... A file that declares this needs no telling.
    nodes : path, optional
        A table of nodes with a header, which adds attributes and isolated nodes.
    member : str, optional
        The file to read in an archive that holds several.
    """
    table = {"delimiter": delimiter, "header": header, "columns": columns, "comments": comments}
    file = {"format": format, "encoding": encoding, "nodes": nodes, "member": member}
    return read_graph_file(path, directed, bipartite=bipartite, **file, **table).graph  # type: ignore[arg-type]


def read_graph_file(
    path: PathLike,
    directed: bool | None = None,
    *,
    format: str | None = None,
    encoding: str | None = None,
    nodes: PathLike | None = None,
    member: str | None = None,
    **options: Any,
) -> GraphFile:
    """`read_graph`, with the facts that the command line reports."""
    if directed is not None:
        directed = checks.flag("directed", directed)
    format = checks.choice("format", format, (*FORMATS, None))
    source = open_source(path, member)
    members = _zip_members(source)
    if "hopdist.json" in members:
        return _saved_graph(path, directed)
    node_table = source.nodes if nodes is None else open_source(nodes)
    if format == "npz" or (format is None and "format.npy" in members):
        format, contents, used = "npz", read_npz(source), None
    else:
        text, suffix = decode(source, encoding), source.suffix
        del source  # A large file's bytes need not stay beside its text.
        format, contents = _read_text(text, format, suffix, **options)
        used = text.encoding
        del text
    if node_table is not None:
        add_node_table(contents, decode(node_table, encoding))
    return _build(contents, directed, format, used)


def _zip_members(source: Source) -> list[str]:
    return zipfile.ZipFile(BytesIO(source.data)).namelist() if source.data[:4] == b"PK\3\4" else []


def _saved_graph(path: PathLike, directed: bool | None) -> GraphFile:
    if not isinstance(saved := load(path), Graph):
        raise ValueError(f"{path} holds a saved {type(saved).__name__}, not a graph; use load")
    how = ("declared", "as the file declares") if directed is None else ("forced", "as asked")
    return GraphFile(as_graph(saved, directed), "hopdist", *how)


def _read_text(
    text: Text,
    format: str | None,
    suffix: str,
    delimiter: str | None = None,
    header: bool | None = None,
    columns: Chosen | None = None,
    comments: str | None = None,
    bipartite: bool = False,
) -> tuple[str, Contents]:
    bipartite = checks.flag("bipartite", bipartite)
    if format is None:
        listed = columns is not None or declares_edges(text)
        format = "edgelist" if listed else _marked_format(text) or _SUFFIXES.get(suffix)
    readers = {"graphml": read_graphml, "gml": read_gml, "pajek": read_pajek, "metis": read_metis}
    if format in readers:
        return format, readers[format](text)
    if format == "mtx":
        return format, read_matrix_market(text, bipartite)
    table = Table(text, delimiter, comments)
    if format is None and header is None and table.sample:
        sizes = table.sample[0][1]
        if suffix in (".graph", ".metis") and all(map(is_count, sizes)) and sizes[0] != "0":
            return "metis", read_metis(text)
        if may_be_metis(table):
            with suppress(ValueError):
                return "metis", read_metis(text)
    if format == "adjlist":
        return format, read_adjacency_list(table)
    if format == "matrix" or (format is None and header is not False and is_matrix(table)):
        return "matrix", read_matrix_table(table, bipartite)
    return "edgelist", read_edges(table, header, columns, bipartite)


def _marked_format(text: Text) -> str | None:
    for format, signature in _SIGNATURES.items():
        if re.match(signature, text.start, re.IGNORECASE):
            return format
    for name, signature in _UNREAD.items():
        if re.match(signature, text.start, re.IGNORECASE):
            raise text.error(None, f"this is {name}, which is not read; save it as an edge list")
    return None


def _build(contents: Contents, asked: bool | None, format: str, encoding: str | None) -> GraphFile:
    n, ends = len(contents.names), contents.ends.reshape(-1, 2)
    direction, reason, directed = "declared", "as the file declares", contents.directed
    if asked is not None:
        direction, reason, directed = "forced", "as asked", asked
    elif contents.directed is None and not contents.matrix:
        direction, reason, directed = "default", "as the file declares no direction", False
    listed = len(ends)
    if contents.mutual is not None:
        pairs = contents.mutual.reshape(-1, 2)
        reverses = pairs[pairs[:, 0] != pairs[:, 1], ::-1] if directed else pairs[:0]
        ends = np.concatenate([ends, pairs, reverses])
        listed = len(ends)
    if directed is None:
        indptr, indices, directed = matrix_rows(n, ends)
        loops, kept = int(np.count_nonzero(ends[:, 0] == ends[:, 1])), len(indices)
        if not directed:
            reason = "as every edge is listed in both directions"
        elif format != "edgelist":
            reason = "as the matrix is not symmetric"
    else:
        # An edge that the file declares undirected runs both ways, even in a directed graph.
        one_way = directed and contents.directed is not False
        indptr, indices, loops = simple_rows(n, ends, one_way)
        kept = len(indices) if one_way else len(indices) // 2
    graph = from_rows(
        indptr, indices, directed=directed, names=contents.names, attributes=contents.attributes
    )
    repeats = listed - loops - kept
    return GraphFile(
        graph, format, direction, reason, loops, repeats, encoding, tuple(contents.skipped)
    )

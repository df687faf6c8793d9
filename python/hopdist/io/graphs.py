"""Reading and writing a graph in any format of the table, and settling its direction."""

from contextlib import ExitStack
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.paths import PathLike
from ..data.columns import Chosen
from ..data.graph import Graph, as_graph, from_rows
from ..data.reading import Reading
from ..data.rows import is_symmetric, simple_rows
from .formats.edge_stream import open_file
from .formats.listing import Listing
from .formats.table import read_as, readable, writer_for
from .labels import add_node_table
from .tables.source import open_source
from .tables.text import decode

# Ends give up their memory as the rows grow. That costs time, and fewer than this are not worth it.
_SPENT_BYTES = 20 << 20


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
    of them are, and text otherwise; node attributes go to `Graph.attributes`.

    Parameters
    ----------
    path : path
        An edge list, or a file of another format, such as GraphML, GML, Pajek or Matrix Market.
    directed : bool, optional
        By default what the file declares, and else False. A matrix is directed unless symmetric.
    format : str, optional
        Such as ``"edgelist"``, ``"adjlist"``, ``"matrix"`` (a table) or ``"metis"``; an unknown
        name is refused with a list of all. By default the content decides, and then the suffix.
    encoding : str, optional
        By default what the file marks, else UTF-8, else Windows-1252.
    delimiter : str, optional
        The character between a table's cells; a space stands for any white space.
    header : bool, optional
        Whether an edge list has a header. False makes every row an edge.
    columns : pair of str or int, optional
        An edge list's source and target columns, by name or by position from 0. By default those
        that the header names, else the two that share their names, else the first two.
    comments : str, optional
        The characters that start a table's comment lines; by default ``#`` and ``%``.
    bipartite : bool
        Keep apart the names in an edge list's two columns, or a matrix's rows and columns, as
        ``L1``, ... and ``R1``, .... A file that declares this needs no telling.
    nodes : path, optional
        A table of nodes with a header, which adds attributes and isolated nodes.
    member : str, optional
        The file in an archive, or the network, variable or sheet in a file that holds several.

    Returns
    -------
    Graph
        Its `Graph.reading` says how the file was read, and how many edges were dropped.

    Raises
    ------
    ValueError
        If the file is broken, or is too ambiguous to read. It names the line, or the option that
        decides.
    MemoryError
        If the next step in reading cannot fit.

    Warns
    -----
    ReadWarning
        If the file could be read in another way. It names the option that decides.

    See Also
    --------
    write_graph : Write an edge list.
    Graph.from_edges : The same for edges that are in memory.

    Notes
    -----
    Time and memory grow with the size of the file, never with the size of a node's id. A long edge
    list in UTF-8 is read block by block, in about 8 bytes for each row and 40 or more for each
    node; if it is compressed, by way of a temporary file.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("friends.csv").write_text("source,target\\nAda,Bo\\nBo,Cy\\nCy,Bo\\n")
    >>> graph = hd.read_graph("friends.csv")
    >>> graph.names.tolist(), graph.n_edges, graph.reading.repeats
    (['Ada', 'Bo', 'Cy'], 2, 1)
    >>> hd.read_graph("friends.csv", directed=True).n_edges
    3
    """
    if directed is not None:
        directed = checks.flag("directed", directed)
    format = checks.choice("format", format, (*readable(), None))
    bipartite = checks.flag("bipartite", bipartite)
    options = delimiter, header, columns, comments, bipartite
    with ExitStack() as files:
        file = open_file(path, member, encoding, *options, files=files)
        node_table = file.source.nodes if nodes is None else open_source(nodes)
        (format, found), used = read_as(file, format), file.decoded_as
    del file  # A large file's text need not stay while its graph is built.
    if isinstance(found, Graph):
        how = ("declared", "as the file declares") if directed is None else ("forced", "as asked")
        return _recorded(as_graph(found, directed), format=format, direction=how[0], reason=how[1])
    if node_table is not None:
        add_node_table(found, decode(node_table, encoding))
    return _build(found, directed, format, used)


def write_graph(graph: Any, path: PathLike) -> None:
    """Write an edge list from which `read_graph` gets the same names, edges and direction.

    Comments at the top hold the direction and the isolated nodes. The nodes come back in order of
    name, without attributes.

    Parameters
    ----------
    graph : Graph, sparse matrix, square array, or a graph of another library
        An undirected edge is written once.
    path : path
        Cells are separated by tabs, or by commas in a ``.csv`` file. A last suffix ``.gz``,
        ``.bz2``, ``.xz`` or ``.zst`` compresses it. The suffix of another format, such as
        ``.gml``, changes nothing but gives a warning.

    See Also
    --------
    save : Keeps the nodes' order and attributes too, and is quicker to open.

    Notes
    -----
    It takes O(n + m) time and memory.

    Examples
    --------
    >>> hd.write_graph(hd.Graph.from_edges([(0, 1), (1, 2)], n=4), "path.txt.gz")
    >>> graph = hd.read_graph("path.txt.gz")
    >>> graph.n, graph.edges().tolist()
    (4, [[0, 1], [1, 2]])
    """
    writer_for(path)(as_graph(graph), path)


def _build(listing: Listing, asked: bool | None, format: str, encoding: str | None) -> Graph:
    n, ends = len(listing.names), listing.ends.reshape(-1, 2)
    direction, reason, directed = "declared", "as the file declares", listing.directed
    if asked is not None:
        direction, reason, directed = "forced", "as asked", asked
    elif listing.directed is None and not listing.matrix:
        direction, reason, directed = "default", "as the file declares no direction", False
    listed = len(ends)
    if listing.mutual is not None:
        pairs = listing.mutual.reshape(-1, 2)
        reverses = pairs[pairs[:, 0] != pairs[:, 1], ::-1] if directed else pairs[:0]
        ends = np.concatenate([ends, pairs, reverses])
        listed = len(ends)
    # An edge that the file declares undirected runs both ways, even in a directed graph.
    one_way = directed is None or (directed and listing.directed is not False)
    spend = format == "edgelist" and ends.nbytes >= _SPENT_BYTES
    indptr, indices, loops = simple_rows(n, ends, one_way, spend=spend)
    kept = len(indices) if one_way else len(indices) // 2
    if directed is None:
        directed = not is_symmetric(indptr, indices)
        if not directed:
            reason = "as every edge is listed in both directions"
        elif format != "edgelist":
            reason = "as the matrix is not symmetric"
    graph = from_rows(
        indptr, indices, directed=directed, names=listing.names, attributes=listing.attributes
    )
    return _recorded(
        graph,
        format=format,
        direction=direction,
        reason=reason,
        columns=listing.columns,
        loops=loops,
        repeats=listed - loops - kept,
        encoding=encoding,
        skipped=tuple(listing.skipped),
    )


def _recorded(graph: Graph, **facts: Any) -> Graph:
    graph.reading = Reading(directed=graph.directed, **facts)
    return graph

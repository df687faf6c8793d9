"""Tables that say something of each node: a label, or any number of attributes."""

import itertools
from typing import Any

import numpy as np

from .._runtime.paths import PathLike
from .._runtime.wording import option
from ..data.ends import heading
from ..data.graph import Graph
from ..data.schemas import LABELS, NODES
from .formats.listing import Listing
from .formats.table import writer_for
from .tables.cells import typed_names
from .tables.records import Records
from .tables.rows import Table
from .tables.source import open_source
from .tables.text import Text, decode
from .tables.writing import as_cell, delimiter_for, name_cells, write_pieces


def read_labels(
    path: PathLike,
    column: str | int | None = None,
    *,
    node_column: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    comments: str | None = None,
    member: str | None = None,
) -> dict[Any, Any]:
    """Read each node's label from a table that has a row for each node.

    Names are integers if all of them are, and text otherwise; so are labels. An empty cell is no
    label, ``NA`` is a label like any other, and two different labels for one node are an error.

    Parameters
    ----------
    path : path
        A text table or a spreadsheet, which may be compressed or in an archive. Of a Netzschleuder
        archive, the table of nodes is read.
    column, node_column : str or int, optional
        The columns of labels and of nodes, by name or by position from 0. By default those that the
        header calls so (``label``, ``group``, ...; ``node``, ``id``, ...), or the first two, with a
        `ReadWarning` if others could be meant.
    encoding, delimiter, header, comments, member : optional
        As for `read_graph`.

    Returns
    -------
    dict
        From node name to label. It serves as the ``labels`` of `measure` and `SBM.fit`.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("teams.csv").write_text("name,team\\nAnn,red\\nBob,red\\nCy,blue\\n")
    >>> hd.read_labels("teams.csv")
    {'Ann': 'red', 'Bob': 'red', 'Cy': 'blue'}
    """
    source = open_source(path, member)
    text = decode(source.nodes if source.nodes and member is None else source, encoding)
    table = Table(text, delimiter, comments)
    if node_column is None and _is_netzschleuder(text) and column not in (0, "index"):
        node_column = 0
    records = Records(table, LABELS, header, (node_column, column))
    if node_column is None and records.columns[0] in _index_and_id(records):
        records.doubt = (
            f"the nodes were taken from column {records.headings[0]!r}, but the index and the id "
            f"could each name them; choose with {option('node_column')}"
        )
    rows = [(line, *cells) for line, cells in records if cells[1]]
    if not rows:
        raise text.error(records.first_line, "the column of labels is empty")
    lines, nodes, values = zip(*rows, strict=True)
    labels: dict[Any, Any] = {}
    for line, node, label in zip(lines, typed_names(nodes), typed_names(values), strict=True):
        if labels.setdefault(node, label) != label:
            raise text.error(
                line,
                f"node {node!r} has the label {labels[node]!r} and now {label!r}; if other columns "
                f"are meant, give {option('node_column')} and {option('column')}",
            )
    records.warn()
    return labels


def write_labels(graph: Graph, path: PathLike) -> None:
    """Write a graph's `labels` as a table that `read_labels` opens."""
    if graph.labels is None:
        raise ValueError("graph has no labels to write")
    writer_for(path)  # It warns of a misleading suffix.
    delimiter = delimiter_for(path)
    labels = ("" if label is None else as_cell(str(label)) for label in graph.labels.tolist())
    rows = zip(name_cells(graph.names), labels, strict=True)
    lines = (delimiter.join(row) + "\n" for row in itertools.chain([("node", "label")], rows))
    write_pieces(path, ["".join(lines)])


def add_node_table(listing: Listing, text: Text) -> None:
    """Add the nodes of a table that no edge mentions, and make its other columns attributes."""
    records = Records(Table(text), NODES)
    if records.header is None:
        records = Records(records.table, NODES, header=True)
    header = records.header or []
    names = np.asarray(listing.names, dtype=object).tolist()
    records.columns = [_node_column(records, set(map(str, names)))]
    records.numbered = records.columns[0] in records.top.numeric
    records.columns += [at for at, name in enumerate(header) if name and at not in records.columns]
    rows = list(records)
    index = {str(name): at for at, name in enumerate(names)}
    listed: dict[int, list[str]] = {}
    for name, (line, cells) in zip(typed_names([cells[0] for _, cells in rows]), rows, strict=True):
        if listed.setdefault(index.setdefault(str(name), len(index)), cells) != cells:
            raise text.error(line, f"node {name!r} is listed twice")
    added = [None] * (len(index) - len(names))
    listing.names = typed_names(list(index))
    listing.attributes = {key: [*values, *added] for key, values in listing.attributes.items()}
    for position, at in enumerate(records.columns[1:], 1):
        filled = {node: cells[position] for node, cells in listed.items() if cells[position]}
        values = dict(zip(filled, typed_names(list(filled.values())), strict=True))
        listing.attributes[header[at]] = [values.get(node) for node in range(len(index))]


def _node_column(records: Records, names: set[str]) -> int:
    """The column that holds the graph's names: the header's, unless another has more of them."""
    if _is_netzschleuder(records.table.text) and set(records.cells[0]) & names:
        return 0
    usual = records.columns[0]
    found = [len(names.intersection(map(str, typed_names(cells)))) for cells in records.cells]
    keys = [at for at, cells in enumerate(records.cells) if len(set(cells)) == len(cells)]
    best = max([usual, *keys], key=found.__getitem__)
    if names and not found[best]:
        records.table.warn("none of its columns holds the names of the graph's nodes")
    elif best != usual and 2 * found[usual] > found[best]:
        taken, other = (heading(records.header, at) for at in (best, usual))
        records.table.warn(
            f"the nodes were taken from column {taken!r}, which has more of the graph's names "
            f"than column {other!r}; remove the one that does not name them"
        )
    return best


def _index_and_id(records: Records) -> list[int]:
    """Columns with these two headings, if they differ."""
    both = [at for at, name in enumerate(records.header or ()) if name.lower() in ("index", "id")]
    cells = [records.cells[at] for at in both]
    return both if len(cells) == 2 and cells[0] != cells[1] else []


def _is_netzschleuder(text: Text) -> bool:
    """Its edges refer to the ``# index`` of a node, whatever other ids the node has."""
    return text.start.startswith("# index,")

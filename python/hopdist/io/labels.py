"""Tables that say something of each node: a label, or any number of attributes."""

import itertools
from typing import Any

import numpy as np

from .._runtime.paths import PathLike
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
    """A mapping from node name to label, from a table with a row for each node.

    Names are integers if all of them are, and text otherwise; so are labels. An empty cell is no
    label, ``NA`` is a label like any other, and two different labels for one node are an error.

    Parameters
    ----------
    column, node_column : str or int, optional
        The columns of labels and of nodes, by name or by position from 0. By default those that
        the header calls so (``label``, ``group``, ...; ``node``, ``id``, ...), or the first two.
    encoding, delimiter, header, comments, member : optional
        As for `read_graph`.
    """
    text = decode(open_source(path, member), encoding)
    records = Records(Table(text, delimiter, comments), LABELS, header, (node_column, column))
    rows = [(line, *cells) for line, cells in records if cells[1]]
    if not rows:
        raise text.error(records.first_line, "the column of labels is empty")
    lines, nodes, values = zip(*rows, strict=True)
    labels: dict[Any, Any] = {}
    for line, node, label in zip(lines, typed_names(nodes), typed_names(values), strict=True):
        if labels.setdefault(node, label) != label:
            raise text.error(
                line, f"node {node!r} has the label {labels[node]!r} and now {label!r}"
            )
    return labels


def write_labels(graph: Graph, path: PathLike) -> None:
    """Write a graph's `labels` as a table that `read_labels` opens."""
    if graph.labels is None:
        raise ValueError("graph has no labels to write")
    writer_for(path, plain=True)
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
    records.columns += [at for at, name in enumerate(header) if name and at not in records.columns]
    rows = list(records)
    names = np.asarray(listing.names, dtype=object).tolist()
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

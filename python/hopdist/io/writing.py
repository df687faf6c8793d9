"""Writing a graph's edges and labels as text that the readers, and other programs, open."""

import importlib
import itertools
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from typing import IO, Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Array
from .._runtime.atomic import atomic_writer
from .._runtime.paths import PathLike, checked_path
from ..data.graph import Graph, as_graph
from .formats.edge_list import ISOLATED_NOTE, OWN_NOTE
from .store.export import quoted
from .tables.cells import typed_names
from .tables.source import COMPRESSORS
from .tables.text import normalised

_OTHER_FORMATS = {".adjlist", ".gexf", ".gml", ".graphml", ".json", ".mtx", ".net", ".npz", ".zip"}
_NEEDS_QUOTES = re.compile(r'^[#%]|[\s,;|"]')
_LINES_A_WRITE = 1 << 16
_ISOLATED_A_LINE = 16


def write_graph(graph: Any, path: PathLike) -> None:
    """Write an edge list from which `read_graph` gets the same names, edges and direction.

    Comments at the top hold the direction and the isolated nodes. Cells are separated by tabs, or
    by commas in a ``.csv`` file, and a last suffix ``.gz``, ``.bz2`` or ``.xz`` compresses it.
    The nodes come back in order of name, without attributes; `save` keeps everything.
    """
    graph = as_graph(graph)
    _write(path, edge_list_text(graph, _delimiter(path)))


def write_labels(graph: Graph, path: PathLike) -> None:
    """Write a graph's `labels` as a table that `read_labels` opens."""
    if graph.labels is None:
        raise ValueError("graph has no labels to write")
    delimiter = _delimiter(path)
    labels = ("" if label is None else _cell(str(label)) for label in graph.labels.tolist())
    rows = zip(_name_cells(graph.names), labels, strict=True)
    lines = (delimiter.join(row) + "\n" for row in itertools.chain([("node", "label")], rows))
    _write(path, ["".join(lines)])


def edge_list_text(graph: Graph, delimiter: str = "\t") -> Iterator[str]:
    """What `write_graph` writes, in pieces. Names that cannot be written are refused at once."""
    return _edge_lines(graph, _name_cells(graph.names), delimiter)


def _edge_lines(graph: Graph, cells: Array, delimiter: str) -> Iterator[str]:
    direction = "directed" if graph.directed else "undirected"
    yield f"{OWN_NOTE}{direction}, {graph.n} nodes, {graph.n_edges} edges\n"
    yield f"# source{delimiter}target\n"
    edges = graph.edges()
    isolated = cells[np.bincount(edges.ravel(), minlength=graph.n) == 0].tolist()
    for start in range(0, len(isolated), _ISOLATED_A_LINE):
        yield delimiter.join([ISOLATED_NOTE, *isolated[start : start + _ISOLATED_A_LINE]]) + "\n"
    both = np.concatenate([cells + delimiter, cells + "\n"])
    for start in range(0, len(edges), _LINES_A_WRITE):
        block = edges[start : start + _LINES_A_WRITE] + np.array([0, graph.n])
        yield "".join(both[block.ravel()].tolist())


def _name_cells(names: Array) -> Array:
    """The names as cells, unless reading would lose or merge some."""
    cells = list(map(str, names.tolist()))
    if names.dtype.kind in "iu":
        distinct = len(np.unique(names, return_counts=True)[0])
    else:
        for cell in cells:
            if cell in ("", ISOLATED_NOTE) or cell != cell.strip() or re.search("[\0\r\n]", cell):
                raise ValueError(f"a table cannot hold the name {checks.quote(cell)}; use save")
        distinct = len(set(typed_names([normalised(cell) for cell in cells])))
        cells = list(map(_cell, cells))
    if distinct != len(cells):
        raise ValueError("some nodes have names that read alike, and would merge; use save")
    return np.array(cells, dtype=object)


def _cell(text: str) -> str:
    return quoted(text) if _NEEDS_QUOTES.search(text) else text


def _suffixes(path: PathLike) -> tuple[str, str | None]:
    """The suffix that names the format, and the module that compresses it."""
    stem, last = os.path.splitext(checked_path(path).lower())
    return (os.path.splitext(stem)[1], COMPRESSORS[last]) if last in COMPRESSORS else (last, None)


def _delimiter(path: PathLike) -> str:
    if (suffix := _suffixes(path)[0]) in _OTHER_FORMATS:
        raise ValueError(f"path ends in {suffix}, but a plain table is written; use .txt or .csv")
    return "," if suffix == ".csv" else "\t"


def _write(path: PathLike, pieces: Iterable[str]) -> None:
    with atomic_writer(path) as file, _compressed(file, _suffixes(path)[1]) as stream:
        for piece in pieces:
            stream.write(piece.encode())


def _compressed(file: IO[bytes], compressor: str | None) -> Any:
    if compressor is None:
        return nullcontext(file)
    module = importlib.import_module(compressor)
    if compressor == "gzip":  # Without a name or a date, equal graphs give equal files.
        return module.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0)
    return module.open(file, "wb")

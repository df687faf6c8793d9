"""The table of formats, which reading, writing and the command line all follow.

A file is given to the first format that recognises its content, else to the one that its suffix
names, else to the first that can guess it. What remains is an edge list.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from ..._runtime.paths import PathLike
from ..._runtime.warnings import warn
from ...data.graph import Graph
from ..tables.frames import is_feather, is_parquet, is_workbook
from ..tables.source import Source
from ..tables.writing import split_suffixes
from . import (
    adjacency_list,
    dimacs,
    edge_list,
    frames,
    gexf,
    gml,
    graphml,
    json_graph,
    matlab,
    matrix,
    matrix_market,
    metis,
    npy,
    npz,
    pajek,
    saved,
    sif,
    tgf,
)
from .foreign import FOREIGN, NETWORKX_NOTE, TABULAR
from .listing import Listing
from .opened import Opened, starts_like


@dataclass(frozen=True)
class Format:
    """A format of graph files. One without a reader is refused by its name."""

    name: str
    suffixes: tuple[str, ...] = ()
    recognise: Callable[[Opened], bool] | None = None  # By a mark that no other format has.
    read: Callable[[Opened], Listing | Graph | Opened] | None = None  # Or gives a text table.
    write: Callable[[Graph, PathLike], None] | None = None
    _: KW_ONLY
    guess: Callable[[Opened], Listing | None] | None = None  # Reads a file that looks like one.
    by_suffix: bool = False  # Whether a suffix is evidence enough, where the content has no mark.
    certain: bool = False  # Whether the mark outweighs the format that was asked for.
    parts: bool = False  # Whether a file can hold several graphs, for ``member`` to choose among.


def _binary(
    name: str,
    suffixes: str,
    mark: Callable[[Source], bool],
    read: Callable[[Opened], Listing | Opened],
) -> Format:
    """A container, in which ``format=`` may still name the shape of the table."""
    endings = tuple(suffixes.split())
    return Format(name, endings, lambda file: mark(file.source), read, certain=True, parts=True)


EDGE_LIST = Format("edgelist", (), edge_list.recognise, edge_list.read, edge_list.write)

# Binary formats come first, since looking at a file's text refuses one that has none.
FORMATS = (
    Format("hopdist", (), saved.recognise, saved.read, certain=True),
    Format("npz", (".npz",), npz.recognise, npz.read),
    _binary("npy", ".npy", npy.is_npy, npy.read),
    _binary("mat", ".mat", matlab.is_mat, matlab.read),
    _binary("parquet", ".parquet", is_parquet, frames.read_frame),
    _binary("feather", ".feather .arrow", is_feather, frames.read_frame),
    _binary("excel", ".xlsx .xlsm .xlsb .xls .ods", is_workbook, frames.read_sheet),
    EDGE_LIST,
    Format("mtx", (".mtx",), matrix_market.recognise, matrix_market.read, by_suffix=True),
    Format("graphml", (".graphml",), graphml.recognise, graphml.read, by_suffix=True, parts=True),
    Format("gexf", (".gexf",), gexf.recognise, gexf.read, by_suffix=True, parts=True),
    Format("pajek", (".net", ".paj"), pajek.recognise, pajek.read, parts=True),
    Format("gml", (".gml",), gml.recognise, gml.read, by_suffix=True, parts=True),
    Format("json", (".json", ".cyjs"), json_graph.recognise, json_graph.read, parts=True),
    Format("dimacs", (".dimacs",), dimacs.recognise, dimacs.read),
    *(Format(name, suffixes, mark, by_suffix=True) for name, suffixes, mark in FOREIGN),
    Format(
        "adjlist",
        (".adjlist",),
        starts_like(NETWORKX_NOTE),
        adjacency_list.read,
        guess=adjacency_list.guess,
        by_suffix=True,
    ),
    Format("sif", (".sif",), None, sif.read, by_suffix=True),
    Format("tgf", (".tgf",), None, tgf.read, guess=tgf.guess, by_suffix=True),
    Format("metis", (), None, metis.read, guess=metis.guess),
    Format("matrix", (), None, matrix.read, guess=matrix.guess),
    Format("a zip archive", (".zip",)),  # It is unpacked before its format is sought.
)


def readable() -> list[str]:
    """The names that ``format=`` takes."""
    return [row.name for row in FORMATS if row.read]


def read_as(file: Opened, name: str | None) -> tuple[str, Listing | Graph]:
    """A file's format, found out unless it is named, and what the file holds."""
    file.asked = name
    found = _identified(file, name)
    if not (found and found.parts):
        file.source.refuse_member()
    for row in () if found else FORMATS:
        if row.guess and (listing := row.guess(file)):
            return row.name, listing
    found = found or EDGE_LIST
    if found.read is None:
        cause = f"this is {found.name}, which is not read; save it as an edge list"
        raise ValueError(f"{file.source.name}: {cause}")
    if isinstance(content := found.read(file), Opened):
        content = read_as(content, None if content.asked == found.name else content.asked)[1]
    return found.name, content


def writer_for(path: PathLike) -> Callable[[Graph, PathLike], None]:
    """The writer that a path's suffix asks for. Where there is none, it warns of the suffix."""
    suffix = split_suffixes(path)[0]
    row = next((row for row in FORMATS if suffix in row.suffixes), EDGE_LIST)
    if row.write is None:
        cause = "but a plain table is written, which other programs will not expect"
        warn(f"path ends in {suffix}, {cause}; use .txt or .csv", UserWarning)
        return edge_list.write
    return row.write


def _identified(file: Opened, name: str | None) -> Format | None:
    for row in FORMATS:
        overruled = name or (file.columns is not None and row.name in TABULAR)
        if row.name == name or (
            (row.certain or not overruled) and row.recognise and row.recognise(file)
        ):
            return row
    if file.columns is not None:
        return EDGE_LIST
    suffix = file.source.suffix
    return next((row for row in FORMATS if row.by_suffix and suffix in row.suffixes), None)

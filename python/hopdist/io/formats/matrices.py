"""Adjacency matrices: Matrix Market, SciPy's .npz, and tables."""

import io
import re
import zipfile
import zlib

import numpy as np
import scipy

from ..._runtime.archive import DAMAGE, read_member
from ..._runtime.wording import option
from ...data.rows import checked_coo, nonzeros
from ..tables.cells import is_count
from ..tables.matrix import read_grid
from ..tables.source import Source
from ..tables.table import Table
from ..tables.text import Text
from .listing import Contents, check_node_count, two_sided

# Network Repository writes the banner with one percent sign.
BANNER = re.compile(r"\s*%+ *MatrixMarket\b", re.IGNORECASE)


def read_matrix_market(text: Text, bipartite: bool) -> Contents:
    """Nodes are named from 1. A matrix that is not square is a bipartite graph."""
    entries, symmetric = market_entries(text)
    rows, columns = entries.shape
    ends = np.column_stack(entries.coords)[entries.data != 0]
    if rows != columns or bipartite:
        return two_sided(range(1, rows + 1), range(1, columns + 1), ends)
    if symmetric:  # SciPy has added the other triangle.
        return Contents(np.arange(1, rows + 1), ends[ends[:, 0] >= ends[:, 1]], directed=False)
    return Contents(np.arange(1, rows + 1), ends, matrix=True)


def market_entries(text: Text) -> tuple[scipy.sparse.coo_array, bool]:
    """The matrix in a Matrix Market file, and whether the file declares it symmetric."""
    filled = ((number, line.split()) for number, line in text.lines() if line.strip())
    first, words = next(filled, (1, [""]))
    banner = " ".join(words)
    if not (found := BANNER.match(banner)):
        raise text.error(
            first,
            f"expected %%MatrixMarket; for a list of edges give {option('format', 'edgelist')}",
        )
    kind = banner[found.end() :].lower().split()
    line, sizes = next((row for row in filled if row[1][0][0] != "%"), (first, []))
    if len(sizes) != (2 if "array" in kind else 3) or not all(map(is_count, sizes)):
        raise text.error(line, f"expected the size of the matrix, not {' '.join(sizes)!r}")
    rows, columns, *stored = map(int, sizes)
    check_node_count(max(rows, columns), len(text.data), f"{text.name}, line {line}")
    symmetric = "general" not in kind
    if symmetric and rows != columns:
        raise text.error(line, f"a symmetric matrix cannot be {rows} by {columns}")
    if (stored[0] if stored else rows * (columns - 1) // 2) > len(text.data):
        raise text.error(line, "the file is too short for the entries that this line announces")
    # SciPy wants the banner exact, and no comments among the entries. Lines keep their numbers.
    body = text.content.split("\n", line)[-1]
    body = re.sub(r"(?m)^\s*?%.*", "", body) if "%" in body else body
    clean = f"%%MatrixMarket {' '.join(kind)}\n" + "%\n" * (line - 2) + f"{' '.join(sizes)}\n{body}"
    try:
        entries = scipy.sparse.coo_array(
            scipy.io.mmread(io.BytesIO(clean.encode()), spmatrix=False)
        )
    except (OverflowError, ValueError) as error:
        where, cause = re.fullmatch(r"(?:Line (\d+): )?(.*)", str(error), re.DOTALL).groups()  # type: ignore[union-attr]
        hint = " (Matrix Market numbers rows and columns from 1)" if "bounds" in cause else ""
        raise text.error(int(where) if where else line, cause + hint) from None
    if np.isnan(entries.data).any():
        at = re.search("nan", body, re.IGNORECASE)
        raise text.error(line + 1 + body.count("\n", 0, at.start() if at else 0), "an entry is NaN")
    return entries, symmetric


def read_npz(source: Source) -> Contents:
    """Nodes are named from 0."""
    n, ends = nonzeros(npz_entries(source))
    return Contents(np.arange(n), ends, matrix=True)


def npz_entries(source: Source) -> scipy.sparse.coo_array:
    """A matrix from ``scipy.sparse.save_npz``, whose own reader believes any size it is told."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            arrays = {name[:-4]: read_member(archive, name) for name in archive.namelist()}
        kind = np.asarray(arrays["format"], dtype=str).item()
        shape = tuple(arrays["shape"].tolist())
        check_node_count(max(shape), sum(array.nbytes for array in arrays.values()), "its shape")
        if kind == "coo":
            where = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
            parts: tuple[object, ...] = arrays["data"], tuple(where)
        else:
            keys = ("data", "offsets") if kind == "dia" else ("data", "indices", "indptr")
            parts = tuple(arrays[key] for key in keys)
        if kind not in ("bsr", "coo", "csc", "csr", "dia"):
            raise ValueError(f"its format is {kind!r}")
        return checked_coo("it", getattr(scipy.sparse, f"{kind}_array")(parts, shape=shape))
    except (*DAMAGE, zlib.error) as error:
        raise ValueError(f"{source.name} is not a graph's sparse matrix: {error}") from None


def read_matrix_table(table: Table, bipartite: bool) -> Contents:
    """An empty cell is a zero."""
    grid = read_grid(table, None, likely=".", blank="0")
    if bipartite:
        rows, columns = map(range, grid.values.shape)
        contents = two_sided(grid.rows or rows, grid.columns or columns, np.argwhere(grid.values))
    else:
        names, values = grid.square(table)
        contents = Contents(names or np.arange(len(values)), np.argwhere(values), matrix=True)
    contents.skipped = grid.skipped
    return contents

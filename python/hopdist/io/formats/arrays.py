"""What an array or a data frame from a file is: an adjacency matrix, or a list of edges."""

from dataclasses import replace
from typing import Any

import numpy as np
import scipy

from ..._runtime.aliases import Array
from ..._runtime.optional import optional_import
from ..._runtime.wording import option
from ...data.edges import frame_edges
from ..tables import frames
from ..tables.source import require_room
from ..tables.text import normalised
from .listing import BYTES_A_NAME, Listing, Numbering, check_node_count, two_sided
from .opened import Opened

_MOST_COLUMNS = 8  # Of a list of edges that is known without being told.
# A frame with more rows than this, and than it has columns, is no matrix and needs no text.
_SHORT_ROWS = 1000


def from_array(file: Opened, array: Any, first: int) -> Listing | Opened:
    """A matrix, whose nodes are named from ``first``, or edges in rows or in two rows."""
    name, shape, numbers = file.source.name, array.shape, array.dtype.kind in "biufc"
    if scipy.sparse.issparse(array):
        return _matrix(file, array, first)
    if len(shape) != (1 if array.dtype.names else 2) or not array.size:
        raise ValueError(
            f"{name}: an array of shape {shape} is neither a matrix nor a list of edges"
        )
    told = file.columns is not None or file.asked == "edgelist"
    if numbers and not told and (file.asked == "matrix" or _is_matrix(file, array)):
        return _matrix(file, array, first)
    if not told and len(shape) == 2 and shape[0] == 2 < shape[1]:
        array = array.T
    if array.dtype.kind == "S":
        array = np.char.decode(array, errors="replace")
    require_room(2 * array.nbytes + 100 * len(array), name)
    native = array.astype(array.dtype.newbyteorder("="), copy=False)
    frame = optional_import("pandas", "reading a list of edges").DataFrame(native)
    found = from_frame(replace(file, source=replace(file.source, member=None)), frame)
    if isinstance(found, Opened):
        found.header, found.asked = bool(array.dtype.names), "edgelist"
    return found


def from_frame(file: Opened, frame: Any) -> Listing | Opened:
    """A long list of edges straight from its columns; any other table as text."""
    named, side = frames.has_header(frame), frames.has_side(frame)
    directions = any(str(label).lower() == "type" for label in frame.columns)  # Gephi's.
    if (
        len(frame) <= max(_SHORT_ROWS, frame.shape[1])
        or file.bipartite
        or directions
        or side
        or file.asked in ("matrix", "adjlist")
    ):
        source = frames.frame_text(file.source, frame)
        header = True if named or side else None if len(frame) <= frame.shape[1] else False
        if frames.is_square(frame) and file.columns is None and file.asked != "edgelist":
            file = replace(file, asked="matrix")
        return replace(file, source=source, encoding=None, delimiter="\t", header=header)
    frame = frame if named else frame.set_axis(range(frame.shape[1]), axis=1)
    require_room(BYTES_A_NAME * len(frame), file.source.name)
    found = frame_edges(frame, file.columns, file.source.name)
    if isinstance(found.names, np.ndarray):
        return Listing(found.names, found.ends)
    number = Numbering()
    codes = np.array([number[normalised(str(name)).strip()] for name in found.names])
    return Listing(*number.sorted(codes[found.ends]))


def _is_matrix(file: Opened, array: Array) -> bool:
    """Whether an array of numbers is a matrix and not a list of edges, unless it could be both."""
    rows, columns = array.shape
    if rows == columns > 4:
        return True
    require_room(20 * array.size, file.source.name)
    binary = bool(((array == 0) | (array == 1)).all())
    whole = (np.isfinite(array) & (array == np.trunc(array.real * 1.0))).all(axis=int(rows == 2))
    as_edges = option("columns", (0, 1))
    if rows == columns:
        hollow = not array.diagonal().any() or np.array_equal(array, array.T)
        if (binary and rows > 2) or (hollow and (binary or rows > 2)) or not whole.any():
            return True
        advice = f"a matrix or a list of edges; give {option('format', 'matrix')} or {as_edges}"
    elif array.shape == (2, 3) and not file.bipartite:
        advice = f"two edges or three; give {as_edges} for two, or save three as rows"
    else:
        width = 2 if rows == 2 else columns
        empty = width > 2 and np.count_nonzero(array) < 0.6 * array.size
        narrow = 2 <= width <= _MOST_COLUMNS and whole.sum() >= 2
        if narrow and not empty and (not binary or rows == 1):
            return False
        if file.bipartite:
            return True
        advice = (
            "a matrix between two sets of nodes, or a list of edges; "
            f"give {option('bipartite', True)} or {as_edges}"
        )
    raise ValueError(f"{file.source.name}: the array of shape {array.shape} could be {advice}")


def _matrix(file: Opened, matrix: Any, first: int) -> Listing:
    """A sparse matrix that is not square is a bipartite graph. An infinite entry is no edge."""
    name, (rows, columns) = file.source.name, matrix.shape
    sparse = scipy.sparse.issparse(matrix)
    values = matrix.data if sparse else matrix
    check_node_count(max(rows, columns), len(file.source.data) + values.nbytes, name)
    require_room(4 * values.size + 40 * np.count_nonzero(values), name)
    if np.isnan(values).any():
        raise ValueError(f"{name}: the matrix has NaN; put 0 where there is no edge")
    kept = (values != 0) & np.isfinite(values)
    ends = np.column_stack(matrix.coords)[kept] if sparse else np.argwhere(kept)
    if rows != columns or file.bipartite:
        return two_sided(range(first, first + rows), range(first, first + columns), ends)
    return Listing(np.arange(first, first + rows), ends, matrix=True)

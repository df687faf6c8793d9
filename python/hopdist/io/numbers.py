"""Arrays of numbers, for the models that the command line builds."""

import re

import numpy as np
import scipy

from .._runtime.aliases import Array
from .._runtime.paths import PathLike
from .formats.matlab import is_mat, mat_array
from .formats.matrix_market import market_entries
from .formats.npy import is_npy, npy_array
from .formats.npz import npz_entries
from .tables.cells import parse_numbers
from .tables.rows import Table
from .tables.source import open_source
from .tables.text import decode

# A number, or what a program writes in place of one. Neither is a heading.
_VALUE = re.compile(
    r"[-+.,\d]*\d[-+.,\de]*|[-+]?(nan|inf(inity)?)|n/?a|null|none|#\S+[!?]|#n/a", re.I
)


def read_numbers(path: PathLike) -> "Array | scipy.sparse.coo_array":
    """The array in a .npy or .mat file or a table, or the sparse matrix in a .npz or .mtx file.

    A table of one row or one column is a vector. Rows above the first number are a heading.
    """
    source = open_source(path)
    if is_npy(source) or source.suffix == ".npy":
        return npy_array(source)
    if is_mat(source):  # MATLAB has no vectors, only matrices of one row or column.
        array = mat_array(source)
        return array.ravel() if isinstance(array, np.ndarray) and 1 in array.shape else array
    if source.suffix == ".npz":
        return npz_entries(source)
    text = decode(source)
    if source.suffix == ".mtx":
        return market_entries(text)[0]
    table, cells, lines, width = Table(text, comments="%"), [], [], 0
    for line, row in table.rows():
        while not row[-1]:
            row.pop()
        if not width and not any(map(_VALUE.fullmatch, row)):
            continue
        if len(row) != (width := width or len(row)):
            raise text.error(
                line, f"expected {width} numbers, as in the rows above, not {len(row)}"
            )
        cells += row
        lines += [line] * width
    if not cells:
        raise text.error(None, "there are no numbers in it")
    values = parse_numbers(text, cells, lines, None, likely="." if table.delimiter != ";" else None)
    return values if width in (1, len(values)) else values.reshape(-1, width)

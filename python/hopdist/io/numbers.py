"""Arrays of numbers, for the models that the command line builds."""

import io
import re
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from .archive import DAMAGE
from .cells import parse_numbers
from .paths import PathLike
from .source import open_source
from .table import Table
from .text import decode


def read_numbers(path: PathLike) -> Any:
    """The array in a .npy file or a table, or the sparse matrix in a .npz or .mtx file.

    A table of one row or one column is a vector. Rows above the first number are a heading.
    """
    suffix = Path(path).suffix.lower()
    if suffix in (".npy", ".npz", ".mtx"):
        data = io.BytesIO(Path(path).read_bytes())
        try:
            if suffix == ".npy":
                return np.load(data, allow_pickle=False)
            return (
                scipy.sparse.load_npz(data)
                if suffix == ".npz"
                else scipy.io.mmread(data, spmatrix=False)
            )
        except DAMAGE as error:
            raise ValueError(f"{path} is not a readable {suffix} file: {error}") from None
    text = decode(open_source(path), None)
    table, cells, lines, width = Table(text), [], [], 0
    for line, row in table.rows():
        while not row[-1]:
            row.pop()
        if not width and not any(re.fullmatch(r"[-+.,\d]*\d[-+.,\deE]*", cell) for cell in row):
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

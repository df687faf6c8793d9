"""Writing tables so that the readers, and other programs, get the same cells back."""

import os
import re
from collections.abc import Iterable
from contextlib import nullcontext
from typing import IO, Any

import numpy as np

from ..._runtime import checks
from ..._runtime.aliases import Array
from ..._runtime.atomic import atomic_writer
from ..._runtime.paths import PathLike, checked_path
from .cells import typed_names
from .source import COMPRESSORS, codec
from .text import normalised

# It starts a comment that lists nodes without edges, so no node may have it for a name.
ISOLATED_NOTE = "# isolated:"

_NEEDS_QUOTES = re.compile(r'^[#%]|[\s,;|"]')


def name_cells(names: Array) -> Array:
    """The names as cells, unless reading would lose or merge some."""
    cells = list(map(str, names.tolist()))
    if names.dtype.kind in "iu":
        distinct = len(np.unique(names, return_counts=True)[0])
    else:
        for cell in cells:
            if cell in ("", ISOLATED_NOTE) or cell != cell.strip() or re.search("[\0\r\n]", cell):
                raise ValueError(f"a table cannot hold the name {checks.quote(cell)}; use save")
        distinct = len(set(typed_names([normalised(cell) for cell in cells])))
        cells = list(map(as_cell, cells))
    if distinct != len(cells):
        raise ValueError("some nodes have names that read alike, and would merge; use save")
    return np.array(cells, dtype=object)


def quoted(text: str) -> str:
    """A cell in quotes."""
    return '"' + text.replace('"', '""') + '"'


def as_cell(text: str) -> str:
    """Text in quotes if it could be taken for a comment, or for several cells."""
    return quoted(text) if _NEEDS_QUOTES.search(text) else text


def split_suffixes(path: PathLike) -> tuple[str, str | None]:
    """The suffix that names the format, and the module that compresses it."""
    stem, last = os.path.splitext(checked_path(path).lower())
    return (os.path.splitext(stem)[1], COMPRESSORS[last]) if last in COMPRESSORS else (last, None)


def delimiter_for(path: PathLike) -> str:
    """Commas for a ``.csv`` file, and else tabs."""
    return "," if split_suffixes(path)[0] == ".csv" else "\t"


def write_pieces(path: PathLike, pieces: Iterable[str]) -> None:
    """Write text in one step, compressed if the last suffix says so."""
    with atomic_writer(path) as file, _compressed(file, split_suffixes(path)[1]) as stream:
        for piece in pieces:
            stream.write(piece.encode())


def _compressed(file: IO[bytes], compressor: str | None) -> Any:
    if compressor is None:
        return nullcontext(file)
    module = codec(compressor)
    if compressor == "gzip":  # Without a name or a date, equal graphs give equal files.
        return module.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0)
    return module.open(file, "wb")

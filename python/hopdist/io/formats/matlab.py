"""MATLAB's ``.mat``, through SciPy."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import scipy

from ..._runtime.apart import call_apart
from ..tables.source import Source
from .arrays import from_array
from .listing import Listing
from .opened import Opened


def is_mat(source: Source) -> bool:
    """Whether a file is MATLAB's, up to version 7. Version 4 has no mark."""
    if source.data[124:128] in (b"\0\1IM", b"\1\0MI"):
        return True
    return source.suffix == ".mat" and source.data[12:16] == bytes(4) and b"\0\0" in source.data[:4]


def read(file: Opened) -> Listing | Opened:
    """A matrix's nodes are named from 1."""
    return from_array(file, mat_array(file.source, graph=True), 1)


def mat_array(source: Source, graph: bool = False) -> Any:
    """The variable that ``member`` names, or the only one; a struct's field is ``Problem.A``.

    For a ``graph``, vectors and the data of a square matrix's nodes need no choosing from.
    """
    try:  # SciPy's reader trusts the file, and a damaged one kills its process.
        arrays = call_apart(_variables, source.data)
    except ChildProcessError as error:
        raise ValueError(f"{source.name} cannot be read as a MATLAB file: {error}") from None
    names = list(arrays)
    if graph and source.member is None:
        names = [name for name in names if min(arrays[name].shape) > 1] or names
        squares = [name for name in names if len(set(arrays[name].shape)) == 1]
        if len(squares) == 1 and all(arrays[squares[0]].shape[0] in arrays[k].shape for k in names):
            names = squares
    return arrays[names[source.choose(names, "matrix of numbers")]]


def _variables(data: bytes) -> dict[str, Any]:
    def walk(fields: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
        for name, value in fields.items():
            if scipy.sparse.issparse(value):
                if value.format == "csc":
                    value.check_format(full_check=True)
                yield prefix + name, scipy.sparse.coo_array(value)
            elif not isinstance(value, np.ndarray) or name.startswith("__"):
                continue
            elif value.dtype.names and value.size == 1:
                inner = dict(zip(value.dtype.names, value.item(), strict=True))
                yield from walk(inner, f"{prefix}{name}.")
            elif value.dtype.kind in "biufc" and value.size:
                yield prefix + name, value

    return dict(walk(scipy.io.loadmat(io.BytesIO(data), spmatrix=False), ""))

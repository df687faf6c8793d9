"""Sparse matrices as ``scipy.sparse.save_npz`` writes them."""

import io
import zipfile
import zlib

import numpy as np
import scipy

from ..._runtime.archive import DAMAGE, read_member
from ...data.rows import checked_coo, nonzeros
from ..tables.source import Source
from .listing import Listing, check_node_count
from .opened import Opened, zip_with

recognise = zip_with("format.npy")


def read(file: Opened) -> Listing:
    """Nodes are named from 0."""
    n, ends = nonzeros(npz_entries(file.source))
    return Listing(np.arange(n), ends, matrix=True)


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

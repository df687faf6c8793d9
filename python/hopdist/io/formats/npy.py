"""NumPy's ``.npy``."""

import io

from ..._runtime.aliases import Array
from ..._runtime.archive import DAMAGE, read_array
from ..tables.source import Source
from .arrays import from_array
from .listing import Listing
from .opened import Opened


def is_npy(source: Source) -> bool:
    """Whether a file is a NumPy array."""
    return source.data.startswith(b"\x93NUMPY")


def read(file: Opened) -> Listing | Opened:
    """A matrix's nodes are named from 0."""
    return from_array(file, npy_array(file.source), 0)


def npy_array(source: Source) -> Array:
    """The array in a ``.npy`` file. One of Python objects is refused, as it would be unpickled."""
    source.refuse_member()
    try:
        return read_array(io.BytesIO(source.data), len(source.data), "the array")
    except DAMAGE as error:
        raise ValueError(f"{source.name} is not a readable .npy file: {error}") from None

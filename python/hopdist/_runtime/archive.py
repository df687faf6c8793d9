"""The container of every file that hopdist saves: a JSON header and named arrays.

It is an uncompressed zip file that holds ``hopdist.json`` and one ``NAME.npy`` for each array, so
``numpy.load`` opens it too. Zip's checksums detect damage, and since nothing is compressed, no
array can be larger than the file.
"""

import json
import math
import os
import zipfile
from collections.abc import Mapping
from typing import IO, Any

import numpy as np

from .aliases import Array
from .atomic import atomic_writer
from .limits import require_memory
from .paths import PathLike, checked_path

VERSION = 1

_INDEX = "hopdist.json"
_CHUNK_BYTES = 1 << 22
# What zipfile, json and NumPy raise on bytes that they cannot make sense of.
DAMAGE = (zipfile.BadZipFile, EOFError, LookupError, OSError, RuntimeError, TypeError, ValueError)


def write_archive(path: PathLike, header: Mapping[str, Any], arrays: Mapping[str, Array]) -> None:
    """Write JSON values and arrays (not of objects) atomically. Equal input gives equal bytes."""
    index = {"version": VERSION, "arrays": list(arrays), "header": dict(header)}
    text = json.dumps(index, default=_plain)
    with atomic_writer(path) as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_INDEX), text)
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)


def read_archive(path: PathLike) -> tuple[dict[str, Any], dict[str, Array]]:
    """The header and arrays of a file. A damaged, foreign or newer one is a ValueError."""
    name = checked_path(path)
    with open(name, "rb") as file:
        size = os.fstat(file.fileno()).st_size
        try:
            with zipfile.ZipFile(file) as archive:
                members = archive.infolist()
                if _INDEX not in archive.namelist():
                    raise ValueError(f"it has no {_INDEX}")
                if any(member.compress_type != zipfile.ZIP_STORED for member in members):
                    raise ValueError("its contents have been compressed")
                if sum(member.file_size for member in members) > size:
                    raise ValueError("its contents claim to be larger than the file")
                index = json.loads(archive.read(_INDEX))
                if (version := index["version"]) <= VERSION:
                    keys = index["arrays"]
                    arrays = {key: read_member(archive, f"{key}.npy") for key in keys}
                    return dict(index["header"]), arrays
        except DAMAGE as error:
            raise ValueError(f"{name} is damaged, or was not saved by hopdist: {error}") from None
    raise ValueError(
        f"{name} is in version {version} of the saved format, and this hopdist reads up to "
        f"version {VERSION}; upgrade hopdist"
    )


def read_member(archive: zipfile.ZipFile, name: str) -> Array:
    """An ``.npy`` member, taking no more memory than its bytes really fill."""
    with archive.open(name) as member:
        return read_array(member, archive.getinfo(name).file_size, name)


def read_array(stream: IO[bytes], length: int, name: str) -> Array:
    """The array in a stream of ``length`` bytes in the ``.npy`` format."""
    shape, fortran, dtype = _array_header(stream)
    size = math.prod(shape) * dtype.itemsize
    if dtype.hasobject or dtype.itemsize == 0:
        raise ValueError(f"{name} holds {dtype} values")
    if size != length - stream.tell():
        raise ValueError(f"the shape {shape} of {name} does not match its size")
    require_memory(size, f"the array {name}", "open the file on a larger machine")
    data = bytearray()
    while chunk := stream.read(_CHUNK_BYTES):
        data += chunk
    return np.frombuffer(data, dtype).reshape(shape, order="F" if fortran else "C")


def _array_header(member: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    from tokenize import TokenError

    npy = np.lib.format
    try:
        first = npy.read_magic(member) == (1, 0)
        return (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(member)
    except (SyntaxError, TokenError):
        raise ValueError("an array's header is unreadable") from None


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise TypeError(f"a header holds JSON values, not {type(value).__name__}")

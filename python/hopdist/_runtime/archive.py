"""The container of every file that hopdist saves: a JSON header and named arrays.

It is an uncompressed zip file that holds ``hopdist.json`` and one ``NAME.npy`` for each array, so
``numpy.load`` opens it too. Zip's checksums detect damage, and since nothing is compressed, no
array can be larger than the file. Arrays are aligned, so that they can be mapped.
"""

import json
import math
import os
import struct
import zipfile
import zlib
from collections.abc import Mapping
from io import BufferedReader
from typing import IO, Any, Literal

import numpy as np

from .aliases import Array
from .atomic import atomic_writer
from .limits import require_memory
from .mapped import MappedFile
from .paths import PathLike, checked_path

VERSION = 1

_INDEX = "hopdist.json"
_CHUNK_BYTES = 1 << 20
_ALIGNMENT = 64
# The fixed part of a member's header in a zip file, of which the last two fields are the lengths of
# its name and its extra fields. Among those are 20 bytes of large sizes, and our padding.
_MEMBER, _SIZES_BYTES, _PADDING = struct.Struct("<26xHH"), 20, 0xD935
# What zipfile, json and NumPy raise on bytes that they cannot make sense of.
DAMAGE = (zipfile.BadZipFile, EOFError, LookupError, OSError, RuntimeError, TypeError, ValueError)


def write_archive(path: PathLike, header: Mapping[str, Any], arrays: Mapping[str, Array]) -> None:
    """Write JSON values and arrays (not of objects) atomically. Equal input gives equal bytes."""
    index = {"version": VERSION, "arrays": list(arrays), "header": dict(header)}
    text = json.dumps(index, default=_plain)
    with atomic_writer(path) as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_INDEX), text)
        for name, array in arrays.items():
            info = zipfile.ZipInfo(f"{name}.npy")
            header_bytes = _MEMBER.size + len(info.filename.encode()) + _SIZES_BYTES + 4
            padding = -(archive.start_dir + header_bytes) % _ALIGNMENT
            info.extra = struct.pack("<HH", _PADDING, padding) + bytes(padding)
            with archive.open(info, "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)


def read_archive(path: PathLike, mmap: bool = False) -> tuple[dict[str, Any], dict[str, Array]]:
    """The header and arrays of a file. A damaged, foreign or newer one is a ValueError.

    With ``mmap`` the arrays are views of the file, except any that it holds unaligned.
    """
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
                    mapped = MappedFile.of(file) if mmap else None
                    arrays = {
                        key: _stored_array(file, archive, f"{key}.npy", mapped)
                        for key in index["arrays"]
                    }
                    return dict(index["header"]), arrays
        except DAMAGE as error:
            raise ValueError(f"{name} is damaged, or was not saved by hopdist: {error}") from None
    raise ValueError(
        f"{name} is in version {version} of the saved format, and this hopdist reads up to "
        f"version {VERSION}; upgrade hopdist"
    )


def _stored_array(
    file: BufferedReader, archive: zipfile.ZipFile, name: str, mapped: MappedFile | None
) -> Array:
    """A member that is not compressed, read straight into its place, or checked and mapped."""
    info = archive.getinfo(name)
    with archive.open(info) as member:
        shape, order, dtype = _layout(member, info.file_size, name)
        skipped = member.tell()
    file.seek(info.header_offset)
    file.seek(sum(_MEMBER.unpack(file.read(_MEMBER.size))), os.SEEK_CUR)
    checksum, offset, size = zlib.crc32(file.read(skipped)), file.tell(), info.file_size - skipped
    if mapped is None or offset % dtype.alignment:
        require_memory(size, f"the array {name}", "open the file on a larger machine")
        room = np.empty(size, np.uint8)
        flat = room.view(dtype)
    else:
        room = np.empty(min(size, _CHUNK_BYTES), np.uint8)
        flat = mapped.array(offset, dtype, math.prod(shape))
    for first in range(0, size, _CHUNK_BYTES):
        chunk = room[first % len(room) :][: min(size - first, _CHUNK_BYTES)].data
        if file.readinto(chunk) < len(chunk):
            raise ValueError(f"{name} is cut short")
        checksum = zlib.crc32(chunk, checksum)
    if checksum != info.CRC:
        raise ValueError(f"the checksum of {name} is wrong")
    return flat.reshape(shape, order=order)


def read_member(archive: zipfile.ZipFile, name: str) -> Array:
    """An ``.npy`` member, taking no more memory than its bytes really fill."""
    with archive.open(name) as member:
        return read_array(member, archive.getinfo(name).file_size, name)


def read_array(stream: IO[bytes], length: int, name: str) -> Array:
    """The array in a stream of ``length`` bytes in the ``.npy`` format."""
    shape, order, dtype = _layout(stream, length, name)
    require_memory(length, f"the array {name}", "open the file on a larger machine")
    data = bytearray()
    while chunk := stream.read(_CHUNK_BYTES):
        data += chunk
    return np.frombuffer(data, dtype).reshape(shape, order=order)


def _layout(
    stream: IO[bytes], length: int, name: str
) -> tuple[tuple[int, ...], Literal["C", "F"], np.dtype[Any]]:
    """The shape, order and type that an ``.npy`` header gives, if they fill the rest exactly."""
    shape, fortran, dtype = _array_header(stream)
    if dtype.hasobject or dtype.itemsize == 0:
        raise ValueError(f"{name} holds {dtype} values")
    if math.prod(shape) * dtype.itemsize != length - stream.tell():
        raise ValueError(f"the shape {shape} of {name} does not match its size")
    return shape, "F" if fortran else "C", dtype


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

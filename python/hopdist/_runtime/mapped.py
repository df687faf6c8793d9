"""Arrays that are mapped from a file, and that reach other processes on this machine by name."""

import io
import mmap
import os
from typing import IO, Any

import cloudpickle
import numpy as np

from .aliases import Array


class MappedFile(mmap.mmap):
    """A whole file, read-only. It stays open for as long as any array of it."""

    path: str
    identity: tuple[int, ...]

    @classmethod
    def of(cls, file: IO[bytes]) -> "MappedFile":
        """Map a file that was opened by its path."""
        mapped = cls(file.fileno(), 0, access=mmap.ACCESS_READ)
        mapped.path, mapped.identity = os.path.realpath(file.name), _identity(file.fileno())
        return mapped

    def array(self, offset: int, dtype: np.dtype[Any], count: int) -> Array:
        """Some of the bytes, as a flat array."""
        return np.ndarray(count, dtype, buffer=self, offset=offset)

    def is_on_disk(self) -> bool:
        """Whether the path still leads to this file."""
        try:
            return _identity(self.path) == self.identity
        except OSError:
            return False


def dumps(value: Any, *, local: bool) -> bytes:
    """Pickle a value for a worker. A ``local`` one maps again the arrays that are mapped here."""
    with io.BytesIO() as file:
        (_Sharing if local else cloudpickle.Pickler)(file).dump(value)
        return file.getvalue()


def by_name(value: Any) -> Any:
    """A stand-in that unpickles as the same part of the file, if the value is a mapped array."""
    file = _file_of(value)
    if file is None or not (value.flags.c_contiguous and file.is_on_disk()):
        return value
    offset = value.ctypes.data - file.array(0, np.dtype(np.uint8), 1).ctypes.data
    return _Named((file.path, file.identity, offset, value.dtype, value.size, value.shape))


def release(array: Array) -> None:
    """Stop counting a mapped array's file as this process's memory, until it is next read."""
    if (file := _file_of(array)) is not None:
        file.madvise(mmap.MADV_DONTNEED)


def _file_of(value: Any) -> MappedFile | None:
    while isinstance(value, np.ndarray):
        if isinstance(value := value.base, MappedFile):
            return value
    return None


class _Named:
    def __init__(self, place: tuple[Any, ...]) -> None:
        self.place = place

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopen, self.place


class _Sharing(cloudpickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        named = by_name(obj)
        return super().reducer_override(obj) if named is obj else named.__reduce__()


def _reopen(
    path: str, identity: tuple[int, ...], offset: int, dtype: Any, count: int, shape: Any
) -> Array:
    with open(path, "rb") as file:
        if _identity(file.fileno()) != identity:
            raise ValueError(f"{path} has changed since it was mapped; load it again")
        return MappedFile.of(file).array(offset, dtype, count).reshape(shape)


def _identity(file: int | str) -> tuple[int, ...]:
    status = os.stat(file)
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns

"""From a path to the bytes that it holds, through compression and archives, known by content."""

import importlib
import io
import os
import posixpath
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import IO

from ..._runtime.limits import require_memory
from ..._runtime.paths import PathLike, checked_path
from ..._runtime.wording import option

# The standard library's module for each suffix of a compressed file.
COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}

_SIGNATURE = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<bz2>BZh[1-9](?:1AY&SY|\x17rE8P))|(?P<lzma>\xfd7zXZ\x00)"
    rb"|(?P<zip>PK\x03\x04|PK\x05\x06)|(?P<tar>.{257}ustar[\x00 ])",
    re.DOTALL,
)
# What archives carry beside their data: notes, macOS's shadow files, KONECT's side tables.
_CLUTTER = re.compile(
    r"(^|/)(__MACOSX/|(\.|readme|licen[cs]e|citation|meta\.|ent\.|rel\.|gprops\.csv)[^/]*$)"
    r"|\.(html?|md|pdf|png|bib)$",
    re.IGNORECASE,
)
_MOST_LAYERS = 4
_CHUNK_BYTES = 1 << 24


@dataclass(frozen=True)
class Source:
    """A file's contents."""

    name: str  # For messages.
    suffix: str  # In lower case, once those of compression are gone.
    data: bytes
    nodes: "Source | None" = None  # The table of nodes that came in the same archive.


def open_source(path: PathLike, member: str | None = None) -> Source:
    """The contents of a file, or of the one data file (or ``member``) in an archive."""
    name = inner = checked_path(path)
    with open(name, "rb") as file:
        _require_room(os.fstat(file.fileno()).st_size, name)
        data = file.read()
    nodes = None
    for _ in range(_MOST_LAYERS):
        kind = (found := _SIGNATURE.match(data)) and found.lastgroup
        if not kind:
            break
        try:
            if kind in COMPRESSORS.values():
                data = _drain(importlib.import_module(kind).open(io.BytesIO(data)), name)
                continue
            files = _zip_files(data) if kind == "zip" else _tar_files(data)
            if files.keys() & {"hopdist.json", "format.npy", "[Content_Types].xml", "mimetype"}:
                break  # A format of its own, that happens to be a zip file.
            inner, beside = _choose(name, list(files), member)
            nodes = (
                Source(f"{name}/{beside}", ".csv", _drain(files[beside](), name))
                if beside
                else None
            )
            data, name, member = _drain(files[inner](), name), f"{name}/{inner}", None
        except _damage() as error:
            raise ValueError(f"{name} cannot be unpacked as {kind}: {error}") from None
    if member is not None:
        raise ValueError(
            f"{option('member', member)} was given, but {name} is not a zip or tar archive"
        )
    stem, suffix = os.path.splitext(inner.lower())
    return Source(name, os.path.splitext(stem)[1] if suffix in COMPRESSORS else suffix, data, nodes)


def _damage() -> tuple[type[Exception], ...]:
    import lzma  # Some builds of Python lack it, and plain files must still open there.

    unpacking = lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile, zlib.error
    return *unpacking, EOFError, OSError, RuntimeError


def _zip_files(data: bytes) -> dict[str, Callable[[], IO[bytes]]]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    entries = (entry for entry in archive.infolist() if not entry.filename.endswith("/"))
    return {entry.filename: partial(archive.open, entry) for entry in entries}


def _tar_files(data: bytes) -> dict[str, Callable[[], IO[bytes]]]:
    archive = tarfile.TarFile(fileobj=io.BytesIO(data))
    entries = (entry for entry in archive if entry.isfile())
    return {entry.name: partial(tarfile.ExFileObject, archive, entry) for entry in entries}


def _choose(name: str, files: list[str], member: str | None) -> tuple[str, str | None]:
    """The file to read, and the table of nodes that belongs to it."""
    if member is not None:
        found = [file for file in files if member in (file, posixpath.basename(file))]
    else:
        found = [file for file in files if not _CLUTTER.search(file)] or files
        found = [file for file in found if re.search(r"(\bedges\.csv|\.edges)$", file)] or found
    if len(found) != 1:
        listed = ", ".join(files[:8]) + ", ..." * (len(files) > 8) or "no files"
        raise ValueError(f"{name} holds {listed}; choose one of its files with {option('member')}")
    beside = found[0].removesuffix("edges.csv") + "nodes.csv"
    return found[0], beside if beside in files else None


def _drain(stream: IO[bytes], name: str) -> bytes:
    """All of a stream, unless it turns out to be more than memory can take."""
    chunks: list[bytes] = []
    with stream:
        while chunk := stream.read(_CHUNK_BYTES):
            _require_room(len(chunks) * _CHUNK_BYTES, name)
            chunks.append(chunk)
    return b"".join(chunks)


def _require_room(size: int, name: str) -> None:
    require_memory(3 * size, f"reading {name}", "use a larger machine")

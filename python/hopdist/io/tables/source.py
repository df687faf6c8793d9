"""From a path to the bytes that it holds, through compression and archives, known by content."""

import importlib
import io
import os
import posixpath
import re
import shutil
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import IO, Any

from ..._runtime import checks
from ..._runtime.archive import DAMAGE
from ..._runtime.limits import require_memory
from ..._runtime.optional import optional_import
from ..._runtime.paths import PathLike, checked_path
from ..._runtime.wording import option

# The `codec` for each suffix of a compressed file.
COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma", ".zst": "zstd"}

_SIGNATURE = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<bz2>BZh[1-9](?:1AY&SY|\x17rE8P))|(?P<lzma>\xfd7zXZ\x00)"
    rb"|(?P<zstd>\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)"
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
_CHUNK_BYTES = 1 << 22
# From this size on a file is long, and need not be held in memory.
LONG_BYTES = 1 << 25
# More than any parser keeps of a mebibyte of text.
STEP_BYTES = 128 << 20


@dataclass(frozen=True)
class Source:
    """A file's contents."""

    name: str  # For messages.
    suffix: str  # In lower case, once those of compression are gone.
    data: bytes
    nodes: "Source | None" = None  # The table of nodes that came in the same archive.
    member: str | None = None  # The network, variable or sheet that was asked for.

    def choose(self, names: Sequence[str], kind: str, where: str = "") -> int:
        """The position of the `member` among the file's parts, or of the only part.

        A part without a name of its own goes by its number, from 1.
        """
        names = [name or str(at) for at, name in enumerate(names, 1)]
        if len(set(names)) < len(names):
            names = [str(at) for at in range(1, len(names) + 1)]
        if self.member in names or (self.member is None and len(names) == 1):
            return names.index(self.member or names[0])
        if not names:
            raise ValueError(f"{self.name} holds no {kind}")
        cause = f"there is no {kind} {self.member!r}"
        if self.member is None:
            cause = f"a second {kind} starts here" if where else f"there is more than one {kind}"
        raise ValueError(
            f"{self.name}{where}: {cause}; choose among "
            f"{_listed([checks.quote(name) for name in names])} with {option('member')}"
        )

    def refuse_member(self) -> None:
        """For a file that has no parts to choose from."""
        if self.member is not None:
            raise ValueError(
                f"{option('member', self.member)} was given, but {self.name} is not a zip or tar "
                "archive, and has no networks, variables or sheets to choose from"
            )


def open_source(path: PathLike, member: str | None = None) -> Source:
    """The contents of a file, or of the one data file (or ``member``) in an archive.

    What is left of ``member``, as in ``"data.mat/A"``, is for the file's reader.
    """
    with ExitStack() as files:
        source, stream = unpacked(path, member, files, spill=False)
        return whole(source, stream)


def unpacked(
    path: PathLike, member: str | None, files: ExitStack, *, spill: bool
) -> tuple[Source, IO[bytes]]:
    """As `open_source`, but the contents are left in a stream, which closes with ``files``.

    With ``spill``, long contents are unpacked to a temporary file if there is room for one.
    """
    if not isinstance(member, str | None):
        raise TypeError(f"member must be a name, not {checks.quote(member)}")
    name = inner = checked_path(path)
    stream: IO[bytes] = files.enter_context(open(name, "rb"))  # noqa: SIM115
    if not os.fstat(stream.fileno()).st_size or not stream.seekable():  # Such as a pipe.
        stream = io.BytesIO(stream.read())
    nodes = None

    def unpack(opener: Callable[[], IO[bytes]]) -> IO[bytes]:
        return files.enter_context((spill and _spilled(opener, name)) or _drain(opener(), name))

    for _ in range(_MOST_LAYERS):
        packed = stream
        kind = (found := _SIGNATURE.match(_rewound(packed).read(512))) and found.lastgroup
        if not kind:
            break
        if kind in COMPRESSORS.values():
            module = codec(kind)
            with _unpacking(name, kind, getattr(module, "ZstdError", EOFError)), packed:
                stream = unpack(partial(_decompressing, module, packed))
            continue
        with _unpacking(name, kind, OverflowError):
            members = (_zip_files if kind == "zip" else _tar_files)(_rewound(packed))
        if members.keys() & {"hopdist.json", "format.npy", "[Content_Types].xml", "mimetype"}:
            break  # A format of its own, that happens to be a zip file.
        inner, beside, member = _choose(name, list(members), member)
        with _unpacking(name, kind, OverflowError), packed:
            if beside:
                data = _drain(members[beside](), name).getvalue()
                nodes = Source(f"{name}/{beside}", ".csv", data)
            stream, name = unpack(members[inner]), f"{name}/{inner}"
    stem, suffix = os.path.splitext(inner.lower())
    suffix = os.path.splitext(stem)[1] if suffix in COMPRESSORS else suffix
    return Source(name, suffix, b"", nodes, member), stream


def whole(source: Source, stream: IO[bytes]) -> Source:
    """The source with all of its stream as its data."""
    if isinstance(stream, io.BytesIO):
        return replace(source, data=stream.getvalue())
    require_room(3 * (size := stream.seek(0, os.SEEK_END)), source.name)
    return replace(source, data=_rewound(stream).read(size))


def codec(kind: str) -> Any:
    """The module that packs and unpacks a kind of compression."""
    if kind != "zstd":
        return importlib.import_module(kind)
    package = "compression" if sys.version_info >= (3, 14) else "backports"
    return optional_import(f"{package}.zstd", "a file that is compressed with zstd")


def require_room(size: float, name: str) -> None:
    """Refuse to go on with a file if the next step, of ``size`` bytes, cannot fit."""
    require_memory(size, f"the next step in reading {name}", "use a larger machine")


@contextmanager
def _unpacking(name: str, kind: str, *more: type[Exception]) -> Iterator[None]:
    import lzma  # Some builds of Python lack it, and plain files must still open there.

    damage: tuple[type[Exception], ...] = (
        *DAMAGE,
        lzma.LZMAError,
        tarfile.TarError,
        zlib.error,
        *more,
    )
    try:
        yield
    except damage as error:
        raise ValueError(f"{name} cannot be unpacked as {kind}: {error}") from None


def _rewound(stream: IO[bytes]) -> IO[bytes]:
    stream.seek(0)
    return stream


def _decompressing(module: Any, packed: IO[bytes]) -> Any:
    return module.open(_rewound(packed))


def _zip_files(stream: IO[bytes]) -> dict[str, Callable[[], IO[bytes]]]:
    archive = zipfile.ZipFile(stream)
    entries = (entry for entry in archive.infolist() if not entry.filename.endswith("/"))
    return {entry.filename: partial(archive.open, entry) for entry in entries}


def _tar_files(stream: IO[bytes]) -> dict[str, Callable[[], IO[bytes]]]:
    archive = tarfile.TarFile(fileobj=stream)
    entries = (entry for entry in archive if entry.isfile())
    return {entry.name: partial(tarfile.ExFileObject, archive, entry) for entry in entries}


def _choose(name: str, files: list[str], member: str | None) -> tuple[str, str | None, str | None]:
    """The file to read, the table of nodes that belongs to it, and the part of it to read."""
    found = [file for file in files if not _CLUTTER.search(file)] or files
    if member is None:
        found = [file for file in found if re.search(r"(\bedges\.csv|\.edges)$", file)] or found
    else:
        outer, _, part = member.rpartition("/")
        for wanted, rest in ((member, None), (f"{member}.npy", None), (outer, part)):
            if named := [file for file in files if wanted in (file, posixpath.basename(file))]:
                found, member = named, rest
                break
    if len(found) != 1:
        listed = _listed(files) or "no files"
        raise ValueError(f"{name} holds {listed}; choose one of its files with {option('member')}")
    beside = found[0].removesuffix("edges.csv") + "nodes.csv"
    return found[0], beside if beside in files else None, member


def _drain(stream: IO[bytes], name: str) -> io.BytesIO:
    """All of a stream, unless it turns out to be more than memory can take."""
    kept = io.BytesIO()
    with stream:
        while chunk := stream.read(_CHUNK_BYTES):
            require_room(2 * kept.tell(), name)
            kept.write(chunk)
    return kept


def _spilled(opener: Callable[[], IO[bytes]], name: str) -> IO[bytes] | None:
    """All of a stream, on disk if it is long; or nothing, if that fails for whatever cause."""
    with suppress(OSError), opener() as stream, ExitStack() as failure:
        if len(chunk := stream.read(LONG_BYTES)) < LONG_BYTES:
            return io.BytesIO(chunk)
        room = shutil.disk_usage(tempfile.gettempdir()).free // 2
        kept = failure.enter_context(tempfile.TemporaryFile())
        while chunk and kept.tell() + len(chunk) < room:
            require_room(kept.tell() / 4, name)  # About the least that its graph could take.
            kept.write(chunk)
            chunk = stream.read(_CHUNK_BYTES)
        if not chunk:
            kept.flush()
            failure.pop_all()
            return kept
    return None


def _listed(names: list[str]) -> str:
    return ", ".join(names[:12]) + ", ..." * (len(names) > 12)

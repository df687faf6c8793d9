"""Writing a file so that a reader, or a crash, finds either all of it or what was there before."""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from .paths import PathLike, checked_path


@contextmanager
def atomic_writer(path: PathLike) -> Iterator[BinaryIO]:
    """A binary file that replaces ``path`` once the block has ended without an exception.

    A symbolic link is followed and a file's permissions are kept. A pipe or device cannot be
    replaced, so it is written directly.
    """
    name = checked_path(path)
    if os.path.exists(name) and not os.path.isfile(name):
        with open(name, "wb") as file:
            yield file
        return
    target = os.path.realpath(name)
    draft = _draft(target)
    try:
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
        _sync_folder(target)
    except OSError as error:
        if error.filename == draft:
            raise type(error)(error.errno, error.strerror, name) from None
        raise
    finally:
        with suppress(OSError):
            os.unlink(draft)


def create_once(path: PathLike, write: Callable[[str], None]) -> None:
    """Have ``write`` make a file, unless it exists. Of several that try at once, one succeeds."""
    target = checked_path(path)
    if os.path.exists(target):
        return
    draft = _draft(target)
    try:
        write(draft)
        with suppress(FileExistsError):
            _link(draft, target)
        _sync_folder(target)
    finally:
        with suppress(OSError):
            os.unlink(draft)


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic_writer(path) as file:
        file.write(text.encode())


def _draft(target: str) -> str:
    return os.path.join(os.path.dirname(target), f".hopdist-{os.urandom(8).hex()}.tmp")


def _link(draft: str, target: str) -> None:
    try:
        os.link(draft, target)
    except OSError:  # Without hard links there is still one winner, but its file starts empty.
        with open(target, "xb"):
            pass
        os.replace(draft, target)


def _sync_folder(target: str) -> None:
    """Make a new name outlast a power cut, where the file system can."""
    with suppress(OSError):
        folder = os.open(os.path.dirname(target) or ".", os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)

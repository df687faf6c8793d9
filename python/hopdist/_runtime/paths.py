"""The path arguments of readers and writers."""

import os
from typing import Any, TypeAlias

from . import checks

PathLike: TypeAlias = str | os.PathLike[str]


def checked_path(path: Any, name: str = "path") -> str:
    """A path as text, with ``~`` expanded."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"{name} must be a file's path, not {checks.quote(path)}")
    return os.path.expanduser(os.fsdecode(path))

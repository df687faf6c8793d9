"""Reading a table of node labels."""

from typing import Any

from .graphs import plain_rows, read_lines, typed
from .paths import PathLike


def read_labels(path: PathLike) -> dict[Any, Any]:
    """A mapping from node name to label."""
    rows = plain_rows(read_lines(path))
    return dict(zip(typed([row[0] for row in rows]), typed([row[1] for row in rows]), strict=True))

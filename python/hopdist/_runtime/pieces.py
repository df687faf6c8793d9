"""Finished pieces on disk, which is what checkpoints and shards are made of."""

import json
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from .. import __version__
from .archive import read_archive, write_archive
from .paths import PathLike
from .tasks import Piece, Span, Task, plain


class AnotherRelease(ValueError):
    """A piece was written by another version of hopdist."""


def cut(task: Task[Any], start: int, stop: int, count: int) -> Iterator[Span]:
    """Some units as ``count`` spans of nearly equal size; some are empty if there are too few."""
    grains = -(-(stop - start) // task.grain)
    ends = [min(start + task.grain * (grains * part // count), stop) for part in range(count + 1)]
    return pairwise(ends)


def write_piece(path: PathLike, job: str, span: Span, piece: Piece, **more: Any) -> None:
    """Save a piece of the task whose fingerprint is ``job``."""
    header = {"kind": "piece", "release": __version__, "job": job, "span": span, **more}
    write_archive(path, json.loads(json.dumps(header, default=plain)), piece)


def read_piece(path: PathLike) -> tuple[dict[str, Any], Piece]:
    """A piece's header and arrays."""
    header, arrays = read_archive(path)
    if header.get("kind") != "piece" or not {"job", "span"} <= header.keys():
        raise ValueError(f"{path} is not a shard or a piece of a checkpoint")
    if (release := header.get("release", "0.1.0")) != __version__:  # The first did not say.
        raise AnotherRelease(
            f"{path} was written by another release, hopdist {release}, and this is {__version__}, "
            "whose results may differ. Finish the job with that release, or start it afresh"
        )
    return header, arrays

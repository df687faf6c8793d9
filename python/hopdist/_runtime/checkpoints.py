"""A folder of finished pieces, from which a job that was killed goes on."""

import time
from pathlib import Path
from typing import Any

from . import checks
from .aliases import Rng
from .archive import read_archive, write_archive
from .atomic import create_once
from .paths import PathLike, checked_path
from .pieces import AnotherRelease, read_piece, write_piece
from .relay import split
from .tasks import AnotherJob, Piece, Span, Task


class Checkpoint:
    """Each piece is a file of its own, written atomically, that names the job it belongs to."""

    def __init__(self, path: PathLike, task: Task[Any]) -> None:
        self.folder = _folder(path)
        self.task, self.job = task.checkpointed()

    def load(self) -> dict[Span, Piece]:
        """The pieces so far. Of two that overlap, as two runs at once can leave, one is taken."""
        found: dict[Span, Piece] = {}
        for path in sorted(self.folder.glob("piece-*.hopdist")):
            try:
                found |= self._read(path)
            except AnotherJob as error:
                raise ValueError(
                    f"checkpoint {self.folder} belongs to another job: {error}. "
                    "Give another path, or delete it"
                ) from None
        pieces, reached = {}, 0
        for start, stop in sorted(found, key=lambda span: (span[0], -span[1])):
            if start >= reached:
                pieces[start, stop], reached = found[start, stop], stop
        return pieces

    def _read(self, path: Path) -> dict[Span, Piece]:
        try:
            header, piece = read_piece(path)
        except AnotherRelease as error:
            raise ValueError(f"{error} in another folder") from None
        except ValueError as error:
            raise ValueError(f"{error}; delete it to compute that piece again") from None
        if header["job"] != self.job:
            raise AnotherJob("the inputs, options or rng differ")
        own, warnings = split(piece)
        parts = self.task.reusable(tuple(header["span"]), own)
        return {span: part | warnings for span, part in parts.items()}

    def save(self, span: Span, piece: Piece) -> None:
        write_piece(
            self.folder / f"piece-{span[0]:016}-{span[1]:016}.hopdist", self.job, span, piece
        )


def resumable(rng: Rng, checkpoint: PathLike | None) -> Rng:
    """``rng``; or where that is None, the seed that a checkpointed job's first run drew."""
    if rng is not None or checkpoint is None:
        return rng
    path = _folder(checkpoint) / "seed.hopdist"
    header = {"kind": "seed", "seed": checks.native_seed(None)}
    create_once(path, lambda draft: write_archive(draft, header, {}))
    for _ in range(100):  # The run that made it may be about to fill it.
        if path.stat().st_size:
            break
        time.sleep(0.05)
    return read_archive(path)[0]["seed"]


def _folder(path: PathLike) -> Path:
    try:
        folder = Path(checked_path(path))
    except TypeError:
        raise TypeError(f"checkpoint must be a path, not {checks.quote(path)}") from None
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"checkpoint must be a folder, but {folder} is a file")
    folder.mkdir(parents=True, exist_ok=True)
    return folder

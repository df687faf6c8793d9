"""A folder of finished pieces, from which a job that was killed goes on."""

from pathlib import Path
from typing import Any

from . import checks
from .aliases import Rng
from .archive import read_archive, write_archive
from .paths import PathLike, checked_path
from .pieces import read_piece, write_piece
from .tasks import Piece, Span, Task


class Checkpoint:
    """Each piece is a file of its own, written atomically, that names the job it belongs to."""

    def __init__(self, path: PathLike, task: Task[Any]) -> None:
        self.folder = _folder(path)
        self.job = task.fingerprint()

    def load(self) -> dict[Span, Piece]:
        """The pieces so far. Of two that overlap, as two runs at once can leave, one is taken."""
        pieces, reached = {}, 0
        for path in sorted(self.folder.glob("piece-*.hopdist")):
            try:
                header, piece = read_piece(path)
            except ValueError as error:
                raise ValueError(f"{error}; delete it to compute that piece again") from None
            if header["job"] != self.job:
                raise ValueError(
                    f"checkpoint {self.folder} belongs to another job: the inputs, options or rng "
                    "differ. Give another path, or delete it"
                )
            start, stop = header["span"]
            if start >= reached:
                pieces[start, stop], reached = piece, stop
        return pieces

    def save(self, span: Span, piece: Piece) -> None:
        write_piece(
            self.folder / f"piece-{span[0]:016}-{span[1]:016}.hopdist", self.job, span, piece
        )


def resumable(rng: Rng, checkpoint: PathLike | None) -> Rng:
    """``rng``; or where that is None, the seed that a checkpointed job's first run drew."""
    if rng is not None or checkpoint is None:
        return rng
    path = _folder(checkpoint) / "seed.hopdist"
    if not path.exists():
        write_archive(path, {"kind": "seed", "seed": checks.native_seed(None)}, {})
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

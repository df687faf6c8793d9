"""Random work whose size is not known beforehand, as one task after another."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from . import checks
from .aliases import Advance, Rng
from .checkpoints import resumable
from .runner import execute
from .tasks import Piece, Result, Task


class Settings(Protocol):
    """The seed of some work, and where and how it is to run."""

    @property
    def rng(self) -> Rng: ...
    @property
    def progress(self) -> bool: ...
    @property
    def executor(self) -> Any: ...
    @property
    def checkpoint(self) -> Any: ...


class Asked(NamedTuple):
    """`Settings`, for a caller that holds them in no object of its own."""

    rng: Rng
    progress: bool
    executor: Any
    checkpoint: Any


class Rounds:
    """Runs each round as the settings ask, and gives it a folder of its own in the checkpoint.

    The caller plans a round from the outcomes of those before, and from nothing else. A run that
    resumes then plans the same rounds, and finds the finished ones on disk.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings, self.count = settings, 0
        self.rng = checks.generator(resumable(settings.rng, settings.checkpoint))

    def run(self, task: Task[Any]) -> Sequence[Piece]:
        """The pieces of one more round, in order."""
        return self.result(_Round(task), f"round-{self.count + 1}")

    def result(self, task: Task[Result], name: str) -> Result:
        """The result of one more round, whose folder has this name."""
        asked, self.count = self._settings, self.count + 1
        folder = None if asked.checkpoint is None else Path(asked.checkpoint) / name
        return execute(task, progress=asked.progress, executor=asked.executor, checkpoint=folder)


class _Round(Task[Sequence[Piece]]):
    """A task whose pieces are left apart."""

    kind = "round"

    def __init__(self, task: Task[Any]) -> None:
        self.task = task
        vars(self).update(units=task.units, unit=task.unit, grain=task.grain)

    def run(self, start: int, stop: int, advance: Advance | None) -> Piece:
        return self.task.run(start, stop, advance)

    def describe(self) -> dict[str, Any]:
        return {}

    def fingerprint(self) -> str:
        return self.task.fingerprint()

    @staticmethod
    def combine(description: dict[str, Any], pieces: Sequence[Piece]) -> Sequence[Piece]:
        return pieces

"""Random work whose size is not known beforehand, as one task after another."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._runtime import checks
from .._runtime.aliases import Advance
from .._runtime.checkpoints import resumable
from .._runtime.tasks import Piece, Task
from .request import Request


class Rounds:
    """Runs each round where a request asks, and gives it a folder of its own in the checkpoint.

    The caller plans a round from the pieces of those before, and from nothing else. A run that
    resumes then plans the same rounds, and finds the finished ones on disk.
    """

    def __init__(self, request: Request) -> None:
        self._request, self.count = request, 0
        self.rng = checks.generator(resumable(request.rng, request.checkpoint))

    def run(self, task: Task[Any]) -> Sequence[Piece]:
        """The pieces of one more round, in order."""
        request, self.count = self._request, self.count + 1
        if request.checkpoint is not None:
            request = replace(request, checkpoint=Path(request.checkpoint) / f"round-{self.count}")
        return request.execute(_Round(task))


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

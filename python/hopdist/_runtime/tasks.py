"""Work that can be cut into pieces, run anywhere, and put together again."""

import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar, Generic, TypeAlias, TypeVar

import numpy as np

from . import checks
from .aliases import Advance, Array

Result = TypeVar("Result")

# The outcome of one piece: plain arrays (no objects), so that it is saved without pickle.
Piece: TypeAlias = dict[str, Array]

# The units from one number up to another.
Span: TypeAlias = tuple[int, int]


class AnotherJob(Exception):
    """A saved piece was not made by this task. The text says what differs."""


class Task(ABC, Generic[Result]):
    """A job of `units` independent units: sources, samples or grid points.

    A task pickles, and holds its inputs and its seed. However its units are cut into pieces,
    `combine` gives the same result.
    """

    kind: ClassVar[str]  # Names the subclass in checkpoints and shards.
    unit: ClassVar[str]  # What a progress bar counts.
    grain: int = 1  # Pieces start at multiples of this.
    units: int

    @abstractmethod
    def run(self, start: int, stop: int, advance: Advance | None) -> Piece:
        """Do the units from ``start`` up to ``stop``, on `thread_count` threads."""

    @abstractmethod
    def describe(self) -> dict[str, Any]:
        """All that `combine` needs besides the pieces, as JSON values."""

    @abstractmethod
    def fingerprint(self) -> str:
        """A `digest` of all that decides the result."""

    def checkpointed(self) -> tuple["Task[Result]", str]:
        """The task to run for a checkpoint, and the digest that all its pieces must bear.

        That may leave out whatever `reusable` checks piece by piece.
        """
        return self, self.fingerprint()

    def reusable(self, span: Span, piece: Piece) -> dict[Span, Piece]:
        """The parts of a checkpoint's piece that need not be run again. May raise `AnotherJob`."""
        return {span: piece}

    @staticmethod
    @abstractmethod
    def combine(description: dict[str, Any], pieces: Sequence[Piece]) -> Result:
        """The result, from pieces that cover all the units in order."""


@contextmanager
def progress_bar(shown: bool, total: int | None, unit: str) -> Iterator[Advance | None]:
    """A bar on standard error, which appears once the work has lasted half a second."""
    if not checks.flag("progress", shown):
        yield None
        return
    from tqdm import tqdm

    with tqdm(total=total, unit=f" {unit}", delay=0.5, leave=False) as bar:
        yield bar.update


def digest(*parts: Any) -> str:
    """A hash of arrays and JSON values, the same in every process."""
    state = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray) and part.dtype.kind != "O":
            state.update(f"{part.dtype.str}{part.shape}".encode())
            state.update(np.ascontiguousarray(part).ravel().view(np.uint8).data)
        else:
            state.update(json.dumps([part], sort_keys=True, default=plain).encode())
    return state.hexdigest()


def plain(value: Any) -> Any:
    """What stands in JSON for a value that it lacks. The repr of an array would leave out some."""
    return value.tolist() if hasattr(value, "tolist") else repr(value)

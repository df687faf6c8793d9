"""Running a task: whole, or piece by piece on an executor, with a checkpoint, or both."""

from collections.abc import Generator
from contextlib import closing
from typing import Any

from .aliases import Advance
from .checkpoints import Checkpoint
from .executors import completed, piece_count
from .paths import PathLike
from .pieces import cut
from .relay import delivered, run_piece
from .tasks import Piece, Result, Span, Task, progress_bar
from .threads import asked_threads, thread_limit

# A job that is killed loses about one part in this many, for each worker.
_CHECKPOINTED_PIECES = 64


def execute(
    task: Task[Result],
    *,
    threads: int | None = None,
    progress: bool = False,
    executor: Any = None,
    checkpoint: PathLike | None = None,
) -> Result:
    """Run a task in this process, or in pieces where an executor or checkpoint is given."""
    with thread_limit(threads), progress_bar(progress, task.units, task.unit) as advance:
        if executor is None and checkpoint is None:
            return task.combine(task.describe(), [task.run(0, task.units, advance)])
        return _in_pieces(task, asked_threads(), advance, executor, checkpoint)


def _in_pieces(
    task: Task[Result], threads: int | None, advance: Advance | None, executor: Any, checkpoint: Any
) -> Result:
    """The task's result, from the pieces that a checkpoint has and those still to run."""
    count = 0 if executor is None else piece_count(executor)
    if task.units == 0:
        return task.combine(task.describe(), [task.run(0, 0, advance)])
    store = None if checkpoint is None else Checkpoint(checkpoint, task)
    task, pieces = (store.task, store.load()) if store else (task, {})
    if advance and pieces:
        advance(sum(stop - start for start, stop in pieces))
    spans = _missing(task, sorted(pieces), max(count, _CHECKPOINTED_PIECES) if store else count)
    finished: Generator[tuple[Span, Piece]]
    if executor is None or not spans:
        finished = ((span, run_piece(task, span, advance)) for span in spans)
    else:
        finished = completed(executor, task, spans, threads)
    with closing(finished):
        for span, piece in finished:
            pieces[span] = piece
            if store:
                store.save(span, piece)
            if advance and executor is not None:
                advance(span[1] - span[0])
    return task.combine(task.describe(), delivered(pieces[span] for span in sorted(pieces)))


def _missing(task: Task[Any], done: list[Span], count: int) -> list[Span]:
    """The gaps between some spans, cut as finely as ``count`` pieces would cut the whole."""
    gaps = zip(
        [0, *(stop for _, stop in done)], [*(start for start, _ in done), task.units], strict=True
    )
    return [
        span
        for start, stop in gaps
        if start < stop
        for span in cut(task, start, stop, -(-count * (stop - start) // task.units))
        if span[0] < span[1]
    ]

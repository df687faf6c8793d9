"""Saying that an exact count will be slow, while there is still time to ask for an estimate."""

import sys
import time
from dataclasses import fields

from .._runtime.aliases import Advance
from .._runtime.tasks import Piece
from .._runtime.threads import thread_count, thread_limit
from .._runtime.wording import option
from ..empirical.search_task import MeasureTask

_LONG_SECONDS = 180.0
_TIMED_SECONDS = 2.0
# What an edge costs a pass at the least, in a graph that is large enough to matter.
_EDGE_SECONDS = 2e-8


def with_notice(task: MeasureTask, threads: int | None) -> MeasureTask:
    """The same work, to run in this process. It speaks at once if the graph's size is enough.

    Otherwise the shape of the graph decides, and the first seconds of the search are timed.
    """
    # Trees and chains cost next to nothing, so only forks and the edges beyond a tree's count.
    forks, edges = int((task.graph.degrees() > 2).sum()), task.graph.n_edges - task.graph.n
    with thread_limit(threads):
        least = min(task.units, forks, edges) / task.grain * edges * _EDGE_SECONDS / thread_count()
    if edges > 0 and least > _LONG_SECONDS:
        _say(task, f"more than {_duration(least)}")
        return task
    return _Timed(*(getattr(task, field.name) for field in fields(task)))


class _Timed(MeasureTask):
    _first: tuple[float, int] | None = (
        None  # The time of the first progress, and the units by then.
    )
    _said = False

    def run(self, start: int, stop: int, advance: Advance | None) -> Piece:
        done = start

        def watch(units: int) -> None:
            nonlocal done
            done, now = done + units, time.monotonic()
            then, before = self._first = self._first or (now, done)
            if not self._said and done > before and now - then >= _TIMED_SECONDS:
                left = (now - then) * (self.units - done) / (done - before)
                if left > _LONG_SECONDS:
                    self._said = True
                    _say(self, f"about {_duration(left)}")
            if advance:
                advance(units)

        return super().run(start, stop, watch)


def _say(task: MeasureTask, duration: str) -> None:
    instead = option("sample", 512) if task.by_node else option("tol", 0.001)
    print(
        f"note: an exact count from {task.units:,} sources will take {duration}; "
        f"{instead} searches from far fewer",
        file=sys.stderr,
        flush=True,
    )


def _duration(seconds: float) -> str:
    for size, unit in (86_400, "days"), (3600, "hours"):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds / 60:.0f} minutes"

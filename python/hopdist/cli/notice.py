"""Saying that an exact count will be slow, while there is still time to ask for an estimate."""

import argparse
import sys
import threading
import time
import uuid
from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Any

from .._runtime.aliases import Advance
from .._runtime.pieces import cut
from .._runtime.tasks import Piece
from .._runtime.threads import thread_count
from .._runtime.wording import option
from ..empirical.search_task import MeasureTask

_LONG_SECONDS = 180.0
_TIMED_SECONDS = 2.0
# What an edge costs a pass at the least, in a graph that is large enough to matter.
_EDGE_SECONDS = 2e-8


def with_notice(task: MeasureTask, args: argparse.Namespace, client: Any = None) -> MeasureTask:
    """The same work, which speaks once if it will take long: here, as a shard, or on a cluster.

    Off a cluster, the graph's size may be enough to tell. Otherwise its shape decides, and the
    first seconds of the search are timed where they run.
    """
    start, stop, subject = 0, task.units, f"an exact count from {task.units:,} sources"
    if shard := getattr(args, "shard", None):
        start, stop = list(cut(task, 0, task.units, shard[1]))[shard[0] % shard[1]]
        subject = f"this shard of {subject}"
    by_tol = args.command == "measure" and not (shard or task.by_node)
    instead = option("tol", 0.001) if by_tol else option("sample", 512)
    instead += f" with {option('seed')}" if shard and args.seed is None else ""
    unsaid = threading.Lock()

    def say(how: str, seconds: float, where: str = "") -> None:
        if seconds > _LONG_SECONDS and unsaid.acquire(blocking=False):
            text = f"{subject} will take {how} {_duration(seconds)}{where}"
            print(f"note: {text}; {instead} searches from far fewer", file=sys.stderr, flush=True)

    async def listen(event: tuple[float, float]) -> None:  # In the client's own event loop.
        slots = max(sum((await client.nthreads()).values()), 1)
        say("about", event[1] * task.units / slots, f" on the cluster's {slots:,} thread(s)")

    timed = _Timed(*(getattr(task, field.name) for field in fields(task)))
    if client is None:
        say("more than", _least_seconds(task) * (stop - start) / max(task.units, 1))
        timed.tell = lambda pace, done: say("about", pace * (stop - done))
    else:
        client.subscribe_topic(topic := f"hopdist-pace-{uuid.uuid4().hex}", listen)
        timed.tell = partial(_tell_client, topic)
    return timed


class _Timed(MeasureTask):
    tell: Callable[[float, int], None]  # Takes the seconds for a unit, and the unit reached.

    def run(self, start: int, stop: int, advance: Advance | None) -> Piece:
        done, first, due, began = start, None, _TIMED_SECONDS, time.monotonic()

        def watch(units: int) -> None:
            nonlocal done, first, due
            done, now = done + units, time.monotonic()
            then, before = first = first or (now, done)
            if done > before and now - then >= due:
                due = 2 * (now - then)
                self.tell((now - then) / (done - before), done)
            if advance:
                advance(units)

        piece = super().run(start, stop, watch)
        if stop > start and (spent := time.monotonic() - began) >= _TIMED_SECONDS:
            self.tell(spent / (stop - start), stop)  # A piece may be a single pass.
        return piece


def _tell_client(topic: str, pace: float, _: int) -> None:
    from distributed import get_worker

    get_worker().log_event(topic, pace)


def _least_seconds(task: MeasureTask) -> float:
    # Trees and chains cost next to nothing, so only forks and the edges beyond a tree's count.
    forks, edges = int((task.graph.degrees() > 2).sum()), max(task.graph.n_edges - task.graph.n, 0)
    return min(task.units, forks, edges) / task.grain * edges * _EDGE_SECONDS / thread_count()


def _duration(seconds: float) -> str:
    for size, unit in (86_400, "days"), (3600, "hours"):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds / 60:.0f} minutes"

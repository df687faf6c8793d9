"""Running a task's pieces on someone else's workers, and sending each worker the task once."""

import os
import pickle
import time
import uuid
from collections import deque
from collections.abc import Generator, Sequence
from concurrent import futures
from typing import Any

from . import checks
from .dask_workers import Census
from .mapped import dumps
from .relay import run_piece
from .tasks import Piece, Span, Task
from .threads import thread_count, thread_limit

# A task this small is not worth the round trip of finding out which workers have it.
_SMALL_BYTES = 1 << 16

# More pieces than workers even out the load.
_PIECES_A_WORKER = 4
# A Dask cluster may grow, and one that is still waiting for its workers may be of any size.
_LEAST_ON_DASK, _ON_EMPTY_DASK = 64, 256

# In a worker process: the latest task that it was sent.
_held: dict[str, Task[Any]] = {}


def piece_count(executor: Any) -> int:
    """How many pieces keep the executor busy."""
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise TypeError(
            "executor must be a running concurrent.futures executor or Dask Client, "
            f"not {checks.quote(executor)}"
        )
    if _is_dask(executor):
        slots = sum(executor.nthreads().values())
        return max(_PIECES_A_WORKER * slots, _LEAST_ON_DASK) if slots else _ON_EMPTY_DASK
    return _PIECES_A_WORKER * _worker_count(executor)


def _worker_count(executor: Any) -> int:
    count = getattr(executor, "num_workers", None) or getattr(executor, "_max_workers", None)
    return count or os.cpu_count() or 1


def completed(
    executor: Any, task: Task[Any], spans: Sequence[Span], threads: int | None
) -> Generator[tuple[Span, Piece]]:
    """Each piece as it finishes. Closing the generator cancels those that have not started."""
    if _is_dask(executor):
        return _on_dask(executor, task, spans, threads)
    workers = _worker_count(executor)
    if threads is None and _is_local(executor):
        threads = max(thread_count() // workers, 1)  # They share this machine.
    return _on_futures(executor, workers, task, spans, threads)


def _is_local(executor: Any) -> bool:
    """Whether it is a pool of the standard library's, or of loky's, which joblib also carries."""
    pools = futures.ThreadPoolExecutor, futures.ProcessPoolExecutor
    return any(
        kind in pools or "loky" in kind.__module__.split(".") for kind in type(executor).__mro__
    )


def _is_dask(executor: Any) -> bool:
    return hasattr(executor, "scatter") and hasattr(executor, "nthreads")


def _on_dask(
    client: Any, task: Task[Any], spans: Sequence[Span], threads: int | None
) -> Generator[tuple[Span, Piece]]:
    import dask
    from distributed import LocalCluster, as_completed

    census, counted = Census(client), time.monotonic()
    census.update()
    # Unlike scattered data, a submitted value is kept by the scheduler, and outlives any worker.
    payload = dumps(task, local=isinstance(getattr(client, "cluster", None), LocalCluster))
    with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 PB"}):
        shared = client.submit(pickle.loads, payload, pure=False)
    pending = {client.submit(_run, shared, span, threads, pure=False): span for span in spans}
    try:
        for future in as_completed(list(pending), loop=client.loop):
            piece = future.result()
            yield pending.pop(future), piece
            future.release()
            if pending and time.monotonic() > counted + 1:
                census.update()
                counted = time.monotonic()
    finally:
        client.cancel([*pending, shared])


def _on_futures(
    executor: Any, workers: int, task: Task[Any], spans: Sequence[Span], threads: int | None
) -> Generator[tuple[Span, Piece]]:
    """The first piece of each worker carries the task; a worker that lacks it later asks again."""
    shares_memory = isinstance(executor, futures.ThreadPoolExecutor)
    key, payload = (
        uuid.uuid4().hex,
        b"" if shares_memory else dumps(task, local=_is_local(executor)),
    )
    carriers = len(spans) if len(payload) < _SMALL_BYTES else workers
    waiting = deque((span, number < carriers) for number, span in enumerate(spans))
    pending: dict[futures.Future[Piece | None], Span] = {}
    try:
        while waiting or pending:
            while waiting and len(pending) < carriers:
                span, carries = waiting.popleft()
                call = (
                    (_run, task)
                    if shares_memory
                    else (_run_held, key, payload if carries else None)
                )
                pending[executor.submit(*call, span, threads)] = span
            done = futures.wait(pending, return_when=futures.FIRST_COMPLETED).done
            # Finished pieces go out before a failure is raised, so that a checkpoint keeps them.
            for future in sorted(done, key=lambda future: future.exception() is not None):
                span = pending.pop(future)
                if (piece := future.result()) is None:
                    waiting.appendleft((span, True))
                else:
                    yield span, piece
    finally:
        for future in pending:
            future.cancel()


def _run(task: Task[Any], span: Span, threads: int | None) -> Piece:
    with thread_limit(threads):
        return run_piece(task, span, None)


def _run_held(key: str, payload: bytes | None, span: Span, threads: int | None) -> Piece | None:
    task = _held.get(key)
    if task is None:
        if payload is None:
            return None
        _held.clear()
        task = _held[key] = pickle.loads(payload)
    return _run(task, span, threads)

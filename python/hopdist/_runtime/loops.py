"""A Python loop on as many threads as the system will start."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import copy_context

from .limits import address_space_left

# Twice a thread's stack and malloc arena, so that half of the room is left for the work.
_THREAD_BYTES = 144 << 20


def share_out(body: Callable[[int], None], items: Sequence[int], threads: int) -> None:
    """Call ``body`` on each item, on up to ``threads`` threads, of which this is one.

    The others see its context, so their warnings go where its own do. Where items raise, the
    error is that of the least, as in a plain loop over rising items.
    """
    waiting, failures = deque(items), {}

    def work() -> None:
        with suppress(IndexError):  # None is left.
            while True:
                item = waiting.popleft()
                try:
                    body(item)
                except BaseException as error:
                    failures[item] = error
                    waiting.clear()

    more = min(threads, len(items)) - 1
    if more > 0 and (left := address_space_left()) is not None:
        more = min(more, left // _THREAD_BYTES)
    started = []
    try:
        with suppress(RuntimeError):  # No more can start.
            for _ in range(more):
                thread = threading.Thread(target=copy_context().run, args=(work,))
                thread.start()
                started.append(thread)
        work()
    finally:
        waiting.clear()
        for thread in started:
            thread.join()
    if failures:
        interrupts = (error for error in failures.values() if not isinstance(error, Exception))
        raise next(interrupts, failures[min(failures)])

"""How many threads a Dask worker has to give, and which settings are only Dask's defaults."""

import os
import socket
import sys
from collections import Counter
from collections.abc import Hashable
from typing import Any

from . import limits

# In a worker's process: by its address, how many tasks at once run on the cores that it has.
_crowds: dict[str, int] = {}


def set_thread_variable() -> bool:
    """Whether ``OMP_NUM_THREADS`` is the 1 that a nanny leaves in its process and its workers.

    A nanny keeps a value that it finds. Otherwise it adds the variable after its setting for
    malloc, and the environment remembers that order.
    """
    if "distributed.nanny" not in sys.modules or os.environ.get("OMP_NUM_THREADS") != "1":
        return False
    names = list(os.environ)
    earlier = names[: names.index("OMP_NUM_THREADS")]
    return "MALLOC_TRIM_THRESHOLD_" in earlier and "PYTHONHASHSEED" in names


def tasks_at_once() -> int:
    """In a Dask task, how many may be running on the same cores. Elsewhere 1."""
    try:
        worker = sys.modules["distributed"].get_worker()
    except (AttributeError, KeyError, ValueError):
        return 1
    return _crowds.get(worker.address) or int(worker.state.nthreads)


class Census:
    """Tells a cluster's workers how many tasks share their cores, as workers come and go."""

    def __init__(self, client: Any) -> None:
        self.client = client
        self.slots: dict[str, int] = {}

    def update(self) -> None:
        if (slots := self.client.nthreads()) == self.slots:
            return
        self.slots = slots
        seats = self.client.run(_seat, on_error="ignore")
        totals: Counter[Hashable] = Counter()
        for address, seat in seats.items():
            totals[seat] += slots.get(address, 0)
        crowds = {address: totals[seat] for address, seat in seats.items()}
        self.client.run(_note, crowds, on_error="ignore")


def _seat() -> str:
    """The same text in workers that draw on the same cores."""
    allocation = [os.environ.get(name) for name in ("SLURM_JOB_ID", "SLURM_PROCID")]
    return repr((socket.gethostname(), limits.allowed_cores(), allocation))


def _note(crowds: dict[str, int]) -> None:
    _crowds.update(crowds)

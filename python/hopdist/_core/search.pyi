from enum import Enum

import numpy as np
from numpy.typing import NDArray

from .._runtime.aliases import Advance, Ints

PASS_SOURCES: int  # A thread searches from this many at a time.

class TooLong(MemoryError): ...

class Route(Enum):
    automatic = 0
    one_by_one = 2
    shared = 3
    batches = 4
    bands = 5
    chains = 6

def working_bytes(
    *,
    nodes: float,
    arcs: float,
    directed: bool = True,
    sources: int,
    threads: int,
    max_bytes: float = ...,
) -> float: ...
def count_lengths(
    indptr: Ints,
    indices: NDArray[np.int32],
    directed: bool,
    *,
    sources: NDArray[np.int32] | None = None,
    source_class: NDArray[np.int32] | None = None,
    rows: int = 1,
    target_class: NDArray[np.int32] | None = None,
    columns: int = 1,
    start: int = 0,
    stop: int | None = None,
    max_lengths: int | None = None,
    plain: bool = False,
    route: Route = ...,
    max_bytes: float | None = None,
    threads: int = 1,
    progress: Advance | None = None,
) -> Ints: ...
def effort(indptr: Ints, indices: NDArray[np.int32], sources: NDArray[np.int32]) -> float: ...

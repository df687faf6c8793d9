from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._runtime.aliases import Floats, Ints
from .sampling import _Rows

def sample_rank_one(weights: Floats, *, directed: bool, seed: int, threads: int) -> _Rows: ...
def stream_rank_one(
    weights: Floats, *, directed: bool, seed: int, receive: Callable[[NDArray[np.int32]], object]
) -> None: ...
def candidates(
    indptr: Ints,
    indices: NDArray[np.int32],
    hazards: Floats,
    cells: NDArray[np.int32],
    *,
    directed: bool,
    seed: int,
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]: ...
def sample_dot_product(
    factors: Floats, *, expected_edges: float, seed: int, threads: int
) -> _Rows: ...
def sample_gaussian(
    points: Floats, *, peak: float, expected_edges: float, seed: int, threads: int
) -> _Rows: ...

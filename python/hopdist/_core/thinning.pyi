from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._runtime.aliases import Floats
from .sampling import _Rows

def sample_rank_one(weights: Floats, *, directed: bool, seed: int, threads: int) -> _Rows: ...
def stream_rank_one(
    weights: Floats, *, directed: bool, seed: int, receive: Callable[[NDArray[np.int32]], object]
) -> None: ...
def sample_dot_product(
    factors: Floats, *, expected_edges: float, seed: int, threads: int
) -> _Rows: ...
def sample_gaussian(
    points: Floats, *, peak: float, expected_edges: float, seed: int, threads: int
) -> _Rows: ...

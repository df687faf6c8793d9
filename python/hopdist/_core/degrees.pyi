import numpy as np
from numpy.typing import NDArray

from .._runtime.aliases import Floats, Ints

def recurse(
    *,
    indptr: Ints,
    indices: NDArray[np.int32],
    mixing: Floats,
    first: Ints,
    degrees: Ints,
    counts: Floats,
    sources: Ints,
    weights: Floats | None,
    closed: bool,
    max_length: int,
    threads: int,
    out_degrees: Ints | None = None,
) -> tuple[Floats, NDArray[np.uint8]]: ...
def rewire(
    ends: NDArray[np.int32],
    blocks: NDArray[np.int32],
    *,
    twins: int,
    shuffle: bool,
    attempts: int,
    seed: int,
    threads: int,
) -> tuple[Ints, NDArray[np.int32]] | None: ...
def join_greedily(
    degrees: NDArray[np.int32],
    blocks: NDArray[np.int32],
    *,
    twins: int,
    indptr: Ints,
    indices: NDArray[np.int32],
    counts: Ints,
    weighted: bool,
) -> NDArray[np.int32]: ...

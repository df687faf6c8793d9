import numpy as np
from numpy.typing import NDArray

from .._runtime.aliases import Advance, Ints

LIMB_BITS: int  # A sum is high * 2**LIMB_BITS + low; a reciprocal counts 4**LIMB_BITS times over.

def sum_lengths(
    indptr: Ints,
    indices: NDArray[np.int32],
    directed: bool,
    sources: NDArray[np.int32],
    *,
    reciprocal: bool,
    by_target: bool,
    longest: bool = True,
    start: int,
    stop: int,
    threads: int = 1,
    progress: Advance | None = None,
) -> Ints: ...
def stand_ins(
    indptr: Ints, indices: NDArray[np.int32], *, trees: bool
) -> tuple[NDArray[np.int32], Ints, Ints, Ints]: ...
def bounds(
    indptr: Ints,
    indices: NDArray[np.int32],
    reverse: tuple[Ints, NDArray[np.int32]] | None,
    *,
    diameter: bool,
    price: float,
    passes: bool = True,
    threads: int = 1,
) -> tuple[NDArray[np.int32], NDArray[np.int32], int]: ...
def count_triangles(indptr: Ints, indices: NDArray[np.int32], *, threads: int = 1) -> int: ...

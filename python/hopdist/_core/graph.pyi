import numpy as np
from numpy.typing import NDArray

from .._runtime.aliases import Ints

def build_rows(
    n: int, ends: NDArray[np.int32], *, directed: bool, threads: int, spend: bool = False
) -> tuple[Ints, NDArray[np.int32], int]: ...
def is_simple(
    indptr: Ints, indices: NDArray[np.int32], *, directed: bool, key: int, threads: int
) -> bool: ...

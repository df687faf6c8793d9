from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._runtime.aliases import Advance, Array, Floats, Ints

_Rows: TypeAlias = tuple[Ints, NDArray[np.int32]]
_Plan: TypeAlias = tuple[Array, Array, Array, Array, Array, Array, int]
_Run: TypeAlias = tuple[int, int, int, int, int]

def sample_blocks(
    n: int,
    sizes: Floats,
    fixed: bool,
    probabilities: Floats,
    directed: bool,
    seed: int,
    threads: int,
    /,
) -> tuple[Ints, NDArray[np.int32], Ints]: ...
def sample_ensemble(
    pattern: _Rows | None,
    probabilities: Floats,
    directed: bool,
    expected_edges: float,
    seed: int,
    threads: int,
    /,
) -> _Rows: ...
def simulate_blocks(
    n: int,
    sizes: Floats,
    fixed: bool,
    probabilities: Floats,
    directed: bool,
    plan: _Plan,
    run: _Run,
    threads: int,
    progress: Advance | None,
    /,
) -> tuple[Ints, Ints]: ...
def simulate_ensemble(
    pattern: _Rows | None,
    probabilities: Floats,
    directed: bool,
    expected_edges: float,
    plan: _Plan,
    run: _Run,
    threads: int,
    progress: Advance | None,
    /,
) -> tuple[Ints, Ints]: ...
def count_pairs(
    indptr: Ints,
    indices: NDArray[np.int32],
    directed: bool,
    types: Ints,
    plan: _Plan,
    threads: int,
    /,
) -> tuple[Ints, Ints]: ...

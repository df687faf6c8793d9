from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._runtime.aliases import Advance, Array, Bools, Floats, Ints

_Rows: TypeAlias = tuple[Ints, NDArray[np.int32]]

class Plan:
    def __init__(
        self,
        *,
        part_of: Array,
        group_of: Array,
        row_of: Array,
        column_of: Array,
        upstream: Array,
        rules: Array,
        max_lengths: int,
        quota: float,
        precision: float,
    ) -> None: ...

def sample_blocks(
    *,
    n: int,
    sizes: Floats,
    fixed: bool,
    probabilities: Floats,
    directed: bool,
    seed: int,
    threads: int,
) -> tuple[Ints, NDArray[np.int32], Ints]: ...
def sample_ensemble(
    *,
    pattern: _Rows | None,
    probabilities: Floats,
    directed: bool,
    expected_edges: float,
    seed: int,
    threads: int,
) -> _Rows: ...
def simulate_blocks(
    plan: Plan,
    *,
    n: int,
    sizes: Floats,
    fixed: bool,
    probabilities: Floats,
    directed: bool,
    seed: int,
    start: int,
    stop: int,
    samples: int,
    batches: int,
    threads: int,
    progress: Advance | None,
) -> tuple[Ints, Ints]: ...
def simulate_ensemble(
    plan: Plan,
    *,
    pattern: _Rows | None,
    probabilities: Floats,
    directed: bool,
    expected_edges: float,
    seed: int,
    start: int,
    stop: int,
    samples: int,
    batches: int,
    threads: int,
    progress: Advance | None,
) -> tuple[Ints, Ints]: ...
def on_giant(
    indptr: Ints, indices: NDArray[np.int32], directed: bool, *, types: Ints, plan: Plan
) -> Bools: ...
def count_pairs(
    indptr: Ints,
    indices: NDArray[np.int32],
    directed: bool,
    *,
    types: Ints,
    plan: Plan,
    threads: int,
    seed: int = 0,
) -> tuple[Ints, Ints]: ...

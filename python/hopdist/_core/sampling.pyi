from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._typing import Floats, Ints

_Rows: TypeAlias = tuple[Ints, NDArray[np.int32]]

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

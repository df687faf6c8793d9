"""Type aliases that the whole package shares."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Array: TypeAlias = NDArray[Any]

# One number where one thing was asked about, and otherwise an array of them.
Numbers: TypeAlias = Floats | np.float64

# Whatever numpy.random.default_rng accepts.
Rng: TypeAlias = Any

# Receives the number of newly finished units of work.
Advance: TypeAlias = Callable[[int], object]

"""Building blocks of the closed forms that families have in place of a recursion."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def geometric_sum(ratio: ArrayLike, terms: ArrayLike) -> Any:
    """1 + r + … + r^(terms − 1), precise near r = 1 and infinite where it overflows."""
    r, count = np.broadcast_arrays(np.asarray(ratio, dtype=float), np.asarray(terms, dtype=float))
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        rise = np.where(r > 0, np.expm1(count * np.log(np.abs(r))), r**count - 1)
        return np.where(r == 1, count, rise / (r - 1))[()]

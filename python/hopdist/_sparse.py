"""Safe copies of callers' SciPy sparse matrices."""

from typing import Any

import numpy as np
import scipy.sparse


def checked_coo(name: str, matrix: Any) -> scipy.sparse.coo_array:
    """A square matrix's stored entries, repeats included, in arrays of our own.

    SciPy's own conversions trust a matrix's index arrays, so these are checked first.
    """
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"{name} must be square, not of shape {matrix.shape}")
    try:
        own = matrix.copy()
        if hasattr(own, "check_format"):
            own.check_format(full_check=True)
            if (np.diff(own.indptr) < 0).any():
                raise ValueError("indptr must not decrease")
        return scipy.sparse.coo_array(own.tocoo(copy=False))
    except ValueError as error:
        raise ValueError(f"{name} is a malformed sparse matrix: {error}") from None

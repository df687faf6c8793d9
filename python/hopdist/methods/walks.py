"""Building blocks of the closed forms that families have in place of a recursion."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._runtime.aliases import Floats
from .._runtime.limits import require_memory
from ..data.distribution import Distribution
from ..theory.recursion import length_limit, tolerance
from .forms import PredictionTask
from .request import Request


def from_walks(walks: Iterable[Floats], request: Request, **axes: Any) -> Distribution:
    """The closed form S = exp(−Σ ω), from the expected numbers of walks of length 1, 2, ..."""
    pmf: list[Floats] = []
    hazard, converged = np.zeros(()), np.zeros((), dtype=bool)
    for length, count in enumerate(walks, 1):
        count = np.clip(count, 0, 1e200)
        if length & (length - 1) == 0:
            what = f"a result of {count.size:,} pairs over more than {length} lengths"
            require_memory(32 * length * count.size, what, "choose fewer sources or targets")
        pmf.append(np.exp(-hazard) * -np.expm1(-count))
        hazard = hazard + count
        settled = (count <= tolerance(request.tol) * np.minimum(hazard, 1)) | (hazard > 700)
        settled |= (hazard > 70) & (length > 1000)
        # Two still lengths in a row, since a bipartite pair moves at every other one.
        finished, converged = converged & settled, settled
        if finished.all() or length == (request.max_length or length_limit(1e4 + 50 * count.size)):
            break
    rest = np.exp(-hazard)
    whole = {"unreachable": rest * finished, "unresolved": rest * ~finished}
    options = {"method": request.method, "given": request.given, "max_length": request.max_length}
    table = np.array([np.zeros(hazard.shape), *pmf])
    return PredictionTask.combine(options | axes, [{"pmf": table, **whole}])

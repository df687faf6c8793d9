"""A space of which only two moments are known."""

from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats
from .._runtime.wording import option
from .base import Space


def only_moments() -> str:
    """What a refusal says of a model on such a space."""
    return (
        "of its positions the model has only their moments. These give its degrees, spectrum and "
        f"percolation threshold, and {option('method', 'approx_closed')} for the network, or with "
        f"{option('by', 'pair')} between given points"
    )


class Moments(Space):
    """Positions of which only the mean and the second moments are known.

    It is the space of `RDPG.from_moments`. Whatever needs the distribution itself, such as `sample`
    or `rule`, raises a ``ValueError``.

    Parameters
    ----------
    mean : vector
        The vector E[x].
    second_moment : matrix
        The matrix E[x xᵀ]: the covariance plus the outer product of the mean.

    Examples
    --------
    >>> space = hd.spaces.Moments([0.5, 0.5], [[0.4, 0.1], [0.1, 0.4]])
    >>> hd.RDPG(10_000, space, beta=8).mean_degree
    4.0
    """

    mean: Floats
    second_moment: Floats

    def __init__(self, mean: ArrayLike, second_moment: ArrayLike) -> None:
        first = np.atleast_1d(checks.floats("mean", mean))
        second = np.atleast_2d(checks.floats("second_moment", second_moment))
        if first.ndim != 1 or not first.size or second.shape != first.shape * 2:
            raise ValueError(
                "mean and second_moment must have shapes (d,) and (d, d), "
                f"not {first.shape} and {second.shape}"
            )
        least = np.linalg.eigvalsh(second - np.outer(first, first))[0]
        if not np.allclose(second, second.T, 1e-10, 0) or least < -1e-10 * np.abs(second).max():
            raise ValueError(
                "second_moment must be E[x xᵀ], a covariance plus the mean's outer product, "
                f"which {checks.quote(second)} cannot be"
            )
        # Without a distribution there is nothing to integrate over, in any number of dimensions.
        self._set(mean=first, second_moment=second, shape=first.shape, dimension=0)

    def moments(self) -> tuple[Floats, Floats]:
        return self.mean, self.second_moment

    def arguments(self) -> dict[str, Any]:
        return {"mean": self.mean, "second_moment": self.second_moment}

    def _refuse(self, *_: Any) -> NoReturn:
        raise ValueError(f"this needs the distribution of the positions; {only_moments()}")

    transform = product_rule = typical_points = cells = _refuse  # type: ignore[assignment]

"""Random Fourier features (Rahimi and Recht, 2007) for the kernel exp(x · y)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats
from .._runtime.parameters import Parametrised


class FourierFeatures(Parametrised):
    """A map of positions whose dot products approximate exp(x · y).

    It is g(x) = √(2 / k) exp(‖x‖² / 2) cos(W x + b), from d dimensions to k. If W is standard
    normal and b uniform on [0, 2π], the expected value of g(x) · g(y) is exp(x · y), with an error
    that falls as 1 / √k. `ExponentialRDPG.linearize` draws such a map.

    Parameters
    ----------
    frequencies : k × d array_like
        The matrix W.
    phases : array_like
        The vector b, of k numbers.

    References
    ----------
    Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles", arXiv:2111.02330,
    appendix "Random dot product graph".

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> g = hd.spaces.FourierFeatures(rng.normal(size=(9999, 1)), rng.uniform(0, 2 * np.pi, 9999))
    >>> left, right = g.transform([0.5, 0.8])
    >>> print(abs(left @ right - np.exp(0.5 * 0.8)) < 0.05)
    True
    """

    frequencies: Floats
    phases: Floats

    def __init__(self, frequencies: ArrayLike, phases: ArrayLike) -> None:
        self._set(frequencies=checks.floats("frequencies", frequencies, 2))
        self._set(phases=checks.floats("phases", phases, 1))
        if len(self.phases) != len(self.frequencies) or not self.frequencies.size:
            raise ValueError(
                f"frequencies must have a row for each of {len(self.phases)} phases, "
                f"not shape {self.frequencies.shape}"
            )

    def transform(self, points: ArrayLike) -> Floats:
        """The features of some points.

        Parameters
        ----------
        points : array_like
            A point in each row.

        Returns
        -------
        numpy.ndarray
            A row of k features for each point.

        Examples
        --------
        >>> hd.spaces.FourierFeatures([[1.0], [2.0]], [0.0, np.pi]).transform([0.0])
        array([[ 1., -1.]])
        """
        vectors = checks.floats("points", points).reshape(-1, self.frequencies.shape[1])
        size = np.sqrt(2 / len(self.phases)) * np.exp((vectors**2).sum(axis=1, keepdims=True) / 2)
        return size * np.cos(np.einsum("ui,ki->uk", vectors, self.frequencies) + self.phases)

    def arguments(self) -> dict[str, Any]:
        """The constructor's arguments for an equal map.

        Returns
        -------
        dict
            The frequencies and the phases.

        Examples
        --------
        >>> hd.spaces.FourierFeatures([[1.0]], [0.5]).arguments()
        {'frequencies': array([[1.]]), 'phases': array([0.5])}
        """
        return {"frequencies": self.frequencies, "phases": self.phases}

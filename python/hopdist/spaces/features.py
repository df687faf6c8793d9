"""Random Fourier features (Rahimi and Recht, 2007) for the kernel exp(x · y)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats
from .._runtime.parameters import Parametrised


class FourierFeatures(Parametrised):
    """The map g(x) = √(2 / k) exp(|x|² / 2) cos(W x + b), from d dimensions to k.

    For standard normal ``frequencies`` W (k × d) and uniform ``phases`` b, the expected value of
    g(x) · g(y) is exp(x · y).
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
        """The features of some points, one a row."""
        vectors = checks.floats("points", points).reshape(-1, self.frequencies.shape[1])
        size = np.sqrt(2 / len(self.phases)) * np.exp((vectors**2).sum(axis=1, keepdims=True) / 2)
        return size * np.cos(np.einsum("ui,ki->uk", vectors, self.frequencies) + self.phases)

    def arguments(self) -> dict[str, Any]:
        return {"frequencies": self.frequencies, "phases": self.phases}

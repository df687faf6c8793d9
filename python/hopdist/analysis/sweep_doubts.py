"""Looking for a grossly wrong prediction in a sweep, without measuring every suspect model."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from .._runtime.aliases import Floats
from ..data.distribution import Distribution
from ..methods import doubts
from ..methods.request import Request
from ..methods.strains import Signs
from ..methods.table import predict
from ..models.base import Model


class Lookout:
    """Measures one model of each kind, until one is far off. Models of a kind have like signs."""

    def __init__(self, request: Request) -> None:
        self._request, self._kinds = request, set[bytes]()
        self.found: dict[int, str] = {}  # A grid point, and what is wrong there.

    def one(self, point: int, model: Model, result: Distribution) -> None:
        if not self.found and (signs := doubts.signs_of(model.structure)) is not None:
            for _ in self._new(np.array(signs, dtype=float)[None]):
                self._measure(point, model, result)

    def many(self, points: list[int], models: dict[int, Model], signs: Signs) -> None:
        for place in self._new(np.column_stack(signs)):
            self._measure(points[place], models[points[place]], None)

    def _new(self, signs: Floats) -> Iterator[int]:
        """The first suspect of each kind that was not met before."""
        suspects = np.flatnonzero(signs.max(axis=1) >= 1)
        kinds = np.floor(2 * np.log2(np.maximum(signs[suspects], 0.5)))
        for first in np.unique(kinds, axis=0, return_index=True)[1][::-1]:
            if not self.found and (kind := kinds[first].tobytes()) not in self._kinds:
                self._kinds.add(kind)
                yield int(suspects[first])

    def _measure(self, point: int, model: Model, result: Distribution | None) -> None:
        with suppress(ValueError, MemoryError):  # The point's own figures stand.
            doubt = doubts.of_lengths(model, self._request, predict, result)
            if doubt := doubt or doubts.of_giant_fraction(model, predict):
                self.found[point] = doubt

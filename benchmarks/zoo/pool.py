"""The distribution over the pairs of many graphs, and its standard error.

A graph with w sources and the CDF c adds w c to a ratio of sums. Searching is the costly step, so
many more graphs are drawn only for their hints: cheap figures, such as the number of edges. A
regression on those takes out the luck of the searched graphs. This is two-phase sampling, and a
useless hint does no harm.
"""

import os
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.zoo.graphs import Array

_LEAST_TO_REGRESS = 100


class Estimate(NamedTuple):
    """A CDF, with the parts of its variance that more searches, and more hints, would lessen."""

    cdf: Array
    of_searches: Array
    of_hints: Array

    @property
    def errors(self) -> Array:
        return np.sqrt(self.of_searches + self.of_hints)


class Pool:
    """The hints of graphs 0, 1, ..., and the sources and CDFs of the first of them."""

    def __init__(self, path: Path) -> None:
        self.path, self.seconds = path, 0.0
        self.hints: list[Array] = []
        self.sources: list[int] = []
        self.cdfs: list[Array] = []
        if path.exists():
            with np.load(path) as saved:
                self.seconds, self.hints = float(saved["seconds"]), list(saved["hints"])
                self.sources, self.cdfs = list(saved["sources"]), list(saved["cdfs"])

    def save(self) -> None:
        draft = self.path.with_suffix(f".{os.getpid()}.npz")
        np.savez(
            draft, seconds=self.seconds, hints=self.hints, sources=self.sources, cdfs=self._table()
        )
        draft.replace(self.path)

    def estimate(self) -> Estimate:
        searched, hinted = len(self.cdfs), len(self.hints)
        w = np.array(self.sources, dtype=float)[:, None]
        sums = np.hstack([w, w * self._table()])
        hints = np.array(self.hints)[:, : None if searched >= _LEAST_TO_REGRESS else 0]
        hints = (hints - hints.mean(axis=0)) / (hints.std(axis=0) + 1e-6)
        design = np.column_stack([np.ones(searched), hints[:searched]])
        inverse = np.linalg.pinv(design, 1e-6)
        means = inverse[0] @ sums  # The fit at the mean hints of all the graphs.
        cdf = means[1:] / means[0]
        excess = (sums[:, 1:] - w * cdf) / means[0]
        fitted = design @ (inverse @ excess)
        correction = searched / (searched - design.shape[1])
        of_searches = correction * inverse[0] ** 2 @ (excess - fitted) ** 2
        return Estimate(cdf, of_searches, fitted.var(axis=0) / hinted)

    def _table(self) -> Array:
        table = np.zeros((len(self.cdfs), max(map(len, self.cdfs))), dtype=np.float32)
        for row, cdf in zip(table, self.cdfs, strict=True):
            row[: len(cdf)] = cdf
        return np.maximum.accumulate(table, axis=1)

"""The Chung–Lu model."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats, Ints
from .._runtime.threads import thread_limit
from .._runtime.warnings import CappedWarning, warn
from ..data.distribution import Distribution
from ..data.graph import Graph
from ..methods.betweenness import betweenness
from ..methods.forms import PredictionTask
from ..methods.request import FORMS, Request
from ..spaces.refinement import cdf_distance
from ..theory.matrices import Dense, LowRank
from ..theory.percolation import Percolation
from ..theory.types import Query, Selection, Types
from .base import Model

# Up to this many nodes, a pool over the network takes every source in turn.
_EXACT_NODES = 3000


class ChungLu(Model):
    """Nodes i and j are joined with probability ``degrees[i] degrees[j] / sum(degrees)``.

    Probabilities are capped at 1. Expected degrees fall just short of the given ones, which are
    kept as `weights`, since no node links to itself. A source costs O(n) a length. A pool over a
    large network merges nodes of nearly equal degree, and reports the error of that (about 1e-7)
    as ``info["integration_error"]``.
    """

    weights: Floats
    _factors: Floats

    _has_chain = True

    def __init__(self, degrees: ArrayLike) -> None:
        weights = checks.floats("degrees", degrees, 1, minimum=0, maximum=1e100)
        n = checks.integer("the number of degrees", len(weights), 1)
        factors = weights / (np.sqrt(weights.sum()) or 1)
        self._set(n=n, directed=False, weights=weights, _factors=factors)
        if n > 1 and (peak := np.partition(factors, -2)[-2:].prod()) > 1 + 1e-12:
            warn(f"edge probabilities as large as {peak:.3g} are capped at 1", CappedWarning)

    def betweenness(self, at: Any = None, *, threads: int | None = None) -> Any:
        """See `Model.betweenness`. Above 500 nodes it is interpolated between bins of degrees."""
        if self.n <= 500:
            return super().betweenness(at, threads=threads)
        with thread_limit(threads):
            values = betweenness(Percolation(self._chain_query(None, None).types))
        means = self._bin_moments(self._bins(0.05))[1]
        ratios = values / np.where(means > 0, means, 1)
        return self._at(at, self._factors * np.interp(self._factors, means, ratios))

    def arguments(self) -> dict[str, Any]:
        return {"degrees": self.weights}

    def _build_types(self) -> Types:
        return _hollow_types(self._factors, np.ones(self.n))

    def _sample(self, rng: np.random.Generator) -> Graph:
        from ..sampling.thinning import sample_rank_one

        return sample_rank_one(self._factors, rng)

    def _predict(self, request: Request, sources: Any, targets: Any) -> Distribution:
        whole = request.by == "network" and sources is None and targets is None
        if whole and request.local and request.method in FORMS and self.n > _EXACT_NODES:
            coarse, fine = (self._pooled(request, width) for width in (0.05, 0.025))
            return fine.replace(info={"integration_error": cdf_distance(coarse, fine)})
        result = super()._predict(request, sources, targets)
        if request.method in FORMS or request.by != "pair":
            return result
        # The chain ran on cells, where a node and itself are two nodes of one cell.
        other = np.array(result.sources)[:, None] != np.array(result.targets)
        fields = result.arguments()
        changed = {
            k: fields[k] * other
            for k in ("pmf", "unreachable", "unresolved", "stderr", "mean_stderr")
        }
        changed["pmf"][0] = ~other
        return result.replace(**changed)

    def _pooled(self, request: Request, width: float) -> Distribution:
        """The network's distribution, with each narrow bin of degrees replaced by two values.

        These keep the bin's mean and variance. One node of each is set apart to act as a source,
        so that the source, like the target, is left out of the paths as in the full recursion.
        """
        bins = self._bins(width)
        sizes, means, deviations = self._bin_moments(bins)
        merged = sizes > 4
        values = np.concatenate([(means - deviations)[merged], (means + deviations)[merged]])
        halves, single = np.tile(sizes[merged] / 2, 2), self._factors[~merged[bins]]
        count = len(single) + len(values)
        types = _hollow_types(
            np.concatenate([single, values, values]), np.append(np.ones(count), halves - 1)
        )
        sources = Selection(np.arange(count), np.append(np.ones(len(single)), halves), None)
        query = Query(types, sources, Selection(np.arange(len(types)), types.counts, None))
        return request.execute(PredictionTask(query, Percolation(types), request))

    def _chain_query(self, sources: Any, targets: Any) -> Query:
        """Cells of nearly equal degree."""
        cells = self._bins(0.05)
        sizes, means, _ = self._bin_moments(cells)
        types = Types(sizes, Dense(np.minimum(np.outer(means, means), 1)), False, "fixed")
        ends = self._select("sources", sources), self._select("targets", targets)
        return Query(
            types, *(Selection(cells[end.indices], end.weights, end.names) for end in ends)
        )

    def _bins(self, width: float) -> Ints:
        """Each node's bin: even in the logarithm of the degree, and coarser for tiny degrees."""
        keys = np.floor(np.log(self.weights + 1e-3 * min(self.weights.mean(), 1) + 1e-300) / width)
        return np.unique(np.where(self.weights > 0, keys, -np.inf), return_inverse=True)[1]

    def _bin_moments(self, bins: Ints) -> tuple[Floats, Floats, Floats]:
        sizes = np.bincount(bins).astype(np.float64)
        means = np.bincount(bins, self._factors) / sizes
        deviations = np.sqrt(np.bincount(bins, (self._factors - means[bins]) ** 2) / sizes)
        return sizes, means, np.minimum(deviations, means)


def _hollow_types(factors: Floats, counts: Floats) -> Types:
    column = np.ascontiguousarray(factors[:, None])
    return Types(counts, LowRank(column, column, 1 / counts), False, "nodes")

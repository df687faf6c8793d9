"""What the models with fixed degrees share: the interface of `Model`, over blocks."""

from abc import abstractmethod
from functools import partial
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats
from .._runtime.arrays import share
from .._runtime.cached import cached_property
from .._runtime.threads import blas_limit, thread_limit
from ..data.distribution import Distribution
from ..methods import on_degrees as degree_recursion
from ..methods.request import Request
from ..theory.degree_types import DegreeTypes
from ..theory.eigenpairs import eigenpairs
from ..theory.matrices import Dense
from ..theory.spectrum import Spectrum
from ..theory.types import Types
from .base import Model


class FixedDegreeModel(Model):
    """An undirected model in which every node has a set degree. ``at`` means blocks.

    Both analytic forms are the fixed-degree recursion, and both closed forms its linear version.
    The model's types are its blocks, with their average edge probabilities.
    """

    directed = False

    def degrees(self, at: Any = None, *, direction: str = "out", given: str | None = None) -> Any:
        """The mean degree in each block, over its nodes on or off the giant component if ``given``.

        It is 0 for ``given="small"`` where no node can be off the giant component.
        """
        given = checks.choice("given", given, checks.GIVEN)
        self._inward(direction)
        types = self._degree_types
        weights = np.ones(len(types.counts))
        if given == "giant":
            has_giant = types.total(types.giant.on)[types.blocks] > 0
            weights = np.where(has_giant, types.giant.on, weights)
        elif given == "small":
            weights = types.giant.off
        return self._at(at, share(types.total(weights * types.degrees), types.total(weights)))

    def degree_distribution(self, k: ArrayLike, *, direction: str = "out") -> Any:
        """The share of the nodes that have degree k."""
        wanted = checks.integers("k", k)
        self._inward(direction)
        degrees, index = np.unique(self._degree_types.degrees, return_inverse=True)
        shares = np.bincount(index, self._degree_types.counts) / self.n
        place = np.minimum(np.searchsorted(degrees, wanted), len(degrees) - 1)
        return np.where(degrees[place] == wanted, shares[place], 0.0)[()]

    def percolation(
        self,
        at: Any = None,
        *,
        target: Any = None,
        direction: str = "out",
        method: str = "self_consistent",
    ) -> Any:
        """The share of each block on a giant component: the mean of 1 − u^degree over its nodes.

        u is the chance that an edge leads to finitely many nodes. The options are those of
        `Model.percolation`.
        """
        checks.choice("method", method, ("self_consistent", "recursion"))
        self._inward(direction)
        types = self._degree_types
        if method == "recursion":
            on = degree_recursion.recursion_limit(types)
        else:
            on = types.total(types.giant.on) / types.sizes
        if target is not None:
            on = on * self._percolation.reached(self._indices("target", target, single=True))
        return self._at(at, on)

    def spectrum(self, k: int | None = None) -> Spectrum:
        """The ``k`` leading eigenpairs of the branching operator on blocks (6 by default).

        Its entry (a, b) is the share of block a's edge ends that lead to b, times the mean number
        of further edges at an end in b. A random d-regular graph has the one eigenvalue d − 1.
        """
        count = 6 if k is None else checks.integer("k", k, 1)
        types, sizes = self._degree_types.branching.types, self._types.counts
        present = np.flatnonzero(types.counts)
        values, vectors = np.zeros(1), np.ones((len(types), 1))
        if len(present):
            values, found = eigenpairs(types.restricted(present), count)
            weighted = types.probabilities()[:, present] * types.counts[present]
            with blas_limit(weighted.size * len(values)):
                vectors = weighted @ found / np.where(np.abs(values) > 1e-9, values, np.inf)
            vectors[present] = found
            vectors /= np.sqrt(np.average(vectors**2, axis=0, weights=sizes))
        functions = partial(self._at, values=checks.frozen(vectors))
        return _BranchingSpectrum(checks.frozen(values), self, functions)

    def betweenness(self, at: Any = None, *, threads: int | None = None) -> Any:
        """The mean over each block's nodes of the pairs whose shortest paths pass through them."""
        from ..methods.betweenness import shares_through

        indices = self._indices("at", at)
        sizes, branching = self._types.counts, self._degree_types.branching.types
        result = self.geodesics(given=None, by="pair", threads=threads)
        pairs = result._pmf * (np.outer(sizes, sizes) - np.diag(sizes))
        if len(sizes) == 1:  # Each inner node of a path is in the one block.
            total = (np.maximum(result.lengths - 1, 0) * pairs.ravel()).sum(keepdims=True)
        else:
            with thread_limit(threads), blas_limit(len(sizes) ** 3):
                total = branching.counts * shares_through(branching, np.arange(len(sizes)), pairs)
        return self._shaped_like(at, (total / sizes / 2)[indices])

    @abstractmethod
    def _build_degree_types(self) -> DegreeTypes: ...

    @cached_property
    def _degree_types(self) -> DegreeTypes:
        return self._build_degree_types()

    def _build_types(self) -> Types:
        sizes = self._degree_types.sizes
        matrix = share(self._degree_types.edge_ends, np.outer(sizes, sizes) - np.diag(sizes))
        return Types(sizes, Dense(np.minimum(matrix, 1.0)), False, "fixed")

    def _predict(self, request: Request, sources: Any, targets: Any) -> Distribution:
        if request.method == "chain":
            self._chain_query(sources, targets)
        if not request.local:
            self._prediction_task(request, sources, targets)
        query = self._query(sources, targets)
        return degree_recursion.predict(self._degree_types, query.sources, query.targets, request)

    def _prediction_task(self, request: Request, sources: Any, targets: Any) -> NoReturn:
        raise ValueError(
            f"a prediction of {type(self).__name__} runs on the threads of one process, and cannot "
            "be split with an executor, a checkpoint or shards; simulate() can"
        )

    def _mean_lengths(self, request: Request, sources: Any, targets: Any) -> Floats:
        return self._predict(request, sources, targets).mean()

    def _leading_eigenvalue(self) -> float:
        return self._degree_types.leading_eigenvalue

    def _leading_pairs(self, rank: int) -> NoReturn:
        raise ValueError(
            "low_rank needs independent edges, which a model with fixed degrees lacks; "
            "use to_sbm().low_rank(rank)"
        )

    @property
    def _sample_class_names(self) -> tuple[Any, ...]:
        return self.names or (0,)


class _BranchingSpectrum(Spectrum):
    """A spectrum of edges and not of nodes, in which the closed forms cannot be written."""

    def _real_functions(self, at: Any) -> NoReturn:
        raise ValueError(
            "spectral closed forms need independent edges, which a model with fixed degrees "
            "lacks; geodesics('approx_closed') gives its closed form"
        )

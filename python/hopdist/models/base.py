"""The interface that every model offers, derived from the model's types."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Array, Floats, Ints, Rng
from .._runtime.cached import cached_property
from .._runtime.checkpoints import resumable
from .._runtime.parameters import Parametrised
from .._runtime.runner import execute
from .._runtime.threads import blas_limit, thread_limit
from ..data.distribution import Distribution
from ..data.graph import Graph
from ..methods.diagnosis import Diagnosis, diagnose
from ..methods.request import FORMS, Request
from ..theory.percolation import Giant, Percolation
from ..theory.spectrum import Spectrum
from ..theory.types import Query, Selection, Types

if TYPE_CHECKING:
    from .sbm import SBM


class Model(Parametrised, ABC):
    """A random network model on ``n`` nodes.

    ``at``, ``sources`` and ``targets`` are block indices or names, node indices, or points of the
    node space, as suits the model. Leaving them out means all of them. An integer is always an
    index, also where blocks are named by integers.

    ``given="giant"`` conditions on the source being on a giant component wherever one can exist,
    and on nothing elsewhere; ``"small"`` on its being off; None counts every source. In a directed
    model, to be on a giant component is to reach one.
    """

    n: int
    directed: bool

    # The names of the types, where they have any.
    names: tuple[Any, ...] | None = None

    # For `diagnose`: whether the layer chain applies, and whether nodes differ in degree by chance.
    _has_chain = False
    _growth_is_random = True

    @property
    def mean_degree(self) -> float:
        """The expected degree (out-degree) of a random node."""
        return self._average(self.degrees())

    def degrees(self, at: Any = None, *, direction: str = "out", given: str | None = None) -> Any:
        """Expected degrees.

        With ``direction="in"`` every edge is turned round first, so ``given="giant"`` then means
        being reached from a giant component.
        """
        given = checks.choice("given", given, checks.GIVEN)
        inward = self._inward(direction)
        total = self._neighbours(at, np.ones(len(self._types)), inward)
        if self._types.membership == "fixed":  # A node is not its own neighbour.
            total = total - self._at(at, self._types.matrix.diagonal())
        if given is None:
            return total
        giant = self._giants(inward).whole
        if given == "small":
            return self._neighbours(at, giant.off, inward)
        exposure = np.asarray(self._neighbours(at, giant.on, inward))
        bias = np.zeros(exposure.shape)
        np.divide(exposure * np.exp(-exposure), -np.expm1(-exposure), out=bias, where=exposure > 0)
        return (total + bias)[()]

    def degree_distribution(self, k: ArrayLike, *, direction: str = "out") -> Any:
        """P(degree = k) for a random node: the sparse limit's mixture of Poisson laws."""
        degrees = checks.integers("k", k)
        rates = self.degrees(direction=direction)
        special = scipy.special
        masses = [
            self._average(np.exp(special.xlogy(d, rates) - rates - special.gammaln(d + 1)))
            for d in degrees.ravel()
        ]
        return np.reshape(masses, degrees.shape)[()]

    def percolation(
        self,
        at: Any = None,
        *,
        target: Any = None,
        direction: str = "out",
        method: str = "self_consistent",
    ) -> Any:
        """The probability of being on a giant component.

        Parameters
        ----------
        target : one block, node or point, optional
            Count only the giant components from which it can be reached.
        direction : {"out", "in"}
            ``"in"`` turns every edge round: the probability of being reached from one.
        method : {"self_consistent", "recursion"}
            The largest solution of ρ = 1 − exp(−P c ρ), or the limit of the approximate analytic
            form. The two differ by O(1/n).
        """
        checks.choice("method", method, ("self_consistent", "recursion"))
        inward = self._inward(direction)
        giants = self._giants(inward)
        giant = giants.whole if target is None else self._upstream(target, inward)
        on = giant.on
        if method == "recursion":
            from ..theory.recursion import percolation_limit

            on = percolation_limit(giants, giant)
        return -np.expm1(-self._neighbours(at, on, inward))

    def giant_fraction(self) -> float:
        """The expected share of the nodes that are on a giant component."""
        return self._average(self.percolation())

    def percolation_threshold(self) -> float:
        """The share of the edges that must be kept for a giant component: 1 / leading eigenvalue.

        It is 1 or more, up to infinity, for a model that has no giant component to begin with.
        """
        eigenvalue = self._leading_eigenvalue()
        return 1 / eigenvalue if eigenvalue > 0 else np.inf

    def spectrum(self, k: int | None = None) -> Spectrum:
        """The ``k`` eigenpairs of the connectivity operator that are largest in magnitude.

        The default is up to 6. A model with fewer than ``k`` types gives as many as it has.
        """
        return Spectrum.of(self, 6 if k is None else checks.integer("k", k, 1))

    def geodesics(
        self,
        method: str = "analytic",
        *,
        given: str | None = "giant",
        by: str = "network",
        sources: Any = None,
        targets: Any = None,
        max_length: int | None = None,
        tol: float | None = None,
        rng: Rng = None,
        threads: int | None = None,
        progress: bool = False,
        executor: Any = None,
        checkpoint: str | os.PathLike[str] | None = None,
    ) -> Distribution:
        """Predict the distribution of shortest-path lengths.

        Parameters
        ----------
        method : {"analytic", "approx_analytic", "closed", "approx_closed", "chain"}
            One of the four forms of Loomba and Jones (arXiv:2111.02330), which are approximate,
            or the layer chain, which is exact for block models up to its standard error.
        by : {"network", "source", "pair"}
            Pool over sources and targets, over targets, or not at all.
        max_length : int, optional
            Stop here; the result is then `Distribution.truncated` unless it had converged.
        tol : float, optional
            For the chain, the standard error to reach (0.002). For the four forms, an error in the
            CDF to accept in return for speed (none).
        rng : seed or numpy.random.Generator, optional
            For the chain.
        executor, checkpoint : optional
            Split the sources over workers; save finished pieces in this folder, and resume.
        """
        request = Request(method, given, by, max_length, tol, rng, progress, executor, checkpoint)
        with thread_limit(threads):
            return self._predict(request, sources, targets)

    def mean_lengths(
        self,
        method: str = "analytic",
        *,
        given: str | None = "giant",
        sources: Any = None,
        targets: Any = None,
        rng: Rng = None,
        threads: int | None = None,
        progress: bool = False,
    ) -> Floats:
        """The S × T mean lengths of reachable pairs, NaN where there is none.

        The four forms never hold the axis of lengths, so they need O(S T) memory.
        """
        request = Request(method, given, "pair", rng=rng, progress=progress)
        with thread_limit(threads):
            return self._mean_lengths(request, sources, targets)

    def closeness(
        self,
        at: Any = None,
        harmonic: bool = False,
        *,
        method: str = "analytic",
        given: str | None = "giant",
        rng: Rng = None,
        threads: int | None = None,
    ) -> Any:
        """1 / (mean length to the nodes reached), or the mean of 1 / length over all the nodes."""
        checks.flag("harmonic", harmonic)
        result = self.geodesics(
            method, given=given, by="source", sources=at, rng=rng, threads=threads
        )
        return self._shaped_like(at, result.efficiency() if harmonic else 1 / result.mean())

    def betweenness(self, at: Any = None, *, threads: int | None = None) -> Any:
        """The expected number of pairs whose shortest paths pass through a node.

        A pair with several shortest paths counts in part, and an undirected pair counts once.
        """
        from ..methods.betweenness import betweenness

        with thread_limit(threads):
            query = self._query(at, None)
            values = betweenness(self._percolation_of(query.types))
        return self._shaped_like(at, values[query.sources.indices])

    def to_sbm(self, blocks: Any = None) -> "SBM":
        """A block model with this model's average edge probabilities.

        ``blocks`` is a label for each of its blocks or nodes, or a number of blocks of nearly
        equal size, in order of expected degree. The default keeps every type apart.
        """
        from ..analysis.simplify import coarsened

        return coarsened(self, blocks)

    def low_rank(self, rank: int) -> "Model":
        """The model made of the first ``rank`` eigenpairs, with probabilities kept in [0, 1]."""
        from ..analysis.simplify import truncated

        return truncated(self, self._leading_pairs(rank))

    def diagnose(self) -> Diagnosis:
        """The model's regime, which assumptions of the four forms it strains, and what to use."""
        return diagnose(self)

    def sample(self, rng: Rng = None, *, threads: int | None = None) -> Graph:
        """Draw a graph. The same ``rng`` gives the same graph on any number of threads."""
        with thread_limit(threads):
            return self._sample(checks.generator(rng))

    def simulate(
        self,
        samples: int = 10,
        *,
        given: str | None = "giant",
        by: str = "network",
        rng: Rng = None,
        threads: int | None = None,
        progress: bool = False,
        executor: Any = None,
        checkpoint: str | os.PathLike[str] | None = None,
    ) -> Distribution:
        """Sample graphs and search them: the truth, up to `Distribution.stderr`."""
        from ..methods.simulate import simulation_task

        with thread_limit(threads):
            task = simulation_task(
                self, samples, given=given, by=by, rng=resumable(rng, checkpoint)
            )
            return execute(task, progress=progress, executor=executor, checkpoint=checkpoint)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `hopdist.load` opens."""
        from ..io.store.saved import save

        save(self, path)

    # What a family must supply.

    @abstractmethod
    def _build_types(self) -> Types: ...

    @abstractmethod
    def _sample(self, rng: np.random.Generator) -> Graph: ...

    # What a family replaces where it has more than a list of types, or knows better.

    def _chain_query(self, sources: Any, targets: Any) -> Query:
        """The blocks that the layer chain runs on."""
        raise ValueError(
            f"method='chain' needs blocks of interchangeable nodes with independent edges, which "
            f"{type(self).__name__} lacks; use simulate() for its exact distribution"
        )

    def _predict(self, request: Request, sources: Any, targets: Any) -> Distribution:
        if request.method in FORMS:
            return request.execute(self._prediction_task(request, sources, targets))
        from ..methods.chain import run_chain

        query = self._chain_query(sources, targets)
        return run_chain(query, self._percolation_of(query.types), request)

    def _prediction_task(self, request: Request, sources: Any, targets: Any) -> Any:
        from ..methods.forms import PredictionTask

        query = self._query(sources, targets)
        return PredictionTask(query, self._percolation_of(query.types), request)

    def _mean_lengths(self, request: Request, sources: Any, targets: Any) -> Floats:
        if request.method not in FORMS:
            return self._predict(request, sources, targets).mean()
        from ..methods.forms import mean_lengths

        query = self._query(sources, targets)
        return mean_lengths(query, self._percolation_of(query.types), request)

    def _query(self, sources: Any, targets: Any) -> Query:
        return Query(
            self._types, self._select("sources", sources), self._select("targets", targets)
        )

    def _neighbours(self, at: Any, values: Array, inward: bool = False) -> Any:
        """The expected sum of the types' ``values`` over the neighbours of nodes ``at``."""
        types = self._giants(inward).types
        with blas_limit(types.matrix.work):
            return self._at(at, types.neighbours(values))

    def _shaped_like(self, at: Any, values: Array) -> Any:
        """The values for ``at``, as a scalar if it is one."""
        return values[0] if at is not None and np.isscalar(at) else values

    def _leading_eigenvalue(self) -> float:
        return self._percolation.leading_eigenvalue

    def _largest_probability(self) -> float:
        return self._types.matrix.largest()

    def _upstream(self, target: Any, inward: bool) -> Giant:
        (index,) = self._indices("target", target, single=True)
        giants = self._giants(inward)
        return giants.upstream_of(np.arange(len(self._types)) == index)

    # Shared machinery.

    @cached_property
    def _types(self) -> Types:
        return self._build_types()

    @cached_property
    def _percolation(self) -> Percolation:
        return Percolation(self._types)

    @cached_property
    def _reversed_percolation(self) -> Percolation:
        return Percolation(self._types.reversed)

    def _giants(self, inward: bool) -> Percolation:
        return self._reversed_percolation if inward else self._percolation

    def _percolation_of(self, types: Types) -> Percolation:
        if types.base is not None:
            return self._percolation_of(types.base).extended(types)
        return self._percolation if types is vars(self).get("_types") else Percolation(types)

    def _leading_pairs(self, rank: int) -> Spectrum:
        if self.directed:
            raise ValueError(
                "low_rank needs an undirected model, whose eigenfunctions are orthogonal"
            )
        return self.spectrum(checks.integer("rank", rank, 1))

    def _inward(self, direction: str) -> bool:
        return checks.choice("direction", direction, ("out", "in")) == "in" and self.directed

    def _average(self, values: Floats) -> float:
        return float(np.average(values, weights=self._types.counts))

    def _expected(self, function: Callable[[Any], Array]) -> Any:
        """The mean over the nodes of a function that takes an ``at``."""
        return np.average(function(None), axis=0, weights=self._types.counts)

    def _at(self, at: Any, values: Array) -> Any:
        return values if at is None else self._shaped_like(at, values[self._indices("at", at)])

    def _select(self, name: str, chosen: Any) -> Selection:
        indices = self._indices(name, chosen)
        names = indices if self.names is None else [self.names[index] for index in indices]
        weights = self._types.counts[indices]
        return Selection(indices, weights if weights.any() else np.ones(len(indices)), names)

    def _indices(self, name: str, chosen: Any, single: bool = False) -> Ints:
        """Type indices, from indices, a mask, or names that are not integers."""
        if self.names is not None and chosen is not None:
            listed = [chosen] if np.isscalar(chosen) else list(chosen)
            if any(isinstance(item, str) for item in listed):
                number = {known: index for index, known in enumerate(self.names)}
                if unknown := [item for item in listed if item not in number]:
                    raise ValueError(
                        f"{name} names no block of this model: {checks.quote(unknown)}"
                    )
                chosen = [number[item] for item in listed]
        indices = checks.indices(name, chosen, len(self._types))
        if single and len(indices) != 1:
            raise ValueError(f"{name} must be a single index, not {checks.quote(chosen)}")
        return indices

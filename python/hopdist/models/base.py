"""The interface that every model offers, derived from what the model declares."""

import os
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats, Numbers, Rng
from .._runtime.cached import cached_property
from .._runtime.parameters import Parametrised
from .._runtime.tasks import digest
from .._runtime.threads import thread_limit
from ..data.distribution import Distribution
from ..data.graph import Graph
from ..methods import doubts, table
from ..methods.betweenness import betweenness
from ..methods.diagnosis import Diagnosis, diagnose
from ..methods.request import Request
from ..sampling.sampler import Sampler
from ..theory.discrete import Discrete
from ..theory.spectrum import Spectrum
from ..theory.structure import Structure

if TYPE_CHECKING:
    from .sbm import SBM


class Model(Parametrised):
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

    # The names of the blocks, where they have any.
    names: tuple[Any, ...] | None = None

    @cached_property
    def structure(self) -> Structure:
        """What the family declares of its nodes and edges. All predictions derive from it."""
        raise NotImplementedError

    @cached_property
    def sampler(self) -> Sampler:
        """What the family declares of drawing its graphs."""
        raise NotImplementedError

    @property
    def mean_degree(self) -> float:
        """The expected degree (out-degree) of a random node."""
        return self.structure.mean_degree

    def degrees(
        self, at: Any = None, *, direction: str = "out", given: str | None = None
    ) -> Numbers:
        """Expected degrees.

        With ``direction="in"`` every edge is turned round first, so ``given="giant"`` then means
        being reached from a giant component.
        """
        given = checks.choice("given", given, checks.GIVEN)
        return self.structure.degrees(at, self._inward(direction), given)

    def degree_distribution(self, k: ArrayLike, *, direction: str = "out") -> Numbers:
        """P(degree = k) for a random node.

        Edges of probability above 0.01 count exactly, and the others by the sparse limit's Poisson
        law. Fixed degrees give their own shares.
        """
        return self.structure.degree_distribution(checks.integers("k", k), self._inward(direction))

    def percolation(
        self,
        at: Any = None,
        *,
        target: Any = None,
        direction: str = "out",
        method: str = "self_consistent",
    ) -> Numbers:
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
        return self.structure.percolation(
            at, target, self._inward(direction), method == "recursion"
        )

    def giant_fraction(self) -> float:
        """The expected share of the nodes that are on a giant component.

        It assumes a large graph with few short cycles, and warns where that is far from true.
        """
        share = self.structure.giant_fraction()
        doubts.warn_of(doubts.of_giant_fraction(self, table.predict))
        return share

    def percolation_threshold(self) -> float:
        """The share of the edges that must be kept for a giant component: 1 / leading eigenvalue.

        It is 1 or more, up to infinity, for a model that has no giant component to begin with.
        """
        eigenvalue = self.structure.leading_eigenvalue
        return 1 / eigenvalue if eigenvalue > 0 else np.inf

    def spectrum(self, k: int | None = None) -> Spectrum:
        """The ``k`` eigenpairs of the connectivity operator that are largest in magnitude.

        The default is up to 6. A model with fewer than ``k`` types gives as many as it has.
        With fixed degrees the operator is that of the branching from edge to edge.
        """
        return self.structure.spectrum(6 if k is None else checks.integer("k", k, 1))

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
        method : str
            ``"auto"`` is within ``tol`` of sampled graphs for every model, or warns; the result's
            ``method`` says what ran, and its ``info["error"]`` bounds the error. The others warn
            only where they are grossly wrong: the four forms of Loomba and Jones
            (arXiv:2111.02330), ``"analytic"``, ``"approx_analytic"``, ``"closed"`` and
            ``"approx_closed"``; ``"branching"``, for large, well-mixed models; and ``"chain"``,
            which is exact for block models up to its standard error.
        by : {"network", "source", "pair"}
            Pool over sources and targets, over targets, or not at all.
        max_length : int, optional
            Stop here; the result is then `Distribution.truncated` unless it had converged.
        tol : float, optional
            For ``"auto"``, the largest error in the CDF (0.002). For the chain, the standard error
            to reach (0.002). For the four forms, an error to accept in return for speed (none).
        rng : seed or numpy.random.Generator, optional
            For ``"auto"`` and the chain.
        executor, checkpoint : optional
            Split the sources over workers; save finished pieces in this folder, and resume.
        """
        request = Request(
            table.prediction(method),
            given,
            by,
            sources,
            targets,
            max_length,
            tol,
            rng=rng,
            progress=progress,
            executor=executor,
            checkpoint=checkpoint,
        )
        with thread_limit(threads):
            return table.distribution(self, request)

    def mean_lengths(
        self,
        method: str = "analytic",
        *,
        given: str | None = "giant",
        sources: Any = None,
        targets: Any = None,
        tol: float | None = None,
        rng: Rng = None,
        threads: int | None = None,
        progress: bool = False,
    ) -> Floats:
        """The S × T mean lengths of reachable pairs, NaN where there is none.

        The four forms never hold the axis of lengths, so they need O(S T) memory.
        """
        request = Request(
            table.prediction(method),
            given,
            "pair",
            sources,
            targets,
            tol=tol,
            rng=rng,
            progress=progress,
        )
        with thread_limit(threads):
            return table.mean_lengths(self, request)

    def closeness(
        self,
        at: Any = None,
        harmonic: bool = False,
        *,
        method: str = "analytic",
        given: str | None = "giant",
        tol: float | None = None,
        rng: Rng = None,
        threads: int | None = None,
    ) -> Numbers:
        """1 / (mean length to the nodes reached), or the mean of 1 / length over all the nodes."""
        checks.flag("harmonic", harmonic)
        result = self.geodesics(
            method, given=given, by="source", sources=at, tol=tol, rng=rng, threads=threads
        )
        values = result.efficiency() if harmonic else 1 / result.mean()
        return self.structure.shaped_like(at, np.asarray(values))

    def betweenness(self, at: Any = None, *, threads: int | None = None) -> Numbers:
        """The expected number of pairs whose shortest paths pass through a node.

        A pair with several shortest paths counts in part, and an undirected pair counts once.
        """
        with thread_limit(threads):
            values = betweenness(self, at)
            doubts.warn_of(doubts.of_betweenness(self, table.predict))
            return values

    def to_sbm(self, blocks: Any = None) -> "SBM":
        """A block model with this model's average edge probabilities.

        ``blocks`` is a label for each of its blocks or nodes, or a number of blocks of nearly
        equal size, in order of expected degree. The default keeps every type apart.

        A continuous model takes a number, 64 by default, of cells of equal mass: intervals in one
        dimension, and in more a grid in the space's quantiles.
        """
        from ..analysis.simplify import coarsened

        return coarsened(self, blocks)

    def low_rank(self, rank: int) -> "Model":
        """The model made of the first ``rank`` eigenpairs, with probabilities kept in [0, 1]."""
        from ..analysis.simplify import truncated

        return truncated(self, rank)

    def diagnose(self) -> Diagnosis:
        """The model's regime, the default method's measured error, its causes, and what to use."""
        return diagnose(self)

    def sample(self, rng: Rng = None, *, threads: int | None = None) -> Graph:
        """Draw a graph. The same ``rng`` gives the same graph on any number of threads."""
        with thread_limit(threads):
            return self.sampler.draw(checks.generator(rng))

    def simulate(
        self,
        samples: int = 10,
        *,
        sample: int | None = None,
        given: str | None = "giant",
        by: str = "network",
        sources: Any = None,
        targets: Any = None,
        max_length: int | None = None,
        rng: Rng = None,
        threads: int | None = None,
        progress: bool = False,
        executor: Any = None,
        checkpoint: str | os.PathLike[str] | None = None,
    ) -> Distribution:
        """Sample graphs and search them: the truth, up to `Distribution.stderr`.

        Parameters
        ----------
        samples : int
            The number of graphs. The standard errors come from the spread between them.
        sample : int, optional
            Search from only so many random sources in each graph, which then costs O(n + m) and
            not O(n (n + m)). The rows of a result by source or pair share them evenly.
        given, by, sources, targets, max_length
            As in `geodesics`. A continuous model plants nodes at the points in each graph.

        Returns
        -------
        Distribution

        Examples
        --------
        >>> import hopdist as hd
        >>> round(hd.ErdosRenyi(20_000, 6).simulate(10, sample=256, rng=0).mean().item(), 1)
        5.7
        """
        request = Request(
            "simulate",
            given,
            by,
            sources,
            targets,
            max_length,
            samples=samples,
            sample=sample,
            rng=rng,
            progress=progress,
            executor=executor,
            checkpoint=checkpoint,
        )
        with thread_limit(threads):
            return table.distribution(self, request)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `hopdist.load` opens."""
        from ..io.store.saved import save

        save(self, path)

    def fingerprint(self) -> str:
        """A hash of the class and arguments, and of what a caller's own family makes of them."""
        if type(self).__module__.startswith("hopdist.") or not isinstance(self.structure, Discrete):
            return super().fingerprint()
        types = self.structure.types
        return digest(super().fingerprint(), types.counts, *types.matrix.arrays())

    def _inward(self, direction: str) -> bool:
        return checks.choice("direction", direction, ("out", "in")) == "in" and self.directed

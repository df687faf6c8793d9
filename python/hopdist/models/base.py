"""The interface that every model offers, derived from what the model declares."""

import os
from abc import abstractmethod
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
    """A random network model on ``n`` nodes. Every family, such as `SBM`, has these methods.

    A model is immutable, and pickles. Two models of one class are equal if their `arguments` are.

    Attributes
    ----------
    n : int
        The number of nodes.
    directed : bool
        Whether the edges have a direction.
    names : tuple or None
        The names of the blocks, where they have any.

    Notes
    -----
    The arguments ``at``, ``sources`` and ``targets`` choose among the model's kinds of node. For a
    block model they are block indices or names. For `Ensemble` and `ChungLu` they are node indices.
    Leaving them out means all of these. An integer is always an index, also where blocks are named
    by integers. For a continuous model, whose nodes have positions, they are points, and leaving
    them out gives its ``points``.

    A giant component is one that holds a share of the nodes which does not shrink as n grows. In a
    directed model, a node counts as on a giant component if it can reach one.

    A bad argument raises a ``ValueError`` or ``TypeError`` that names it. A result that cannot fit
    raises a ``MemoryError`` that gives its size and a way round.

    Examples
    --------
    >>> model = hd.ErdosRenyi(n=1000, mean_degree=4)
    >>> isinstance(model, hd.Model), model.n, model.directed
    (True, 1000, False)
    >>> model == hd.ErdosRenyi(1000, 4.0)
    True
    """

    n: int
    directed: bool

    # The names of the blocks, where they have any.
    names: tuple[Any, ...] | None = None

    @abstractmethod
    def arguments(self) -> dict[str, Any]:
        """The model's parameters, as keyword arguments of its class.

        Returns
        -------
        dict
            Arguments that build an equal model.

        Examples
        --------
        >>> hd.ErdosRenyi(1000, 4).arguments()
        {'n': 1000, 'mean_degree': 4.0, 'directed': False}
        """

    @cached_property
    def structure(self) -> Structure:
        """What the family declares of its nodes and edges. All predictions derive from it.

        It is for those who add a family, and may change from release to release.
        """
        raise NotImplementedError

    @cached_property
    def sampler(self) -> Sampler:
        """What the family declares of drawing its graphs.

        It is for those who add a family, and may change from release to release.
        """
        raise NotImplementedError

    @property
    def mean_degree(self) -> float:
        """The expected degree (out-degree) of a random node."""
        return self.structure.mean_degree

    def degrees(
        self, at: Any = None, *, direction: str = "out", given: str | None = None
    ) -> Numbers:
        """The expected degree of each kind of node.

        Where nodes draw their blocks or positions, it is n times the mean edge probability; a
        sampled graph's is n − 1 times that. Otherwise it is exact. With ``given`` it assumes a
        large sparse graph.

        Parameters
        ----------
        at : optional
            The blocks, nodes or points to ask about, as `Model` describes. By default, all.
        direction : {"out", "in"}, default "out"
            Which arcs of a directed model to count. ``"in"`` turns every edge round first, so
            ``given="giant"`` then means being reached from a giant component.
        given : {None, "giant", "small"}, default None
            Take any node, one that is on a giant component, or one that is not.

        Returns
        -------
        float or numpy.ndarray
            A value for each of ``at``; a number if that is a single block, node or point.

        Examples
        --------
        >>> model = hd.SBM(1000, [[6, 1], [1, 2]], names=["town", "country"])
        >>> model.degrees()
        array([3.5, 1.5])
        >>> print(model.degrees("country", given="giant").round(2))
        2.03
        """
        given = checks.choice("given", given, checks.GIVEN)
        return self.structure.degrees(at, self._inward(direction), given)

    def degree_distribution(self, k: ArrayLike, *, direction: str = "out") -> Numbers:
        """The probability that a random node has degree k.

        Edges of probability above 0.01 are counted exactly. The others count as Poisson, as they do
        for large n, which is off by at most 0.01 in total variation. A model with fixed degrees
        gives their exact shares.

        Parameters
        ----------
        k : int or array of int
            The degrees.
        direction : {"out", "in"}, default "out"
            Which arcs of a directed model to count.

        Returns
        -------
        float or numpy.ndarray
            A probability for each degree.

        Examples
        --------
        >>> hd.ErdosRenyi(10_000, 2).degree_distribution([0, 1, 2]).round(3)
        array([0.135, 0.271, 0.271])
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
        """The probability that each kind of node is on a giant component.

        A node is off it if all its neighbours are. So with independent edges, the probabilities ρ
        are the largest solution of ρ(i) = 1 − exp(−Σ m(i, j) ρ(j)), where a node of kind i has m(i,
        j) neighbours of kind j on average. That assumes a large graph with few short cycles.

        Parameters
        ----------
        at : optional
            The blocks, nodes or points to ask about, as `Model` describes. By default, all.
        target : one block, node or point, optional
            Count only the giant components from which this can be reached.
        direction : {"out", "in"}, default "out"
            In a directed model, the probability of reaching a giant component, or of being reached
            from one.
        method : {"self_consistent", "recursion"}, default "self_consistent"
            Solve the equation, or follow the ``"approx_analytic"`` form of `geodesics` to its
            limit. The two differ by O(1/n).

        Returns
        -------
        float or numpy.ndarray
            A value for each of ``at``; a number if that is a single block, node or point.

        References
        ----------
        Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles",
        arXiv:2111.02330, section "Percolation probability".

        Examples
        --------
        >>> hd.SBM(1000, [[6, 1], [1, 2]]).percolation().round(3)
        array([0.96, 0.69])
        """
        checks.choice("method", method, ("self_consistent", "recursion"))
        return self.structure.percolation(
            at, target, self._inward(direction), method == "recursion"
        )

    def giant_fraction(self) -> float:
        """The expected share of the nodes that are on a giant component.

        It is the mean of `percolation` over the nodes. That assumes a large graph with few short
        cycles, and there is an `AccuracyWarning` where sampled graphs are far from it.

        Returns
        -------
        float
            The share, which is 0 if the model has no giant component.

        Examples
        --------
        >>> round(hd.ErdosRenyi(10**6, 2).giant_fraction(), 4)
        0.7968
        """
        share = self.structure.giant_fraction()
        doubts.warn_of(doubts.of_giant_fraction(self, table.predict))
        return share

    def percolation_threshold(self) -> float:
        """The share of the edges that must be kept, at random, for a giant component to remain.

        It is 1 over the leading eigenvalue of `spectrum`, and holds for a large graph with few
        short cycles.

        Returns
        -------
        float
            The share. It is 1 or more, up to infinity, for a model that has no giant component to
            begin with.

        Examples
        --------
        >>> round(hd.ErdosRenyi(10**6, 4).percolation_threshold(), 6)
        0.25
        """
        eigenvalue = self.structure.leading_eigenvalue
        return 1 / eigenvalue if eigenvalue > 0 else np.inf

    def spectrum(self, k: int | None = None) -> Spectrum:
        """The leading eigenvalues and eigenfunctions of the model's expected connections.

        They belong to the matrix m(i, j) of the neighbours of kind j that a node of kind i has on
        average. In a continuous model that is an integral operator, which is integrated numerically
        unless the family has a formula. With fixed degrees it counts the further edges that an edge
        leads to.

        The largest eigenvalue is the factor by which the number of nodes at each distance grows.
        There is a giant component if it is above 1.

        Parameters
        ----------
        k : int, optional
            How many to find, 6 by default. A model that has fewer gives as many as it has.

        Returns
        -------
        Spectrum
            Its ``values`` have the largest magnitude first, and are complex only where a directed
            model needs it. ``functions(at)`` gives the right eigenfunctions, one a column, each of
            mean square 1 over the nodes.

        Notes
        -----
        For an undirected model with independent edges, the result also has the ``"approx_closed"``
        form of `geodesics`, as far as these k eigenpairs give it:

        - ``sf(l, sources, targets)`` is P(length > l), of shape l × S × T.
        - ``jensen_bound(l)`` is a lower bound on that for a random pair of nodes.
        - ``gompertz(sources, targets)`` gives the shapes and scales that write it as a product of
          Gompertz curves.

        References
        ----------
        Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles",
        arXiv:2111.02330, section "Sparse general random network".

        Examples
        --------
        >>> spectrum = hd.SBM(1000, [[10, 2], [2, 10]]).spectrum()
        >>> spectrum.values.round(2)
        array([6., 4.])
        >>> spectrum.sf(3).round(3)
        array([[0.71, 0.84],
               [0.84, 0.71]])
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
        """Predict the distribution of shortest-path lengths between two random nodes.

        If in doubt, use ``method="auto"``, which bounds its error. The default is a fast
        approximation, whose CDF is off by up to about 0.08 in plain sparse models of any size. It
        gives an `AccuracyWarning` only where it is further off than that; `diagnose` measures its
        error. Very near the percolation threshold its mean can be several times too long, with no
        warning, since few pairs have a path and the CDF stays close.

        Parameters
        ----------
        method : str, default "analytic"
            How to predict.

            - ``"auto"`` takes the cheapest way that is within ``tol`` of the model's sampled
              graphs, or else warns. The result's ``method`` says what ran, and its
              ``info["error"]`` bounds the error.
            - ``"analytic"`` is a recursion over lengths. It assumes a large graph with few short
              cycles, and takes the growth around the source to be its mean.
            - ``"approx_analytic"`` is the same, without conditioning the first step on the giant
              component.
            - ``"closed"`` and ``"approx_closed"`` are those two with counts of walks in place of
              paths. They suit short lengths, and models with no giant component. These four are the
              forms of the reference.
            - ``"branching"`` averages the recursion over the random growth around the source. It is
              close for large, well-mixed models.
            - ``"chain"`` simulates how many nodes a search finds at each step, without building a
              graph. For block models it is exact up to its standard error.
        given : {"giant", "small", None}, default "giant"
            Which sources count: those on a giant component, those off it, or all. A source that
            cannot be on one is not conditioned by ``"giant"``. Targets are never restricted.
        by : {"network", "source", "pair"}, default "network"
            Give one distribution for all pairs, one for each source, or one for each source and
            target.
        sources, targets : optional
            The blocks, nodes or points at which paths start and end, as `Model` describes. By
            default, all. Paths still run through every node.
        max_length : int, optional
            Stop at this length. The result is then `Distribution.truncated`, unless it had
            converged.
        tol : float, optional
            For ``"auto"``, the largest error in the CDF (0.002 by default). For the chain, the
            standard error to reach (0.002). For the others, a numerical error to accept in return
            for speed, on top of the method's own.
        rng : int or numpy.random.Generator, optional
            The seed for ``"auto"`` and the chain, or anything else that
            ``numpy.random.default_rng`` accepts.
        threads : int, optional
            The most threads to use. By default, the cores that this process may use.
        progress : bool, default False
            Show a progress bar.
        executor : optional
            Workers to share the work: a ``concurrent.futures`` executor, mpi4py's
            ``MPIPoolExecutor`` or a Dask ``Client``. The formulas for continuous models and fixed
            degrees cannot be shared out.
        checkpoint : path, optional
            A folder in which finished pieces are saved, and from which the same call resumes.

        Returns
        -------
        Distribution
            Of shape ``()``, ``(S,)`` or ``(S, T)``, as ``by`` asks.

        See Also
        --------
        simulate : The same distribution, from sampled graphs.
        hopdist.measure : The same distribution, for a given graph.

        Notes
        -----
        With K kinds of node (blocks, nodes, degrees within blocks, or points of an integration
        rule), a formula costs at most O(K²) for each kind of source and each length, and the chain
        that much for each run and length. So the number of nodes of a kind hardly matters. The time
        of ``"auto"`` and the chain grows as 1 / tol². For most models ``"auto"`` takes about a
        second, but it can take minutes where it must sample graphs that differ widely.

        References
        ----------
        Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles",
        arXiv:2111.02330.

        Examples
        --------
        >>> model = hd.ErdosRenyi(n=10**6, mean_degree=4)
        >>> lengths = model.geodesics("auto", rng=0)
        >>> print(f"{lengths.mean():.1f} {lengths.cdf(10):.2f} {lengths.unreachable:.2f}")
        10.1 0.62 0.02
        >>> lengths.info["error"] <= 0.002
        True
        >>> hd.SBM(10**6, [[10, 1], [1, 6]]).geodesics("branching", by="pair").mean().round(1)
        array([[ 8.3,  9.2],
               [ 9.2, 10.1]])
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
        """Predict the mean shortest-path length from each source to each target.

        It gives ``geodesics(method, by="pair").mean()``, and is as accurate as that method.

        Parameters
        ----------
        method : str, default "analytic"
            One of the methods of `geodesics`.
        given : {"giant", "small", None}, default "giant"
            Which sources count: those on a giant component, those off it, or all.
        sources, targets : optional
            S and T blocks, nodes or points, as `Model` describes. By default, all.
        tol, rng, threads, progress : optional
            As in `geodesics`.

        Returns
        -------
        numpy.ndarray
            Of shape ``(S, T)``. Each mean is over the pairs that have a path, and NaN if none has.

        Notes
        -----
        With independent edges, the formulas never hold all the pairs' distributions at once, so a
        large result needs only O(S T) memory.

        Examples
        --------
        >>> hd.SBM(10**6, [[10, 1], [1, 6]]).mean_lengths(sources=[0]).round(1)
        array([[8.2, 9.2]])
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
        """Predict the closeness centrality of each kind of node.

        It is 1 over the mean length to the nodes reached. It comes from
        ``geodesics(method, by="source")``, and has that call's cost and accuracy.

        Parameters
        ----------
        at : optional
            The blocks, nodes or points to ask about, as `Model` describes. By default, all.
        harmonic : bool, default False
            Give the mean of 1 / length instead, in which a node that is not reached counts 0.
        method : str, default "analytic"
            One of the methods of `geodesics`.
        given : {"giant", "small", None}, default "giant"
            Take a node that is on a giant component, one that is not, or any.
        tol, rng, threads : optional
            As in `geodesics`.

        Returns
        -------
        float or numpy.ndarray
            A value for each of ``at``; a number if that is a single block, node or point. Plain
            closeness is NaN where no node is reached.

        Examples
        --------
        >>> hd.SBM(10**6, [[10, 1], [1, 6]]).closeness().round(3)
        array([0.116, 0.106])
        """
        checks.flag("harmonic", harmonic)
        result = self.geodesics(
            method, given=given, by="source", sources=at, tol=tol, rng=rng, threads=threads
        )
        values = result.efficiency() if harmonic else 1 / result.mean()
        return self.structure.shaped_like(at, np.asarray(values))

    def betweenness(self, at: Any = None, *, threads: int | None = None) -> Numbers:
        """Predict the betweenness centrality of each kind of node.

        That is the expected number of pairs whose shortest paths pass through one such node. A pair
        with several shortest paths counts in part, and an undirected pair counts once.

        It is an approximation, built on the recursion of `geodesics`, and can be off by a tenth or
        more in uneven models. There is an `AccuracyWarning` where that recursion is grossly wrong,
        and near the percolation threshold.

        Parameters
        ----------
        at : optional
            The blocks, nodes or points to ask about, as `Model` describes. By default, all.
        threads : int, optional
            The most threads to use. By default, the cores that this process may use.

        Returns
        -------
        float or numpy.ndarray
            A value for each of ``at``; a number if that is a single block, node or point.

        Notes
        -----
        It costs a few predictions of ``geodesics(by="pair")`` for all pairs, however few ``at``
        holds.

        Examples
        --------
        >>> hd.SBM(10_000, [[10, 1], [1, 6]]).betweenness().round(-3)
        array([33000., 19000.])
        """
        with thread_limit(threads):
            values = betweenness(self, at)
            doubts.warn_of(doubts.of_betweenness(self, table.predict))
            return values

    def to_sbm(self, blocks: Any = None) -> "SBM":
        """A block model with this model's average edge probabilities.

        It keeps the expected number of edges between each two blocks, up to a continuous model's
        integration. Differences within a block are lost, so path lengths can change.

        Parameters
        ----------
        blocks : int or sequence, optional
            A label for each of the model's blocks or nodes. Or a number of blocks, which then group
            them by expected degree, in sizes as equal as they allow. The default keeps them all
            apart.

            A continuous model takes only a number, 64 by default. Its space is cut into so many
            parts of equal probability: intervals in one dimension, and in more a grid in the
            space's quantiles.

        Returns
        -------
        SBM
            A model with as many nodes.

        Examples
        --------
        >>> hd.MaxGraphon(1000, beta=12).to_sbm(2).affinity.round(2)
        array([[8., 3.],
               [3., 2.]])
        """
        from ..analysis.simplify import coarsened

        return coarsened(self, blocks)

    def low_rank(self, rank: int) -> "Model":
        """A simpler model that keeps only the leading eigenpairs of `spectrum`.

        Its edge probabilities are those that the eigenpairs give, clipped to [0, 1]. It needs an
        undirected model with independent edges.

        Parameters
        ----------
        rank : int
            The number of eigenpairs to keep.

        Returns
        -------
        Model
            An `SBM` for a block model, a `KernelModel` for a continuous one, and otherwise a dense
            `Ensemble`, which takes O(n²) memory.

        Examples
        --------
        >>> hd.SBM(1000, [[10, 2], [2, 10]]).low_rank(1).affinity.round(2)
        array([[6., 6.],
               [6., 6.]])
        """
        from ..analysis.simplify import truncated

        return truncated(self, rank)

    def diagnose(self) -> Diagnosis:
        """Find how far the default method of `geodesics` can be trusted for this model.

        Unless its error is known for such a model, it is measured against a short seeded run of the
        chain or of sampled graphs.

        Returns
        -------
        Diagnosis
            It prints as a few plain lines. Its attributes are ``expected_error``, the default's
            largest error in the CDF; ``strained``, the causes; ``method``, the one to use; and
            ``regime``, ``leading_eigenvalue``, ``largest_probability`` and ``reducible``.

        Examples
        --------
        >>> found = hd.ErdosRenyi(10**6, 2).diagnose()
        >>> found.regime, found.method, round(found.expected_error, 1)
        ('supercritical', 'chain', 0.1)
        """
        return diagnose(self)

    def sample(self, rng: Rng = None, *, threads: int | None = None) -> Graph:
        """Draw a graph from the model.

        Where edges are independent, each has exactly its probability.

        Parameters
        ----------
        rng : int or numpy.random.Generator, optional
            The seed, or anything else that ``numpy.random.default_rng`` accepts. The same seed
            gives the same graph on any number of threads, but maybe not in another release or on
            another platform.
        threads : int, optional
            The most threads to use. By default, the cores that this process may use.

        Returns
        -------
        Graph
            A block model's has each node's block in ``labels``.

        Notes
        -----
        It costs about O(n + m) for m edges in most families; see each family's notes. A graph has
        at most 2³¹ − 2 nodes.

        Examples
        --------
        >>> graph = hd.SBM(sizes=[2, 998], affinity=[[0, 9], [9, 4]], names=["a", "b"]).sample(0)
        >>> graph.n, graph.labels[:3].tolist()
        (1000, ['a', 'a', 'b'])
        """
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
        """Find the distribution of shortest-path lengths by sampling graphs and searching them.

        It estimates what `geodesics` predicts, without the assumptions. Its error is that of
        sampling, which `Distribution.stderr` gives.

        Parameters
        ----------
        samples : int, default 10
            The number of graphs. The standard errors come from the spread between them, and are NaN
            with only one.
        sample : int, optional
            Search from only so many random sources in each graph. The rows of a result by source or
            pair share them evenly.
        given, by, sources, targets, max_length : optional
            As in `geodesics`. A continuous model adds nodes at the chosen points to each graph, and
            no path runs through these.
        rng : int or numpy.random.Generator, optional
            The seed, or anything else that ``numpy.random.default_rng`` accepts.
        threads, progress, executor, checkpoint : optional
            As in `geodesics`. None of them changes the result.

        Returns
        -------
        Distribution
            For a whole network and several graphs, its ``info["mean_interval"]`` is a 95% interval
            for the mean.

        Notes
        -----
        Searching a graph of m edges from every node costs O(n (n + m)). With ``sample`` it costs
        O(sample × (n + m)).

        Examples
        --------
        >>> lengths = hd.ErdosRenyi(5000, 6).simulate(10, sample=256, rng=0)
        >>> print(f"{lengths.mean():.0f}", lengths.mean_stderr() < 0.05)
        5 True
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
        """Write the model to a file that `hopdist.load` opens.

        A model that is defined by a Python function cannot be saved.

        Parameters
        ----------
        path : path
            The file, which is replaced if it exists.

        Examples
        --------
        >>> model = hd.ErdosRenyi(1000, 4)
        >>> model.save("model.hopdist")
        >>> hd.load("model.hopdist") == model
        True
        """
        from ..io.store.saved import save

        save(self, path)

    def fingerprint(self) -> str:
        """A hash by which checkpoints and shards know the model.

        It covers the class and its `arguments`, and for a family of your own also the edge
        probabilities of its blocks or nodes.

        Returns
        -------
        str
            The same text in every process.

        Examples
        --------
        >>> hd.ErdosRenyi(1000, 4).fingerprint() == hd.ErdosRenyi(1000, 5).fingerprint()
        False
        """
        if type(self).__module__.startswith("hopdist.") or not isinstance(self.structure, Discrete):
            return super().fingerprint()
        types = self.structure.types
        return digest(super().fingerprint(), types.counts, *types.matrix.arrays())

    def _inward(self, direction: str) -> bool:
        return checks.choice("direction", direction, ("out", "in")) == "in" and self.directed

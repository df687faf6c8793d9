"""What the models with a continuous node space share."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Array, Floats, Rng
from .._runtime.cached import cached_property
from .._runtime.limits import require_memory
from .._runtime.tasks import digest
from .._runtime.threads import thread_limit
from .._runtime.warnings import CappedWarning, warn
from ..analysis.simplify import averaged
from ..data.distribution import Distribution
from ..data.graph import MAX_NODES, Graph
from ..methods.request import Request
from ..methods.walks import from_walks
from ..spaces import PointCloud, Space
from ..spaces.base import Rule
from ..spaces.discretised import Grid
from ..spaces.functions import describe_pair, in_chunks
from ..spaces.mesh import Mesh
from ..spaces.quadrature import Ladder
from ..spaces.refinement import relative_distance, scaled_distance
from ..theory.percolation import Percolation
from ..theory.spectrum import Spectrum
from ..theory.types import Types
from .base import Model
from .ensemble import Ensemble
from .sbm import SBM


class ContinuousModel(Model):
    """Nodes draw their positions from `space`, and x links to y with probability kernel(x, y) / n.

    Integrals over the space are refined until two rules in a row agree to ``tol``. Without one
    they aim at 1e-6 while that is cheap, and warn beyond 1e-4 in one dimension, 1e-3 in two or
    three, and 1e-2 in more. Where ``at``, or an axis that a result keeps, is left out, `points`
    stands in.
    """

    space: Space
    tol: float | None

    # Whether the model's own nodes have probabilities above 1, which rules out a family's formulas.
    _capped = False
    _warned = False
    # Whether the kernel is the caller's, and may have features that no rule was made for.
    _is_unknown = False

    _has_chain = True

    def __init__(self, n: int, space: Space, tol: float | None, directed: bool = False) -> None:
        self._set(n=checks.integer("n", n, 1), space=space)
        self._set(directed=checks.flag("directed", directed))
        self._set(tol=None if tol is None else checks.real("tol", tol, maximum=1, positive=True))

    @cached_property
    def points(self) -> Floats:
        """64 points that each stand for an equal share of the nodes; all of a point cloud's."""
        return checks.frozen(self.space.typical_points())

    @property
    def integration_error(self) -> float:
        """The estimated error of degrees (relative) and percolation probabilities (absolute)."""
        return self._ladder.fitted[1]

    @property
    def mean_degree(self) -> float:
        """The expected degree (out-degree) of a random node."""
        means = self._ladder.refined(
            "degrees", lambda g: np.array([g.mean_degree]), relative_distance, sources=3
        )
        return float(means[0][0])

    def edge_probabilities(self, sources: Any = None, targets: Any = None) -> Floats:
        """The S × T probabilities of an edge between points."""
        x, y = self._or_points("sources", sources), self._or_points("targets", targets)
        what = f"a matrix of {len(x):,} × {len(y):,} probabilities"
        require_memory(32 * len(x) * len(y), what, "choose fewer points")
        return self._probabilities(x, y[None])

    def degrees(self, at: Any = None, *, direction: str = "out", given: str | None = None) -> Any:
        def at_points(points: Floats) -> Floats:
            inward = self._inward(direction)
            if given is not None:
                return self._grid.degrees(points, direction=direction, given=given)
            if not self._may_cap(points) and (known := self._degrees(points)) is not None:
                return known
            compute = partial(Grid._neighbours, at=points, values=np.ones(1), inward=inward)
            return self._ladder.refined("degrees", compute, scaled_distance)[0]

        return self._on_points(at_points, at)

    def percolation(
        self,
        at: Any = None,
        *,
        target: Any = None,
        direction: str = "out",
        method: str = "self_consistent",
    ) -> Any:
        solve = partial(self._grid.percolation, target=target, direction=direction, method=method)
        return self._on_points(solve, at)

    def degree_distribution(self, k: ArrayLike, *, direction: str = "out") -> Any:
        return self._grid.degree_distribution(k, direction=direction)

    def giant_fraction(self) -> float:
        return self._grid.giant_fraction()

    def spectrum(self, k: int | None = None) -> Spectrum:
        count = 6 if k is None else checks.integer("k", k, 1)
        if not self._capped and (known := self._eigenpairs(count)) is not None:
            return Spectrum(checks.frozen(known[0]), self, partial(self._on_points, known[1]))
        found, _ = self._ladder.refined(
            "the spectrum",
            lambda grid: grid.spectrum(count),
            lambda a, b: relative_distance(np.abs(a.values), np.abs(b.values)),
        )
        return Spectrum(found.values, self, partial(self._on_points, found.functions))

    def betweenness(self, at: Any = None, *, threads: int | None = None) -> Any:
        with thread_limit(threads):
            return self._ladder.coarse[0].betweenness(self.points if at is None else at)

    def to_sbm(self, blocks: Any = None) -> SBM:
        """The block model on ``blocks`` cells of equal mass, with the kernel's average over each.

        The default is 64. Cells are intervals in one dimension, and in more a grid in the space's
        quantiles.
        """
        count = 64 if blocks is None else checks.integer("blocks", blocks, 1)
        require_memory(32 * count**2, f"a model with {count:,} blocks", "use fewer blocks")
        if self._is_line:
            edges = np.union1d(np.arange(count + 1) / count, self._mesh.edges(2))
            edges = edges[np.append(True, np.diff(edges) > 1e-15)]
            grid = Grid(self, self._mesh.rule(edges), edges)
            panels = ((edges[:-1] + edges[1:]) * (count / 2)).astype(int)
            cells = np.repeat(panels, len(grid) // len(panels))
        else:
            rule, cells = self.space.cells(count)
            grid = Grid(self, rule)
        return averaged(grid, cells)

    def to_ensemble(self, positions: Any = None, *, rng: Rng = None) -> Ensemble:
        """The ensemble of n nodes at fixed ``positions``, which are drawn if not given."""
        points = self._positions(positions, checks.generator(rng))
        return Ensemble(self.edge_probabilities(points, points), self.directed)

    def low_rank(self, rank: int) -> Model:
        from .kernel import Expansion, KernelModel

        return KernelModel(self.n, Expansion(self, rank), self.space, tol=self.tol)

    def sample(
        self, rng: Rng = None, *, positions: Any = None, threads: int | None = None
    ) -> Graph:
        """Draw a graph, or only its edges if the n nodes' ``positions`` are given."""
        generator = checks.generator(rng)
        with thread_limit(threads):
            return self._sample_edges(self._positions(positions, generator), generator)

    # What a family must supply.

    @abstractmethod
    def _kernel(self, x: Floats, y: Floats) -> Floats:
        """n times the edge probabilities, uncapped, as a `hopdist.spaces.functions.Rows`."""

    # What a family supplies where it has more to offer.

    def _factors(self, points: Floats) -> Floats | None:
        """Nonnegative rows whose dot products are the edge probabilities."""
        return None

    def _envelope(self, points: Floats) -> Floats | None:
        """Weights w for which no edge probability exceeds w[i] w[j]."""
        return None

    def _may_cap(self, points: Floats) -> bool:
        """Whether edges of nodes at these points may be capped."""
        return self._capped

    def _degrees(self, points: Floats) -> Floats | None:
        """The formula for expected degrees."""
        return None

    def _walks(self, sources: Floats, targets: Floats) -> Iterator[Floats] | None:
        """The formula for the approximate closed form's ω at lengths 1, 2, ..."""
        return None

    def _eigenpairs(self, count: int) -> tuple[Floats, Callable[[Floats], Floats]] | None:
        """The formula for eigenvalues, and for eigenfunctions at points."""
        return None

    def _build_grid(self, level: int) -> Grid:
        """Ever finer rules."""
        if self._is_line:
            edges = self._mesh.edges(level)
            return Grid(self, self._mesh.rule(edges), edges)
        size = 64 << level
        if isinstance(self.space, PointCloud):
            whole = int(np.count_nonzero(self.space.weights))
            if whole <= max(size, 512):
                return Grid(self, self.space.rule(whole), exact=True)
        return Grid(self, self.space.rule(size))

    def _source_rule(self, level: int) -> Rule:
        """Ever finer rules for a pool over all the sources."""
        return (
            self._mesh.rule(self._mesh.edges(level))
            if self._is_line
            else self.space.rule(16 << level)
        )

    def _sample_edges(self, points: Floats, rng: np.random.Generator) -> Graph:
        from ..sampling import thinning

        if (factors := self._factors(points)) is not None:
            if factors.shape[1] == 1:
                return thinning.sample_rank_one(factors[:, 0], rng, positions=points)
            return thinning.sample_dot_product(factors, rng, positions=points)
        if (weights := self._envelope(points)) is not None:
            return thinning.sample_rank_one(
                weights,
                rng,
                directed=self.directed,
                keep=lambda i, j: self._probabilities(points[i], points[j, None])[:, 0],
                positions=points,
            )
        return thinning.sample_pairwise(
            self.n,
            lambda start, stop: self._probabilities(points[start:stop], points[None]),
            rng,
            directed=self.directed,
            positions=points,
        )

    # The kernel.

    def _probabilities(self, x: Floats, y: Floats) -> Floats:
        return self._checked(in_chunks(self._kernel, x, y), x, y)

    def _reversed_probabilities(self, x: Floats, y: Floats) -> Floats:
        if not self.directed:
            return self._probabilities(x, y)
        shape = (len(x), *y.shape[1:])
        tails = np.broadcast_to(y, shape).reshape(-1, *self.space.shape)
        heads = np.broadcast_to(x[:, None], shape).reshape(-1, 1, *self.space.shape)
        return self._probabilities(tails, heads).reshape(shape[:2])

    def _checked(self, values: Floats, x: Floats, y: Floats) -> Floats:
        peak = values.max(initial=0.0)
        if not (values.min(initial=0.0) >= 0 and peak < np.inf):
            i, j = np.argwhere(~(np.isfinite(values) & (values >= 0)))[0]
            raise ValueError(
                f"the kernel must be finite and not negative, but is {values[i, j]} at "
                f"{describe_pair(x[i], y[min(i, len(y) - 1), j])}"
                + "; cap a singular kernel at n yourself"
                * bool(values[i, j] == np.inf)
            )
        self._warn_of_peak(peak)
        values /= self.n
        return np.minimum(values, 1.0, out=values) if peak > self.n else values

    def _note_peak(self, peak: float) -> None:
        """Record the largest kernel value between the model's nodes."""
        self._warn_of_peak(peak)
        self._set(_capped=self._warned)

    def _warn_of_peak(self, peak: float) -> None:
        if peak > self.n * (1 + 1e-12) and not self._warned:
            self._set(_warned=True)
            warn(
                f"edge probabilities as large as {peak / self.n:.3g} are capped at 1", CappedWarning
            )

    # The base class's hooks, on rules.

    @property
    def _is_line(self) -> bool:
        return self.space.dimension == 1 and not isinstance(self.space, PointCloud)

    @cached_property
    def _mesh(self) -> Mesh:
        kernels = [self._probabilities, self._reversed_probabilities]
        return Mesh(self.space, kernels[: 1 + self.directed], scan=self._is_unknown)

    @cached_property
    def _ladder(self) -> Ladder:
        return Ladder(self)

    @property
    def _grid(self) -> Grid:
        return self._ladder.fitted[0]

    @cached_property
    def _percolation(self) -> Percolation:
        return self._grid._percolation

    def _build_types(self) -> Types:
        return self._grid._types

    def _leading_eigenvalue(self) -> float:
        return float(abs(self.spectrum(1).values[0]))

    def _expected(self, function: Callable[[Any], Array]) -> Any:
        points, weights = self._grid.rule
        return np.average(function(points), axis=0, weights=weights)

    def _predict(self, request: Request, sources: Any, targets: Any) -> Distribution:
        request.require_local(f"{type(self).__name__} refines its rule as it goes")
        if request.by != "network":
            sources = self._or_points("sources", sources)
        if request.by == "pair":
            targets = self._or_points("targets", targets)
            if (walks := self._walks_for(request, sources, targets)) is not None:
                info = {"integration_error": 0.0}
                return from_walks(walks, request, sources=sources, targets=targets, info=info)
        return self._ladder.predict(request, sources, targets)

    def _mean_lengths(self, request: Request, sources: Any, targets: Any) -> Floats:
        x, y = self._or_points("sources", sources), self._or_points("targets", targets)
        if request.method == "chain":
            return self._predict(request, x, y).mean()
        if self._walks_for(request, x, y) is not None:
            parts = np.array_split(x, 1 + len(x) * len(y) // 20_000)
            return np.concatenate([self._predict(request, part, y).mean() for part in parts])
        return self._ladder.refined(
            "mean lengths",
            lambda grid: grid._mean_lengths(request, x, y),
            relative_distance,
            sources=len(x),
        )[0]

    def _walks_for(self, request: Request, x: Floats, y: Floats) -> Iterator[Floats] | None:
        asked = request.method == "approx_closed" and request.given == "giant"
        return self._walks(x, y) if asked and not (self._may_cap(x) or self._may_cap(y)) else None

    def _sample(self, rng: np.random.Generator) -> Graph:
        return self._sample_edges(self._positions(None, rng), rng)

    def _positions(self, positions: Any, rng: np.random.Generator) -> Floats:
        if positions is not None:
            points = self.space.checked_points("positions", positions)
            if len(points) != self.n:
                raise ValueError(f"positions must be n={self.n} points, not {len(points)}")
            return points
        checks.integer("n, to be sampled,", self.n, 1, MAX_NODES)
        size = self.n * (32 + 32 * self.space.dimension)
        require_memory(size, f"a sample of {self.n:,} nodes", "use geodesics(), or a smaller n")
        return self.space.sample(self.n, rng)

    def _or_points(self, name: str, chosen: Any) -> Floats:
        return self.points if chosen is None else self.space.checked_points(name, chosen)

    def _on_points(self, function: Callable[[Floats], Array], at: Any) -> Any:
        return self._shaped_like(at, function(self._or_points("at", at)))

    def _shaped_like(self, at: Any, values: Array) -> Any:
        return values[0] if self.space.is_point(at) else values

    def fingerprint(self) -> str:
        probes = self.space.sample(16, rng=0)
        return digest(super().fingerprint(), probes, self._kernel(probes, probes[None]).round(9))

"""What the models with a continuous node space share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats, Rng
from .._runtime.limits import require_memory
from .._runtime.parameters import Parametrised
from .._runtime.tasks import digest
from .._runtime.threads import thread_limit
from ..data.graph import Graph
from ..sampling.kernels import node_positions, sample_edges
from ..sampling.sampler import Sampler
from ..spaces import Space
from ..spaces.continuum import Continuum
from ..spaces.kernel import Formulas, Kernel
from ..spaces.probes import kernel_marks, space_marks
from .base import Model
from .ensemble import Ensemble


class ContinuousModel(Model):
    """Nodes draw positions from `space`, and x links to y with probability kernel(x, y) / n."""

    space: Space
    tol: float | None
    structure: Continuum

    def __init__(self, n: int, space: Space, tol: float | None, directed: bool = False) -> None:
        self._set(n=checks.integer("n", n, 1), space=space)
        self._set(directed=checks.flag("directed", directed))
        self._set(tol=None if tol is None else checks.real("tol", tol, maximum=1, positive=True))

    @property
    def points(self) -> Floats:
        """The points that results are given at when none are chosen.

        They are 64 points that each stand for an equal share of the nodes, or all those of a point
        cloud.
        """
        return self.structure.points

    @property
    def integration_error(self) -> float:
        """The estimated error of degrees (relative) and percolation probabilities (absolute).

        Integrals over the positions are refined until two rules in a row agree to the model's
        ``tol``, and their gap is this estimate. Without a ``tol`` they aim at 1e-6 while that is
        cheap. There is an `AccuracyWarning` above ``tol``, or by default above 1e-4 in one
        dimension, 1e-3 in two or three, and 1e-2 in more. A predicted distribution has its own
        estimate in ``info["integration_error"]``.
        """
        return self.structure.quadrature.fitted[1]

    def edge_probabilities(
        self, sources: ArrayLike | None = None, targets: ArrayLike | None = None
    ) -> Floats:
        """The exact probability of an edge between nodes at given points.

        Parameters
        ----------
        sources, targets : array_like, optional
            S and T points. The default is `points`.

        Returns
        -------
        numpy.ndarray
            Of shape ``(S, T)``, and capped at 1.

        Examples
        --------
        >>> hd.MaxGraphon(100, beta=8).edge_probabilities([0.0], [0.0, 0.5, 1.0])
        array([[0.08, 0.04, 0.  ]])
        """
        nodes = self.structure
        x, y = nodes.chosen_points("sources", sources), nodes.chosen_points("targets", targets)
        what = f"a matrix of {len(x):,} × {len(y):,} probabilities"
        require_memory(32 * len(x) * len(y), what, "choose fewer points")
        return nodes.kernel.probabilities(x, y[None])

    def to_ensemble(self, positions: ArrayLike | None = None, *, rng: Rng = None) -> Ensemble:
        """The model with its n nodes held at fixed positions, so that only the edges are random.

        Parameters
        ----------
        positions : array_like, optional
            A point for each node. By default they are drawn.
        rng : int or numpy.random.Generator, optional
            The seed for drawing them.

        Returns
        -------
        Ensemble
            It holds a probability for every pair, in O(n²) memory.

        Examples
        --------
        >>> model = hd.MaxGraphon(3, beta=3)
        >>> model.to_ensemble([0.0, 0.5, 0.9]).probabilities.round(2)
        array([[0. , 0.5, 0.1],
               [0.5, 0. , 0.1],
               [0.1, 0.1, 0. ]])
        """
        points = node_positions(self.structure.kernel, positions, checks.generator(rng))
        return Ensemble(self.edge_probabilities(points, points), self.directed)

    def sample(
        self, rng: Rng = None, *, positions: ArrayLike | None = None, threads: int | None = None
    ) -> Graph:
        """Draw a graph from the model: the nodes' positions, and then the edges.

        Each edge has exactly its probability, however small.

        Parameters
        ----------
        rng : int or numpy.random.Generator, optional
            The seed, as in `Model.sample`.
        positions : array_like, optional
            A point for each of the n nodes. Only the edges are then drawn.
        threads : int, optional
            The most threads to use. By default, the cores that this process may use.

        Returns
        -------
        Graph
            It has the nodes' points in ``positions``.

        Notes
        -----
        The cost depends on the family. It is at most O(n²), as for a kernel of your own that has no
        ``bound``.

        Examples
        --------
        >>> model = hd.MaxGraphon(1000, beta=12)
        >>> graph = model.sample(rng=0)
        >>> again = model.sample(rng=1, positions=graph.positions)
        >>> np.array_equal(again.positions, graph.positions)
        True
        """
        with thread_limit(threads):
            return self._draw(checks.generator(rng), positions)

    def fingerprint(self) -> str:
        """A hash by which checkpoints and shards know the model.

        It covers the class and its `arguments`. A function or distribution of your own is known by
        its values at many fixed places, so a change that misses them all goes unnoticed.

        Returns
        -------
        str
            The same text in every process.

        Examples
        --------
        >>> hd.MaxGraphon(1000, 8).fingerprint() == hd.MaxGraphon(1000, 9).fingerprint()
        False
        """
        marks = list(space_marks(self.space))
        if any(callable(x) and not isinstance(x, Parametrised) for x in self.arguments().values()):
            marks += kernel_marks(self.structure.kernel)
        return digest(super().fingerprint(), marks)

    def _declare(self, kernel: Kernel, formulas: Formulas | None = None) -> None:
        """A family's constructor calls this once its parameters are set."""
        structure = Continuum(kernel, formulas or Formulas(), self.tol)
        self._set(structure=structure, sampler=Sampler(self._draw))

    def _draw(self, rng: np.random.Generator, positions: Any = None) -> Graph:
        return self._edges(node_positions(self.structure.kernel, positions, rng), rng)

    def _edges(self, points: Floats, rng: np.random.Generator) -> Graph:
        return sample_edges(self.structure.kernel, points, rng)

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
    """Nodes draw their positions from `space`, and x links to y with probability kernel(x, y) / n.

    Integrals over the space are refined until two rules in a row agree to ``tol``. Without one
    they aim at 1e-6 while that is cheap, and warn beyond 1e-4 in one dimension, 1e-3 in two or
    three, and 1e-2 in more. Where ``at``, or an axis that a result keeps, is left out, `points`
    stands in.
    """

    space: Space
    tol: float | None
    structure: Continuum

    def __init__(self, n: int, space: Space, tol: float | None, directed: bool = False) -> None:
        self._set(n=checks.integer("n", n, 1), space=space)
        self._set(directed=checks.flag("directed", directed))
        self._set(tol=None if tol is None else checks.real("tol", tol, maximum=1, positive=True))

    @property
    def points(self) -> Floats:
        """64 points that each stand for an equal share of the nodes; all of a point cloud's."""
        return self.structure.points

    @property
    def integration_error(self) -> float:
        """The estimated error of degrees (relative) and percolation probabilities (absolute)."""
        return self.structure.quadrature.fitted[1]

    def edge_probabilities(
        self, sources: ArrayLike | None = None, targets: ArrayLike | None = None
    ) -> Floats:
        """The S × T probabilities of an edge between points."""
        nodes = self.structure
        x, y = nodes.chosen_points("sources", sources), nodes.chosen_points("targets", targets)
        what = f"a matrix of {len(x):,} × {len(y):,} probabilities"
        require_memory(32 * len(x) * len(y), what, "choose fewer points")
        return nodes.kernel.probabilities(x, y[None])

    def to_ensemble(self, positions: ArrayLike | None = None, *, rng: Rng = None) -> Ensemble:
        """The ensemble of n nodes at fixed ``positions``, which are drawn if not given."""
        points = node_positions(self.structure.kernel, positions, checks.generator(rng))
        return Ensemble(self.edge_probabilities(points, points), self.directed)

    def sample(
        self, rng: Rng = None, *, positions: ArrayLike | None = None, threads: int | None = None
    ) -> Graph:
        """Draw a graph, or only its edges if the n nodes' ``positions`` are given."""
        with thread_limit(threads):
            return self._draw(checks.generator(rng), positions)

    def fingerprint(self) -> str:
        """A hash of the class, the arguments, and many values of a caller's own functions."""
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

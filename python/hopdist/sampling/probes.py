"""Probes: nodes at chosen points, planted in a sampled graph of a continuous model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .. import _core
from .._runtime.aliases import Floats, Ints
from .._runtime.threads import thread_count
from ..data.graph import Graph, from_rows
from ..spaces.kernel import Kernel
from .types import require_room, sampling_work

_CHUNK_CELLS = 1 << 19


@dataclass(frozen=True, eq=False)
class Probes:
    """Some copies of each of some points. Each copy draws its own edges."""

    points: Floats
    copies: int

    def __len__(self) -> int:
        return len(self.points) * self.copies

    def edges(
        self, kernel: Callable[[Floats, Floats], Floats], others: Floats, rng: np.random.Generator
    ) -> Ints:
        """Pairs of a probe and one of the ``others``, with repeats.

        The copies of a point share a Poisson number of hits on each node, so that they cost little
        more than one. Likely edges are tried one by one.
        """
        found = [np.zeros((0, 2), dtype=np.int64)]
        step = max(_CHUNK_CELLS // max(len(others), 1), 1)
        for first in range(0, len(self.points) if len(others) else 0, step):
            chances = kernel(self.points[first : first + step], others[None]).ravel()
            require_room(0, self.copies * chances.sum(), True)
            likely = np.flatnonzero(chances > 0.5)
            tried, copy = np.nonzero(rng.random((len(likely), self.copies)) < chances[likely, None])
            hazards = np.cumsum(-np.log1p(-np.where(chances > 0.5, 0, chances)))
            hits = rng.random(rng.poisson(self.copies * hazards[-1])) * hazards[-1]
            cells = np.append(likely[tried], np.searchsorted(hazards, hits, side="right"))
            copies = np.append(copy, rng.integers(self.copies, size=len(hits)))
            point, node = np.divmod(cells, len(others))
            found.append(np.column_stack([(first + point) * self.copies + copies, node]))
        return np.concatenate(found)


def planted(
    graph: Graph, kernel: Kernel, sources: Probes, targets: Probes, rng: np.random.Generator
) -> tuple[Graph, Ints]:
    """A directed graph of a sample's nodes, sources and targets; and the arcs that targets lack.

    Sources have only arcs out, and targets only arcs in, so no path runs through a probe. The
    sample gives up a node for each kind of probe, so that every pair sees a graph of n nodes.
    """
    kept = max(graph.n - bool(sources) - bool(targets), 0)
    positions = np.asarray(graph.positions).reshape(-1, *kernel.space.shape)[:kept]
    arcs = np.column_stack([np.repeat(np.arange(graph.n), np.diff(graph.indptr)), graph.indices])
    ends = np.repeat(targets.points, targets.copies, axis=0)
    first_target = kept + len(sources)
    inward = targets.edges(kernel.reversed_probabilities, positions, rng)
    outward = targets.edges(kernel.probabilities, positions, rng) if kernel.directed else inward
    parts = [
        arcs[(arcs[:, 0] < kept) & (arcs[:, 1] < kept)],
        sources.edges(kernel.probabilities, positions, rng) + np.array([kept, 0]),
        sources.edges(kernel.probabilities, ends, rng) + np.array([kept, first_target]),
        inward[:, ::-1] + np.array([0, first_target]),
    ]
    n, count = first_target + len(targets), sum(map(len, parts))
    require_room(n, count, True)
    indptr, indices, _ = _core.graph.build_rows(
        n,
        np.concatenate(parts, dtype=np.int32),
        directed=True,
        threads=thread_count(work=sampling_work(n, count)),
    )
    return from_rows(indptr, indices, directed=True), outward + np.array([first_target, 0])

"""Nodes with fixed degrees within blocks, and their giant components."""

from dataclasses import dataclass

import numpy as np
import scipy

from .. import _core
from .._runtime.aliases import Array, Floats, Ints
from .._runtime.arrays import share
from .._runtime.cached import cached_property
from .._runtime.threads import blas_limit, thread_count
from .edge_counts import FEW_BLOCKS, Counts, held, places, with_values
from .percolation import Giant, Percolation
from .types import Types


@dataclass(frozen=True, eq=False)
class DegreeTypes:
    """A count of nodes for each pair of a block and a degree, sorted by block and then degree.

    ``edge_ends[a, b]`` counts the edge ends in block a whose other end is in block b.

    With ``in_degrees`` the edges are arcs, ``degrees`` counts those that leave, and ``edge_ends``
    those from a to b. The types of a block are then sorted by in-degree.
    """

    blocks: Ints
    degrees: Ints
    counts: Floats
    edge_ends: Counts
    in_degrees: Ints | None = None

    @classmethod
    def of_nodes(
        cls,
        blocks: Ints,
        degrees: Ints,
        edge_ends: Counts,
        in_degrees: Ints | None,
        counts: Floats | None = None,
    ) -> "DegreeTypes":
        """From entries in any order, each of which stands for one node or for ``counts``."""
        inward = degrees if in_degrees is None else in_degrees
        keys = blocks * (inward.max() + 1) + inward
        if in_degrees is not None:
            keys = np.unique(keys, return_inverse=True)[1] * (degrees.max() + 1) + degrees
        _, one, index = np.unique(keys, return_index=True, return_inverse=True)
        totals, own = np.bincount(index, counts).astype(np.float64), inward[one]
        return cls(
            blocks[one], degrees[one], totals, edge_ends, None if in_degrees is None else own
        )

    @property
    def directed(self) -> bool:
        return self.in_degrees is not None

    @property
    def arriving(self) -> Ints:
        """The edges by which a path can come to a node of each type."""
        return self.degrees if self.in_degrees is None else self.in_degrees

    @cached_property
    def onward(self) -> Floats:
        """The edges by which it can then go on."""
        return np.maximum(self.degrees - float(not self.directed), 0)

    def turned(self, inward: bool) -> "DegreeTypes":
        """The same nodes, with every arc turned round if ``inward``."""
        return self._reversed if inward and self.directed else self

    @cached_property
    def _reversed(self) -> "DegreeTypes":
        ends = self.edge_ends.T.tocsr()
        return self.of_nodes(self.blocks, self.arriving, ends, self.degrees, self.counts)

    def total(self, values: Floats | float) -> Floats:
        """The sum of the types' values over the nodes of each block."""
        return np.add.reduceat(self.counts * values, self.first[:-1])

    @cached_property
    def first(self) -> Ints:
        """Where each block's types start, and where the last block's end."""
        return np.searchsorted(self.blocks, np.arange(self.edge_ends.shape[0] + 1))

    @cached_property
    def sizes(self) -> Floats:
        return self.total(1.0)

    @cached_property
    def ends(self) -> Floats:
        return np.asarray(self.edge_ends.sum(axis=1), dtype=np.float64)

    @cached_property
    def mixing(self) -> scipy.sparse.csr_array:
        """M[a, b], the share of block a's edge ends that lead to block b."""
        rows, _ = places(self.edge_ends)
        return with_values(self.edge_ends, self.edge_ends.data / self.ends[rows])

    @cached_property
    def branching(self) -> Percolation:
        """The process on edges: its operator P c is M[a, b] times the excess degree of b."""
        (a, b), in_ends = places(self.edge_ends), self.turned(True).ends
        matrix = with_values(self.edge_ends, self.edge_ends.data / (self.ends[a] * in_ends[b]))
        turns = self.total(self.arriving * self.onward)
        return Percolation(Types(turns, held(matrix), self.directed, "drawn"))

    @cached_property
    def supercritical(self) -> list[Ints]:
        """The connected sets of blocks that hold a giant component."""
        return self.branching.supercritical if self.onward.max() > 1 else []

    @property
    def leading_eigenvalue(self) -> float:
        return self.branching.leading_eigenvalue if self.onward.any() else 0.0

    def dead_end(self, finite: Floats) -> tuple[Floats, Floats]:
        """The chance that an edge into each block leads to finitely many nodes, and its slope.

        ``finite`` is that chance for an edge out of each block.
        """
        chance, onward = finite[self.blocks], self.onward
        value = self.total(self.arriving * chance**onward)
        slope = self.total(self.arriving * onward * chance ** np.maximum(onward - 1, 0))
        ends = self.turned(True).ends
        return share(value, ends), share(slope, ends)

    @cached_property
    def finite(self) -> Floats:
        """u, the chance that an edge out of each block leads to finitely many nodes."""
        return self._missing(self.supercritical)

    def _missing(self, parts: list[Ints]) -> Floats:
        """The chance that it leads to none of some giant components, with all those upstream.

        It is the least solution of u = M dead_end(u), found by Newton's method from below.
        """
        finite = np.ones(len(self.ends))
        if not parts:
            return finite
        # A block of leaves passes no path on, so the neighbours of a part are looked up directly.
        inside = self.branching.reached([part[0] for part in parts], backwards=True)
        active = np.flatnonzero(self.mixing @ inside)
        finite[active] = 0
        mixing = self.mixing[active]
        previous = np.inf
        for step in range(200):
            value, slope = self.dead_end(finite)
            change = mixing @ value - finite[active]
            if step >= 40:  # Far from the threshold, plain iteration has converged by now.
                change = _newton_step(mixing[:, active] * slope[active], change)
            finite[active] = np.clip(finite[active] + change, 0, 1)
            size = np.abs(change).max()
            if (np.abs(change) <= 1e-15 * finite[active]).all() or (step > 40 and size >= previous):
                break
            previous = size
        return finite

    @cached_property
    def giant(self) -> Giant:
        """Each type's chance of being on a giant component: 1 − u^degree."""
        per_edge = np.abs(np.log(np.maximum(self.finite, 5e-324))) + (self.finite == 0)
        parts = tuple(range(len(self.supercritical)))
        return Giant(parts, self.degrees * per_edge[self.blocks])

    def on_upstream(self, block: int) -> Floats:
        """Each type's chance of reaching a giant component from which a block can be reached."""
        parts = [part for part in self.supercritical if self.branching.reached([part[0]])[block]]
        return 1 - self._missing(parts)[self.blocks] ** self.degrees

    def recursion_limit(self) -> Floats:
        """The share of each block that the recursion ends up reaching from the giant components."""
        reached = np.zeros(len(self.sizes))
        for part in self.supercritical:
            source = np.argmax(self.degrees * (self.blocks == part[0]), keepdims=True)
            table, _ = self.recurse(source, None, closed=False, max_length=2**22)
            reached += table[1:, 0].sum(axis=0)
            reached[part[0]] += self.giant.on[source[0]]
        return np.minimum(reached / self.sizes, 1.0)

    def recurse(
        self, sources: Ints, pool: Floats | None, closed: bool, max_length: int
    ) -> tuple[Floats, Array]:
        """One run of csrc/degrees/recursion.hpp: its table, and which sources converged."""
        mixing = self.turned(True).mixing
        return _core.degrees.recurse(
            indptr=mixing.indptr.astype(np.int64),
            indices=mixing.indices.astype(np.int32, copy=False),
            mixing=mixing.data,
            first=self.first,
            degrees=self.arriving,
            out_degrees=self.degrees if self.directed else None,
            counts=self.counts,
            sources=sources,
            weights=pool,
            closed=closed,
            max_length=max_length,
            threads=thread_count(work=30 * len(sources) * (len(self.counts) + mixing.nnz)),
        )


def _newton_step(slopes: scipy.sparse.sparray, change: Floats) -> Floats:
    """Solve (I − slopes) x = change. Factors would fill in, so many blocks take a Krylov solver."""
    jacobian = scipy.sparse.csr_array(scipy.sparse.eye_array(len(change)) - slopes)
    with blas_limit(min(len(change), FEW_BLOCKS) ** 3):
        if len(change) <= FEW_BLOCKS:
            return np.linalg.solve(jacobian.toarray(), change)
        return scipy.sparse.linalg.gcrotmk(jacobian, change, rtol=1e-8, atol=1e-17, maxiter=50)[0]

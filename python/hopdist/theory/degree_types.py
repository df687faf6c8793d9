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
    """

    blocks: Ints
    degrees: Ints
    counts: Floats
    edge_ends: Counts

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
        a, b = places(self.edge_ends)
        matrix = with_values(self.edge_ends, self.edge_ends.data / (self.ends[a] * self.ends[b]))
        turns = self.total(self.degrees * (self.degrees - 1.0))
        return Percolation(Types(turns, held(matrix), False, "drawn"))

    @cached_property
    def supercritical(self) -> list[Ints]:
        """The connected sets of blocks that hold a giant component."""
        return self.branching.supercritical if self.degrees.max() > 2 else []

    @property
    def leading_eigenvalue(self) -> float:
        return self.branching.leading_eigenvalue if self.degrees.max() > 1 else 0.0

    def dead_end(self, finite: Floats) -> tuple[Floats, Floats]:
        """The chance that an edge into each block leads to finitely many nodes, and its slope.

        ``finite`` is that chance for an edge out of each block.
        """
        chance, onward = finite[self.blocks], np.maximum(self.degrees - 1.0, 0)
        value = self.total(self.degrees * chance**onward)
        slope = self.total(self.degrees * onward * chance ** np.maximum(onward - 1, 0))
        return share(value, self.ends), share(slope, self.ends)

    @cached_property
    def finite(self) -> Floats:
        """u, the chance that an edge out of each block leads to finitely many nodes.

        It is the least solution of u = M dead_end(u), found by Newton's method from below.
        """
        finite = np.ones(len(self.ends))
        if not self.supercritical:
            return finite
        # A block of leaves passes no path on, so the neighbours of a part are looked up directly.
        inside = np.isin(np.arange(len(finite)), np.concatenate(self.supercritical))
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

    def recursion_limit(self) -> Floats:
        """The share of each block that the recursion ends up reaching from the giant components."""
        reached = np.zeros(len(self.sizes))
        for part in self.supercritical:
            source = np.array([self.first[part[0] + 1] - 1])
            table, _ = self.recurse(source, None, closed=False, max_length=2**22)
            reached += table[1:, 0].sum(axis=0)
            reached[part[0]] += self.giant.on[source[0]]
        return np.minimum(reached / self.sizes, 1.0)

    def recurse(
        self, sources: Ints, pool: Floats | None, closed: bool, max_length: int
    ) -> tuple[Floats, Array]:
        """One run of csrc/degrees/recursion.hpp: its table, and which sources converged."""
        mixing = self.mixing
        return _core.degrees.recurse(
            indptr=mixing.indptr.astype(np.int64),
            indices=mixing.indices.astype(np.int32, copy=False),
            mixing=mixing.data,
            first=self.first,
            degrees=self.degrees,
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

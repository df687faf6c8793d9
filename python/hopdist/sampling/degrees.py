"""Simple graphs with given degrees and given edge counts between blocks.

The edge ends are dealt into one multigraph with the right counts. Random swaps that keep those
counts then mix it and make it simple (csrc/degrees/matching.cpp). Where they cannot, a known
graph is mixed instead.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse

from .. import _core
from .._runtime import checks
from .._runtime.aliases import Array, Ints
from .._runtime.cached import cached_property
from .._runtime.limits import require_memory
from .._runtime.threads import thread_count
from .._runtime.wording import call, option
from ..data.graph import MAX_NODES, Graph, from_rows, pattern
from ..theory.edge_counts import Counts, places, with_values
from .types import require_room, sampling_work

# Swaps for each edge, to make a matching simple: as a rule, and where nothing else is left to try.
_ATTEMPTS, _LAST_ATTEMPTS = 20, 1000


def require_graphical(degrees: Ints) -> None:
    """Refuse degrees that no simple graph has, by the Erdős–Gallai conditions."""
    if degrees.sum() % 2:
        raise ValueError(f"degrees must have an even sum, not {degrees.sum()}")
    rising = np.sort(degrees)
    n, k = len(rising), np.arange(1, len(rising) + 1)
    sums = np.concatenate([[0], rising.cumsum()])
    below = np.minimum(np.searchsorted(rising, k), n - k)  # The other nodes of degree below k.
    wanted, room = sums[n] - sums[n - k], k * (k - 1) + sums[below] + k * (n - k - below)
    if (wanted > room).any():
        i = int(np.argmax(wanted > room))
        raise ValueError(
            f"no simple graph has the degrees {checks.quote(degrees)}: the largest {i + 1} of "
            f"them sum to {wanted[i]}, and the other nodes leave room for only {room[i]}"
        )


def require_digraphical(degrees: Ints, in_degrees: Ints) -> None:
    """Refuse degrees that no simple directed graph has, by the Fulkerson–Chen–Anstee conditions."""
    n, total = len(degrees), degrees.sum()
    if len(in_degrees) != n:
        raise ValueError(f"in_degrees must have {n} entries, as degrees has, not {len(in_degrees)}")
    if in_degrees.sum() != total:
        raise ValueError(f"in_degrees must sum to {total}, as degrees do, not {in_degrees.sum()}")
    order, k = np.lexsort((in_degrees, degrees))[::-1], np.arange(1, n + 1)
    wanted, taken = degrees[order].cumsum(), np.minimum(in_degrees[order], n)
    # A node takes an arc from each of the first k at most, and one fewer if it is among them.
    at_least = n - np.bincount(taken, minlength=n + 1).cumsum()[:n]
    among = taken >= k
    own = among.cumsum() - np.bincount(taken[among], minlength=n + 1).cumsum()[:n]
    room = at_least.cumsum() - own
    if (wanted > room).any():
        i = int(np.argmax(wanted > room))
        raise ValueError(
            f"no simple graph has the degrees {checks.quote(degrees)} and in_degrees "
            f"{checks.quote(in_degrees)}: the largest {i + 1} out-degrees sum to {wanted[i]}, and "
            f"the in-degrees leave room for only {room[i]}"
        )


def require_sample_room(n: int, ends: float) -> None:
    """Refuse a sample that cannot be held."""
    require_room(n, ends / 2, False)
    what = f"a sample of {n:,} nodes and {ends / 2:,.0f} edges"
    require_memory(48 * n + 52 * ends, what, f"use {call('geodesics')}, which builds no graph")


@dataclass(frozen=True, eq=False)
class Pairing:
    """The edge ends to pair up, and any ``example`` of a simple graph that does it.

    A directed graph is a bipartite one, in which node u sends arcs and node ``twins`` + u takes
    them. Block b is then two blocks, 2b and 2b + 1.
    """

    degrees: Ints
    blocks: Ints
    counts: Counts
    example: Array | None = None
    twins: int = 0

    @classmethod
    def of_arcs(
        cls, degrees: Ints, in_degrees: Ints, blocks: Ints, counts: Counts, example: Array | None
    ) -> "Pairing":
        """For a directed graph."""
        n = checks.integer("the nodes of a directed sample", len(degrees), 1, MAX_NODES // 2)
        a, b = places(counts)
        sides = np.append(2 * a, 2 * b + 1), np.append(2 * b + 1, 2 * a)
        both = scipy.sparse.csr_array((np.tile(counts.data, 2), sides), (2 * counts.shape[0],) * 2)
        ends = None if example is None else example + np.array([0, n], dtype=np.int32)
        return cls(
            np.append(degrees, in_degrees), np.append(2 * blocks, 2 * blocks + 1), both, ends, n
        )

    def draw(self, rng: np.random.Generator) -> Graph:
        """A random graph with these counts."""
        require_sample_room(len(self.degrees), self.degrees.sum())
        if self._absent is not None:
            return _complement(self._absent.draw(rng))
        seed = checks.native_seed(rng)
        graph = self._rewired(self.dealt(), _ATTEMPTS, seed, shuffle=True)
        if graph is None and self.start is not None:
            graph = self._rewired(self.start, 0, seed)
        if graph is None:
            raise ValueError(
                "found no simple graph with these degrees and edge_ends, and there may be none; "
                f"if you have one, give its edges as {option('example')}, or fit the model to it"
            )
        return graph

    @cached_property
    def start(self) -> Array | None:
        """The ends of one simple graph, if any is found. The search is the same on any machine."""
        if self.example is not None:
            return self.example
        for weighted, attempts in (True, _ATTEMPTS), (False, _ATTEMPTS), (True, _LAST_ATTEMPTS):
            if (graph := self._rewired(self._joined(weighted), attempts, 0)) is not None:
                break
        else:
            graph = self._rewired(self.dealt(), _LAST_ATTEMPTS, 0, shuffle=True)
        return None if graph is None else np.add(graph.edges(), [0, self.twins]).astype(np.int32)

    @cached_property
    def _absent(self) -> "Pairing | None":
        """The complement of one block that is more than half full."""
        others = (self.twins or len(self.degrees)) - 1
        pairs = len(self.degrees) * others
        if self.counts.shape[0] > 1 + bool(self.twins) or 2 * self.degrees.sum() <= pairs:
            return None
        counts = self.counts.sign() * (pairs // self.counts.nnz) - self.counts
        return Pairing(others - self.degrees, self.blocks, counts, None, self.twins)

    def _rewired(
        self, ends: Array, attempts: int, seed: int, shuffle: bool = False
    ) -> Graph | None:
        rows = _core.degrees.rewire(
            ends,
            self.blocks.astype(np.int32),
            twins=self.twins,
            shuffle=shuffle,
            attempts=attempts,
            seed=seed,
            threads=thread_count(work=sampling_work(len(self.degrees), ends.size / 2)),
        )
        return None if rows is None else from_rows(*rows, directed=self.twins > 0)

    def dealt(self) -> Array:
        """The ends of one multigraph with these counts, two by two."""
        nodes = np.argsort(self.blocks, kind="stable").astype(np.int32)
        stubs = np.repeat(nodes, self.degrees[nodes])
        if self.counts.shape[0] == 1:
            return stubs.reshape(-1, 2)
        # The stubs of each block are dealt to the blocks in turn; edges pair up opposite stretches.
        (a, b), counts = places(self.counts), self.counts.data
        starts, first = counts.cumsum() - counts, a % 2 == 0 if self.twins else a <= b
        mirrored = with_values(self.counts, starts).T.tocsr().data
        edges = (counts // (1 + (a == b)))[first]
        within = np.arange(edges.sum()) - np.repeat(edges.cumsum() - edges, edges)
        sides = starts[first], mirrored[first] + edges * (a == b)[first]
        return np.column_stack([stubs[np.repeat(side, edges) + within] for side in sides])

    def _joined(self, weighted: bool) -> Array:
        """The same, with as few loops and repeats as csrc/degrees/greedy.cpp leaves."""
        edges = _core.degrees.join_greedily(
            self.degrees.astype(np.int32),
            self.blocks.astype(np.int32),
            twins=self.twins,
            indptr=self.counts.indptr.astype(np.int64),
            indices=self.counts.indices.astype(np.int32),
            counts=self.counts.data,
            weighted=weighted,
        ).reshape(-1, 2)
        degrees = self.degrees - np.bincount(edges.ravel(), minlength=len(self.degrees))
        ones = np.ones(len(edges), dtype=np.int64)
        used = scipy.sparse.csr_array((ones, tuple(self.blocks[edges.T])), self.counts.shape)
        counts = (self.counts - used - used.T).sorted_indices()
        return np.vstack([edges, Pairing(degrees, self.blocks, counts, None, self.twins).dealt()])


def _complement(graph: Graph) -> Graph:
    absent = ~pattern(graph).toarray()
    np.fill_diagonal(absent, False)
    indptr = np.concatenate([[0], absent.sum(axis=1).cumsum()])
    return from_rows(indptr, np.nonzero(absent)[1], directed=graph.directed)

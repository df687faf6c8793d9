"""Sampling graphs from a model and searching them.

Each graph has a random stream of its own, and its pairs are counted into one of a fixed number of
batches. The estimate is a ratio of sums over the graphs, and the batches' spread gives its error.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import chain, pairwise, starmap
from typing import Any

import numpy as np

from .. import __version__, _core
from .._runtime import checks, limits
from .._runtime.aliases import Advance, Ints
from .._runtime.checkpoints import resumable
from .._runtime.loops import share_out
from .._runtime.rounds import Rounds
from .._runtime.tasks import Piece, Task, digest
from .._runtime.threads import thread_count, thread_limit
from .._runtime.wording import call, option
from ..data.distribution import Distribution
from ..data.graph import Graph
from ..sampling import types as sampling
from ..theory.structure import Structure
from .request import Declared, Request
from .simulate_design import Design, Tables, design
from .simulate_estimates import estimate, warn_if_uneven
from .simulate_plan import Plan

_USUAL_LENGTHS = 12

# Python holds its lock for a part of each small graph, so more threads than this would only wait.
_SMALL_GRAPH, _PYTHON_THREADS = 4096, 4

# The batches' counts by length, their pairs, and the number of the first batch.
_Tables = tuple[Ints, Ints, int]


def task(model: Declared[Structure], request: Request) -> "SimulationTask":
    """The work of `Model.simulate`, checked and ready to run whole or in pieces."""
    nodes = model.structure
    sampling.require_room(nodes.n, 0, nodes.directed)
    seed = checks.native_seed(resumable(request.rng, request.checkpoint))
    settings = request.given, request.by, request.sample, request.max_length
    work = SimulationTask(model, request.samples, *settings, seed, design(model, request))
    work.require_lengths(min(_USUAL_LENGTHS, nodes.n))
    return work


class Simulation:
    """A simulation that grows. Each `add` is a round, on the request's executor and checkpoint."""

    def __init__(self, model: Declared[Structure], request: Request) -> None:
        self._rounds = Rounds(request)
        self._task = task(model, replace(request, rng=self._rounds.rng, checkpoint=None))
        self._parts: list[_Tables] = []
        self.samples = 0

    def add(self, samples: int) -> Distribution:
        """Draw more graphs, and give the result of all so far."""
        whole, part = replace(self._task, units=self.samples + samples), self._task
        seed = checks.native_seed(self._rounds.rng) if self.samples else part.seed
        part = replace(part, units=samples, seed=seed)
        shape = whole.design.plan.shape
        for piece in self._rounds.run(part):
            # The new batches go round the old ones, which keeps all of a size.
            first = (self.samples + int(piece["first"])) % whole.batches
            counts, pairs, room = piece["counts"], piece["pairs"], whole.batches - first
            self._parts += [(counts[:, :room], pairs[:room], first)]
            self._parts += [(counts[:, room:], pairs[room:], 0)]
        tables = _added(self._parts, 0, (whole.batches, *shape))
        self._parts, self.samples = [(*tables, 0)], whole.units
        return estimate(*tables, whole.describe())


@dataclass(eq=False)
class SimulationTask(Task[Distribution]):
    """The units are the samples, each with a random stream of its own.

    They fall into ``batches`` fixed runs, whose spread gives the standard errors. A piece holds
    whole-number counts for each batch that it meets, so pieces add up exactly.
    """

    kind = "simulate"
    unit = "graphs"

    model: Declared[Structure]
    units: int
    given: str | None
    by: str
    sample: int | None
    max_length: int | None
    seed: int
    design: Design

    def __post_init__(self) -> None:
        n, plan = self.model.structure.n, self.design.plan
        rows, columns = plan.shape
        self.batches = min(self.units, max(min(2**19 // (rows * columns), 1024), 16))
        if self.design.same_nodes is not None:
            self.batches = 1
        weighted = -(-self.units // self.batches) * n**2 * plan.precision if plan.quota else 0
        if max(self.units * self._sources * n, 2 * weighted) >= 2**63:
            raise ValueError(
                f"samples={self.units:,} graphs of n={n:,} nodes have too many pairs to count; "
                f"{call('geodesics')} with {option('method', 'chain')} needs no graph"
            )

    def run(self, start: int, stop: int, advance: Advance | None) -> Piece:
        rows, columns = self.design.plan.shape
        most = self.model.structure.n + 1
        if most * self._length_bytes > 1e9:
            most = limits.available_memory() // self._length_bytes
        parts = self._one_by_one(most, start, stop, advance)
        if loop := self.model.sampler.native_loop:
            plan = self.design.plan.native(most)
            parts = self._natively(partial(loop, plan), start, stop, advance)
        first = self._batch(start)
        size = self._batch(stop - 1) + 1 - first if start < stop else 0
        try:
            counts, pairs = _added(parts, first, (size, rows, columns))
        except _core.search.TooLong:
            self.require_lengths(2 * most + 2)
            raise
        return {"counts": counts, "pairs": pairs, "first": np.array(first)}

    def describe(self) -> dict[str, Any]:
        nodes, plan = self.model.structure, self.design.plan
        info = {"samples": self.units, "nodes": nodes.n, "directed": nodes.directed}
        return {
            "given": self.given,
            "by": self.by,
            "max_length": self.max_length,
            "shape": [self.batches, *plan.shape],
            "weighted": plan.quota > 0,
            "gaps": plan.has_gaps,
            "weights": None if plan.weights is None else plan.weights.tolist(),
            "same_nodes": self.design.same_nodes,
            "names": self.design.names,
            "places": self.design.places,
            "info": info if self.sample is None else info | {"sample": self.sample},
        }

    def fingerprint(self) -> str:
        # Another release may draw other graphs from the same seed.
        job = self.kind, __version__, self.model.fingerprint(), self.seed, self.describe()
        return digest(*job, *vars(self.design.plan).values())

    @staticmethod
    def combine(description: dict[str, Any], pieces: Sequence[Piece]) -> Distribution:
        parts = ((piece["counts"], piece["pairs"], int(piece["first"])) for piece in pieces)
        result = estimate(*_added(parts, 0, tuple(description["shape"])), description)
        warn_if_uneven(result)
        return result

    def require_lengths(self, lengths: int) -> None:
        """Refuse a result that cannot hold so many lengths."""
        rows, columns = self.design.plan.shape
        limits.require_memory(
            self._length_bytes * lengths,
            f"counting {rows * columns:,} entries at each of some {lengths:,} lengths",
            f"pool them with {option('by', 'network')}"
            if self.by != "network"
            else f"use {option('given', None)}",
        )

    @property
    def _length_bytes(self) -> int:
        """For each length: the batches' counts and a copy, a table a thread, and the result."""
        rows, columns = self.design.plan.shape
        return 8 * rows * columns * (2 * self.batches + thread_count() + 2)

    def _batch(self, sample: int) -> int:
        return sample * self.batches // self.units

    def _natively(
        self,
        simulate: Callable[..., tuple[Ints, Ints]],
        start: int,
        stop: int,
        advance: Advance | None,
    ) -> Iterator[_Tables]:
        types, n, count = self.model.structure.types, self.model.structure.n, stop - start
        edges = sampling.expected_edges(types)
        work = self._search_work(n, edges) + sampling.sampling_work(n, edges) + types.matrix.work
        threads = thread_count(work=count * work)
        # A thread for each graph wastes least, unless the graphs are few and each has work for all.
        small = self._sources < 2 * _core.search.PASS_SOURCES * threads or (
            count >= 8 * threads and n + edges < 1e6
        )
        together = count > 1 and small
        graphs = min(threads, count) if together else 1
        arcs = edges * (1 if types.directed else 2)
        search = _core.search.working_bytes(
            nodes=n, arcs=arcs, sources=self._sources, threads=1 if together else threads
        )
        limits.require_memory(
            graphs * (sampling.sample_bytes(n, edges, types.directed) + search),
            f"searching samples of {n:,} nodes and {edges:,.0f} edges on {threads} thread(s)",
            f"use fewer threads, or {call('geodesics')}, which builds no graph",
        )
        simulate = partial(simulate, seed=self.seed, samples=self.units, batches=self.batches)
        if together:
            tables = simulate(start=start, stop=stop, threads=threads, progress=advance)
            yield *tables, self._batch(start)
            return
        threads = thread_count(work=work)
        for sample in range(start, stop):
            tables = simulate(start=sample, stop=sample + 1, threads=threads, progress=None)
            yield *tables, self._batch(sample)
            if advance is not None:
                advance(1)

    def _one_by_one(
        self, lengths: int, start: int, stop: int, advance: Advance | None
    ) -> Iterator[_Tables]:
        found: dict[int, list[_Tables]] = {}
        sampler = self.model.sampler
        native = lru_cache(4)(partial(Plan.native, max_lengths=lengths))

        def count(sample: int) -> None:
            rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(sample,)))
            batch, found[sample] = self._batch(sample), []
            for graph in sampler.draw_group(rng) if sampler.draw_group else [sampler.draw(rng)]:
                search = partial(self._search, native, checks.native_seed(rng))
                found[sample].append((*self.design.count(self.model, graph, rng, search), batch))

        # Small graphs get a thread each. The first fills the model's caches, so it goes alone.
        small = self.model.structure.n <= _SMALL_GRAPH and self._length_bytes < 1e5
        threads = min(thread_count(), _PYTHON_THREADS) if small else 1
        step = max(32 // sampler.group_size, 1) * threads if threads > 1 else 1
        cuts = [start, *range(start + 1, stop, step), stop]
        for samples in starmap(range, pairwise(cuts)):
            with thread_limit(1 if len(samples) > 1 else None):
                share_out(count, samples, threads)
            yield from chain.from_iterable(map(found.pop, samples))
            if advance is not None:
                advance(len(samples))

    def _search(
        self, native: Callable[[Plan], Any], seed: int, graph: Graph, types: Ints, plan: Plan
    ) -> Tables:
        threads = thread_count(work=self._search_work(graph.n, graph.n_edges))
        rows = graph.indptr, graph.indices, graph.directed
        return _core.sampling.count_pairs(
            *rows, types=types, plan=native(plan), threads=threads, seed=seed
        )

    @property
    def _sources(self) -> int:
        """The most that a graph is searched from."""
        n = self.model.structure.n
        return min(self.sample or n, n)

    def _search_work(self, n: int, edges: float) -> float:
        return 30 * (n + 2 * edges) * -(-self._sources // _core.search.PASS_SOURCES)


def _added(parts: Iterable[_Tables], first: int, shape: tuple[int, ...]) -> tuple[Ints, Ints]:
    """The sum of some parts, over the batches from ``first`` on. The parts are left as they are."""
    counts, pairs = np.zeros((1, *shape), dtype=np.int64), np.zeros(shape, dtype=np.int64)
    for own_counts, own_pairs, own_first in parts:
        if len(own_counts) > len(counts):
            shorter, counts = counts, np.zeros((len(own_counts), *shape), dtype=np.int64)
            counts[: len(shorter)] = shorter
        batches = slice(own_first - first, own_first - first + len(own_pairs))
        counts[: len(own_counts), batches] += own_counts
        pairs[batches] += own_pairs
    return counts, pairs

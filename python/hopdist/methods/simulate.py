"""Sampling graphs from a model and searching them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .. import __version__, _core
from .._runtime import checks, limits
from .._runtime.aliases import Advance, Ints
from .._runtime.checkpoints import resumable
from .._runtime.tasks import Piece, Task, digest
from .._runtime.threads import thread_count
from .._runtime.wording import call, option
from ..data.distribution import Distribution
from ..data.selection import json_name
from ..empirical.counts import from_counts
from ..sampling import types as sampling
from ..theory.structure import Has, Structure
from . import simulate_estimates as estimates
from .request import Declared, Request
from .simulate_plan import Plan, simple_plan, typed_plan

_USUAL_LENGTHS = 12

# The batches' counts by length, their pairs, and the number of the first batch.
_Tables = tuple[Ints, Ints, int]


def task(model: Declared[Structure], request: Request) -> "SimulationTask":
    """The work of `Model.simulate`, checked and ready to run whole or in pieces."""
    nodes, samples = model.structure, request.samples
    sampling.require_room(nodes.n, 0, nodes.directed)
    if samples * nodes.n**2 >= 2**63:
        raise ValueError(
            f"samples={samples:,} graphs of n={nodes.n:,} nodes have too many pairs to count; "
            f"{call('geodesics')} with {option('method', 'chain')} needs no graph"
        )
    plan = _plan(model, request.given, request.by)
    rows, columns = plan.shape
    single_pairs = request.by == "pair" and nodes.types.membership == "nodes"
    batches = 1 if single_pairs else min(samples, max(min(2**19 // (rows * columns), 1024), 16))
    seed = checks.native_seed(resumable(request.rng, request.checkpoint))
    work = SimulationTask(
        model, samples, request.given, request.by, seed, single_pairs, plan, batches
    )
    work.require_lengths(min(_USUAL_LENGTHS, nodes.n))
    return work


def _plan(model: Declared[Structure], given: str | None, by: str) -> Plan:
    """Which pairs of a sample count, and where."""
    nodes, sampler = model.structure, model.sampler
    if by != "network" and not (sampler.native_loop or sampler.node_types):
        instead = f"use {option('by', 'network')}, or simulate to_sbm()"
        raise nodes.refusal(option("by", by), "blocks or nodes that every sample has", instead)
    if sampler.native_loop or (by != "network" and Has.TYPES in nodes.has):
        return typed_plan(nodes.giants, given, by)
    given = given if given and nodes.giant_fraction() > 0 else None
    return simple_plan(1 if by == "network" else len(nodes.types), given, by)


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
    seed: int
    single_pairs: bool  # Whether each entry is one pair of nodes.
    plan: Plan
    batches: int

    def run(self, start: int, stop: int, advance: Advance | None) -> Piece:
        rows, columns = self.plan.shape
        most = self.model.structure.n
        if most * self._length_bytes > 1e9:
            most = limits.available_memory() // self._length_bytes
        plan = self.plan.native(most)
        loop, span = self.model.sampler.native_loop, (start, stop, advance)
        parts = (
            self._natively(partial(loop, plan), *span) if loop else self._one_by_one(plan, *span)
        )
        first = self._batch(start)
        size = self._batch(stop - 1) + 1 - first if start < stop else 0
        try:
            counts, pairs = _added(parts, first, (size, rows, columns))
        except _core.search.TooLong:
            self.require_lengths(2 * most + 2)
            raise
        return {"counts": counts, "pairs": pairs, "first": np.array(first)}

    def describe(self) -> dict[str, Any]:
        nodes, weights = self.model.structure, self.plan.weights
        names = None if self.by == "network" else nodes.names
        return {
            "given": self.given,
            "by": self.by,
            "shape": [self.batches, *self.plan.shape],
            "single_pairs": self.single_pairs,
            "weights": None if weights is None else weights.tolist(),
            "names": None if names is None else [json_name(name) for name in names],
            "info": {"samples": self.units, "nodes": nodes.n, "directed": nodes.directed},
        }

    def fingerprint(self) -> str:
        # Another release may draw other graphs from the same seed.
        settings = self.units, self.given, self.by, self.seed
        return digest(self.kind, __version__, self.model.fingerprint(), settings)

    @staticmethod
    def combine(description: dict[str, Any], pieces: Sequence[Piece]) -> Distribution:
        parts = ((piece["counts"], piece["pairs"], int(piece["first"])) for piece in pieces)
        tables = _added(parts, 0, tuple(description["shape"]))
        by, names = description["by"], description["names"]
        if description["weights"] is not None:
            weights = np.array(description["weights"])
            fields = estimates.weighed(*tables, weights, pool_rows=by == "network")
        elif description["single_pairs"]:
            fields = estimates.single_pairs(*tables)
        else:
            fields = estimates.pooled(*tables)
        entries = {"network": (..., 0, 0), "source": (..., 0), "pair": (...,)}[by]
        shaped: dict[str, Any] = {key: table[entries] for key, table in fields.items()}
        shaped |= {"given": description["given"], "info": description["info"]}
        mixed = {key: shaped.pop(key) for key in ("pmf", "unreachable") if key in shaped}
        result = from_counts(**shaped, method="simulated", sources=names, targets=names)
        return result.replace(**mixed) if mixed else result

    def require_lengths(self, lengths: int) -> None:
        """Refuse a result that cannot hold so many lengths."""
        rows, columns = self.plan.shape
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
        rows, columns = self.plan.shape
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
        work = _search_work(n, edges) + sampling.sampling_work(n, edges) + types.matrix.work
        threads = thread_count(work=count * work)
        # A thread for each graph wastes least, unless the graphs are few and each has work for all.
        small = n < 2 * _core.search.PASS_SOURCES * threads or (
            count >= 8 * threads and n + edges < 1e6
        )
        together = count > 1 and small
        graphs = min(threads, count) if together else 1
        arcs = edges * (1 if types.directed else 2)
        search = _core.search.working_bytes(
            nodes=n, arcs=arcs, sources=n, threads=1 if together else threads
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
        for sample in _counted(start, stop, advance):
            threads = thread_count(work=work)
            tables = simulate(start=sample, stop=sample + 1, threads=threads, progress=None)
            yield *tables, self._batch(sample)

    def _one_by_one(
        self, plan: "_core.sampling.Plan", start: int, stop: int, advance: Advance | None
    ) -> Iterator[_Tables]:
        sampler = self.model.sampler
        typed = self.by != "network" and sampler.node_types
        for sample in _counted(start, stop, advance):
            stream = np.random.SeedSequence(self.seed, spawn_key=(sample,))
            graph = sampler.draw(np.random.default_rng(stream))
            types = typed(graph) if typed else np.zeros(graph.n, dtype=np.int64)
            threads = thread_count(work=_search_work(graph.n, graph.n_edges))
            rows = graph.indptr, graph.indices, graph.directed
            tables = _core.sampling.count_pairs(*rows, types=types, plan=plan, threads=threads)
            yield *tables, self._batch(sample)


def _search_work(n: int, edges: float) -> float:
    return 30 * (n + 2 * edges) * -(-n // _core.search.PASS_SOURCES)


def _counted(start: int, stop: int, advance: Advance | None) -> Iterator[int]:
    for sample in range(start, stop):
        yield sample
        if advance is not None:
            advance(1)


def _added(parts: Iterator[_Tables], first: int, shape: tuple[int, ...]) -> tuple[Ints, Ints]:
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

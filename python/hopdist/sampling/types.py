"""Sampling graphs from block models and ensembles."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from .. import _core
from .._runtime import checks
from .._runtime.limits import require_memory
from .._runtime.threads import blas_limit, thread_count
from .._runtime.wording import call
from ..data.graph import MAX_NODES, Graph, from_rows, per_node
from ..theory.discrete import Blocks
from ..theory.matrices import Sparse
from ..theory.types import Types
from .sampler import Sampler


def block_sampler(blocks: Blocks) -> Sampler:
    """The sampler of a block model."""
    types, n = blocks.types, blocks.n
    loop = partial(_core.sampling.simulate_blocks, **block_arguments(types, n))
    return Sampler(partial(sample_blocks, types, n, blocks.names), native_loop=loop)


def ensemble_sampler(types: Types) -> Sampler:
    """The sampler of a model with one node of each type."""
    model = ensemble_arguments(types, expected_edges(types))
    loop = partial(_core.sampling.simulate_ensemble, **model)
    return Sampler(partial(sample_ensemble, types), native_loop=loop)


def sample_blocks(
    types: Types, n: int, names: Sequence[Any] | None, rng: np.random.Generator
) -> Graph:
    """A graph of a block model, labelled with the blocks' names or indices.

    Fixed blocks are consecutive runs of nodes. The cost is O(n + edges + blocks²).
    """
    edges = expected_edges(types)
    require_room(n, edges, types.directed)
    threads = thread_count(work=sampling_work(n, edges) + 10 * len(types) ** 2)
    indptr, indices, blocks = _core.sampling.sample_blocks(
        **block_arguments(types, n), seed=checks.native_seed(rng), threads=threads
    )
    graph = from_rows(indptr, indices, directed=types.directed)
    labels = blocks if names is None else per_node("names", names, len(types))[blocks]
    graph.labels = checks.frozen(labels)  # The array is ours, so it needs no copy.
    return graph


def sample_ensemble(types: Types, rng: np.random.Generator) -> Graph:
    """A graph with one node for each type, in O(n + stored probabilities)."""
    n = len(types)
    edges = expected_edges(types)
    require_room(n, edges, types.directed)
    threads = thread_count(work=sampling_work(n, edges) + 2 * types.matrix.work)
    rows = _core.sampling.sample_ensemble(
        **ensemble_arguments(types, edges), seed=checks.native_seed(rng), threads=threads
    )
    return from_rows(*rows, directed=types.directed)


def block_arguments(types: Types, n: int) -> dict[str, Any]:
    """A block model, as the native functions take it."""
    sizes = {"n": n, "sizes": types.counts, "fixed": types.membership == "fixed"}
    return {**sizes, "probabilities": types.probabilities(), "directed": types.directed}


def ensemble_arguments(types: Types, edges: float) -> dict[str, Any]:
    """An ensemble, as the native functions take it."""
    if isinstance(types.matrix, Sparse):
        indptr, indices, values = types.matrix.arrays()
        entries = {
            "pattern": (indptr, indices.astype(np.int32, copy=False)),
            "probabilities": values,
        }
    else:
        entries = {"pattern": None, "probabilities": types.probabilities()}
    return {**entries, "directed": types.directed, "expected_edges": edges}


def expected_edges(types: Types) -> float:
    """About how many edges a sample has."""
    with blas_limit(types.matrix.work):
        arcs = types.counts @ types.matrix.dot(types.counts)
    return float(arcs) / (1 if types.directed else 2)


def sampling_work(n: int, edges: float) -> float:
    """The simple operations that it takes to draw and sort a graph."""
    return 5 * n + 30 * edges


def sample_bytes(n: int, edges: float, directed: bool) -> float:
    """The peak memory of drawing a graph: its rows, and its arcs while they wait to be sorted."""
    return 32 * n + 9 * edges * (1 if directed else 2)


def require_room(n: int, edges: float, directed: bool) -> None:
    """Refuse a sample that 32-bit node indices or the memory cannot hold."""
    if n > MAX_NODES:
        raise ValueError(
            f"a sampled graph can have at most {MAX_NODES:,} nodes, not n={n:,}; "
            f"{call('geodesics')} predicts its lengths without building it"
        )
    require_memory(
        sample_bytes(n, edges, directed),
        f"a sample of {n:,} nodes and {edges:,.0f} edges",
        f"lower n or the degrees, or use {call('geodesics')}, which builds no graph",
    )

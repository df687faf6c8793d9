"""Simpler models made from a model's types: block averages, and a few eigenpairs."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Ints
from .._runtime.limits import require_memory
from .._runtime.threads import blas_limit
from ..data.graph import Graph
from ..data.labels import label_codes
from ..models.base import Model
from ..models.continuous import ContinuousModel
from ..models.ensemble import Ensemble
from ..models.kernel import Expansion, KernelModel
from ..models.sbm import SBM
from ..spaces.continuum import Continuum
from ..spaces.discretised import Discretised
from ..theory.structure import Has, Structure


def coarsened(model: Model, blocks: Any) -> SBM:
    """See `Model.to_sbm`."""
    ways: dict[Has, Callable[[Any, Any], SBM]] = {
        Has.TYPES: _merged_types,
        Has.DEGREE_TYPES: _merged_types,
        Has.SPACE: _equal_cells,
    }
    return model.structure.choose("to_sbm", ways, "use SBM.fit on a sample")(
        model.structure, blocks
    )


def truncated(model: Model, rank: int) -> Model:
    """See `Model.low_rank`."""
    ways: dict[Has, Callable[[Any, int], Model]] = {
        Has.TYPES: _truncated_types,
        Has.SPACE: _truncated_kernel,
    }
    truncate = model.structure.choose("low_rank", ways, "use to_sbm().low_rank(rank)")
    if model.directed:
        raise ValueError("low_rank needs an undirected model, whose eigenfunctions are orthogonal")
    return truncate(model, checks.integer("rank", rank, 1))


def _equal_cells(nodes: Continuum, blocks: Any) -> SBM:
    count, kernel = 64 if blocks is None else checks.integer("blocks", blocks, 1), nodes.kernel
    require_memory(32 * count**2, f"a model with {count:,} blocks", "use fewer blocks")
    if not kernel.is_line:
        rule, cells = kernel.space.cells(count)
        return _averaged(Discretised(kernel, rule), cells)
    edges = np.union1d(np.arange(count + 1) / count, kernel.mesh.edges(2))
    edges = edges[np.append(True, np.diff(edges) > 1e-15)]
    fine = Discretised(kernel, kernel.mesh.rule(edges), edges)
    panels = ((edges[:-1] + edges[1:]) * (count / 2)).astype(int)
    return _averaged(fine, np.repeat(panels, len(fine) // len(panels)))


def _merged_types(nodes: Structure, blocks: Any) -> SBM:
    counts = nodes.types.counts
    if blocks is not None and not np.isscalar(blocks):
        types = Graph.from_edges([], n=len(counts), names=nodes.names)
        return _averaged(nodes, *label_codes(types, blocks))
    if blocks is None or (count := checks.integer("blocks", blocks, 1)) >= len(counts):
        return _averaged(nodes, np.arange(len(counts)), nodes.names)
    order = np.argsort(nodes.types.matrix.dot(counts), kind="stable")
    middles = (np.cumsum(counts[order]) - counts[order] / 2) / counts.sum()
    codes = np.empty(len(counts), dtype=np.int64)
    codes[order] = np.unique(np.minimum(middles * count, count - 1) // 1, return_inverse=True)[1]
    return _averaged(nodes, codes)


def _averaged(nodes: Structure, codes: Ints, names: Sequence[Any] | None = None) -> SBM:
    """The block model in which type u joins block ``codes[u]``, with the same expected edges."""
    types, k = nodes.types, int(codes.max()) + 1
    require_memory(48 * k * k, f"a model with {k:,} blocks", "ask for fewer blocks")
    sizes = np.bincount(codes, types.counts)
    edges = np.empty((k, k))
    with blas_limit(types.matrix.work * k):
        for part in np.array_split(np.arange(k), min(k, 1 + k * len(types) // 4_000_000)):
            reach = types.matrix.dot((codes[:, None] == part) * types.counts[:, None])
            edges[:, part] = np.transpose([np.bincount(codes, types.counts * c) for c in reach.T])
    pairs = np.outer(sizes, sizes)
    if types.membership != "drawn":  # A node is not paired with itself.
        edges -= np.diag(np.bincount(codes, types.counts * types.matrix.diagonal()))
        pairs -= np.diag(sizes)
    edges = edges if nodes.directed else (edges + edges.T) / 2
    shares = np.divide(edges, pairs, out=np.zeros((k, k)), where=pairs > 0)
    options = {
        "affinity": nodes.n * np.clip(shares, 0, 1),
        "directed": nodes.directed,
        "names": names,
    }
    if types.membership == "drawn":
        return SBM(nodes.n, proportions=sizes / sizes.sum(), **options)
    return SBM(sizes=sizes.round(), **options)


def _truncated_kernel(model: ContinuousModel, rank: int) -> Model:
    return KernelModel(model.n, Expansion(model, rank), model.space, tol=model.tol)


def _truncated_types(model: Model, rank: int) -> Model:
    spectrum = model.spectrum(rank)
    functions, types = spectrum.functions(), model.structure.types
    require_memory(32 * len(functions) ** 2, "a dense matrix of every pair", "use to_sbm() first")
    with blas_limit(len(functions) * functions.size):
        affinity = (functions * spectrum.values) @ functions.T
    affinity = np.clip((affinity + affinity.T) / 2, 0, model.n)
    if types.membership == "nodes":
        return Ensemble(affinity / model.n, directed=False)
    if types.membership == "fixed":
        return SBM(sizes=types.counts, affinity=affinity, names=model.names)
    return SBM(model.n, affinity, types.counts / model.n, names=model.names)

"""Simpler models made from a model's types: block averages, and a few eigenpairs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Ints
from .._runtime.limits import require_memory
from .._runtime.threads import blas_limit
from ..data.graph import Graph
from ..data.labels import label_codes
from ..models.base import Model
from ..models.ensemble import Ensemble
from ..models.sbm import SBM
from ..theory.spectrum import Spectrum


def coarsened(model: Model, blocks: Any) -> SBM:
    """See `Model.to_sbm`."""
    counts = model._types.counts
    if blocks is not None and not np.isscalar(blocks):
        types = Graph.from_edges([], n=len(counts), names=model.names)
        return averaged(model, *label_codes(types, blocks))
    if blocks is None or (count := checks.integer("blocks", blocks, 1)) >= len(counts):
        return averaged(model, np.arange(len(counts)), model.names)
    order = np.argsort(model._types.matrix.dot(counts), kind="stable")
    middles = (np.cumsum(counts[order]) - counts[order] / 2) / counts.sum()
    codes = np.empty(len(counts), dtype=np.int64)
    codes[order] = np.unique(np.minimum(middles * count, count - 1) // 1, return_inverse=True)[1]
    return averaged(model, codes)


def averaged(model: Model, codes: Ints, names: Sequence[Any] | None = None) -> SBM:
    """The block model in which type u joins block ``codes[u]``, with the same expected edges."""
    types, k = model._types, int(codes.max()) + 1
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
    edges = edges if model.directed else (edges + edges.T) / 2
    shares = np.divide(edges, pairs, out=np.zeros((k, k)), where=pairs > 0)
    options = {
        "affinity": model.n * np.clip(shares, 0, 1),
        "directed": model.directed,
        "names": names,
    }
    if types.membership == "drawn":
        return SBM(model.n, proportions=sizes / sizes.sum(), **options)
    return SBM(sizes=sizes.round(), **options)


def truncated(model: Model, spectrum: Spectrum) -> Model:
    """See `Model.low_rank`."""
    functions, types = spectrum.functions(), model._types
    require_memory(32 * len(functions) ** 2, "a dense matrix of every pair", "use to_sbm() first")
    with blas_limit(len(functions) * functions.size):
        affinity = (functions * spectrum.values) @ functions.T
    affinity = np.clip((affinity + affinity.T) / 2, 0, model.n)
    if types.membership == "nodes":
        return Ensemble(affinity / model.n, directed=False)
    if types.membership == "fixed":
        return SBM(sizes=types.counts, affinity=affinity, names=model.names)
    return SBM(model.n, affinity, types.counts / model.n, names=model.names)

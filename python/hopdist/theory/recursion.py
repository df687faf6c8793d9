"""One run of the native recursion, on the layout that suits the matrix."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._runtime.aliases import Advance, Bools, Floats, Ints
from .._runtime.limits import require_memory
from .._runtime.threads import thread_count
from .matrices import LowRank, Sparse
from .percolation import Giant, Percolation
from .types import Types


def precision(tol: float | None) -> float:
    """The relative error allowed in one length, for an error of ``tol`` in the CDF."""
    return min(max((tol or 0) / 100, 1e-15), 1e-4)


def tolerance(tol: float | None) -> float:
    """The share by which a result may still move at the length where it stops."""
    return min(max((tol or 0) ** 2, 1e-14), 1e-6)


def length_limit(work: float) -> int:
    """Where a run stops unasked. Only a huge model at its threshold gets so far."""
    return int(min(max(1e10 / max(work, 1), 20_000), 4e6))


class Outcome(NamedTuple):
    """The mass by length, the mass left at the end, and which sources had converged by then."""

    mass: Floats
    rest: Floats
    converged: Bools


@dataclass(frozen=True, eq=False)
class Run:
    """What the recursion is asked for. See csrc/recursion/recursion.hpp for the fields."""

    output: str
    sources: Ints
    source_weights: Floats
    own_weights: Floats
    targets: Ints
    target_weights: Floats
    closed: bool = False
    on_giant: Floats | None = None
    scale: Floats | None = None
    first: Floats | None = None
    max_length: int | None = None
    tol: float | None = None
    max_bytes: float = math.inf
    branching: bool = False

    def on(self, types: Types, advance: Advance | None = None) -> Outcome:
        """Run it. Sources and targets are flattened into one axis."""
        work = types.matrix.work
        lanes = len(self.sources) * (8 if self.branching else 1)
        threads = thread_count(work=10 * work * lanes if lanes > 8 else 0)
        require_memory(
            256 * len(types) * min(threads, lanes / 8 + 1),
            f"the recursion on {len(types):,} types and {threads} threads",
            "lower threads",
        )
        forward = self._operator(types, self.scale)
        mass, rest, converged = forward.predict(
            output=_core.recursion.Output.__members__[self.output],
            sources=self.sources,
            source_weights=self.source_weights,
            own_weights=self.own_weights,
            targets=self.targets,
            target_weights=self.target_weights,
            on_giant=self.on_giant,
            first=self.first,
            reversed=self._reversed(types, forward) if self.branching else None,
            per_node=types.membership == "nodes" and self.first is None,
            max_length=self.max_length or length_limit(work * len(self.sources)),
            tolerance=tolerance(self.tol),
            max_bytes=self.max_bytes,
            threads=threads,
            progress=advance,
        )
        return Outcome(mass, rest, converged.view(bool))

    @property
    def _linear(self) -> bool:
        return self.closed or self.branching

    def _reversed(
        self, types: Types, forward: _core.recursion.Operator
    ) -> _core.recursion.Operator:
        if self.scale is None and not types.directed:
            return forward
        counts = types.counts if self.scale is None else types.counts * self.scale
        return self._operator(replace(types.reversed, counts=counts), None)

    def _operator(self, types: Types, scale: Floats | None) -> _core.recursion.Operator:
        matrix = types.matrix
        scale = np.ones(len(types)) if scale is None else scale
        common: dict[str, Any] = {"counts": types.counts, "scale": scale, "closed": self._linear}
        common |= {"drawn": types.membership == "drawn", "precision": precision(self.tol)}
        if isinstance(matrix, Sparse):
            indptr, indices, values = matrix.arrays()
            return _core.recursion.sparse(indptr, indices, values, **common)
        if isinstance(matrix, LowRank) and (terms := self._series_terms(matrix)):
            return _core.recursion.low_rank(
                matrix.left, matrix.right, hollow=matrix.hollow is not None, terms=terms, **common
            )
        values = types.probabilities()
        what = f"the recursion on a dense matrix of {len(types):,} types"
        require_memory(values.nbytes, what, "hold the matrix sparse")
        return _core.recursion.dense(values, **common, threads=thread_count(work=values.size))

    def _series_terms(self, matrix: LowRank) -> int:
        """The cheapest length of series for some factors; 0 if their product is cheaper still."""
        size, rank = matrix.left.shape
        costs = {0: size * size * 0.5} if size <= 20_000 else {}
        for terms in (1,) if self._linear else (1, 2, 3, 4, 6, 8, 12):
            bound = 1 if self._linear else (precision(self.tol) * (terms + 1)) ** (1 / terms)
            heavy = size * size - int(matrix.light_rows(bound).sum())
            costs[terms] = 4 * size * math.comb(rank + terms, terms) + (20 + rank) * heavy
        return min(costs, key=costs.__getitem__)


def percolation_limit(percolation: Percolation, giant: Giant) -> Floats:
    """ρ as the limit of the approximate analytic form, run backwards from the giant components."""
    types = percolation.types.reversed
    everyone = np.arange(len(types))
    if not giant.parts:
        return np.zeros(len(types))
    # One more node, joined to each of the components as their likeliest member is.
    parts = [percolation.supercritical[part] for part in giant.parts]
    chances = giant.on * np.minimum(types.counts, 1)  # A hub that is seldom there will not do.
    members = [part[chances[part].argmax()] for part in parts]
    first = np.minimum(types.matrix.transposed().dot(np.isin(everyone, members) * 1.0), 1.0)
    run = Run("moments", everyone[:1], np.ones(1), np.zeros(1), everyone, types.counts, first=first)
    return run.on(types).mass[0]

"""The paper's four forms and branching: conditioning and pooling around the native recursion.

Targets are grouped by the giant components upstream of them. Each group takes one run of the
recursion for a source on a giant component, one for a source off it, or both, mixed by the chance
of each. The runs' sums over targets are scaled to probabilities by a weight for each source.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import __version__, _core
from .._runtime.aliases import Advance, Array, Bools, Floats, Ints
from .._runtime.limits import available_memory, require_memory
from .._runtime.tasks import Piece, Task, digest, progress_bar
from .._runtime.warnings import TruncatedWarning, warn
from .._runtime.wording import option
from ..data.distribution import Distribution
from ..theory.discrete import Discrete
from ..theory.ignition import Stage, stages
from ..theory.percolation import Giant, Percolation
from ..theory.recursion import Outcome, Run, length_limit
from ..theory.types import Query
from .request import Declared, Request

# A result is held up to this many times over: in tiles, joined, and as a CDF.
_COPIES = 3


class PredictionTask(Task[Distribution]):
    """A prediction whose units are its sources."""

    kind = "predict"
    unit = "sources"
    grain = 32

    def __init__(self, query: Query, percolation: Percolation, request: Request) -> None:
        self.query = query
        self.request = replace(
            request, sources=None, targets=None, rng=None, executor=None, checkpoint=None
        )
        self.units = len(query.sources)
        self.info: dict[str, Any] = {}
        if request.by == "pair":
            self._require_lengths(min(request.max_length or 8, 8), "at least ")
        self.branches = list(_branches(query, percolation, request))
        self.weights = _source_weights(query, percolation, request)
        if request.by == "pair" and self.units > 64 and self.units * len(query.targets) > 1e6:
            probe = self._outcomes("network", np.linspace(0, self.units - 1, 8, dtype=int), None)
            self._require_lengths(max(len(outcome.mass) for _, outcome in probe))

    @classmethod
    def on(cls, nodes: Discrete, request: Request) -> "PredictionTask":
        """The prediction between the request's sources and targets."""
        query = nodes.query(request.sources, request.targets)
        return cls(query, nodes.giants_of(query), request)

    def run(self, start: int, stop: int, advance: Advance | None) -> Piece:
        by, chosen = self.request.by, np.arange(start, stop)
        shape = {"network": (), "source": (len(chosen),)}.get(by, (len(chosen), self._targets))
        pmf = np.zeros((1, *shape))
        unreachable, unresolved = np.zeros(shape), np.zeros(shape)
        for columns, (mass, rest, converged) in self._outcomes(by, chosen, advance):
            if by == "pair":
                mass, rest = (_spread(array, len(chosen), columns) for array in (mass, rest))
                converged = converged[:, None]
            pmf = _added(pmf, mass.reshape(len(mass), *shape))
            for total, part in (unreachable, rest * converged), (unresolved, rest * ~converged):
                total += part.sum() if by == "network" else part
        if by == "pair" and self.query.types.membership == "nodes":
            pmf[0] = self.query.sources.indices[chosen, None] == self.query.targets.indices
        return {"pmf": pmf, "unreachable": unreachable, "unresolved": unresolved}

    def describe(self) -> dict[str, Any]:
        request, query = self.request, self.query
        return {
            "method": request.method,
            "given": request.given,
            "sources": _listed(query.sources.names) if request.by != "network" else None,
            "targets": _listed(query.targets.names) if request.by == "pair" else None,
            "info": self.info,
            "max_length": request.max_length,
        }

    def fingerprint(self) -> str:
        query = self.query
        return digest(
            __version__,
            self.describe(),
            [self.request.by, self.request.tol, query.types.membership, query.types.directed],
            *query.types.matrix.arrays(),
            query.types.counts,
            query.sources.indices,
            query.targets.indices,
        )

    @staticmethod
    def combine(description: dict[str, Any], pieces: Sequence[Piece]) -> Distribution:
        whole = pieces[0] if len(pieces) == 1 else _joined(pieces)
        options = dict(description)
        asked, pmf = options.pop("max_length"), whole["pmf"]
        if not whole["unresolved"].any():
            pmf = pmf[: 1 + np.flatnonzero(pmf.reshape(len(pmf), -1).any(axis=1)).max(initial=0)]
        elif asked is None:
            warn_of_limit(len(pmf) - 1)
        return Distribution(pmf, whole["unreachable"], unresolved=whole["unresolved"], **options)

    def mean_lengths(self, advance: Advance | None) -> Floats:
        """The mean length of each pair, from running sums."""
        sums = np.zeros((2, self.units, self._targets))
        for columns, outcome in self._outcomes("moments", np.arange(self.units), advance):
            sums += _spread(outcome.mass, self.units, columns)
            if not outcome.converged.all():
                warn_of_limit(length_limit(self.query.types.matrix.work * self.units))
        if self.query.types.membership == "nodes":
            sums[0] += self.query.sources.indices[:, None] == self.query.targets.indices
        return np.divide(sums[1], sums[0], out=np.full(sums.shape[1:], np.nan), where=sums[0] > 0)

    @property
    def _targets(self) -> int:
        return len(self.query.targets)

    def _outcomes(
        self, output: str, chosen: Ints, advance: Advance | None
    ) -> Iterator[tuple[Bools, Outcome]]:
        """Run each branch from some of the sources, and say which targets it covers."""
        query = self.query
        sources = query.sources.indices[chosen]
        target_weights, own_weights = query.target_weights(), query.own_weights()[chosen]
        large = output != "network" and len(sources) * self._targets > 100
        for number, (mask, share, options) in enumerate(self.branches):
            columns = mask[query.targets.indices]
            run = Run(
                output,
                sources,
                (self.weights * share)[chosen],
                own_weights * mask[sources],
                query.targets.indices[columns],
                target_weights * mask,
                closed=self.request.form.closed,
                max_length=self.request.max_length,
                tol=self.request.tol,
                max_bytes=available_memory() / _COPIES if large else np.inf,
                **options,
            )
            try:
                outcome = run.on(query.types, advance and _shared(advance, number, self.branches))
            except _core.recursion.TooLarge as error:
                self._require_lengths(error.lengths, "more than ")
                raise MemoryError(
                    f"the result does not fit in memory; {pooling_remedy()}"
                ) from None
            yield columns, outcome

    def _require_lengths(self, lengths: int, qualifier: str = "") -> None:
        shape = (self.units, self._targets) if self.request.by == "pair" else (self.units,)
        require_memory(
            8 * _COPIES * lengths * float(np.prod(shape, dtype=float)),
            f"a result of {' × '.join(f'{n:,}' for n in shape)} over {qualifier}{lengths} lengths",
            pooling_remedy(),
        )


def task(model: Declared[Discrete], request: Request) -> PredictionTask:
    """One of the forms, on a model's types."""
    return PredictionTask.on(model.structure, request)


def means(model: Declared[Discrete], request: Request) -> Floats:
    """Its mean lengths."""
    return means_on(model.structure, request)


def means_on(nodes: Discrete, request: Request) -> Floats:
    """The S × T mean lengths, in O(S T) memory."""
    query = nodes.query(request.sources, request.targets)
    sizes = len(query.sources), len(query.targets)
    what = f"a table of {sizes[0]:,} × {sizes[1]:,} mean lengths"
    require_memory(56 * sizes[0] * sizes[1], what, "choose fewer sources or targets")
    work = PredictionTask(query, nodes.giants_of(query), replace(request, by="source"))
    work.weights = np.ones(work.units)
    with progress_bar(request.progress, work.units, work.unit) as advance:
        return work.mean_lengths(advance)


def conditions(
    giant: Giant, request: Request, events: Iterable[Stage]
) -> Iterator[tuple[Any, dict[str, Any]]]:
    """The runs that make up a result, each with its share for each source type.

    Only the branching method reads the ``events``.
    """
    if not giant.exposure.any():
        yield 1.0, {}
        return
    on, off = (giant.on, giant.off) if request.given is None else (1.0, 1.0)
    if request.given != "small" and request.branching:
        for stage in events:
            for branching, part in (True, stage.strength), (False, 1 - stage.strength):
                if (share := on * stage.share * part).any():
                    yield (
                        share,
                        {"on_giant": stage.on, "scale": stage.scale, "branching": branching},
                    )
    elif request.given != "small":
        yield on, {"on_giant": giant.on} if request.form.on_giant else {}
    if request.given != "giant":
        yield off, {"scale": giant.off}


def _branches(
    query: Query, percolation: Percolation, request: Request
) -> Iterator[tuple[Bools, Any, dict[str, Any]]]:
    for mask, giant in percolation.by_target:
        if mask[query.targets.indices].any():
            for share, options in conditions(giant, request, stages(percolation, giant)):
                yield mask, share[query.sources.indices] if np.ndim(share) else share, options


def _source_weights(query: Query, percolation: Percolation, request: Request) -> Floats:
    """What each source's sums over its targets are multiplied by, to make probabilities."""
    sources = query.sources
    if request.by == "pair":
        return np.ones(len(sources))
    pairs = query.targets.weights.sum() - query.own_weights()
    if request.by == "source":
        return np.divide(1, pairs, out=np.zeros(len(pairs)), where=pairs > 0)
    weights = percolation.whole.pool_weights(sources.indices, sources.weights, request.given)
    return weights / ((weights * pairs).sum() or np.inf)


def _shared(advance: Advance, number: int, branches: Sequence[Any]) -> Advance:
    """The progress of one branch, scaled so that all together count each source once."""
    done = number

    def report(units: int) -> None:
        nonlocal done
        advance((done + units) // len(branches) - done // len(branches))
        done += units

    return report


def _spread(values: Array, sources: int, columns: Bools) -> Floats:
    """Unflatten pairs, with zeros for the targets that a run did not cover."""
    values = values.reshape(*values.shape[:-1], sources, columns.sum())
    if columns.all():
        return values
    spread = np.zeros((*values.shape[:-1], len(columns)))
    spread[..., columns] = values
    return spread


def _added(first: Floats, second: Floats) -> Floats:
    """The sum of two arrays over lengths, made in the longer one."""
    short, long = sorted((first, second), key=len)
    long[: len(short)] += short
    return long


def _joined(pieces: Sequence[Piece]) -> Piece:
    lengths = max(len(piece["pmf"]) for piece in pieces)
    pooled = pieces[0]["pmf"].ndim == 1
    whole = {}
    for key in "unreachable", "unresolved":
        parts = [piece[key] for piece in pieces]
        whole[key] = np.sum(parts) if pooled else np.concatenate(parts)
    whole["pmf"] = np.zeros((lengths, *whole["unreachable"].shape))
    start = 0
    for piece in pieces:
        part = piece["pmf"]
        if pooled:
            whole["pmf"][: len(part)] += part
        else:
            whole["pmf"][: len(part), start : start + part.shape[1]] = part
            start += part.shape[1]
    return whole


def _listed(names: Any) -> list[Any]:
    return names.tolist() if isinstance(names, np.ndarray) else list(names)


def pooling_remedy() -> str:
    """The ways to make a result smaller."""
    pooled = f"{option('by', 'network')} or {option('by', 'source')}"
    return f"use {pooled}, fewer sources or targets, a lower max_length, or mean_lengths()"


def warn_of_limit(length: int) -> None:
    """Say that a run stopped unasked."""
    warn(
        f"the mass had not converged by length {length:,}, as happens in a huge model at its "
        f"percolation threshold; give {option('max_length')} to choose where it stops",
        TruncatedWarning,
    )

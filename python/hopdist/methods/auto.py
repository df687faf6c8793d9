"""The cheapest way that is within a tolerance of a model's sampled graphs.

A formula is taken where its error is known, then the chain where `chain_bias` clears it or it can
explore every large component, and then sampled graphs themselves. Each attempt has an error: its
bias, and some standard errors.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy

from .. import _core
from .._runtime import checks
from .._runtime.checkpoints import resumable
from .._runtime.warnings import AccuracyWarning, muted, warn
from .._runtime.wording import option
from ..data.distribution import Distribution
from ..sampling.grid_bound import BoundExceeded
from ..theory.structure import Has
from .chain_bias import Bias, chain_bias
from .chain_runs import DEFAULT_TOL
from .formulas import formula_error
from .graph_work import FEW_SOURCES, PASS_SOURCES, graph_work, swap_work
from .on_space import cells
from .reference import largest_stderr, sampled_gap
from .request import Declared, Predict, Request
from .simulate import Simulation
from .stand_ins import caveats, stand_ins
from .strains import signs

# In the units of `graph_work`, at the default tolerance; up to 20 times more at a finer one.
_MOST_WORK = 3e11

# Work that is spent freely: on checking the chain, and on meeting rare graphs.
_LITTLE_WORK = 2e8

_FEWEST_GRAPHS, _ROW_SOURCES = 16, 64

# About what `FEW_SOURCES` add to the variance of one graph's CDF.
_FEW_SOURCES_VARIANCE = 0.006

# The most that one run of the chain may spend on exploring.
_MOST_RUN_WORK = 3e6


class _Attempt(NamedTuple):
    error: float
    cause: str  # Why the error is no smaller.
    result: Distribution


def auto(model: Declared[Any], request: Request, predict: Predict) -> Distribution:
    """The first attempt that is within the tolerance, or else the best, with a warning."""
    tol, attempts = request.tol or DEFAULT_TOL, []
    with muted():
        for attempt in _Search(model, replace(request, tol=tol), predict).attempts():
            attempts.append(attempt)
            if attempt.error <= tol:
                break
    error, _, result = min(attempts, key=lambda attempt: attempt.error)
    if error > tol:
        causes = "; and ".join(dict.fromkeys(attempt.cause for attempt in attempts))
        warn(
            f"{option('method', 'auto')} may be off by {min(error, 1):.2g} in the CDF, where "
            f"{option('tol', tol)}: {causes}",
            AccuracyWarning,
        )
    return result.replace(info=result.info | {"error": min(error, 1.0)})


class _Search:
    """The attempts for one request, from the cheapest on."""

    def __init__(self, model: Declared[Any], request: Request, predict: Predict) -> None:
        self.model, self.request, self.predict = model, request, predict
        self.tol = request.tol or DEFAULT_TOL
        self.rng = checks.generator(resumable(request.rng, request.checkpoint))
        self.most_work = _MOST_WORK * float(np.clip(DEFAULT_TOL / self.tol, 1, 20))
        self.stages = 0

    def attempts(self) -> Iterator[_Attempt]:
        nodes, request = self.model.structure, self.request
        if Has.MOMENTS in nodes.has:
            yield self._formula("approx_closed", 1.0, "only the moments of the space are known")
            return
        self.rows, self.entries = _shape(nodes, request)
        # So many standard errors cover all the entries at once, 99 times in 100.
        self.margin = -float(scipy.special.ndtri(0.005 / self.entries))
        method, error = formula_error(nodes, request)
        if error <= self.tol:
            yield self._formula(method, error, "")
        bias = chain_bias(nodes, request)
        holds, best = bias.size <= self.tol / 2, np.inf
        if chain_first := holds and not self._graphs_are_cheaper():
            yield (found := self._chain(bias))
            best = found.error
        elif not holds and self._can_explore():
            with suppress(_core.chain.TooMuchWork):
                work = min(graph_work(self.model, "giant") / 8, _MOST_RUN_WORK)
                yield (found := self._chain(Bias(0.0), exploring=work))
                best = found.error
        rare = signs(nodes).bottleneck >= 1 or (Has.CELLS in nodes.has and not holds)
        if isinstance(sampled := self._graphs(best, rare), _Attempt):
            yield sampled
            if not chain_first and bias.size < sampled.error / 2:
                yield self._chain(bias)
        elif not chain_first:
            unknown = "the recursion's error is not known for this model"
            last = (
                self._chain(bias) if bias.size < np.inf else self._formula(method, error, unknown)
            )
            yield last._replace(cause=f"{last.cause}; and {sampled}")

    def _stage(self, method: str, **options: Any) -> Request:
        """A request with a seed of its own, and a folder of its own in the checkpoint."""
        if (folder := self.request.checkpoint) is not None:
            self.stages += 1
            options["checkpoint"] = Path(folder) / f"{self.stages}-{method}"
        return replace(self.request, method=method, rng=checks.native_seed(self.rng), **options)

    def _formula(self, method: str, error: float, cause: str) -> _Attempt:
        request = replace(self.request, method=method, tol=None, executor=None, checkpoint=None)
        return _Attempt(error, cause, self.predict(self.model, request))

    def _graphs_are_cheaper(self) -> bool:
        """A run of the chain costs the square of the number of blocks, at each length."""
        nodes = self.model.structure
        if Has.WEIGHTS in nodes.has or self.request.by == "pair":
            return False
        size = len(cells(nodes.quadrature)[0] if Has.SPACE in nodes.has else nodes.types)
        return bool(graph_work(self.model, self.request.given) < 30 * size**2)

    def _can_explore(self) -> bool:
        """Whether the chain can find the largest component exactly."""
        nodes = self.model.structure
        if Has.CELLS not in nodes.has or nodes.directed or self.request.given != "giant":
            return False
        return len(nodes.giants.by_target) == 1 and bool(nodes.types.counts.min() > 0)

    def _chain(self, bias: Bias, exploring: float = 0.0) -> _Attempt:
        goal = max(self.tol - bias.size, self.tol / 2, bias.size / 4) / self.margin
        request = self._stage(
            "chain", tol=min(goal, 0.5), mean_tol=4 * self.tol, exploring=exploring
        )
        result = self.predict(self.model, request)
        noise = self.margin * largest_stderr(result)
        if self._lacks_mass(result):
            return _Attempt(1.0, self._no_sources("runs of the chain"), result)
        if Has.CELLS not in self.model.structure.has and self.request.whole:
            gap = sampled_gap(self.model, result, _LITTLE_WORK / 4, checks.native_seed(self.rng))
            if gap > self.tol + bias.size:
                return _Attempt(gap + noise, "the chain's cells disagree with samples", result)
        cause = f"the chain reached its limit on work after {result.info['runs']:,} runs"
        return _Attempt(
            bias.size + noise, bias.cause if bias.size > noise else cause + self._fewer(), result
        )

    def _graphs(self, to_beat: float, rare: bool) -> _Attempt | str:
        """Sampled graphs, or the reason for none. With ``rare``, a few may differ from the rest."""
        for model in stand_ins(self.model, self.tol):
            with suppress(BoundExceeded):
                return self._graphs_of(model, to_beat, rare)
        return self._graphs_of(self.model, to_beat, rare)

    def _graphs_of(self, model: Declared[Any], to_beat: float, rare: bool) -> _Attempt | str:
        sources = self._sources(model)
        if _FEWEST_GRAPHS * self._work(model, sources) > self.most_work:
            return f"graphs of {self.model.structure.n:,} nodes take too long to sample"
        try:
            result = self._sampled(model, sources, to_beat, rare)
        except MemoryError:
            if self.model.structure.n < 1e5 and not math.isfinite(to_beat):
                raise
            return "sampled graphs, or their counts, do not fit in memory"
        if self._lacks_mass(result):
            return _Attempt(1.0, self._no_sources("sampled graphs"), result)
        noise, count = self._noise(result), result.info["samples"] * model.sampler.group_size
        cause = f"sampled graphs vary too much for the {count:,} that the limit on work allows"
        result = result.replace(info=result.info | {"samples": count} | caveats(model))
        return _Attempt(noise, cause + self._fewer(), result)

    def _sampled(
        self, model: Declared[Any], sources: int, to_beat: float, rare: bool
    ) -> Distribution:
        simulation = Simulation(model, self._stage("simulate", sample=sources))
        result, work = simulation.add(_FEWEST_GRAPHS), self._work(model, sources)
        # Where graphs differ more than their sources do, many sources are wasted on each.
        variance = _FEWEST_GRAPHS * largest_stderr(result) ** 2
        few = (variance + _FEW_SOURCES_VARIANCE / model.sampler.group_size) * self._work(
            model, FEW_SOURCES
        )
        if self.entries == 1 and few < 0.9 * variance * work:
            return self._sampled(model, FEW_SOURCES, to_beat, rare)
        # A kind of graph that no sample shows adds nothing to the spread; after 2 / tol it is rare.
        graphs = model.sampler.group_size
        least = min(2 / self.tol / graphs, (50 if rare else 1) * _LITTLE_WORK / work)
        most = self.most_work / work
        while True:
            error = np.inf if self._lacks_mass(result) else self._noise(result)
            needed = max(simulation.samples * (error / self.tol) ** 2, least)
            if needed <= simulation.samples:
                return result
            hopeless = needed > 4 * most or error**2 * simulation.samples > to_beat**2 * most
            limit = most / 20 if hopeless else most
            if error == np.inf:  # Sources that are this rare would never give enough pairs.
                limit = min(limit, 10 / self.tol)
            if simulation.samples + 1 > limit or (hopeless and error > 5 * to_beat):
                return result
            # Each round overshoots, so that a spread that happens to be low seldom ends the run.
            # The first spread is too rough to plan far from.
            growth = 4 if simulation.samples == _FEWEST_GRAPHS else 16
            total = min(1.25 * needed, growth * simulation.samples, limit)
            result = simulation.add(math.ceil(total) - simulation.samples)

    def _sources(self, model: Declared[Any]) -> int:
        """How many to search in each graph. Costly graphs, and many rows, are given more."""
        sources, n = PASS_SOURCES, self.model.structure.n
        while sources < n and self._work(model, 2 * sources) < 1.2 * self._work(model, sources):
            sources *= 2
        return max(sources, _ROW_SOURCES * self.rows)

    def _work(self, model: Declared[Any], sources: int) -> float:
        each = graph_work(model, self.request.given, sources) + 200.0 * self.entries
        return (each + swap_work(model.structure)) * model.sampler.group_size

    def _noise(self, result: Distribution) -> float:
        """By Student's law, since with few graphs the standard error is itself uncertain."""
        level, count = scipy.special.ndtr(self.margin), result.info["samples"]
        return float(scipy.special.stdtrit(count - 1, level)) * largest_stderr(result)

    def _lacks_mass(self, result: Distribution) -> bool:
        """Whether no source met the condition. Entries without a pair have no mass either."""
        empty = np.asarray(result.sf(-1)) == 0
        if result.by == "pair":
            empty = empty.all(axis=1) & (result.shape[1] > 1)
        return bool(self.request.given and self.model.structure.n > 1 and empty.any())

    def _no_sources(self, where: str) -> str:
        given = option("given", self.request.given)
        return f"for some sources, no {where} met {given}, so their pairs have no mass"

    def _fewer(self) -> str:
        return f", with {self.entries:,} entries to estimate" if self.entries > 1 else ""


def _shape(nodes: Any, request: Request) -> tuple[int, int]:
    """The rows and the entries of the result."""
    if request.by == "network":
        return 1, 1
    if Has.SPACE in nodes.has:
        sizes = [len(nodes.chosen_points(x, getattr(request, x))) for x in ("sources", "targets")]
    else:
        query = nodes.query(request.sources, request.targets)
        sizes = [len(query.sources), len(query.targets)]
    return max(sizes[0], 1), max(math.prod(sizes[: checks.BY.index(request.by)]), 1)

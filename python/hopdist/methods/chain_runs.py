"""Runs of the layer chain towards one group of targets, and the rule for when to stop."""

import math

import numpy as np

from .. import _core
from .._runtime import checks
from .._runtime.aliases import Advance, Bools, Floats, Ints
from .._runtime.limits import require_memory
from .._runtime.threads import thread_count
from ..theory.percolation import Giant, Percolation
from .batch_means import BatchMeans
from .request import Request

DEFAULT_TOL = 0.002

# Enough batches for their spread to be a fair standard error.
_FEWEST_BATCHES = 32
_PILOT_BATCHES, _PILOT_RUNS = 4, 8
_FEWEST_RUNS, _MOST_RUNS = 32, 256

# Work is counted, so that results never depend on a clock. A unit is roughly a nanosecond.
_BATCH_WORK = 2e7  # The size to aim at.
_MEAN_WORK = 4e8  # To spend on the mean, once the CDF meets the tolerance.
_TOTAL_WORK = 3e10  # At the default tolerance; up to 20 times more at a finer one.
_CALL_VALUES = 2**20  # How many values one native call should return, at most.

# Searches are followed down to this probability; rarer ones are left to chance.
_LEAST_SHARE = 1e-4

# exp(−hazard) is 0 from here on.
_CERTAIN = 750.0


class Runs:
    """The chain for the targets that have the same giant components upstream.

    ``estimates`` is how many times `estimate` will be called: they share the limits on work.
    """

    def __init__(
        self,
        percolation: Percolation,
        giant: Giant,
        targets: Floats,
        request: Request,
        estimates: int,
        advance: Advance | None,
    ) -> None:
        types = percolation.types
        what = f"the chain on {len(types):,} types"
        require_memory(32 * len(types) ** 2, what, "use fewer blocks or points")
        with np.errstate(divide="ignore"):
            hazards = np.minimum(-np.log1p(-np.minimum(types.probabilities(), 1.0)), _CERTAIN)
        if types.directed:  # What lies downstream of every target need not be searched.
            hazards *= percolation.reached(np.flatnonzero(targets), backwards=True)
        self._types, self._giant, self._request = types, giant, request
        self._hazards = np.ascontiguousarray(hazards)
        self._part, self._thresholds = _large_searches(percolation, giant)
        self._pooled = request.by != "pair"
        self._targets = targets
        self._max_length = request.max_length or 2**62
        self._estimates, self._advance = estimates, advance
        self._tol = request.tol or DEFAULT_TOL
        self._batch_runs = self._batch_work = self._batch_values = 0
        self.count = 0

    def size_batches(self, sources: Floats, rng: np.random.Generator) -> int:
        """Choose the runs in a batch from a pilot, which is thrown away. Returns its rows."""
        seed = checks.native_seed(rng)
        mass, work = self._batches(sources, _PILOT_RUNS, seed, 0, _PILOT_BATCHES)
        run_work = work / (_PILOT_BATCHES * _PILOT_RUNS)
        wanted = _BATCH_WORK / self._estimates / run_work
        self._batch_runs = int(np.clip(wanted, _FEWEST_RUNS, _MOST_RUNS))
        self._batch_work = math.ceil(run_work * self._batch_runs)
        self._batch_values = mass[0].size
        return mass.shape[1]

    def estimate(
        self, sources: Floats, columns: Ints, wanted: Bools, rng: np.random.Generator
    ) -> BatchMeans:
        """Run from types in proportion to ``sources``, until the ``wanted`` columns are precise."""
        seed = checks.native_seed(rng)
        means, work = BatchMeans(len(columns), self._max_length), 0.0
        budget = _TOTAL_WORK * np.clip(DEFAULT_TOL / self._tol, 1, 20) / math.sqrt(self._estimates)
        # An outcome that no run shows has no sample variance, but with 2 / tol runs it is rare.
        enough = min(2 / self._tol / self._batch_runs, budget / 10 / self._batch_work)
        goal = max(_FEWEST_BATCHES, math.ceil(enough))
        while means.batches < goal:
            while means.batches < goal:
                count = min(goal - means.batches, max(_CALL_VALUES // self._batch_values, 8))
                mass, spent = self._batches(sources, self._batch_runs, seed, means.batches, count)
                means.add(mass[:, :, columns])
                work += spent
            goal = self._goal(means, wanted, work, budget)
        self.count += means.batches * self._batch_runs
        return means

    def _goal(self, means: BatchMeans, wanted: Bools, work: float, budget: float) -> int:
        """The batches to have in all.

        Each stage overshoots what its variance calls for. Few stages are then needed, and a
        variance that happens to be low seldom decides when to stop.
        """
        for_cdf = means.cdf_variance()[:, wanted].max(initial=0) / self._tol**2
        if (means.total[wanted] == 0).any():
            for_cdf = math.inf
        if for_cdf * work > 25 * budget:  # Out of reach by far, so give up early.
            budget /= 10
        for_mean = (means.relative_mean_error()[wanted].max(initial=0) / (self._tol / 4)) ** 2
        growth = 1.0
        for needed, limit in (for_cdf, budget), (for_mean, _MEAN_WORK / self._estimates):
            if needed > 1 and limit > 1.05 * work:
                growth = max(growth, min(1.3 * needed, limit / work, 16))
        return math.ceil(growth * means.batches)

    def _batches(
        self, sources: Floats, runs: int, seed: int, first: int, count: int
    ) -> tuple[Floats, float]:
        given, on = self._request.given, np.average(self._giant.on, weights=sources)
        return _core.chain.batches(
            hazards=self._hazards,
            counts=self._types.counts,
            drawn=self._types.membership == "drawn",
            given=given,
            exposure=self._giant.exposure,
            part=self._part,
            thresholds=self._thresholds,
            sources=sources,
            targets=self._targets,
            pooled=self._pooled,
            max_length=self._max_length,
            least_share=_LEAST_SHARE * (max(on, 1e-100) if given == "giant" and on else 1),
            runs=runs,
            seed=seed,
            first=first,
            batches=count,
            threads=thread_count(work=count * (self._batch_work or 1e4 * len(self._types))),
            progress=self._advance,
        )


def _large_searches(percolation: Percolation, giant: Giant) -> tuple[Ints, list[float]]:
    """Each type's supercritical part, and half the nodes of each that its giant reaches."""
    types = percolation.types
    part_of = np.full(len(types), -1, dtype=np.int64)
    thresholds = []
    for number, index in enumerate(giant.parts):
        part = percolation.supercritical[index]
        reached = giant.on[part]
        if types.directed:
            reached = Percolation(types.restricted(part).reversed).whole.on
        part_of[part] = number
        thresholds.append(float((types.counts[part] * reached).sum()) / 2)
    return part_of, thresholds

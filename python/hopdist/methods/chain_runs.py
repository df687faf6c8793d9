"""Runs of the layer chain towards one group of targets, and the rule for when to stop.

A pilot sizes the batches. They are then added in stages, until their spread meets the tolerance or
the limit on work is reached. Work is counted and never timed, so a seed decides the result.
"""

import math
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Bools, Floats, Ints
from .._runtime.limits import require_memory
from .._runtime.rounds import Rounds
from ..theory.percolation import Giant, Percolation
from .batch_means import BatchMeans
from .chain_task import Batches, Call, ChainTask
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
_ROUND_VALUES = 2**22  # And about how many one round should.

# Searches are followed down to this probability; rarer ones are left to chance.
_LEAST_SHARE = 1e-4

# exp(−hazard) is 0 from here on.
_CERTAIN = 750.0


class Runs:
    """The chain for the targets that have the same giant components upstream.

    ``estimates`` is how many rows all the groups have: they share the limits on work.
    """

    def __init__(
        self,
        percolation: Percolation,
        giant: Giant,
        targets: Floats,
        request: Request,
        estimates: int,
        rounds: Rounds,
    ) -> None:
        types = percolation.types
        what = f"the chain on {len(types):,} types"
        require_memory(32 * len(types) ** 2, what, "use fewer blocks or points")
        with np.errstate(divide="ignore"):
            hazards = np.minimum(-np.log1p(-np.minimum(types.probabilities(), 1.0)), _CERTAIN)
        if types.directed:  # What lies downstream of every target need not be searched.
            hazards *= percolation.reached(np.flatnonzero(targets), backwards=True)
        part, thresholds = _large_searches(percolation, giant)
        self._max_length = request.max_length or 2**62
        self._chain = {
            "hazards": np.ascontiguousarray(hazards),
            "counts": types.counts,
            "drawn": types.membership == "drawn",
            "given": request.given,
            "exposure": giant.exposure,
            "part": part,
            "thresholds": thresholds,
            "targets": targets,
            "pooled": request.by != "pair",
            "max_length": self._max_length,
            "exploring": request.exploring,
        }
        self._giant, self._given = giant, request.given
        self._estimates, self._rounds = estimates, rounds
        self._tol, self._set_runs = request.tol or DEFAULT_TOL, request.runs
        self._mean_tol = (request.mean_tol or self._tol) / 4
        self._batch_runs = self._batch_work = self._batch_values = 0
        self.count = 0

    def size_batches(self, sources: Floats) -> int:
        """Choose the runs in a batch from a pilot, which is thrown away. Returns its rows."""
        call = self._call(sources, None)._replace(runs=_PILOT_RUNS, batches=_PILOT_BATCHES)
        pilot = ChainTask(self._chain, [call], 1e4 * len(sources))
        [(mass, work)] = pilot.combine(pilot.describe(), [pilot.run(0, pilot.units, None)])
        run_work = work.sum() / (_PILOT_BATCHES * _PILOT_RUNS)
        wanted = _BATCH_WORK / self._estimates / run_work
        self._batch_runs = int(np.clip(wanted, _FEWEST_RUNS, _MOST_RUNS))
        if self._set_runs:
            self._batch_runs = -(-self._set_runs // _FEWEST_BATCHES)
        self._batch_work = math.ceil(run_work * self._batch_runs)
        self._batch_values = mass[0].size
        return mass.shape[1]

    def estimate(self, rows: Sequence[tuple[Floats, Bools]], columns: Ints) -> list[BatchMeans]:
        """For each row, run from types in proportion to its weights until its mask is precise.

        The rows go through their stages side by side, so that a round has work for many workers.
        """
        results = [BatchMeans(len(columns), self._max_length) for _ in rows]
        stages = [
            self._stages(self._call(sources, columns), wanted, means)
            for (sources, wanted), means in zip(rows, results, strict=True)
        ]
        waiting = deque((stage, next(stage)) for stage in stages)
        while waiting:
            going, values = [], 0
            while waiting and values < _ROUND_VALUES:
                going.append(waiting.popleft())
                values += going[-1][1].batches * self._batch_values
            task = ChainTask(self._chain, [call for _, call in going], self._batch_work)
            found = task.combine(task.describe(), self._rounds.run(task))
            for (stage, _), batches in zip(going, found, strict=True):
                with suppress(StopIteration):
                    waiting.append((stage, stage.send(batches)))
        self.count += sum(means.batches for means in results) * self._batch_runs
        return results

    def _stages(
        self, call: Call, wanted: Bools, means: BatchMeans
    ) -> Generator[Call, Batches, None]:
        """Ask for batches, and add them to ``means``, until the ``wanted`` columns are precise."""
        work = 0.0
        budget = _TOTAL_WORK * np.clip(DEFAULT_TOL / self._tol, 1, 20) / math.sqrt(self._estimates)
        # An outcome that no run shows has no sample variance, but with 2 / tol runs it is rare.
        enough = min(2 / self._tol / self._batch_runs, budget / 10 / self._batch_work)
        goal = max(_FEWEST_BATCHES, 0 if self._set_runs else math.ceil(enough))
        while means.batches < goal:
            while means.batches < goal:
                count = min(goal - means.batches, max(_CALL_VALUES // self._batch_values, 8))
                mass, spent = yield call._replace(first=means.batches, batches=count)
                means.add(mass)
                work += spent.sum()
                del mass, spent  # Many rows wait here at once.
            if not self._set_runs:
                goal = self._goal(means, wanted, work, budget)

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
        for_mean = (means.relative_mean_error()[wanted].max(initial=0) / self._mean_tol) ** 2
        growth = 1.0
        for needed, limit in (for_cdf, budget), (for_mean, _MEAN_WORK / self._estimates):
            if needed > 1 and limit > 1.05 * work:
                growth = max(growth, min(1.3 * needed, limit / work, 16))
        return math.ceil(growth * means.batches)

    def _call(self, sources: Floats, columns: Ints | None) -> Call:
        """A call with the next seed, and no batch yet."""
        on = np.average(self._giant.on, weights=sources)
        least = _LEAST_SHARE * (max(on, 1e-100) if self._given == "giant" and on else 1)
        seed = checks.native_seed(self._rounds.rng)
        return Call(sources, float(least), self._batch_runs, seed, 0, 0, columns)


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

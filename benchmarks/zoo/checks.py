"""Running hopdist's methods on a case, and what their results must satisfy."""

import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import hopdist as hd
from benchmarks.zoo.models import Case
from hopdist.methods.table import applies

DEFAULT = "analytic"
AUTO_GAP = 0.005
NEVER_WARNS_UP_TO = 10**5
NOTABLE_GAP = 0.01
BRANCHING_GAP = 0.003


class Run(NamedTuple):
    """What a call returned, its `AccuracyWarning`s, and its CPU time."""

    value: Any
    warned: list[str]
    seconds: float


class Outcome(NamedTuple):
    """A case's predictions by method, and its diagnosis."""

    case: Case
    truth: hd.Distribution
    runs: dict[str, Run]
    diagnosis: Run

    def gap(self, method: str) -> float:
        """The method's largest error in the CDF."""
        with warnings.catch_warnings(action="ignore", category=hd.TruncatedWarning):
            return hd.compare(self.runs[method].value, self.truth).max_cdf_gap

    @property
    def expected_error(self) -> float:
        return self.diagnosis.value.expected_error

    @property
    def truth_error(self) -> float:
        return self.truth.stderr(self.truth.lengths).max()


def title(case: Case) -> str:
    notes = ["directed"] * case.twin.directed + ["all sources"] * (case.given is None)
    return ", ".join([case.name, f"n = {case.twin.n:,}", *notes])


def observe(call: Callable[[], Any]) -> Run:
    with warnings.catch_warnings(record=True, action="always") as caught:
        start = time.process_time()
        value = call()
        seconds = time.process_time() - start
    warned = [str(w.message) for w in caught if issubclass(w.category, hd.AccuracyWarning)]
    return Run(value, warned, seconds)


def predict(case: Case, method: str, seed: int = 1) -> Run:
    """One method on a new model, as a user's first call, on one thread."""
    options = {"given": case.given, "rng": seed}
    return observe(lambda: case.twin.build().geodesics(method, threads=1, **options))


def examine(case: Case, truth: hd.Distribution, methods: Iterable[str], seed: int = 1) -> Outcome:
    """Run the methods that apply."""
    model = observe(case.twin.build).value
    runs = {name: predict(case, name, seed) for name in methods if applies(name, model)}
    return Outcome(case, truth, runs, observe(model.diagnose))


def failures(outcome: Outcome) -> Iterator[str]:
    """A sentence for each check that is missed. A NaN misses every one."""
    case, runs = outcome.case, outcome.runs
    if (warned := runs["auto"].warned) and case.twin.n <= NEVER_WARNS_UP_TO:
        yield f"auto warns, and is off by {outcome.gap('auto'):.4f}: {warned[0]}"
    if not warned and not outcome.gap("auto") <= AUTO_GAP:
        yield f"auto ran {runs['auto'].value.method}, and is off by {outcome.gap('auto'):.4f}"
    gap = outcome.gap(DEFAULT)
    if not (gap <= NOTABLE_GAP or outcome.expected_error >= gap / 2):
        yield f"expected_error is {outcome.expected_error:.4f}, and the default is off by {gap:.4f}"
    large = case.group == "large" and "branching" in runs
    if large and not outcome.gap("branching") <= BRANCHING_GAP:
        yield f"branching is off by {outcome.gap('branching'):.4f}"

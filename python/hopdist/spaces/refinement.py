"""Refining a discretisation until two levels in a row agree.

The gap between the last two levels stands for the error of the finer one, which overstates it
wherever the levels converge.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from .._runtime.aliases import Floats
from .._runtime.warnings import AccuracyWarning, warn
from .._runtime.wording import option
from ..data.distribution import Distribution

# The size of the finest rule.
MOST_POINTS = 5000

# Multiply-adds that one level may take, unless a tolerance was asked for: some seconds.
MOST_WORK = 4e10

_USUAL_LENGTHS = 200

Level = TypeVar("Level")
Value = TypeVar("Value")


@dataclass(frozen=True)
class Goal:
    """Refinement aims at one error while that is cheap, and warns if it cannot reach the other."""

    aim: float
    accept: float
    most_work: float = MOST_WORK

    def refine(
        self,
        what: str,
        levels: Iterable[Level],
        compute: Callable[[Level], Value],
        distance: Callable[[Value, Value], float],
        is_cheap: Callable[[Level, Value], bool],
        work: Callable[[Level, Value], float],
    ) -> tuple[Value, float]:
        """The finest value computed, and its distance from the one before; 0 for a sole level.

        ``is_cheap`` and ``work`` judge the next level, given the value on the last.
        """
        remaining = iter(levels)
        value, error = compute(next(remaining)), None
        cause = "the kernel is too rough or narrow for the finest rule"
        for level in remaining:
            if error is not None and error <= self.accept and not is_cheap(level, value):
                break
            if error is not None and work(level, value) > self.most_work:
                cause = (
                    "a finer rule would take long, as for a rough kernel or long paths; "
                    f"give {option('tol')} to allow more work"
                    if self.most_work <= MOST_WORK
                    else "a finer rule would take too long"
                )
                break
            previous, value = value, compute(level)
            if (error := distance(previous, value)) <= self.aim:
                break
        if error is not None and not error <= self.accept:
            warn(
                f"integration of {what} reached an estimated error of {error:.1e}, not "
                f"{self.accept:g}; {cause}",
                AccuracyWarning,
            )
        return value, error or 0.0


def lengths_of(value: object) -> int:
    """How many lengths the recursion takes for a value; a usual number if it does not show."""
    return len(value.lengths) if isinstance(value, Distribution) else _USUAL_LENGTHS


def as_usual(sources: int, value: object) -> float:
    """The sources that cost as much over a usual number of lengths."""
    return sources * max(lengths_of(value) / _USUAL_LENGTHS, 1)


def cdf_distance(a: Distribution, b: Distribution) -> float:
    """The largest gap between two CDFs, as a share of the largest mass that is reachable."""
    cuts = [len(d.lengths) for d in (a, b) if d.truncated]  # Nothing is known past a cut.
    lengths = np.arange(min(cuts, default=max(len(a.lengths), len(b.lengths))))
    first, second = (d.cdf(np.minimum(lengths, len(d.lengths) - 1)) for d in (a, b))
    return float(np.abs(first - second).max(initial=0) / (second.max(initial=0) or 1))


def relative_distance(a: Floats, b: Floats) -> float:
    """The largest relative gap between entries. Two NaNs agree, as do two negligible entries."""
    if a.shape != b.shape or (np.isnan(a) != np.isnan(b)).any():
        return np.inf
    first, second = np.nan_to_num(a), np.nan_to_num(b)
    scale = np.maximum(np.abs(second), 1e-6 * np.abs(second).max(initial=0) + 1e-300)
    return float((np.abs(first - second) / scale).max(initial=0))


def scaled_distance(a: Floats, b: Floats) -> float:
    """The largest gap between entries, as a share of the largest entry."""
    return float(np.abs(a - b).max(initial=0) / (np.abs(b).max(initial=0) or 1))

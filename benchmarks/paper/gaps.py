"""How far theory is from measurement."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

import hopdist as hd


@dataclass(frozen=True)
class Gap:
    """One measure of the gap in one case of a figure, for each prediction."""

    measure: str
    case: str
    sizes: Mapping[str, float]
    missed: bool = False  # Whether "auto" is further off than it vouches for.

    def __str__(self) -> str:
        verdict = '; "auto" MISSED the error that it vouches for' * self.missed
        return f"{self.case}: {self.measure}: {_listed(self.sizes)}{verdict}"


def predictions(
    model: hd.Model, *methods: str, tol: float = 0.01, **options: Any
) -> dict[str, hd.Distribution]:
    """Each method's result. ``"auto"`` has its own seed, since it may sample graphs too."""
    extra = {"auto": {"tol": tol, "rng": 1}}
    return {m: model.geodesics(m, **options, **extra.get(m, {})) for m in methods}


def cdf_gaps(case: str, predicted: Mapping[str, hd.Distribution], measured: hd.Distribution) -> Gap:
    """The largest CDF gap of each prediction over all its entries, beside the samples' noise."""
    sizes = {k: np.nanmax(hd.compare(d, measured).max_cdf_gap) for k, d in predicted.items()}
    noise = np.nanmax(measured.stderr(measured.lengths))
    missed = "auto" in sizes and sizes["auto"] > predicted["auto"].info["error"] + 4 * noise
    if noise:
        sizes["standard error of the samples"] = noise
    return Gap("largest gap in the CDF", case, sizes, bool(missed))


def value_gaps(quantity: str, case: str, predicted: Mapping[str, Any], measured: Any) -> Gap:
    """The largest gap between each array of predictions and the measured one."""
    sizes = {k: np.abs(np.subtract(values, measured)).max() for k, values in predicted.items()}
    return Gap(f"largest gap in {quantity}", case, sizes)


def mean_gap(predicted: Any, measured: Any) -> float:
    """The average relative gap between mean lengths, in percent, over the pairs that have both."""
    kept = np.isfinite(predicted) & (measured > 0)
    return 100 * np.abs(predicted[kept] / measured[kept] - 1).mean()


def summary(gaps: Iterable[Gap]) -> str:
    """A Markdown list of each measure, with each prediction's worst case."""
    worst: dict[str, dict[str, float]] = {}
    for gap in gaps:
        sizes = worst.setdefault(gap.measure, {})
        sizes |= {k: np.maximum(size, sizes.get(k, 0)) for k, size in gap.sizes.items()}
    return "\n".join(f"- {k[0].upper()}{k[1:]}: {_listed(sizes)}." for k, sizes in worst.items())


def _listed(sizes: Mapping[str, float]) -> str:
    return "; ".join(
        f"{name} {np.format_float_positional(size, 2, fractional=False, trim='-')}"
        for name, size in sizes.items()
    )

"""The zoo's tables for the manual. Each function yields a header, and then the rows."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import hopdist as hd
from benchmarks.zoo.checks import DEFAULT, NOTABLE_GAP, Outcome, Run, observe, predict, title
from hopdist.methods.table import PREDICTIONS

Rows = Iterator[list[str]]

GROSS_GAP = 0.1


def _by_group(outcomes: list[Outcome]) -> dict[str, list[Outcome]]:
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome.case.group, []).append(outcome)
    return groups


def methods(outcomes: list[Outcome]) -> Rows:
    def cell(method: str, group: list[Outcome]) -> str:
        gaps = [o.gap(method) for o in group if method in o.runs]
        return f"{np.median(gaps):.3f} / {np.max(gaps):.3f}" if gaps else ""

    groups = _by_group(outcomes)
    yield ["Method", *(f"{name.capitalize()} ({len(group)})" for name, group in groups.items())]
    for method in PREDICTIONS:
        yield [f'`"{method}"`', *(cell(method, group) for group in groups.values())]


def trust(outcomes: list[Outcome]) -> Rows:
    def warns(method: str, among: list[Outcome]) -> str:
        return f"{sum(bool(o.runs[method].warned) for o in among)} of {len(among)}"

    quiet = [o.gap("auto") for o in outcomes if not o.runs["auto"].warned]
    ratios = [o.expected_error / o.gap(DEFAULT) for o in outcomes if o.gap(DEFAULT) > NOTABLE_GAP]
    gross = [o for o in outcomes if o.gap(DEFAULT) >= GROSS_GAP]
    fair = [o for o in outcomes if o.gap(DEFAULT) < GROSS_GAP]
    large = [o.gap("branching") for o in _by_group(outcomes)["large"] if "branching" in o.runs]
    yield ["What", "Found"]
    yield ['the largest gap of `"auto"` without a warning', f"{np.max(quiet):.4f}"]
    yield ['models on which `"auto"` warns', warns("auto", outcomes)]
    yield [
        f"`expected_error` over the default's gap, where that exceeds {NOTABLE_GAP}",
        f"{np.min(ratios):.2f} to {np.max(ratios):.2f}, in {len(ratios)} models",
    ]
    yield [f"the default warns, where its gap is {GROSS_GAP} or more", warns(DEFAULT, gross)]
    yield ["the default warns, where its gap is less", warns(DEFAULT, fair)]
    yield ['the largest gap of `"branching"` on the large models', f"{np.max(large):.4f}"]


def _against_default(run: Callable[[str], Run], turns: int) -> float:
    """Branching's time over the default's, each the best of some turns."""
    seconds = [[run(method).seconds for method in ("branching", DEFAULT)] for _ in range(turns)]
    return np.divide(*np.min(seconds, axis=0))


def times(outcomes: list[Outcome]) -> Rows:
    def span(values: list[float], unit: str) -> str:
        return f"median {np.median(values):.2f}{unit}, at most {max(values):.2f}{unit}"

    def sweep(method: str) -> Run:
        grid = {"n": np.geomspace(1e3, 1e9, 100).round(), "mean_degree": np.linspace(0.5, 10, 1000)}
        return observe(lambda: hd.sweep(hd.ErdosRenyi, grid, method=method, threads=1))

    groups = _by_group(outcomes)
    large = [o.case for o in groups["large"] if "branching" in o.runs]
    ratios = [_against_default(partial(predict, case), 3) for case in large]
    yield ["Call", "CPU time"]
    for name, among in ("the paper's models", groups["paper"]), ("all models", outcomes):
        yield [f'`"auto"` on {name}', span([o.runs["auto"].seconds for o in among], " s")]
    yield ["`diagnose()` on all models", span([o.diagnosis.seconds for o in outcomes], " s")]
    yield ["the default on all models", span([o.runs[DEFAULT].seconds for o in outcomes], " s")]
    yield ['`"branching"` on the large models, against the default', span(ratios, "×")]
    yield [
        '`"branching"` in a `sweep` of 100,000 Erdős–Rényi models, against the default',
        f"{_against_default(sweep, 2):.2f}×",
    ]


def models(outcomes: list[Outcome]) -> Rows:
    def gap(outcome: Outcome, method: str) -> str:
        if method not in outcome.runs:
            return ""
        return f"{outcome.gap(method):.3f}" + " !" * bool(outcome.runs[method].warned)

    others = "branching", "chain", "auto"
    header = ["Model", "True mean", "Error of the truth", "Default", "`expected_error`"]
    yield [*header, *(f'`"{method}"`' for method in others), "It ran"]
    for name, group in _by_group(outcomes).items():
        yield [f"**{name.capitalize()}**", *[""] * 8]
        for o in group:
            auto = o.runs["auto"]
            yield [
                title(o.case),
                f"{o.truth.mean():.2f}",
                f"{o.truth_error:.4f}",
                gap(o, DEFAULT),
                f"{o.expected_error:.3f}",
                *(gap(o, method) for method in others),
                f"{auto.value.method}, {auto.seconds:.1f} s",
            ]


TABLES = {make.__name__: make for make in (methods, trust, times, models)}

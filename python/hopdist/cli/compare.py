"""The ``compare`` command.

A prediction differs from the measurement in two ways. The model's own graphs differ from the real
one, which is its misfit. The prediction differs from the model's graphs, which is the method's
error.
"""

import argparse
import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from .. import plot
from .._runtime.wording import option
from ..analysis.overlap import shared_edges
from ..data.comparison import compare as gaps_between
from ..data.distribution import Distribution
from ..empirical.measure import measure_task
from . import digits
from .context import condition, read_input, run, where_to_run
from .fits import BLOCK, FOUND, Fit, answer, fit_models
from .report import Report, heading, result_facts
from .tables import Spans, layout

_MOST_ROWS = 30

# A method's error in the CDF that is worth advice; and the misfits that make a model poor, of
# which the gap is a share of the pairs that a path joins.
_NOTABLE, _POOR_GAP, _POOR_MEAN = 0.02, 0.1, 0.05


def compare(args: argparse.Namespace) -> None:
    report = Report(args, table=True)
    graph, labels = read_input(args, report, largest=not args.whole, unless_directed=True)
    left_out: list[str] = []
    models = fit_models(graph, labels, args, left_out)
    task = partial(measure_task, graph, sample=args.sample, rng=args.seed)
    measured = anywhere = run(args, task(given=condition(args)))
    sources = int(graph.on_giant().sum()) if measured.given else graph.n
    with where_to_run(args) as where:
        fits = {
            name: answer(name, model, args, where, sources < graph.n)
            for name, model in models.items()
        }
    if any(fit.anywhere is not None for fit in fits.values()):
        anywhere = run(args, task(given=None))
    report.say(heading(measured), blocks=fits[BLOCK].blocks)
    report.facts["measured"] = result_facts(measured)
    errors = {name: _errors(fit, measured, anywhere) for name, fit in fits.items()}
    for name, fit in fits.items():
        key = "predicted" if name == BLOCK else name.replace(" ", "_")
        report.facts[key] = result_facts(fit.result) | errors[name] | {"blocks": fit.blocks}
    if FOUND in models:
        kept = shared_edges(graph, models[FOUND].sample(args.seed or 0))
        report.facts["found_blocks"]["shared_edges"] = kept
        report.lines.append(
            f"found {digits.counted(fits[FOUND].blocks, 'block')}; a graph drawn from their model "
            f"has {kept:.0%} of this graph's edges"
        )
    report.lines += _table(measured, fits, errors)
    if graph.n_edges == 0:
        report.notes.append("The graph has no edge, so it has no length to compare.")
    else:
        shares = {k: _joined(measured if v.anywhere is None else anywhere) for k, v in fits.items()}
        report.notes += [*_notes(fits, errors, shares), *_on_sources(fits, sources, graph.n)]
    report.notes += left_out
    predicted = {name: fit.result for name, fit in fits.items()}
    if report.picture:
        plot.comparison(predicted, measured, ax=report.figure.subplots())
    results = {"measured": measured, **predicted}
    lengths = np.arange(max(len(result.lengths) for result in results.values()))
    pmfs = (result.pmf(lengths) for result in results.values())
    report.finish(["length", *results], zip(lengths, *pmfs, strict=True))


def _errors(fit: Fit, measured: Distribution, anywhere: Distribution) -> dict[str, Any]:
    """The whole gap and its two parts, whose relative errors of the mean add up to its own.

    Where the model's sources are not the graph's, that makes a third part, and the misfit is that
    of the paths from ``anywhere``.
    """
    whole = gaps_between(fit.result, measured)
    keys = "max_cdf_gap", "mean_gap", "relative_mean_error"
    facts = {key: getattr(whole, key) for key in keys} | {"misfit": None, "method_error": None}
    if (truth := fit.truth) is None:
        return facts
    drawn, real = (truth, measured) if fit.anywhere is None else (fit.anywhere, anywhere)
    misfit, mean = gaps_between(drawn, real), measured.mean()
    facts["misfit"] = {
        "max_cdf_gap": misfit.max_cdf_gap,
        "relative_mean_error": misfit.relative_mean_error,
        "relative_mean_stderr": math.hypot(drawn.mean_stderr(), real.mean_stderr()) / real.mean(),
        "given": real.given,
    }
    facts["method_error"] = {
        "max_cdf_gap": fit.result.info.get("error", gaps_between(fit.result, truth).max_cdf_gap),
        "relative_mean_error": (fit.result.mean() - truth.mean()) / mean,
        "relative_mean_stderr": truth.mean_stderr() / mean,
    }
    return facts


def _table(measured: Distribution, fits: Mapping[str, Fit], errors: Any) -> list[str]:
    results = [measured, *(fit.result for fit in fits.values())]
    reached = _joined(measured)
    spans = Spans(results, digits.resolution(digits.FORMULA_ERROR, reached), _MOST_ROWS)
    rows = [*spans.names(), "unreachable", "", "mean", "error of mean"]
    rows += ["model's misfit", "method's error", "largest CDF gap", ""]
    rows += ["blocks", "method", "its CDF error"]

    def lengths(result: Distribution) -> list[str]:
        shares = [*spans.sums(result.pmf(result.lengths)), float(result.unreachable)]
        return [*digits.shares(shares, digits.FORMULA_ERROR, reached), ""]

    columns = {"length": rows, "measured": [*lengths(measured), _mean(measured, 0.0)]}
    for name, fit in fits.items():
        found, auto = errors[name], "error" in fit.result.info
        columns[name] = [
            *lengths(fit.result),
            _mean(fit.result, math.inf),
            digits.percent(found["relative_mean_error"]),
            *(_part(found[key]) for key in ("misfit", "method_error")),
            f"{found['max_cdf_gap']:.3f}",
            "",
            f"{fit.blocks:,}",
            "auto" if auto else fit.result.method,
            digits.rounded_up(own["max_cdf_gap"]) if (own := found["method_error"]) else "",
        ]
    padded = {name: column + [""] * (len(rows) - len(column)) for name, column in columns.items()}
    return ["the share of ordered pairs at each length:", "", *layout(padded)]


def _joined(result: Distribution) -> float:
    """The share of the pairs that a path joins."""
    return float(result.cdf(result.lengths[-1]))


def _mean(result: Distribution, otherwise: float) -> str:
    mean, stderr = float(result.mean()), float(result.mean_stderr())
    return digits.with_stderr(mean, stderr) if stderr > 0 else digits.number(mean, otherwise)


def _part(error: Any) -> str:
    if error is None:
        return "not checked"
    stderr = error["relative_mean_stderr"]
    return digits.percent(error["relative_mean_error"]) + f" ± {stderr:.1%}" * bool(stderr >= 5e-4)


def _notes(fits: Mapping[str, Fit], errors: Any, shares: Mapping[str, float]) -> Iterator[str]:
    """``shares`` are those of the graph's pairs that are joined, where each misfit was taken."""
    checked = {name: found for name, found in errors.items() if found["misfit"]}
    checked = {
        k: v for k, v in checked.items() if math.isfinite(v["misfit"]["relative_mean_error"])
    }
    rough = [
        name
        for name, found in checked.items()
        if found["method_error"]["max_cdf_gap"] > _NOTABLE * _joined(fits[name].result)
        and "error" not in fits[name].result.info
    ]
    advice = f"; {option('method', 'auto')} reduces that part alone" * bool(rough)
    yield (
        "The error of the mean has two parts. A model's misfit is how far its own random graphs "
        "are from this graph, and no method can reduce it. The method's error is how far the "
        f"prediction is from those random graphs{advice}."
    )
    gaps = {name: found["misfit"]["max_cdf_gap"] / shares[name] for name, found in checked.items()}
    if gaps:
        best = min(gaps, key=gaps.__getitem__)
        mean = checked[best]["misfit"]["relative_mean_error"]
        poor = abs(mean) > _POOR_MEAN or gaps[best] > _POOR_GAP
        yield (
            "No model here fits this graph well. "
            * bool(poor)
            + f"The closest to this graph is '{best}': its graphs differ from it by "
            f"{digits.percent(mean)} in the mean, and in the CDF by up to {gaps[best]:.1%} of the "
            "pairs that a path joins."
            + " Those blocks were found from the graph's own distances."
            * (best == FOUND)
        )
    for name, fit in fits.items():
        yield from (f"In the column '{name}', {doubt}." for doubt in dict.fromkeys(fit.doubts))


def _on_sources(fits: Mapping[str, Fit], sources: int, nodes: int) -> Iterator[str]:
    """A note where the giant component is a poor ground for comparing."""
    others = " and ".join(f"'{name}'" for name, fit in fits.items() if fit.anywhere is not None)
    if others or 2 * sources < nodes:
        yield (
            f"The measured paths start from {sources:,} of the {nodes:,} nodes, those on the "
            "graph's giant component. "
            + (
                f"Under {others} they start from other nodes, since a model can have several "
                "giant components or none. That adds to the error of the mean and to the CDF gap, "
                "so the misfit there is taken over the paths from all nodes. "
            )
            * bool(others)
            + f"{option('given', None)} counts the paths from all nodes in every row."
        )

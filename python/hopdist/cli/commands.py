"""What each command does."""

import argparse
import sys
from functools import partial
from typing import Any

from .._runtime import shards
from .._runtime.checkpoints import resumable
from .._runtime.wording import option
from ..analysis.sweep import SweepTask
from ..data.distribution import Distribution
from ..empirical.measure import measure as measure_graph
from ..empirical.measure import measure_task
from ..empirical.sample_task import SampleTask
from ..empirical.search_task import MeasureTask
from ..io.formats.edge_list import edge_list_text
from ..io.graphs import write_graph
from ..io.labels import write_labels
from ..io.store.saved import save
from ..methods import table as methods
from ..methods.diagnosis import diagnose
from ..methods.forms import PredictionTask
from ..methods.request import FORMS, Request
from ..methods.simulate import SimulationTask
from ..models.base import Model
from ..theory.structure import Has
from . import values
from .blocks import blocks as blocks
from .compare import compare as compare
from .context import condition, read_input, run, size_facts, size_text, where_to_run
from .digits import FORMULA_ERROR
from .models import build, model_from, recipe_from
from .nodes import nodes as nodes
from .report import Report
from .small_world import small_world as small_world


def predict(args: argparse.Namespace) -> None:
    report, model = Report(args), model_from(args)
    options = {
        "given": condition(args),
        "by": args.by,
        "max_length": args.max_length,
        "tol": args.tol,
    }
    if args.shard:
        rng = _seed(args) if methods.METHODS[args.method].random else None
        run(args, methods.task(model, Request(args.method, rng=rng, **options, **_ends(args))))
        return
    with where_to_run(args) as where:
        result = model.geodesics(args.method, rng=args.seed, **options, **_ends(args), **where)
    _describe_model(report, model)
    report.distribution(result, _judge(report, model, args.method))


def measure(args: argparse.Namespace) -> None:
    if args.tol is not None and args.shard:
        raise ValueError("--tol decides its work as it goes, so --shard needs --sample instead")
    report = Report(args)
    graph, labels = read_input(args, report, largest=args.giant)
    options = {
        "given": condition(args),
        "by": args.by,
        "unlabelled": args.unlabelled,
        **_ends(args),
    }
    if args.tol is not None:
        with where_to_run(args) as where:
            result = measure_graph(graph, labels, tol=args.tol, rng=args.seed, **options, **where)
    else:
        rng = None if args.sample is None else _seed(args)
        task = measure_task(graph, labels, sample=args.sample, rng=rng, **options)
        result = run(args, task)
    if not args.shard:
        report.distribution(result)


def simulate(args: argparse.Namespace) -> None:
    report, model = Report(args), model_from(args)
    options = {"given": condition(args), "by": args.by, "rng": _seed(args), **_ends(args)}
    options |= {"samples": args.samples, "sample": args.sample, "max_length": args.max_length}
    result = run(args, methods.task(model, Request("simulate", **options)))
    if not args.shard:
        _describe_model(report, model)
        report.distribution(result)


def sample(args: argparse.Namespace) -> None:
    if args.json and not args.output:
        raise ValueError("--json needs --output, since the graph itself goes to standard output")
    report, graph = Report(args), model_from(args).sample(args.seed)
    if args.labels_output:
        write_labels(graph, args.labels_output)
    if not args.output:
        sys.stdout.writelines(edge_list_text(graph))
        return
    (save if args.output.endswith(".hopdist") else write_graph)(graph, args.output)
    report.say(f"{args.output}: {size_text(graph)}", **size_facts(graph), output=args.output)
    report.finish()


def sweep(args: argparse.Namespace) -> int:
    report, recipe = Report(args, table=True), recipe_from(args)
    if not recipe.grid:
        raise ValueError("sweep needs --vary NAME=VALUES, or a [grid] table in the TOML file")
    recipe.check()
    options = {
        "max_length": args.max_length,
        "tol": args.tol,
        "samples": args.samples,
        "sample": args.sample,
        **_ends(args),
    }
    options = {name: value for name, value in options.items() if value is not None}
    options |= {"method": args.method, "given": condition(args), "by": args.by}
    rng = _seed(args) if methods.METHODS[args.method].random else None
    factory = partial(build, recipe.family, **recipe.arguments)
    table = run(args, SweepTask(factory, recipe.grid, rng, options))
    if args.method in FORMS:
        report.notes.append(
            f"{option('method', args.method)} is an approximation, whose error is not measured at "
            f"each point. {option('method', 'auto')} controls its error."
        )
    return 0 if args.shard else report.sweep(table)


def merge(args: argparse.Namespace) -> int:
    result = shards.merge(
        args.shards, (MeasureTask, SampleTask, PredictionTask, SimulationTask, SweepTask)
    )
    report = Report(args, table=not isinstance(result, Distribution))
    if not isinstance(result, Distribution):
        return report.sweep(result)
    facts = {key: result.info[key] for key in ("nodes", "edges", "directed") if key in result.info}
    report.say(f"merged {len(args.shards)} shards", **facts)
    report.distribution(result)
    return 0


def _seed(args: argparse.Namespace) -> Any:
    if args.shard and args.seed is None:
        raise ValueError("--shard needs --seed here, the same for every shard")
    return resumable(args.seed, args.checkpoint)


def _ends(args: argparse.Namespace) -> dict[str, Any]:
    return {name: values.chosen(name, getattr(args, name)) for name in ("sources", "targets")}


def _describe_model(report: Report, model: Model) -> None:
    report.say(repr(model), model=repr(model), nodes=model.n, directed=model.directed)
    facts, line = {"mean_degree": model.mean_degree}, f"mean degree {model.mean_degree:.6g}"
    if Has.MOMENTS not in model.structure.has:
        facts["giant_fraction"] = share = model.giant_fraction()
        line += f", {share:.1%} of the nodes on the giant component"
    report.say(line, **facts)


def _judge(report: Report, model: Model, method: str) -> float:
    """The error to assume of a formula, with a note if the model strains it."""
    if method not in FORMS or Has.MOMENTS in model.structure.has:
        return FORMULA_ERROR
    found = diagnose(model, quick=True)
    known = method == "analytic" and found.expected_error < 1
    if found.strained:
        size = f"its cdf is off by about {max(found.expected_error, 1e-3):.2g}"
        chain = f"; {option('method', 'chain')} also holds here" * (found.method == "chain")
        report.notes.append(
            f"{option('method', method)} is one of four approximate forms, and for this model "
            f"{size if known else 'it may be well off'}. {' '.join(found.strained)} "
            f"{option('method', 'auto')} controls its error{chain}."
        )
    return max(found.expected_error, 1e-3) if known else FORMULA_ERROR

"""What each command does."""

import argparse
import sys
from functools import partial
from typing import Any

from .._runtime import shards
from .._runtime.checkpoints import resumable
from .._runtime.runner import execute
from .._runtime.tasks import Task
from ..analysis.sweep import SweepTask
from ..data.comparison import compare as compare_results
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
from ..models.degree_block import DegreeBlockModel
from ..models.sbm import SBM
from ..theory.structure import Has
from . import values
from .context import read_input, size_facts, size_text, where_to_run
from .models import build, model_from, recipe_from
from .nodes import nodes as nodes
from .notice import with_notice
from .report import Report
from .small_world import small_world as small_world


def predict(args: argparse.Namespace) -> None:
    report, model = Report(args), model_from(args)
    options = {"given": _given(args), "by": args.by, "max_length": args.max_length, "tol": args.tol}
    if args.shard:
        rng = _seed(args) if methods.METHODS[args.method].random else None
        _run(args, methods.task(model, Request(args.method, rng=rng, **options, **_ends(args))))
        return
    with where_to_run(args) as where:
        result = model.geodesics(args.method, rng=args.seed, **options, **_ends(args), **where)
    _describe_model(report, model, advise=args.method in FORMS)
    report.distribution(result)


def measure(args: argparse.Namespace) -> None:
    if args.tol is not None and args.shard:
        raise ValueError("--tol decides its work as it goes, so --shard needs --sample instead")
    report = Report(args)
    graph, labels = read_input(args, report, largest=args.giant)
    options = {"given": _given(args), "by": args.by, "unlabelled": args.unlabelled, **_ends(args)}
    if args.tol is not None:
        with where_to_run(args) as where:
            result = measure_graph(graph, labels, tol=args.tol, rng=args.seed, **options, **where)
    else:
        rng = None if args.sample is None else _seed(args)
        task = measure_task(graph, labels, sample=args.sample, rng=rng, **options)
        exact_here = args.sample is None and not (args.shard or args.scheduler)
        result = _run(args, with_notice(task, args.threads) if exact_here else task)
    if not args.shard:
        if sources := result.info.get("samples"):
            report.note(f"searched from {sources:,} random sources")
        report.distribution(result)


def simulate(args: argparse.Namespace) -> None:
    report, model = Report(args), model_from(args)
    options = {"given": _given(args), "by": args.by, "rng": _seed(args), **_ends(args)}
    options |= {"samples": args.samples, "sample": args.sample, "max_length": args.max_length}
    result = _run(args, methods.task(model, Request("simulate", **options)))
    if not args.shard:
        _describe_model(report, model, advise=False)
        report.distribution(result)


def compare(args: argparse.Namespace) -> None:
    report = Report(args)
    graph, labels = read_input(args, report, largest=not args.whole, unless_directed=True)
    fit = {"labels": labels, "unlabelled": args.unlabelled}
    blocks = SBM.fit(graph, **fit)
    report.note(f"blocks: {len(blocks.affinity):,}", blocks=len(blocks.affinity))
    shown = sys.stderr.isatty()
    predicted = {"block model": blocks.geodesics(args.method, rng=args.seed, progress=shown)}
    if not graph.directed:
        predicted["degree block model"] = DegreeBlockModel.fit(graph, **fit).geodesics()
    task = measure_task(graph, given="giant", sample=args.sample, rng=args.seed)
    measured = _run(args, task)
    if args.method in FORMS:
        _advise(blocks, "the block model")
    gaps = {name: compare_results(result, measured) for name, result in predicted.items()}
    report.comparison(measured, predicted, gaps)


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
    report.note(f"{args.output}: {size_text(graph)}", **size_facts(graph), output=args.output)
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
    options |= {"method": args.method, "given": _given(args), "by": args.by}
    rng = _seed(args) if methods.METHODS[args.method].random else None
    factory = partial(build, recipe.family, **recipe.arguments)
    table = _run(args, SweepTask(factory, recipe.grid, rng, options))
    return 0 if args.shard else report.sweep(table)


def merge(args: argparse.Namespace) -> int:
    result = shards.merge(
        args.shards, (MeasureTask, SampleTask, PredictionTask, SimulationTask, SweepTask)
    )
    report = Report(args, table=not isinstance(result, Distribution))
    if not isinstance(result, Distribution):
        return report.sweep(result)
    facts = {key: result.info[key] for key in ("nodes", "edges", "directed") if key in result.info}
    report.note(f"merged {len(args.shards)} shards", **facts)
    report.distribution(result)
    return 0


def _run(args: argparse.Namespace, task: Task[Any]) -> Any:
    """The task's result; or None, once the shard that was asked for is written."""
    if shard := getattr(args, "shard", None):
        index, count = shard
        shards.write_shard(task, index, count, args.output, args.threads, sys.stderr.isatty())
        return None
    with where_to_run(args) as where:
        return execute(task, **where)


def _seed(args: argparse.Namespace) -> Any:
    if args.shard and args.seed is None:
        raise ValueError("--shard needs --seed here, the same for every shard")
    return resumable(args.seed, args.checkpoint)


def _given(args: argparse.Namespace) -> str | None:
    return None if args.given == "none" else str(args.given)


def _ends(args: argparse.Namespace) -> dict[str, Any]:
    return {name: values.chosen(name, getattr(args, name)) for name in ("sources", "targets")}


def _describe_model(report: Report, model: Model, *, advise: bool) -> None:
    report.note(repr(model), model=repr(model), nodes=model.n, directed=model.directed)
    degree = model.mean_degree
    if Has.MOMENTS in model.structure.has:
        report.note(f"mean degree {degree:.6g}", mean_degree=degree)
        return
    share = model.giant_fraction()
    report.note(
        f"mean degree {degree:.6g}, giant fraction {share:.6g}",
        mean_degree=degree,
        giant_fraction=share,
    )
    if advise:
        _advise(model, "this model")


def _advise(model: Model, name: str) -> None:
    if (diagnosis := diagnose(model, quick=True)).strained:
        print(f"note on {name}: {diagnosis}\n", file=sys.stderr)

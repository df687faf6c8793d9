"""What each command does."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from .._runtime import shards
from .._runtime.checkpoints import resumable
from .._runtime.optional import optional_import
from .._runtime.runner import execute
from .._runtime.tasks import Task
from ..analysis.sweep import SweepTask
from ..data.comparison import compare as compare_results
from ..data.distribution import Distribution
from ..data.graph import Graph
from ..empirical.measure import measure as measure_graph
from ..empirical.measure import measure_task
from ..empirical.sample_task import SampleTask
from ..empirical.search_task import MeasureTask
from ..io.formats.edge_list import edge_list_text
from ..io.graphs import read_graph_file, write_graph
from ..io.labels import write_labels
from ..io.store.saved import save
from ..methods import table as methods
from ..methods.forms import PredictionTask
from ..methods.request import FORMS, Request
from ..methods.simulate import SimulationTask
from ..models.base import Model
from ..models.degree_block import DegreeBlockModel
from ..models.sbm import SBM
from ..theory.structure import Has
from . import values
from .models import build, model_from, recipe_from
from .notice import with_notice
from .report import Report


def predict(args: argparse.Namespace) -> None:
    report, model = Report(args), model_from(args)
    options = {"given": _given(args), "by": args.by, "max_length": args.max_length, "tol": args.tol}
    if args.shard:
        rng = _seed(args) if methods.METHODS[args.method].random else None
        _run(args, methods.task(model, Request(args.method, rng=rng, **options, **_ends(args))))
        return
    with _cluster(args) as where:
        result = model.geodesics(args.method, rng=args.seed, **options, **_ends(args), **where)
    _describe_model(report, model, advise=args.method in FORMS)
    report.distribution(result)


def measure(args: argparse.Namespace) -> None:
    if args.tol is not None and args.shard:
        raise ValueError("--tol decides its work as it goes, so --shard needs --sample instead")
    report = Report(args)
    graph, labels = _read(args, report, largest=args.giant)
    options = {"given": _given(args), "by": args.by, "unlabelled": args.unlabelled, **_ends(args)}
    if args.tol is not None:
        with _cluster(args) as where:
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
    graph, labels = _read(args, report, largest=not args.whole, unless_directed=True)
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
    report.note(f"{args.output}: {_size(graph)}", **_facts(graph), output=args.output)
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
    with _cluster(args) as where:
        return execute(task, **where)


@contextmanager
def _cluster(args: argparse.Namespace) -> Iterator[dict[str, Any]]:
    """The keywords that say where work runs."""
    where = {"threads": args.threads, "progress": sys.stderr.isatty()}
    where["checkpoint"] = getattr(args, "checkpoint", None)
    if args.scheduler is None:
        yield where
        return
    distributed = optional_import("distributed", "--scheduler")
    with distributed.Client(args.scheduler, set_as_default=False) as client:
        yield where | {"executor": client}


def _seed(args: argparse.Namespace) -> Any:
    if args.shard and args.seed is None:
        raise ValueError("--shard needs --seed here, the same for every shard")
    return resumable(args.seed, args.checkpoint)


def _given(args: argparse.Namespace) -> str | None:
    return None if args.given == "none" else str(args.given)


def _ends(args: argparse.Namespace) -> dict[str, Any]:
    return {name: values.chosen(name, getattr(args, name)) for name in ("sources", "targets")}


def _read(
    args: argparse.Namespace, report: Report, *, largest: bool, unless_directed: bool = False
) -> tuple[Graph, Any]:
    """The graph and its labels, with a note on how the file was read."""
    names = "format", "encoding", "delimiter", "header", "comments", "bipartite", "nodes", "member"
    options = {name: getattr(args, name) for name in names}
    if args.delimiter in ("\\t", "tab"):
        options["delimiter"] = "\t"
    columns = args.columns and tuple(map(values.column, args.columns))
    read = read_graph_file(args.file, args.directed, columns=columns, **options)
    graph, facts = read.graph, {"columns": read.columns} if read.columns else {}
    report.note(f"{args.file}: {graph.reading}", format=read.format, **facts)
    if read.skipped:
        lines = ", ".join(map(str, read.skipped))
        report.note(f"line(s) {lines} taken as a title or header", skipped_lines=read.skipped)
    dropped = f" ({read.loops:,} loops and {read.repeats:,} repeats dropped)"
    report.note(_size(graph) + dropped * bool(read.loops or read.repeats), **_facts(graph))
    if largest and not (unless_directed and graph.directed):
        graph = graph.giant()
        report.note(f"largest component: {_size(graph)}", **_facts(graph))
    if args.labels is None:
        return graph, None
    return graph, values.labels(
        args.labels, column=values.column(args.label_column), encoding=args.encoding
    )


def _size(graph: Graph) -> str:
    return f"{graph.n:,} nodes, {graph.n_edges:,} edges"


def _facts(graph: Graph) -> dict[str, Any]:
    return {"nodes": graph.n, "edges": graph.n_edges, "directed": graph.directed}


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
    if (diagnosis := model.diagnose()).strained:
        print(f"note on {name}: {diagnosis}\n", file=sys.stderr)

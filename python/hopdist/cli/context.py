"""What commands share: the graph that they read, and where their work runs."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._runtime.optional import optional_import
from .._runtime.runner import execute
from .._runtime.shards import write_shard
from .._runtime.tasks import Task
from ..data.graph import Graph
from ..empirical.search_task import MeasureTask
from ..io.graphs import read_graph
from . import values
from .digits import counted
from .notice import with_notice
from .report import Report


def read_input(
    args: argparse.Namespace, report: Report, *, largest: bool, unless_directed: bool = False
) -> tuple[Graph, Any]:
    """The graph and its labels, with a note on how the file was read."""
    names = "format", "encoding", "delimiter", "header", "comments", "bipartite", "nodes", "member"
    options = {name: getattr(args, name) for name in names}
    if args.delimiter in ("\\t", "tab"):
        options["delimiter"] = "\t"
    columns = args.columns and tuple(map(values.column, args.columns))
    graph = read_graph(args.file, args.directed, columns=columns, **options)
    read = graph.reading
    assert read is not None
    facts = {"columns": read.columns} if read.columns else {}
    report.say(f"{args.file}: {read}", format=read.format, **facts)
    if read.skipped:
        lines = ", ".join(map(str, read.skipped))
        report.say(f"line(s) {lines} taken as a title or header", skipped_lines=read.skipped)
    counts = {"loop": read.loops, "repeated edge": read.repeats}
    dropped = " and ".join(counted(count, name) for name, count in counts.items() if count)
    report.say(size_text(graph) + f" ({dropped} dropped)" * bool(dropped), **size_facts(graph))
    if largest and not (unless_directed and graph.directed) and not graph.on_giant().all():
        graph = graph.giant()
        report.say(f"largest component: {size_text(graph)}", **size_facts(graph))
    if args.labels is None:
        return graph, None
    return graph, values.labels(
        args.labels, column=values.column(args.label_column), encoding=args.encoding
    )


def condition(args: argparse.Namespace) -> str | None:
    """``--given``, as the library spells it."""
    return None if args.given == "none" else str(args.given)


def size_text(graph: Graph) -> str:
    return f"{counted(graph.n, 'node')}, {counted(graph.n_edges, 'edge')}"


def size_facts(graph: Graph) -> dict[str, Any]:
    return {"nodes": graph.n, "edges": graph.n_edges, "directed": graph.directed}


@contextmanager
def where_to_run(args: argparse.Namespace) -> Iterator[dict[str, Any]]:
    """The keywords that say where work runs."""
    where = {"threads": args.threads, "progress": sys.stderr.isatty()}
    where["checkpoint"] = getattr(args, "checkpoint", None)
    if args.scheduler is None:
        yield where
        return
    distributed = optional_import("distributed", "--scheduler")
    with distributed.Client(args.scheduler) as client:
        yield where | {"executor": client}


def run(args: argparse.Namespace, task: Task[Any]) -> Any:
    """The task's result; or None, once the shard that was asked for is written."""
    with where_to_run(args) as where:
        if isinstance(task, MeasureTask) and args.sample is None:
            task = with_notice(task, args, where.get("executor"))
        if not (shard := getattr(args, "shard", None)):
            return execute(task, **where)
        index, count = shard
        return write_shard(task, index, count, args.output, args.threads, where["progress"])

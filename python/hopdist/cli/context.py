"""What commands share: the graph that they read, and where their work runs."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._runtime.optional import optional_import
from ..data.graph import Graph
from ..io.graphs import read_graph
from . import values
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
    report.note(f"{args.file}: {read}", format=read.format, **facts)
    if read.skipped:
        lines = ", ".join(map(str, read.skipped))
        report.note(f"line(s) {lines} taken as a title or header", skipped_lines=read.skipped)
    dropped = f" ({read.loops:,} loops and {read.repeats:,} repeats dropped)"
    report.note(size_text(graph) + dropped * bool(read.loops or read.repeats), **size_facts(graph))
    if largest and not (unless_directed and graph.directed):
        graph = graph.giant()
        report.note(f"largest component: {size_text(graph)}", **size_facts(graph))
    if args.labels is None:
        return graph, None
    return graph, values.labels(
        args.labels, column=values.column(args.label_column), encoding=args.encoding
    )


def size_text(graph: Graph) -> str:
    return f"{graph.n:,} nodes, {graph.n_edges:,} edges"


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
    with distributed.Client(args.scheduler, set_as_default=False) as client:
        yield where | {"executor": client}

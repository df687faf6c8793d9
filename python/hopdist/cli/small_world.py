"""The ``small-world`` command."""

import argparse
import dataclasses
from pathlib import Path
from typing import Any

from ..analysis import small_worlds
from ..data.graph import Graph, as_graph
from ..io.store.saved import load
from ..models.base import Model
from ..models.degree_block import DegreeBlockModel
from ..models.erdos_renyi import ErdosRenyi
from .context import read_input, where_to_run
from .report import Report


def small_world(args: argparse.Namespace) -> None:
    report = Report(args, table=True)
    graph, labels = read_input(args, report, largest=args.giant)
    with where_to_run(args) as where:
        del where["checkpoint"]
        null = _null(args, graph, labels)
        found = small_worlds.small_world(
            graph, null, args.samples, args.seed, sample=args.sample, **where
        )
    blocks = " within blocks" * (labels is not None)
    report.note(f"null: {args.null}{blocks}, {found.samples:,} graphs", null=args.null)
    error = f" (standard error {found.length_stderr:.2g})" * (found.length_stderr > 0)
    sign = ">" if found.sigma_is_bound else "="
    lines = [
        "",
        f"{'':12}{'graph':>12}{'null':>12}{'spread':>12}",
        _row("length", found.length, found.null_length, found.null_length_std) + error,
        _row("clustering", found.clustering, found.null_clustering, found.null_clustering_std),
        _row("reachable", found.reachable, found.null_reachable),
        "",
        f"sigma {sign} {found.sigma:.4g} (standard error {found.sigma_stderr:.2g})",
        *(f"note: {note}" for note in found.notes),
    ]
    facts = dataclasses.asdict(found)
    report.note("\n".join(lines), **facts)
    report.finish(list(facts), [list((facts | {"notes": ". ".join(found.notes)}).values())])


def _null(args: argparse.Namespace, graph: Graph, labels: Any) -> Model | None:
    if labels is not None:
        if args.null != "degrees":
            raise ValueError(f"--labels goes only with --null degrees, not {args.null!r}")
        undirected = as_graph(graph, directed=False)
        return DegreeBlockModel.fit(undirected, labels, unlabelled=args.unlabelled)
    if args.null == "degrees" or graph.n_edges == 0:  # The test refuses a graph with no edge.
        return None
    if args.null == "er":
        return ErdosRenyi(graph.n, len(graph.indices) / (graph.n - 1), graph.directed)
    if not Path(args.null).is_file():
        raise ValueError(f"--null must be degrees, er or a saved model's file, not {args.null!r}")
    if not isinstance(saved := load(args.null), Model):
        raise ValueError(f"--null must be a model, and {args.null} holds a {type(saved).__name__}")
    return saved


def _row(name: str, *values: float) -> str:
    return f"{name:12}" + "".join(f"{value:12.5g}" for value in values)

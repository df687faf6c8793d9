"""The ``small-world`` command."""

import argparse
import dataclasses
import math
from pathlib import Path
from typing import Any

from ..analysis import small_worlds
from ..data.graph import Graph
from ..io.store.saved import load
from ..models.base import Model
from ..models.degree_block import DegreeBlockModel
from ..models.erdos_renyi import ErdosRenyi
from .context import read_input, where_to_run
from .digits import FORMULA_ERROR, shares, with_stderr
from .report import Report
from .tables import layout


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
    kind = {"degrees": f"with the same degrees{blocks}", "er": "with the same density"}
    drawn = f"{found.samples:,} random graphs {kind.get(args.null, f'from {args.null}')}"
    report.say(f"null: {drawn}", null=args.null)
    spreads, root = (found.null_length_std, found.null_clustering_std), math.sqrt(found.samples)
    nulls = zip((found.null_length, found.null_clustering), spreads, strict=True)
    columns: dict[str, list[Any]] = {
        "": ["mean length", "clustering", "reachable pairs"],
        "graph": [
            with_stderr(found.length, found.length_stderr),
            found.clustering,
            found.reachable,
        ],
        "null": [
            *(with_stderr(mean, spread / root) for mean, spread in nulls),
            *shares([found.null_reachable], FORMULA_ERROR, found.null_reachable),
        ],
        "spread of null": [*(f"{spread:.2g}" for spread in spreads), ""],
    }
    sign = ">" if found.sigma_is_bound else "="
    lines = [
        "",
        *layout(columns),
        "",
        f"sigma {sign} {with_stderr(found.sigma, found.sigma_stderr)}",
        "sigma is (clustering / null's) / (length / null's): well above 1 in a small world",
    ]
    report.notes += found.notes
    facts = dataclasses.asdict(found)
    report.say("\n".join(lines), **facts)
    report.finish(list(facts), [list((facts | {"notes": ". ".join(found.notes)}).values())])


def _null(args: argparse.Namespace, graph: Graph, labels: Any) -> Model | None:
    if labels is not None:
        if args.null != "degrees":
            raise ValueError(f"--labels goes only with --null degrees, not {args.null!r}")
        return DegreeBlockModel.fit(graph, labels, unlabelled=args.unlabelled)
    if args.null == "degrees" or graph.n_edges == 0:  # The test refuses a graph with no edge.
        return None
    if args.null == "er":
        return ErdosRenyi(graph.n, len(graph.indices) / (graph.n - 1), graph.directed)
    if not Path(args.null).is_file():
        raise ValueError(f"--null must be degrees, er or a saved model's file, not {args.null!r}")
    if not isinstance(saved := load(args.null), Model):
        raise ValueError(f"--null must be a model, and {args.null} holds a {type(saved).__name__}")
    return saved

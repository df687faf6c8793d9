"""The ``nodes`` command."""

import argparse
from typing import Any

from ..data.labels import label_codes
from ..data.selection import json_name
from ..empirical.centrality import closeness
from ..empirical.eccentricities import diameter, eccentricity
from .context import read_input, where_to_run
from .report import Report

STATISTICS = ("closeness", "harmonic", "eccentricity", "diameter")


def nodes(args: argparse.Namespace) -> None:
    report, wanted = Report(args, table=True), dict.fromkeys(args.statistics)
    if args.sample is not None and not wanted.keys() & {"closeness", "harmonic"}:
        raise ValueError("--sample estimates closeness and harmonic, and neither was asked for")
    graph, labels = read_input(args, report, largest=args.giant)
    named: dict[str, list[Any]] = {}
    if labels is not None:
        codes, names = label_codes(graph, labels, args.unlabelled)
        named["label"] = [json_name(names[code]) for code in codes]
    columns: dict[str, list[Any]] = {}
    with where_to_run(args) as where:
        del where["checkpoint"]
        for name in wanted:
            if name == "eccentricity":
                columns[name] = eccentricity(graph, **where).tolist()
            elif name != "diameter":
                options = {"sample": args.sample, "rng": args.seed, **where}
                values, errors = closeness(graph, name == "harmonic", return_stderr=True, **options)
                columns[name] = values.tolist()
                if args.sample is not None:
                    columns[f"{name}_stderr"] = errors.tolist()
        if wanted.keys() & {"eccentricity", "diameter"}:
            known = columns.get("eccentricity")
            longest = max(known) if known else diameter(graph, **where)
            report.say(f"diameter {longest:,}", diameter=longest)
    if columns:
        report.columns({"node": list(map(json_name, graph.names.tolist())), **named, **columns})
    else:
        report.finish(["diameter"], [[longest]])

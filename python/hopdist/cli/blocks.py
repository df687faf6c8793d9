"""The ``blocks`` command."""

import argparse

import numpy as np

from ..analysis.blocks import find_blocks
from ..analysis.overlap import shared_edges
from ..data.labels import label_codes
from ..io.labels import write_labels
from ..models.degree_block import DegreeBlockModel
from .context import read_input
from .digits import counted
from .report import Report


def blocks(args: argparse.Namespace) -> None:
    if args.labels is not None and (args.output or args.max_blocks is not None):
        raise ValueError(
            "--labels gives the blocks, so it does not go with --output or --max-blocks"
        )
    report = Report(args)
    graph, labels = read_input(args, report, largest=args.giant)
    if labels is None:
        labels = graph.labels = find_blocks(graph, args.max_blocks, args.seed)
    model = DegreeBlockModel.fit(graph, labels, unlabelled=args.unlabelled)
    sizes = np.bincount(label_codes(graph, labels, args.unlabelled)[0])
    spread = f" of {sizes.min():,} to {counted(int(sizes.max()), 'node')}" * (len(sizes) > 1)
    report.say(counted(len(sizes), "block") + spread, blocks=len(sizes))
    if args.output:
        write_labels(graph, args.output)
    if args.model_output:
        model = model.without_example()
        model.save(args.model_output)
    kept = shared_edges(graph, model.sample(args.seed))
    report.say(
        f"a graph drawn from their model has {kept:.0%} of this graph's edges", shared_edges=kept
    )
    if args.output:
        report.say(f"{args.output}: each node's block", output=args.output)
    if args.model_output:
        line = f"{args.model_output}: the model, for `hopdist sample` and `hopdist predict`"
        report.say(line, model_output=args.model_output)
        report.notes.append(
            "The model's file holds each node's degree and block, and the edge counts between "
            "blocks. It lists no edge, but small blocks give edges away: it is not private."
        )
    elif not args.output:
        report.notes.append(
            "Nothing was written: --output takes the labels, and --model-output the model."
        )
    report.finish()

"""The commands' arguments. Each command imports only what its own flags need."""

import argparse

from . import flags
from .outline import Parser, outline

_MAX_BLOCKS = "the most blocks to find (default: 10 times the square root of the nodes)"
_SAMPLE = "estimate, by searching from only so many random nodes"


def build_parser(command: str | None = None) -> Parser:
    """The parser with the arguments of one command, or of all."""
    arguments = {
        "measure": _measure,
        "compare": _compare,
        "blocks": _blocks,
        "nodes": _nodes,
        "small-world": _small_world,
        "predict": _predict,
        "simulate": _simulate,
        "sample": _sample,
        "sweep": _sweep,
        "merge": _merge,
    }
    return outline({command: arguments[command]} if command else arguments)


def _measure(command: Parser) -> None:
    command.usage = "%(prog)s FILE [options]"
    size = command.add_mutually_exclusive_group()
    size.add_argument("--sample", type=flags.whole, metavar="COUNT", help=_SAMPLE)
    size.add_argument(
        "--tol",
        type=float,
        metavar="ERROR",
        help="estimate, from as many nodes as this standard error of the cdf needs, such as 0.001",
    )
    flags.giant(command)
    flags.seed(command)
    flags.pairs(command, default="none")
    flags.output(command, flags.RESULT, plot=True)
    flags.graph(command, "--by, --sources and --targets then mean labels, not nodes")
    flags.running(command, pieces=True)


def _compare(command: Parser) -> None:
    command.usage = "%(prog)s FILE [options]"
    flags.method(command, more=". They apply to the block model alone")
    command.add_argument(
        "--tol",
        type=float,
        metavar="ERROR",
        help="the error that auto accepts in the cdf (default: 0.01; with --method auto, 0.002)",
    )
    command.add_argument(
        "--find-blocks",
        action=argparse.BooleanOptionalAction,
        help="add a model whose blocks are found from the graph (the default without --labels, "
        "unless the graph is large)",
    )
    flags.count(command, "--max-blocks", _MAX_BLOCKS)
    command.add_argument("--whole", action="store_true", help="keep the small components too")
    flags.given(command.add_argument, ("giant", "none"), "or anywhere")
    flags.count(command, "--sample", "measure the graph from only so many random nodes")
    flags.seed(command)
    flags.output(command, flags.TABLE, plot=True)
    flags.graph(command, "nodes with one label make a block")
    flags.running(command)


def _blocks(command: Parser) -> None:
    command.usage = "%(prog)s FILE [options]"
    flags.count(command, "--max-blocks", _MAX_BLOCKS)
    flags.giant(command)
    flags.seed(command)
    flags.output(
        command,
        "write each node's block, as a table that --labels reads",
        model="save the model of these degrees and blocks, without the graph's edges",
    )
    flags.graph(command, "they are the blocks, and none are looked for")
    flags.running(command, scheduler=False)


def _nodes(command: Parser) -> None:
    from .nodes import STATISTICS

    command.usage = "%(prog)s FILE [options]"
    command.add_argument(
        "--statistics",
        nargs="+",
        choices=STATISTICS,
        default=["closeness", "eccentricity"],
        metavar="NAME",
        help="some of: closeness (1 / the mean length from a node), harmonic (the mean of "
        "1 / length), eccentricity (the longest length from a node) and diameter (the longest of "
        "all). The default is closeness eccentricity",
    )
    flags.count(command, "--sample", "estimate closeness from so many random nodes")
    flags.giant(command)
    flags.seed(command)
    flags.output(command, flags.TABLE)
    flags.graph(command, "they become a column")
    flags.running(command)


def _small_world(command: Parser) -> None:
    command.usage = "%(prog)s FILE [options]"
    command.add_argument(
        "--null",
        default="degrees",
        metavar="MODEL",
        help="the random graphs to compare with: degrees (the default) keeps each node's degree, "
        "and er only the density; or a saved model's file",
    )
    flags.count(command, "--samples", "how many random graphs to draw", 20)
    flags.count(command, "--sample", "search each graph from only so many random nodes")
    flags.giant(command)
    flags.seed(command)
    flags.output(command, flags.TABLE)
    flags.graph(command, "the random graphs then keep the edge counts between labels too")
    flags.running(command)


def _predict(command: Parser, *, sweep: bool = False) -> None:
    _model(command)
    flags.method(command, simulate=sweep)
    command.add_argument(
        "--tol",
        type=float,
        metavar="ERROR",
        help="the error to accept in the cdf (default: 0.002 for auto and chain)",
    )
    flags.max_length(command)
    flags.seed(command)
    flags.pairs(command)
    flags.output(command, flags.TABLE if sweep else flags.RESULT, plot=True)
    flags.running(command, pieces=True)


def _simulate(command: Parser) -> None:
    _model(command)
    flags.count(command, "--samples", "how many graphs to draw", 10)
    flags.count(command, "--sample", "search each graph from only so many random nodes")
    flags.max_length(command)
    flags.seed(command)
    flags.pairs(command)
    flags.output(command, flags.RESULT, plot=True)
    flags.running(command, pieces=True)


def _sample(command: Parser) -> None:
    _model(command)
    flags.seed(command)
    flags.output(
        command,
        "write the graph, in the format of this suffix (default: print a list of edges)",
        labels="also write each node's block, as a table",
    )
    flags.running(command, scheduler=False)


def _sweep(command: Parser) -> None:
    command.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=VALUES",
        help="a parameter and its values, which stand in for its flag: a list such as n=1e3,1e6, "
        "or START:STOP:COUNT. Repeat it for a grid",
    )
    _predict(command, sweep=True)
    flags.count(
        command, "--samples", "for --method simulate: how many graphs to draw at each point"
    )
    flags.count(
        command, "--sample", "for --method simulate: search from only so many nodes of each"
    )


def _merge(command: Parser) -> None:
    command.usage = "%(prog)s FILE... [options]"
    command.add_argument(
        "shards", nargs="+", metavar="FILE", help="every shard of one job, in any order"
    )
    flags.output(command, flags.RESULT, plot=True)
    flags.running(command, scheduler=False)


def _model(command: Parser) -> None:
    from .family_help import add_model

    command.usage = "%(prog)s MODEL [options]"
    add_model(command)

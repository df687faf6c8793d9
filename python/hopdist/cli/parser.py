"""The commands' arguments."""

import argparse
from collections.abc import Callable
from typing import Any

from ..io.formats.table import readable
from ..methods.table import METHODS, PREDICTIONS
from .families import families, flagged, is_required, kinds
from .nodes import STATISTICS
from .outline import Parser, outline
from .wording import flag


def build_parser(command: str | None = None) -> Parser:
    """The parser with the arguments of one command, or of all."""
    arguments = {
        "predict": _predict,
        "measure": _measure,
        "nodes": _nodes,
        "small-world": _small_world,
        "simulate": _simulate,
        "compare": _compare,
        "sample": _sample,
        "sweep": _sweep,
        "merge": _merge,
    }
    return outline({command: arguments[command]} if command else arguments)


def _add(command: Parser, *parts: Callable[[Parser], None]) -> None:
    command.usage = (
        f"hopdist {command.prog.split()[-1]} {'MODEL' if _model in parts else 'FILE'} [options]"
    )
    for part in parts:
        part(command)


def _predict(predict: Parser) -> None:
    _add(predict, _model, _pairs, _results, _cluster)
    _method(predict, PREDICTIONS)


def _measure(measure: Parser) -> None:
    _add(measure, _graph, _pairs, _results, _cluster)
    size = measure.add_mutually_exclusive_group()
    size.add_argument("--sample", type=_whole, help="search from only so many random sources")
    size.add_argument(
        "--tol", type=float, help="search from as many as this standard error of the CDF needs"
    )
    measure.add_argument("--giant", action="store_true", help="keep only the largest component")
    measure.set_defaults(given="none")


def _nodes(nodes: Parser) -> None:
    _add(nodes, _graph, _table_of_graph)
    nodes.add_argument(
        "--statistics",
        nargs="+",
        choices=STATISTICS,
        default=["closeness", "eccentricity"],
        metavar="NAME",
        help=f"some of {', '.join(STATISTICS)} (default: closeness eccentricity)",
    )
    nodes.add_argument("--sample", type=_whole, help="estimate closeness from so many random nodes")


def _small_world(test: Parser) -> None:
    _add(test, _graph, _table_of_graph)
    test.add_argument(
        "--null",
        default="degrees",
        help="degrees (the default; within blocks, with --labels), er, or a saved model's file",
    )
    test.add_argument("--samples", type=_whole, default=20, help="null graphs (default: 20)")
    test.add_argument("--sample", type=_whole, help="search each graph from so many random sources")


def _table_of_graph(command: Parser) -> None:
    command.add_argument("--giant", action="store_true", help="keep only the largest component")
    command.add_argument("-o", "--output", metavar="FILE", help=".csv or .json")
    _scheduler(command)
    _seed(command)


def _simulate(simulate: Parser) -> None:
    _add(simulate, _model, _pairs, _results, _cluster)
    simulate.add_argument("--samples", type=_whole, default=10, help="default: 10")
    simulate.add_argument("--sample", type=_whole, help="search so many sources in each graph")
    simulate.add_argument("--max-length", type=_whole, help="leave longer paths unresolved")


def _compare(compare: Parser) -> None:
    _add(compare, _graph, _results, _scheduler)
    compare.add_argument(
        "--method", choices=PREDICTIONS, default="analytic", help="for the block model"
    )
    compare.add_argument("--whole", action="store_true", help="keep the small components too")
    compare.add_argument("--sample", type=_whole, help="search from only so many random sources")
    _seed(compare)


def _sample(sample: Parser) -> None:
    _add(sample, _model, _seed)
    sample.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    sample.add_argument("--labels-output", metavar="FILE", help="also write each node's block")


def _sweep(sweep: Parser) -> None:
    _add(sweep, _model, _pairs, _results, _cluster)
    _method(sweep, tuple(METHODS))
    sweep.add_argument("--samples", type=_whole, help="for --method simulate")
    sweep.add_argument("--sample", type=_whole, help="likewise: the sources in each graph")
    sweep.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=VALUES",
        help="a list such as n=1e3,1e6, or START:STOP:COUNT; repeat it for a grid",
    )


def _merge(merge: Parser) -> None:
    _add(merge, _results)
    merge.add_argument("shards", nargs="+", metavar="FILE")


def _model(command: Parser) -> None:
    command.add_argument(
        "model", metavar="MODEL", help="a family below, a TOML file or a saved model"
    )
    for name, parameter in flagged().items():
        action: Any = "store"
        if kinds(parameter) == {bool}:
            action = argparse.BooleanOptionalAction if parameter.default else "store_true"
        command.add_argument(flag(name), action=action, default=None, help=argparse.SUPPRESS)
    lines = []
    for family in families():
        flags = [flag(k) if is_required(p) else f"[{flag(k)}]" for k, p in flagged(family).items()]
        lines.append(f"  {family:16} {' '.join(sorted(flags, key=lambda text: '[' in text))}")
    command.epilog = "\n".join(
        [
            "families:",
            *lines,
            "",
            "An array is 0.2,0.8 or '0,8;8,0' or [[0,8],[8,0]], or a file (text, npy, npz, mtx).",
            "A space is interval(0,1), gaussian([0,0],1), simplex([1,1,2]), a SciPy distribution",
            "such as beta(2,5), or an array of points. A function is FILE.py:NAME or MODULE:NAME.",
        ]
    )


def _graph(command: Parser) -> None:
    command.add_argument(
        "file", metavar="FILE", help="an edge list, or any graph that hopdist reads"
    )
    way = command.add_mutually_exclusive_group()
    way.add_argument("--directed", action="store_true", default=None)
    way.add_argument(
        "--undirected",
        dest="directed",
        action="store_false",
        help="default: what the file declares, else undirected",
    )
    command.add_argument("--labels", metavar="FILE", help="a table of labels, or a node attribute")
    command.add_argument("--label-column", metavar="COLUMN", help="in that table")
    command.add_argument("--unlabelled", metavar="NAME", help="a label for the nodes without one")
    reading = command.add_argument_group("reading, where the file does not speak for itself")
    reading.add_argument("--format", help=", ".join(readable()))
    reading.add_argument("--encoding")
    reading.add_argument("--delimiter")
    reading.add_argument("--header", action=argparse.BooleanOptionalAction)
    reading.add_argument(
        "--columns", nargs=2, metavar=("SOURCE", "TARGET"), help="names, or from 0"
    )
    reading.add_argument("--comments", metavar="CHARACTERS")
    reading.add_argument("--bipartite", action="store_true", help="keep the two columns apart")
    reading.add_argument("--nodes", metavar="FILE", help="a table of nodes and their attributes")
    reading.add_argument("--member", metavar="NAME", help="the file, network, variable or sheet")


def _pairs(command: Parser) -> None:
    command.add_argument(
        "--given",
        choices=("giant", "small", "none"),
        type=str.lower,
        default="giant",
        help="count sources on the giant component, off it, or all (default: %(default)s)",
    )
    command.add_argument("--by", choices=("network", "source", "pair"), default="network")
    command.add_argument("--sources", help="indices, names or points, as an array")
    command.add_argument("--targets", help="likewise")
    _seed(command)


def _method(command: Parser, methods: tuple[str, ...]) -> None:
    command.add_argument("--method", choices=methods, default="analytic")
    command.add_argument("--max-length", type=_whole, metavar="LENGTH")
    command.add_argument("--tol", type=float, help="the error to accept in the CDF")


def _seed(command: Parser) -> None:
    command.add_argument("--seed", "--rng", type=int, help="makes a random result repeatable")


def _results(command: Parser) -> None:
    command.add_argument(
        "-o", "--output", metavar="FILE", help=".csv, .json, or else a saved result"
    )
    command.add_argument("--plot", metavar="FILE", help="a picture: .png, .svg or .pdf")


def _scheduler(command: Parser) -> None:
    command.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def _cluster(command: Parser) -> None:
    _scheduler(command)
    command.add_argument("--checkpoint", metavar="FOLDER", help="save finished pieces, and resume")
    command.add_argument(
        "--shard",
        type=_shard,
        metavar="i/N",
        help="write one of N parts to --output, for `hopdist merge`; i counts from 0 or from 1",
    )


def _whole(text: str) -> int:
    try:
        if float(text).is_integer():
            return int(float(text))
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a whole number, not {text!r}")


def _shard(text: str) -> tuple[int, int]:
    index, _, count = text.partition("/")
    if (
        index.isdecimal()
        and count.isdecimal()
        and int(index) <= int(count)
        and 0 < int(count) <= 10**6
    ):
        return int(index), int(count)
    raise argparse.ArgumentTypeError(f"must be i/N with i from 0 to N, such as 3/10, not {text!r}")

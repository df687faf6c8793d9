"""The groups of flags that several commands share."""

import argparse
from collections.abc import Callable

from .outline import Parser

TABLE = "write the whole table, with every digit, as .csv or .json"
RESULT = "write every length and digit: as .csv, .json, or else a file for hopdist.load"


def graph(command: Parser, labels: str) -> None:
    """A graph's file, and how to read it. ``labels`` says what the command does with them."""
    from ..io.formats.table import readable

    command.add_argument("file", metavar="FILE", help="an edge list, or another file of a graph")
    add = command.add_argument_group("labels").add_argument
    add(
        "--labels",
        metavar="FILE",
        help=f"a table with each node's label, or the name of a node attribute; {labels}",
    )
    add(
        "--label-column",
        metavar="COLUMN",
        help="the labels' column in that table: a heading, or a position from 0",
    )
    add("--unlabelled", metavar="NAME", help="a label for the nodes that have none")
    reading = command.add_argument_group("reading, where the file does not speak for itself")
    way, add = reading.add_mutually_exclusive_group(), reading.add_argument
    way.add_argument(
        "--directed", action="store_true", default=None, help="follow each edge one way only"
    )
    way.add_argument(
        "--undirected",
        dest="directed",
        action="store_false",
        help="follow each edge both ways (the default, unless the file declares a direction)",
    )
    add("--format", metavar="NAME", help=f"one of {', '.join(readable())}")
    add("--encoding", metavar="NAME", help="the text's encoding, such as cp1252")
    add("--delimiter", metavar="CHARACTER", help="what parts the columns, such as ';' or tab")
    add(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether the first row names the columns",
    )
    add(
        "--columns",
        nargs=2,
        metavar=("SOURCE", "TARGET"),
        help="the columns with an edge's ends: headings, or positions from 0",
    )
    add("--comments", metavar="CHARACTERS", help="skip the lines that start with one of these")
    add(
        "--bipartite",
        action="store_true",
        help="the two columns name different nodes, even where names are alike",
    )
    add(
        "--nodes",
        metavar="FILE",
        help="a table of nodes and their attributes; it may add nodes that have no edge",
    )
    add(
        "--member",
        metavar="NAME",
        help="which file of an archive, or which network, variable or sheet",
    )


def giant(command: Parser) -> None:
    command.add_argument("--giant", action="store_true", help="keep only the largest component")


def given(
    add: Callable[..., object], choices: tuple[str, ...], others: str, default: str = "giant"
) -> None:
    add(
        "--given",
        choices=choices,
        type=str.lower,
        default=default,
        help=f"count paths that start on the giant (largest) component, {others} "
        "(default: %(default)s)",
    )


def pairs(command: Parser, default: str = "giant") -> None:
    add = command.add_argument_group("which pairs of nodes").add_argument
    given(add, ("giant", "small", "none"), "off it, or anywhere", default)
    add(
        "--by",
        choices=("network", "source", "pair"),
        default="network",
        help="one result for the whole network (the default), for each source, or for each source "
        "and target",
    )
    add(
        "--sources",
        metavar="LIST",
        help="only paths from these blocks, nodes or points: names, or indices from 0, such as 0,2",
    )
    add("--targets", metavar="LIST", help="only paths to these, written in the same way")


def method(command: Parser, *, simulate: bool = False, more: str = "") -> None:
    from ..methods.table import METHODS, PREDICTIONS

    choices = tuple(METHODS) if simulate else PREDICTIONS
    others = ", ".join(name for name in choices if name not in ("auto", "analytic"))
    command.add_argument(
        "--method",
        choices=choices,
        default="analytic",
        metavar="NAME",
        help="auto is within --tol of the model's own graphs, or warns. analytic (the default) is "
        f"a quick approximation. The others are {others}{more}",
    )


def max_length(command: Parser) -> None:
    command.add_argument(
        "--max-length",
        type=whole,
        metavar="LENGTH",
        help="stop here, and leave longer paths unresolved",
    )


def count(command: Parser, name: str, text: str, default: int | None = None) -> None:
    """A flag that takes a whole number."""
    text += "" if default is None else f" (default: {default})"
    command.add_argument(name, type=whole, default=default, metavar="COUNT", help=text)


def seed(
    command: Parser, text: str = "a whole number, which makes a random result repeatable"
) -> None:
    command.add_argument("--seed", "--rng", type=int, help=text)


def output(command: Parser, text: str, *, plot: bool = False, **others: str) -> None:
    """Where results go. ``others`` are further files, each with its help."""
    add = command.add_argument_group("output").add_argument
    add("-o", "--output", metavar="FILE", help=text)
    for name, meaning in others.items():
        add(f"--{name}-output", metavar="FILE", help=meaning)
    if plot:
        add("--plot", metavar="FILE", help="draw a picture: .png, .svg or .pdf")
    add("--json", action="store_true", help="print JSON, with every digit, in place of text")


def running(command: Parser, *, scheduler: bool = True, pieces: bool = False) -> None:
    add = command.add_argument_group("where the work runs").add_argument
    add(
        "--threads",
        type=int,
        metavar="COUNT",
        help="how many threads to use (default: all that are available)",
    )
    if scheduler:
        add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")
    if pieces:
        add(
            "--checkpoint", metavar="FOLDER", help="save finished pieces here, and resume from them"
        )
        add(
            "--shard",
            type=_shard,
            metavar="i/N",
            help="write one of N parts to --output, for `hopdist merge`; i counts from 0 or from 1",
        )


def whole(text: str) -> int:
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

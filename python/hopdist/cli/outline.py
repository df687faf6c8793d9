"""The commands without their arguments, which is all that ``--help`` and ``--version`` need.

Nothing here may import NumPy.
"""

import argparse
import sys
import textwrap
from collections.abc import Callable, Mapping
from typing import Any, NoReturn

from .. import __version__

# What each does, and an example of its arguments.
COMMANDS = {
    "measure": ("count the pairs of nodes at each distance in a graph", "graph.txt"),
    "compare": ("fit models to a graph, and check their distances", "graph.txt --plot fit.png"),
    "blocks": (
        "find blocks that keep a graph's distances, and save their model",
        "graph.txt -o labels.csv --model-output model.hopdist",
    ),
    "nodes": ("tabulate the closeness and eccentricity of each node", "graph.txt -o nodes.csv"),
    "small-world": ("compare a graph's mean length and clustering with chance", "graph.txt"),
    "predict": ("predict a model's distances", "er --n 1e6 --mean-degree 4 --method auto"),
    "simulate": ("draw graphs from a model, and measure them", "er --n 1000 --mean-degree 4"),
    "sample": ("draw one graph from a model", "er --n 1000 --mean-degree 4 -o graph.txt"),
    "sweep": ("predict over a grid of parameters", "er --n 1e6 --vary mean-degree=2,4,8"),
    "merge": ("join the shards of a job array", "part-*.hopdist"),
}


class _Formatter(argparse.RawDescriptionHelpFormatter):
    def _split_lines(self, text: str, width: int) -> list[str]:
        """A flag is never broken at a hyphen."""
        return textwrap.wrap(text, width, break_on_hyphens=False)


class Parser(argparse.ArgumentParser):
    """A parser whose errors take one line, and whose help can follow the arguments before it."""

    formatter = _Formatter
    before_help: Callable[[argparse.Namespace], None] | None = None

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"hopdist: error: {message}\n")

    @property
    def flags(self) -> Mapping[str, argparse.Action]:
        return self._option_string_actions


class _Help(argparse.Action):
    def __call__(self, parser: Any, namespace: argparse.Namespace, *_: Any, **__: Any) -> None:
        if parser.before_help:
            parser.before_help(namespace)
        show(parser.format_help())
        parser.exit()


def show(text: str) -> None:
    """Print text for people, also where their terminal lacks some of its letters."""
    encoding = sys.stdout.encoding or "utf-8"
    sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))


def outline(arguments: Mapping[str, Callable[[Parser], None]]) -> Parser:
    """The program's parser, in which only the commands in ``arguments`` are given theirs."""
    parser = Parser(
        prog="hopdist",
        description="Shortest-path lengths: predicted for network models, measured on graphs.",
        epilog="`hopdist COMMAND --help` explains one. With a graph in a file, start with\n"
        "`hopdist measure FILE` or `hopdist compare FILE`.",
        formatter_class=_Formatter,
    )
    parser.add_argument("--version", action="version", version=f"hopdist {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (summary, example) in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary.capitalize()}. For example:\n\n  hopdist {name} {example}",
            allow_abbrev=False,
            add_help=False,
            formatter_class=_Formatter,
        )
        if name in arguments:
            command.add_argument(
                "-h",
                "--help",
                action=_Help,
                nargs=0,
                default=argparse.SUPPRESS,
                help="show this help",
            )
            arguments[name](command)
            command.set_defaults(flags=command.flags)
    return parser

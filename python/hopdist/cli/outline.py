"""The commands without their arguments, which is all that ``--help`` and ``--version`` need.

Nothing here may import NumPy.
"""

import argparse
from collections.abc import Callable, Mapping
from typing import NoReturn

from .. import __version__

COMMANDS = {
    "predict": "predict a model's lengths",
    "measure": "count a graph's lengths",
    "nodes": "tabulate the closeness and eccentricity of a graph's nodes",
    "small-world": "compare a graph's mean length and clustering with chance",
    "simulate": "sample and search graphs",
    "compare": "fit models to a graph, and check them",
    "sample": "draw a graph from a model",
    "sweep": "predict over a grid of parameters",
    "merge": "join the shards of a job array",
}


class Parser(argparse.ArgumentParser):
    """A parser whose errors take one line."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"hopdist: error: {message}\n")

    @property
    def flags(self) -> Mapping[str, argparse.Action]:
        return self._option_string_actions


def outline(arguments: Mapping[str, Callable[[Parser], None]]) -> Parser:
    """The program's parser, in which only the commands in ``arguments`` are given theirs."""
    parser = Parser(
        prog="hopdist",
        description="Shortest-path lengths: predicted for network models, measured on graphs.",
    )
    parser.add_argument("--version", action="version", version=f"hopdist {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=summary,
            allow_abbrev=False,
            add_help=name in arguments,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        if name in arguments:
            arguments[name](command)
            command.add_argument("--json", action="store_true", help="print JSON, not a table")
            command.add_argument("--threads", type=int, help="default: as many as are available")
            command.set_defaults(flags=command.flags)
    return parser

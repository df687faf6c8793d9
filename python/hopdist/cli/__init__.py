"""The ``hopdist`` command."""

import argparse
import os
import re
import sys
import warnings
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any

from .._runtime.wording import spelt
from .outline import outline
from .wording import FlagSpelling


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Bad input prints one line and gives 2; failed grid points give 1."""
    words: list[str] = []
    for word in sys.argv[1:] if argv is None else argv:
        if words and re.fullmatch(r"--[\w-]+ -[\d.].*", f"{words[-1]} {word}"):
            word = f"{words.pop()}={word}"  # argparse would take -1,1 for a flag.
        words.append(word)
    command = outline({}).parse_known_args(words)[0].command
    # These load NumPy, which --help and --version have done without.
    from .._runtime.relay import deferred
    from .._runtime.threads import thread_limit
    from .parser import build_parser

    args = build_parser(command).parse_args(words)
    from .._runtime.warnings import ReadWarning
    from . import commands

    spelling, later = FlagSpelling(_own_flags(args)), []

    def show_warning(message: Any, category: type[Warning], *_: Any, **__: Any) -> None:
        # A file that may have been misread is worth stopping for. The rest follow the result.
        line = f"hopdist: warning: {spelling.line(message)}"
        print(line, file=sys.stderr) if issubclass(category, ReadWarning) else later.append(line)

    try:
        with warnings.catch_warnings(), thread_limit(args.threads), spelt(spelling):
            warnings.simplefilter("once", RuntimeWarning)
            warnings.showwarning = show_warning
            with deferred() if getattr(args, "shard", None) else nullcontext():
                status: int = getattr(commands, args.command.replace("-", "_"))(args) or 0
            sys.stdout.flush()
            return status
    except BrokenPipeError:  # The reader has had enough, as `head` does.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        later.append("hopdist: interrupted")
        return 130
    except (ValueError, TypeError, OSError, MemoryError, ImportError) as error:
        named = isinstance(error, OSError) and error.filename
        message = (
            f"{error.filename}: {error.strerror}" if isinstance(error, OSError) and named else error
        )
        later.append(f"hopdist: error: {spelling.line(message) or type(error).__name__}")
        return 2
    finally:
        sys.stderr.writelines(f"{line}\n" for line in later)


def _own_flags(args: argparse.Namespace) -> dict[str, argparse.Action]:
    """The command's flags, less those of the families that it was not given."""
    if "model" not in args:
        return dict(args.flags)
    from .families import find_family, flagged

    family = find_family(args.model)
    others = flagged().keys() - flagged(family) if family else set()
    return {text: action for text, action in args.flags.items() if action.dest not in others}

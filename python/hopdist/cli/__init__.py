"""The ``hopdist`` command."""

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
    from . import commands

    try:
        with warnings.catch_warnings(), thread_limit(args.threads), spelt(FlagSpelling(args.flags)):
            warnings.simplefilter("once", RuntimeWarning)
            warnings.showwarning = _show_warning
            with deferred() if getattr(args, "shard", None) else nullcontext():
                status: int = getattr(commands, args.command.replace("-", "_"))(args) or 0
            sys.stdout.flush()
            return status
    except BrokenPipeError:  # The reader has had enough, as `head` does.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        print("hopdist: interrupted", file=sys.stderr)
        return 130
    except (ValueError, TypeError, OSError, MemoryError, ImportError) as error:
        named = isinstance(error, OSError) and error.filename
        message = (
            f"{error.filename}: {error.strerror}" if isinstance(error, OSError) and named else error
        )
        print(f"hopdist: error: {_one_line(message) or type(error).__name__}", file=sys.stderr)
        return 2


def _show_warning(message: Any, *_: Any, **__: Any) -> None:
    print(f"hopdist: warning: {_one_line(message)}", file=sys.stderr)


def _one_line(message: Any) -> str:
    return " ".join(str(message).split())

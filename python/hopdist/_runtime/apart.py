"""Calling a function in a process of its own, for native parsers that bad input can kill."""

import pickle
import resource
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from .limits import available_memory

_T = TypeVar("_T")
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


def call_apart(function: Callable[..., _T], *arguments: Any) -> _T:
    """The result of a module's function, or a ChildProcessError that says why there is none.

    The process may take half of the free memory, since the result is then copied here.
    """
    request = pickle.dumps((function, arguments, available_memory() // 2))
    command = [sys.executable, "-c", _START, *map(str, sys.path)]
    done = subprocess.run(command, input=request, capture_output=True, check=False)
    if done.returncode:
        raise ChildProcessError("it is damaged, or too large for the memory that is free")
    failure, result = pickle.loads(done.stdout)
    if failure:
        raise ChildProcessError(failure)
    return result


def serve() -> None:
    """The other process's side of `call_apart`."""
    function, arguments, room = pickle.load(sys.stdin.buffer)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(OSError, ValueError):  # Only Linux can say, and a lower limit may stand.
        mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (mapped + room, mapped + room))
    answer, sys.stdout = sys.stdout.buffer, sys.stderr
    outcome: tuple[str | None, Any]
    try:
        outcome = None, function(*arguments)
    except MemoryError:
        raise
    except Exception as error:
        outcome = str(error) or type(error).__name__, None
    pickle.dump(outcome, answer, pickle.HIGHEST_PROTOCOL)

"""The options that the library's messages advise, in the command line's terms."""

import argparse
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from .._runtime.wording import Placeholder, Spelling, spelt
from .outline import COMMANDS


class FlagSpelling(Spelling):
    """Flags, where the running command has one that can say the same. Else Python's keywords."""

    def __init__(self, flags: Mapping[str, argparse.Action]) -> None:
        self.flags = flags
        self.keywords: set[str] = set()  # Those advised that only Python has.

    def option(self, name: str, value: object) -> str:
        if isinstance(value, bool):
            wanted = [flag(name)] if value else [flag(f"no_{name}"), flag(f"un{name}")]
            if found := [text for text in wanted if text in self.flags]:
                return found[0]
        elif action := self.flags.get(flag(name)):
            parts = value if isinstance(value, tuple) else (value,)
            words = (" " if action.nargs else ",").join(map(_word, parts))
            if isinstance(value, Placeholder) or not action.choices or words in action.choices:
                return f"{flag(name)} {words}".strip()
        if name == "method":  # Of another command, which the message names.
            return f"the method {value!r}"
        if isinstance(value, Placeholder) and not value.text:
            return name.replace("_", " ")
        self.keywords.add(keyword := super().option(name, value))
        return keyword

    def call(self, name: str) -> str:
        command = "predict" if name == "geodesics" else name.replace("_", "-")
        return f"`hopdist {command}`" if command in COMMANDS else super().call(name)

    def line(self, message: object) -> str:
        """A message on one line, which says so if it advises what no flag can do."""
        text = " ".join(str(message).split())
        named = [keyword for keyword in self.keywords if keyword in text]
        names = " or ".join(sorted({keyword.partition("=")[0] for keyword in named}))
        return f"{text} (in Python: there is no flag for {names} here)" if named else text


class _NoFlags(Spelling):
    """Python's keywords, with a record of whether any was advised."""

    advised = False

    def option(self, name: str, value: object) -> str:
        self.advised = True
        return super().option(name, value)


@contextmanager
def without_flags(remedy: str) -> Iterator[None]:
    """For a file to which the command's flags do not apply. Advice then ends with ``remedy``."""
    with spelt(spelling := _NoFlags()):
        try:
            yield
        except ValueError as error:
            if not spelling.advised:
                raise
            raise ValueError(f"{error} ({remedy})") from None


def flag(name: str) -> str:
    """The flag for a parameter."""
    return "--" + name.replace("_", "-")


def _word(value: object) -> str:
    if isinstance(value, str):
        return shlex.quote(value)
    return "none" if value is None else str(value)

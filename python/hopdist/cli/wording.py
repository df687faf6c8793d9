"""The options that the library's messages advise, in the command line's terms."""

import argparse
import shlex
from collections.abc import Mapping

from .._runtime.wording import Placeholder, Spelling
from .outline import COMMANDS


class FlagSpelling(Spelling):
    """Flags, where the running command has one that can say the same. Else Python's keywords."""

    def __init__(self, flags: Mapping[str, argparse.Action]) -> None:
        self.flags = flags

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
        return super().option(name, value)

    def call(self, name: str) -> str:
        return f"`hopdist {name}`" if name in COMMANDS else super().call(name)


def flag(name: str) -> str:
    """The flag for a parameter."""
    return "--" + name.replace("_", "-")


def _word(value: object) -> str:
    if isinstance(value, str):
        return shlex.quote(value)
    return "none" if value is None else str(value)

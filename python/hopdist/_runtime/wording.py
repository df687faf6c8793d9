"""How a message names an option: as Python spells it, or as the command line does."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True)
class Placeholder:
    """Stands in a message for a value that the reader is to choose, such as NAME."""

    text: str = ""

    def __repr__(self) -> str:
        return self.text


class Spelling:
    """Python's keywords and methods. The command line has a subclass."""

    def option(self, name: str, value: object) -> str:
        return f"{name}={value!r}"

    def call(self, name: str) -> str:
        return f"{name}()"


_ANY = Placeholder()
_spelling: ContextVar[Spelling | None] = ContextVar("hopdist_spelling", default=None)


def option(name: str, value: object = _ANY) -> str:
    """An option that a message advises: ``header=False``, or ``--no-header``."""
    return (_spelling.get() or Spelling()).option(name, value)


def call(name: str) -> str:
    """A method that a message advises: ``simulate()``, or ``hopdist simulate``."""
    return (_spelling.get() or Spelling()).call(name)


@contextmanager
def spelt(spelling: Spelling) -> Iterator[None]:
    """Word the messages that are made in the block in another way."""
    token = _spelling.set(spelling)
    try:
        yield
    finally:
        _spelling.reset(token)

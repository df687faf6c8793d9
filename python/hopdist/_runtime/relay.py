"""Carrying warnings inside the piece that gave them, to whoever puts the pieces together."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from .aliases import Advance
from .tasks import Piece, Span, Task
from .warnings import Held, holding, warn

_KEY = "_warnings"


def run_piece(task: Task[Any], span: Span, advance: Advance | None) -> Piece:
    """A piece, with the warnings that it would have given."""
    with holding() as held:
        piece = task.run(*span, advance)
    return with_warnings(piece, held)


def with_warnings(piece: Piece, held: Held) -> Piece:
    """A piece that also carries some warnings, each as its text and the names of its classes."""
    records = _records(piece) + [
        [text, [_name(base) for base in category.__mro__]] for category, text in held
    ]
    return piece | {_KEY: np.frombuffer(json.dumps(records).encode(), np.uint8)}


def split(piece: Piece) -> tuple[Piece, Piece]:
    """The task's own arrays, and the warnings."""
    own = dict(piece)
    return own, {_KEY: own.pop(_KEY)} if _KEY in own else {}


def delivered(pieces: Iterable[Piece]) -> list[Piece]:
    """The pieces as their task made them. Their warnings are given here, once each."""
    pieces = list(pieces)
    records = {(text, tuple(names)): None for piece in pieces for text, names in _records(piece)}
    known = {_name(category): category for category in _family(Warning)} if records else {}
    for text, names in records:
        warn(text, _nearest([known[name] for name in names if name in known], text))
    return [split(piece)[0] for piece in pieces]


@contextmanager
def deferred() -> Iterator[None]:
    """Give the block's warnings at its end, so that a shard written in it can carry them too."""
    held: Held = {}
    try:
        with holding() as held:
            yield
    finally:
        for category, text in held:
            warn(text, _nearest([c for c in category.__mro__ if issubclass(c, Warning)], text))


def _records(piece: Piece) -> list[Any]:
    return json.loads(piece[_KEY].tobytes()) if _KEY in piece else []


def _name(category: type) -> str:
    return f"{category.__module__.replace('__mp_main__', '__main__')}.{category.__name__}"


def _family(category: type[Warning]) -> Iterator[type[Warning]]:
    """The classes that are loaded here; a name in a file never causes an import."""
    yield category
    for child in category.__subclasses__():
        yield from _family(child)


def _nearest(categories: list[type[Warning]], text: str) -> type[Warning]:
    """The first class that can be made from a text alone."""
    for category in categories:
        with suppress(Exception):
            if str(category(text)) == text:
                return category
    return Warning

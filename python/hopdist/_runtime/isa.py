"""The choice of instruction set for the native kernels."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from .. import _core

_NAMES = ("baseline", "avx2", "avx512")


def instruction_sets() -> tuple[str, ...]:
    """The instruction sets for which this machine can run hopdist's native code.

    Returns
    -------
    tuple of str
        ``"baseline"``, and then ``"avx2"`` and ``"avx512"`` if the processor has them.

    Examples
    --------
    >>> hd.instruction_sets()[0]
    'baseline'
    """
    return _NAMES[: _core.best_isa() + 1]


def instruction_set() -> str:
    """The instruction set that hopdist's native code is using.

    It is the widest of `instruction_sets`, unless the environment variable ``HOPDIST_ISA`` names
    another on import, or `use_instruction_set` does.

    Returns
    -------
    str
        Its name.

    Examples
    --------
    >>> hd.instruction_set() in hd.instruction_sets()
    True
    """
    return _NAMES[_core.active_isa()]


@contextmanager
def use_instruction_set(name: str) -> Iterator[None]:
    """Run hopdist's native code on one instruction set, within a ``with`` block.

    It is for tests and timings, and holds for every thread of the process.

    Parameters
    ----------
    name : str
        One of `instruction_sets`.

    Returns
    -------
    context manager
        On exit it restores the previous choice.

    Examples
    --------
    >>> with hd.use_instruction_set("baseline"):
    ...     hd.instruction_set()
    'baseline'
    """
    previous = _core.active_isa()
    _activate("name", name)
    try:
        yield
    finally:
        _core.set_active_isa(previous)


def _activate(argument: str, name: str) -> None:
    if name not in instruction_sets():
        offered = ", ".join(instruction_sets())
        raise ValueError(f"{argument} must be one of {offered} on this machine, not {name!r}")
    _core.set_active_isa(_NAMES.index(name))


if os.environ.get("HOPDIST_ISA"):
    _activate("HOPDIST_ISA", os.environ["HOPDIST_ISA"])

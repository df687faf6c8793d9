"""The choice of instruction set for the native kernels."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from .. import _core

_NAMES = ("baseline", "avx2", "avx512")


def instruction_sets() -> tuple[str, ...]:
    """The instruction sets that this machine can run, narrowest first."""
    return _NAMES[: _core.best_isa() + 1]


def instruction_set() -> str:
    """The instruction set in use: the widest, unless ``HOPDIST_ISA`` names another."""
    return _NAMES[_core.active_isa()]


@contextmanager
def use_instruction_set(name: str) -> Iterator[None]:
    """Run the whole process's native kernels on one instruction set, within a ``with`` block."""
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

"""A caller's choice of nodes or blocks: the one reading of ``at``, ``sources`` and ``targets``."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Array, Ints


def positions(argument: str, chosen: Any, count: int, names: Sequence[Any] | Array | None) -> Ints:
    """Positions among ``count`` things. Numbers are indices, and anything else is a name.

    ``chosen`` is one of them, several, a Boolean mask, or None for all.
    """
    numeric = isinstance(chosen, np.ndarray) and chosen.dtype.kind in "biuf"
    if chosen is None or names is None or numeric:
        return checks.indices(argument, chosen, count)
    several = hasattr(chosen, "__iter__") and not is_name(chosen, names)
    items = list(chosen) if several else [chosen]
    if not all(map(_is_number, items)):
        position = {name: index for index, name in enumerate(names)}
        try:
            items = [item if _is_number(item) else position[item] for item in items]
        except (KeyError, TypeError) as error:
            culprit = error.args[0] if isinstance(error, KeyError) else chosen
            some = checks.quote([json_name(name) for name in names[:7]])
            raise ValueError(
                f"{argument} must be indices, or names among {some}, not {checks.quote(culprit)}"
            ) from None
    if isinstance(chosen, set | frozenset):
        items.sort()
    return checks.indices(argument, items, count)


def is_name(chosen: Any, names: Sequence[Any] | Array | None) -> bool:
    """Whether a choice is one name. A tuple of numbers is always several indices."""
    if isinstance(chosen, tuple) and names is not None and not all(map(_is_number, chosen)):
        return any(isinstance(name, tuple) and name == chosen for name in names)
    return isinstance(chosen, str | bytes)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.number | np.bool_)


def json_name(name: Any) -> Any:
    """A name as a value that JSON can hold."""
    if isinstance(name, str | int | float | None):
        return name
    if isinstance(name, tuple):
        return tuple(map(json_name, name))
    return json_name(name.item()) if isinstance(name, np.generic) else str(name)

"""Choosing the columns of a table that a reader needs, by the caller's word or the header's."""

from collections.abc import Sequence
from typing import Any

from .._runtime import checks
from .schemas import EXTRAS, Schema, named_pairs, spellings

# For each role, a column's name, its position from 0, or None to have it found.
Chosen = Sequence[str | int | None]


def named_columns(header: Sequence[str], schema: Schema) -> list[int | None]:
    """The column that a header names for each role, if any."""
    words = [spellings(cell) for cell in header]
    found: list[int | None] = []
    for vocabulary in schema.roles.values():
        matches = (at for word in vocabulary for at, forms in enumerate(words) if word in forms)
        found.append(next((at for at in matches if at not in found), None))
    if schema.keys == 2 and None in found[:2]:  # "source" alone may be where the data came from.
        found[:2] = next(iter(named_pairs(header)[0]), (None, None))
    return found


def choose_columns(
    header: Sequence[str] | None,
    width: int,
    schema: Schema,
    chosen: Chosen | None,
    numeric: Sequence[int],
) -> list[int]:
    """Each role's column. Those that nothing names are taken from the left.

    ``numeric`` lists the columns that hold numbers.
    """
    roles = list(schema.roles)
    if chosen is None:
        chosen = [None] * len(roles)
    if not isinstance(chosen, tuple | list) or len(chosen) != len(roles):
        raise ValueError(f"columns must be ({', '.join(roles)}), not {checks.quote(chosen)}")
    if width < len(roles):
        raise ValueError(f"there is no {roles[width]} column in rows of {width} cell(s)")
    found = [None if choice is None else _position(choice, header, width) for choice in chosen]
    if len(given := [at for at in found if at is not None]) != len(set(given)):
        raise ValueError(f"the columns must differ, not be {checks.quote(chosen)}")
    for role, at in enumerate(named_columns(header or [], schema)):
        if found[role] is None and at not in found:
            found[role] = at
    for role in (role for role, at in enumerate(found) if at is None):
        free = [at for at in range(width) if at not in found]
        if header:
            unfit = EXTRAS if role < schema.keys else {"", "unnamed0"}
            fit = [at for at in free if at < len(header) and spellings(header[at])[0] not in unfit]
            # A lone column of names may be the index that pandas writes under no heading.
            indexed = schema.keys == 1 and role == 0 and 0 in free and not header[0]
            free = [0] if indexed else fit
            if schema.numeric and role == len(roles) - 1:
                free = [at for at in free if at in numeric] or free
                if len(free) > 1:
                    raise ValueError(f"several of {list(header)} could be the {roles[role]} column")
        if not free:
            raise ValueError(f"there is no {roles[role]} column among {list(header or ())}")
        found[role] = free[0]
    return [at for at in found if at is not None]


def _position(choice: Any, header: Sequence[str] | None, width: int) -> int:
    if not isinstance(choice, str):
        return checks.integer("a column's position", choice, 0, width - 1)
    for names in (list(header or ()), [cell.casefold() for cell in header or ()]):
        for wanted in (choice, choice.casefold()):
            if wanted in names:
                return names.index(wanted)
    among = f"among {list(header)}" if header else "in a table without a header"
    raise ValueError(f"there is no column {choice!r} {among}")

"""Choosing the columns of a table that a reader needs, by the caller, the header or the cells."""

from collections.abc import Sequence
from typing import Any

from .._runtime import checks
from .._runtime.wording import option
from .ends import Choice, choose_ends, heading
from .evidence import Column
from .schemas import EXTRAS, LABELS, SIDES, Schema, named_pairs, spellings, words

# For each role, a column's name, its position from 0, or None to have it found.
Chosen = Sequence[str | int | None]


def named_columns(header: Sequence[str], schema: Schema) -> list[int | None]:
    """The column that a header names for each role, if any."""
    spelt = [spellings(cell) for cell in header]
    found: list[int | None] = []
    for vocabulary in schema.roles.values():
        matches = (at for word in vocabulary for at, forms in enumerate(spelt) if word in forms)
        found.append(next((at for at in matches if at not in found), None))
    if schema.keys == 2 and None in found[:2]:  # "source" alone may be where the data came from.
        found[:2] = next(iter(named_pairs(header)[0]), (None, None))
    return found


def choose_columns(
    header: Sequence[str] | None,
    cells: Sequence[Sequence[str]],
    schema: Schema,
    chosen: Chosen | None,
) -> Choice:
    """Each role's column, given a sample of each column's ``cells``.

    Those that nothing names, and that are not an edge's ends, are taken from the left.
    """
    roles, width, doubt = list(schema.roles), len(cells), None
    if chosen is None:
        chosen = [None] * len(roles)
    if not isinstance(chosen, tuple | list) or len(chosen) != len(roles):
        raise ValueError(f"columns must be ({', '.join(roles)}), not {checks.quote(chosen)}")
    if width < len(roles):
        raise ValueError(f"there is no {roles[width]} column in rows of {width} cell(s)")
    found = [None if choice is None else _position(choice, header, width) for choice in chosen]
    if len(given := [at for at in found if at is not None]) != len(set(given)):
        raise ValueError(f"the columns must differ, not be {checks.quote(chosen)}")
    if schema.keys == 2 and not given and cells[0]:
        found[:2], doubt = choose_ends(header, cells, two_sided=schema is SIDES)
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
        free = [at for at in free if any(cells[at])] or free
        if not free:
            raise ValueError(f"there is no {roles[role]} column among {list(header or ())}")
        if role >= schema.keys and len(free) > 1:
            free, other = _value_columns(header, cells, schema, free)
            doubt = other or doubt
        found[role] = free[0]
    if schema is LABELS and header and chosen[1] is None:
        doubt = doubt or _caption_doubt(header, cells, found)
    return Choice([at for at in found if at is not None], doubt)


def _value_columns(
    header: Sequence[str] | None, cells: Sequence[Sequence[str]], schema: Schema, free: list[int]
) -> tuple[list[int], str | None]:
    """The columns that could hold labels or numbers, the likeliest first, and any doubt."""
    role, vocabulary = list(schema.roles.items())[-1]
    if header and (said := [at for at in free if set(words(header[at])) & set(vocabulary[:5])]):
        free = said
    if schema.numeric:
        free = [at for at in free if Column(cells[at]).numeric] or free
        if len(free) > 1 and header:
            raise ValueError(
                f"several of {list(header)} could be the {role} column; {_advice(schema)}"
            )
        rivals = free[1:]
    else:  # Nodes share their labels, but not their names or ids.
        shared = [at for at in free if 1 < len(set(cells[at])) < len(cells[at])]
        rivals = (
            shared if len(set(cells[free[0]])) in (1, len(cells[0])) and len(cells[0]) > 3 else []
        )
        if not header and len(free) > 3 and free[-1] in shared:  # Features, and then a class.
            rivals = rivals or free[-1:]
    return free, _value_doubt(header, schema, free[0], rivals[0]) if rivals else None


def _caption_doubt(
    header: Sequence[str], cells: Sequence[Sequence[str]], found: list[Any]
) -> str | None:
    """Gephi's ``Label`` is a node's caption, and another column holds its group."""
    rows, said = len(cells[0]), LABELS.roles["label"]
    if rows > 3 and len(set(cells[found[1]])) == rows:
        for at, name in enumerate(header):
            if at not in found and spellings(name)[0] in said and 1 < len(set(cells[at])) < rows:
                return _value_doubt(header, LABELS, found[1], at)
    return None


def _value_doubt(header: Sequence[str] | None, schema: Schema, taken: int, other: int) -> str:
    return (
        f"the {list(schema.roles)[-1]} was taken from column {heading(header, taken)!r}, "
        f"but could be in column {heading(header, other)!r}; {_advice(schema)}"
    )


def _advice(schema: Schema) -> str:
    return "choose with " + " and ".join(map(option, schema.options))


def _position(choice: Any, header: Sequence[str] | None, width: int) -> int:
    if not isinstance(choice, str):
        return checks.integer("a column's position", choice, 0, width - 1)
    for names in (list(header or ()), [cell.casefold() for cell in header or ()]):
        for wanted in (choice, choice.casefold()):
            if wanted in names:
                return names.index(wanted)
    among = f"among {list(header)}" if header else "in a table without a header"
    raise ValueError(f"there is no column {choice!r} {among}")

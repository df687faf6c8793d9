"""Regional connectedness and population, matched region by region."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Floats
from .._runtime.limits import require_memory
from .._runtime.wording import option
from ..data.columns import Chosen
from ..data.edges import in_order
from .tables.regions import Long, Ordered, connectedness_table, population_table

_NAMES_SHOWN = 20


def read_connectedness(
    table: Any,
    population: Any,
    *,
    columns: Chosen | None = None,
    population_columns: Chosen | None = None,
    drop_missing: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
) -> tuple[tuple[Any, ...], Floats, Floats]:
    """The regions' names, their matrix of connectedness, and their populations.

    Regions come in the order of a square table, or else sorted.

    Parameters
    ----------
    table : path, DataFrame, Series, mapping or array
        Rows of region, region and value, or a square matrix. A pair that a long table leaves out
        takes the value of its reverse if the table is symmetric wherever it gives both, and else 0.
    population : path, DataFrame, Series, mapping or array
        Each region's people. Where either table lacks names, the two are matched in order.
    columns, population_columns : sequence of str or int, optional
        The (region, region, value) and (region, population) columns, by name or position.
    drop_missing : bool
        Leave out regions that only one table has. By default they are an error that names them.
    encoding : str, optional
        As for `read_graph`.
    decimal : {".", ","}, optional
        The decimal mark, for files whose numbers could be read with either.
    """
    drop_missing = checks.flag("drop_missing", drop_missing)
    decimal = checks.choice("decimal", decimal, (".", ",", None))
    links = connectedness_table(table, columns, encoding, decimal)
    people = population_table(population, population_columns, encoding, decimal)
    links = _matrix(links) if isinstance(links, Long) else links
    people = _vector(people) if isinstance(people, Long) else people
    if links.names is None or people.names is None:
        if len(people.values) != len(links.values):
            raise ValueError(
                f"table has {len(links.values)} regions and population has {len(people.values)}"
            )
        names = links.names or people.names or list(range(len(people.values)))
        matrix, counts = links.values, people.values
    else:
        kept, partners = _match(links.names, people.names, drop_missing)
        names = [links.names[at] for at in kept]
        matrix, counts = links.values[np.ix_(kept, kept)], people.values[partners]
    if not counts.any():
        raise ValueError("population has no people in the regions of table")
    return tuple(names), matrix, counts


def connectedness_blocks(
    table: Any, population: Any, mean_degree: float, **options: Any
) -> dict[str, Any]:
    """The arguments of an `SBM` with a block for each region, scaled to a mean degree."""
    mean_degree = checks.real("mean_degree", mean_degree, 0)
    names, matrix, people = read_connectedness(table, population, **options)
    shares = people / people.sum()
    unscaled = np.einsum("a,ab,b", shares, matrix, shares)
    if unscaled == 0:
        raise ValueError("table has no positive connectedness between inhabited regions")
    return {
        "n": round(people.sum()),
        "affinity": matrix * (mean_degree / unscaled),
        "proportions": shares,
        "directed": not np.allclose(matrix, matrix.T, rtol=1e-10, atol=0),
        "names": names,
    }


def _matrix(table: Long) -> Ordered:
    names = in_order(dict.fromkeys(table.keys[0] + table.keys[1]))
    k = len(names)
    require_memory(40 * k * k, f"a matrix of {k:,} regions", "use coarser regions")
    position = {name: at for at, name in enumerate(names)}
    rows, columns = (np.array([position[name] for name in side]) for side in table.keys)
    matrix = np.full((k, k), np.nan)
    matrix[rows, columns] = table.values
    if (clash := matrix[rows, columns] != table.values).any():
        at = int(np.argmax(clash))
        pair = table.keys[0][at], table.keys[1][at]
        raise table.error(at, f"the pair {pair} is listed again, with another value")
    if not (np.abs(matrix - matrix.T) > 1e-10 * matrix).any():
        matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    return Ordered(names, np.nan_to_num(matrix, copy=False))


def _vector(table: Long) -> Ordered:
    people: dict[Any, float] = {}
    for at, (name, count) in enumerate(zip(table.keys[0], table.values.tolist(), strict=True)):
        if people.setdefault(name, count) != count:
            raise table.error(at, f"{name!r} is listed again, with another population")
    return Ordered(list(people), np.array(list(people.values())))


def _match(linked: list[Any], counted: list[Any], drop: bool) -> tuple[list[int], list[int]]:
    """The positions of the regions that both lists have. The name 7 matches "7"."""
    first, second = ({str(name): at for at, name in enumerate(side)} for side in (linked, counted))
    faults = [
        f"{lacking} lacks {_some(absent)}"
        for lacking, absent in (
            ("population", [name for name in first if name not in second]),
            ("table", [name for name in second if name not in first]),
        )
        if absent
    ]
    common = [name for name in first if name in second]
    if not common or (faults and not drop):
        remedy = f"; give {option('drop_missing', True)} to leave them out" if common else ""
        raise ValueError(f"the regions differ: {', and '.join(faults)}{remedy}")
    return [first[name] for name in common], [second[name] for name in common]


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(map(repr, names[:_NAMES_SHOWN])) + more

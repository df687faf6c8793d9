"""Tables of connectedness and population, from files or memory, in one plain form."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse

from ..._runtime import checks
from ..._runtime.aliases import Floats
from ...data.columns import Chosen, named_columns
from ...data.edges import chosen_columns, is_missing, plain
from ...data.schemas import CONNECTEDNESS, POPULATION, Schema
from .cells import parse_numbers, typed_names
from .matrix import is_matrix, read_named_matrix
from .records import Records
from .rows import Table
from .source import open_source
from .text import decode


@dataclass(frozen=True)
class Long:
    """Rows of names and a number."""

    keys: list[list[Any]]  # A list for each column of names.
    values: Floats
    error: Callable[[int, str], ValueError]  # For a fault in a row.


@dataclass(frozen=True)
class Ordered:
    """A matrix or vector, with the names along its axes if it has any."""

    names: list[Any] | None
    values: Floats


def connectedness_table(
    table: Any, columns: Chosen | None, encoding: str | None, decimal: str | None
) -> Long | Ordered:
    """The connectedness of pairs of regions."""
    if isinstance(table, str | os.PathLike):
        file = Table(decode(open_source(table), encoding))
        if columns is not None or not is_matrix(file):
            return _from_file(file, CONNECTEDNESS, columns, decimal)
        named = read_named_matrix(file, decimal, _likely_decimal(file))
        if (negative := (named.values < 0).any(axis=1)).any():
            raise file.text.error(named.lines[np.argmax(negative)], "a number is negative")
        return Ordered(*named.aligned(file))
    if hasattr(table, "columns"):
        square = _square_frame(table) if columns is None else None
        return square or _from_frame("table", table, CONNECTEDNESS, columns)
    if hasattr(table, "items"):
        return _from_rows("table", _triples(table), 3)
    if isinstance(table, list | tuple | np.ndarray) and _are_triples(table):
        return _from_rows("table", table, 3)
    matrix = checks.floats(
        "table", table.toarray() if scipy.sparse.issparse(table) else table, 2, 0
    )
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"table must be square or have 3 columns, not shape {matrix.shape}")
    return Ordered(None, matrix)


def population_table(
    population: Any, columns: Chosen | None, encoding: str | None, decimal: str | None
) -> Long | Ordered:
    """The number of people in each region."""
    if isinstance(population, str | os.PathLike):
        file = Table(decode(open_source(population), encoding))
        return _from_file(file, POPULATION, columns, decimal)
    if hasattr(population, "columns"):
        return _from_frame("population", population, POPULATION, columns)
    if hasattr(population, "items"):
        return _from_rows("population", list(population.items()), 2)
    if (
        isinstance(population, list | tuple)
        and population
        and isinstance(population[0], list | tuple)
    ):
        return _from_rows("population", population, 2)
    return Ordered(None, checks.floats("population", population, 1, 0))


def _from_file(file: Table, schema: Schema, columns: Chosen | None, decimal: str | None) -> Long:
    records = Records(file, schema, None, columns)
    lines, rows = zip(*records, strict=True)
    records.warn()
    *keys, cells = zip(*rows, strict=True)
    # People are whole, so 290.998 may well be thousands, wherever the file comes from.
    pointed = schema is POPULATION and any("." in cell for cell in cells)
    likely = None if pointed else _likely_decimal(file)
    values = parse_numbers(file.text, cells, lines, decimal, likely)
    if (values < 0).any():
        at = int(np.argmax(values < 0))
        raise file.text.error(lines[at], f"{cells[at]} is negative")
    distinct = list(dict.fromkeys(name for column in keys for name in column))
    typed = dict(zip(distinct, typed_names(distinct), strict=True))
    names = [[typed[name] for name in column] for column in keys]
    return Long(names, values, lambda row, cause: file.text.error(lines[row], cause))


def _likely_decimal(file: Table) -> str | None:
    """Spreadsheets that write decimal commas put semicolons or tabs between cells."""
    if file.delimiter == ",":
        return "."
    commas = any("," in cells[-1] for _, cells in file.sample[1:])
    return None if commas or file.delimiter == ";" else "."


def _from_rows(what: str, rows: Any, width: int) -> Long:
    def error(row: int, cause: str) -> ValueError:
        return ValueError(f"{what}, row {row}: {cause}")

    if not len(rows):
        raise ValueError(f"{what} is empty")
    for at, row in enumerate(rows):
        if not hasattr(row, "__len__") or len(row) != width:
            raise error(at, f"expected {width - 1} name(s) and a number, not {checks.quote(row)}")
    *keys, values = ([plain(row[at]) for row in rows] for at in range(width))
    for column in keys:
        for at, name in enumerate(column):
            if is_missing(name):
                cause = "a region has no name; pandas keeps the code NA with keep_default_na=False"
                raise error(at, cause)
    return Long(keys, checks.floats(what, values, 1, 0), error)


def _triples(mapping: Any) -> list[tuple[Any, ...]]:
    """From ``{(a, b): value}`` or ``{a: {b: value}}``."""
    rows: list[tuple[Any, ...]] = []
    for key, value in mapping.items():
        if isinstance(value, Mapping):
            rows += [(key, *item) for item in value.items()]
        else:
            rows.append((*key, value) if isinstance(key, tuple) else (key, value))
    return rows


def _are_triples(rows: Any) -> bool:
    """Three rows of three numbers are a matrix."""
    if np.ndim(rows[:1]) != 2 or len(rows[0]) != 3:
        return False
    return len(rows) != 3 or isinstance(rows[0][0], str)


def _from_frame(what: str, frame: Any, schema: Schema, columns: Chosen | None) -> Long:
    index = getattr(frame, "index", None)
    if index is not None and (
        any(index.names) or index.dtype.kind == "O" or len(frame.columns) < len(schema.roles)
    ):
        frame = frame.reset_index()
    series = [np.asarray(frame[name]) for name in frame.columns]
    chosen = chosen_columns(list(map(str, frame.columns)), series, schema, columns, what)
    rows = list(zip(*(series[at].tolist() for at in chosen), strict=True))
    return _from_rows(what, rows, len(chosen))


def _square_frame(frame: Any) -> Ordered | None:
    """A frame as a matrix, with its rows' names in the index or the first column, if it is one."""
    header = list(frame.columns)
    if len(header) == len(frame) + 1 and _same_names(list(frame[header[0]]), header[1:]):
        rows, header = list(frame[header[0]]), header[1:]
    elif (
        len(header) != len(frame)
        or None not in named_columns(list(map(str, header)), CONNECTEDNESS)[:2]
    ) or any(np.asarray(frame[name]).dtype.kind not in "iuf" for name in header):
        return None
    elif not _same_names(rows := list(getattr(frame, "index", header)), header):
        if rows != list(range(len(rows))):
            odd = sorted(set(map(str, rows)) ^ set(map(str, header)))
            raise ValueError(f"table has a row or a column, but not both, for {checks.quote(odd)}")
        rows = header
    by_text = {str(name): name for name in header}
    values = np.column_stack([np.asarray(frame[by_text[str(name)]]) for name in rows])
    names = None if header == list(range(len(rows))) == rows else list(map(plain, rows))
    return Ordered(names, checks.floats("table", values, 2, 0))


def _same_names(first: Sequence[Any], second: Sequence[Any]) -> bool:
    return set(map(str, first)) == set(map(str, second))

"""What the text in a table's cells stands for: names and numbers."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._runtime import checks
from ..._runtime.aliases import Floats, Ints
from ..._runtime.wording import option
from .text import Text

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
# Whole numbers as pandas, R and numpy.savetxt write them from a column of floats.
_WHOLE = re.compile(r"-?(?:(?:0|[1-9][0-9]*)\.0+|[0-9](?:\.[0-9]+)?[eE]\+[0-9]{2})")
_NUMBER = re.compile(r"[-+]?[.,]?\d(?:[\d.,'’]|\s(?=\d{3}\b))*+(?:[eE][-+]?\d+)?")
_MISSING = re.compile(r"|[-–—?.:]+|#.*|[-+]?inf(inity)?|n/?a|nan|null|none|unknown", re.IGNORECASE)
_GROUPED = {
    decimal: re.compile(
        rf"[-+]?(?:[1-9]\d{{0,2}}(?:[{mark}'’\s]\d{{3}})+|\d*)(?:[{decimal}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for decimal, mark in (".,", ",.")
}


def is_number(cell: str) -> bool:
    """Whether a cell is a number in some country's spelling."""
    return _NUMBER.fullmatch(cell) is not None


def is_error(text: str) -> bool:
    """Whether text starts with what a spreadsheet shows for a formula that failed."""
    return text.startswith(("#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"))


def is_spoilt_number(cell: str) -> bool:
    """Whether a cell stands for a missing number, or has digits of another script.

    NA is a name wherever it stands, and so is a hashtag.
    """
    if cell.isdecimal():
        return not cell.isascii()
    return is_error(cell) or (cell != "NA" and cell[0] != "#" and bool(_MISSING.fullmatch(cell)))


def is_word(cell: str) -> bool:
    """Whether a cell is neither a number nor what stands in for a missing one."""
    return not is_number(cell) and _MISSING.fullmatch(cell) is None


def is_total(cell: str) -> bool:
    """Whether a cell starts a spreadsheet's row of totals."""
    return re.fullmatch(r"\W*((grand\W*)?totals?|sum)\W*", cell, re.IGNORECASE) is not None


def is_count(cell: str) -> bool:
    """Whether a cell is digits alone, few enough for 64 bits."""
    return cell.isascii() and cell.isdecimal() and len(cell) < 19


def typed_names(cells: Sequence[str]) -> list[Any]:
    """Integers if every name is one in its usual spelling, else the text: 007 is not 7."""
    names: list[Any] = []
    for cell in cells:
        if _INTEGER.fullmatch(cell):
            names.append(int(cell))
        elif _WHOLE.fullmatch(cell) and (value := float(cell)).is_integer() and abs(value) < 2**53:
            names.append(int(value))
        else:
            return list(cells)
    return names


def parse_numbers(
    text: Text,
    cells: Sequence[str],
    lines: Sequence[int] | Ints,
    decimal: str | None,
    likely: str | None,
) -> Floats:
    """Finite numbers that share one decimal mark, and may have marks between their thousands.

    Without ``decimal`` it is the mark that makes sense of all cells. Where both do (1.234) it is
    the ``likely`` one, if there is one.
    """
    marks = decimal or ".,"
    readings = {mark: _read(cells, mark) for mark in marks[: 1 if likely == "." else 2]}
    if likely == "." and not decimal and not np.isfinite(readings["."]).all():
        readings[","] = _read(cells, ",")
    sound = {mark: values for mark, values in readings.items() if np.isfinite(values).all()}
    if not sound:
        best = max(readings.values(), key=lambda values: np.isfinite(values).sum())
        at = int(np.argmin(np.isfinite(best)))
        raise text.error(lines[at], f"expected a number, not {checks.quote(cells[at])}")
    if len(sound) == 2 and likely is None and (differ := sound["."] != sound[","]).any():
        at = int(np.argmax(differ))
        raise text.error(
            lines[at],
            f"{cells[at]!r} could be {sound['.'][at]:.12g} or {sound[','][at]:.12g}; "
            f"give {option('decimal', '.')} or {option('decimal', ',')}",
        )
    return sound[likely] if likely in sound else next(iter(sound.values()))


def _read(cells: Sequence[str], decimal: str) -> Floats:
    """NaN stands for each cell that is not a number with this decimal mark."""
    joined = "".join(cells)
    if "_" not in joined and (decimal == "." or "." not in joined):
        try:
            return np.fromiter(map(float, cells), dtype=np.float64, count=len(cells))
        except ValueError:
            pass
    values = np.full(len(cells), np.nan)
    for at, cell in enumerate(cells):
        if _GROUPED[decimal].fullmatch(cell) and re.match(r"[-+]?[.,]?\d", cell):
            values[at] = float(re.sub(rf"[^-+\deE{decimal}]", "", cell).replace(",", "."))
    return values

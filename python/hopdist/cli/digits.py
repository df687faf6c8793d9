"""Numbers with the digits that their errors support. Only what people read is rounded."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..data.distribution import Distribution

# The error in the CDF that is assumed of a formula, where nothing has measured it.
FORMULA_ERROR = 0.01

_FEWEST_DIGITS, _MOST_DIGITS = 3, 6


def number(value: float, error: float = 0.0) -> str:
    """Down to the error's first digit, with from 3 to 6 digits. An exact one has no last zeros."""
    if not math.isfinite(value) or value == 0 or error == 0:
        return f"{value:.{_MOST_DIGITS}g}"
    return _fixed(value, _places(abs(value), error))


def with_stderr(value: float, stderr: float) -> str:
    """Such as ``6.26 ± 0.04``. An error that starts with 1 keeps a second digit."""
    if not (math.isfinite(value) and 0 < stderr < math.inf):
        return number(value, stderr)
    places = max(-_exponent(stderr / 2), 0)
    return f"{_fixed(value, places)} ± {_fixed(stderr, places)}"


def shares(values: Iterable[float], error: float, whole: float = 1.0) -> list[str]:
    """Probabilities, all to their `resolution`.

    One that is too small to show is given as a bound, so that 0 always means none.
    """
    unit = resolution(error, whole)
    places = -_exponent(unit)

    def text(value: float) -> str:
        if value == 0 or math.isnan(value):
            return number(value)
        return f"<{_fixed(unit, places)}" if value < unit / 2 else _fixed(value, places)

    return list(map(text, values))


def resolution(error: float, whole: float) -> float:
    """The last place of probabilities that add up to ``whole``, which gets 3 to 6 digits."""
    return 10.0 ** -_places(whole if 0 < whole < 0.5 else 0.5, error)


def complement(share: float, error: float) -> str:
    """The share of pairs without a length, which is never rounded up to all of them."""
    if share == 1 or (error == 0 and 1e-4 < share < 0.999):
        return number(share)
    return shares([share], error, 1 - share)[0]


def rounded_up(bound: float) -> str:
    """A bound on an error, to one digit."""
    if not bound > 0:
        return number(bound)
    unit = 10.0 ** _exponent(bound)
    return f"{math.ceil(bound / unit - 1e-9) * unit:.1g}"


def counted(count: int, noun: str) -> str:
    """Such as ``1 node`` or ``5,242 nodes``."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def percent(share: float) -> str:
    """A signed error."""
    return "nan" if math.isnan(share) else f"{round(100 * share, 1) + 0.0:+.1f}%"


def cdf_error(result: Distribution, formula: float = FORMULA_ERROR) -> Any:
    """The size of the error in each entry's CDF, which is 0 for an exact count.

    ``formula`` is the error of a result that states none, as a share of its reachable pairs.
    """
    noise = result.stderr(result.lengths).max(axis=0)
    if result.method == "measured" or (noise.any() and "error" not in result.info):
        return noise
    if result.method in ("simulated", "chain"):
        return np.maximum(noise, result.info.get("error", 0.0))
    return result.info.get("error", formula) * result.cdf(result.lengths[-1]) + noise


def length_error(error: Any, std: Any, reachable: Any) -> Any:
    """The shift in length that would move a bell-shaped CDF by ``error``."""
    return 2.5 * np.maximum(std, 0.4) * error / np.maximum(reachable, 1e-300)


def _places(size: float, error: float) -> int:
    """An unknown error leaves the fewest digits."""
    fewest, most = (digits - 1 - _exponent(size) for digits in (_FEWEST_DIGITS, _MOST_DIGITS))
    if not math.isfinite(error):
        return max(fewest, 0)
    return max(min(-_exponent(error), most) if error else most, fewest, 0)


def _fixed(value: float, places: int) -> str:
    if places > 8 and 0 < abs(value) < 1e-3:
        return f"{value:.{max(places + _exponent(abs(value)), 0)}e}"
    return f"{value:.{places}f}"


def _exponent(size: float) -> int:
    return math.floor(math.log10(size) + 1e-9)

"""How far two distributions are from each other."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Floats, Ints
from .._runtime.warnings import TruncatedWarning, warn
from .._runtime.wording import option
from .distribution import Distribution


class Sides(NamedTuple):
    """What a notebook needs of the two results that were compared."""

    methods: tuple[str, str]
    axes: tuple[tuple[Any, ...] | None, ...]  # The sources and the targets.
    cdfs: Floats | None  # Of whole networks, in two columns.


@dataclass(frozen=True, eq=False)
class Comparison:
    """The gaps between two distributions, ``a`` and ``b``, as `compare` finds them.

    Each figure is a number for whole networks, and otherwise an array of the results' shape. A gap
    is NaN where it is undefined: where either entry has no pairs, or for a mean no pair with a
    path.

    In a notebook it shows its figures and a small plot.

    Attributes
    ----------
    max_cdf_gap : float or numpy.ndarray
        The largest of ``abs(a.cdf(l) - b.cdf(l))``, the Kolmogorov distance.
    max_gap_length : int or numpy.ndarray
        The least length at which the gap is that large; 0 where there is no gap.
    mean_gap : float or numpy.ndarray
        ``abs(a.mean() - b.mean())``.
    relative_mean_error : float or numpy.ndarray
        ``(a.mean() - b.mean()) / b.mean()``: negative where ``a`` is short.
    truncated : bool
        Whether a result was cut short. The gaps then cover only the lengths up to the cut.

    Examples
    --------
    >>> path = hd.Graph.from_edges([(0, 1), (1, 2), (2, 3)])
    >>> star = hd.Graph.from_edges([(0, 1), (0, 2), (0, 3)])
    >>> gaps = hd.compare(hd.measure(star), hd.measure(path))
    >>> round(gaps.max_cdf_gap, 3), gaps.max_gap_length, round(gaps.relative_mean_error, 3)
    (0.167, 2, -0.1)
    """

    max_cdf_gap: Floats | float
    max_gap_length: Ints | int
    mean_gap: Floats | float
    relative_mean_error: Floats | float
    truncated: bool

    def _repr_html_(self) -> str:
        from ..io.store.notebook import of_comparison

        return of_comparison(self, vars(self).get("_sides"))


def compare(a: Distribution, b: Distribution) -> Comparison:
    """Find how far one distribution of lengths is from another, entry by entry.

    The gaps are those between the two results as they stand. They take no account of standard
    errors, and are not a test of significance.

    Parameters
    ----------
    a : Distribution
        The result to judge, such as a prediction.
    b : Distribution
        The reference, such as a measurement. It must have the same shape and ``given``; note that
        models default to ``given="giant"``, and `measure` to None.

    Returns
    -------
    Comparison
        If a result was cut short, both are compared up to the cut, means included, with a
        `TruncatedWarning`.

    Examples
    --------
    >>> model = hd.ErdosRenyi(1000, 8)
    >>> measured = hd.measure(model.sample(rng=0), given="giant")
    >>> hd.compare(model.geodesics(), measured).max_cdf_gap < 0.05
    True
    """
    for name, value in (("a", a), ("b", b)):
        if not isinstance(value, Distribution):
            raise TypeError(f"{name} must be a Distribution, not {checks.quote(value)}")
    if a.given != b.given:
        raise ValueError(
            f"a has {option('given', a.given)} and b has {option('given', b.given)}, so they "
            f"describe different pairs; compute both with the same {option('given')}"
        )
    if a.shape != b.shape:
        raise ValueError(f"a and b must have the same shape, not {a.shape} and {b.shape}")
    for axis in ("sources", "targets"):
        ours, theirs = getattr(a, axis), getattr(b, axis)
        if ours != theirs and set(ours) == set(theirs):
            raise ValueError(
                f"a and b list their {axis} in different orders: "
                f"{checks.quote(ours)} and {checks.quote(theirs)}"
            )

    cuts = [len(d.lengths) for d in (a, b) if d.truncated]
    count = min(cuts, default=max(len(a.lengths), len(b.lengths)))
    if cuts:
        warn(
            f"a result was cut short at length {count - 1}, so the comparison leaves out longer "
            f"paths; raise {option('max_length')}",
            TruncatedWarning,
        )
        a, b = (d.replace(**_up_to(d, count)) for d in (a, b))
    lengths = np.arange(count)
    gaps = np.abs(a.cdf(lengths) - b.cdf(lengths))
    has_pairs = (a.sf(-1) > 0) & (b.sf(-1) > 0)
    mean = b.mean()
    excess = np.asarray(a.mean() - mean)
    with np.errstate(divide="ignore", invalid="ignore"):  # A node is at length 0 from itself.
        relative = np.where(excess == 0, 0.0, excess / mean)
    figures = (
        np.where(has_pairs, gaps.max(axis=0), np.nan),
        np.where(has_pairs, gaps.argmax(axis=0), 0),
        np.abs(excess),
        relative,
    )
    gap, length, mean_gap, error = (checks.frozen(x) if a.shape else x.item() for x in figures)
    found = Comparison(gap, length, mean_gap, error, truncated=bool(cuts))
    cdfs = None if a.shape else np.column_stack([a.cdf(lengths), b.cdf(lengths)])
    # Not a field, so that the fields stay the figures alone.
    vars(found)["_sides"] = Sides((a.method, b.method), (a.sources, a.targets), cdfs)
    return found


def _up_to(d: Distribution, count: int) -> dict[str, Any]:
    """The fields of ``d`` with all lengths from ``count`` on moved to infinity."""
    return {
        "pmf": d.arguments()["pmf"][:count],
        "unreachable": d.sf(count - 1),
        "unresolved": 0.0,
        "stderr": None,
        "counts": None,
    }

"""What the experiments have in common."""

from typing import Any

import numpy as np

import hopdist as hd


def panels(figure: Any, rows: int, columns: int) -> Any:
    """A grid of axes, in a figure of the size to hold them."""
    figure.set_size_inches(4.4 * columns, 3.5 * rows)
    return figure.subplots(rows, columns)


def gaps(name: str, measured: hd.Distribution, **predicted: hd.Distribution) -> str:
    """The largest CDF gap of each prediction, over all its entries."""
    found = (
        f"{key} {np.nanmax(hd.compare(d, measured).max_cdf_gap):.4f}"
        for key, d in predicted.items()
    )
    return f"{name}: largest CDF gap: {', '.join(found)}"


def mean_gaps(name: str, predicted: Any, measured: Any) -> str:
    """How far some predicted mean lengths are from the measured ones."""
    kept = np.isfinite(predicted) & np.isfinite(measured) & (measured > 0)
    errors = predicted[kept] / measured[kept] - 1
    correlation = np.corrcoef(predicted[kept], measured[kept])[0, 1]
    return (
        f"{name}: mean lengths are off by {errors.mean():+.1%} on average, "
        f"{np.abs(errors).mean():.1%} in size; correlation {correlation:.3f}"
    )

"""Recognising a caller's kernel or distribution, in any process, by its values at fixed points."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from .._runtime.aliases import Floats
from .base import Space
from .cloud import PointCloud
from .conversion import Product
from .functions import in_chunks
from .kernel import Kernel
from .line import Univariate

_GRID = 512  # All pairs of so many points are tried.
_MANY = 1 << 15  # And each of so many points is tried with a few others.
_SINGLE = 2048  # The pairs that stand for a group in which the kernel raises.
_TAIL = 2.0 ** -np.arange(11, 41)
_SHARES = np.concatenate([_TAIL[::-1], (np.arange(_GRID) + 0.5) / _GRID, 1 - _TAIL])


def kernel_marks(kernel: Kernel) -> Iterator[Any]:
    """Values that change with the kernel: on a grid, along thin strips, and in the tails."""
    space, rng = kernel.space, np.random.default_rng(0)
    if isinstance(space, PointCloud):
        many = space.points
        grid, ends = many[:: 1 + len(many) // (2 * _GRID)], many[:0]
    else:
        count = min(_MANY, max(_GRID, 64 * _MANY // space.dimension))
        many = _placed(space, (np.arange(count) + 0.5) / count, rng)
        grid = many[count // (2 * _GRID) :: count // _GRID]
        ends = _placed(space, np.concatenate([_TAIL, 1 - _TAIL]), rng)
    partners = np.stack([many[rng.permutation(len(many))], np.roll(many, 1, axis=0)], axis=1)
    around = np.concatenate([ends, grid[::16]])
    pairs = (grid, grid[None]), (many, partners), (many, many[:, None]), (around, around[None])
    for x, y in pairs:
        try:
            yield _summary(in_chunks(kernel.values, x, y))
        except MemoryError:
            raise
        except Exception:  # The job itself may never meet that point.
            yield _summary(_singly(kernel, x, y, rng))


def space_marks(space: Space) -> Iterator[Any]:
    """Values that change with each distribution that is not one of SciPy's named families."""
    for axis in space.axes if isinstance(space, Product) else [space]:
        if isinstance(axis, Univariate) and "distribution" in axis.arguments():
            with np.errstate(all="ignore"):
                quantiles = axis.quantile(_SHARES[len(_TAIL) // 2 : -len(_TAIL) // 2])
                yield _summary(quantiles)
                if density := getattr(axis.distribution, "pdf", None):
                    steps = np.linspace(0, len(quantiles) - 1, _MANY)
                    yield _summary(density(np.interp(steps, np.arange(len(quantiles)), quantiles)))


def _singly(kernel: Kernel, x: Floats, y: Floats, rng: np.random.Generator) -> Floats:
    """The values at some of the pairs, with NaN where the kernel raises."""
    values = np.full(_SINGLE, np.nan)
    for k, (i, j) in enumerate(rng.integers([len(x), y.shape[1]], size=(_SINGLE, 2))):
        with suppress(Exception):
            values[k] = kernel.values(x[i : i + 1], y[i % len(y), j][None, None]).item()
    return values


def _placed(space: Space, shares: Floats, rng: np.random.Generator) -> Floats:
    """Points at these quantiles of every coordinate, in order along the first."""
    cube = np.column_stack([shares, *(rng.permutation(shares) for _ in range(space.dimension - 1))])
    if isinstance(space, Product):
        return np.column_stack(
            [_placed(a, u, rng) for a, u in zip(space.axes, cube.T, strict=True)]
        )
    if isinstance(space, Univariate) and len(shares) > len(_SHARES):  # Quantiles can be slow.
        return np.interp(shares, _SHARES, space.quantile(_SHARES))
    return space.transform(cube)


def _summary(values: Floats) -> list[float]:
    """Randomly weighted sums of logarithms, which any value moves by its relative change.

    Rounding a few sums, and not every value, lets machines that differ in the last bit agree.
    """
    flat = np.nan_to_num(np.ravel(values), nan=-1.0)
    terms = np.log(np.abs(flat), out=np.full(len(flat), np.pi), where=flat != 0) + 2.0 * (flat < 0)
    weights = np.random.default_rng(0).uniform(-1, 1, (2, len(flat)))
    return [round(float(total), 8) + 0.0 for total in (weights * terms).sum(axis=1)]

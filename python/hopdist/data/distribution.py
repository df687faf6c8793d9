"""The result type: a distribution of shortest-path lengths, or an array of them."""

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Array, Floats, Ints, Numbers
from .._runtime.cached import cached_property
from .._runtime.warnings import TruncatedWarning, warn

if TYPE_CHECKING:
    import pandas
    import xarray
    from matplotlib.axes import Axes


class Distribution:
    """Shortest-path lengths of ordered pairs of nodes, predicted or measured.

    The shape is ``()`` for a whole network, ``(S,)`` by source and ``(S, T)`` by pair. In each
    entry the PMF, `unreachable` and `unresolved` sum to 1, except that an entry which pools no
    pair of nodes, such as a measured one-node block with itself, has no mass at all.

    Attributes
    ----------
    method : str
        The prediction method, ``"measured"`` or ``"simulated"``.
    given : {"giant", "small", None}
        What the source is conditioned on.
    sources, targets : tuple or None
        The names, indices or points along each axis that the result has.
    counts, unreachable_pairs : int64 or None
        For a search, the ordered pairs of distinct nodes at each length, and with no path.
    info : dict
        Facts about the computation, such as ``"integration_error"`` or ``"samples"``.
    """

    def __init__(
        self,
        pmf: ArrayLike,
        unreachable: ArrayLike,
        *,
        method: str,
        given: str | None,
        unresolved: ArrayLike = 0.0,
        stderr: ArrayLike | None = None,
        mean_stderr: ArrayLike = 0.0,
        counts: ArrayLike | None = None,
        unreachable_pairs: ArrayLike | None = None,
        sources: Sequence[Any] | Array | None = None,
        targets: Sequence[Any] | Array | None = None,
        info: Mapping[str, Any] | None = None,
    ) -> None:
        """Wrap arrays without copying them; ``pmf``, ``stderr`` and ``counts`` run over lengths."""
        self._pmf = _view(pmf, np.float64)
        if not 1 <= self._pmf.ndim <= 3 or not len(self._pmf):
            raise ValueError(f"pmf must have shape (lengths, ...), not {self._pmf.shape}")
        self.shape: tuple[int, ...] = self._pmf.shape[1:]
        self.method = method
        self.given = checks.choice("given", given, checks.GIVEN)
        self._unreachable = _view(unreachable, np.float64, self.shape)
        self._unresolved = _view(unresolved, np.float64, self.shape)
        self._stderr = None if stderr is None else _view(stderr, np.float64, self._pmf.shape)
        self._mean_stderr = _view(mean_stderr, np.float64, self.shape)
        self.counts: Ints | None = None
        self.unreachable_pairs: Ints | int | None = None
        if counts is not None and unreachable_pairs is not None:
            self.counts = _view(counts, np.int64, self._pmf.shape)
            self.unreachable_pairs = _view(unreachable_pairs, np.int64, self.shape)[()]
        self.sources = _axis("sources", sources, self.shape[:1])
        self.targets = _axis("targets", targets, self.shape[1:])
        self.info: dict[str, Any] = dict(info or {})

    def arguments(self) -> dict[str, Any]:
        """The constructor's arguments for an equal result."""
        return {
            "pmf": self._pmf,
            "unreachable": self._unreachable,
            "method": self.method,
            "given": self.given,
            "unresolved": self._unresolved,
            "stderr": self._stderr,
            "mean_stderr": self._mean_stderr,
            "counts": self.counts,
            "unreachable_pairs": self.unreachable_pairs,
            "sources": self.sources,
            "targets": self.targets,
            "info": self.info,
        }

    def replace(self, **changes: Any) -> "Distribution":
        """A result with some of the constructor's arguments changed."""
        return Distribution(**{**self.arguments(), **changes})

    def __getstate__(self) -> dict[str, Any]:
        return self.arguments()

    def __setstate__(self, state: dict[str, Any]) -> None:
        Distribution.__init__(self, **state)

    @property
    def by(self) -> str:
        """``"network"``, ``"source"`` or ``"pair"``."""
        return checks.BY[len(self.shape)]

    @property
    def lengths(self) -> Ints:
        """The lengths that the result holds, from 0."""
        return np.arange(len(self._pmf))

    @property
    def unreachable(self) -> Numbers:
        """The mass at infinity. In a `truncated` result, only what is known to be there."""
        return self._unreachable[()]

    @property
    def unresolved(self) -> Numbers:
        """The mass beyond the last length of a `truncated` result: longer, or unreachable."""
        return self._unresolved[()]

    @cached_property
    def truncated(self) -> bool:
        """Whether the computation stopped before the mass had converged."""
        return bool(self._unresolved.any())

    def pmf(self, l: ArrayLike) -> Numbers:  # noqa: E741
        """P(length = l), with shape ``np.shape(l) + self.shape``."""
        return self._look_up(self._pmf, l, 0.0, beyond=0.0)

    def cdf(self, l: ArrayLike) -> Numbers:  # noqa: E741
        """P(length ≤ l). It rises to ``1 - unreachable``."""
        return self._look_up(self._cdf, l, 0.0)

    def sf(self, l: ArrayLike) -> Numbers:  # noqa: E741
        """P(length > l), with the unreachable pairs. A small tail keeps its relative precision."""
        return self._look_up(self._sf, l, np.minimum(self._sf[0] + self._pmf[0], 1.0))

    def stderr(self, l: ArrayLike) -> Numbers:  # noqa: E741
        """The standard error of ``cdf(l)``; zero where the result is not random."""
        table = np.broadcast_to(0.0, self._pmf.shape) if self._stderr is None else self._stderr
        return self._look_up(table, l, 0.0)

    def mean(self) -> Numbers:
        """The mean length of reachable pairs; NaN where there is none."""
        self._warn_if_truncated("the mean")
        return self._mean()[()]

    def mean_stderr(self) -> Numbers:
        """The standard error of `mean`; zero where the result is not random."""
        return self._mean_stderr[()]

    def std(self) -> Numbers:
        """The standard deviation of the length of reachable pairs; NaN where there is none."""
        self._warn_if_truncated("the standard deviation")
        squares = (self._column(self.lengths) - self._mean()) ** 2
        return np.sqrt(self._among_reachable((squares * self._pmf).sum(axis=0)))[()]

    def quantile(self, q: ArrayLike) -> Numbers:
        """The least length that covers the share ``q`` of reachable pairs; NaN where there is none.

        The shape is ``np.shape(q) + self.shape``.
        """
        shares = checks.floats("q", q, minimum=0, maximum=1)
        self._warn_if_truncated("a quantile")
        found = np.array([self._first_covering(share) for share in shares.ravel()])
        return np.where(self._cdf[-1] > 0, found.reshape(shares.shape + self.shape), np.nan)[()]

    def effective_diameter(self, q: float = 0.9) -> Numbers:
        """The length that covers the share ``q`` of reachable pairs, interpolated linearly."""
        share = checks.real("q", q, maximum=1, positive=True)
        self._warn_if_truncated("the effective diameter")
        length = self._first_covering(share)[np.newaxis]
        covered, step = (np.take_along_axis(t, length, 0)[0] for t in (self._cdf, self._pmf))
        excess = np.clip(_ratio(covered - share * self._cdf[-1], step), 0, 1)
        return np.maximum(length[0] - excess, 0.0)[()]

    def efficiency(self) -> Numbers:
        """The mean of 1/length over all pairs, an unreachable one counting 0."""
        self._warn_if_truncated("the efficiency")
        inverse = (self._pmf[1:] / self._column(self.lengths[1:])).sum(axis=0)
        return _ratio(inverse, self._pmf.sum(axis=0) + self._unreachable + self._unresolved)[()]

    def plot(self, kind: str = "cdf", *, ax: "Axes | None" = None, **options: Any) -> "Axes":
        """Draw the CDF or PMF with matplotlib, and return the axes."""
        from ..plot import distribution

        return distribution(self, kind, ax=ax, **options)

    def to_pandas(self) -> "pandas.DataFrame":
        """A tidy ``pandas.DataFrame``: a row for each length, source and target."""
        from ..io.store.export import to_pandas

        return to_pandas(self)

    def to_xarray(self) -> "xarray.Dataset":
        """An ``xarray.Dataset`` over length, source and target."""
        from ..io.store.export import to_xarray

        return to_xarray(self)

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """Write the table of `to_pandas` as CSV, or return it as text if there is no path."""
        from ..io.store.export import to_csv

        return to_csv(self, path)

    def to_json(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """Write the result as JSON, or return it as text if there is no path."""
        from ..io.store.export import to_json

        return to_json(self, path)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that `hopdist.load` opens."""
        from ..io.store.saved import save

        save(self, path)

    def __repr__(self) -> str:
        facts = [f"method={self.method!r}", f"given={self.given!r}"]
        if self.shape:
            facts += [f"shape={self.shape}", f"lengths=0..{len(self._pmf) - 1}"]
        elif not self.truncated:
            error = f" ± {self._mean_stderr:.2g}" if self._mean_stderr else ""
            facts += [f"mean={self._mean():.6g}{error}", f"unreachable={self._unreachable:.4g}"]
        if self.truncated:
            facts.append(f"truncated at length {len(self._pmf) - 1}")
        return f"<Distribution {', '.join(facts)}>"

    @cached_property
    def _cdf(self) -> Floats:
        table = np.cumsum(self._pmf, axis=0)
        return np.minimum(table, 1.0, out=table)

    @cached_property
    def _sf(self) -> Floats:
        table = np.concatenate([[self._unreachable + self._unresolved], self._pmf[:0:-1]])
        return np.minimum(np.cumsum(table, axis=0, out=table), 1.0, out=table)[::-1]

    def _look_up(self, table: Floats, at: ArrayLike, before: Any, beyond: Any = None) -> Numbers:
        lengths = np.asarray(float(at) if type(at) is int else at)
        if lengths.dtype.kind not in "iuf":
            raise TypeError(f"l must be an integer or an array of them, not {checks.quote(at)}")
        if (lengths != np.floor(lengths)).any():
            raise ValueError(f"l must hold whole numbers, not {checks.quote(at)}")
        last = len(table) - 1
        values = table[np.clip(lengths.astype(np.float64), 0, last).astype(np.intp)]
        if (lengths > last).any():
            self._warn_if_truncated("a value past the end")
            if beyond is not None:
                values = np.where(self._column(lengths > last), beyond, values)
        return np.where(self._column(lengths < 0), before, values)[()]

    def _column(self, values: Any) -> Array:
        return np.reshape(values, np.shape(values) + (1,) * len(self.shape))

    def _mean(self) -> Floats:
        return self._among_reachable((self._column(self.lengths) * self._pmf).sum(axis=0))

    def _among_reachable(self, total: Floats) -> Floats:
        return _ratio(total, self._pmf.sum(axis=0))

    def _first_covering(self, share: float) -> Ints:
        # The slack keeps rounding in the running sum from moving an exact tie up a length.
        needed = share * self._cdf[-1] * (1 - 1e-14 * (share < 1))
        return np.asarray(np.argmax((self._cdf >= needed) & (self._cdf > 0), axis=0))

    def _warn_if_truncated(self, what: str) -> None:
        if self.truncated:
            warn(
                f"this result was cut short at length {len(self._pmf) - 1}, so {what} leaves out "
                f"up to {self._unresolved.max():.3g} of the mass; raise max_length",
                TruncatedWarning,
            )


def _view(values: ArrayLike, dtype: type, shape: tuple[int, ...] | None = None) -> Array:
    array: Array = np.asarray(values, dtype=dtype)
    if shape is None or array.shape == shape:
        return checks.frozen(array.view())
    return np.broadcast_to(array, shape)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.full(np.shape(top), np.nan), where=bottom > 0)


def _axis(name: str, values: Any, size: tuple[int, ...]) -> tuple[Any, ...] | None:
    if not size:
        return None
    if values is None:
        return tuple(range(size[0]))
    if len(values) != size[0]:
        raise ValueError(f"{name} must have {size[0]} entries, not {len(values)}")
    plain = values.tolist() if isinstance(values, np.ndarray) else values
    return tuple(tuple(value) if isinstance(value, list) else value for value in plain)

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
from .._runtime.wording import option

if TYPE_CHECKING:
    import pandas
    import xarray
    from matplotlib.axes import Axes


class Distribution:
    """The distribution of shortest-path lengths, predicted for a model or measured on a graph.

    `Model.geodesics`, `Model.simulate` and `measure` return one. It is over ordered pairs of
    distinct nodes, except that in a node-by-node result a node is at length 0 from itself. It may
    hold one distribution for each source, or for each source and target; every statistic is then an
    array of that shape. In a notebook it shows its statistics and a small plot.

    In each entry the PMF, `unreachable` and `unresolved` sum to 1. An entry that has no pair of
    nodes, such as a measured one-node block with itself, has no mass at all.

    Parameters
    ----------
    pmf : array_like
        P(length = l), with l from 0 along the first axis. Arrays are wrapped without a copy, and
        their values are not checked.
    unreachable : array_like
        The share of pairs that have no path.
    method : str
        What made the result.
    given : {"giant", "small", None}
        Which sources it counts.
    unresolved : array_like, default 0
        The share of pairs that lie beyond the last length.
    stderr, mean_stderr : array_like, optional
        The standard errors of the CDF at each length, and of the mean.
    counts, unreachable_pairs : array_like of int, optional
        The numbers of pairs at each length, and with no path. Give both or neither.
    sources, targets : sequence, optional
        Names for the entries along each axis; by default 0, 1, ...
    info : mapping, optional
        Facts about the computation.

    Attributes
    ----------
    shape : tuple
        ``()`` for a whole network, ``(S,)`` by source and ``(S, T)`` by pair.
    method : str
        The method of prediction, ``"measured"`` or ``"simulated"``.
    given : {"giant", "small", None}
        Whether the sources are those on a giant component, those off it, or all.
    sources, targets : tuple or None
        The names, indices or points along each axis that the result has.
    counts, unreachable_pairs : int64 or None
        For a search of graphs, the ordered pairs of distinct nodes at each length, and with no
        path. They are None for a prediction by formula or by the chain.
    info : dict
        Facts about the computation, such as ``"error"``, ``"integration_error"`` or ``"samples"``.

    Examples
    --------
    >>> lengths = hd.measure(hd.Graph.from_edges([(0, 1), (1, 2), (3, 4)]))
    >>> lengths
    <Distribution method='measured', given=None, mean=1.25, unreachable=0.6>
    >>> lengths.counts.tolist(), int(lengths.unreachable_pairs)
    ([0, 6, 2], 12)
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
        """The constructor's arguments for an equal result.

        Returns
        -------
        dict
            Its arrays are the result's own, and read-only.

        Examples
        --------
        >>> lengths = hd.measure(hd.Graph.from_edges([(0, 1)]))
        >>> lengths.arguments()["pmf"]
        array([0., 1.])
        """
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
        """A result with some of the constructor's arguments changed.

        Parameters
        ----------
        **changes
            Arguments of `Distribution`.

        Returns
        -------
        Distribution
            It shares the other arrays with this one.

        Examples
        --------
        >>> lengths = hd.SBM(1000, [[12, 2], [2, 8]]).geodesics(by="source")
        >>> lengths.replace(sources=["town", "country"]).sources
        ('town', 'country')
        """
        return Distribution(**{**self.arguments(), **changes})

    def __getstate__(self) -> dict[str, Any]:
        return self.arguments()

    def __setstate__(self, state: dict[str, Any]) -> None:
        Distribution.__init__(self, **state)

    @property
    def by(self) -> str:
        """What the result has an entry for: ``"network"``, ``"source"`` or ``"pair"``."""
        return checks.BY[len(self.shape)]

    @property
    def lengths(self) -> Ints:
        """The lengths that the result holds, from 0."""
        return np.arange(len(self._pmf))

    @property
    def unreachable(self) -> Numbers:
        """The share of pairs with no path. In a `truncated` result, those known to have none."""
        return self._unreachable[()]

    @property
    def unresolved(self) -> Numbers:
        """The share of pairs past the end of a `truncated` result: further apart or unreachable."""
        return self._unresolved[()]

    @cached_property
    def truncated(self) -> bool:
        """Whether the result was cut short, as by ``max_length``, and leaves pairs `unresolved`.

        A figure that would need those pairs then gives a `TruncatedWarning`.
        """
        return bool(self._unresolved.any())

    def pmf(self, l: ArrayLike) -> Numbers:  # noqa: E741
        """P(length = l): the share of all pairs that are exactly l steps apart.

        Parameters
        ----------
        l : int or array of int
            Any lengths, also beyond those that the result holds.

        Returns
        -------
        float or numpy.ndarray
            Of shape ``np.shape(l) + self.shape``.

        Examples
        --------
        >>> lengths = hd.measure(hd.Graph.from_edges([(0, 1), (1, 2), (3, 4)]))
        >>> lengths.pmf([1, 2, 3])
        array([0.3, 0.1, 0. ])
        """
        return self._look_up(self._pmf, l, 0.0, beyond=0.0)

    def cdf(self, l: ArrayLike) -> Numbers:  # noqa: E741
        """P(length ≤ l): the share of all pairs that are at most l steps apart.

        It rises to ``1 - unreachable``, not to 1.

        Parameters
        ----------
        l : int or array of int
            Any lengths, also beyond those that the result holds.

        Returns
        -------
        float or numpy.ndarray
            Of shape ``np.shape(l) + self.shape``.

        Examples
        --------
        >>> lengths = hd.measure(hd.Graph.from_edges([(0, 1), (1, 2), (3, 4)]))
        >>> lengths.cdf([1, 2, 3])
        array([0.3, 0.4, 0.4])
        """
        return self._look_up(self._cdf, l, 0.0)

    def sf(self, l: ArrayLike) -> Numbers:  # noqa: E741
        """P(length > l): the share of all pairs that are further apart than l, or have no path.

        A small tail keeps its relative precision, which ``1 - cdf(l)`` would lose.

        Parameters
        ----------
        l : int or array of int
            Any lengths, also beyond those that the result holds.

        Returns
        -------
        float or numpy.ndarray
            Of shape ``np.shape(l) + self.shape``.

        Examples
        --------
        >>> lengths = hd.measure(hd.Graph.from_edges([(0, 1), (1, 2), (3, 4)]))
        >>> lengths.sf([1, 2, 3])
        array([0.7, 0.6, 0.6])
        """
        return self._look_up(self._sf, l, np.minimum(self._sf[0] + self._pmf[0], 1.0))

    def stderr(self, l: ArrayLike) -> Numbers:  # noqa: E741
        """The standard error of ``cdf(l)``.

        It covers random error only, so it is 0 both for an exact count and for an approximate
        formula. It is NaN where the sample is too small to give one.

        Parameters
        ----------
        l : int or array of int
            Any lengths.

        Returns
        -------
        float or numpy.ndarray
            Of shape ``np.shape(l) + self.shape``.

        Examples
        --------
        >>> lengths = hd.ErdosRenyi(500, 6).simulate(10, rng=0)
        >>> print(0 < lengths.stderr(4) < 0.02)
        True
        """
        table = np.broadcast_to(0.0, self._pmf.shape) if self._stderr is None else self._stderr
        return self._look_up(table, l, 0.0)

    def mean(self) -> Numbers:
        """The mean length, over the pairs that have a path.

        Returns
        -------
        float or numpy.ndarray
            Of the result's shape; NaN where no pair has a path.

        Examples
        --------
        >>> print(hd.measure(hd.Graph.from_edges([(0, 1), (1, 2), (3, 4)])).mean())
        1.25
        """
        self._warn_if_truncated("the mean")
        return self._mean()[()]

    def mean_stderr(self) -> Numbers:
        """The standard error of `mean`. Like `stderr`, it covers random error only.

        Returns
        -------
        float or numpy.ndarray
            Of the result's shape; 0 where the result is not random.

        Examples
        --------
        >>> lengths = hd.ErdosRenyi(500, 6).simulate(10, rng=0)
        >>> print(0 < lengths.mean_stderr() < 0.05)
        True
        """
        return self._mean_stderr[()]

    def std(self) -> Numbers:
        """The standard deviation of the length, over the pairs that have a path.

        Returns
        -------
        float or numpy.ndarray
            Of the result's shape; NaN where no pair has a path.

        Examples
        --------
        >>> print(hd.measure(hd.Graph.from_edges([(0, 1), (1, 2), (3, 4)])).std().round(3))
        0.433
        """
        self._warn_if_truncated("the standard deviation")
        squares = (self._column(self.lengths) - self._mean()) ** 2
        return np.sqrt(self._among_reachable((squares * self._pmf).sum(axis=0)))[()]

    def quantile(self, q: ArrayLike) -> Numbers:
        """The least length that covers a given share of the pairs that have a path.

        Parameters
        ----------
        q : float or array_like
            The shares, from 0 to 1.

        Returns
        -------
        float or numpy.ndarray
            Whole numbers, of shape ``np.shape(q) + self.shape``; NaN where no pair has a path.

        Examples
        --------
        >>> hd.measure(hd.Graph.from_edges([(0, 1), (1, 2), (3, 4)])).quantile([0.5, 1])
        array([1., 2.])
        """
        shares = checks.floats("q", q, minimum=0, maximum=1)
        self._warn_if_truncated("a quantile")
        found = np.array([self._first_covering(share) for share in shares.ravel()])
        return np.where(self._cdf[-1] > 0, found.reshape(shares.shape + self.shape), np.nan)[()]

    def effective_diameter(self, q: float = 0.9) -> Numbers:
        """The length within which most pairs that have a path lie.

        It is `quantile`, with the CDF interpolated linearly between whole lengths.

        Parameters
        ----------
        q : float, default 0.9
            The share of those pairs to cover, above 0 and at most 1.

        Returns
        -------
        float or numpy.ndarray
            Of the result's shape; NaN where no pair has a path.

        Examples
        --------
        >>> lengths = hd.measure(hd.Graph.from_edges([(0, 1), (1, 2), (3, 4)]))
        >>> print(lengths.effective_diameter().round(2))
        1.6
        """
        share = checks.real("q", q, maximum=1, positive=True)
        self._warn_if_truncated("the effective diameter")
        length = self._first_covering(share)[np.newaxis]
        covered, step = (np.take_along_axis(t, length, 0)[0] for t in (self._cdf, self._pmf))
        excess = np.clip(_ratio(covered - share * self._cdf[-1], step), 0, 1)
        return np.maximum(length[0] - excess, 0.0)[()]

    def efficiency(self) -> Numbers:
        """The mean of 1 / length over all pairs, in which a pair with no path counts 0.

        For a whole network this is the global efficiency, and by source the harmonic closeness.

        Returns
        -------
        float or numpy.ndarray
            Of the result's shape; NaN for an entry that has no pairs.

        Examples
        --------
        >>> print(hd.measure(hd.Graph.from_edges([(0, 1), (1, 2), (3, 4)])).efficiency().round(2))
        0.35
        """
        self._warn_if_truncated("the efficiency")
        inverse = (self._pmf[1:] / self._column(self.lengths[1:])).sum(axis=0)
        return _ratio(inverse, self._pmf.sum(axis=0) + self._unreachable + self._unresolved)[()]

    def plot(self, kind: str = "cdf", *, ax: "Axes | None" = None, **options: Any) -> "Axes":
        """Draw the distribution with matplotlib, as `hopdist.plot.distribution` does.

        Parameters
        ----------
        kind : {"cdf", "pmf", "sf"}, default "cdf"
            Draw P(length ≤ l), P(length = l) or P(length > l).
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.
        **options
            Passed to ``Axes.errorbar``.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.

        Examples
        --------
        >>> ax = hd.ErdosRenyi(1000, 4).geodesics().plot("pmf")
        """
        from ..plot import distribution

        return distribution(self, kind, ax=ax, **options)

    def to_pandas(self) -> "pandas.DataFrame":
        """The result as a table, with a row for each length, source and target.

        Returns
        -------
        pandas.DataFrame
            Its columns are ``length``, any ``source`` and ``target``, ``pmf``, ``cdf``, ``sf`` and
            ``unreachable``. A random result adds ``stderr``, a search of graphs adds ``count`` and
            ``unreachable_pairs``, and a truncated result adds ``unresolved``.

        Examples
        --------
        >>> lengths = hd.measure(hd.Graph.from_edges([(0, 1), (1, 2), (3, 4)]))
        >>> lengths.to_pandas()[["length", "pmf", "count"]]
           length  pmf  count
        0       0  0.0      0
        1       1  0.3      6
        2       2  0.1      2
        """
        from ..io.store.export import to_pandas

        return to_pandas(self)

    def to_xarray(self) -> "xarray.Dataset":
        """The result as labelled arrays. It needs the extra ``hopdist[tables]``.

        Returns
        -------
        xarray.Dataset
            The columns of `to_pandas`, over the dimensions ``length``, and any ``source`` and
            ``target``.

        Examples
        --------
        >>> model = hd.SBM(1000, [[12, 2], [2, 8]], names=["town", "country"])
        >>> arrays = model.geodesics(by="pair").to_xarray()
        >>> round(arrays["cdf"].sel(length=4, source="town", target="country").item(), 2)
        0.65
        """
        from ..io.store.export import to_xarray

        return to_xarray(self)

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """Write the table of `to_pandas` as CSV.

        A name that a spreadsheet would run as a formula, such as ``=A1``, gets an apostrophe in
        front.

        Parameters
        ----------
        path : path, optional
            The file, which is replaced if it exists.

        Returns
        -------
        str or None
            The text, if there is no path.

        Examples
        --------
        >>> print(hd.measure(hd.Graph.from_edges([(0, 1)])).to_csv(), end="")
        length,pmf,cdf,sf,count,unreachable,unreachable_pairs
        0,0.0,0.0,1.0,0,0.0,0
        1,1.0,1.0,0.0,2,0.0,0
        """
        from ..io.store.export import to_csv

        return to_csv(self, path)

    def to_json(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """Write the result as one JSON object.

        It has the arrays of `to_xarray`, where ``lengths``, ``sources``, ``targets`` and ``counts``
        are plural, and also ``method``, ``given``, ``by``, ``truncated``, ``mean`` and ``info``.
        NaN, infinity and the mean of a truncated result are null.

        Parameters
        ----------
        path : path, optional
            The file, which is replaced if it exists.

        Returns
        -------
        str or None
            The text, if there is no path.

        Examples
        --------
        >>> import json
        >>> lengths = hd.measure(hd.Graph.from_edges([(0, 1), (1, 2), (3, 4)]))
        >>> json.loads(lengths.to_json())["counts"]
        [0, 6, 2]
        """
        from ..io.store.export import to_json

        return to_json(self, path)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result, exactly, to a file that `hopdist.load` opens.

        Parameters
        ----------
        path : path
            The file, which is replaced if it exists.

        Examples
        --------
        >>> hd.ErdosRenyi(1000, 4).geodesics().save("lengths.hopdist")
        >>> hd.load("lengths.hopdist").method
        'analytic'
        """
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

    def _repr_html_(self) -> str:
        from ..io.store.notebook import of_distribution

        return of_distribution(self)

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
                f"up to {self._unresolved.max():.3g} of the mass; raise {option('max_length')}",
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

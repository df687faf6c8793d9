"""Whether a graph is a small world: paths as short as a random graph's, and far more triangles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import __version__
from .._runtime import checks
from .._runtime.aliases import Advance, Floats, Rng
from .._runtime.runner import execute
from .._runtime.tasks import Piece, Task, digest
from .._runtime.threads import thread_limit
from .._runtime.warnings import AccuracyWarning, warn
from .._runtime.wording import option
from ..data.graph import Graph, as_graph
from ..empirical.summary import Summary, summarise
from ..models.base import Model
from ..models.degree_block import DegreeBlockModel

# Up to so many nodes all are sources, and beyond that so many: in the graph, and in a null graph.
_OWN_LIMITS, _NULL_LIMITS = (50_000, 8192), (5000, 512)


@dataclass(frozen=True)
class SmallWorld:
    """A graph's mean length and clustering, beside those of a null model's graphs.

    Attributes
    ----------
    length, clustering, reachable : float
        The mean length over the pairs that a path joins, the share of connected triples that are
        closed, and the share of pairs that a path joins.
    length_stderr : float
        The standard error of ``length``, which is 0 if all nodes were sources.
    null_length, null_clustering, null_reachable : float
        The means of the same over the ``samples`` null graphs.
    null_length_std, null_clustering_std : float
        Their standard deviations from graph to graph, which include any error of sampled sources.
    sigma, sigma_stderr : float
        (clustering / null_clustering) / (length / null_length), and its standard error.
    sigma_is_bound : bool
        Whether the null graphs had no triangle, so that ``sigma`` is only a lower bound.
    directed : bool
        Whether paths followed arcs.
    notes : tuple of str
        What to bear in mind in reading these figures.
    samples : int
        How many null graphs were drawn.

    Examples
    --------
    It prints as a table, in a notebook too. A clique is the only graph with its degrees.

    >>> clique = hd.Graph.from_edges([(i, j) for i in range(5) for j in range(i)])
    >>> print(hd.small_world(clique, rng=0))
    |                 |    graph |     null | its spread |
    | :-------------- | -------: | -------: | ---------: |
    | mean length     |        1 |        1 |          0 |
    | clustering      |        1 |        1 |          0 |
    | reachable pairs |        1 |        1 |            |
    <BLANKLINE>
    sigma = 1 ± 0, from 20 null graphs
    """

    length: float
    length_stderr: float
    clustering: float
    reachable: float
    null_length: float
    null_length_std: float
    null_clustering: float
    null_clustering_std: float
    null_reachable: float
    sigma: float
    sigma_stderr: float
    sigma_is_bound: bool
    samples: int
    directed: bool
    notes: tuple[str, ...]

    def __str__(self) -> str:
        figures = {
            "mean length": (self.length, self.null_length, f"{self.null_length_std:.2g}"),
            "clustering": (
                self.clustering,
                self.null_clustering,
                f"{self.null_clustering_std:.2g}",
            ),
            "reachable pairs": (self.reachable, self.null_reachable, ""),
        }
        rows = [
            ("", "graph", "null", "its spread"),
            (":" + "-" * 14, *("-" * width + ":" for width in (7, 7, 9))),
            *((name, f"{a:.4g}", f"{b:.3g}", std) for name, (a, b, std) in figures.items()),
        ]
        table = "\n".join("| {:<15} | {:>8} | {:>8} | {:>10} |".format(*row) for row in rows)
        sigma = f"sigma {'>' if self.sigma_is_bound else '='} {self.sigma:.4g}"
        sigma += f" ± {self.sigma_stderr:.2g}, from {self.samples:,} null graphs"
        return "\n\n".join([table, sigma, *(f"note: {note}" for note in self.notes)])

    def _repr_markdown_(self) -> str:
        return str(self)


def small_world(
    graph: Any,
    null: Model | None = None,
    samples: int = 20,
    rng: Rng = None,
    *,
    sample: int | None = None,
    threads: int | None = None,
    progress: bool = False,
    executor: Any = None,
) -> SmallWorld:
    """Compare a graph's mean length and clustering with those of random graphs.

    Parameters
    ----------
    graph : Graph, sparse matrix, square array, or a graph of another library
        It needs an edge. Directions are dropped if ``null`` has none, and always for clustering.
    null : Model, optional
        A model with as many nodes. The default is a random simple graph with the same degrees,
        or for a directed graph the same in- and out-degrees.
    samples : int
        How many graphs to draw from the null. Their spread needs at least 2.
    rng : seed or numpy.random.Generator, optional
        For the null graphs, and any sampled sources.
    sample : int, optional
        Search each graph from so many random sources. By default the graph is searched from all
        nodes up to 50,000 and from 8,192 beyond; a null graph from all up to 5,000, and from 512.
    threads, progress, executor : optional
        The threads to use, whether to show a bar, and where to run pieces of the work. None of
        these changes the result.

    Returns
    -------
    SmallWorld
        A ``sigma`` well above 1 marks a small world.

    Notes
    -----
    Triangles are counted exactly, in O(m^1.5). Each graph costs a draw and a search besides.

    Lengths are over the pairs that a path joins, in all components, in the graph and the null
    alike. A graph with no triangle has a clustering and a σ of 0. If the graph has triangles and no
    null graph does, σ is a lower bound with 95% confidence, and an `AccuracyWarning` says so.

    Examples
    --------
    >>> import hopdist as hd
    >>> ring = [(i, (i + step) % 100) for i in range(100) for step in (1, 2, 3)]
    >>> found = hd.small_world(hd.Graph.from_edges(ring), rng=0)
    >>> found.clustering, round(found.length, 2), found.sigma > 3
    (0.6, 8.76, True)
    """
    samples = checks.integer("samples", samples, 2, 10**9)
    sample = None if sample is None else checks.integer("sample", sample, 2)
    generator, given = checks.generator(rng), as_graph(graph)
    if given.n_edges == 0:
        raise ValueError(f"graph must have an edge to have a mean length, not {given!r}")
    if null is None:
        graph, null = given, DegreeBlockModel.fit(given, np.zeros(given.n, dtype=int))
    else:
        _check_null(null, given)
        graph = as_graph(given, directed=null.directed)
    where: dict[str, Any] = {"progress": progress, "executor": executor}
    task = _NullTask(null, samples, sample, checks.native_seed(generator))
    with thread_limit(threads):
        own = summarise(graph, _sources(graph.n, sample, _OWN_LIMITS), generator, **where)
        drawn = execute(task, threads=threads, **where)
    notes = ["directions were dropped, as the null has none"] * (given.directed != graph.directed)
    return _compared(own, drawn, graph.directed, notes)


def _check_null(null: object, graph: Graph) -> None:
    if not isinstance(null, Model):
        raise TypeError(f"null must be a model, such as an ErdosRenyi, not {checks.quote(null)}")
    if null.n != graph.n:
        raise ValueError(f"null must have the graph's {graph.n:,} nodes, not {null.n:,}")
    if null.directed and not graph.directed:
        raise ValueError(f"null must be undirected, as the graph is, not {null!r}")


def _sources(n: int, sample: int | None, limits: tuple[int, int]) -> int:
    return sample or (n if n <= limits[0] else limits[1])


@dataclass(eq=False)
class _NullTask(Task[Floats]):
    """Null graphs, each with a stream of its own. The result has a `Summary` in each row."""

    kind = "small_world"
    unit = "samples"

    null: Model
    units: int
    sample: int | None
    seed: int

    def run(self, start: int, stop: int, advance: Advance | None) -> Piece:
        rows = []
        for number in range(start, stop):
            generator = np.random.default_rng([self.seed, number])
            graph = self.null.sample(generator)
            if graph.n_edges == 0:
                raise ValueError(
                    f"null gave a graph with no edge, which has no mean length: {self.null!r}"
                )
            rows.append(summarise(graph, _sources(graph.n, self.sample, _NULL_LIMITS), generator))
            if advance:
                advance(1)
        return {"rows": np.array(rows, dtype=np.float64)}

    def describe(self) -> dict[str, Any]:
        return {}

    def fingerprint(self) -> str:
        settings = self.units, self.sample, self.seed
        return digest(self.kind, __version__, self.null.fingerprint(), settings)

    @staticmethod
    def combine(description: dict[str, Any], pieces: Sequence[Piece]) -> Floats:
        return np.concatenate([piece["rows"] for piece in pieces])


def _compared(own: Summary, drawn: Floats, directed: bool, notes: list[str]) -> SmallWorld:
    samples = len(drawn)
    shifts = drawn - drawn[0]  # Graphs that agree then have no spread from rounding.
    mean = Summary(*(drawn[0] + shifts.mean(axis=0)).tolist())
    std = Summary(*shifts.std(axis=0, ddof=1).tolist())
    each = dict(zip(Summary._fields, shifts.T, strict=True))
    # Having seen no triangle, one can rule out 3 among them all with 95% confidence.
    divisor = mean.clustering or 9 / max(mean.triples * samples, 9)
    sigma = own.clustering / divisor * mean.length / own.length
    changes = each["length"] / mean.length - each["clustering"] / divisor
    variance = changes.var(ddof=1) / samples + (own.length_stderr / own.length) ** 2

    if not 2 / 3 < own.reachable / mean.reachable < 3 / 2:
        notes.append(
            f"paths join {100 * own.reachable:.3g}% of the graph's pairs and "
            f"{100 * mean.reachable:.3g}% of the null's, so their lengths are hard to compare; "
            "try the largest component"
        )
    is_bound = mean.clustering == 0 < own.clustering
    if is_bound:
        notes.append(
            f"none of the {samples} null graphs has a triangle, so sigma is only a lower bound; "
            f"more {option('samples')} would raise it"
        )
        warn(notes[-1], AccuracyWarning)
    return SmallWorld(
        length=own.length,
        length_stderr=own.length_stderr,
        clustering=own.clustering,
        reachable=own.reachable,
        null_length=mean.length,
        null_length_std=std.length,
        null_clustering=mean.clustering,
        null_clustering_std=std.clustering,
        null_reachable=mean.reachable,
        sigma=sigma,
        sigma_stderr=sigma * math.sqrt(variance),
        sigma_is_bound=is_bound,
        samples=samples,
        directed=directed,
        notes=tuple(notes),
    )

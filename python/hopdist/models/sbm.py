"""The stochastic block model."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats, Ints, Numbers
from .._runtime.cached import cached_property
from .._runtime.limits import require_memory
from ..data.graph import as_graph
from ..data.labels import label_codes
from ..sampling.sampler import Sampler
from ..sampling.types import block_sampler
from ..theory.discrete import Blocks
from .base import Model


class SBM(Model):
    """The stochastic block model: the chance of an edge depends on the blocks of its two ends.

    Nodes in blocks a and b are joined independently, with probability ``affinity[a, b] / n``. Give
    ``n``, for nodes that each draw their block at random, or ``sizes``, for blocks of fixed size.

    Parameters
    ----------
    n : int, optional
        The number of nodes, each of which draws its block at random.
    affinity : k × k array_like
        The matrix of edge probabilities between blocks, times n. It is required, and must be
        symmetric unless the model is directed.
    proportions : array_like, optional
        The expected share of the nodes in each block. They sum to 1, and are equal by default.
    directed : bool, default False
        Draw the two directions of each edge independently. Entry (a, b) is then for arcs from a to
        b.
    names : sequence, optional
        A name for each block.
    sizes : array_like of int, optional
        The exact number of nodes in each block, in place of n and proportions.

    See Also
    --------
    SBM.planted : Equal blocks, with one number for how much they keep to themselves.
    SBM.fit : The model of a labelled graph.
    SBM.from_connectedness : The model of a table of ties between regions.

    Notes
    -----
    With ``sizes``, expected degrees leave out a node's pairing with itself. Otherwise they are n
    times its mean edge probability.

    A prediction costs O(k²) for each source block and length, at any n. A sampled graph of m edges
    costs O(n + m + k²).

    References
    ----------
    Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles", arXiv:2111.02330,
    section "Stochastic block model".

    Examples
    --------
    >>> model = hd.SBM(10**5, [[20, 2], [2, 5]], proportions=[0.2, 0.8], names=["core", "rest"])
    >>> model.degrees()
    array([5.6, 4.4])
    >>> model.mean_lengths().round(1)
    array([[6.8, 7.3],
           [7.3, 7.7]])
    """

    affinity: Floats
    proportions: Floats
    sizes: Ints | None

    def __init__(
        self,
        n: int | None = None,
        affinity: ArrayLike | None = None,
        proportions: ArrayLike | None = None,
        directed: bool = False,
        names: Sequence[Any] | None = None,
        *,
        sizes: ArrayLike | None = None,
    ) -> None:
        matrix = checks.floats("affinity", affinity, 2, minimum=0)
        blocks = len(matrix)
        if matrix.shape != (blocks, blocks) or not blocks:
            raise ValueError(f"affinity must be square and not empty, not of shape {matrix.shape}")
        if sizes is None:
            if n is None:
                raise TypeError("an SBM needs n (with proportions), or sizes")
            n, fixed, shares = checks.integer("n", n, 1), None, _proportions(proportions, blocks)
        else:
            if proportions is not None:
                raise TypeError("give sizes or proportions, not both")
            fixed = _one_for_each_block("sizes", checks.integers("sizes", sizes, 1), blocks)
            total = checks.integer("the sum of sizes", sum(fixed.tolist()), 1)
            if n is not None and n != total:
                raise ValueError(f"n must be the sum of sizes, {total}, not {checks.quote(n)}")
            n, shares = total, checks.frozen(fixed / total)
        if matrix.max() > n * (1 + 1e-14):
            a, b = np.unravel_index(matrix.argmax(), matrix.shape)
            raise ValueError(
                f"affinity[{a}, {b}] must be at most n={n}, for an edge probability of 1, "
                f"not {checks.quote(matrix[a, b])}"
            )
        if not checks.flag("directed", directed):
            matrix = checks.symmetric("affinity", matrix)
        self._set(n=n, affinity=matrix, proportions=shares, sizes=fixed, directed=bool(directed))
        self._set(names=None if names is None else block_names(names, blocks))

    @classmethod
    def planted(
        cls, n: int, blocks: int, mean_degree: float, homophily: float, directed: bool = False
    ) -> "SBM":
        """The planted partition: equally likely blocks that all have the same mean degree.

        For k blocks, mean degree d and homophily δ, the affinity is d − δ / k between blocks, and δ
        more than that within one.

        Parameters
        ----------
        n : int
            The number of nodes.
        blocks : int
            The number of blocks.
        mean_degree : float
            The expected degree of every node.
        homophily : float
            How much larger the affinity is within a block than between blocks. It runs from −d
            k / (k − 1), with no edge within a block, through 0, which is Erdős–Rényi, to d k, with
            no edge between blocks.
        directed : bool, default False
            Draw the two directions of each edge independently.

        Returns
        -------
        SBM
            A model in which each node draws its block.

        Examples
        --------
        >>> hd.SBM.planted(1000, blocks=2, mean_degree=6, homophily=8).affinity
        array([[10.,  2.],
               [ 2., 10.]])
        """
        k = checks.integer("blocks", blocks, 1)
        require_memory(32 * k * k, f"an affinity matrix of {k:,} blocks", "use fewer blocks")
        degree = checks.real("mean_degree", mean_degree, 0)
        lowest = -degree * k / (k - 1) * (1 + 1e-14) if k > 1 else -np.inf
        delta = checks.real("homophily", homophily, lowest, degree * k * (1 + 1e-14))
        affinity = delta * np.eye(k) + (degree - delta / k)
        affinity[affinity < 1e-14 * degree] = 0.0  # At either end, rounding must not leave a link.
        return cls(n, affinity, directed=directed)

    @classmethod
    def fit(cls, graph: Any, labels: Any = None, *, unlabelled: Any = None) -> "SBM":
        """The maximum-likelihood block model of a graph whose nodes have labels.

        The edge probability of two blocks is the share of their pairs of nodes that are joined, so
        the model has exactly the graph's mean degree. It ignores how degrees vary within a block,
        which `DegreeBlockModel.fit` keeps.

        Parameters
        ----------
        graph : graph
            The graph to fit. It may be anything that `Graph` accepts.
        labels : sequence, mapping or str, optional
            The block of each node. Give one label for each node, a mapping from node name, or the
            name of a node attribute. The default is the graph's own labels, or else one block.
        unlabelled : optional
            The name of a block for the nodes that have no label. Without it they are an error.

        Returns
        -------
        SBM
            A model with fixed sizes and the graph's direction. Its blocks are named by the labels,
            in sorted order.

        Notes
        -----
        Once the labels are sorted, it costs O(n + m + k²) for m edges and k blocks.

        References
        ----------
        Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles",
        arXiv:2111.02330, section "Labeled empirical network".

        Examples
        --------
        >>> path = hd.Graph.from_edges([(0, 1), (1, 2), (2, 3)])
        >>> model = hd.SBM.fit(path, ["a", "a", "b", "b"])
        >>> model.names, model.mean_degree
        (('a', 'b'), 1.5)
        >>> model.affinity / model.n
        array([[1.  , 0.25],
               [0.25, 1.  ]])
        """
        graph = as_graph(graph)
        if graph.n == 0:
            raise ValueError("a block model cannot be fitted to a graph with 0 nodes")
        if labels is None:
            labels = np.zeros(graph.n, dtype=int) if graph.labels is None else graph.labels
        codes, names = label_codes(graph, labels, unlabelled)
        k = len(names)
        require_memory(48 * k * k, f"a model with {k:,} blocks", "use fewer distinct labels")
        pair_codes = np.repeat(codes * k, graph.degrees()) + codes[graph.indices]
        edges = np.bincount(pair_codes, minlength=k * k).reshape(k, k)
        sizes = np.bincount(codes)
        pairs = np.outer(sizes, sizes) - np.diag(sizes)
        affinity = graph.n * (edges / np.maximum(pairs, 1))
        return cls(sizes=sizes, affinity=affinity, directed=graph.directed, names=names)

    @classmethod
    def from_connectedness(
        cls,
        table: Any,
        population: Any,
        mean_degree: float = 189.4,
        *,
        columns: Sequence[str | int | None] | None = None,
        population_columns: Sequence[str | int | None] | None = None,
        drop_missing: bool = False,
        encoding: str | None = None,
        decimal: str | None = None,
    ) -> "SBM":
        """A block model of people in regions, from a table of how connected the regions are.

        Each region is a block, and the affinities are in proportion to the table's values, such as
        those of Meta's Social Connectedness Index.

        Parameters
        ----------
        table : path, DataFrame, Series, mapping or array
            The connectedness of regions, as rows of region, region and value, or as a square
            matrix. A pair that the rows leave out takes the value of its reverse if the table is
            symmetric wherever it gives both, and is otherwise 0.
        population : path, DataFrame, Series, mapping or array
            The number of people in each region. Where either table lacks names, the two are matched
            in order.
        mean_degree : float, default 189.4
            The mean degree to which the table is scaled. The default is that of Facebook
            friendships, as in the reference.
        columns : sequence of str or int, optional
            The table's columns of region, region and value, by name or by position from 0.
        population_columns : sequence of str or int, optional
            The population's columns of region and people, by name or by position from 0.
        drop_missing : bool, default False
            Leave out the regions that only one of the tables has. Otherwise they are an error that
            names them.
        encoding : str, optional
            The text encoding of the files. By default it is detected.
        decimal : {".", ","}, optional
            The decimal mark, for files whose numbers could be read with either.

        Returns
        -------
        SBM
            A model with a node for each person, which is directed if the table is not symmetric.
            Its regions are in the order of a square table, or else sorted.

        References
        ----------
        Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles",
        arXiv:2111.02330, section "Labeled empirical network".

        Examples
        --------
        >>> table = {("North", "North"): 9, ("North", "South"): 1, ("South", "South"): 6}
        >>> model = hd.SBM.from_connectedness(table, {"North": 2e6, "South": 5e6}, mean_degree=150)
        >>> model.n, model.names, model.degrees().round()
        (7000000, ('North', 'South'), array([117., 163.]))
        """
        from ..io.connectedness import connectedness_blocks

        return cls(
            **connectedness_blocks(
                table,
                population,
                mean_degree,
                columns=columns,
                population_columns=population_columns,
                drop_missing=drop_missing,
                encoding=encoding,
                decimal=decimal,
            )
        )

    def closed_sf(self, l: ArrayLike) -> Numbers:  # noqa: E741
        """P(length > l) for each pair of blocks, by the approximate closed form.

        That is exp(−(B / n) Σ (Π B)^(i − 1)), summed for i from 1 to l, where B is the affinity and
        Π has the proportions on its diagonal. The form counts walks in place of paths, so it suits
        short lengths. Where there is a giant component it says nothing of the pairs that have no
        path.

        Parameters
        ----------
        l : int or array of int
            The lengths, from 0.

        Returns
        -------
        numpy.ndarray
            Of shape ``np.shape(l) + (k, k)``, for k blocks.

        Examples
        --------
        >>> hd.SBM(1000, [[6, 1], [1, 3]]).closed_sf(3).round(3)
        array([[0.921, 0.979],
               [0.979, 0.982]])
        """
        lengths = checks.integers("l", l)
        longest = max(int(lengths.max(initial=1)), 1)
        return self.geodesics("approx_closed", by="pair", max_length=longest).sf(lengths)

    def arguments(self) -> dict[str, Any]:
        drawn = {"n": self.n, "proportions": self.proportions}
        membership: dict[str, Any] = drawn if self.sizes is None else {"sizes": self.sizes}
        rest = {"affinity": self.affinity, "directed": self.directed, "names": self.names}
        return membership | rest

    @cached_property
    def structure(self) -> Blocks:
        counts = self.n * self.proportions if self.sizes is None else self.sizes.astype(np.float64)
        probabilities, fixed = np.minimum(self.affinity / self.n, 1.0), self.sizes is not None
        return Blocks(self.n, counts, probabilities, self.directed, fixed, self.names)

    @cached_property
    def sampler(self) -> Sampler:
        return block_sampler(self.structure)


def _proportions(proportions: ArrayLike | None, blocks: int) -> Floats:
    if proportions is None:
        return checks.frozen(np.full(blocks, 1 / blocks))
    shares = checks.floats("proportions", proportions, 1, minimum=0)
    total = _one_for_each_block("proportions", shares, blocks).sum()
    if abs(total - 1) > 1e-6:
        raise ValueError(f"proportions must sum to 1, not {total:.9g}: {checks.quote(shares)}")
    # Shares that are right up to rounding stay as they are, so that a saved model is the same one.
    return shares if abs(total - 1) < 1e-14 else checks.frozen(shares / total)


def block_names(names: Any, blocks: int) -> tuple[Any, ...]:
    """A caller's names for some blocks, checked."""
    if isinstance(names, str) or not hasattr(names, "__len__"):
        raise TypeError(f"names must be a sequence, not {checks.quote(names)}")
    plain = tuple(name.item() if isinstance(name, np.generic) else name for name in names)
    if len(set(plain)) < len(_one_for_each_block("names", plain, blocks)):
        raise ValueError(f"names must all differ, not {checks.quote(plain)}")
    return plain


def _one_for_each_block(name: str, values: Any, blocks: int) -> Any:
    if len(values) != blocks:
        raise ValueError(
            f"{name} must have an entry for each of the {blocks} blocks of affinity, "
            f"not {checks.quote(values)}"
        )
    return values

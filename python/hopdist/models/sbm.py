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
    """Nodes in blocks a and b are joined with probability ``affinity[a, b] / n``.

    Parameters
    ----------
    n, proportions
        Each of ``n`` nodes draws its block independently. Proportions sum to 1, and are equal by
        default.
    sizes
        Fixed block sizes, in place of ``n`` and ``proportions``.
    affinity : k × k array
        Symmetric, unless ``directed``.
    names : sequence, optional
        A name for each block.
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
        """The planted partition: k equal blocks with affinity δ I + (d − δ / k).

        The homophily δ runs from −d k / (k − 1), with no edge within a block, through 0, which is
        Erdős–Rényi, to d k, with no edge between blocks.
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
        """The maximum-likelihood model of a labelled graph, with fixed sizes.

        ``labels`` is one label for each node, a mapping from node name, or the name of a node
        attribute; by default the graph's own labels, or else one block. Nodes without a label join
        the block ``unlabelled``. Blocks are in the sorted order of their names.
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
        """A block for each region, with affinities in proportion to their connectedness.

        ``table`` is long (region, region, value) or square, and ``population`` gives each region's
        people; either is a path or an object in memory. The affinities are scaled to
        ``mean_degree``. The rest is as in `hopdist.io.connectedness.read_connectedness`.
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
        """The approximate closed form of P(length > l) for each pair of blocks, of shape l × k × k.

        That is exp(−(B / n) Σ (Π B)^(i − 1)), summed for i from 1 to l.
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

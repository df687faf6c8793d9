"""A finite space."""

import heapq
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._runtime import checks
from .._runtime.aliases import Floats, Ints, Rng
from .base import MOST_GRID_DIMENSIONS, Rule, Space


class PointCloud(Space):
    """Positions that are drawn from a list of points, such as an embedding of a graph.

    Points are drawn with replacement, so a graph has some twice and lacks others. For exactly one
    node at each point, use the model's ``to_ensemble(points)``.

    Parameters
    ----------
    points : array_like
        Numbers, or a vector in each row.
    weights : array_like, optional
        How likely each point is, in any unit. By default they are equally likely.

    Notes
    -----
    A model sums exactly over a cloud of up to 512 points. In a larger one it merges nearby points,
    ever fewer until the result settles.

    Examples
    --------
    >>> hd.spaces.PointCloud([0.0, 1.0], weights=[3, 1]).weights
    array([0.75, 0.25])
    """

    points: Floats
    weights: Floats

    def __init__(self, points: ArrayLike, weights: ArrayLike | None = None) -> None:
        array = checks.floats("points", points)
        if array.ndim not in (1, 2) or not array.size:
            raise ValueError(
                f"points must be a list of numbers or vectors, not shape {array.shape}"
            )
        shares = checks.floats("weights", np.ones(len(array)) if weights is None else weights, 1, 0)
        if len(shares) != len(array) or not shares.any():
            raise ValueError(
                f"weights must have an entry for each of {len(array)} points, and not all be 0: "
                f"{checks.quote(weights)}"
            )
        if abs(shares.sum() - 1) > 1e-14:
            shares = checks.frozen(shares / shares.sum())
        self._set(points=array, weights=shares, shape=array.shape[1:], dimension=array[0].size)

    def sample(self, size: int, rng: Rng = None) -> Floats:
        return self.transform(checks.generator(rng).random((checks.integer("size", size), 1)))

    def rule(self, size: int) -> Rule:
        """The cloud itself, or one member from each of some groups of nearby points.

        Parameters
        ----------
        size : int
            The most points that the rule may have.

        Returns
        -------
        points : numpy.ndarray
            A point in each row.
        weights : numpy.ndarray
            The share of the nodes that each stands for.

        Examples
        --------
        >>> points, weights = hd.spaces.PointCloud([0, 1, 2, 50]).rule(2)
        >>> points, weights
        (array([ 1., 50.]), array([0.75, 0.25]))
        """
        return self.product_rule(checks.integer("size", size, 1))

    def moments(self) -> tuple[Floats, Floats]:
        points = self.points.reshape(len(self.points), -1)
        weighted = self.weights[:, None] * points
        return weighted.sum(axis=0), np.einsum("ui,uj", weighted, points)

    def arguments(self) -> dict[str, Any]:
        return {"points": self.points, "weights": self.weights}

    def transform(self, cube: Floats) -> Floats:
        ends = np.cumsum(self.weights)
        return self.points[np.searchsorted(ends, cube[:, 0] * ends[-1], side="right")]

    def typical_points(self) -> Floats:
        return self.points

    def product_rule(self, size: int) -> Rule:
        kept = self.weights > 0
        if size >= kept.sum():
            return Rule(self.points[kept], self.weights[kept])
        points, weights = self.points[kept], self.weights[kept]
        groups = self._groups(Rule(points, weights), size, by_spread=True)
        totals = np.bincount(groups, weights).astype(np.float64)
        # A kernel may mean nothing between the points, so each group is stood for by a member.
        if self.dimension <= MOST_GRID_DIMENSIONS:
            columns = points.reshape(len(groups), -1).T
            keys: Any = sum(
                (x - (np.bincount(groups, weights * x) / totals)[groups]) ** 2 for x in columns
            )
        else:  # The most central one would be far from typical, so one is drawn by weight.
            keys = np.random.default_rng(0).exponential(size=len(groups)) / weights
        order = np.lexsort((keys, groups))
        return Rule(points[order[np.searchsorted(groups[order], np.arange(len(totals)))]], totals)

    def cells(self, count: int) -> tuple[Rule, Ints]:
        rule = self.product_rule(max(4096, count))
        return rule, self._groups(rule, count, by_spread=False)

    @staticmethod
    def _groups(rule: Rule, count: int, by_spread: bool) -> Ints:
        """Keep halving the group that has most spread, or most weight, along its longest axis."""
        points = rule.points.reshape(len(rule.weights), -1)
        groups = np.zeros(len(points), dtype=np.int64)
        queue: list[tuple[float, int, Ints, Any]] = []

        def offer(members: Ints) -> None:
            part, weights = points[members], rule.weights[members]
            deviations = part - np.average(part, axis=0, weights=weights)
            spreads = np.einsum("u,ui->i", weights, deviations**2)
            upper = deviations[:, spreads.argmax()] > 0
            if upper.any() and not upper.all():
                priority = spreads.sum() if by_spread else weights.sum()
                heapq.heappush(queue, (-priority, int(members[0]), members, upper))

        offer(np.arange(len(points)))
        for number in range(1, count):
            if not queue:
                break
            _, _, members, upper = heapq.heappop(queue)
            groups[members[upper]] = number
            offer(members[upper])
            offer(members[~upper])
        return groups

"""The methods on a continuous model: each runs on quadrature rules, as fine as it needs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from typing import TYPE_CHECKING, Any

import numpy as np

from .._runtime.aliases import Floats
from .._runtime.warnings import AccuracyWarning, warn
from .._runtime.wording import call
from ..data.distribution import Distribution
from ..spaces.base import Rule
from ..spaces.refinement import (
    MOST_POINTS,
    Goal,
    as_usual,
    cdf_distance,
    lengths_of,
    relative_distance,
)
from .chain import run_chain
from .forms import PredictionTask, means_on
from .request import Declared, Request
from .walks import from_walks

if TYPE_CHECKING:  # Block models need not pay for importing these.
    from ..spaces.continuum import Continuum
    from ..spaces.discretised import Discretised
    from ..spaces.quadrature import Quadrature

MOST_CELLS = 700


def forms(model: Declared[Continuum], request: Request) -> Distribution:
    """A prediction, with the size and the estimated error of its rule in its ``info``."""
    nodes, quadrature = model.structure, model.structure.quadrature
    request = _with_points(nodes, request)
    if request.by == "pair" and (walks := _walks(nodes, request)) is not None:
        axes = {"sources": request.sources, "targets": request.targets}
        return from_walks(walks, request, **axes, info={"integration_error": 0.0})
    request = replace(request, tol=request.tol or quadrature.tol)
    if request.sources is None and not next(quadrature.levels()).exact:
        result, error = _pooled(quadrature, request)
    else:
        count = len(nodes.chosen_points("sources", request.sources))
        result, error = quadrature.refined(
            "the distribution",
            lambda level: _on_rule(level, request, request.sources),
            cdf_distance,
            _goal(quadrature, request),
            count if count > 16 else 1,
        )
    return result.replace(info=result.info | {"integration_error": error})


def forms_from_moments(model: Declared[Continuum], request: Request) -> Distribution:
    """With only moments, the pool is Jensen's bound: the pair of two nodes at the mean."""
    centre = model.structure.space.moments()[0][None]
    pair = replace(request, sources=centre, targets=centre)
    if request.whole and (walks := _walks(model.structure, pair)) is not None:
        return from_walks((w[0, 0] for w in walks), request, info={"jensen_bound": True})
    return forms(model, request)


def means(model: Declared[Continuum], request: Request) -> Floats:
    """The forms' mean lengths."""
    request = _with_points(model.structure, request)
    x, y = request.sources, request.targets
    if _walks(model.structure, request) is not None:
        parts = np.array_split(x, 1 + len(x) * len(y) // 20_000)
        return np.concatenate([forms(model, replace(request, sources=p)).mean() for p in parts])
    quadrature = model.structure.quadrature
    goal = _goal(quadrature, request)
    return quadrature.refined(
        "mean lengths", lambda level: means_on(level, request), relative_distance, goal, len(x)
    )[0]


def chain(model: Declared[Continuum], request: Request) -> Distribution:
    """The chain on the `cells`."""
    request = _with_points(model.structure, request)
    level, error = cells(model.structure.quadrature)
    query = level.query(request.sources, request.targets)
    result = run_chain(query, level.giants_of(query), request)
    return result.replace(info=result.info | {"points": len(level), "integration_error": error})


def cells(quadrature: Quadrature) -> tuple[Discretised, float]:
    """The rule for methods whose cost rises steeply with its size, and its error in a CDF."""
    if quadrature.cells is None:
        quadrature.cells = _chosen_cells(quadrature)
    level, error = quadrature.cells
    if error > 0.01:
        warn(
            f"the {len(level)} cells that the chain and betweenness use are too coarse for this "
            f"kernel, with an estimated error of {error:.1e} in the CDF; use {call('simulate')}",
            AccuracyWarning,
        )
    return level, error


def _chosen_cells(quadrature: Quadrature) -> tuple[Discretised, float]:
    request, few = Request(max_length=2000, tol=1e-3), quadrature.source_rule(0)
    few = Rule(*(part[:: 1 + len(few.weights) // 17] for part in few))
    levels = quadrature.levels()
    level, error = next(levels), 0.0
    result = _on_rule(level, request, few)
    for finer in levels:
        previous, result = result, _on_rule(finer, request, few)
        # Rules can agree on a CDF because a narrow kernel joins the sources to neither.
        degrees = (np.array([rule.mean_degree]) for rule in (level, finer))
        error = max(cdf_distance(previous, result), min(relative_distance(*degrees), 1.0))
        if len(finer) > MOST_CELLS:
            break
        level, error = finer, 0.0 if finer.exact else error
        if error < 1e-4:
            break
    return level, error


def _goal(quadrature: Quadrature, request: Request) -> Goal:
    """The branching method fits W to fewer digits than refinement would aim at."""
    goal = quadrature.goal(request.tol)
    return replace(goal, aim=goal.accept) if request.branching else goal


def _pooled(quadrature: Quadrature, request: Request) -> tuple[Distribution, float]:
    """Refine the rule with a few sources, and then the sources on that rule.

    A result varies more slowly with its source than the kernel does, so it needs fewer.
    """
    goal, few = _goal(quadrature, request), quadrature.source_rule(0)
    if quadrature.kernel.space.dimension > 1:
        request = replace(request, tol=request.tol or 100 * quadrature.goal(None).aim)
    tried: list[tuple[Discretised, Distribution]] = []

    def with_few(level: Discretised) -> Distribution:
        tried.append((level, _on_rule(level, request, few)))
        return tried[-1][1]

    _, error = quadrature.refined(
        "the distribution", with_few, cdf_distance, goal, len(few.weights)
    )
    # The error estimate is really that of the last rule but one.
    level, rough = tried[-1]
    if not level.exact and not level.is_cheap(as_usual(256, rough)):
        level, rough = tried[-2]
    if error > goal.accept:  # The sources need be no finer than the rule.
        goal = replace(goal, aim=error, accept=error)
    costly = 10 * level.work * len(few.weights) * lengths_of(rough) > goal.most_work
    rules = (quadrature.source_rule(n) if n else few for n in range(0 if costly else 1, 8))
    result, source_error = goal.refine(
        "the pool of sources",
        takewhile(lambda rule: len(rule.weights) <= MOST_POINTS, rules),
        lambda rule: rough if rule is few else _on_rule(level, request, rule),
        cdf_distance,
        lambda rule, last: level.is_cheap(as_usual(len(rule.weights), last)),
        lambda rule, last: level.work * len(rule.weights) * lengths_of(last),
    )
    return result, max(error, source_error)


def _on_rule(level: Discretised, request: Request, sources: Any) -> Distribution:
    # On the large rules of several dimensions, the recursion need only be well within their error.
    loose = request.tol is not None and level.kernel.space.dimension > 1
    inner = replace(request, sources=sources, tol=(request.tol or 0) / 10 if loose else None)
    return inner.execute(PredictionTask.on(level, inner)).replace(info={"points": len(level)})


def _with_points(nodes: Continuum, request: Request) -> Request:
    """The request, with points along each axis that its result keeps."""
    kept = {"network": (), "source": ("sources",), "pair": ("sources", "targets")}[request.by]
    axes: dict[str, Any] = {
        name: nodes.chosen_points(name, getattr(request, name)) for name in kept
    }
    return replace(request, **axes)


def _walks(nodes: Continuum, request: Request) -> Iterator[Floats] | None:
    asked = request.method == "approx_closed" and request.given == "giant"
    return nodes.walks(request.sources, request.targets) if asked else None

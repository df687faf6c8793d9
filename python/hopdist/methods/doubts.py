"""Telling when a prediction is grossly wrong.

Cheap `signs` clear most models. The others are measured against quick seeded `references`, once:
the verdict is kept with the model, and given again on every call.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from .._runtime.warnings import AccuracyWarning, muted, warn
from .._runtime.wording import call, option
from ..data.distribution import Distribution
from ..theory.structure import Has, Structure
from .chain_bias import chain_bias
from .reference import Gap, pooled, references
from .request import FORMS, Declared, Predict, Request
from .strains import Signs, signs

# The default's error reaches 0.08 in plain sparse models, and 0.1 is gross. The other two methods
# are chosen for being close.
_GROSS = {"analytic": 0.087, "approx_analytic": 0.087, "branching": 0.05, "chain": 0.05}

# Smaller models are for working by hand, where nobody takes a large-network limit for the truth.
_FEWEST_NODES = 32

# The most that a verdict may cost, in the units of `graph_work`.
_WORK = 4e8

_known: WeakKeyDictionary[Structure, dict[Any, Any]] = WeakKeyDictionary()
_watching = ContextVar("hopdist_watching", default=True)


@contextmanager
def unwatched() -> Iterator[None]:
    """Doubt no model, for a caller that chooses for itself which to measure."""
    token = _watching.set(False)
    try:
        yield
    finally:
        _watching.reset(token)


def warn_of(doubt: str | None) -> None:
    if doubt:
        warn(doubt, AccuracyWarning)


def of_lengths(
    model: Declared[Any], request: Request, predict: Predict, result: Distribution | None = None
) -> str | None:
    """What to say of a request's method, if its pooled CDF is far off. ``result`` may save work."""
    found = _verdict(model, request, predict, result)
    return found and (f"{found}; use {option('method', 'auto')}")


def of_betweenness(model: Declared[Any], predict: Predict) -> str | None:
    """Betweenness follows the recursion's paths, so it shares their error."""
    nodes = model.structure
    found = _verdict(model, Request(), predict, None)
    # Few pairs have a path there, so the pooled CDF hides an error that is large beside them.
    if not found and signs_of(nodes) and _is_critical(nodes):
        found = "the model is so near its threshold that its size cuts the paths short"
    if not found and signs_of(nodes) and Has.DEGREE_TYPES in nodes.has and _has_slow_blocks(nodes):
        found = "low or uneven degrees in its blocks can put it 10% to 40% too high"
    return found and (
        f"betweenness may be far off, since {found}; measure it on graphs from {call('sample')}"
    )


def of_giant_fraction(model: Declared[Any], predict: Predict) -> str | None:
    """What to say if the components of sampled graphs are far from what percolation gives."""
    if (found := signs_of(nodes := model.structure)) is None:
        return None
    causes = found._replace(growth=0, threshold=0).causes()
    if not causes or not _kept(nodes, "giant fraction", lambda: _giant_is_off(model, predict)):
        return None
    return (
        f"the giant fraction, {nodes.giant_fraction():.3g}, is far from what sampled graphs show: "
        f"{' and '.join(causes)}; measure it on graphs from {call('sample')}"
    )


def signs_of(nodes: Structure) -> Signs | None:
    """None for a model that is never doubted."""
    if nodes.n < _FEWEST_NODES or Has.MOMENTS in nodes.has or not _watching.get():
        return None
    found: Signs = _kept(nodes, "signs", lambda: signs(nodes))
    return found


def _is_critical(nodes: Structure) -> bool:
    """Within this window, the betweenness of Erdős–Rényi graphs is off by a tenth or more."""
    rate = _kept(nodes, "eigenvalue", lambda: nodes.leading_eigenvalue)
    return bool(abs(rate - 1) < min(2.5 * nodes.n ** (-1 / 3), 0.5))


def _has_slow_blocks(nodes: Any) -> bool:
    """Beyond these levels, fixed degrees first show an error of a tenth in betweenness."""
    types = nodes.degree_types
    turns = types.branching.types.counts
    passed = (turns > 0) & (types.finite < 1)
    onward = turns[passed] / np.maximum(types.ends, types.turned(True).ends)[passed]
    return bool(nodes.random_growth and (onward < max(3, onward.max(initial=0) / 2.25)).any())


def _kept(nodes: Structure, key: Any, find: Callable[[], Any]) -> Any:
    facts = _known.setdefault(nodes, {})
    if key not in facts:
        with muted():
            facts[key] = find()
    return facts[key]


def _verdict(
    model: Declared[Any], request: Request, predict: Predict, result: Distribution | None
) -> str | None:
    # The closed forms are known to be rougher than the recursion, and are judged by it.
    method = "analytic" if request.method in FORMS and request.form.closed else request.method
    if method not in _GROSS or request.given == "small":
        return None
    if (found := signs_of(nodes := model.structure)) is None:
        return None
    if method == "chain":
        if not found._replace(growth=0).causes():
            return None
        whole = Request(given=request.given)
        bias = _kept(nodes, ("bias", whole.given), lambda: chain_bias(nodes, whole))
        cycles = Signs(0, found.cycles, 0, 0).causes()
        causes = [*cycles, bias.cause] if bias.size > 0.02 else []
    else:
        causes = found.causes()
    if not causes:
        return None
    if not request.whole or method != request.method or request.tol or request.max_length:
        result = None
    key = method, request.given
    gap = _kept(nodes, key, lambda: _measured(model, pooled(nodes, *key), predict, result))
    subject, cause = option("method", method), " and ".join(causes)
    if method != request.method:
        subject = f"{option('method', request.method)} is rougher than {subject}, which"
    if gap is None:  # Too large to measure: only the plainest signs are trusted.
        plain = found.cycles > 4 or found.bottleneck > 1000
        return f"{subject} may be far off for this model: {cause}" if plain else None
    if gap.size - 2 * gap.error < 0.8 * _GROSS[method] or gap.size < _GROSS[method]:
        return None
    return f"{subject} is off by about {gap.size:.2f} in this model's pooled CDF: {cause}"


def _measured(
    model: Declared[Any], request: Request, predict: Predict, result: Distribution | None
) -> Gap | None:
    """The gap, as soon as it is clear on which side of gross it lies."""
    gap, gross = None, _GROSS[request.method]
    request = request if result is None else replace(request, sources=None)
    for truth, bias in references(model, request, predict, _WORK, 0.01):
        result = predict(model, request) if result is None else result
        gap = Gap.between(result, truth, bias)
        if abs(gap.size - gross) > 3 * gap.error or gap.error < 0.004 + bias:
            break
    return gap


def _giant_is_off(model: Declared[Any], predict: Predict) -> bool:
    """A source on a giant component reaches as many nodes as that holds."""
    nodes = model.structure
    if Has.SPACE in nodes.has and nodes.quadrature.fitted[1] > 0.2:
        return True
    on_degrees = Has.DEGREE_TYPES in nodes.has
    parts = (nodes.degree_types if on_degrees else nodes.giants).supercritical
    if len(parts) > 1 and (nodes.directed or on_degrees):
        return False
    if len(parts) > 1:
        sizes = np.array([(nodes.types.counts * nodes.giants.whole.on)[x].sum() for x in parts])
        expected = sizes @ sizes / sizes.sum() / nodes.n
    elif nodes.directed:
        expected = nodes.expected(lambda at: nodes.percolation(at, inward=True))
    else:
        expected = nodes.giant_fraction()
    gross, gap = _GROSS["analytic"], Gap(0.0, 0.0)
    for truth, bias in references(model, Request(), predict, _WORK, 0.01):
        error = float(truth.stderr(truth.lengths[-1])) + bias
        gap = Gap(abs(1 - truth.unreachable - expected), error)
        if abs(gap.size - gross) > 3 * gap.error:
            break
    return bool(gap.size > max(gross, 3 * gap.error))

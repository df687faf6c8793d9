"""Telling when a prediction is grossly wrong.

Cheap `signs` clear most models. The others are measured against quick seeded `references`, once:
the verdict is kept with the model, and given again on every call.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from .._runtime import checks
from .._runtime.arrays import share
from .._runtime.warnings import AccuracyWarning, muted, warn
from .._runtime.wording import call, option
from ..data.distribution import Distribution
from ..theory.structure import Has, Structure
from .chain_bias import chain_bias
from .reference import Gap, pooled, references
from .request import FORMS, Declared, Predict, Request
from .strains import Signs, giant_share, of_each_block, signs

# The default's error reaches 0.08 in plain sparse models, and 0.1 is gross. The other two methods
# are chosen for being close.
_GROSS = {"analytic": 0.087, "approx_analytic": 0.087, "branching": 0.05, "chain": 0.05}

# Single entries are further off than a pool, and the closed forms by the share of pairs that have
# no path, in the plainest of models. A mean is judged by its ratio to the true one.
_GROSS_ENTRY, _GROSS_CLOSED, _GROSS_MEAN = 0.1, 0.5, 1.5

# The most blocks that are judged along each axis of a result.
_MOST_BLOCKS = 16

# With more nodes, a model at its threshold has a tiny CDF, and a mean that is slow to measure.
_MOST_CRITICAL_NODES = 50_000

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
    """What to say of a request's method, if it is far off. ``result`` may save work."""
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
    if method not in _GROSS or (found := signs_of(model.structure)) is None:
        return None
    if not request.whole or method != request.method or request.tol or request.max_length:
        result = None
    trial = _Trial(model, predict, method, request.given, found, result)
    doubt = trial.of_pool()
    if method != "chain" and not doubt:
        doubt = trial.of_entries(request) or (None if request.max_length else trial.of_mean())
    subject = option("method", method)
    if method != request.method:
        if own := trial.of_closed_form(request):
            return f"{option('method', request.method)} {own}"
        subject = f"{option('method', request.method)} is rougher than {subject}, which"
    return f"{subject} {doubt}" if doubt else None


@dataclass
class _Trial:
    """The tests of a method on a model. Each gives what is wrong as a predicate, or None."""

    model: Declared[Any]
    predict: Predict
    method: str
    given: str | None
    signs: Signs
    result: Distribution | None  # The pooled one, if it is at hand.

    def of_pool(self) -> str | None:
        if not (cause := " and ".join(self._causes())):
            return None
        nodes, gross = self.model.structure, _GROSS[self.method]
        gap = self._gap(pooled(nodes, self.method, self.given), gross, self.result)
        if gap is not None:
            return _off(gap, gross, "this model's pooled CDF", cause)
        # Too large to sample. The chain is still exact for all the sources of a block model.
        plain = self.signs.cycles > 4 or self.signs.bottleneck > 1000
        if not plain and self.given and self.method != "chain" and Has.CELLS in nodes.has:
            plain = bool(replace(self, given=None, result=None).of_pool())
        return f"may be far off for this model: {cause}" if plain else None

    def of_entries(self, request: Request) -> str | None:
        """A choice of blocks, or the worst of some of a result's entries."""
        nodes = self.model.structure
        has_blocks = Has.CELLS in nodes.has or Has.DEGREE_TYPES in nodes.has
        if request.whole or not has_blocks or len(nodes.types) < 2:
            return None
        causes = self._causes() or _kept(nodes, "blocks", lambda: of_each_block(nodes).causes())
        if not causes:
            return None
        query = nodes.query(request.sources, request.targets)
        ends = [query.sources.indices, query.targets.indices]
        if not all(map(len, ends)):
            return None
        for axis in range(checks.BY.index(request.by)):
            blocks = np.unique(ends[axis])
            ends[axis] = blocks[:: -(-len(blocks) // _MOST_BLOCKS)]
        key = request.by, tuple(ends[0].tolist()), tuple(ends[1].tolist()), request.max_length
        gap = self._gap(Request(self.method, self.given, *key, tol=1e-4), _GROSS_ENTRY, None, *key)
        cause = " and ".join(causes)
        return gap and _off(gap, _GROSS_ENTRY, "the CDF of some of the blocks asked for", cause)

    def of_mean(self) -> str | None:
        """Near the threshold few pairs have a path, so a close CDF can hide a wrong mean."""
        nodes = self.model.structure
        if self.signs.threshold < 1:
            return None
        cause = "the model is so near its threshold that its size cuts the paths short"
        if nodes.n > _MOST_CRITICAL_NODES:
            return f"may be far off in the mean: {cause}" if self.signs.threshold > 1.3 else None
        stretch = _kept(nodes, ("mean", self.method, self.given), self._stretch)
        return f"is off by about {stretch:.1f} times in the mean: {cause}" if stretch else None

    def of_closed_form(self, request: Request) -> str | None:
        """From the threshold on, a closed form gives every pair a path."""
        nodes = self.model.structure
        reach = _kept(nodes, "giant share", lambda: giant_share(nodes))
        if self.given == "small" or reach > 0.7 or not (reach or self.signs.threshold >= 1):
            return None

        def excess() -> float:
            last = request.max_length or 20_000
            requests = (pooled(nodes, name, self.given) for name in (request.method, "analytic"))
            closed, analytic = (
                self.predict(self.model, replace(x, max_length=last)) for x in requests
            )
            return Gap.between(closed, analytic).size

        gap = _kept(nodes, (request.method, self.given, request.max_length), excess)
        cause = "it gives paths to pairs that have none, as most here do"
        return _off(Gap(gap, 0.0), _GROSS_CLOSED, "this model's pooled CDF", cause)

    def _causes(self) -> list[str]:
        nodes, found = self.model.structure, self.signs
        if self.given == "small":  # Its CDF is tiny, unless large pieces break off the giant.
            found = found._replace(growth=0, threshold=0)
        if nodes.n > _MOST_CRITICAL_NODES:
            found = found._replace(threshold=0)
        if self.method != "chain":
            return found.causes()
        if not found._replace(growth=0).causes():
            return []
        whole = Request(given=self.given)
        bias = _kept(nodes, ("bias", whole.given), lambda: chain_bias(nodes, whole))
        return [*Signs(0, found.cycles, 0, 0).causes(), bias.cause] if bias.size > 0.02 else []

    def _gap(
        self, request: Request, gross: float, result: Distribution | None, *key: Any
    ) -> Gap | None:
        """The gap, as soon as it is clear on which side of gross it lies."""

        def measured() -> Gap | None:
            gap = None
            for found, truth, bias in self._beside_truths(request, result):
                gap = Gap.between(found, truth, bias)
                if abs(gap.size - gross) > 3 * gap.error or gap.error < 0.004 + bias:
                    break
            return gap

        kept: Gap | None = _kept(self.model.structure, (self.method, self.given, *key), measured)
        return kept

    def _stretch(self) -> float | None:
        """The predicted mean over the true one, if that is gross."""
        request = pooled(self.model.structure, self.method, self.given)
        if Has.SPACE not in self.model.structure.has:  # The whole CDF may be below the tolerance.
            request = replace(request, tol=None)
        ratio = error = 0.0
        for found, truth, _ in self._beside_truths(request, self.result):
            masses = found.pmf(found.lengths)
            ratio = float(share(masses @ found.lengths, masses.sum()) / truth.mean())
            error = ratio * float(truth.mean_stderr() / truth.mean())
            if abs(ratio - _GROSS_MEAN) > 4 * error or error < 0.04:
                break
        return ratio if ratio > _GROSS_MEAN and ratio - 3 * error > 1.2 else None

    def _beside_truths(
        self, request: Request, result: Distribution | None
    ) -> Iterator[tuple[Distribution, Distribution, float]]:
        request = request if result is None else replace(request, sources=None)
        for truth, bias in references(self.model, request, self.predict, _WORK, 0.01):
            result = self.predict(self.model, request) if result is None else result
            yield result, truth, bias


def _off(gap: Gap, gross: float, where: str, cause: str) -> str | None:
    if gap.size - 2 * gap.error < 0.8 * gross or gap.size < gross:
        return None
    return f"is off by about {gap.size:.2f} in {where}: {cause}"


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

"""How far off the default method is for a model, why, and which method to use."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._runtime.warnings import muted
from .._runtime.wording import call, option
from ..theory.percolation import CRITICAL_WIDTH
from ..theory.structure import Has, Structure
from .chain_bias import chain_bias
from .formulas import formula_error
from .graph_work import graph_work
from .reference import Gap, pooled, references
from .request import Declared, Request
from .strains import signs
from .table import applies, predict

# What the measurement may cost, in the units of `graph_work`: as a rule, for a quick note, and
# where the fewest graphs cost more than the rule.
_WORK, _QUICK_WORK, _MOST_WORK = 2e9, 5e7, 3e10

# An error up to this size needs no explaining.
_SMALL_ERROR = 0.02

# A bias up to this size leaves the chain as good as sampled graphs.
_SMALL_BIAS = 0.003


@dataclass(frozen=True, repr=False)
class Diagnosis:
    """What `Model.diagnose` finds. It prints as a few plain lines.

    Attributes
    ----------
    regime : {"subcritical", "critical", "supercritical"}
        Whether the leading eigenvalue is below, at or above 1. Only above is there a giant
        component.
    leading_eigenvalue : float
        The factor by which the number of nodes at each distance grows.
    largest_probability : float
        The largest edge probability. The formulas assume that it is small.
    reducible : bool
        Whether some nodes can never reach some others.
    strained : tuple of str
        A sentence for each assumption that the model strains.
    method : {"analytic", "chain", "simulate"}
        The one to use.
    expected_error : float
        The largest gap between the CDFs of ``geodesics()`` and of sampled graphs. It is measured by
        a short seeded run, and errs on the high side. It is 1 where nothing can measure it.

    Examples
    --------
    >>> found = hd.SBM(10**6, [[8, 0], [0, 1]]).diagnose()
    >>> found.regime, round(found.leading_eigenvalue, 2), found.reducible
    ('supercritical', 4.0, True)
    """

    regime: str
    leading_eigenvalue: float
    largest_probability: float
    reducible: bool
    strained: tuple[str, ...]
    method: str
    expected_error: float = 1.0

    def __repr__(self) -> str:
        auto = option("method", "auto")
        advice = {
            "analytic": "Use the default method, 'analytic'.",
            "chain": f"Use {auto}, or {option('method', 'chain')}, which holds for this model.",
            "simulate": f"Use {auto}, or {call('simulate')} for this model's exact distribution.",
        }
        facts = (
            f"{self.regime.capitalize()}: leading eigenvalue {self.leading_eigenvalue:.6g}, "
            f"largest edge probability {self.largest_probability:.3g}, "
            f"{'reducible' if self.reducible else 'irreducible'}."
        )
        error = f"The default method's CDF is off by about {max(self.expected_error, 1e-3):.2g}."
        if self.expected_error >= 1:
            error = "The default method's error was not measured."
        return "\n".join([facts, *(f"- {x}" for x in self.strained), error, advice[self.method]])


def diagnose(model: Declared[Structure], quick: bool = False) -> Diagnosis:
    """See `Model.diagnose`. A ``quick`` one measures roughly, or not at all."""
    nodes = model.structure
    rule_will_do = quick and Has.SPACE in nodes.has
    eigenvalue = (nodes.giants if rule_will_do else nodes).leading_eigenvalue
    largest = nodes.types.matrix.largest()
    if abs(eigenvalue - 1) <= CRITICAL_WIDTH:
        regime = "critical"
    else:
        regime = "supercritical" if eigenvalue > 1 else "subcritical"
    with muted():
        error = _expected_error(model, quick)
        strained = tuple(_strains(nodes, eigenvalue, largest, error))
        method = _exact_method(model) if strained else "analytic"
    reducible = len(nodes.giants.parts) > 1
    return Diagnosis(regime, eigenvalue, largest, reducible, strained, method, error)


def _expected_error(model: Declared[Any], quick: bool) -> float:
    request, result, gap = pooled(model.structure, "analytic", "giant"), None, Gap(1.0, 0.0)
    method, bound = formula_error(model.structure, request)
    if method == "analytic" and bound < _SMALL_BIAS:
        return bound
    limits = [(_WORK, _SMALL_BIAS), (min(8 * graph_work(model, "giant"), _MOST_WORK), 0.5)]
    for work, allowed_bias in [(_QUICK_WORK, 0.01)] if quick else limits:
        for truth, bias in references(model, request, predict, work, allowed_bias):
            result = predict(model, request) if result is None else result
            gap = Gap.between(result, truth, bias)
            if gap.error - bias <= max(gap.size / 12, 0.001):
                break
        if result is not None:
            return min(gap.size + gap.error, 0.999)
    return 1.0


def _exact_method(model: Declared[Any]) -> str:
    if not applies("chain", model):
        return "simulate"
    holds = chain_bias(model.structure, Request()).size <= _SMALL_BIAS
    return "chain" if holds else "simulate"


def _strains(nodes: Structure, eigenvalue: float, largest: float, error: float) -> list[str]:
    found = list(_plain_strains(nodes, eigenvalue, largest))
    if error <= _SMALL_ERROR:
        return found
    causes = signs(nodes)._replace(threshold=0).causes(0.8)
    found += [f"{cause[0].upper()}{cause[1:]}." for cause in causes]
    slow = 1 < eigenvalue < 10 and not _near_threshold(nodes, eigenvalue)
    if nodes.random_growth and (slow or (error < 1 and not found)):
        found.append(
            "Growth around the source varies by chance, and the four forms replace it by its mean. "
            "That error stays at any n."
        )
    elif error < 1 and not found:
        found.append("The four forms assume a network that is large, and locally a tree.")
    return found


def _plain_strains(nodes: Structure, eigenvalue: float, largest: float) -> Iterator[str]:
    types = nodes.types
    if nodes.n < 100:
        yield f"The four forms assume a large network, and this one has n = {nodes.n}."
    elif nodes.names is not None and (few := ((types.counts > 0) & (types.counts < 5)).sum()):
        yield f"Paths can hinge on single nodes: {few} of the blocks have fewer than 5."
    if largest > 0.1:
        yield f"Edge probabilities reach {largest:.2g}, so paths are not independent as assumed."
    if _near_threshold(nodes, eigenvalue):
        yield (
            "The model is so near its threshold that no component stands out, and the four forms' "
            f"mean may be several times too long: use {option('method', 'auto')} with "
            f"{option('given', None)}."
        )
    if types.directed and any(len(giant.parts) > 1 for _, giant in nodes.giants.by_target):
        yield "Several giant components feed one target, and the four forms ignite them all."


def _near_threshold(nodes: Structure, eigenvalue: float) -> bool:
    return bool(np.abs(eigenvalue - 1) < min(3 * nodes.n ** (-1 / 3), 0.5))

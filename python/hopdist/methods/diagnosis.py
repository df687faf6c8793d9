"""Which assumptions of the four forms a model strains, and which method to use."""

from collections.abc import Iterator
from dataclasses import dataclass

from .._runtime.wording import call, option
from ..theory.percolation import CRITICAL_WIDTH
from ..theory.structure import Structure
from .request import Declared
from .table import applies


@dataclass(frozen=True, repr=False)
class Diagnosis:
    """What `Model.diagnose` finds. It prints as a few plain lines.

    Attributes
    ----------
    regime : {"subcritical", "critical", "supercritical"}
    reducible : bool
        Whether some nodes can never reach some others.
    strained : tuple of str
        A sentence for each assumption that the model strains.
    method : {"analytic", "chain", "simulate"}
        The one to use.
    """

    regime: str
    leading_eigenvalue: float
    largest_probability: float
    reducible: bool
    strained: tuple[str, ...]
    method: str

    def __repr__(self) -> str:
        advice = {
            "analytic": "Use the default method, 'analytic'.",
            "chain": f"Use {option('method', 'chain')}, which makes none of these assumptions.",
            "simulate": f"Use {call('simulate')} for this model's exact distribution.",
        }
        facts = (
            f"{self.regime.capitalize()}: leading eigenvalue {self.leading_eigenvalue:.6g}, "
            f"largest edge probability {self.largest_probability:.3g}, "
            f"{'reducible' if self.reducible else 'irreducible'}."
        )
        return "\n".join([facts, *(f"- {line}" for line in self.strained), advice[self.method]])


def diagnose(model: Declared[Structure]) -> Diagnosis:
    """See `Model.diagnose`."""
    nodes = model.structure
    eigenvalue, largest = nodes.leading_eigenvalue, nodes.types.matrix.largest()
    if abs(eigenvalue - 1) <= CRITICAL_WIDTH:
        regime = "critical"
    else:
        regime = "supercritical" if eigenvalue > 1 else "subcritical"
    strained = tuple(_strains(nodes, eigenvalue, largest))
    exact = "chain" if applies("chain", model) else "simulate"
    reducible = len(nodes.giants.parts) > 1
    return Diagnosis(
        regime, eigenvalue, largest, reducible, strained, exact if strained else "analytic"
    )


def _strains(nodes: Structure, eigenvalue: float, largest: float) -> Iterator[str]:
    types = nodes.types
    if nodes.n < 100:
        yield f"The four forms assume a large network, and this one has n = {nodes.n}."
    elif nodes.names is not None and (few := ((types.counts > 0) & (types.counts < 5)).sum()):
        yield f"Paths can hinge on single nodes: {few} of the blocks have fewer than 5."
    if largest > 0.1:
        yield f"Edge probabilities reach {largest:.2g}, so paths are not independent as assumed."
    if abs(eigenvalue - 1) < min(3 * nodes.n ** (-1 / 3), 0.5):
        yield (
            "The model is so near its threshold that no component stands out: "
            f"use {option('given', None)}."
        )
    elif 1 < eigenvalue < 10 and nodes.random_growth:
        yield (
            "Growth around the source is slow, and the four forms replace it by its mean: "
            "expect the CDF to be off by 0.02 to 0.1, at any n."
        )
    if types.directed and any(len(giant.parts) > 1 for _, giant in nodes.giants.by_target):
        yield "Several giant components feed one target, and the four forms ignite them all."

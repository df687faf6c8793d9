"""The models that ``compare`` fits to a graph, and the answers that they give."""

import argparse
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._runtime.warnings import muted
from .._runtime.wording import option
from ..analysis.blocks import find_blocks
from ..data.distribution import Distribution
from ..data.graph import Graph
from ..methods import doubts, table
from ..methods.graph_work import PASS_SOURCES, graph_work
from ..models.base import Model
from ..models.degree_block import DegreeBlockModel
from ..models.sbm import SBM

BLOCK, DEGREE, FOUND = "block model", "degree block model", "found blocks"

# In the units of `graph_work`: what checking a formula costs as a rule, and at the most.
_WORK, _MOST_WORK = 1e8, 3e10
_FEWEST_GRAPHS, _MOST_GRAPHS = 4, 32

# What "auto" accepts unless it was asked for by name. It draws 2 / tol graphs or more to meet rare
# ones, so this sets the cost; the error that it reaches is as a rule far smaller, and is shown.
_TOL = 0.1

# Above this, finding blocks and sampling their model take minutes, so they must be asked for.
_MOST_EDGES = 250_000


@dataclass(frozen=True)
class Fit:
    """A fitted model, and its answer."""

    model: Model
    result: Distribution
    truth: Distribution | None  # Of the model's own graphs; None if they cannot be drawn.
    doubts: list[str]

    @property
    def blocks(self) -> int:
        return len(self.model.names or ())


def fit_models(
    graph: Graph, labels: Any, args: argparse.Namespace, notes: list[str]
) -> dict[str, Model]:
    """Each model, by the name of its column. One that is left out for its cost gets a note."""
    given = {"labels": labels, "unlabelled": args.unlabelled}
    models = {BLOCK: SBM.fit(graph, **given), DEGREE: DegreeBlockModel.fit(graph, **given)}
    wanted = args.max_blocks is not None if args.find_blocks is None else args.find_blocks
    by_default = args.find_blocks is None and labels is None
    if by_default and not wanted and graph.n_edges > _MOST_EDGES:
        notes.append(
            f"No blocks were looked for, since that takes minutes in a graph of over "
            f"{_MOST_EDGES:,} edges. {option('find_blocks', True)} adds their model, which as a "
            "rule fits far better."
        )
    elif wanted or by_default:
        with muted():  # The table shows the misfit that it would warn of.
            blocks = find_blocks(graph, args.max_blocks, args.seed or 0)
        models[FOUND] = DegreeBlockModel.fit(graph, blocks)
    return models


def answer(name: str, model: Model, args: argparse.Namespace, where: dict[str, Any]) -> Fit:
    """A column's result. What is random only by our own choice is the same in every run."""
    method, tol, seed = args.method, args.tol, args.seed
    if method != "auto" and name != BLOCK:
        method = "auto" if name == FOUND else "analytic"
        tol, seed = _TOL if tol is None else tol, seed or 0
    truth = None if method == "auto" else _sampled(model, seed or 0)
    options = {"progress": where["progress"]}
    if table.METHODS[method].random:
        options = {"tol": tol, "rng": seed, **where}
    # Where the table shows a method's error, no warning need estimate it.
    with muted() as owed, nullcontext() if truth is None else doubts.unwatched():
        result = model.geodesics(method, **options)
    return Fit(model, result, result if method == "auto" else truth, owed)


def _sampled(model: Model, seed: int) -> Distribution | None:
    work = graph_work(model, "giant")
    if _FEWEST_GRAPHS * work > _MOST_WORK:
        return None
    count = int(np.clip(_WORK / work, _FEWEST_GRAPHS, _MOST_GRAPHS))
    with muted(), suppress(MemoryError):
        return model.simulate(count, sample=PASS_SOURCES, rng=seed)
    return None

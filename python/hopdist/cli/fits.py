"""The models that ``compare`` fits to a graph, and the answers that they give."""

import argparse
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._runtime.warnings import muted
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

# The error in the CDF that "auto" accepts unless it was asked for by name. Misfits are larger.
_TOL = 0.02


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


def fit_models(graph: Graph, labels: Any, args: argparse.Namespace) -> dict[str, Model]:
    """Each model, by the name of its column."""
    given = {"labels": labels, "unlabelled": args.unlabelled}
    models = {BLOCK: SBM.fit(graph, **given), DEGREE: DegreeBlockModel.fit(graph, **given)}
    wanted = labels is None or args.max_blocks is not None
    if wanted if args.find_blocks is None else args.find_blocks:
        with muted():  # The table shows the misfit that it would warn of.
            blocks = find_blocks(graph, args.max_blocks, args.seed or 0)
        models[FOUND] = DegreeBlockModel.fit(graph, blocks)
    return models


def answer(name: str, model: Model, args: argparse.Namespace, where: dict[str, Any]) -> Fit:
    """A column's result. What is random only by our own choice is the same in every run."""
    method, tol, seed = args.method, args.tol, args.seed
    if method != "auto" and name != BLOCK:
        method, tol, seed = "analytic", _TOL if tol is None else tol, seed or 0
        if name == FOUND or not table.applies(method, model):
            method = "auto"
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

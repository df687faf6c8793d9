"""The models that ``compare`` fits to a graph, and the answers that they give."""

import argparse
import math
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
from .context import condition

BLOCK, DEGREE, FOUND = "block model", "degree block model", "found blocks"

# In the units of `graph_work`: what checking a formula costs as a rule, and at the most.
_WORK, _MOST_WORK = 1e8, 3e10
_FEWEST_GRAPHS, _MOST_GRAPHS = 4, 32

# What "auto" must reach unless it was asked for by name. It draws 2 / tol graphs to meet rare ones,
# so it is first asked for less, and as a rule gets there with those few.
_TOL, _FIRST_TOL = 0.01, 0.1

# Two shares of the nodes that are further apart than this, relatively, are not the same sources.
_SAME_SOURCES = 0.05

# Above this, finding blocks and sampling their model take minutes, so they must be asked for.
_MOST_EDGES = 250_000


@dataclass(frozen=True)
class Fit:
    """A fitted model, and its answer."""

    model: Model
    result: Distribution
    truth: Distribution | None  # Of the model's own graphs; None if they cannot be drawn.
    doubts: list[str]
    anywhere: Distribution | None  # The same from all nodes, where `truth` has other sources.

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


def answer(
    name: str, model: Model, args: argparse.Namespace, where: dict[str, Any], some_sources: bool
) -> Fit:
    """A column's result. What is random only by our own choice is the same in every run.

    ``some_sources`` says that the measured paths start from only a part of the graph.
    """
    method, tol, seed, given = args.method, args.tol, args.seed, condition(args)
    quick = method != "auto" and name == FOUND and tol is None
    if method != "auto" and name != BLOCK:
        method, seed = "auto" if name == FOUND else "analytic", seed or 0
    truth = None if method == "auto" else _sampled(model, given, seed or 0)

    def predict(tol: float | None) -> tuple[Distribution, list[str]]:
        options = {"progress": where["progress"]}
        if table.METHODS[method].random:
            options = {"tol": tol, "rng": seed, **where}
        # Where the table shows a method's error, no warning need estimate it.
        with muted() as owed, nullcontext() if truth is None else doubts.unwatched():
            return model.geodesics(method, given=given, **options), owed

    result, owed = predict(_FIRST_TOL if quick else tol)
    if quick and result.info["error"] > _TOL:
        result, owed = predict(_TOL)
    truth = result if method == "auto" else truth
    other = some_sources and truth is not None and _has_other_sources(model, seed or 0)
    return Fit(model, result, truth, owed, _sampled(model, None, seed or 0) if other else None)


def _has_other_sources(model: Model, seed: int) -> bool:
    """A model may have several giant components, or none and then no condition. A graph has one."""
    with muted():
        own, measured = model.structure.giant_fraction() or 1, model.sample(seed).on_giant().mean()
    return not math.isclose(own, measured, rel_tol=_SAME_SOURCES)


def _sampled(model: Model, given: str | None, seed: int) -> Distribution | None:
    work = graph_work(model, given)
    if _FEWEST_GRAPHS * work > _MOST_WORK:
        return None
    count = int(np.clip(_WORK / work, _FEWEST_GRAPHS, _MOST_GRAPHS))
    with muted(), suppress(MemoryError):
        return model.simulate(count, given=given, sample=PASS_SOURCES, rng=seed)
    return None

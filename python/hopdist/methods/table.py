"""The table of methods. Dispatch, refusals, sweeps and the command line all read it."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._runtime import checks
from .._runtime.aliases import Floats
from .._runtime.tasks import Task
from .._runtime.wording import call, option
from ..data.distribution import Distribution
from ..theory.structure import Has
from . import chain, doubts, forms, many_models, on_degrees, on_space, on_weights, simulate
from .auto import auto
from .request import FORMS, Declared, Request


class Way(NamedTuple):
    """How a method runs on one kind of model. It needs ``run`` or ``task``, and may have both."""

    run: Callable[[Any, Request], Distribution] | None = None  # In one piece.
    task: Callable[[Any, Request], Task[Distribution]] | None = None  # As work that can be split.
    means: Callable[[Any, Request], Floats] | None = None  # Without holding the axis of lengths.
    in_rounds: bool = False  # Whether ``run`` makes its own tasks, and so takes an executor.


class Method(NamedTuple):
    """One way to find a model's path lengths."""

    ways: Mapping[Has, Way]  # The model needs one of these.
    random: bool = False
    options: tuple[str, ...] = ("sources", "targets", "max_length", "tol")  # Besides given and by.
    many: many_models.Runner | None = None  # For many small block models at once.


_FORM_WAYS = {
    Has.TYPES: Way(task=forms.task, means=forms.means),
    Has.WEIGHTS: Way(on_weights.forms, forms.task, forms.means),
    Has.DEGREE_TYPES: Way(on_degrees.forms),
    Has.SPACE: Way(on_space.forms, means=on_space.means),
    Has.MOMENTS: Way(on_space.forms_from_moments, means=on_space.means),
}
_BRANCHING_WAYS = {part: _FORM_WAYS[part] for part in (Has.TYPES, Has.WEIGHTS, Has.SPACE)}
_CHAIN_WAYS = {
    Has.CELLS: Way(chain.on_blocks, in_rounds=True),
    Has.WEIGHTS: Way(on_weights.chain, in_rounds=True),
    Has.SPACE: Way(on_space.chain, in_rounds=True),
}
_SAMPLED = dict.fromkeys((Has.TYPES, Has.DEGREE_TYPES, Has.SPACE), Way(task=simulate.task))


def predict(model: Declared[Any], request: Request) -> Distribution:
    """Run the method that a request names, and raise no doubt about it."""
    way = _way(model, request)
    if way.run and (request.local or way.in_rounds):
        return way.run(model, request)
    return request.execute(task(model, request))


_AUTO = dict.fromkeys(Has, Way(partial(auto, predict=predict), in_rounds=True))

METHODS = {
    **dict.fromkeys(FORMS, Method(_FORM_WAYS, many=many_models.forms)),
    "branching": Method(_BRANCHING_WAYS, many=many_models.forms),
    "chain": Method(_CHAIN_WAYS, random=True),
    "auto": Method(_AUTO, random=True),
    "simulate": Method(
        _SAMPLED, random=True, options=("samples", "sample", "sources", "targets", "max_length")
    ),
}

# Those that `Model.geodesics` offers; it has no argument for a number of samples.
PREDICTIONS = tuple(name for name, method in METHODS.items() if "samples" not in method.options)


def prediction(name: str) -> str:
    """A caller's choice among the `PREDICTIONS`, checked."""
    return checks.choice("method", name, PREDICTIONS)


def applies(name: str, model: Declared[Any]) -> bool:
    """Whether a model has what a method needs."""
    return any(part in METHODS[name].ways for part in model.structure.has)


def distribution(model: Declared[Any], request: Request) -> Distribution:
    """Run the method that a request names, and warn if it is grossly wrong for the model."""
    result = predict(model, request)
    doubts.warn_of(doubts.of_lengths(model, request, predict, result))
    return result


def mean_lengths(model: Declared[Any], request: Request) -> Floats:
    """The mean of each pair's distribution."""
    if means := _way(model, request).means:
        found = means(model, request)
        doubts.warn_of(doubts.of_lengths(model, request, predict))
        return found
    return np.asarray(distribution(model, request).mean())


def task(model: Declared[Any], request: Request) -> Task[Distribution]:
    """The same work, as a task for an executor, a checkpoint or shards."""
    way = _way(model, request)
    if way.task:
        return way.task(model, request)
    if way.in_rounds:
        raise ValueError(
            f"{option('method', request.method)} plans each round of work from the last, so it "
            "cannot be cut into shards beforehand; it can run on a cluster, and with a checkpoint"
        )
    raise ValueError(
        f"on this model {option('method', request.method)} runs on the threads of one process, and "
        f"cannot be split with an executor, a checkpoint or shards; {call('simulate')} can, and "
        f"{call('sweep')} spreads many models over workers"
    )


def _way(model: Declared[Any], request: Request) -> Way:
    instead = f"use {call('simulate')} for its exact distribution"
    ways = METHODS[request.method].ways
    return model.structure.choose(option("method", request.method), ways, instead)

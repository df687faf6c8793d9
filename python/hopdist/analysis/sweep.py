"""One model at every point of a parameter grid."""

import json
import os
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import __version__
from .._runtime import checks
from .._runtime.aliases import Advance, Array, Rng
from .._runtime.checkpoints import resumable
from .._runtime.runner import execute
from .._runtime.tasks import AnotherJob, Piece, Span, Task, digest
from .._runtime.warnings import AccuracyWarning, rebuilding, warn
from .._runtime.wording import option
from ..data.distribution import Distribution
from ..methods.doubts import unwatched
from ..methods.many_models import MOST_TYPES
from ..methods.request import Request
from ..methods.table import METHODS, predict
from ..models.base import Model
from ..theory.discrete import Blocks
from ..theory.structure import Has
from .combinations import grid_points
from .sweep_doubts import Lookout

if TYPE_CHECKING:
    import pandas

_FIGURES = (
    "mean",
    "mean_stderr",
    "std",
    "effective_diameter",
    "efficiency",
    "unreachable",
    "unresolved",
)
_BATCH = 2048


def sweep(
    factory: Callable[..., Model],
    grid: Any,
    *,
    executor: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    rng: Rng = None,
    threads: int | None = None,
    progress: bool = False,
    **options: Any,
) -> "pandas.DataFrame":
    """Predict the path lengths of a model at every point of a grid of parameters.

    Each row is as accurate as the method that ``options`` choose. The default is the approximate
    ``"analytic"``; ``method="auto"`` bounds the error.

    Parameters
    ----------
    factory : callable
        A model class, or any function that returns a model. It is called as ``factory(**point)``.
    grid : mapping, list of mappings, or DataFrame
        A mapping gives each parameter's values, or its one value, and every combination is run. A
        list or a DataFrame has a point in each row.
    executor : optional
        Workers to share the points: a ``concurrent.futures`` executor, mpi4py's ``MPIPoolExecutor``
        or a Dask ``Client``.
    checkpoint : path, optional
        A folder in which finished pieces are saved, and from which the same call resumes. It builds
        the model of each finished point again, to check that it is the same.
    rng : int or numpy.random.Generator, optional
        The seed for a random method. The same seed gives the same table on any number of workers.
    threads : int, optional
        The most threads to use, in each worker.
    progress : bool, default False
        Show a progress bar.
    **options
        Those of `Model.geodesics`; or ``method="simulate"``, with those of `Model.simulate`.

    Returns
    -------
    pandas.DataFrame
        A row for each point (and ``source`` and ``target``, if ``by`` asks). It has the parameters,
        then ``mean``, ``mean_stderr``, ``std``, ``effective_diameter``, ``efficiency``,
        ``unreachable``, ``unresolved``, ``giant_fraction`` and ``error``. A parameter with one of
        these names gets the prefix ``parameter_``.

    Notes
    -----
    A point that fails has NaN figures and the exception's text in ``error``, which is otherwise
    missing. One warning reports such points. An `AccuracyWarning` names a point at which the method
    is grossly wrong, if one is found.

    A point costs one prediction. Formulas for small block models run in batches, which is faster
    than a loop.

    Examples
    --------
    >>> table = hd.sweep(hd.ErdosRenyi, {"n": 10**6, "mean_degree": [4, 8]}, method="branching")
    >>> table[["mean_degree", "mean", "giant_fraction"]].round(2)
       mean_degree   mean  giant_fraction
    0            4  10.09            0.98
    1            8   6.88            1.00
    """
    task = SweepTask(factory, grid, resumable(rng, checkpoint), options)
    return execute(
        task, threads=threads, progress=progress, executor=executor, checkpoint=checkpoint
    )


class SweepTask(Task[Any]):
    """A sweep, whose units are grid points."""

    kind = "sweep"
    unit = "points"
    marked = False  # Whether a piece records the `_mark` of each of its points.

    def __init__(
        self, factory: Callable[..., Model], grid: Any, rng: Rng, options: dict[str, Any]
    ) -> None:
        if not callable(factory):
            raise TypeError(f"factory must be callable, not {checks.quote(factory)}")
        self.factory, self.points = factory, grid_points(grid)
        self.units = len(self.points)
        name = checks.choice("method", options.get("method", "analytic"), tuple(METHODS))
        method = METHODS[name]
        for unknown in options.keys() - {"method", "given", "by", *method.options}:
            raise TypeError(f"sweep has no option {unknown!r} for {option('method', name)}")
        self.request = Request(**options)
        self.seed = checks.native_seed(rng) if method.random else None
        self.many = method.many if self.request.whole else None

    def run(self, start: int, stop: int, advance: Advance | None) -> Piece:
        rows, advance = [_rows([])], advance or (lambda _: None)
        marks, lookout = [], Lookout(self.request)
        for first in range(start, stop, _BATCH):
            small: dict[Any, dict[int, Model]] = defaultdict(dict)
            for index in range(first, min(first + _BATCH, stop)):
                model = self._built(index)
                if self.marked:
                    marks.append(_mark(model))
                if isinstance(model, Exception):
                    rows.append(_failure(index, model))
                elif self.many and (layout := _layout(model)):
                    small[layout][index] = model
                    continue
                else:
                    rows.append(self._alone(index, model, lookout))
                advance(1)
            for models in small.values():
                rows += self._together(models, lookout)
                advance(len(models))
        piece = {key: np.concatenate([part[key] for part in rows]) for key in rows[0]}
        for point, doubt in lookout.found.items():
            piece["notes"] = _noted(piece, point, doubt=doubt)
        return piece | {"marks": np.array(marks, dtype=bytes)} if self.marked else piece

    def describe(self) -> dict[str, Any]:
        return {"points": self.points, "by": self.request.by}

    def fingerprint(self) -> str:
        """It builds every model, since shards are merged where there is no factory to ask."""
        with rebuilding():  # An error's text may quote an address, which no other process shares.
            built = map(self._built, range(self.units))
            marks = [type(x).__name__ if isinstance(x, Exception) else _mark(x) for x in built]
        if "" in marks:
            warn(
                f"the model at {_quoted(self.points[marks.index('')])} cannot be identified, so "
                "merging cannot check that all shards had the same one",
                RuntimeWarning,
            )
        return digest(self._settings(), self.points, marks)

    def checkpointed(self) -> tuple["SweepTask", str]:
        task = copy(self)
        task.marked = True
        return task, self._settings()

    def reusable(self, span: Span, piece: Piece) -> dict[Span, Piece]:
        """All but the points that failed or have no mark, unless the factory raises as it did."""
        lines = np.array(piece["notes"].tobytes().splitlines(keepends=True), dtype=object)
        notes = (json.loads(line) for line in lines if b'"error"' in line)
        failed = {note["point"] for note in notes if "error" in note}
        again = []
        for index, then in enumerate(piece["marks"].tolist(), span[0]):
            with rebuilding():
                model = self._built(index)
            same = _mark(model) == then.decode()
            if index in failed or not then:
                again += [] if same and isinstance(model, Exception) else [index]
            elif not same:
                now = f"raises {model!r}" if isinstance(model, Exception) else "gives another model"
                raise AnotherJob(f"at {_quoted(self.points[index])} the factory now {now}")
        parts = {}
        for start, stop in zip([span[0], *(i + 1 for i in again)], [*again, span[1]], strict=True):
            if start < stop:
                rows = (piece["point"] >= start) & (piece["point"] < stop)
                part = {key: piece[key][rows] for key in piece if key not in ("marks", "notes")}
                parts[start, stop] = part | {
                    "notes": np.frombuffer(b"".join(lines[rows]), np.uint8)
                }
        return parts

    @staticmethod
    def combine(description: dict[str, Any], pieces: Sequence[Piece]) -> Any:
        import pandas

        keys = [key for key in pieces[0] if key != "marks"]
        found = {key: np.concatenate([piece[key] for piece in pieces]) for key in keys}
        notes = bytes(found.pop("notes")).decode().splitlines()
        order = np.argsort(found["point"], kind="stable")
        points = description["points"]
        table = pandas.DataFrame([points[index] for index in found.pop("point")[order].tolist()])
        kept = ("source", "target")[: checks.BY.index(description["by"])]
        table = table.rename(
            columns={name: f"parameter_{name}" for name in (*found, *kept, "error")}
        )
        records: list[Any] = [
            json.loads(notes[row]) if notes[row] else {} for row in order.tolist()
        ]
        for name in kept:
            table[name] = [record.get(name) for record in records]
        for name, values in found.items():
            table[name] = values[order]
        table["error"] = pandas.Series([record.get("error") for record in records], dtype=object)
        if failures := [record for record in records if "error" in record]:
            first = failures[0]
            warn(
                f"{len(failures)} of {len(points)} grid points failed; see the column 'error'. "
                f"The first is {_quoted(points[first['point']])}: {first['error']}",
                RuntimeWarning,
            )
        if doubted := next((record for record in records if "doubt" in record), None):
            where = _quoted(points[doubted["point"]])
            warn(f"at {where}, and maybe at other points, {doubted['doubt']}", AccuracyWarning)
        return table

    def _settings(self) -> str:
        return digest(self.kind, __version__, self.units, vars(self.request), self.seed)

    def _built(self, index: int) -> Model | Exception:
        try:
            model = self.factory(**self.points[index])
        except Exception as error:  # One bad point must not lose the others.
            return error
        if not isinstance(model, Model):
            return TypeError(f"factory must return a model, not {checks.quote(model)}")
        return model

    def _alone(self, index: int, model: Model, lookout: Lookout) -> Piece:
        try:
            return self._predicted(index, model, lookout)
        except Exception as error:
            return _failure(index, error)

    def _predicted(self, index: int, model: Model, lookout: Lookout) -> Piece:
        rng = None if self.seed is None else np.random.SeedSequence(self.seed, spawn_key=(index,))
        result = predict(model, replace(self.request, rng=rng))
        lookout.one(index, model, result)
        notes: list[dict[str, Any]] = [{}]
        for name, axis in ("source", result.sources), ("target", result.targets):
            notes = notes if axis is None else [{**note, name: x} for note in notes for x in axis]
        with unwatched():
            share = np.nan if Has.MOMENTS in model.structure.has else model.giant_fraction()
        return _rows([index] * len(notes), result, share, notes)

    def _together(self, models: dict[int, Model], lookout: Lookout) -> list[Piece]:
        indices, rows, left = np.array(list(models)), [], np.ones(len(models), dtype=bool)
        blocks: Any = [model.structure for model in models.values()]
        batches = []
        with suppress(Exception):  # Each then runs alone, where an error finds its point.
            batches = list(self.many(blocks, self.request)) if self.many else []
        for done, result, shares, signs in batches:
            part = _rows(indices[done], result, shares)
            rows.append({key: column[: len(np.unique(done))] for key, column in part.items()})
            left[done] = False
            lookout.many(indices[done].tolist(), models, signs)
        return rows + [
            self._alone(index, models[index], lookout) for index in indices[left].tolist()
        ]


def _mark(model: Model | Exception) -> str:
    """What a point is known by: its model, or the way in which it has none. Empty if unknown."""
    try:
        return digest(repr(model)) if isinstance(model, Exception) else model.fingerprint()
    except Exception:
        return ""


def _layout(model: Model) -> tuple[int, bool] | None:
    """What the small block models that run together have in common."""
    try:
        blocks = model.structure
    except Exception:  # The point then runs alone, and fails alone.
        return None
    if isinstance(blocks, Blocks) and len(blocks.counts) <= MOST_TYPES:
        return len(blocks.counts), blocks.fixed
    return None


def _rows(
    points: Sequence[int] | Array,
    result: Distribution | None = None,
    giant_fraction: Any = np.nan,
    notes: Sequence[dict[str, Any]] | None = None,
) -> Piece:
    """Rows of the table. All that is not a number goes in ``notes``, a line of JSON a row."""
    rows: Piece = {"point": np.array(points, dtype=np.int64)}
    for name in _FIGURES:
        figure: Any = np.nan if result is None else getattr(result, name)
        rows[name] = np.full(len(points), np.ravel(figure() if callable(figure) else figure))
    rows["giant_fraction"] = np.full(len(points), giant_fraction)
    lines = [json.dumps(note, default=str) for note in notes] if notes else [""] * len(points)
    rows["notes"] = np.frombuffer("".join(f"{line}\n" for line in lines).encode(), np.uint8)
    return rows


def _noted(piece: Piece, point: int, **facts: str) -> Array:
    """A piece's notes, with some facts added to a point's first row."""
    lines, row = piece["notes"].tobytes().split(b"\n"), int(np.argmax(piece["point"] == point))
    lines[row] = json.dumps(json.loads(lines[row] or b"{}") | facts | {"point": point}).encode()
    return np.frombuffer(b"\n".join(lines), np.uint8)


def _failure(index: int, error: Exception) -> Piece:
    return _rows([index], notes=[{"point": index, "error": f"{type(error).__name__}: {error}"}])


def _quoted(point: dict[str, Any]) -> str:
    return ", ".join(f"{name}={checks.quote(value)}" for name, value in point.items())

"""The four forms and branching for many small models at once, with no Python loop over them."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from .. import _core
from .._runtime.aliases import Bools, Floats, Ints
from .._runtime.threads import thread_count
from ..data.distribution import Distribution
from ..theory.discrete import Blocks
from ..theory.ignition import Stage, strength
from ..theory.percolation import CRITICAL_WIDTH, Giant, solve_dense
from ..theory.recursion import precision, tolerance
from .forms import conditions
from .request import Request
from .strains import Signs, of_blocks

MOST_TYPES = 16

# A model that needs more lengths than this is left to run alone, to bound a batch's memory.
_MOST_LENGTHS = 2048


Runner: TypeAlias = Callable[
    [Sequence[Blocks], Request], Iterator[tuple[Ints, Distribution, Floats, Signs]]
]


def forms(
    models: Sequence[Blocks], request: Request
) -> Iterator[tuple[Ints, Distribution, Floats, Signs]]:
    """Pooled results, for models with equally many blocks, which are all fixed or all drawn.

    Each item gives the positions of some models, their distributions side by side, their
    giant fractions and their signs of strain; a model may come twice. Models that are reducible,
    or slow to converge, are left out.
    """
    values = np.array([model.probabilities for model in models], dtype=np.float64)
    counts = np.array([model.counts for model in models], dtype=np.float64)
    kept = np.flatnonzero(_irreducible(values * counts[:, None]) & (counts.sum(axis=1) > 1))
    if not len(kept):
        return
    values, counts = values[kept], counts[kept]
    giant = _giant(values * counts[:, None])
    own = np.full(counts.shape, float(models[0].fixed))
    weights = giant.pool_weights(np.arange(counts.shape[1]), counts, request.given)
    weights = weights / (weights * (counts.sum(axis=1, keepdims=True) - own)).sum(
        axis=1, keepdims=True
    )
    ones = np.ones(counts.shape)
    stage = Stage(ones, None, giant.on, ones * strength(counts, giant.exposure)[:, None])
    runs = [
        _core.recursion.predict_models(
            values,
            counts=counts,
            scale=ones if options.get("scale") is None else options["scale"],
            on_giant=options.get("on_giant", np.zeros(counts.shape)),
            source_weights=weights * share,
            own_weights=own,
            branching=options.get("branching", False),
            closed=request.form.closed,
            drawn=not models[0].fixed,
            precision=precision(request.tol),
            max_length=min(request.max_length or _MOST_LENGTHS, _MOST_LENGTHS),
            tolerance=tolerance(request.tol),
            threads=thread_count(work=1e4 * values.size),
        )
        for share, options in conditions(giant, request, [stage])
    ]
    fractions = (giant.on * counts).sum(axis=1) / counts.sum(axis=1)
    signs = of_blocks(values, counts, giant.on)
    sizes = np.max([np.diff(starts) for _, starts, _, _ in runs], axis=0)
    # Models of like length share a table, so that one long tail does not pad all the others.
    octaves = np.where(np.all([run[3] for run in runs], axis=0), np.frexp(sizes)[1], 0)
    for octave in np.unique(octaves[octaves > 0]):
        group = np.flatnonzero(octaves == octave)
        # NumPy sums a lone column in another order, and no figure may depend on its batch.
        group = np.resize(group, max(len(group), 2))
        lengths = np.arange(sizes[group].max())[:, None]
        pmf = sum(
            mass.take(starts[group] + lengths, mode="clip") * (lengths < np.diff(starts)[group])
            for mass, starts, _, _ in runs
        )
        rest = sum(run[2][group] for run in runs)
        yield (
            kept[group],
            Distribution(pmf, rest, method=request.method, given=request.given),
            fractions[group],
            Signs(*(sign[group] for sign in signs)),
        )


def _irreducible(operators: Floats) -> Bools:
    reach = (operators > 0) | np.eye(operators.shape[-1], dtype=bool)
    for _ in range((operators.shape[-1] - 1).bit_length()):
        reach = reach @ reach
    return np.asarray(reach.all(axis=(1, 2)))


def _giant(operators: Floats) -> Giant:
    above = np.linalg.eigvals(operators).real.max(axis=1) > 1 + CRITICAL_WIDTH
    on = np.zeros(operators.shape[:2])
    if above.any():
        on[above] = solve_dense(operators[above])
    return Giant((0,), (operators * on[:, None]).sum(axis=2))

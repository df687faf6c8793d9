"""The methods on a Chung–Lu model, which merge nodes of nearly equal weight where they can."""

import numpy as np

from ..data.distribution import Distribution
from ..spaces.refinement import cdf_distance
from ..theory.percolation import Percolation
from ..theory.weights import CELL_WIDTH, Weights
from .chain import TABLES, run_chain
from .forms import PredictionTask, task
from .request import Declared, Request

# Up to this many nodes, a pool over the network takes every source in turn.
_EXACT_NODES = 3000


def forms(model: Declared[Weights], request: Request) -> Distribution:
    """A large pool runs on bins of two widths, whose gap is its integration error."""
    if not request.whole or model.structure.n <= _EXACT_NODES:
        return request.execute(task(model, request))
    queries = map(model.structure.merged, (CELL_WIDTH, CELL_WIDTH / 2))
    coarse, fine = (
        request.execute(PredictionTask(query, Percolation(query.types), request))
        for query in queries
    )
    return fine.replace(info={"integration_error": cdf_distance(coarse, fine)})


def chain(model: Declared[Weights], request: Request) -> Distribution:
    """The chain on cells of nearly equal weight."""
    query = model.structure.in_cells(request.sources, request.targets)
    result = run_chain(query, Percolation(query.types), request)
    if request.by != "pair":
        return result
    # On cells, a node and itself are two nodes of one cell.
    other = np.array(result.sources)[:, None] != np.array(result.targets)
    changed = {key: result.arguments()[key] * other for key in TABLES}
    changed["pmf"][0] = ~other
    return result.replace(**changed)

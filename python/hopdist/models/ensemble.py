"""The ensemble: an edge probability for every pair of nodes."""

from typing import Any

import numpy as np
import scipy.sparse

from .._runtime import checks
from .._runtime.aliases import Floats
from .._runtime.cached import cached_property
from ..data.rows import checked_coo
from ..sampling.sampler import Sampler
from ..sampling.types import ensemble_sampler
from ..theory.discrete import Nodes
from ..theory.matrices import Dense, Sparse
from ..theory.types import Types
from .base import Model


class Ensemble(Model):
    """A model with an edge probability of its own for every pair of nodes.

    The edge from i to j is present independently, with probability ``probabilities[i, j]``. Results
    are by node.

    Parameters
    ----------
    probabilities : n × n array_like or SciPy sparse matrix
        The matrix of edge probabilities between nodes. It is copied, and its diagonal is ignored.
    directed : bool, optional
        Draw the two directions of each edge independently. The default is to do so if the matrix is
        not symmetric.

    Notes
    -----
    A prediction costs O(stored entries) for each source and length. A sampled graph costs
    O(n + stored entries). The ``"chain"`` method does not apply: `simulate` gives the true
    distribution.

    References
    ----------
    Loomba and Jones, "Geodesic Length Distribution in Sparse Network Ensembles", arXiv:2111.02330,
    section "Sparse ensemble average network".

    Examples
    --------
    >>> weights = np.linspace(0.1, 0.3, 200)
    >>> model = hd.Ensemble(np.outer(weights, weights))
    >>> model.mean_lengths(sources=[0, 199], targets=[100]).round(1)
    array([[3. ],
           [2.5]])
    """

    probabilities: Floats | scipy.sparse.csr_array

    def __init__(self, probabilities: Any, directed: bool | None = None) -> None:
        sparse = scipy.sparse.issparse(probabilities)
        matrix = _sparse(probabilities) if sparse else _dense(probabilities)
        n = checks.integer("the number of rows of probabilities", matrix.shape[0], 1)
        if directed is None:
            directed = checks.asymmetry(matrix) is not None
        if not checks.flag("directed", directed):
            matrix = checks.symmetric("probabilities", matrix)
        for array in (matrix.data, matrix.indices, matrix.indptr) if sparse else (matrix,):
            checks.frozen(array)
        self._set(n=n, probabilities=matrix, directed=bool(directed))

    def arguments(self) -> dict[str, Any]:
        return {"probabilities": self.probabilities, "directed": self.directed}

    @cached_property
    def structure(self) -> Nodes:
        kind = Sparse if scipy.sparse.issparse(self.probabilities) else Dense
        return Nodes(Types(np.ones(self.n), kind(self.probabilities), self.directed, "nodes"))

    @cached_property
    def sampler(self) -> Sampler:
        return ensemble_sampler(self.structure.types)


def _dense(probabilities: Any) -> Any:
    matrix = checks.floats("probabilities", probabilities, 2, 0, 1)
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"probabilities must be square, not of shape {matrix.shape}")
    matrix.setflags(write=True)
    np.fill_diagonal(matrix, 0.0)
    return matrix


def _sparse(probabilities: Any) -> scipy.sparse.csr_array:
    entries = checked_coo("probabilities", probabilities)
    if entries.dtype.kind not in "biuf":
        raise TypeError(f"probabilities must be real numbers, not {entries.dtype}")
    entries = entries.astype(np.float64).tocsr().tocoo()  # Repeated entries add up.
    for bad in np.flatnonzero(~((entries.data >= 0) & (entries.data <= 1)))[:1]:
        checks.real(
            f"probabilities[{entries.row[bad]}, {entries.col[bad]}]", entries.data[bad], 0, 1
        )
    kept = (entries.row != entries.col) & (entries.data > 0)
    ends = entries.row[kept].astype(np.int32), entries.col[kept].astype(np.int32)
    return scipy.sparse.csr_array((entries.data[kept], ends), shape=entries.shape)

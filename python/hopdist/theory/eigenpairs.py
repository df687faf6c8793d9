"""Eigenvalues and eigenfunctions of the operator P c.

The operator is balanced as √c P √c, which is symmetric for an undirected model. Few types are
decomposed whole, and many by Arnoldi iteration; Noda's iteration takes over where that stalls.
"""

import numpy as np
import scipy

from .._runtime.aliases import Array
from .._runtime.threads import blas_limit
from .matrices import Sparse
from .types import Types

# Up to this many types, a dense decomposition is cheaper and surer than Arnoldi iteration.
_DENSE_TYPES = 400


def eigenpairs(types: Types, count: int) -> tuple[Array, Array]:
    """The ``count`` eigenvalues of largest magnitude, and their right eigenvectors as columns.

    Vectors have mean square 1 over the nodes and a positive mean (or else largest entry).
    Among equal magnitudes the larger real part comes first. All counts must be positive.
    """
    size, root = len(types), np.sqrt(types.counts)
    with blas_limit(types.matrix.work * min(size, 100)):
        found = None
        if size > _DENSE_TYPES and count <= size // 8:
            found = _iterated(types, count + 2, "LM")  # Spare values keep a ± pair together.
        if found is None and size > 10_000:
            raise ValueError(
                f"the first k={count} eigenvalues of {size:,} types are too many, or too close "
                "together, to compute; percolation_threshold() gives the inverse of the first"
            )
        values, vectors = found or _decomposed(types)
    keys = np.array([values.imag, values.real, np.abs(values)]) / (np.abs(values).max() or 1.0)
    order = np.lexsort(-keys.round(10))[:count]
    values, vectors = values[order], vectors[:, order]
    sign = np.einsum("u,uv->v", root, vectors) / np.linalg.norm(root)
    peak = vectors[np.abs(vectors).round(10).argmax(axis=0), np.arange(len(order))]
    sign = np.where(np.abs(sign) > 1e-8, sign, peak)
    vectors = vectors * (np.abs(sign) / sign) * (np.linalg.norm(root) / root)[:, None]
    if np.iscomplexobj(values) and not values.imag.any():
        return values.real, vectors.real
    return values, vectors


def perron_root(types: Types) -> float:
    """The leading eigenvalue of strongly connected types."""
    low, high = perron_bounds(types, 1)
    if high - low <= 1e-14 * high:
        return high
    with blas_limit(types.matrix.work * min(len(types), 100)):
        found = _iterated(types, 1, "LR") if len(types) > _DENSE_TYPES else None
        if found is None and len(types) > _DENSE_TYPES and isinstance(types.matrix, Sparse):
            return _inverse_iterated(types.matrix.values * types.counts, high)
        return float((found or _decomposed(types))[0].real.max())


def perron_bounds(types: Types, steps: int) -> tuple[float, float]:
    """Collatz–Wielandt bounds on the leading eigenvalue, after some steps of power iteration."""
    following = np.ones(len(types))
    with blas_limit(types.matrix.work):
        for _ in range(steps):
            vector = following
            image = types.neighbours(vector)
            high = float((image / vector).max())
            following = np.maximum((vector + image) / (1 + high), 1e-100)  # Damps a period.
    if types.directed:
        return float((image / vector).min()), high
    weighted = types.counts * vector  # The Rayleigh quotient is a far sharper lower bound.
    return float((weighted * image).sum() / (weighted * vector).sum()), high


def _decomposed(types: Types) -> tuple[Array, Array]:
    root = np.sqrt(types.counts)
    matrix = root[:, None] * types.probabilities() * root
    values, vectors = np.linalg.eig(matrix) if types.directed else np.linalg.eigh(matrix)
    return values, vectors


def _iterated(types: Types, count: int, which: str) -> tuple[Array, Array] | None:
    """Arnoldi iteration on the operator's balanced form; None if it does not converge."""
    linalg = scipy.sparse.linalg
    root, size = np.sqrt(types.counts), len(types)
    if types.matrix.largest() == 0:
        return np.zeros(count), np.eye(size, count)
    operator = linalg.LinearOperator(
        (size, size), lambda vector: root * types.matrix.dot(root * vector.ravel()), dtype=float
    )
    solve = linalg.eigs if types.directed else linalg.eigsh
    try:
        return solve(
            operator,
            count,
            which="LA" if which == "LR" and not types.directed else which,
            v0=root * (1 + np.random.default_rng(0).random(size)),
            ncv=max(2 * count + 1, 32),
            maxiter=500 if count > 1 else 50,
            tol=1e-14,
        )
    except linalg.ArpackError:
        return None


def _inverse_iterated(matrix: scipy.sparse.csr_array, high: float) -> float:
    """Noda's iteration, for lattices and long cycles: tiny gaps, but cheap factorisations."""
    identity = scipy.sparse.eye_array(matrix.shape[0])
    vector = np.ones(matrix.shape[0])
    for _ in range(100):
        shift = high * (1 + 1e-13)
        image = scipy.sparse.linalg.splu((shift * identity - matrix).tocsc()).solve(vector)
        image = np.maximum(image, 1e-280 * image.max())
        previous, high = high, shift - float((vector / image).min())
        vector = image / image.max()
        if previous - high <= 1e-13 * high:
            break
    return high

"""The recursion beside NumPy and SciPy.

One length is timed as the whole call, over all sources, divided by the lengths that it multiplies
out. So it carries its share of percolation, packing and pooling.
"""

import numpy as np
import pytest
import scipy.sparse

import hopdist as hd
from benchmarks.conftest import best_time
from tests.reference import recursion as literal

STEPS = 8  # Lengths 2 to 9 take in the early growth, the mode and the start of the tail.


def dense_ensemble(n):
    values = np.random.default_rng(0).random((n, n))
    return hd.Ensemble((values + values.T) * (4 / n))


def sparse_ensemble(n, entries=32):
    rng = np.random.default_rng(0)
    columns = np.array([rng.choice(n - 1, entries, replace=False) for _ in range(n)])
    columns += columns >= np.arange(n)[:, None]
    arrays = rng.random(n * entries) * (8 / entries), columns.ravel(), np.arange(n + 1) * entries
    return hd.Ensemble(scipy.sparse.csr_array(arrays, shape=(n, n)))


def block_model(k):
    values = np.random.default_rng(0).random((k, k))
    return hd.SBM(1_000_000, (values + values.T) * 4)


def predict(model, **options):
    return model.geodesics("approx_analytic", by="source", max_length=STEPS + 1, **options)


def check(model, result, tolerance=1e-12):
    """The first source's CDF equals the literal recursion's."""
    types = model._types
    matrix, per_node = types.probabilities(), types.membership == "nodes"
    pmf, _ = literal.from_source(
        matrix, types.counts, matrix[0], STEPS + 1, False, 0 if per_node else None
    )
    cdf = np.cumsum(pmf @ types.counts) / (model.n - per_node)
    np.testing.assert_allclose(result.cdf(np.arange(1, STEPS + 2))[:, 0], cdf, atol=tolerance)


@pytest.fixture
def one_length(benchmark, record):
    def run(work, model, peer_name, peer, target, tol=None):
        result = benchmark.pedantic(lambda: predict(model, tol=tol), rounds=3, warmup_rounds=1)
        seconds = benchmark.stats.stats.min / STEPS
        peer_seconds, _ = best_time(peer, seconds=3)
        check(model, result, tol or 1e-12)
        record(
            "Beside peers",
            work=work,
            seconds=seconds,
            peer=peer_name,
            peer_seconds=peer_seconds,
            speedup=peer_seconds / seconds,
            target=target,
        )

    return run


@pytest.mark.parametrize(("tol", "target"), [(None, 1 / 2.0), (1e-4, 1 / 1.2)])
def test_dense(one_length, tol, target):
    model = dense_ensemble(2048)
    matrix, other = model.probabilities, np.random.default_rng(1).random((2048, 2048))
    work = "dense recursion, one length, n = 2048" + (f", tol={tol}" if tol else "")
    one_length(work, model, "one NumPy matrix product", lambda: other @ matrix, target, tol)


def test_sparse(one_length):
    model = sparse_ensemble(4096)
    matrix, other = model.probabilities, np.random.default_rng(1).random((4096, 4096))
    work = "sparse recursion, one length, n = 4096, 32 entries a row"
    one_length(work, model, "SciPy sparse-by-dense product", lambda: matrix @ other, 8)


def test_blocks(one_length):
    model = block_model(1000)
    matrix, counts = model._types.probabilities(), model._types.counts

    def formula():
        return [-np.expm1(counts @ np.log1p(-p[:, None] * matrix)) for p in matrix]

    one_length("block recursion, one length, k = 1000", model, "literal NumPy", formula, 100)


KERNELS = {
    "dense recursion, n = 2048": lambda: dense_ensemble(2048),
    "sparse recursion, n = 4096": lambda: sparse_ensemble(4096),
    "block recursion, k = 1000": lambda: block_model(1000),
}

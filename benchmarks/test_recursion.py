"""The recursion beside NumPy and SciPy.

One length is timed as the whole call, over all sources, divided by the lengths that it multiplies
out. So it carries its share of percolation, packing and pooling.
"""

import ctypes
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse

import hopdist as hd
from benchmarks.conftest import best_time, in_fresh_process, threads_and_sets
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
    types = model.structure.types
    matrix, per_node = types.probabilities(), types.membership == "nodes"
    pmf, _ = literal.from_source(
        matrix, types.counts, matrix[0], STEPS + 1, False, 0 if per_node else None
    )
    cdf = np.cumsum(pmf @ types.counts) / (model.n - per_node)
    np.testing.assert_allclose(result.cdf(np.arange(1, STEPS + 2))[:, 0], cdf, atol=tolerance)


@pytest.fixture
def one_length(race):
    def run(work, model, peer_name, peer, target, tol=None, scale=1):
        race(
            work,
            lambda: predict(model, tol=tol),
            {peer_name: peer},
            check=lambda result, _: check(model, result, tol or 1e-12),
            target=target,
            parts=STEPS,
            scale=scale,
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
    matrix, counts = model.structure.types.probabilities(), model.structure.types.counts

    def formula():
        return [-np.expm1(counts @ np.log1p(-p[:, None] * matrix)) for p in matrix[::5]]

    peer = "literal NumPy (5 × its time for a fifth of the sources)"
    one_length("block recursion, one length, k = 1000", model, peer, formula, 100, scale=5)


KERNELS = {
    "dense recursion, one length, n = 1024": lambda: dense_ensemble(1024),
    "sparse recursion, one length, n = 4096": lambda: sparse_ensemble(4096),
    "block recursion, one length, k = 1000": lambda: block_model(1000),
}


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    """Two threads' multiply-adds and random cache lines a second, at the widest instruction set."""
    library = tmp_path_factory.mktemp("machine") / "machine.so"
    width, *flags = {
        "baseline": [16],
        "avx2": [32, "-mavx2", "-mfma"],
        "avx512": [64, "-mavx512f"],
    }[hd.instruction_set()]
    command = [
        "c++",
        "-O3",
        "-shared",
        "-fPIC",
        "-ffp-contract=fast",
        f"-DVECTOR_BYTES={width}",
        *flags,
    ]
    subprocess.run([*command, Path(__file__).with_name("machine.cpp"), "-o", library], check=True)
    native = ctypes.CDLL(library)
    order = np.random.default_rng(0).integers(4096, size=4096 * 32, dtype=np.int32)

    def multiply(_):
        native.multiply_adds(ctypes.c_int64(20_000_000), ctypes.c_double(0.5))

    def gather(_):
        memory = np.ones(4097 * 8)
        lines = ctypes.c_void_p(memory.ctypes.data + -memory.ctypes.data % 64)
        native.gather_lines(lines, order.ctypes, ctypes.c_int64(len(order)), 200)

    def rate(function, work, threads):
        with ThreadPoolExecutor(threads) as pool:
            return (
                threads * work / best_time(lambda: list(pool.map(function, range(threads))), 1)[0]
            )

    return {
        "multiply-adds": [rate(multiply, 12 * 20e6 * width / 8, threads) for threads in (1, 2)],
        "cache lines": [rate(gather, 200 * len(order), threads) for threads in (1, 2)],
    }


def test_the_machine_itself(record, machine):
    for name, (one, two) in machine.items():
        work = f"the machine itself: a billion {name} in a bare loop"
        record("Threads", work=work, one_thread=1e9 / one, two_threads=1e9 / two, speedup=two / one)


@pytest.mark.parametrize("work", KERNELS)
def test_threads_instruction_sets_and_limits(record, machine, work):
    model = KERNELS[work]()
    times, results = threads_and_sets(record, work, lambda: predict(model), parts=STEPS)
    for result in results.values():
        check(model, result)
    two = times[hd.instruction_set()]

    size = len(model.structure.types)
    if "sparse" in work:
        unit, limit = "GB/s of random cache lines", 64 * machine["cache lines"][1]
        amount = 8 * size * model.probabilities.nnz
    else:
        unit, limit = "billion multiply-adds a second", machine["multiply-adds"][1]
        amount = size**3 * (2 if "dense" in work else series_terms(model))
    reached = amount / two
    record(
        "Machine limits",
        work=work,
        unit=unit,
        reached=reached / 1e9,
        limit=limit / 1e9,
        share=reached / limit,
    )


def series_terms(model):
    """The mean number of terms that full precision calls for, over the timed lengths."""
    pmf = model.geodesics("approx_analytic", by="pair", sources=range(8)).pmf(
        np.arange(1, STEPS + 1)
    )
    peaks, terms = pmf.max(axis=(1, 2)) * model.affinity.max() / model.n, np.arange(1, 12)[:, None]
    return 1 + (peaks**terms / (terms + 1) > 1e-15).sum(axis=0).mean()


@pytest.mark.parametrize(
    ("work", "build", "size"),
    [
        ("dense recursion, 3 lengths, O(n³) time and O(n²) memory", "dense_ensemble({})", 300),
        ("sparse recursion, 3 lengths, O(n²) time and O(n) memory", "sparse_ensemble({})", 1000),
        (
            "Chung–Lu by source, 3 lengths, O(n²) and O(n)",
            "hd.ChungLu(np.linspace(1, 9, {}))",
            1000,
        ),
    ],
)
def test_growth(record, work, build, size):
    for n in size, 10 * size:
        setup = f"from benchmarks.test_recursion import *; model = {build.format(n)}"
        seconds, peak = in_fresh_process(setup, "model.geodesics(by='source', max_length=3)")
        record("Growth", work=work, size=n, seconds=seconds, peak_mb=peak)

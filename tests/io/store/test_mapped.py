import multiprocessing
import pickle
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from operator import attrgetter

import numpy as np
import pytest
import scipy.sparse

import hopdist as hd
from hopdist import _core
from hopdist._runtime import mapped
from hopdist._runtime.archive import read_archive, write_archive
from hopdist.empirical.measure import measure_task


@pytest.fixture
def saved(tmp_path):
    graph = hd.ErdosRenyi(n=20_000, mean_degree=100).sample(0)
    graph.save(tmp_path / "a")
    return graph, tmp_path / "a"


@pytest.mark.parametrize(("mmap", "most"), [(True, 0.3), (False, 1.5)])
def test_loading_makes_no_needless_copy(saved, mmap, most):
    graph, path = saved
    hd.load(path, mmap=mmap)
    tracemalloc.start()
    loaded = hd.load(path, mmap=mmap)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < most * graph.indices.nbytes
    assert not loaded.indices.flags.writeable
    np.testing.assert_array_equal(loaded.indices, graph.indices)
    np.testing.assert_array_equal(np.load(path)["array1"], graph.indices)


def test_local_workers_get_the_name_of_the_file(saved):
    graph, loaded = saved[0], hd.load(saved[1], mmap=True)
    task = measure_task(loaded, sample=600, rng=0)
    assert len(mapped.dumps(task, local=True)) < 20_000 < len(mapped.dumps(task, local=False)) / 100
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(attrgetter("indices.base.base.path"), loaded).result() == str(saved[1])
        assert pool.submit(attrgetter("n_edges"), graph).result() == graph.n_edges
        result = hd.measure(loaded, sample=600, rng=0, executor=pool)
    assert result.mean() == hd.measure(graph, sample=600, rng=0).mean()


def test_a_mapped_graph_outlives_its_file(saved):
    graph, path = saved
    loaded = hd.load(path, mmap=True)
    copy, name = pickle.dumps(loaded), mapped.dumps(loaded, local=True)
    hd.Graph([[0]]).save(path)
    for each in loaded, pickle.loads(copy), pickle.loads(mapped.dumps(loaded, local=True)):
        np.testing.assert_array_equal(each.indices, graph.indices)
    with pytest.raises(ValueError, match="has changed since it was mapped"):
        pickle.loads(name)


@pytest.mark.parametrize("mmap", [False, True])
@pytest.mark.parametrize(
    ("indices", "indptr", "edges"),
    [
        ([1, 2, 0, 0], [0, 2, 3, 4], [[0, 1], [0, 2]]),
        ([2, 1, 0, 0], [0, 2, 3, 4], [[0, 1], [0, 2]]),
        ([0, 1, 0, 2], [0, 2, 3, 4], [[0, 1]]),
        ([1, 2, 2, 0], [0, 2, 3, 4], [[0, 1], [0, 2], [1, 2]]),
        ([1, 3, 0, 0], [0, 2, 3, 4], None),
        ([1, -1, 0, 0], [0, 2, 3, 4], None),
        ([1, 2**32 + 2, 0, 0], [0, 2, 3, 4], None),
        ([1, 2, 0, 0], [0, 3, 2, 4], None),
        ([1, 2, 0, 0], [0, 2, 3, 9], None),
        ([1, 2, 0, 0], [], None),
    ],
)
def test_bad_rows_under_a_good_checksum_are_mended_or_refused(
    tmp_path, mmap, indices, indptr, edges
):
    hd.Graph.from_edges([(0, 1), (0, 2)]).save(path := tmp_path / "a")
    header, arrays = read_archive(path)
    rows = {"array1": np.array(indices), "array2": np.array(indptr, dtype=np.int64)}
    write_archive(path, header, arrays | rows)
    if edges is None:
        with pytest.raises(ValueError, match="damaged"):
            hd.load(path, mmap=mmap)
    else:
        loaded = hd.load(path, mmap=mmap)
        assert (loaded.edges().tolist(), len(loaded.indices)) == (edges, 2 * len(edges))


def test_the_native_check_agrees_with_a_dense_one():
    rng = np.random.default_rng(0)
    for key in range(300):
        dense = rng.random((3, 3)) < np.where(np.eye(3), 0.1, 0.7)
        rows = scipy.sparse.csr_array(dense)
        for directed in False, True:
            found = _core.graph.is_simple(
                rows.indptr, rows.indices.astype(np.int32), directed=directed, key=key, threads=1
            )
            assert found == (not dense.trace() and (directed or (dense == dense.T).all()))

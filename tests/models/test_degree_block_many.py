"""DegreeBlockModel with thousands of blocks, whose counts are held sparsely."""

import pickle
import tracemalloc

import numpy as np
import pytest
import scipy.sparse

import hopdist as hd
from hopdist.methods import doubts, strains
from hopdist.theory import degree_types, edge_counts


def test_no_array_has_an_entry_for_each_pair_of_blocks(tmp_path):
    graph, labels = hd.ErdosRenyi(8000, 5).sample(0), np.arange(8000) // 2
    tracemalloc.start()
    try:
        model = hd.DegreeBlockModel.fit(graph, labels)
        model.save(tmp_path / "model.hopdist")
        for copy in hd.load(tmp_path / "model.hopdist"), pickle.loads(pickle.dumps(model)):
            assert copy == model
            assert (hash(copy), copy.fingerprint()) == (hash(model), model.fingerprint())
        again = hd.DegreeBlockModel.fit(model.sample(0), labels)
        found = model.geodesics("auto", tol=0.02, rng=0)
        with doubts.unwatched():
            model.geodesics(given=None, sources=[0, 1], by="source")
        strains.signs(model.structure)
        model.spectrum(1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (again.sparse_edge_ends != model.sparse_edge_ends).nnz == 0
    assert found.mean() == pytest.approx(hd.measure(graph, given="giant").mean(), rel=0.03)
    assert peak < 2 * 4000**2


@pytest.mark.filterwarnings("ignore::hopdist.AccuracyWarning")
@pytest.mark.parametrize("degree", [0.8, 1.15, 3])
def test_sparse_arithmetic_equals_dense(degree, monkeypatch):
    graph = hd.ErdosRenyi(3000, degree).sample(0)

    def answers():
        model = hd.DegreeBlockModel.fit(graph, np.arange(3000) % 30)
        cdf = model.geodesics(given=None, by="source").cdf(np.arange(20))
        return cdf, model.percolation(), model.spectrum(2).functions(), model.to_sbm().affinity

    dense = answers()
    monkeypatch.setattr(edge_counts, "FEW_BLOCKS", 0)
    monkeypatch.setattr(degree_types, "FEW_BLOCKS", 0)
    monkeypatch.setattr("hopdist.methods.on_degrees._TREE_VALUES", 200)
    for found, expected in zip(answers(), dense, strict=True):
        np.testing.assert_allclose(found, expected, 1e-7, 1e-12)


@pytest.mark.parametrize("kind", ["csr_array", "csc_matrix", "coo_array", "dok_array", "dia_array"])
def test_edge_ends_may_be_sparse(kind):
    arguments, ends = ([3, 2, 1, 3, 2, 1], list("aaabbb")), [[2.0, 4], [4, 2]]
    model = hd.DegreeBlockModel(*arguments, getattr(scipy.sparse, kind)(np.array(ends)))
    assert model == hd.DegreeBlockModel(*arguments, ends)
    model.sparse_edge_ends.data[:] = 0
    assert model.edge_ends.tolist() == ends


@pytest.mark.parametrize("value", [-1, 0.5, np.nan, np.inf, 1j])
def test_bad_sparse_counts(value):
    with pytest.raises((TypeError, ValueError), match=r"edge_ends(\[0, 1\]| must hold real)"):
        hd.DegreeBlockModel([1, 1], [0, 1], scipy.sparse.csr_array([[0, value], [value, 0]]))


def test_a_tolerance_takes_a_sample_of_the_source_types(monkeypatch):
    monkeypatch.setattr("hopdist.methods.on_degrees._LITTLE_WORK", 0)
    model = hd.DegreeBlockModel.fit(hd.ErdosRenyi(1000, 8).sample(0), np.arange(1000) % 70)
    whole, quick = model.geodesics(), model.geodesics(tol=0.003)
    assert "sample" not in whole.info
    assert quick.info["sample"] < len(model.structure.degree_types.counts)
    assert hd.compare(whole, quick).max_cdf_gap < 0.003


def test_very_many_blocks_take_a_sample_sooner(monkeypatch):
    model = hd.DegreeBlockModel.fit(hd.ErdosRenyi(2500, 8).sample(0), np.arange(2500) % 1100)
    with doubts.unwatched():
        quick = model.geodesics(max_length=6)
        monkeypatch.setattr("hopdist.methods.on_degrees._MANY_BLOCKS", 1100)
        whole = model.geodesics(max_length=6)
    assert "sample" not in whole.info
    assert quick.info["sample"] <= 512
    assert abs(whole.cdf(whole.lengths) - quick.cdf(whole.lengths)).max() < 0.004

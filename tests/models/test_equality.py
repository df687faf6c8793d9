import copy
import pickle

import numpy as np
import pytest
import scipy.sparse
import scipy.stats

import hopdist as hd

RING = 0.5 * np.roll(np.eye(4), 1, axis=1)


def product(x, y):
    return 5 * x * y


# Each builds a model that differs from all the others.
BUILDERS = [
    lambda: hd.ErdosRenyi(100, 2),
    lambda: hd.ErdosRenyi(100, 3),
    lambda: hd.ErdosRenyi(100, 2, directed=True),
    lambda: hd.SBM(100, [[2]]),
    lambda: hd.SBM(100, [[2]], names=["a"]),
    lambda: hd.SBM(sizes=[100], affinity=[[2]]),
    lambda: hd.Ensemble(RING),
    lambda: hd.Ensemble(scipy.sparse.csr_array(RING.T)),
    lambda: hd.ChungLu([1, 1, 2]),
    lambda: hd.ChungLu([1, 1, 2, 2]),
    lambda: hd.DegreeBlockModel([2] * 5),
    lambda: hd.RandomRegular(5, 2),
    lambda: hd.MaxGraphon(100, 8),
    lambda: hd.MaxGraphon(100, 8).low_rank(2),
    lambda: hd.MaxGraphon(100, 8).low_rank(3),
    lambda: hd.Graphon(100, product),
    lambda: hd.KernelModel(100, product, scipy.stats.beta(2, 3)),
    lambda: hd.KernelModel(100, product, scipy.stats.beta(2, 4)),
    lambda: hd.RDPG(100, [scipy.stats.beta(2, 3), scipy.stats.uniform()], 4),
    lambda: hd.RDPG.from_moments(100, [1], [[2]], 4),
    lambda: hd.GaussianRGG(100, [0.5, 0.5], 4),
]


def test_models_are_equal_just_when_their_parameters_are():
    first, second = ([build() for build in BUILDERS] for _ in range(2))
    assert np.array_equal([[a == b for a in first] for b in second], np.eye(len(first)))
    assert len({*first, *second}) == len(first)
    assert first == pickle.loads(pickle.dumps(first)) == copy.deepcopy(first)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (hd.ErdosRenyi(1e3, 2), hd.ErdosRenyi(1000, 2.0)),
        (hd.SBM(10, [[1, 2], [2, 1]]), hd.SBM(10, np.array([[1.0, 2], [2, 1]]), [0.5, 0.5])),
        (hd.Ensemble(RING), hd.Ensemble(scipy.sparse.coo_array(RING))),
        (hd.RDPG(10, scipy.stats.beta(2, 3), 1), hd.RDPG(10, scipy.stats.beta(b=3, a=2, loc=0), 1)),
    ],
)
def test_how_a_parameter_is_written_does_not_matter(a, b):
    assert a == b
    assert hash(a) == hash(b)
    assert a != repr(a)


def test_a_function_equals_only_itself():
    assert hd.Graphon(100, product) != hd.Graphon(100, lambda x, y: 6 * x * y)
    model = hd.Graphon(100, lambda x, y: 6 * x * y)
    assert copy.copy(model) == copy.deepcopy(model) == model


def test_hashes_see_into_arrays():
    assert len({hash(hd.SBM(100, [[i, 1], [1, 3]])) for i in range(1, 21)}) == 20

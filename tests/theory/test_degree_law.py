import numpy as np
import pytest
import scipy.sparse

import hopdist as hd

WEIGHTS = np.linspace(1, 5, 12)
BLOCKS = np.repeat([0, 1], [3, 4])
DIRECTED = np.array([[0.9, 0.2], [0.5, 0.0]])
RING = 0.9 * (np.eye(9, k=1) + np.eye(9, k=-1))


@pytest.mark.parametrize(
    ("model", "matrix"),
    [
        (hd.Ensemble(scipy.sparse.csr_array(RING)), RING),
        (hd.ChungLu(WEIGHTS), np.outer(WEIGHTS, WEIGHTS) / WEIGHTS.sum()),
        (hd.SBM(sizes=[3, 4], affinity=7 * DIRECTED, directed=True), DIRECTED[BLOCKS][:, BLOCKS]),
        (hd.ErdosRenyi(10, 6), np.full((10, 10), 0.6)),
        (hd.Ensemble(np.full((300, 300), 0.5)), np.full((300, 300), 0.5)),
    ],
)
@pytest.mark.parametrize("direction", ["out", "in"])
def test_likely_edges_count_exactly(model, matrix, direction):
    n = len(matrix)
    chances = (matrix if direction == "out" else matrix.T) * (1 - np.eye(n))
    laws = np.eye(1, n + 2).repeat(n, axis=0)
    for chance in chances.T[:, :, None]:
        laws = laws * (1 - chance) + np.roll(laws, 1, axis=1) * chance
    found = model.degree_distribution(np.arange(n + 2), direction=direction)
    assert found == pytest.approx(laws.mean(axis=0), abs=1e-12)

"""The paper's models."""

import numpy as np

import hopdist as hd

BIPARTITE = hd.SBM(1024, [[0, 8], [8, 0]], [0.2, 0.8])
BIPARTITE_SUBCRITICAL = hd.SBM(1024, [[0, 2], [2, 0]], [0.2, 0.8])
ASYMMETRIC = hd.SBM(2048, [[0, 8, 0], [1, 0, 2], [0, 2, 8]], directed=True)
CHAIN = hd.SBM(1024, 10 * np.eye(8) + 6 * np.eye(8, k=1), directed=True)

# Built afresh each time, since a model keeps the rules that it has worked out.
ILLUSTRATIONS = {
    "Dirichlet RDPG": lambda: hd.DirichletRDPG(512, [0.8, 0.8, 2], mean_degree=4),
    "Gaussian RGG": lambda: hd.GaussianRGG(512, [[0.08, 0.04], [0.04, 0.08]], mean_degree=4),
    "max graphon": lambda: hd.MaxGraphon(512, 8),
    "scale-free graphon": lambda: hd.ScaleFreeGraphon(512, 0.5, 512, mean_degree=4),
}

"""Node spaces: the distributions from which continuous models draw their nodes' positions."""

from .base import Space
from .cloud import PointCloud
from .conversion import Product, as_space
from .features import FourierFeatures
from .line import Interval, Univariate
from .moments import Moments
from .multivariate import Gaussian, Simplex

__all__ = [
    "FourierFeatures",
    "Gaussian",
    "Interval",
    "Moments",
    "PointCloud",
    "Product",
    "Simplex",
    "Space",
    "Univariate",
    "as_space",
]

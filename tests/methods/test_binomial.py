"""The chain's binomial sampler, against the exact law."""

import numpy as np
import pytest
from scipy import stats

from hopdist._core.chain import binomials


@pytest.mark.parametrize(
    ("trials", "probability"),
    [
        (1, 0.3),
        (7, 0.5),
        (19, 0.5),
        (20, 0.5),
        (25, 0.9),
        (100, 0.101),
        (1000, 0.37),
        (10**6, 1e-7),
        (10**12, 2e-12),
        (10**12, 1.1e-11),
        (10**12, 1e-6),
        (10**12, 0.4),
        (10**12, 1 - 2**-35),
    ],
)
def test_draws_follow_the_binomial_law(trials, probability):
    draws = binomials(trials, probability, 400_000, 1)
    law = stats.binom(trials, probability)
    quantiles = stats.norm.ppf([1e-4, 1e-3, *np.linspace(0.01, 0.99, 50), 0.999, 0.9999])
    edges = np.unique(np.floor(law.mean() + law.std() * quantiles))
    edges = edges[(edges >= 0) & (edges < trials)]
    expected = len(draws) * np.diff([0, *law.cdf(edges), 1])
    observed = np.bincount(np.searchsorted(edges, draws), minlength=len(expected))
    assert stats.chisquare(observed, expected).pvalue > 1e-3


@pytest.mark.parametrize("mean", [0.01, 3.0, 40.0])
def test_tiny_probabilities_on_the_largest_count_are_poisson(mean):
    draws = binomials(2**63 - 1, mean / 2**63, 400_000, 2)
    values = np.arange(draws.max() + 1)
    found = np.bincount(draws).cumsum() / len(draws)
    assert np.abs(found - stats.poisson.cdf(values, mean)).max() < 1.63 / np.sqrt(len(draws))


def test_counts_beyond_double_precision_keep_every_bit():
    trials = 2**63 - 1
    draws = binomials(trials, 0.25, 200_000, 3)
    assert stats.kstest((draws - 2**61) / np.sqrt(trials * 3 / 16), "norm").pvalue > 1e-3
    assert stats.chisquare(np.bincount(draws % 64)).pvalue > 1e-3


@pytest.mark.parametrize(
    ("trials", "probability", "result"),
    [(0, 0.5, 0), (9, 0.0, 0), (10**15, 1.0, 10**15), (10**12, 1e-300, 0), (9, np.nan, 0)],
)
def test_certain_outcomes(trials, probability, result):
    assert (binomials(trials, probability, 100, 4) == result).all()

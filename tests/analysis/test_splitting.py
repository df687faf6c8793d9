"""Nested partitions of points."""

import numpy as np
import pytest

from hopdist.analysis.splitting import Nested, _halves


def whole(n):
    return Nested.of(np.zeros(n, dtype=np.int64))


def squares(labels, points, weights):
    """The weighted sum of squares within blocks."""
    total = 0.0
    for block in np.unique(labels):
        own, mass = points[labels == block], weights[labels == block]
        total += (mass[:, None] * (own - np.average(own, axis=0, weights=mass)) ** 2).sum()
    return total


@pytest.fixture
def cloud():
    rng = np.random.default_rng(0)
    return rng.normal(size=(200, 3)), rng.uniform(0.1, 5, 200)


def test_each_partition_cuts_one_block_of_the_one_before(cloud):
    nested = whole(200).cut(*cloud, 40)
    assert (nested.fewest, nested.most) == (1, 40)
    for count in range(1, 40):
        coarse, fine = nested.labels(count), nested.labels(count + 1)
        assert set(fine) == set(range(count + 1))
        assert np.array_equal(coarse != fine, fine == count)
        assert len(set(coarse[fine == count])) == 1


def test_a_gain_is_the_sum_of_squares_that_its_cut_removes(cloud):
    labels = np.arange(200) % 4
    gains, sides = _halves(labels, *cloud)
    for block, gain in enumerate(gains):
        cut = np.where(sides & (labels == block), 4, labels)
        assert gain == pytest.approx(squares(labels, *cloud) - squares(cut, *cloud))


def test_clusters_are_parted_before_they_are_cut(cloud):
    points, weights = cloud
    clusters = np.arange(200) % 4
    points = points + np.array([[0, 0, 0], [0, 40, 0], [200, 0, 0], [200, 0, 40]])[clusters]
    labels = whole(200).cut(points, weights, 20).labels(4)
    assert len(set(zip(labels, clusters, strict=True))) == 4


def test_points_that_coincide_stay_together(cloud):
    points = np.repeat(cloud[0][:5], 40, axis=0).astype(np.float32)
    nested = whole(200).cut(points, cloud[1], 50)
    assert nested.most == 5
    assert len(set(zip(nested.finest, np.arange(200) // 40, strict=True))) == 5


def test_cells_stay_whole_and_the_first_blocks_stay_apart(cloud):
    cells = np.arange(200) % 20
    nested = Nested.of(cells % 2).cut(cloud[0][:20], cloud[1][:20], 9, cells)
    assert len(set(zip(nested.finest, cells, strict=True))) == 20
    assert nested.most == 9
    assert np.array_equal(nested.labels(2), cells % 2)

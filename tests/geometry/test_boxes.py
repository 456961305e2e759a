"""The search for points in boxes, against trying every pair."""

import numpy as np
import pytest

from loftsman.geometry.topology import in_boxes


@pytest.mark.parametrize("count", [0, 1, 2, 300])
@pytest.mark.parametrize("margin", [0.0, 1.0, np.arange(50) % 3])
def test_every_pair_is_found_once(count, margin):
    # Whole numbers, so that many points coincide or lie on a box's edge.
    random = np.random.default_rng(count)
    points = random.integers(0, 12, (count, 2)).astype(float)
    corners = (random.integers(-3, 12, (50, 1, 2)) + random.integers(0, 4, (50, 3, 2))).astype(float)
    low, high = (corners.min(axis=1).T - margin).T, (corners.max(axis=1).T + margin).T
    held = ((points[:, None] >= low) & (points[:, None] <= high)).all(axis=2)
    assert sorted(zip(*in_boxes(points, corners, margin))) == list(zip(*held.nonzero()))

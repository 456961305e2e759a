"""Which triangle is seen at each pixel. Painting from the back fails on a barge's few long triangles."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, running_sum

# Bounds the memory that one batch of triangles takes.
_PIXELS_AT_ONCE = 4e6
# In square pixels. A triangle that shows less is seen edge on.
_EDGE_ON = 1e-9
# In pixels. A line on the surface still shows if the facets put it this far behind.
_DEPTH_SLACK = 3


@dataclass(frozen=True, eq=False)
class Raster:
    """Rows of pixels from the bottom up: the nearest triangle or -1, and how near it is."""

    seen: Array
    nearness: Array

    @classmethod
    def of(cls, corners: Array, columns: int, rows: int) -> Raster:
        """From (n, 3, 3) corners in pixels: to the right, up, and towards the viewer."""
        seen, nearness = np.full(rows * columns, -1), np.full(rows * columns, -np.inf)
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        drawn = np.flatnonzero(np.abs(normals[:, 2]) > _EDGE_ON)
        work = np.cumsum(np.abs(normals[drawn, 2]) / 2 + 3 * np.ptp(corners[drawn, :, 1], axis=1))
        for batch in np.split(drawn, np.flatnonzero(np.diff(work // _PIXELS_AT_ONCE)) + 1):
            in_batch, column, row = _pixels(corners[batch], columns, rows)
            triangle = batch[in_batch]
            start, normal = corners[triangle, 0], normals[triangle]
            # Where the triangle's plane meets the line of sight through the pixel's centre.
            right = column + 0.5 - start[:, 0]
            up = row + 0.5 - start[:, 1]
            near = start[:, 2] - (right * normal[:, 0] + up * normal[:, 1]) / normal[:, 2]
            pixel = row * columns + column
            np.maximum.at(nearness, pixel, near)
            front = near == nearness[pixel]
            seen[pixel[front]] = triangle[front]
        return cls(seen.reshape(rows, columns), nearness.reshape(rows, columns))

    def shows(self, points: Array) -> Array:
        """Whether points on the surface, in pixels, are hidden by no other part of it."""
        last = np.array(self.seen.shape[::-1]) - 1
        around = points[:, None, :2].astype(int) + np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
        column, row = np.clip(around, 0, last).transpose(2, 0, 1)
        return points[:, 2] + _DEPTH_SLACK >= self.nearness[row, column].min(axis=1)


def _pixels(corners: Array, columns: int, rows: int) -> tuple[Array, Array, Array]:
    """The triangle, column and row of each pixel whose centre a triangle covers."""
    rising = np.take_along_axis(corners[..., :2], corners[..., 1].argsort(axis=1)[..., None], axis=1)
    triangle, row = _centres_between(rising[:, 0, 1], rising[:, 2, 1], rows)
    low, middle, high = rising[triangle].transpose(1, 0, 2)
    y = row + 0.5
    short = np.where(y < middle[:, 1], _across(low, middle, y), _across(middle, high, y))
    long = _across(low, high, y)
    span, column = _centres_between(np.minimum(short, long), np.maximum(short, long), columns)
    return triangle[span], column, row[span]


def _across(start: Array, end: Array, y: Array) -> Array:
    """The x at which each edge reaches the height `y`."""
    return start[:, 0] + (end - start)[:, 0] * (y - start[:, 1]) / np.maximum((end - start)[:, 1], 1e-12)


def _centres_between(low: Array, high: Array, limit: int) -> tuple[Array, Array]:
    """Each pixel whose centre lies in one of the intervals: that interval's number, and the pixel's."""
    first, past = np.clip(np.ceil([low - 0.5, high - 0.5]), 0, limit).astype(int)
    interval = np.repeat(np.arange(len(low)), past - first)
    return interval, first[interval] + np.arange(len(interval)) - running_sum(past - first)[interval]

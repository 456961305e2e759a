"""What is marked on a flat plate: its frames, its guideline, and the words that say which way it goes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from loftsman._arrays import Array, distances_along, runs
from loftsman.plates.flat_plate import FlatPlate, simplified

TALLEST_TEXT = 0.1
# Width of a capital over its height, with room for any common font.
_LETTER = 1.0
_LONGEST_NAME = 40
_ALONG = np.array([0.5, 0.44, 0.56, 0.36, 0.64, 0.28, 0.72, 0.2, 0.8, 0.1, 0.9])
_ACROSS = np.array([0.62, 0.38, 0.5, 0.75, 0.25])
_FROM_AN_EDGE = np.array([0.06, 0.09, 0.12, 0.17, 0.23, 0.3])


@dataclass(frozen=True)
class Label:
    """Text centred on a point of the flat plate, in metres and radians."""

    text: str
    x: float
    y: float
    height: float
    angle: float


@dataclass(frozen=True, eq=False)
class Marking:
    """Polylines and labels on the inside face of a plate."""

    frames: list[Array]
    guideline: list[Array]
    labels: list[Label]


def marking(flat: FlatPlate, hull_name: str = "") -> Marking:
    """Plates of different hulls or blocks share their names, so they carry the hull's too."""
    plate = flat.plate
    frames = {row: name for row, name in zip(plate.frame_rows, plate.frame_names) if np.ptp(flat.flat[row], 0).any()}
    guideline = [flat.geodesic_flat[start:stop] for start, stop in runs(flat.geodesic_inside) if stop - start > 1]
    frame_lines, guideline = [simplified(flat.flat[row]) for row in frames], [*map(simplified, guideline)]
    writer = _Writer(flat, frame_lines + guideline)
    writer.write(plate.id, _ALONG, _ACROSS, 1.0)
    writer.write("AFT", _FROM_AN_EDGE, _ACROSS, 0.6)
    writer.write("FWD", 1 - _FROM_AN_EDGE, _ACROSS, 0.6)
    thickness = f" {flat.thickness * 1e3:g} MM" if flat.thickness else ""
    writer.write(f"{plate.side.upper()} INSIDE{thickness}", _ALONG, _ACROSS, 0.6)
    writer.write("TO KEEL", _ALONG, _FROM_AN_EDGE, 0.45)
    writer.write("TO DECK", _ALONG, 1 - _FROM_AN_EDGE, 0.45)
    if hull_name:
        writer.write(hull_name[-_LONGEST_NAME:], _ALONG, _ACROSS, 0.45)
    for row, name in frames.items():
        writer.write_beside(row, name if name.startswith("x=") else f"FR{name}")
    return Marking(frame_lines, guideline, writer.labels)


class _Writer:
    """Puts each label at the first of its places where it is on the plate and clear of the others.

    It keeps off the marked lines too, if any such place lets it.
    """

    def __init__(self, flat: FlatPlate, lines: list[Array]) -> None:
        self._lines = shapely.MultiLineString(lines)
        self.labels: list[Label] = []
        self._grid = flat.flat[..., 0] + 1j * flat.flat[..., 1]
        self._outline = shapely.polygons(flat.outline)
        self._taken = shapely.Polygon()
        shapely.prepare([self._outline, self._lines])
        self._girths = distances_along(flat.flat)
        self._along = distances_along(flat.flat[:, [0, -1]].mean(axis=1))
        self._tallest = min(TALLEST_TEXT, flat.size[1] / 4)

    def write(self, text: str, along: Array, across: Array, size: float) -> None:
        rows = np.abs(along[:, None] * self._along[-1] - self._along).argmin(axis=1)
        centres = np.concatenate([self._on_row(row, across) for row in rows])
        self._place(text, centres, np.zeros(len(centres)), size * self._tallest)

    def write_beside(self, row: int, text: str) -> None:
        shares, height = np.array([0.2, 0.8, 0.3, 0.7, 0.4, 0.6, 0.5]), 0.45 * self._tallest
        directions = self._on_row(row, shares + 0.01) - self._on_row(row, shares - 0.01)
        angles = np.angle(directions * np.where(directions.imag < 0, -1, 1))
        beside = [self._on_row(row, shares) + side * height * np.exp(1j * angles) for side in (1j, -1j)]
        self._place(text, np.concatenate(beside), np.tile(angles, 2), height)

    def _on_row(self, row: int, shares: Array) -> Array:
        return np.interp(shares * self._girths[row, -1], self._girths[row], self._grid[row])

    def _place(self, text: str, centres: Array, angles: Array, tallest: float) -> None:
        corners = np.array([1, 1, -1, -1]) * (_LETTER * len(text) + 0.6) / 2 + np.array([-1, 1, 1, -1]) * 0.8j
        for height in tallest * 0.7 ** np.arange(12):
            rings = centres[:, None] + height * corners * np.exp(1j * angles)[:, None]
            boxes = shapely.polygons(np.stack([rings.real, rings.imag], axis=-1))
            free = shapely.contains(self._outline, boxes) & ~shapely.intersects(self._taken, boxes)
            if free.any():
                break
        best = int((free * (2 - shapely.intersects(self._lines, boxes))).argmax())
        self._taken = shapely.union(self._taken, boxes[best])
        self.labels.append(Label(text, centres[best].real, centres[best].imag, float(height), float(angles[best])))

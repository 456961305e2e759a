"""What is marked on a flat plate: its frames, its guideline, and the words that say which way it goes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import contourpy
import numpy as np
import shapely

from loftsman._arrays import Array, distances_along, runs, unit
from loftsman.plates.flat_plate import FlatPlate, simplify_line
from loftsman.plates.part import Label, Mark
from loftsman.plates.plate import CENTRE, EDGES, SINGLE, Plate, is_transverse

# In metres: the height of a plate's id. The other labels have these shares of that height.
TALLEST_TEXT = 0.1
_MEDIUM, _SMALL = 0.6, 0.45
# Width of a capital over its height, with room for any common font.
_LETTER_WIDTH = 1.0
# Only so many of the last letters of a hull's name are marked.
_LONGEST_NAME = 40
# The places that a label tries, the best first, as shares of the plate's length or girth.
_ALONG = np.array([0.5, 0.44, 0.56, 0.36, 0.64, 0.28, 0.72, 0.2, 0.8, 0.1, 0.9])
_ACROSS = np.array([0.62, 0.38, 0.5, 0.75, 0.25])
_FROM_AN_EDGE = np.array([0.06, 0.09, 0.12, 0.17, 0.23, 0.3])
_BESIDE_A_LINE = np.array([0.2, 0.8, 0.3, 0.7, 0.4, 0.6, 0.5])
_BOX = np.array([1 - 1j, 1 + 1j, -1 + 1j, -1 - 1j])
# A label that has no room is tried again at each of these shares of its height.
_SHRINKING = 0.7 ** np.arange(12)
# Most labels take one of their first few places, so the rest are looked at only if those fail.
_LIKELY_PLACES = 6
_ENDS, _SEAMS = ("AFT", "FWD"), ("TO KEEL", "TO DECK")
# In metres. A plate that spans less x than this lies in the plane of a frame, and no frame crosses it.
_LEAST_SPAN = 1e-6
# In metres: how far inside a butt a frame on it is traced, and the size of the shortest line that is marked.
_JUST_INSIDE, _SHORTEST_LINE = 1e-7, 1e-5
# A plate runs along the ship if the cosine between its length and x is over this, and if the unit vector from its
# lower seam to its upper has y + z over minus this.
_RUNS_ALONG = 0.5


@dataclass(frozen=True, eq=False)
class Marking:
    """Polylines and labels on the inside face of a plate."""

    frames: list[Array]
    guideline: list[Array]
    labels: list[Label]


def frame_lines(plate: Plate, grid: Array) -> list[tuple[str, Array]]:
    """Each frame's name, and its line or lines on a plane (rows, columns, 2) view of the plate's grid."""
    lines = [(name, grid[row]) for row, name in zip(plate.frame_rows, plate.frame_names)]
    if plate.frame_x and np.ptp(plate.points[..., 0]) > _LEAST_SPAN:
        contours = contourpy.contour_generator(grid[..., 0], grid[..., 1], plate.points[..., 0], line_type="Separate")
        # Just inside a butt that lies on a frame.
        aft, fore = plate.points[..., 0].min(), plate.points[..., 0].max()
        places = np.clip(plate.frame_x, aft + _JUST_INSIDE, fore - _JUST_INSIDE)
        lines += [(name, np.array(line)) for name, x in zip(plate.frame_names, places) for line in contours.lines(x)]
    return [(name, simplify_line(line)) for name, line in lines if np.ptp(line, axis=0).max() > _SHORTEST_LINE]


def guideline(flat: FlatPlate) -> list[Array]:
    """The stretches of the geodesic that are on the plate."""
    return [
        simplify_line(flat.geodesic_flat[start:stop]) for start, stop in runs(flat.geodesic_inside) if stop - start > 1
    ]


def marking(
    flat: FlatPlate,
    hull_name: str = "",
    grade: str = "",
    others: Sequence[Mark] = (),
    edge_notes: Mapping[str, str] | None = None,
    holes: Sequence[Array] = (),
) -> Marking:
    """The lines and labels of a flat plate.

    Plates of different hulls or blocks share their names, so `hull_name` is marked too. `others` are further lines,
    each labelled with its name if it has one. `edge_notes` gives words to write beside any of the plate's `EDGES`.
    Labels keep out of the (n, 2) `holes`.
    """
    plate = flat.plate
    guide = guideline(flat)
    frames = frame_lines(plate, flat.flat)
    (aft, fore), (lower, upper) = _edge_words(plate)
    writer = _LabelWriter(flat, [line for _, line in frames] + guide + [mark.points for mark in others], holes)
    writer.write(plate.id, _ALONG, _ACROSS, 1.0)
    writer.write(aft, _FROM_AN_EDGE, _ACROSS, _MEDIUM)
    writer.write(fore, 1 - _FROM_AN_EDGE, _ACROSS, _MEDIUM)
    thickness = f" {flat.thickness * 1e3:g} MM" if flat.thickness else ""
    side = "" if plate.side == SINGLE else plate.side.upper()
    pressed = " PRESS" if plate.pressed else ""
    writer.write(f"{side} INSIDE{thickness} {grade}".strip() + pressed, _ALONG, _ACROSS, _MEDIUM)
    writer.write(lower, _ALONG, _FROM_AN_EDGE, _SMALL)
    writer.write(upper, _ALONG, 1 - _FROM_AN_EDGE, _SMALL)
    if hull_name:
        writer.write(hull_name[-_LONGEST_NAME:], _ALONG, _ACROSS, _SMALL)
    for name, note in (edge_notes or {}).items():
        writer.write_beside(simplify_line(flat.flat[EDGES[name]]), note)
    for name, line in frames:
        writer.write_beside(line, name if name.startswith("x=") else f"FR{name}")
    for mark in others:
        if mark.name:
            writer.write_beside(mark.points, mark.name)
    return Marking([line for _, line in frames], guide, writer.labels)


def _edge_words(plate: Plate) -> tuple[tuple[str, str], tuple[str, str]]:
    """The words to mark at the two ends, and at the two seams. A transom or a stem plate may not run along the ship."""
    points = plate.points * [1, -1, 1] if plate.side == "starboard" else plate.points
    along, across = (unit((points.take(-1, axis) - points.take(0, axis)).mean(axis=0)) for axis in (0, 1))
    if plate.side == CENTRE:
        upright = abs(along[2]) > abs(along[0])
        ends = ("DOWN", "UP") if upright else _ENDS
        return (ends if along[2 * upright] > 0 else ends[::-1]), ("STARBOARD", "PORT")
    if is_transverse(points) or (along[0] > _RUNS_ALONG and across[1] + across[2] > -_RUNS_ALONG):
        return _ENDS, _SEAMS
    # Otherwise each pair of edges is named for the axis of the ship that best parts them.
    words = [_ENDS, ("INBOARD", "OUTBOARD"), ("DOWN", "UP")]
    first = int(np.abs(along).argmax())
    second = int((np.abs(across) * (np.arange(3) != first)).argmax())
    ends, seams = (
        words[axis] if way[axis] > 0 else words[axis][::-1] for axis, way in ((first, along), (second, across))
    )
    return ends, seams


class _LabelWriter:
    """Puts each label at the first of its places where it is on the plate and clear of the others.

    It keeps off the marked lines too, if any such place lets it.
    """

    def __init__(self, flat: FlatPlate, lines: list[Array], holes: Sequence[Array]) -> None:
        self._lines = shapely.MultiLineString(lines)
        self.labels: list[Label] = []
        self._grid = flat.flat[..., 0] + 1j * flat.flat[..., 1]
        self._outline = shapely.polygons(flat.outline)
        self._taken = [shapely.polygons(hole) for hole in holes]
        shapely.prepare([self._outline, self._lines])
        self._girths = distances_along(flat.flat)
        self._along = distances_along(flat.flat[:, [0, -1]].mean(axis=1))
        self._tallest = min(TALLEST_TEXT, flat.size[1] / 4)

    def write(self, text: str, along: Array, across: Array, size: float) -> None:
        """Add level text at one of these shares of the length and the girth. `size` is a share of the tallest text."""
        rows = np.abs(along[:, None] * self._along[-1] - self._along).argmin(axis=1)
        centres = np.concatenate([self._on_row(row, across) for row in rows.tolist()])
        self._place(text, centres, np.zeros(len(centres)), size * self._tallest)

    def write_beside(self, line: Array, text: str) -> None:
        """Add small text that runs along an (n, 2) line, on either side of it."""
        height = _SMALL * self._tallest
        girths = distances_along(line)
        shares = np.add.outer([-0.01, 0, 0.01], _BESIDE_A_LINE)
        before, middles, after = np.interp(shares * girths[-1], girths, line @ [1, 1j])
        directions = after - before
        # The text reads to the right or upwards.
        angles = np.angle(directions * np.where(directions.imag + directions.real < 0, -1, 1))
        aside = 1j * height * np.exp(1j * angles)
        self._place(text, np.concatenate([middles + aside, middles - aside]), np.concatenate([angles, angles]), height)

    def _on_row(self, row: int, shares: Array) -> Array:
        return np.interp(shares * self._girths[row, -1], self._girths[row], self._grid[row])

    def _place(self, text: str, centres: Array, angles: Array, tallest: float) -> None:
        """Add text at the best of these complex centres, each with its angle, as tall as there is room for."""
        # The box round the text, with a margin, for letters of height 1.
        corners = _BOX.real * (_LETTER_WIDTH * len(text) + 0.6) / 2 + _BOX.imag * 0.8j
        turned = corners * np.exp(1j * angles)[:, None]
        for height in tallest * _SHRINKING:
            rings = (centres[:, None] + height * turned).view(float).reshape(-1, 4, 2)
            best = self._first_free(rings)
            if best is not None:
                break
        # A label that has no room at any height goes at its first place.
        best = best or 0
        self._taken.append(shapely.polygons(rings[best]))
        self.labels.append(Label(text, centres[best].real, centres[best].imag, float(height), float(angles[best])))

    def _first_free(self, rings: Array) -> int | None:
        """The first of these boxes that is free and off the lines, or else the first that is free."""
        on_a_line = None
        for start, stop in ((0, _LIKELY_PLACES), (_LIKELY_PLACES, len(rings))):
            boxes = shapely.polygons(rings[start:stop])
            inside = shapely.contains(self._outline, boxes).nonzero()[0]
            crossed = shapely.intersects(self._lines, boxes[inside])
            for place, is_crossed in zip(inside.tolist(), crossed.tolist()):
                if (is_crossed and on_a_line is not None) or shapely.intersects(boxes[place], self._taken).any():
                    continue
                if not is_crossed:
                    return start + place
                on_a_line = start + place
        return on_a_line

"""Quadrilaterals on the port half of any wetted hull, and a lid inside her waterline."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from loftsman._arrays import Array, length, unit
from loftsman.hydrostatics.immersion import Immersion

if TYPE_CHECKING:
    from loftsman.resistance.meshing.triangle_soup import TriangleSoup

MODES = 8
# The modes after the six motions: the fore body alone, turning about the midship waterline, and rising.
BENDING, FORE_HEAVE = 6, 7
# What each mode's potential is multiplied by on the starboard side.
PARITY = np.array([1, -1, 1, -1, 1, -1, 1, 1])
# In radians: the most by which the surface may bend within one panel.
_MOST_TURN = 0.45
# The size of the panels is adjusted up to this many times, until their number is within this share of that asked for.
_MOST_TRIES = 5
_COUNT_TOLERANCE = 0.05
# As a share of the mean area. A smaller panel is a sliver, and is left out.
_SLIVER = 1e-4
# As a share of a panel's area. A corner that adds less lies on a straight side.
_FLAT_CORNER = 1e-6
# The side of the lid's panels, over that of the hull's.
_LID_PANEL = 1.6
# As shares of the side of the lid's panels: its gap from the hull, and the narrowest stretch that it covers.
_LID_GAP = 0.1
_NARROWEST_LID = 0.02


@dataclass(frozen=True, eq=False)
class Panels:
    """In metres from the waterline, at half the wetted length.

    Attributes:
        corners, lid: (n, 4, 3), anticlockwise as seen from the water, and for the lid from below.
        fluxes: (n, MODES): ∫ n_j dA, where n_j is a mode's motion along the normal.
        moments: (n, MODES, 3): ∫ n_j (r - centre) dA. Both are exact for the hull's own triangles, so the
            stiffness and the force of long waves do not depend on the panels.
    """

    corners: Array
    lid: Array
    centres: Array
    fluxes: Array
    moments: Array

    @property
    def size(self) -> float:
        """The side of a typical panel."""
        return float(np.sqrt(length(self.fluxes[:, :3]).mean()))


def amidships(wet: Immersion) -> Array:
    """The panels' origin, in the ship's axes."""
    x = wet.corners[..., 0]
    return wet.origin + np.array([(x.min() + x.max()) / 2, 0, 0])


def lay_panels(wet: Immersion, count: int) -> Panels:
    """About `count` panels on both sides together."""
    from loftsman.resistance.meshing.panelling import outline
    from loftsman.resistance.meshing.panels import CORNERS
    from loftsman.resistance.meshing.triangle_soup import TriangleSoup

    shift = wet.origin - amidships(wet)
    # The hull is cut up at a length of one, and the panels are then scaled back by this.
    span = float(np.ptp(wet.corners[..., 0]))
    # Rounding keeps the noise of a distant origin from deciding where a cut falls.
    port = TriangleSoup.of(((wet.corners + shift) / span).round(8)).split_at(1, 0.0)[1]
    side = float(np.sqrt(2 * port.areas.sum() / count))
    cells = _cut_into_cells(port, side, count)

    rings = np.zeros((len(cells), CORNERS, 3))
    areas = np.array([outline(cell, ring) for cell, ring in zip(cells, rings)])
    kept = np.flatnonzero(areas > _SLIVER * areas.mean()).tolist()
    integrals = [_integrals(cells[number], span) for number in kept]
    centres, fluxes, moments = map(np.array, zip(*integrals))
    corners = [
        _quadrilateral(span * rings[number], span**2 * areas[number], centre) for number, centre in zip(kept, centres)
    ]
    lid = _lid(wet.waterline_edges() + shift[:2], _LID_PANEL * side * span)
    return Panels(np.array(corners), lid, centres, fluxes, moments)


def _cut_into_cells(port: TriangleSoup, side: float, count: int) -> Sequence[Array]:
    """The triangles of each panel, for a port side whose length is one. `side` is that of a mean panel."""
    from loftsman.resistance.meshing.panelling import cut_into_cells

    depth = -float(port.corners[..., 2].min())
    even = np.linspace(-1, 1, 2 * max(round(0.4 / side), 4) + 1)
    # The stations are closer towards the ends. One is amidships, where the bending moment is found.
    stations = (0.7 * even + 0.3 * np.sin(np.pi / 2 * even)) / 2
    size = 0.6 * side
    tries = []
    for _ in range(_MOST_TRIES):
        tries.append(cut_into_cells(np.ascontiguousarray(port.rows), stations, size, 2 * depth, _MOST_TURN))
        ratio = 2 * len(tries[-1]) / count
        if abs(ratio - 1) < _COUNT_TOLERANCE:
            break
        size *= ratio**0.8
    return min(tries, key=lambda cells: abs(2 * len(cells) - count))


def area_and_centre(corners: Array) -> tuple[Array, Array]:
    """The area vectors and centroids of (..., 4, 3) flat quadrilaterals."""
    arms = corners - corners[..., :1, :]
    halves = np.cross(arms[..., 1:3, :], arms[..., 2:, :]) / 2
    shares = length(halves) / length(halves).sum(axis=-1, keepdims=True)
    middles = (arms[..., 1:3, :] + arms[..., 2:, :]) / 3
    return halves.sum(axis=-2), corners[..., 0, :] + (shares[..., None] * middles).sum(axis=-2)


def _integrals(cell: Array, span: float) -> tuple[Array, Array, Array]:
    """A panel's centre, fluxes and moments. Each row of its `cell` is a triangle's corners, normal and area."""
    corners = span * cell[:, :9].reshape(-1, 3, 3)
    areas = span**2 * cell[:, 12]
    # The middles of a triangle's sides integrate a quadratic exactly.
    points = ((corners + np.roll(corners, 1, axis=1)) / 2).reshape(-1, 3)
    weights = areas.repeat(3) / 3
    normals = cell[:, 9:12].repeat(3, axis=0)
    centre = weights @ points / weights.sum()
    turning = np.cross(points, normals)
    # The two modes of the fore body move only the panels that are forward of amidships.
    fore = (centre[0] > 0) * np.column_stack([turning[:, 1], normals[:, 2]])
    modes = np.hstack([normals, turning, fore]) * weights[:, None]
    return centre, modes.sum(axis=0), modes.T @ (points - centre)


def _quadrilateral(ring: Array, area: float, centre: Array) -> Array:
    """A convex ring less its least corners, with its area and centroid restored. A triangle repeats its last."""
    while len(ring) > 3:
        # Twice the area that is lost with each corner.
        ears = length(np.cross(np.roll(ring, 1, axis=0) - ring, np.roll(ring, -1, axis=0) - ring))
        if len(ring) == 4 and ears.min() > _FLAT_CORNER * area:
            break
        ring = np.delete(ring, (ears / area).round(6).argmin(), axis=0)
    ring = ring[np.minimum(np.arange(4), len(ring) - 1)]
    vector, middle = area_and_centre(ring)
    return centre + (ring - middle) * np.sqrt(area / length(vector))


def _lid(edges: Array, side: float) -> Array:
    """Strips across the waterplane, just clear of the hull. They stop the water inside her from resonating."""
    aft, fore = edges[..., 0].min(), edges[..., 0].max()
    strips = max(round((fore - aft) / side), 2)
    stations = np.linspace(aft + _LID_GAP * side, fore - _LID_GAP * side, strips + 1)
    stretches = [_inside(edges, x, side) for x in stations]
    panels = []
    for start, end, at_start, at_end in zip(stations, stations[1:], stretches, stretches[1:]):
        # Where the waterplane forks, its stretches cannot be paired, and that strip is left open.
        if len(at_start) != len(at_end):
            continue
        for aft_stretch, fore_stretch in zip(at_start, at_end):
            parts = max(int((np.ptp(aft_stretch) + np.ptp(fore_stretch)) / 2 / side + 0.6), 1)
            aft_y = np.linspace(aft_stretch[0], aft_stretch[1], parts + 1)
            fore_y = np.linspace(fore_stretch[0], fore_stretch[1], parts + 1)
            for part in range(parts):
                aft_edge = [(start, aft_y[part], 0), (start, aft_y[part + 1], 0)]
                fore_edge = [(end, fore_y[part + 1], 0), (end, fore_y[part], 0)]
                panels.append(aft_edge + fore_edge)
    return np.array(panels, dtype=float).reshape(-1, 4, 3)


def _inside(edges: Array, x: float, side: float) -> Array:
    """(n, 2): the stretches of y to port that are inside the waterline at a station."""
    crosses = (edges[:, 0, 0] > x) != (edges[:, 1, 0] > x)
    first, second = edges[crosses].transpose(1, 0, 2)
    along = unit(second - first)
    crossings = np.sort(first[:, 1] + (x - first[:, 0]) * along[:, 1] / along[:, 0])
    # A waterline that is not closed has no inside.
    if len(crossings) % 2:
        return np.zeros((0, 2))
    spans = crossings.reshape(-1, 2)
    gaps = np.minimum(_LID_GAP * side, 0.2 * np.ptp(spans, axis=1))
    spans = np.maximum(spans + gaps[:, None] * [1, -1], 0)
    return spans[np.ptp(spans, axis=1) > _NARROWEST_LID * side]

"""Quadrilaterals on the port half of any wetted hull, and a lid inside her waterline."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length, unit
from loftsman.hydrostatics.immersion import Immersion

# After the six motions: the fore body alone, turning about the midship waterline, and rising.
MODES, BENDING, FORE_HEAVE = 8, 6, 7
# What each mode's potential is multiplied by on the starboard side.
PARITY = np.array([1, -1, 1, -1, 1, -1, 1, 1])
_MOST_TURN = 0.45
_LID_PANEL, _LID_GAP = 1.6, 0.1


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


def panelled(wet: Immersion, count: int) -> Panels:
    """About `count` panels on both sides together."""
    from loftsman.resistance.meshing.panelling import dice, outline
    from loftsman.resistance.meshing.panels import CORNERS
    from loftsman.resistance.meshing.triangle_soup import TriangleSoup

    shift, span = wet.origin - amidships(wet), float(np.ptp(wet.corners[..., 0]))
    # Rounding keeps the noise of a distant origin from deciding where a cut falls.
    port = TriangleSoup.of(((wet.corners + shift) / span).round(8)).parted(1, 0.0)[1]
    side, depth = float(np.sqrt(2 * port.areas.sum() / count)), -float(port.corners[..., 2].min())
    even = np.linspace(-1, 1, 2 * max(round(0.4 / side), 4) + 1)
    stations = (0.7 * even + 0.3 * np.sin(np.pi / 2 * even)) / 2
    size, tries = 0.6 * side, []
    for _ in range(5):
        tries.append(dice(np.ascontiguousarray(port.rows), stations, size, 2 * depth, _MOST_TURN))
        if abs((ratio := 2 * len(tries[-1]) / count) - 1) < 0.05:
            break
        size *= ratio**0.8
    cells = min(tries, key=lambda own: abs(2 * len(own) - count))
    rings = np.zeros((len(cells), CORNERS, 3))
    areas = np.array([outline(cell, ring) for cell, ring in zip(cells, rings)])
    kept = np.flatnonzero(areas > 1e-4 * areas.mean())
    centres, fluxes, moments = map(np.array, zip(*(_integrals(cells[k], span) for k in kept)))
    corners = np.array([_quadrilateral(span * rings[k], span**2 * areas[k], at) for k, at in zip(kept, centres)])
    return Panels(corners, _lid(wet.waterline_edges() + shift[:2], _LID_PANEL * side * span), centres, fluxes, moments)


def area_and_centre(corners: Array) -> tuple[Array, Array]:
    """The area vectors and centroids of (..., 4, 3) flat quadrilaterals."""
    arms = corners - corners[..., :1, :]
    halves = np.cross(arms[..., 1:3, :], arms[..., 2:, :]) / 2
    shares = length(halves) / length(halves).sum(axis=-1, keepdims=True)
    middles = (arms[..., 1:3, :] + arms[..., 2:, :]) / 3
    return halves.sum(axis=-2), corners[..., 0, :] + (shares[..., None] * middles).sum(axis=-2)


def _integrals(cell: Array, span: float) -> tuple[Array, Array, Array]:
    corners, areas = span * cell[:, :9].reshape(-1, 3, 3), span**2 * cell[:, 12]
    # The middles of a triangle's sides integrate a quadratic exactly.
    points = ((corners + np.roll(corners, 1, axis=1)) / 2).reshape(-1, 3)
    weights, normals = areas.repeat(3) / 3, cell[:, 9:12].repeat(3, axis=0)
    centre, turning = weights @ points / weights.sum(), np.cross(points, normals)
    fore = (centre[0] > 0) * np.column_stack([turning[:, 1], normals[:, 2]])
    modes = np.hstack([normals, turning, fore]) * weights[:, None]
    return centre, modes.sum(axis=0), modes.T @ (points - centre)


def _quadrilateral(ring: Array, area: float, centre: Array) -> Array:
    """A convex ring less its least corners, with its area and centroid restored. A triangle repeats its last."""
    while len(ring) > 3:
        ears = length(np.cross(np.roll(ring, 1, axis=0) - ring, np.roll(ring, -1, axis=0) - ring))
        if len(ring) == 4 and ears.min() > 1e-6 * area:
            break
        ring = np.delete(ring, (ears / area).round(6).argmin(), axis=0)
    ring = ring[np.minimum(np.arange(4), len(ring) - 1)]
    vector, middle = area_and_centre(ring)
    return centre + (ring - middle) * np.sqrt(area / length(vector))


def _lid(edges: Array, side: float) -> Array:
    """Strips across the waterplane, just clear of the hull. They stop the water inside her from resonating."""
    aft, fore = edges[..., 0].min(), edges[..., 0].max()
    stations = np.linspace(aft + _LID_GAP * side, fore - _LID_GAP * side, max(round((fore - aft) / side), 2) + 1)
    spans, panels = [_inside(edges, x, side) for x in stations], []
    for start, end, first, second in zip(stations, stations[1:], spans, spans[1:]):
        for one, other in zip(first, second) if len(first) == len(second) else ():
            parts = max(int((np.ptp(one) + np.ptp(other)) / 2 / side + 0.6), 1)
            a, b = np.linspace(one[0], one[1], parts + 1), np.linspace(other[0], other[1], parts + 1)
            panels += [
                [(start, a[k], 0), (start, a[k + 1], 0), (end, b[k + 1], 0), (end, b[k], 0)] for k in range(parts)
            ]
    return np.array(panels, dtype=float).reshape(-1, 4, 3)


def _inside(edges: Array, x: float, side: float) -> Array:
    """(n, 2): the stretches of y to port that are inside the waterline at a station."""
    first, second = edges[(edges[:, 0, 0] > x) != (edges[:, 1, 0] > x)].transpose(1, 0, 2)
    along = unit(second - first)
    crossings = np.sort(first[:, 1] + (x - first[:, 0]) * along[:, 1] / along[:, 0])
    if len(crossings) % 2:
        return np.zeros((0, 2))
    spans = crossings.reshape(-1, 2)
    gaps = np.minimum(_LID_GAP * side, 0.2 * np.ptp(spans, axis=1))
    spans = np.maximum(spans + gaps[:, None] * [1, -1], 0)
    return spans[np.ptp(spans, axis=1) > 0.02 * side]

"""Opening a closed tube, or a frustum of a cone, along a straight ruling."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from loftsman._arrays import Array, dot, length, nearest_on, unit
from loftsman.errors import InputError
from loftsman.geometry.polygons import area_vector
from loftsman.geometry.surfaces.lines import Plane
from loftsman.geometry.surfaces.skin import Skin, along_sides
from loftsman.geometry.topology import side_ends

# The mark of the sides along a slit.
SLIT = 0
# The area that the normals enclose on going round a cone that slopes by 1°. Round a hole in a rolled plate it is nil.
_FLATTEST_CONE = 1e-3
# Of that area. Each ruling has one normal, so both ends enclose the same, but for a mesh's errors.
_ENDS_DIFFER = 0.2
# In radians. Normals that differ by less are the same; on a mesh, whose normals are estimates, by the second.
_SAME_NORMAL, _SAME_MESH_NORMAL = 1e-4, np.radians(3)
# Of the ruling's length: how far from straight it may be, beyond the sag of the facets; and what lies on it.
_STRAIGHT, _ON_THE_RULING = 1e-3, 1e-6
# No more than so many points of one end are tried, as each is compared with the whole of the other end.
_MOST_STARTS = 720


@dataclass(frozen=True, eq=False)
class Slit:
    """A sheet that was cut, along the sides marked SLIT, where a plane meets it between two `ends`."""

    sheet: Skin
    plane: Plane
    ends: Array


def goes_round(sheet: Skin, loops: list[Array]) -> bool:
    """Whether two outlines are the ends of a tube or a cone, and not a plate's edge and a hole in it."""
    first, second = (area_vector(_corners(sheet, loop)[1]) for loop in loops)
    return bool(length(first) > _FLATTEST_CONE and length(first + second) < _ENDS_DIFFER * length(first))


def slit_open(sheet: Skin, loops: list[Array]) -> Slit:
    """A tube or a frustum with these two outlines, cut open along its shortest ruling."""
    ends, normal = _shortest_ruling(sheet, loops)
    span = float(length(ends[1] - ends[0]))
    plane = Plane(ends[0], unit(np.cross(ends[1] - ends[0], normal)))
    reach = _STRAIGHT * span + 2 * _sag(sheet)

    def on_ruling(points: Array) -> Array:
        return nearest_on(ends, points)[1] < reach

    offsets = plane.offsets(sheet.vertices)[0]
    offsets *= np.abs(offsets) > _ON_THE_RULING * span
    sheet, offsets = sheet.split_at(offsets, lambda points, _: on_ruling(points))
    on_slit = (offsets == 0) & on_ruling(sheet.vertices)
    starts, stops = side_ends(sheet.triangles)
    parted = on_slit[starts] & on_slit[stops] & (sheet.twins >= 0)
    marks = np.where(parted.reshape(-1, 3), SLIT, sheet.marks)
    return Slit(replace(sheet, marks=marks).unzipped(parted), plane, ends)


def no_ruling() -> InputError:
    """The error for a closed sheet that cannot be slit."""
    return InputError(
        "it closes on itself, and has no straight ruling along which to be slit",
        "Split it along its seams; or, if it has a hole, fill that and cut it in the flat plate",
    )


def _corners(sheet: Skin, loop: Array) -> tuple[Array, Array]:
    """The vertices round an outline, and the surface's normals there."""
    return sheet.vertices[sheet.triangles.ravel()[loop]], sheet.normals(*along_sides(loop, 0.0))


def _shortest_ruling(sheet: Skin, loops: list[Array]) -> tuple[Array, Array]:
    """Its two ends, which share one tangent plane, and that plane's normal."""
    starts, start_normals = _corners(sheet, loops[0][:: 1 + len(loops[0]) // _MOST_STARTS])
    stops, stop_normals = _corners(sheet, loops[1])
    chords = stops - starts[:, None]
    spans = length(chords)
    misfits = length(stop_normals - start_normals[:, None]) + np.abs(dot(unit(chords), start_normals[:, None]))
    # Across a flat every chord fits, and the shortest is wanted.
    partners = (np.maximum(misfits, _SAME_NORMAL) + _SAME_NORMAL * spans / spans.max()).argmin(axis=1)
    misfits, spans = (table[np.arange(len(starts)), partners] for table in (misfits, spans))
    allowed = max(_SAME_NORMAL if sheet.form.patches else _SAME_MESH_NORMAL, 2 * misfits.min())
    best = np.where(misfits <= allowed, spans, np.inf).argmin()
    return np.array([starts[best], stops[partners[best]]]), start_normals[best]


def _sag(sheet: Skin) -> float:
    """The farthest that the middle of a side lies off the curved surface."""
    middles = along_sides(np.arange(sheet.triangles.size), 0.5)
    starts, ends = (sheet.vertices[each] for each in side_ends(sheet.triangles))
    return float(np.abs(dot(sheet.points(*middles) - (starts + ends) / 2, sheet.normals(*middles))).max())

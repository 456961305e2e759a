"""A cone with its apex, whose grid is its own rulings. Laid flat, it may wrap too far round its apex for any other."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._arrays import Array, at_index, dot, length, subdivide, unit
from loftsman.geometry.surfaces.skin import Skin, along_sides
from loftsman.geometry.topology import side_ends
from loftsman.plates.plate import Plate
from loftsman.plates.sampling.chart import outlines
from loftsman.plates.sampling.refinement import COLUMNS, TURN_A_COLUMN
from loftsman.plates.single.gridding import mesh_warnings

# The mean square of the normals' least component, under which a sheet is a plane or a cylinder.
_FLATTEST = 1e-6
# Of the normals' least component: how far the facets may lean off their lines to the apex.
_LEANING = 0.02
# The sine of the angle under which a side of the outline runs along a ruling, and not across them.
_ALONG_A_RULING = 1e-3
# In metres: how far a chord of the grid may cut the outline.
_SAG = 5e-5


def apex_of(sheet: Skin) -> Array | None:
    """The vertex through which every facet's plane passes, if the sheet fans out from it to one stretch of outline."""
    vectors = sheet.area_vectors()
    centres = sheet.vertices[sheet.triangles].mean(axis=1)
    normals = unit(vectors)
    spread = normals.T @ vectors / sheet.area
    least = np.linalg.eigvalsh(spread)[0]
    if least < _FLATTEST:
        return None
    loops = outlines(sheet)
    if len(loops) != 1:
        return None
    # The point that is nearest to all the facets' planes, by least squares.
    meeting = np.linalg.solve(spread, dot(normals, centres) @ vectors / sheet.area)
    apex = sheet.vertices[length(sheet.vertices - meeting).argmin()]
    leaning = np.abs(dot(vectors, unit(centres - apex))).sum() / sheet.area
    if leaning > _LEANING * np.sqrt(least):
        return None
    sweeps = _sweeps(sheet, loops[0], apex)
    on_base = sweeps > _ALONG_A_RULING
    stretches = np.count_nonzero(on_base & ~np.roll(on_base, 1))
    return apex if sweeps.min() > -_ALONG_A_RULING and stretches <= 1 else None


def with_sharp_apex(sheet: Skin) -> Skin:
    """The sheet with straight rulings at any apex, which rounding a mesh takes for the crown of a dome."""
    if sheet.form.patches or (apex := apex_of(sheet)) is None:
        return sheet
    form = sheet.form
    at_apex = (form.corners == apex).all(axis=-1)
    bulges = np.where((at_apex | np.roll(at_apex, -1, axis=1))[..., None], 0.0, form.bulges)
    first, second, third = form.corners.swapaxes(0, 1)
    facets = unit(np.cross(second - first, third - first))
    normals = np.where(at_apex.any(axis=1)[:, None, None], facets[:, None], form.normals)
    return replace(sheet, form=replace(form, normals=normals, bulges=bulges))


def cone_plate(sheet: Skin, loop: Array, apex: Array, name: str, side: str) -> Plate:
    """The plate of a cone with this outline. Its first row is the apex, and its columns are rulings.

    If it is closed, its first and its last column are both its shortest ruling.
    """
    on_base = _sweeps(sheet, loop, apex) > _ALONG_A_RULING
    first = int((on_base & ~np.roll(on_base, 1)).argmax())
    # A grid's columns run against the outline.
    base = _base_points(sheet, np.roll(loop, -first)[: on_base.sum()])[::-1]
    is_closed = on_base.all()
    if is_closed:
        base = np.roll(base[:-1], -int(length(base[:-1] - apex).argmin()), axis=0)
        base = np.vstack([base, base[:1]])
    facets = unit(np.cross(np.diff(base, axis=0), base[:-1] - apex))
    # Each column's normal is between those of the facets beside it, so one more is needed beyond each end.
    beyond = facets[[-1, 0]] if is_closed else 2 * facets[[0, -1]] - facets[[1, -2]]
    facets = np.vstack([beyond[0], facets, beyond[1]])
    normals = unit(facets[:-1] + facets[1:])
    points = at_index(np.stack([np.broadcast_to(apex, base.shape), base]), np.linspace(0, 1, COLUMNS + 1))
    grid_normals = np.tile(normals, (len(points), 1, 1))
    # Longer than a unit, so that an offset along it reaches the apex of the offset cone.
    grid_normals[0] = np.linalg.lstsq(normals, np.ones(len(normals)), rcond=None)[0]
    return Plate(name, side, points, grid_normals, warnings=tuple(mesh_warnings(sheet)))


def _sweeps(sheet: Skin, loop: Array, apex: Array) -> Array:
    """The sine of the angle at which each side of the outline crosses the rulings."""
    starts, ends = (sheet.vertices[tips[loop]] for tips in side_ends(sheet.triangles))
    crossing = np.cross(unit((starts + ends) / 2 - apex), unit(ends - starts))
    return dot(crossing, unit(sheet.area_vectors()[loop // 3]))


def _base_points(sheet: Skin, sides: Array) -> Array:
    """Points from end to end of these sides, close enough to keep their length and the angle between facets."""
    starts, ends = (sheet.vertices[tips[sides]] for tips in side_ends(sheet.triangles))
    chords = ends - starts
    sags = length(np.cross(sheet.points(*along_sides(sides, 0.5)) - starts, unit(chords)))
    # An arc that stands s off its chord c turns by 8 s/c.
    turns = 8 * sags / length(chords)
    parts = np.ceil(np.maximum(turns / TURN_A_COLUMN, np.sqrt(sags / _SAG))).clip(1)
    places = subdivide(np.arange(len(sides) + 1.0), parts)
    index = places.astype(int).clip(max=len(sides) - 1)
    return sheet.points(*along_sides(sides[index], places - index))

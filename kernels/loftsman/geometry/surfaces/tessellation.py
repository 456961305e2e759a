"""Triangles on a trimmed NURBS face: a grid in (u, v), clipped to the trimming loops."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from loftsman._arrays import Array, cross2, dot, length, subdivide, unit
from loftsman.geometry.mesh import Mesh, grid_triangles, join_meshes
from loftsman.geometry.polygons import fill_polygon
from loftsman.geometry.surfaces.patch import Patch
from loftsman.geometry.surfaces.skin import Skin
from loftsman.geometry.topology import OPEN, side_ends

# In radians: the most that the surface should turn across one cell.
_TURN = np.radians(9)
# Limits on the work: the knots of one axis that become lines, the cells, the rounds of refinement, and the parts into
# which one round cuts an interval.
_MOST_LINES = 120
_MOST_CELLS = 150_000
_MOST_ROUNDS = 6
_MOST_PARTS = 8
# An interval that needs only this much more than a whole number of parts does without another.
_SPARE_PARTS = 0.05
# An offset along the surface only skews the plates' grids, so it may be this many times the sag.
_SKEW_ALLOWANCE = 10
# A trimming loop is followed this many times more closely than the sag.
_LOOP_FINENESS = 30
# Of its bounding rectangle. A loop that leaves out less is that rectangle.
_RECTANGLE_MISS = 1e-6
# Of the range. A knot that is this near to the face's border gets no line.
_BORDER_MARGIN = 1e-5
# Of the domain. A loop this near a line of the grid was meant to lie on it.
_ON_A_LINE = 1e-7


def tessellate(patch: Patch, face: int, sag: float) -> Skin:
    """Triangles that stand no farther than about `sag` metres from the surface. `face` is its number."""
    low, high = patch.domain
    if patch.loops:
        low, high = np.maximum(patch.loops[0].min(axis=0), low), np.minimum(patch.loops[0].max(axis=0), high)
    u, v = _grid_lines(patch, low, high, sag)
    grid = np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1)
    numbers = np.arange(len(u) * len(v)).reshape(len(u), len(v))
    flat = Mesh(grid.reshape(-1, 2), grid_triangles(numbers))
    if not is_rectangle(patch):
        flat = _clip_to_loops(flat, u, v, _simplify_loops(patch, grid, sag / _LOOP_FINENESS))
    skin = _without_chords(Skin.of(flat, face, flat.vertices[flat.triangles]))
    return replace(skin, vertices=patch.points(skin.vertices))


def is_rectangle(patch: Patch) -> bool:
    """Whether the face is bounded by four of the surface's own lines."""
    if len(patch.loops) != 1:
        return not patch.loops
    return bool(shapely.polygons(patch.loops[0]).area > (1 - _RECTANGLE_MISS) * np.ptp(patch.loops[0], axis=0).prod())


def _grid_lines(patch: Patch, low: Array, high: Array, sag: float) -> list[Array]:
    """The values of u and of v: the knots between `low` and `high`, and more until the cells follow the surface."""
    lines = []
    for axis in (0, 1):
        knots = patch.breaks(axis)
        knots = np.union1d(knots[:: 1 + len(knots) // _MOST_LINES], patch.kinks(axis))
        margin = _BORDER_MARGIN * (high[axis] - low[axis])
        inner = knots[(knots > low[axis] + margin) & (knots < high[axis] - margin)]
        lines.append(subdivide(np.concatenate([[low[axis]], inner, [high[axis]]]), min(patch.degrees[axis], 2)))
    for _ in range(_MOST_ROUNDS):
        parts = _parts(patch, lines, sag)
        if max(counts.max() for counts in parts) == 1 or parts[0].sum() * parts[1].sum() > _MOST_CELLS:
            break
        lines = [subdivide(values, counts) for values, counts in zip(lines, parts)]
    return lines


def _parts(patch: Patch, lines: list[Array], sag: float) -> list[Array]:
    """Into how many parts to cut each interval of u, and of v."""
    # The cells' corners are at the even indices of this grid, and their middles at the odd ones.
    fine = patch.grid(*(subdivide(values, 2) for values in lines))
    twists = _twists(fine[::2, ::2])
    u_spans = length(np.diff(fine[::2, 1::2], axis=0))
    v_spans = length(np.diff(fine[1::2, ::2], axis=1))
    # A twisted cell is cut across its longer way.
    return [
        _parts_of_first_axis(fine, twists * (u_spans >= v_spans), sag),
        _parts_of_first_axis(fine.swapaxes(0, 1), (twists * (v_spans > u_spans)).T, sag),
    ]


def _twists(corners: Array) -> Array:
    """For each cell of a grid of points, how far its two triangles stand off its middle, in metres."""
    first, second = corners[:-1, :-1], corners[1:, :-1]
    third, fourth = corners[1:, 1:], corners[:-1, 1:]
    normals = unit(np.cross(third - first, second - fourth))
    warps = (third + first - second - fourth) / 4
    return np.maximum(np.abs(dot(warps, normals)), length(warps) / _SKEW_ALLOWANCE)


def _parts_of_first_axis(fine: Array, twists: Array, sag: float) -> Array:
    """For each interval, the parts that its turn, its sag or its twist asks for, whichever is most."""
    chords = np.diff(fine[::2], axis=0)
    offsets = fine[1::2] - fine[:-1:2] - chords / 2
    sizes = length(chords)
    off_chord = length(np.cross(offsets, unit(chords)))
    # An arc turns by 8 times its sag over its chord. However tight it is, no part need be under 4 sags long.
    by_turn = np.minimum(8 * off_chord / np.maximum(sizes, sag) / _TURN, sizes / (4 * sag))
    by_sag = np.sqrt(np.maximum(off_chord, length(offsets) / _SKEW_ALLOWANCE) / sag)
    by_twist = np.minimum(twists / sag, 2)
    need = np.maximum(np.maximum(by_turn, by_sag).max(axis=1), by_twist.max(axis=1))
    return np.ceil(need.clip(1, _MOST_PARTS) - _SPARE_PARTS)


def _clip_to_loops(grid: Mesh, u: Array, v: Array, loops: list[Array]) -> Mesh:
    """The part of a grid in (u, v) that the loops enclose. Whole cells keep their two triangles."""
    rings = [np.column_stack([_snap_to_lines(loop[:, 0], u), _snap_to_lines(loop[:, 1], v)]) for loop in loops]
    face = shapely.make_valid(shapely.Polygon(rings[0], rings[1:]))
    shapely.prepare(face)
    cells = shapely.box(u[:-1, None], v[:-1], u[1:, None], v[1:]).ravel()
    inside = shapely.covers(face, cells)
    meshes = [Mesh(grid.vertices, grid.triangles[inside.repeat(2)])]
    cut = shapely.intersection(face, cells[~inside & shapely.intersects(face, cells)])
    for part in shapely.get_parts(shapely.get_parts(cut)):
        if part.area > 0:
            meshes.append(_cut_cell([shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(part)]))
    whole = join_meshes(meshes)
    # Vertices that are exactly equal are welded, by sorting them as complex numbers.
    distinct, numbers = np.unique(whole.vertices @ [1, 1j], return_inverse=True)
    return Mesh(np.column_stack([distinct.real, distinct.imag]), numbers[whole.triangles])


def _cut_cell(rings: list[Array]) -> Mesh:
    """Triangles in a clipped cell: a fan from its middle where that will do, as it leaves no slivers on the outline."""
    ring = rings[0]
    centroid = np.array(shapely.polygons(ring).centroid.coords[0])
    middle = (ring.mean(axis=0) + centroid) / 2
    sweeps = cross2(ring - middle, np.roll(ring, -1, axis=0) - middle)
    if len(rings) > 1 or sweeps.min() * sweeps.max() <= 0:
        return Mesh(np.vstack(rings), fill_polygon(rings))
    around = np.arange(len(ring))
    triangles = np.column_stack([around, np.roll(around, -1), np.full(len(ring), len(ring))])
    return Mesh(np.vstack([ring, middle]), triangles if sweeps[0] > 0 else triangles[:, ::-1])


def _simplify_loops(patch: Patch, grid: Array, tolerance: float) -> list[Array]:
    """The loops, less the points that move them by under a tolerance in space."""
    paces = np.array([max(length(rates).max(), 1e-300) for rates in patch.tangents(grid)[1:]])
    rings = [shapely.linestrings(np.vstack([loop, loop[:1]]) * paces).simplify(tolerance) for loop in patch.loops]
    return [shapely.get_coordinates(ring) / paces for ring in rings]


def _without_chords(skin: Skin) -> Skin:
    """Halve each inner edge that joins two points of the outline. The next face may have one between the same two."""
    starts, ends = side_ends(skin.triangles)
    outer = np.isin(np.arange(len(skin.vertices)), starts[skin.twins == OPEN])
    chords = (skin.twins != OPEN) & outer[starts] & outer[ends] & (starts < ends)
    return skin.divided(starts[chords], ends[chords], np.full(chords.sum(), 0.5))


def _snap_to_lines(values: Array, lines: Array) -> Array:
    nearest = lines[np.searchsorted((lines[:-1] + lines[1:]) / 2, values)]
    return np.where(np.abs(nearest - values) < _ON_A_LINE * np.ptp(lines), nearest, values)

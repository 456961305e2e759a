"""Measuring plates as someone with only the exported files would."""

import ezdxf
import numpy as np
import shapely
from ezdxf.math import bulge_center
from scipy.optimize import least_squares


def read_obj(path):
    """Formed vertices, flat vertices and triangles."""
    rows = [line.split() for line in path.read_text().splitlines()]
    formed, flat = (np.array([row[1:] for row in rows if row[0] == kind], float) for kind in ("v", "vt"))
    corners = np.array([[corner.split("/") for corner in row[1:]] for row in rows if row[0] == "f"], int) - 1
    assert (corners[..., 0] == corners[..., 1]).all()
    return formed, flat, corners[..., 0]


def read_outline(path):
    """The one closed polyline on layer CUT, in metres."""
    (outline,) = ezdxf.readfile(path).modelspace().query('*[layer=="CUT"]')
    assert outline.closed
    return _traced(outline)[:-1] / 1000


def contours(path, layer):
    """Each polyline on a layer, in millimetres."""
    return [_traced(line) for line in ezdxf.readfile(path).modelspace().query(f'LWPOLYLINE POLYLINE[layer=="{layer}"]')]


def _traced(polyline):
    """With its arcs as ezdxf works them out, within a micrometre."""
    old = polyline.dxftype() == "POLYLINE"
    rows = [vertex.format("xyb") for vertex in polyline.vertices] if old else polyline.get_points("xyb")
    rows = [*rows, rows[0]] if polyline.is_closed else rows
    points = [rows[0][:2]]
    for (*start, bulge), (*end, _) in zip(rows, rows[1:]):
        if bulge:
            centre, sweep = complex(*bulge_center(start, end, bulge)), 4 * np.arctan(bulge)
            arm = complex(*start) - centre
            turned = centre + arm * np.exp(1j * np.linspace(0, sweep, 3 + int(abs(sweep) * np.sqrt(abs(arm) / 8e-3))))
            points += zip(turned.real[1:-1], turned.imag[1:-1])
        points.append(end)
    return np.array(points, float)


def stretches(formed, flat, triangles):
    """(triangles, 2) singular values of the map from the flat plate to the formed."""
    sides = [np.stack([p[triangles[:, k]] - p[triangles[:, 0]] for k in (1, 2)], axis=-1) for p in (formed, flat)]
    return np.linalg.svd(sides[0] @ np.linalg.inv(sides[1]), compute_uv=False)


def sharpest_crease(vertices, triangles):
    """The greatest angle between neighbouring facets, in degrees."""
    corners = vertices[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals /= np.linalg.norm(normals, axis=1)[:, None]
    edges = np.sort(np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=-1), axis=-1).reshape(-1, 2)
    order = np.lexsort(edges.T)
    shared = np.flatnonzero((edges[order[1:]] == edges[order[:-1]]).all(axis=1))
    cosines = (normals[order[shared] // 3] * normals[order[shared + 1] // 3]).sum(axis=1)
    return np.degrees(np.arccos(np.clip(cosines.min(), -1, 1)))


def outline_gap(first, second):
    """The Hausdorff distance of two outlines, once the first is turned and moved onto the second."""
    ours, theirs = (
        shapely.polygons(points - shapely.polygons(points).centroid.coords[0]).simplify(1e-6)
        for points in (first, second)
    )
    probes = shapely.get_coordinates(ours.exterior.interpolate(np.arange(80) / 80, normalized=True))

    def moved(points, pose):
        placed = (points @ [1, 1j]) * np.exp(1j * pose[0]) + complex(*pose[1:])
        return np.column_stack([placed.real, placed.imag])

    def gaps(pose):
        places = shapely.points(moved(probes, pose))
        return shapely.distance(theirs.exterior, places) * np.where(shapely.contains(theirs, places), -1, 1)

    # The longest axes line up, one way round or the other.
    axes = [
        np.angle(((shapely.get_coordinates(shape.segmentize(0.02)) @ [1, 1j]) ** 2).sum()) / 2
        for shape in (ours, theirs)
    ]
    poses = [least_squares(gaps, [axes[1] - axes[0] + turn, 0, 0], max_nfev=15).x for turn in (0, np.pi)]
    rings = [shapely.linearrings(moved(shapely.get_coordinates(ours), pose)) for pose in poses]
    return shapely.hausdorff_distance(rings, theirs.exterior).min()

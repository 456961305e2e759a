"""Measuring plates as someone with only the exported files would."""

import ezdxf
import numpy as np
import shapely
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
    return np.array(outline.get_points("xy")) / 1000


def stretches(formed, flat, triangles):
    """(triangles, 2) singular values of the map from the flat plate to the formed."""
    sides = [
        np.stack([p[triangles[:, k]] - p[triangles[:, 0]] for k in (1, 2)], axis=-1) for p in (formed, flat)
    ]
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
    rings = [
        shapely.linearrings(points - shapely.polygons(points).centroid.coords[0])
        for points in (first, second)
    ]
    points = shapely.get_coordinates(shapely.segmentize(rings[0], rings[0].length / 200)) @ [1, 1j]
    target = shapely.polygons(rings[1])

    def moved(pose):
        placed = points * np.exp(1j * pose[0]) + complex(*pose[1:])
        return np.column_stack([placed.real, placed.imag])

    def gaps(pose):
        places = shapely.points(moved(pose))
        return shapely.distance(rings[1], places) * np.where(shapely.contains(target, places), -1, 1)

    turns = np.linspace(-np.pi, np.pi, 73)
    starts = sorted(turns, key=lambda turn: np.abs(gaps([turn, 0, 0])).max())[:3]
    poses = [least_squares(gaps, [turn, 0, 0]).x for turn in starts]
    return min(shapely.hausdorff_distance(shapely.linearrings(moved(pose)), rings[1]) for pose in poses)

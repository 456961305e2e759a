"""The velocities that source panels induce.

Hess and Smith, "Calculation of potential flow about arbitrary bodies". A source of unit strength gives out unit
flux from each unit of its area. Every panel has an image in y = 0, and the hull's have images in z = 0 as well.
"""

from __future__ import annotations

import math

import numpy as np

from loftsman._arrays import Array
from loftsman._compiled import compiled

# As `Panels.sources` gives them: the far field's rows, the corners and the normals.
Sources = tuple[Array, Array, Array]
_SCALE = 1 / (4 * np.pi)
# In flow axes. An edge that is shorter than this is a repeated corner.
_NO_EDGE = 1e-13
# A point that is less than this behind a panel counts as in front of it, as its own centre must.
_ON_PANEL = 1e-12


@compiled
def _near_field(corners: Array, normal: Array, x: float, y: float, z: float) -> tuple[float, float, float]:
    """4π times the velocity: a logarithm along each edge's outward normal, and the solid angle along the panel's."""
    nx, ny, nz = normal[0], normal[1], normal[2]
    ax, ay, az = corners[-1, 0] - x, corners[-1, 1] - y, corners[-1, 2] - z
    height = -(ax * nx + ay * ny + az * nz)
    a = math.sqrt(ax * ax + ay * ay + az * az)
    u = v = w = imaginary = 0.0
    real = 1.0
    # a and b run from the point to the ends of an edge, e along the edge, and m out of it in the panel's plane.
    for k in range(len(corners)):
        bx, by, bz = corners[k, 0] - x, corners[k, 1] - y, corners[k, 2] - z
        ex, ey, ez = bx - ax, by - ay, bz - az
        edge = math.sqrt(ex * ex + ey * ey + ez * ez)
        if edge < _NO_EDGE:
            continue
        b = math.sqrt(bx * bx + by * by + bz * bz)
        mx, my, mz = ey * nz - ez * ny, ez * nx - ex * nz, ex * ny - ey * nx
        along = math.log((a + b + edge) / max(a + b - edge, 1e-12 * edge)) / edge
        u, v, w = u + mx * along, v + my * along, w + mz * along
        # The edges' half angles add up as the arguments of a product, which needs one arctangent in all.
        rise = ax * mx + ay * my + az * mz
        run = a * b + ax * bx + ay * by + az * bz + abs(height) * (a + b)
        real, imaginary = real * run - imaginary * rise, real * rise + imaginary * run
        ax, ay, az, a = bx, by, bz, b
    solid = 2 * abs(math.atan2(imaginary, real)) * (1.0 if height > -_ON_PANEL else -1.0)
    return u + nx * solid, v + ny * solid, w + nz * solid


@compiled
def _add_image(sources: Sources, point: Array, y_sign: float, z_sign: float, work: Array) -> None:
    """Add the (u, v, w) from one image of each panel to the first three rows of `work`. The fourth is scratch."""
    far, corners, normals = sources
    x, y, z = point[0], point[1] * y_sign, point[2] * z_sign
    u, v, w, near = work[0], work[1], work[2], work[3]
    # First the far field, as a source and a quadrupole, in a loop with no branches. Near panels add nothing here.
    for j in range(far.shape[1]):
        dx, dy, dz = x - far[0, j], y - far[1, j], z - far[2, j]
        squared = dx * dx + dy * dy + dz * dz
        near[j] = squared - far[10, j]
        inverse = 1 / max(squared, far[10, j])
        cubed = inverse * math.sqrt(inverse) * (_SCALE if squared >= far[10, j] else 0.0)
        qx = far[4, j] * dx + far[7, j] * dy + far[8, j] * dz
        qy = far[7, j] * dx + far[5, j] * dy + far[9, j] * dz
        qz = far[8, j] * dx + far[9, j] * dy + far[6, j] * dz
        radial = far[3, j] + 2.5 * (qx * dx + qy * dy + qz * dz) * inverse * inverse
        u[j] += cubed * (radial * dx - inverse * qx)
        v[j] += cubed * (radial * dy - inverse * qy) * y_sign
        w[j] += cubed * (radial * dz - inverse * qz) * z_sign
    for j in range(far.shape[1]):
        if near[j] < 0:
            du, dv, dw = _near_field(corners[j], normals[j], x, y, z)
            u[j] += _SCALE * du
            v[j] += _SCALE * dv * y_sign
            w[j] += _SCALE * dw * z_sign


@compiled
def _induce(sources: Sources, doubled: bool, point: Array, work: Array) -> None:
    """Set the first three rows of `work` to the velocity at a point from each panel with all its images."""
    work[:3] = 0.0
    on_mirror = doubled and point[2] == 0
    for image in range(4 if doubled and not on_mirror else 2):
        _add_image(sources, point, 1.0 - 2 * (image % 2), 1.0 - 2 * (image // 2), work)
    if on_mirror:
        for j in range(work.shape[1]):
            work[0, j], work[1, j], work[2, j] = 2 * work[0, j], 2 * work[1, j], 0.0


@compiled
def fill_rows(
    start: int,
    stop: int,
    sources: Sources,
    doubled: bool,
    points: Array,
    directions: Array,
    along: Array,
    first: int,
    upward: Array,
) -> None:
    """The velocity along each point's direction, into `along` from column `first`; and w, if `upward` has rows."""
    count = len(sources[2])
    work = np.empty((4, count))
    for i in range(start, stop):
        _induce(sources, doubled, points[i], work)
        dx, dy, dz = directions[i, 0], directions[i, 1], directions[i, 2]
        row = along[i, first : first + count]
        for j in range(count):
            row[j] = work[0, j] * dx + work[1, j] * dy + work[2, j] * dz
        if len(upward):
            for j in range(count):
                upward[i, j] = work[2, j]


@compiled
def weights_on_strengths(
    start: int, stop: int, sources: Sources, doubled: bool, points: Array, weights: Array
) -> Array:
    """For (cases, points, 3) of weights on the velocities, the (cases, panels) of weights on the strengths."""
    work, found = np.empty((4, len(sources[2]))), np.zeros((len(weights), len(sources[2])))
    for i in range(start, stop):
        _induce(sources, doubled, points[i], work)
        for case in range(len(weights)):
            u, v, w = weights[case, i, 0], weights[case, i, 1], weights[case, i, 2]
            for j in range(work.shape[1]):
                found[case, j] += work[0, j] * u + work[1, j] * v + work[2, j] * w
    return found


@compiled
def add_velocities(
    start: int, stop: int, sources: Sources, doubled: bool, points: Array, strengths: Array, velocities: Array
) -> None:
    """For (cases, panels) of strengths, add to (cases, points, 3) of velocities."""
    work = np.empty((4, len(sources[2])))
    for i in range(start, stop):
        _induce(sources, doubled, points[i], work)
        for case in range(len(strengths)):
            u = v = w = 0.0
            for j in range(work.shape[1]):
                u += work[0, j] * strengths[case, j]
                v += work[1, j] * strengths[case, j]
                w += work[2, j] * strengths[case, j]
            velocities[case, i, 0] += u
            velocities[case, i, 1] += v
            velocities[case, i, 2] += w

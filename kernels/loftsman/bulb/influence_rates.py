"""How a weighted sum of induced velocities changes with the points and the panels.

These are the formulas of `loftsman.resistance.solving.influence` differentiated in reverse, so one pass serves any
number of variables. A name that begins with `by_` is the sum's derivative by that quantity.
"""

from __future__ import annotations

import math

import numpy as np

from loftsman._arrays import Array
from loftsman._compiled import compiled
from loftsman.resistance.solving.influence import Sources

Signs = tuple[float, float, float]
_SCALE = 1 / (4 * np.pi)
# The same guards against rounding as in `influence`: a repeated corner, and a point on its own panel.
_NO_EDGE = 1e-13
_ON_PANEL = 1e-12


@compiled
def _add_near(corners: Array, normal: Array, point: Array, weight: Array, by_corners: Array, by_normal: Array) -> None:
    """Add the derivatives of one panel's exact velocity at one point, times `weight`.

    `point` holds x, y and z, and then the three derivatives by them.
    """
    (nx, ny, nz), (cx, cy, cz) = (normal[0], normal[1], normal[2]), (weight[0], weight[1], weight[2])
    last = start = len(corners) - 1
    lx, ly, lz = corners[last, 0] - point[0], corners[last, 1] - point[1], corners[last, 2] - point[2]
    height = -(lx * nx + ly * ny + lz * nz)
    side = 1.0 if height > -_ON_PANEL else -1.0
    by_angle, by_height, solid = 2 * side * (cx * nx + cy * ny + cz * nz), 0.0, 0.0
    ax, ay, az = lx, ly, lz
    for k in range(len(corners)):
        bx, by, bz = corners[k, 0] - point[0], corners[k, 1] - point[1], corners[k, 2] - point[2]
        ex, ey, ez = bx - ax, by - ay, bz - az
        edge = math.sqrt(ex * ex + ey * ey + ez * ez)
        if edge < _NO_EDGE:
            continue
        # Forward, as the velocity is found. c is the weight.
        a, b = math.sqrt(ax * ax + ay * ay + az * az), math.sqrt(bx * bx + by * by + bz * bz)
        mx, my, mz = ey * nz - ez * ny, ez * nx - ex * nz, ex * ny - ey * nx
        more, less = a + b + edge, max(a + b - edge, 1e-12 * edge)
        along, by_along = math.log(more / less) / edge, cx * mx + cy * my + cz * mz
        rise = ax * mx + ay * my + az * mz
        run = a * b + ax * bx + ay * by + az * bz + abs(height) * (a + b)
        solid += 2 * side * math.atan2(rise, run)
        # Backward, from the edge's logarithm and angle to its two corners and the normal.
        squared = max(rise * rise + run * run, 1e-300)
        by_rise, by_run = by_angle * run / squared, -by_angle * rise / squared
        by_height += by_run * side * (a + b)
        by_both = by_along * (1 / more - 1 / less) / edge + by_run * abs(height)
        by_edge = by_along * (1 / more + 1 / less - along) / edge**2
        by_a, by_b = (by_both + by_run * b) / a, (by_both + by_run * a) / b
        px, py, pz = cx * along + by_rise * ax, cy * along + by_rise * ay, cz * along + by_rise * az
        by_e = by_edge * ex + ny * pz - nz * py, by_edge * ey + nz * px - nx * pz, by_edge * ez + nx * py - ny * px
        by_n = py * ez - pz * ey, pz * ex - px * ez, px * ey - py * ex
        for axis in range(3):
            to_a, to_b = (ax, ay, az)[axis], (bx, by, bz)[axis]
            first = by_a * to_a + by_rise * (mx, my, mz)[axis] + by_run * to_b - by_e[axis]
            second = by_b * to_b + by_run * to_a + by_e[axis]
            by_corners[start, axis] += first
            by_corners[k, axis] += second
            by_normal[axis] += by_n[axis]
            point[3 + axis] -= first + second
        ax, ay, az, start = bx, by, bz, k
    for axis in range(3):
        by_normal[axis] += weight[axis] * solid - by_height * (lx, ly, lz)[axis]
        by_corners[last, axis] -= by_height * normal[axis]
        point[3 + axis] += by_height * normal[axis]


@compiled
def _add_far(far: Array, signs: Signs, points: Array, weights: Array, by_far: Array, by_points: Array) -> None:
    """Add the derivatives of the far field of one panel's image, at all the points that are far from it.

    The panel is mirrored by `signs`, rather than the points, which are in rows of x, y and z.
    """
    y_sign, z_sign = signs[1], signs[2]
    x, y, z, area, xx, yy, zz, reach = far[0], far[1] * y_sign, far[2] * z_sign, far[3], far[4], far[5], far[6], far[10]
    xy, xz, yz = far[7] * y_sign, far[8] * z_sign, far[9] * y_sign * z_sign
    by_x = by_y = by_z = by_area = by_xx = by_yy = by_zz = by_xy = by_xz = by_yz = 0.0
    for i in range(points.shape[1]):
        dx, dy, dz = points[0, i] - x, points[1, i] - y, points[2, i] - z
        cx, cy, cz = weights[0, i], weights[1, i], weights[2, i]
        squared = dx * dx + dy * dy + dz * dz
        inverse = 1 / max(squared, reach)
        third = inverse * math.sqrt(inverse) * (1.0 if squared >= reach else 0.0)
        fifth, outward = third * inverse, cx * dx + cy * dy + cz * dz
        qx, qy, qz = xx * dx + xy * dy + xz * dz, xy * dx + yy * dy + yz * dz, xz * dx + yz * dy + zz * dz
        form = (qx * dx + qy * dy + qz * dz) * inverse * inverse
        with_c, with_q = third * (area + 2.5 * form), 5 * outward * fifth * inverse
        with_d = fifth * (5 * (cx * qx + cy * qy + cz * qz) * inverse - outward * (3 * area + 17.5 * form))
        # g is the derivative by the point, and h gives those by the quadrupole.
        gx = with_c * cx + with_d * dx + with_q * qx - fifth * (xx * cx + xy * cy + xz * cz)
        gy = with_c * cy + with_d * dy + with_q * qy - fifth * (xy * cx + yy * cy + yz * cz)
        gz = with_c * cz + with_d * dz + with_q * qz - fifth * (xz * cx + yz * cy + zz * cz)
        by_points[0, i] += gx
        by_points[1, i] += gy
        by_points[2, i] += gz
        hx, hy, hz = with_q / 2 * dx - fifth * cx, with_q / 2 * dy - fifth * cy, with_q / 2 * dz - fifth * cz
        by_x, by_y, by_z, by_area = by_x - gx, by_y - gy, by_z - gz, by_area + third * outward
        by_xx, by_yy, by_zz = by_xx + hx * dx, by_yy + hy * dy, by_zz + hz * dz
        by_xy, by_xz, by_yz = by_xy + hx * dy + hy * dx, by_xz + hx * dz + hz * dx, by_yz + hy * dz + hz * dy
    products = (by_xy * y_sign, by_xz * z_sign, by_yz * y_sign * z_sign)
    for k, value in enumerate((by_x, by_y * y_sign, by_z * z_sign, by_area, by_xx, by_yy, by_zz) + products):  # noqa: RUF005
        by_far[k] += value


@compiled
def rates(
    start: int, stop: int, sources: Sources, images: int, points: Array, weights: Array, strengths: Array, by: Sources
) -> Array:
    """Differentiate the sum over cases of `weights` times the velocities that `strengths` induce at the points.

    It takes the panels from `start` to `stop`, each with its first 2 or all 4 `images`. `points` is (3, n), and
    `weights` is (cases, 3, n). It adds the derivatives by the panels to `by`, and returns those by the points.
    """
    (far, corners, normals), (by_far, by_corners, by_normals) = sources, by
    summed, by_points = np.empty(points.shape), np.zeros(points.shape)
    point, weight = np.empty(6), np.empty(3)
    for j in range(start, stop):
        # The sum is linear, so the cases are added first into one weight at each point for this panel.
        summed[:] = 0.0
        for case in range(len(weights)):
            strength = strengths[case, j] * _SCALE
            for axis in range(3):
                for i in range(points.shape[1]):
                    summed[axis, i] += strength * weights[case, axis, i]
        for image in range(images):
            signs = (1.0, 1.0 - 2 * (image % 2), 1.0 - 2 * (image // 2))
            _add_far(far[:, j], signs, points, summed, by_far[:, j], by_points)
            x, y, z, reach = far[0, j], far[1, j] * signs[1], far[2, j] * signs[2], far[10, j]
            for i in range(points.shape[1]):
                if (points[0, i] - x) ** 2 + (points[1, i] - y) ** 2 + (points[2, i] - z) ** 2 < reach:
                    for axis in range(3):
                        point[axis], weight[axis] = points[axis, i] * signs[axis], summed[axis, i] * signs[axis]
                        point[3 + axis] = 0.0
                    _add_near(corners[j], normals[j], point, weight, by_corners[j], by_normals[j])
                    for axis in range(3):
                        by_points[axis, i] += point[3 + axis] * signs[axis]
    return by_points

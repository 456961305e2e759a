"""Exact clipping of closed meshes by the water, and the search for the trim at which a heeled ship floats.

These are compiled kernels. `solids.Solids` describes their `corners`, `nodes` and `layout`. They allocate nothing, and
so work on single numbers, and fill the arrays that they are given.

A ship heels about her own x axis, starboard down, and then trims about the level axis across her, bow up. `axes`
holds the level axes forward and to port, and then the upward one, as rows in the ship's coordinates. The second has no
x, so its first entry is never read in a cut.
"""

from __future__ import annotations

import math

from loftsman._arrays import Array
from loftsman._compiled import compiled

# The columns of a cut. Centres are along `axes` from the solid's origin, and second moments about the plane's centre.
# The three columns after HEIGHT hold the plane's centre in the ship's axes.
VOLUME, AHEAD, ACROSS, ABOVE, AREA, PLANE_AHEAD, PLANE_ACROSS, LONGITUDINAL, PRODUCT, TRANSVERSE, HEIGHT = range(11)
# The columns of an attitude. The water is where up · point = LEVEL, and CLEARANCE is the lowest opening's height.
LEVER, TRIM, LEVEL, GM, LIQUID_LEVER, CLEARANCE = range(6)
# If no lesser trim balances her, she has gone down by the head or the stern.
STEEPEST_TRIM = math.radians(60)

# As a share of a solid's size. A corner that is less deep is dry, so that rounding cannot wet it in one triangle and
# leave it dry in the next.
_AWASH = 1e-12
# As a share of a solid's volume or height: rounding, under which the search for a level cannot go.
_ROUNDING = 1e-13
# As a share of the square of half its height. A smaller waterplane gives no step for Newton's method.
_NO_AREA = 1e-20
# The most cuts in the search for a level. After the first `_NEWTON_CUTS`, every other one halves the bracket.
_MOST_CUTS = 120
_NEWTON_CUTS = 12
# The most trims that are tried at one heel.
_MOST_TRIMS = 80
# In radians: the greatest step in trim, and the greatest change of heel over which the trim's trend is carried on.
_LONGEST_STEP = 0.1
# The first guess of the trim stays within this share of the steepest, so that it lies inside the bracket.
_FIRST_GUESS = 0.9
# The trim is found to this share of the tolerance, in radians.
_TRIM_TOLERANCE = 0.1
# In radians. A narrower bracket on the trim has closed.
_CLOSED_BRACKET = 1e-9


@compiled
def _cut(corners: Array, nodes: Array, layout: Array, solid: int, axes: Array, level: float, cut: Array) -> None:
    """Fill `cut` for the part of a solid that is under this level. AHEAD, ACROSS and ABOVE are left as moments.

    That part is the sum of the tetrahedra from the origin to the wet triangles, and the cone from it to the waterplane.
    """
    first_node, first_triangle = layout[solid, 0], layout[solid, 1]
    leaves, per_leaf = layout[solid, 2], layout[solid, 3]
    nx, ny, nz = axes[2, 0], axes[2, 1], axes[2, 2]
    root = first_node + 1
    awash = _AWASH * (nodes[root, 3] + nodes[root, 4] + nodes[root, 5])
    # The tetrahedra's volume, and its moments in the ship's axes.
    volume = mx = my = mz = 0.0
    # The waterplane's area and moments, with u forward and v to port. The second moments are six times too great.
    area = su = sv = suu = suv = svv = 0.0
    node = 1
    while True:
        box = first_node + node
        height = nx * nodes[box, 0] + ny * nodes[box, 1] + nz * nodes[box, 2] - level
        half_height = abs(nx) * nodes[box, 3] + abs(ny) * nodes[box, 4] + abs(nz) * nodes[box, 5] + 4 * awash
        if height < -half_height:
            # The whole box is under water.
            volume += nodes[box, 6]
            mx += nodes[box, 7]
            my += nodes[box, 8]
            mz += nodes[box, 9]
        elif height < half_height:
            # The water passes through it, so go down to its children, or in a leaf, to its triangles.
            if node < leaves:
                node *= 2
                continue
            start = first_triangle + (node - leaves) * per_leaf
            for t in range(start, start + per_leaf):
                # The heights of the corners a, b and c above the water.
                ha = nx * corners[t, 0] + ny * corners[t, 1] + nz * corners[t, 2] - level
                hb = nx * corners[t, 3] + ny * corners[t, 4] + nz * corners[t, 5] - level
                hc = nx * corners[t, 6] + ny * corners[t, 7] + nz * corners[t, 8] - level
                wet = int(ha < -awash) + int(hb < -awash) + int(hc < -awash)
                if wet > 1:
                    volume += corners[t, 9]
                    mx += corners[t, 10]
                    my += corners[t, 11]
                    mz += corners[t, 12]
                if wet == 0 or wet == 3:
                    continue

                # Rename the corners so that a is the one that is alone on its side of the water.
                a, b, c = 0, 3, 6
                if (hb < -awash) == (wet == 1):
                    a, b, c = 3, 6, 0
                    ha, hb, hc = hb, hc, ha
                elif (hc < -awash) == (wet == 1):
                    a, b, c = 6, 0, 3
                    ha, hb, hc = hc, ha, hb
                # The water cuts the side ab at P, and ac at Q, at the shares p and q of their lengths.
                p = min(max(ha / (ha - hb), 0.0), 1.0)
                q = min(max(ha / (ha - hc), 0.0), 1.0)
                x, y, z = corners[t, a], corners[t, a + 1], corners[t, a + 2]
                px = x + p * (corners[t, b] - x)
                py = y + p * (corners[t, b + 1] - y)
                pz = z + p * (corners[t, b + 2] - z)
                qx = x + q * (corners[t, c] - x)
                qy = y + q * (corners[t, c + 1] - y)
                qz = z + q * (corners[t, c + 2] - z)

                # The tip aPQ is added if it is wet, and taken from the whole triangle if it is dry.
                sign = 3.0 - 2 * wet
                tip = sign * p * q * corners[t, 9]
                volume += tip
                mx += tip * (x + px + qx) / 4
                my += tip * (y + py + qy) / 4
                mz += tip * (z + pz + qz) / 4

                # PQ is an edge of the waterplane, which gains the sector between it and u = v = 0.
                pu = axes[0, 0] * px + axes[0, 1] * py + axes[0, 2] * pz
                pv = axes[1, 1] * py + axes[1, 2] * pz
                qu = axes[0, 0] * qx + axes[0, 1] * qy + axes[0, 2] * qz
                qv = axes[1, 1] * qy + axes[1, 2] * qz
                sector = sign * (qu * pv - pu * qv) / 2
                area += sector
                su += sector * (pu + qu) / 3
                sv += sector * (pv + qv) / 3
                suu += sector * (pu * pu + pu * qu + qu * qu)
                svv += sector * (pv * pv + pv * qv + qv * qv)
                suv += sector * (pu * pv + (pu * qv + qu * pv) / 2 + qu * qv)
        # Climb out of every second child, and go on to the next sibling.
        while node & 1:
            node >>= 1
        if node == 0:
            break
        node += 1

    # The last term of each is the cone's.
    cut[VOLUME] = volume + area * level / 3
    cut[AHEAD] = axes[0, 0] * mx + axes[0, 1] * my + axes[0, 2] * mz + su * level / 4
    cut[ACROSS] = axes[1, 1] * my + axes[1, 2] * mz + sv * level / 4
    cut[ABOVE] = nx * mx + ny * my + nz * mz + area * level * level / 4
    u, v = (su / area, sv / area) if area > awash * awash else (0.0, 0.0)
    cut[AREA] = area
    cut[PLANE_AHEAD] = u
    cut[PLANE_ACROSS] = v
    cut[LONGITUDINAL] = suu / 6 - su * u
    cut[PRODUCT] = suv / 6 - su * v
    cut[TRANSVERSE] = svv / 6 - sv * v


@compiled
def fill(
    corners: Array, nodes: Array, layout: Array, solid: int, axes: Array, volume: float, tolerance: float, cuts: Array
) -> None:
    """Find the level under which a solid has this volume, and fill the solid's row of `cuts`.

    The search starts from the centre of the last waterplane in that row. Newton's last step is taken without cutting
    again, so the error is of the order of `tolerance` squared.
    """
    cut = cuts[solid]
    root = layout[solid, 0] + 1
    level = middle = half_height = 0.0
    for axis in range(3):
        level += axes[2, axis] * cut[HEIGHT + 1 + axis]
        middle += axes[2, axis] * nodes[root, axis]
        half_height += abs(axes[2, axis]) * nodes[root, 3 + axis]
    low, high = middle - half_height, middle + half_height
    whole_volume = nodes[root, 6]
    allowed = max(tolerance * min(volume, whole_volume - volume), _ROUNDING * whole_volume)
    shortfall = step = 0.0
    for attempt in range(_MOST_CUTS):
        if not low < level < high:
            level = (low + high) / 2
        _cut(corners, nodes, layout, solid, axes, level, cut)
        shortfall = volume - cut[VOLUME]
        step = shortfall / cut[AREA] if cut[AREA] > _NO_AREA * half_height * half_height else 0.0
        if abs(shortfall) <= allowed or high - low < _ROUNDING * half_height:
            break
        low, high = (level, high) if shortfall > 0 else (low, level)
        # A level at the bracket's end is replaced by its middle, above.
        level = level + step if attempt < _NEWTON_CUTS or attempt & 1 else high

    # The shortfall is added as a thin layer on the waterplane, and the moments become centres.
    cut[AHEAD] = (cut[AHEAD] + shortfall * cut[PLANE_AHEAD]) / volume
    cut[ACROSS] = (cut[ACROSS] + shortfall * cut[PLANE_ACROSS]) / volume
    cut[ABOVE] = (cut[ABOVE] + shortfall * (level + step / 2)) / volume
    cut[HEIGHT] = level + step
    for axis in range(3):
        in_plane = axes[0, axis] * cut[PLANE_AHEAD] + axes[1, axis] * cut[PLANE_ACROSS]
        cut[HEIGHT + 1 + axis] = in_plane + axes[2, axis] * cut[HEIGHT]


@compiled
def _set_axes(axes: Array, heel: float, trim: float) -> None:
    sin_heel, cos_heel = math.sin(heel), math.cos(heel)
    sin_trim, cos_trim = math.sin(trim), math.cos(trim)
    axes[0, 0], axes[0, 1], axes[0, 2] = cos_trim, -sin_heel * sin_trim, -cos_heel * sin_trim
    axes[1, 0], axes[1, 1], axes[1, 2] = 0.0, cos_heel, -sin_heel
    axes[2, 0], axes[2, 1], axes[2, 2] = sin_trim, sin_heel * cos_trim, cos_heel * cos_trim


@compiled
def _level_and_clearance(axes: Array, cuts: Array, points: Array, step: float) -> tuple[float, float]:
    """The water's level in the ship's axes, and the lowest opening's height above it, after a last `step` of trim."""
    level = cuts[0, HEIGHT] + step * cuts[0, PLANE_AHEAD]
    clearance = math.inf
    for point in range(len(points)):
        height = 0.0
        for axis in range(3):
            height += (axes[2, axis] + step * axes[0, axis]) * points[point, axis]
        if point == 0:
            # The cut's level was measured from the hull's origin.
            level += height
        else:
            clearance = min(clearance, height - level)
    return level, clearance


@compiled
def sweep(
    corners: Array,
    nodes: Array,
    layout: Array,
    fluids: Array,
    offset: Array,
    points: Array,
    heels: Array,
    stop_past: float,
    tolerance: float,
    axes: Array,
    cuts: Array,
    attitudes: Array,
) -> int:
    """Fill in an attitude for each heel, with NaN where no trim balances her, and return how many there are.

    At each heel, Newton's method finds the trim, within a bracket. Its last step is taken without cutting again.

    Args:
        fluids: A row for each: its solid, its volume, and its share of the ship's mass, which is −1 for the sea.
            The sea comes first. Without it she is held on an even keel.
        offset: From the centre of buoyancy to that of gravity, if each fluid were at its solid's origin.
        points: The hull's origin, and then the openings.
        stop_past: Past this heel, stop once she has had a righting lever, and has then flooded or lost it.
        axes, cuts: Space to work in.
    """
    has_sea = len(fluids) > 0 and fluids[0, 2] < 0
    trim = trim_per_heel = last_heel = 0.0
    righted = flooded = False
    for row in range(len(heels)):
        heel = heels[row]
        last_trim = trim
        low, high = -STEEPEST_TRIM, STEEPEST_TRIM
        heel_change = min(max(heel - last_heel, -_LONGEST_STEP), _LONGEST_STEP)
        trim = min(max(trim + trim_per_heel * heel_change, _FIRST_GUESS * low), _FIRST_GUESS * high)
        balanced = False
        across = product = above = transverse = liquid = step = 0.0
        for _ in range(_MOST_TRIMS):
            _set_axes(axes, heel, trim)
            # Where the centre of gravity is from that of buoyancy, along `axes`.
            ahead = across = above = 0.0
            for axis in range(3):
                ahead += axes[0, axis] * offset[axis]
                across += axes[1, axis] * offset[axis]
                above += axes[2, axis] * offset[axis]
            # The metacentric radii of the sea's waterplane, less those of the free surfaces.
            longitudinal = product = transverse = 0.0
            liquid = 0.0
            for fluid in range(len(fluids)):
                solid, volume, share = int(fluids[fluid, 0]), fluids[fluid, 1], fluids[fluid, 2]
                fill(corners, nodes, layout, solid, axes, volume, tolerance, cuts)
                ahead += share * cuts[solid, AHEAD]
                across += share * cuts[solid, ACROSS]
                above += share * cuts[solid, ABOVE]
                liquid += max(share, 0.0) * cuts[solid, ACROSS]
                longitudinal -= share * cuts[solid, LONGITUDINAL] / volume
                product -= share * cuts[solid, PRODUCT] / volume
                transverse -= share * cuts[solid, TRANSVERSE] / volume

            longitudinal_gm = longitudinal - above
            if not has_sea:
                step = 0.0
            elif longitudinal_gm > 0:
                step = -ahead / longitudinal_gm
            else:
                # She is unstable in trim here, so she goes the way that her weight turns her.
                step = math.copysign(1.0, -ahead)
            balanced = abs(step) <= _TRIM_TOLERANCE * tolerance
            if balanced or high - low < _CLOSED_BRACKET:
                break
            low, high = (trim, high) if step > 0 else (low, trim)
            trim += min(max(step, -_LONGEST_STEP), _LONGEST_STEP)
            trim = trim if low < trim < high else (low + high) / 2
        # If both ends of the bracket have moved, she is turned towards it from both sides, and so is balanced in it.
        if not balanced and max(-low, high) < STEEPEST_TRIM:
            balanced = True
            step = 0.0

        level, clearance = _level_and_clearance(axes, cuts, points, step)
        trim += step
        lever = across + step * product
        nan_if_lost = 0.0 if balanced else math.nan
        attitudes[row, LEVER] = lever + nan_if_lost
        attitudes[row, TRIM] = trim + nan_if_lost
        attitudes[row, LEVEL] = level + nan_if_lost
        attitudes[row, GM] = transverse - above + nan_if_lost
        attitudes[row, LIQUID_LEVER] = liquid + nan_if_lost
        attitudes[row, CLEARANCE] = clearance + nan_if_lost

        # The next heel starts from this trim and its trend.
        has_trend = balanced and row > 0 and heel != last_heel
        trim_per_heel = (trim - last_trim) / (heel - last_heel) if has_trend else 0.0
        trim = trim if balanced else 0.0
        last_heel = heel
        righted = righted or lever * heel > 0
        flooded = flooded or clearance < 0
        if abs(heel) > stop_past and righted and (flooded or lever * heel < 0):
            return row + 1
    return len(heels)

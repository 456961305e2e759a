"""Each station's points from an offset table, with its blanks and zeros given their meaning."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from loftsman._arrays import Array, length, runs
from loftsman.formats.tables.labels import BOTTOM, CHINE, DECK, KEEL
from loftsman.formats.tables.offsets.lines import Named, Offsets
from loftsman.formats.tables.offsets.profile import meets_centreline

# A section closes on the centreline, as over a bulb, only where it is under this share of the greatest breadth.
_NARROW = 0.45


class _Point(NamedTuple):
    y: float
    z: float
    corner: bool = False


@dataclass
class Outline:
    """A station's points from the keel up, and the indices of its corners.

    It is `estimated` if the table does not say where it meets the centreline, and has `dropped` any that do not fit.
    """

    points: Array
    knuckles: set[int] = field(default_factory=set)
    estimated: bool = False
    dropped: bool = False


def station_outline(offsets: Offsets, k: int, likely_keel: float) -> Outline:
    """Of station `k`. `likely_keel` serves if the table gives no height for its keel."""
    named = sorted(offsets.named, key=_rank)
    present = [(line.kind, line.points[k, 0], line.points[k, 1]) for line in named if np.isfinite(line.points[k]).all()]
    if not len(offsets.levels) and not len(offsets.buttocks):
        rows = [_Point(y, z, True) for _, y, z in present]
        # The lowest line is the edge of a flat bottom, unless it is on the centreline.
        on_bottom = rows and np.isfinite(named[0].points[k]).all()
        return _joined([_Point(0.0, rows[0].z), *rows] if on_bottom else rows)
    near = max(2 * offsets.rounding, 1e-4)
    breadths = np.nan_to_num(offsets.breadths[k])
    keel = min((z for kind, _, z in present if kind in (KEEL, BOTTOM)), default=np.nan)
    deck = max(z for _, _, z in present) if any(kind == DECK for kind, _, _ in present) else np.inf
    dropped = bool(breadths[offsets.levels > deck + near].any())
    if breadths[offsets.levels < keel - near].any():
        # A bulb lies under the profile that was given.
        present, keel = [(kind, y, z) for kind, y, z in present if z > keel], np.nan
    estimated = np.isnan(keel) and np.isfinite(likely_keel)
    if np.isnan(keel):
        lowest = np.nanmin([*(z for _, _, z in present), *offsets.heights[k], likely_keel, np.inf])
        keel = lowest if np.isfinite(lowest) else -np.inf
    rows, closes = _waterlines(offsets, k, keel, deck)
    rows = [row for row in rows if all(np.hypot(row.y - y, row.z - z) > near for _, y, z in present)]
    rows += [_Point(y, z, kind in (CHINE, KEEL, "") and y > 0) for kind, y, z in present]
    rows += [_Point(0.0, keel)] if rows else []
    rows.sort(key=lambda row: (round(row.z, 7), row.y))
    rows, misfits = _with_buttocks(rows, offsets, k)
    result = _joined(rows)
    on_a_waterline = np.abs(offsets.levels - keel).min(initial=1) < 1e-6
    result.estimated, result.dropped = closes or bool(estimated and not on_a_waterline), dropped or misfits
    return result


def _rank(line: Named) -> float:
    """Lines run outwards or upwards from the keel, so their order holds for a chine that is turned down."""
    given = line.points[np.isfinite(line.points).all(axis=1)]
    return -np.inf if line.kind == KEEL else float(given.sum() / max(len(given), 1))


def _waterlines(offsets: Offsets, k: int, keel: float, deck: float) -> tuple[list[_Point], bool]:
    """Their points, and whether the section closes on the centreline anywhere above its keel."""
    levels, table = offsets.levels, np.nan_to_num(offsets.breadths)
    wide = np.flatnonzero(table[k])
    if not len(wide):
        return [], False
    # A blank is off the hull if its waterline ends before it. Otherwise it was only left out.
    ended = ~table[:k].any(axis=0) | ~table[k + 1 :].any(axis=0)
    narrow = np.interp(levels, levels[wide], table[k, wide]) < _NARROW * table.max()
    left_out = np.isnan(offsets.breadths[k]) & (levels < levels[wide[-1]]) & ~(ended & narrow)
    kept = (levels >= keel - 1e-9) & (levels <= deck + 1e-9) & ~left_out
    written, y, z, narrow = np.isfinite(offsets.breadths[k, kept]), table[k, kept], levels[kept], narrow[kept]
    rows: list[_Point] = []
    closed = False

    def centreline(part: slice, onward: int, limit: float) -> _Point:
        found = meets_centreline(y[part][::onward], z[part][::onward], limit)
        return _Point(0.0, (limit + z[part][::onward][0]) / 2 if found is None else found, True)

    for start, stop in runs(y > 0):
        part = slice(start, stop)
        if start and (rows or (written[start - 1] and z[start - 1] > keel + 1e-6)):
            rows.append(centreline(part, 1, z[start - 1]))
        rows += [_Point(*point) for point in zip(y[part].tolist(), z[part].tolist())]
        if stop == len(y):
            break
        resumes = y[stop:].any() or (written[stop] and z[stop] < deck < np.inf)
        if resumes or (narrow[stop - 1] and y[stop - 1] < 0.97 * y[part].max() and np.isinf(deck)):
            rows.append(centreline(part, -1, z[stop]))
            closed = True
    return rows, closed


def _with_buttocks(rows: list[_Point], offsets: Offsets, k: int) -> tuple[list[_Point], bool]:
    """Each goes where the section passes its breadth. One close to another point would only add its rounding."""
    misfits = False
    for y, z in sorted(zip(offsets.buttocks.tolist(), offsets.heights[k].tolist())):
        if np.isnan(z) or len(rows) < 2:
            continue
        points = np.array([row[:2] for row in rows])
        low, high = np.minimum(points[:-1], points[1:]), np.maximum(points[:-1], points[1:])
        misses = length(np.clip([y, z], low, high) - [y, z])
        gap = int(misses.argmin())
        if misses[gap] > 2 * offsets.rounding + 1e-6:
            # A bulb is widest between two waterlines, and a nought may stand for no value.
            misfits |= z != 0 and not ((low[:, 1] < z) & (z < high[:, 1]) & (np.abs(high[:, 0] - y) < 0.1 * y)).any()
        elif abs(z - rows[0].z) < 1e-9:
            if y > max(row.y for row in rows if row.z - z < 1e-9):
                rows = [rows[0], _Point(y, z), *(row for row in rows if row.z - z >= 1e-9)]
        elif (apart := length(points[gap : gap + 2] - [y, z])).min() > max(0.1 * apart.sum(), 20 * offsets.rounding):
            rows.insert(gap + 1, _Point(y, z))
    return rows, bool(misfits)


def _joined(rows: list[_Point]) -> Outline:
    points: list[tuple[float, float]] = []
    knuckles = set()
    for y, z, corner in rows:
        if not points or np.hypot(y - points[-1][0], z - points[-1][1]) > 1e-6:
            points.append((y, z))
        if corner:
            knuckles.add(len(points) - 1)
    return Outline(np.array(points).reshape(-1, 2), knuckles - {0, len(points) - 1})

"""The seams and butts that were drawn on a hull, as welds. Those of a body plan are faired first."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Union

import numpy as np
from scipy.interpolate import BSpline

from loftsman._arrays import Array, length, runs, subdivide
from loftsman.errors import InputError
from loftsman.geometry.fairing.lengthwise import Runs, fair_lines, frame_scatter
from loftsman.geometry.fairing.runs import line_corners
from loftsman.geometry.hull import Hull
from loftsman.geometry.surface import Cuts
from loftsman.plates.straking.network import Weld

# In metres. Two lines this close are one.
COINCIDENT = 0.004
# In metres: how much a butt's x may vary, and the least that a seam must run along the ship.
_BUTT_SCATTER, _SHORTEST_SEAM = 5 * COINCIDENT, 10 * COINCIDENT
# A seam is refused if it lies off the hull by more than so many metres, and this share of the greatest girth besides.
_OFF_THE_HULL, _OFF_BY_GIRTH = 0.05, 0.02
# In metres. A seam that moves less than this between two frames runs straight along the ship there.
_STILL = 2e-5
# Enough that a weld's chords stay within a few hundredths of a millimetre of its curve.
_POINTS_A_HULL, _POINTS_A_BUTT = 800, 200


@dataclass(frozen=True, eq=False)
class Crease:
    """A line of constant t, the surface's parameter round the girth, over a `span` of x.

    It is the keel, the deck edge, a knuckle, or the deck edge carried on under a step.
    """

    t: float
    span: tuple[float, float]

    def girths(self, cuts: Cuts) -> Array:
        return cuts.girths[:, int(np.abs(cuts.t - self.t).argmin())]


@dataclass(frozen=True, eq=False)
class Seam:
    """A drawn seam over a `span` of x: the trace on the surface of a fair line, which gives (y, z) for each x."""

    line: BSpline
    span: tuple[float, float]

    def girths(self, cuts: Cuts) -> Array:
        return cuts.nearest(self.line(np.clip(cuts.x, *self.span))[:, 0])


Edge = Union[Crease, Seam]


def drawn_welds(hull: Hull) -> tuple[list[Weld], list[float]]:
    """The welds, and the x of each loose end of a body plan's seams. The pattern must have a butt at each such x."""
    if hull._model is not None:
        drawn = [Weld("seam", line, fixed=True) for line in hull.seams]
        return drawn + [Weld("butt", line, fixed=True) for line in hull.butts], []
    x = hull._loft.runs.x
    edges: list[Edge] = [Crease(t, (x[0], x[-1])) for t in (0.0, 1.0)]
    edges += [Crease(t, (aft, fore)) for t, aft, fore in hull._loft.knuckles]
    # These bound the plates already. Only the edges that follow become welds.
    first_weld = len(edges)
    if not hull.seams:
        edges += [Crease(t, (aft, fore)) for t, aft, fore in hull._loft.ledges]
    for seam in hull.seams:
        for part in _one_way_each(seam):
            edges += _fair_seam(hull, part, edges)
    welds = [Weld("seam", _trace(hull, edge), fixed=True) for edge in edges[first_weld:]]
    welds += [butt for line in hull.butts for butt in _butt_welds(hull, line, edges)]
    seams = [edge for edge in edges if isinstance(edge, Seam)]
    return welds, [end for seam in seams for end in seam.span if _is_loose(hull, seam, end, edges)]


def _trace(hull: Hull, edge: Edge) -> Array:
    """An edge as a fine (n, 3) polyline on the surface."""
    surface = hull._loft.surface
    frames = hull._loft.runs.x
    x = np.union1d(frames[(frames > edge.span[0]) & (frames < edge.span[1])], edge.span)
    x = subdivide(x, np.ceil(np.diff(x) * _POINTS_A_HULL / np.ptp(frames)))
    cuts = surface.cut(x)
    return surface.points(x, cuts.t_at(edge.girths(cuts), "above"))


def _is_loose(hull: Hull, seam: Seam, x: float, edges: list[Edge]) -> bool:
    """Whether a seam's end meets no other line."""
    cuts = hull._loft.surface.cut(np.array([x]))
    others = [edge for edge in edges if edge is not seam and edge.span[0] <= x <= edge.span[1]]
    return all(abs(edge.girths(cuts)[0] - seam.girths(cuts)[0]) > COINCIDENT for edge in others)


def _butt_welds(hull: Hull, line: Array, edges: list[Edge]) -> list[Weld]:
    """A drawn butt cuts each strake that it spans at least half of, or lies mostly within."""
    x = float(line[:, 0].mean())
    surface = hull._loft.surface
    if not at_one_x(line):
        raise InputError(f"the butt near x = {x:.3f} m is not in a transverse plane", "Draw it at one x")
    if not hull._ends[0] + COINCIDENT < x < hull._ends[1] - COINCIDENT:
        return []
    cuts = surface.cut(np.full(2, x))
    start, end = np.sort(cuts.nearest(line[[0, -1], 1:]))
    bounds = np.unique([edge.girths(cuts)[0] for edge in edges if edge.span[0] <= x <= edge.span[1]])
    covered = np.minimum(end, bounds[1:]) - np.maximum(start, bounds[:-1])
    welds = []
    for first, last in runs(covered > np.minimum(np.diff(bounds), end - start) / 2):
        girths = np.linspace(bounds[first], bounds[last], _POINTS_A_BUTT)
        t = cuts.t_at(np.tile(girths, (2, 1)), "above")[0]
        welds.append(Weld("butt", surface.points(np.array(x), t), fixed=True))
    return welds


def at_one_x(butt: Array) -> bool:
    """Whether a line can be a butt on a hull from sections."""
    return bool(np.ptp(butt[:, 0]) <= _BUTT_SCATTER)


def is_lengthwise(seam: Array) -> bool:
    """Whether a line can be a seam on a hull from sections. On a model, a line may run any way."""
    return all(_advances(part, -np.inf, np.inf) for part in _one_way_each(seam))


def _advances(seam: Array, aft: float, fore: float) -> bool:
    """Whether a line never turns back along the ship, and runs far enough between these two values of x."""
    x = seam[:, 0] if seam[0, 0] < seam[-1, 0] else seam[::-1, 0]
    span = min(x[-1], fore) - max(x[0], aft)
    return bool(np.diff(x).min() >= -COINCIDENT and span >= _SHORTEST_SEAM)


def _one_way_each(seam: Array) -> list[Array]:
    """A line that turns back along the ship is two seams that meet there."""
    steps = np.diff(seam[:, 0])
    moving = np.flatnonzero(np.abs(steps) > COINCIDENT)
    turning_back = np.diff(np.sign(steps[moving])) != 0
    ends = [0, *moving[1:][turning_back], len(steps)]
    return [seam[start : stop + 1] for start, stop in zip(ends, ends[1:])]


def _fair_seam(hull: Hull, seam: Array, others: list[Edge]) -> list[Seam]:
    """A drawn (n, 3) line as fair seams, without any stretch that runs along one of the `others`."""
    frames = hull._loft.runs
    x, cuts, girths = _girths_at_frames(hull, seam)
    repeated = np.zeros(len(x) - 1, dtype=bool)
    for other in others:
        theirs = other.girths(cuts)
        close = (np.abs(theirs - girths) < COINCIDENT) & (x >= other.span[0]) & (x <= other.span[1])
        repeated |= close[:-1] & close[1:]
        girths = np.where(close, theirs, girths)

    points = hull._loft.surface.points(x, cuts.t_at(girths, "above"))[:, None, 1:]
    still = length(np.diff(points[:, 0], axis=0)) < _STILL
    broken = np.isin(x, frames.x[frames.broken]) | line_corners(x, points)
    whole = Runs(x, still, broken)
    seams = []
    for start, stop in runs(~repeated):
        part = whole.part(slice(start, stop + 1))
        part_points = points[start : stop + 1]
        no_normals = np.zeros_like(part_points)
        # A seam crosses the frames of a body plan at a glancing angle, which magnifies their scatter.
        noise = min(frame_scatter(part, part_points, no_normals), hull.tolerance / 2)
        line = fair_lines(part, part_points, no_normals, noise, 2 * hull.tolerance).spline()
        seams.append(Seam(line, (x[start], x[stop])))
    return seams


def _girths_at_frames(hull: Hull, seam: Array) -> tuple[Array, Cuts, Array]:
    """The x of a seam's ends and of the frames between them, the sections there, and the seam's girth on each.

    Raises InputError if it does not run along the hull, or lies off it.
    """
    frames = hull._loft.runs.x
    surface = hull._loft.surface
    where = f"the seam that starts at x = {seam[0, 0]:.3f}, y = {seam[0, 1]:.3f}, z = {seam[0, 2]:.3f} m"
    seam = seam if seam[0, 0] < seam[-1, 0] else seam[::-1]
    aft = max(seam[0, 0], frames[0])
    fore = min(seam[-1, 0], frames[-1])
    if not _advances(seam, aft, fore):
        raise InputError(f"{where} does not run along the hull", "Draw it from aft to fore, or as a butt")
    ends = [end for end in (aft, fore) if np.abs(frames - end).min() > COINCIDENT]
    x = np.union1d(frames[(frames > aft - COINCIDENT) & (frames < fore + COINCIDENT)], ends)
    points = np.column_stack([np.interp(x, seam[:, 0], values) for values in seam[:, 1:].T])
    cuts = surface.cut(x)
    girths = cuts.nearest(points)

    # Only the points that were drawn are checked, as the chords between them leave the hull.
    on_hull = surface.points(x, cuts.t_at(girths, "above"))[:, 1:]
    drawn = np.abs(x[:, None] - seam[:, 0]).min(axis=1) < COINCIDENT
    gap = length(on_hull - points)[drawn].max(initial=0)
    if gap > _OFF_THE_HULL + _OFF_BY_GIRTH * cuts.girths.max():
        raise InputError(f"{where} lies up to {gap:.3f} m off the hull", "Draw it on the frames")
    return x, cuts, girths

"""Turning a faired run into the seams that are to be cut."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.interpolate import CubicHermiteSpline, CubicSpline

from loftsman._arrays import Array, distances_along, length, runs, unit
from loftsman.plates.straking.curves import Locator, between, contours, faired
from loftsman.plates.straking.pattern.fairing import Faired
from loftsman.plates.straking.pattern.field import Sections
from loftsman.plates.straking.pattern.seams import Run
from loftsman.plates.straking.rules import Rules

# A seam's spline has spans of about this share of the stock's length, or of the hull's.
_SPAN_OF_STOCK, _SPAN_OF_HULL = 1 / 4, 1 / 12
# A seam takes so many spans to turn from a guide's heading to its own, and has so many points there.
_LEAD, _LEAD_POINTS = 2.0, 49


def traced_seams(
    run: Run, fair: Faired, sections: Sections, butts: Sequence[float], locator: Locator, rules: Rules
) -> Iterator[Array]:
    """A polyline for each stretch of a run that is not given."""
    x, flank = sections.x[fair.stations], sections.flank
    span = min(_SPAN_OF_STOCK * rules.longest, _SPAN_OF_HULL * rules.size)
    heights = sections.levels - CubicSpline(x, fair.levels, bc_type="natural")(flank.vertices[:, 0].clip(x[0], x[-1]))
    lines = contours(flank, heights)
    for aft, fore, tips in _free_stretches(run, butts, rules):
        for part in (part for line in lines for part in between(line, aft, fore)):
            if distances_along(part)[-1] > rules.least_width / 2:
                seam = faired(part if part[0, 0] < part[-1, 0] else part[::-1], span)
                seam = _straight_where_parallel(seam, sections, span)
                for end, tip in tips.items():
                    if (
                        abs(seam[end, 0] - tip[0, 0]) < rules.overshoot
                        and length(seam[end] - tip[0]) < rules.widest / 2
                    ):
                        way = -1 if end else 1
                        seam = _led_from(seam[::way], tip[0], tip[1], span)[::way]
                yield locator.dropped(seam)


def _free_stretches(run: Run, butts: Sequence[float], rules: Rules) -> Iterator[tuple[float, float, dict[int, Array]]]:
    """The ends in x of each, and the tips and headings of the guides that its first and its last point must meet."""
    aft, last = butts[min(run.levels)], butts[max(run.levels) + 1]
    tips: dict[int, Array] = {}
    for part in run.given:
        if part.tips is not None:
            if part.carried[0] and part.x[0] - aft > rules.overshoot / 2:
                yield aft, float(part.x[0]), {**tips, -1: part.tips[0]}
            aft, tips = (float(part.x[-1]) if part.carried[1] else last), {0: part.tips[1]}
    if last - aft > rules.overshoot / 2:
        yield aft, last, tips


def _led_from(seam: Array, tip: Array, heading: Array, span: float) -> Array:
    """With its start replaced by a cubic that leaves a guide's tip as the guide does."""
    along = distances_along(seam)
    joint = min(int(np.searchsorted(along, _LEAD * span)), len(seam) - 1)
    reach = along[joint]
    if reach < span:
        # There is no room to turn, so it runs straight on.
        return tip + np.linspace(0, 1, 9)[:, None] * heading * (seam[-1, 0] - tip[0]) / heading[0]
    slopes = [heading, unit(seam[min(joint + 1, len(seam) - 1)] - seam[joint - 1])]
    lead = CubicHermiteSpline([0, reach], [tip, seam[joint]], slopes)
    return np.vstack([lead(np.linspace(0, reach, _LEAD_POINTS)), seam[joint + 1 :]])


def _fading(away: Array) -> Array:
    """From one to nothing as `away` goes from 0 to 1, level at both ends."""
    return (1 + np.cos(np.pi * away.clip(0, 1))) / 2


def _straight_where_parallel(seam: Array, sections: Sections, reach: float) -> Array:
    """Fairing leaves it within a millimetre or so of straight there. This makes it exact."""
    for first, last in runs(sections.parallel):
        aft, fore = sections.x[[first, last - 1]] + sections.spacing / 2 * np.array([-1, 1])
        inside = np.flatnonzero((seam[:, 0] >= aft) & (seam[:, 0] <= fore))
        if last - first > 1 and len(inside) > 1:
            moves = (seam[inside[len(inside) // 2]] - seam) * [0, 1, 1]
            nearest = np.arange(len(seam)).clip(inside[0], inside[-1])
            seam = seam + moves[nearest] * _fading(np.abs(seam[:, 0] - seam[nearest, 0]) / reach)[:, None]
    return seam

"""Turning a faired run into the seams that are to be cut."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.interpolate import CubicHermiteSpline, CubicSpline

from loftsman._arrays import Array, distances_along, length, runs, unit
from loftsman.plates.straking.curves import Locator, contours, fair_polyline, parts_between
from loftsman.plates.straking.pattern.fairing import FairLevels
from loftsman.plates.straking.pattern.field import Sections
from loftsman.plates.straking.pattern.known_lines import Run
from loftsman.plates.straking.rules import Rules

# A seam's spline has spans of about this share of the stock's length, or of the hull's.
_SPAN_OF_STOCK, _SPAN_OF_HULL = 1 / 4, 1 / 12
# A seam takes so many spans to turn from a guide's heading to its own, and has so many points there.
_LEAD, _LEAD_POINTS = 2.0, 49


def trace_seams(
    run: Run, fair: FairLevels, sections: Sections, butts: Sequence[float], locator: Locator, rules: Rules
) -> Iterator[Array]:
    """An (n, 3) polyline on the shell for each stretch of a run that is not a guide."""
    x = sections.x[fair.stations]
    span = min(_SPAN_OF_STOCK * rules.longest, _SPAN_OF_HULL * rules.size)
    # The run is where the flank's level equals the run's level at the same x.
    run_levels = CubicSpline(x, fair.levels, bc_type="natural")(sections.flank.vertices[:, 0].clip(x[0], x[-1]))
    lines = contours(sections.flank, sections.levels - run_levels)
    for aft, fore, tips in _free_stretches(run, butts, rules):
        for part in (part for line in lines for part in parts_between(line, aft, fore)):
            if distances_along(part)[-1] > rules.least_width / 2:
                seam = fair_polyline(part if part[0, 0] < part[-1, 0] else part[::-1], span)
                seam = _straight_where_parallel(seam, sections, span)
                yield locator.project(_meet_guides(seam, tips, span, rules))


def _meet_guides(seam: Array, tips: dict[int, Array], span: float, rules: Rules) -> Array:
    """The seam, with each end that is near a guide's tip led into it."""
    for end, (tip, heading) in tips.items():
        if abs(seam[end, 0] - tip[0]) < rules.overshoot and length(seam[end] - tip) < rules.widest / 2:
            way = -1 if end else 1
            seam = _lead_from(seam[::way], tip, heading, span)[::way]
    return seam


def _free_stretches(run: Run, butts: Sequence[float], rules: Rules) -> Iterator[tuple[float, float, dict[int, Array]]]:
    """The stretches of a run before, between and after its guides.

    Each has its aft and its fore x, and the tip and heading of any guide that its first (0) or its last (-1) point
    must meet.
    """
    aft = butts[min(run.levels)]
    last = butts[max(run.levels) + 1]
    tips: dict[int, Array] = {}
    for part in run.given:
        if part.tips is not None:
            if part.carried[0] and part.x[0] - aft > rules.overshoot / 2:
                yield aft, float(part.x[0]), {**tips, -1: part.tips[0]}
            aft = float(part.x[-1]) if part.carried[1] else last
            tips = {0: part.tips[1]}
    if last - aft > rules.overshoot / 2:
        yield aft, last, tips


def _lead_from(seam: Array, tip: Array, heading: Array, span: float) -> Array:
    """The seam, with its start replaced by a cubic that leaves a guide's tip on the guide's heading."""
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
    """The seam, made exactly straight in each parallel body. The change fades out over `reach` beyond it.

    Fairing leaves it only within a millimetre or so of straight.
    """
    for first, last in runs(sections.parallel):
        aft, fore = sections.x[[first, last - 1]] + sections.spacing / 2 * np.array([-1, 1])
        inside = np.flatnonzero((seam[:, 0] >= aft) & (seam[:, 0] <= fore))
        if last - first > 1 and len(inside) > 1:
            moves = (seam[inside[len(inside) // 2]] - seam) * [0, 1, 1]
            nearest = np.arange(len(seam)).clip(inside[0], inside[-1])
            shares = _fading(np.abs(seam[:, 0] - seam[nearest, 0]) / reach)
            seam = seam + moves[nearest] * shares[:, None]
    return seam

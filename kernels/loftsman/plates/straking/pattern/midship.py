"""Dividing a belt's girth amidships: evenly, but with rule widths, a whole bilge, and clear of other welds."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, angle, running_sum
from loftsman.plates.straking.pattern.field import Sections
from loftsman.plates.straking.rules import Rules

# Seams are tried at so many places across the stock's width.
_PLACES_A_WIDTH = 120
# A bilge turns by over this angle. It is where the section bends by over this share of its greatest curvature.
_BILGE_TURN, _BILGE_CURVATURE = np.radians(45), 0.3
# The cost of a fault, beside that of uneven strakes, which is the square of each one's error over the stock's width.
_SEAM_IN_BILGE, _UNDER_RULE_WIDTH, _NEAR_A_WELD = 0.3, 30.0, 1e3
# The same for a strake that is too wide to share a sheet with its twin, unless the straking is even.
_WHOLE_SHEET = 1.0
# One more strake costs this much, so it is added only to keep clear of a weld.
_ONE_MORE_STRAKE = 100.0
# So many more strakes are tried for that.
_MOST_EXTRA_STRAKES = 2
# A seam is near a weld within so many clearances of it.
_CLEARANCES = 1.1
# The share of the stock's width that a strake may fill, less its thickness.
_FULLEST = 0.99


def divide_girth(
    sections: Sections, station: int, belt: Array, even: Array, ends: tuple[bool, bool], avoid: Array, rules: Rules
) -> Array:
    """The levels of a belt's seams at one station.

    Args:
        belt: The levels of its lower and upper bound.
        even: The levels of the fewest even seams that will do.
        ends: Whether it begins at the keel, and whether it ends at the sheer.
        avoid: The levels of decks and longitudinals.
    """
    at = np.array(station)
    low, high = sections.girths(at, belt)
    if not len(even) or high - low < 2 * rules.least_width:
        return even
    even_widths = np.diff(sections.girths(at, np.concatenate([belt[:1], even, belt[1:]])))
    # The places at which a seam is tried.
    count = len(even_widths) * int(np.ceil(_PLACES_A_WIDTH * even_widths.mean() / rules.widest))
    girths = np.linspace(low, high, count + 1)
    levels = sections.levels_at(at, girths)
    bilge = _bilge(sections.normals(at, levels), girths, rules)
    seam_costs = _seam_costs(girths, bilge, sections.girths(at, avoid), rules)

    # Entry [i, j] of each of these tables is for a strake from place i up to place j.
    widths = girths - girths[:, None]
    shortfalls = (_least_widths(girths, bilge, ends, rules) - widths).clip(0)
    # A strake may fill the stock, or be as wide as the widest even one if that is wider.
    most = max(_FULLEST * rules.widest - rules.layout.thickness, even_widths.max() + girths[1] - girths[0])
    possible = (widths >= rules.least_width) & (widths <= most)
    faults = np.where(possible, _UNDER_RULE_WIDTH * shortfalls / rules.rule_width + seam_costs, np.inf)
    if rules.half_sheet > 0:
        faults += _WHOLE_SHEET * (widths > rules.half_sheet)

    trials = []
    for extra in range(_MOST_EXTRA_STRAKES + 1 if len(avoid) else 1):
        strakes = len(even_widths) + extra
        unevenness = ((widths - (high - low) / strakes) / rules.widest) ** 2
        cost, places = _cheapest_path(faults + unevenness, strakes)
        trials.append((cost + _ONE_MORE_STRAKE * extra, places))
    cost, places = min(trials, key=lambda trial: trial[0])
    return levels[places] if np.isfinite(cost) else even


def _seam_costs(girths: Array, bilge: Array | None, weld_girths: Array, rules: Rules) -> Array:
    """The cost of a seam at each girth: in a bilge that one strake could cover, or near a deck or a longitudinal."""
    costs = np.zeros(len(girths))
    if bilge is not None and np.ptp(bilge) < rules.widest:
        costs += _SEAM_IN_BILGE * ((girths > bilge[0]) & (girths < bilge[1]))
    if len(weld_girths):
        near = np.abs(girths[:, None] - weld_girths).min(axis=1) < _CLEARANCES * rules.weld_clearance
        costs += _NEAR_A_WELD * near
    # The belt's own bounds are not chosen.
    costs[[0, -1]] = 0
    return costs


def _least_widths(girths: Array, bilge: Array | None, ends: tuple[bool, bool], rules: Rules) -> Array:
    """The least width of a strake between each two girths. Keel, bilge and sheer strakes have the rule width."""
    least = np.full((len(girths), len(girths)), rules.least_width)
    if bilge is not None:
        least[(girths[:, None] < bilge.mean()) & (girths > bilge.mean())] = rules.rule_width
    at_keel, at_sheer = ends
    if at_keel:
        least[0] = np.maximum(least[0], rules.rule_width / 2)
    if at_sheer:
        least[:, -1] = np.maximum(least[:, -1], rules.rule_width)
    return least


def _bilge(normals: Array, girths: Array, rules: Rules) -> Array | None:
    """The girths just on the flats below and above the turn of the bilge. None if the section turns too little."""
    turned = running_sum(angle(normals[:-1], normals[1:]))
    if turned[-1] < _BILGE_TURN:
        return None
    reach = rules.least_width
    bends = np.interp(girths + reach, girths, turned) - np.interp(girths - reach, girths, turned)
    curved = girths[bends > _BILGE_CURVATURE * bends.max()]
    return curved[[0, -1]]


def _cheapest_path(costs: Array, strakes: int) -> tuple[float, Array]:
    """The least cost of so many steps from the first place to the last, and the places between.

    `costs[i, j]` is that of a step from place i to place j. The method is dynamic programming.
    """
    totals, choices = costs[0], []
    for _ in range(strakes - 1):
        sums = totals[:, None] + costs
        choices.append(sums.argmin(axis=0))
        totals = sums.min(axis=0)
    places = [len(costs) - 1]
    for choice in choices[::-1]:
        places.append(int(choice[places[-1]]))
    return float(totals[-1]), np.array(places[:0:-1], dtype=int)

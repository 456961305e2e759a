"""The ship as a case describes her, her limits of KG, and her lifting chart. Each picture is a PNG."""

from __future__ import annotations

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from loftsman.stability.afloat import Afloat
from loftsman.stability.heeling import Heeling
from loftsman_plugin.report.png import png
from loftsman_plugin.report.resistance.plot_style import GRID
from loftsman_plugin.report.stability.curves import COLOURS, INK, RED, literal
from loftsman_plugin.report.stability.tables import Record, worst_slews

_SEA, _CRANE, _DECK = "#1f77b4", "#e08a00", "#1b8a4a"
# For the side view and the end view: the length of the waterline that is drawn, as a share of the hull's.
_WATER_SPANS = (1.1, 1.5)
_LINE_STYLES = ("o-", "s--", "^-.", "v:")


def ship_views(heeling: Heeling) -> bytes | None:
    """The ship from starboard and from astern, so that a misplaced tank, opening or crane is seen."""
    afloat = heeling.afloat
    ship = afloat.ship
    if ship.body is None:
        return None
    figure = Figure(figsize=(12, 3.2), layout="constrained")
    side_view, end_view = figure.subplots(1, 2, width_ratios=(5, 2))
    midship_section = ship.body.solid.cut(ship.bounds.mean(axis=0)[0])
    side_view.add_collection(LineCollection(list(ship.profile), color=INK, linewidth=1))
    end_view.add_collection(LineCollection(midship_section, color=INK, linewidth=1))
    # `across` is the ship's axis that runs across the view: x, and then y.
    for view, across, label in ((side_view, 0, "x, m"), (end_view, 1, "y, m (port to the left)")):
        _draw_tanks(view, across, afloat)
        _draw_water(view, across, heeling)
        _draw_points(view, across, afloat)
        view.set_aspect("equal", "datalim")
        view.set_xlabel(label)
    end_view.invert_xaxis()
    side_view.set_ylabel("z, m")
    side_view.legend(fontsize=8, ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
    return png(figure)


def _draw_tanks(view: Any, across: int, afloat: Afloat) -> None:
    """Each is the box round it, and is darker the fuller it is."""
    for tank, mass, capacity in zip(afloat.ship.tanks, afloat.condition.contents, afloat.ship.capacities):
        left, low = tank.corners.min(axis=(0, 1))[[across, 2]]
        right, high = tank.corners.max(axis=(0, 1))[[across, 2]]
        view.fill([left, right, right, left], [low, low, high, high], fc=(_SEA, 0.3 * mass / capacity), ec=(_SEA, 0.5))


def _draw_water(view: Any, across: int, heeling: Heeling) -> None:
    """The waterline at rest, or upright if she capsizes, on the centreline or amidships."""
    bounds = heeling.afloat.ship.bounds
    attitude = heeling.afloat.upright if heeling.heel is None else heeling.at_rest
    middle = bounds.mean(axis=0)
    # The line's ends are first put at z = 0. Their depth there gives the water's z.
    ends = np.tile(middle * [1, 0, 0], (2, 1))
    ends[:, across] = middle[across] + np.array([-0.5, 0.5]) * np.ptp(bounds[:, across]) * _WATER_SPANS[across]
    water_z = -attitude.heights(ends)[0] / attitude.up()[0, 2]
    view.plot(ends[:, across], water_z, color=_SEA)


def _draw_points(view: Any, across: int, afloat: Afloat) -> None:
    """The booms, the deck's edge, the openings and the centre of gravity."""
    ship = afloat.ship
    seen = [across, 2]
    for lift in afloat.condition.lifts:
        boom = np.array([lift.crane.pivot, lift.tip])
        view.plot(*boom[:, seen].T, "o-", color=_CRANE, markersize=4)
    if ship.deck is not None:
        view.plot(*ship.deck[:, seen].T, ".", color=_DECK, markersize=2.5, label="Deck edge")
    if ship.openings:
        view.plot(*ship.opening_points[:, seen].T, "x", color=RED, label="Openings")
    view.plot(*afloat.centre[seen], "+", color=INK, markersize=10, label="Centre of gravity")


def limit_curves(result: Record) -> bytes | None:
    """Limiting KG against displacement under each set, with the loading conditions marked."""
    if not result["limiting_kg"] or not result["limiting_kg"][0]["rules"]:
        return None
    rows = sorted(result["limiting_kg"], key=lambda row: row["displacement"])
    curves = {name: [(row["displacement"], row["rules"][name]["kg"]) for row in rows] for name in rows[0]["rules"]}
    figure, axes = _plot_by_set(result, curves, "Displacement, t", "KG corrected for free surfaces, m")
    tonnes = [condition["displacement"] for condition in result["conditions"]]
    corrected_kg = [condition["kg"] + condition["free_surface"] for condition in result["conditions"]]
    axes.plot(tonnes, corrected_kg, "+", color=INK, markersize=10, label="The loading conditions")
    return _png_with_legend(figure, axes)


def load_curves(result: Record) -> bytes:
    """The safe load at the worst slew, against outreach, under each set."""
    least_loads = worst_slews(result["chart"]["points"])
    curves = {name: [(point["outreach"], point["load"]) for point in points] for name, points in least_loads.items()}
    figure, axes = _plot_by_set(result, curves, "Outreach, m", "Hook load at the worst slew, t")
    axes.set_ylim(0, None)
    return _png_with_legend(figure, axes)


def _plot_by_set(result: Record, curves: dict[str, list[Any]], x_label: str, y_label: str) -> tuple[Figure, Any]:
    figure = Figure(figsize=(12, 4), layout="constrained")
    axes = figure.subplots()
    for (name, points), colour, style in zip(curves.items(), cycle(COLOURS), cycle(_LINE_STYLES)):
        title = result["rules"][name]["title"] if name in result["rules"] else name
        axes.plot(*np.array(points, dtype=float).T, style, color=colour, fillstyle="none", label=literal(title[:60]))
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(color=GRID)
    return figure, axes


def _png_with_legend(figure: Figure, axes: Any) -> bytes:
    axes.legend(fontsize=9, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return png(figure)

"""The ship as a case describes her, her limits of KG, and her lifting chart."""

from __future__ import annotations

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from loftsman.stability.heeling import Heeling
from loftsman_plugin.report.png import png
from loftsman_plugin.report.resistance.plot_style import GRID
from loftsman_plugin.report.stability.curves import COLOURS, INK, RED, literal
from loftsman_plugin.report.stability.tables import Record, worst_slews

_SEA = "#1f77b4"


def ship_views(heeling: Heeling) -> bytes | None:
    """From starboard and from astern, so that a misplaced tank, opening or crane is seen."""
    afloat, ship = heeling.afloat, heeling.afloat.ship
    if ship.body is None:
        return None
    figure = Figure(figsize=(12, 3.2), layout="constrained")
    side, end = figure.subplots(1, 2, width_ratios=(5, 2))
    middle, attitude = ship.bounds.mean(axis=0), afloat.upright if heeling.heel is None else heeling.at_rest
    side.add_collection(LineCollection(list(ship.profile), color=INK, linewidth=1))
    end.add_collection(LineCollection(ship.body.solid.cut(middle[0]), color=INK, linewidth=1))
    for axes, axis in ((side, 0), (end, 1)):
        for tank, mass, capacity in zip(ship.tanks, afloat.condition.contents, ship.capacities):
            (left, low), (right, high) = (extreme(tank.corners, axis=(0, 1))[[axis, 2]] for extreme in (np.min, np.max))
            axes.fill(
                [left, right, right, left], [low, low, high, high], fc=(_SEA, 0.3 * mass / capacity), ec=(_SEA, 0.5)
            )
        water = np.tile(middle * [1, 0, 0], (2, 1))
        water[:, axis] = middle[axis] + np.array([-0.5, 0.5]) * np.ptp(ship.bounds[:, axis]) * (1.1, 1.5)[axis]
        axes.plot(water[:, axis], -attitude.heights(water)[0] / attitude.up()[0, 2], color=_SEA)
        for lift in afloat.condition.lifts:
            axes.plot(*np.array([lift.crane.pivot, lift.tip])[:, [axis, 2]].T, "o-", color="#e08a00", markersize=4)
        if ship.deck is not None:
            axes.plot(*ship.deck[:, [axis, 2]].T, ".", color="#1b8a4a", markersize=2.5, label="Deck edge")
        if ship.openings:
            axes.plot(*ship.opening_points[:, [axis, 2]].T, "x", color=RED, label="Openings")
        axes.plot(*afloat.centre[[axis, 2]], "+", color=INK, markersize=10, label="Centre of gravity")
        axes.set_aspect("equal", "datalim")
        axes.set_xlabel(("x, m", "y, m (port to the left)")[axis])
    end.invert_xaxis()
    side.set_ylabel("z, m")
    side.legend(fontsize=8, ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
    return png(figure)


def limit_curves(result: Record) -> bytes | None:
    if not (rows := result["limiting_kg"]) or not rows[0]["rules"]:
        return None
    rows = sorted(rows, key=lambda row: row["displacement"])
    curves = {name: [(row["displacement"], row["rules"][name]["kg"]) for row in rows] for name in rows[0]["rules"]}
    figure, axes = _curves(result, curves, "Displacement, t", "KG corrected for free surfaces, m")
    own = [(each["displacement"], each["kg"] + each["free_surface"]) for each in result["conditions"]]
    axes.plot(*zip(*own), "+", color=INK, markersize=10, label="The loading conditions")
    return _keyed(figure, axes)


def load_curves(result: Record) -> bytes:
    least = worst_slews(result["chart"])
    curves = {name: [(own["outreach"], own["load"]) for own in points] for name, points in least.items()}
    figure, axes = _curves(result, curves, "Outreach, m", "Hook load at the worst slew, t")
    axes.set_ylim(0, None)
    return _keyed(figure, axes)


def _curves(result: Record, curves: dict[str, list[Any]], across: str, up: str) -> tuple[Figure, Any]:
    figure = Figure(figsize=(12, 4), layout="constrained")
    axes = figure.subplots()
    for (name, points), colour, style in zip(curves.items(), cycle(COLOURS), cycle(("o-", "s--", "^-.", "v:"))):
        title = result["rules"][name]["title"] if name in result["rules"] else name
        axes.plot(*np.array(points, dtype=float).T, style, color=colour, fillstyle="none", label=literal(title[:60]))
    axes.set(xlabel=across, ylabel=up)
    axes.grid(color=GRID)
    return figure, axes


def _keyed(figure: Figure, axes: Any) -> bytes:
    axes.legend(fontsize=9, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return png(figure)

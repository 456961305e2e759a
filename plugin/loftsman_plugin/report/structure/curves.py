"""Plots of the loads along a hull, of its midship section, and of a retrofit's worth."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from loftsman.economics.costing import present_value
from loftsman.structure.girder import HullGirder
from loftsman.structure.results import Strength
from loftsman_plugin.report.png import png
from loftsman_plugin.report.resistance.plot_style import GRID, NEW, PARENT, key_above

_HOGGING, _SAGGING, _HORIZONTAL = "#b5311c", "#1f5fa8", "#7d868e"


def load_curves(girder: HullGirder, strength: Strength | None = None) -> bytes:
    """The rule's wave loads, and any still-water ones on the ship's x."""
    figure = Figure(figsize=(11, 3.9), layout="constrained")
    moments, shears = figure.subplots(1, 2)
    x, factor = girder.stations + (strength.aft_end if strength else 0), girder.moment_factor / 1e6
    moments.plot(x, girder.wave_hogging * factor, color=_HOGGING, label="Wave, hogging")
    moments.plot(x, girder.wave_sagging * factor, color=_SAGGING, label="Wave, sagging")
    moments.plot(x, girder.wave_horizontal * factor, color=_HORIZONTAL, label="Wave, horizontal")
    shears.plot(x, girder.positive_shear / 1e6, color=_HOGGING, label="Wave, positive")
    shears.plot(x, girder.negative_shear / 1e6, color=_SAGGING, label="Wave, negative")
    for number, each in enumerate(strength.still_water if strength else ()):
        # Between dollar signs a label would be read as a formula.
        style = {"color": f"C{(2, 1, 4, 5, 6, 8, 9)[number % 7]}", "linestyle": "--"}
        label = "Still: " + each.condition[:24].replace("$", r"\$") if number < 6 else None
        moments.plot(each.x, each.moment / 1e6, label=label, **style)
        shears.plot(each.x, each.shear / 1e6, label=label, **style)
    for axes, name in ((moments, "Bending moment, MN·m"), (shears, "Shear force, MN")):
        axes.set(xlabel="x, m" if strength else "From the aft end of the rule length, m", ylabel=name)
        axes.grid(color=GRID)
        key_above(axes, 3)
    return png(figure)


def section_picture(hulls: dict[str, Strength]) -> bytes:
    """The web frame nearest to where the last hull is broadest. Of two hulls, each has one side."""
    figure = Figure(figsize=(11, 4.6), layout="constrained")
    axes, last = figure.subplots(), list(hulls.values())[-1]
    webs = last.plates[np.isin(last.plate_members, last.members.index("deck beams")) & last.judged]
    frames = np.unique(last.nodes[webs if len(webs) else last.plates[last.judged], 0])
    breadths = np.array([last.nodes[last.nodes[:, 0] == x, 1].max() for x in frames])
    widest = frames[breadths > breadths.max() - 1e-3]
    x = widest[len(widest) // 2]
    for side, strength in zip((-1, 1) if len(hulls) > 1 else (0,), hulls.values()):
        corners, colour = strength.nodes[strength.plates], (NEW if side > 0 else PARENT)["color"]
        here, own = corners[..., 0] == x, side * corners[..., 1].mean(axis=1) >= 0
        flat = corners[here.all(axis=1) & own][..., 1:]
        axes.add_collection(LineCollection(list(flat[:, [0, 1, 2, 3, 0]]), color="#a4adb5", linewidth=0.5))
        crossing = (here.sum(axis=1) == 2) & own
        axes.add_collection(
            LineCollection(list(corners[crossing][here[crossing]][:, 1:].reshape(-1, 2, 2)), color=colour)
        )
        ends = strength.nodes[strength.bars]
        feet = ends[(ends[:, 0, 0] == x) & (ends[:, 1, 0] > x) & (side * ends[:, 0, 1] >= 0), 0]
        axes.plot(feet[:, 1], feet[:, 2], "o", color=colour, markersize=3.5)
    sides = ": the parent on the left, the bulbed hull on the right" * (len(hulls) > 1)
    axes.set(aspect="equal", xlabel="y, m", ylabel="z, m", title=f"The frame at x = {x:.2f} m{sides}")
    return png(figure)


def worth_curve(result: dict[str, Any]) -> bytes:
    figure = Figure(figsize=(11, 3.9), layout="constrained")
    axes = figure.subplots()
    months = np.linspace(0, max(12 * result["years"], min(1.2 * (result["payback_months"] or 0), 600)), 121)
    saved = np.array([present_value(result["annual_saving"], result["interest"], each) for each in months])
    low, middle, high = ((factor * saved - result["cost"]) / 1e3 for factor in (0.75, 1, 1.25))
    axes.fill_between(months, low, high, color=NEW["color"], alpha=0.15, linewidth=0, label="With the saving ± 25 %")
    axes.plot(months, middle, label="As given", **NEW)
    axes.axhline(0, color=PARENT["color"], linewidth=0.8)
    axes.set(xlabel="Months", ylabel="Net present value, thousands", xlim=(0, months[-1]))
    axes.grid(color=GRID)
    key_above(axes)
    return png(figure)

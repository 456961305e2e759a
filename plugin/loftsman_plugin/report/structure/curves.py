"""Plots of the loads along a hull, of its midship section, and of a retrofit's worth."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from loftsman.economics.costing import present_value
from loftsman.structure.girder import HullGirder
from loftsman.structure.results import Strength
from loftsman_plugin.report.png import png
from loftsman_plugin.report.resistance.plot_style import GRID, NEW, PARENT, key_above

_HOGGING, _SAGGING, _HORIZONTAL = "#b5311c", "#1f5fa8", "#7d868e"
# Matplotlib's colours, less the red, blue and grey of the waves' curves.
_CONDITION_COLOURS = ("C2", "C1", "C4", "C5", "C6", "C8", "C9")
# The key names only so many conditions, each by so many letters.
_MOST_IN_KEY, _LONGEST_LABEL = 6, 24
# In metres: frames whose half-breadths differ by less are equally broad.
_SAME_BREADTH = 1e-3
# A late payback extends the plot of the present value, but to no more than so many months.
_MOST_MONTHS = 600


def load_curves(girder: HullGirder, strength: Strength | None = None) -> bytes:
    """The rule's wave loads, and any still-water ones on the ship's x."""
    figure = Figure(figsize=(11, 3.9), layout="constrained")
    moments, shears = figure.subplots(1, 2)
    x = girder.stations + (strength.aft_end if strength else 0)
    factor = girder.moment_factor / 1e6
    moments.plot(x, girder.wave_hogging * factor, color=_HOGGING, label="Wave, hogging")
    moments.plot(x, girder.wave_sagging * factor, color=_SAGGING, label="Wave, sagging")
    moments.plot(x, girder.wave_horizontal * factor, color=_HORIZONTAL, label="Wave, horizontal")
    shears.plot(x, girder.positive_shear / 1e6, color=_HOGGING, label="Wave, positive")
    shears.plot(x, girder.negative_shear / 1e6, color=_SAGGING, label="Wave, negative")
    for number, afloat in enumerate(strength.still_water if strength else ()):
        style = {"color": _CONDITION_COLOURS[number % len(_CONDITION_COLOURS)], "linestyle": "--"}
        # Between dollar signs a label would be read as a formula.
        condition = afloat.condition[:_LONGEST_LABEL].replace("$", r"\$")
        label = f"Still: {condition}" if number < _MOST_IN_KEY else None
        moments.plot(afloat.x, afloat.moment / 1e6, label=label, **style)
        shears.plot(afloat.x, afloat.shear / 1e6, label=label, **style)
    for axes, name in ((moments, "Bending moment, MN·m"), (shears, "Shear force, MN")):
        axes.set(xlabel="x, m" if strength else "From the aft end of the rule length, m", ylabel=name)
        axes.grid(color=GRID)
        key_above(axes, 3)
    return png(figure)


def section_picture(hulls: dict[str, Strength]) -> bytes:
    """The web frame nearest to where the last hull is broadest. Of two hulls, each has one side."""
    figure = Figure(figsize=(11, 4.6), layout="constrained")
    axes = figure.subplots()
    strengths = list(hulls.values())
    x = _broadest_frame(strengths[-1])
    title = f"The frame at x = {x:.2f} m"
    if len(strengths) > 1:
        _draw_frame(axes, strengths[0], x, side=-1)
        _draw_frame(axes, strengths[1], x, side=1)
        title += ": the parent on the left, the bulbed hull on the right"
    else:
        _draw_frame(axes, strengths[0], x, side=0)
    axes.set(aspect="equal", xlabel="y, m", ylabel="z, m", title=title)
    return png(figure)


def _broadest_frame(strength: Strength) -> float:
    """The x of the broadest web frame in the judged holds, or the middle one of several. With none, any station's."""
    nodes = strength.nodes
    in_beams = np.isin(strength.plate_members, strength.members.index("deck beams"))
    beam_plates = strength.plates[in_beams & strength.judged]
    frames = np.unique(nodes[beam_plates if len(beam_plates) else strength.plates[strength.judged], 0])
    breadths = np.array([nodes[nodes[:, 0] == x, 1].max() for x in frames])
    broadest = frames[breadths > breadths.max() - _SAME_BREADTH]
    return float(broadest[len(broadest) // 2])


def _draw_frame(axes: Axes, strength: Strength, x: float, side: int) -> None:
    """Draw the section at `x`. `side` is 1 for port, −1 for starboard and 0 for both."""
    colour = (NEW if side > 0 else PARENT)["color"]
    corners = strength.nodes[strength.plates]
    in_plane = corners[..., 0] == x
    on_side = side * corners[..., 1].mean(axis=1) >= 0
    # The frame's own plates have all their corners in its plane, and the longitudinal plates have two.
    transverse = corners[in_plane.all(axis=1) & on_side][..., 1:]
    axes.add_collection(LineCollection(list(transverse[:, [0, 1, 2, 3, 0]]), color="#a4adb5", linewidth=0.5))
    crossing = (in_plane.sum(axis=1) == 2) & on_side
    edges = corners[crossing][in_plane[crossing]][:, 1:].reshape(-1, 2, 2)
    axes.add_collection(LineCollection(list(edges), color=colour))

    aft_ends, fore_ends = strength.nodes[strength.bars.T]
    runs_forward = (aft_ends[:, 0] == x) & (fore_ends[:, 0] > x)
    feet = aft_ends[runs_forward & (side * aft_ends[:, 1] >= 0)]
    axes.plot(feet[:, 1], feet[:, 2], "o", color=colour, markersize=3.5)


def worth_curve(result: dict[str, Any]) -> bytes:
    """The net present value month by month, to the end of the term or a little past the payback."""
    figure = Figure(figsize=(11, 3.9), layout="constrained")
    axes = figure.subplots()
    past_payback = min(1.2 * (result["payback_months"] or 0), _MOST_MONTHS)
    months = np.linspace(0, max(12 * result["years"], past_payback), 121)
    saved = np.array([present_value(result["annual_saving"], result["interest"], month) for month in months])
    low, middle, high = ((factor * saved - result["cost"]) / 1e3 for factor in (0.75, 1, 1.25))
    axes.fill_between(months, low, high, color=NEW["color"], alpha=0.15, linewidth=0, label="With the saving ± 25 %")
    axes.plot(months, middle, label="As given", **NEW)
    axes.axhline(0, color=PARENT["color"], linewidth=0.8)
    axes.set(xlabel="Months", ylabel="Net present value, thousands", xlim=(0, months[-1]))
    axes.grid(color=GRID)
    key_above(axes)
    return png(figure)

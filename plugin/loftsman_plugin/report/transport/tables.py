"""A transport's tables as text, for the terminal and the report alike. The first row of each is its heading."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from loftsman_plugin.report.stability.tables import criterion_cells, fixed

Record = dict[str, Any]
Rows = list[list[str]]
# What [motion, heading, omega] RAOs are multiplied by to be shown: metres stay, and radians become degrees.
RAO_SCALES = np.repeat([1, 180 / np.pi], 3)[:, None, None]
TITLES = {"criteria": "Default criteria", "design_wave": "Design wave", "sea": "Design sea", "route": "Voyage"}
# The other limits are accelerations.
_LIMIT_UNITS = {"roll": "°", "pitch": "°", "bending_moment": " kN·m"}
# For each key of a record: its title, and its decimal places.
_CONDITION = {
    "displacement": ("Displacement, t", 1),
    "draft": ("Mean draught, m", 3),
    "gm": ("GM, m", 2),
    "heel": ("Heel to starboard, deg", 2),
    "trim": ("Trim, bow up, deg", 2),
    "wind_heel": ("Heel in the wind, deg", 2),
    "freeboard": ("Least freeboard, m", 2),
    "roll_period": ("Natural roll period, s", 2),
}
_MOTIONS = {
    "heave": ("Heave, m", 2),
    "roll": ("Roll, deg", 2),
    "pitch": ("Pitch, deg", 2),
    "heave_acceleration": ("Heave, m/s²", 2),
    "roll_acceleration": ("Roll, deg/s²", 2),
    "pitch_acceleration": ("Pitch, deg/s²", 2),
    "bending_moment": ("Midship moment, kN·m", 0),
}


def condition(result: Record) -> Rows:
    figures = result["condition"]
    return [["Under tow", ""], *([title, fixed(figures[key], places)] for key, (title, places) in _CONDITION.items())]


def weights(result: Record) -> Rows:
    """Each mass on board, and then their sum."""
    figures = result["condition"]
    total = {"name": "In all", "mass": figures["displacement"], "centre": figures["cog"]}
    table = [["Weight", "t", "x, m", "y, m", "z, m"]]
    for row in (*figures["weights"], total):
        table.append([row["name"], fixed(row["mass"], 1), *(fixed(coordinate, 2) for coordinate in row["centre"])])
    return table


def stability(result: Record) -> Rows:
    """Each criterion. A failure is in capitals."""
    table = [["Criterion", "Required", "Actual", "Margin", "Unit", "Verdict"]]
    for row in result["stability"]:
        *cells, verdict = criterion_cells(row)
        table.append([*cells, "FAILS" if row["verdict"] == "fail" else verdict])
    return table


def motions(result: Record, analysis: str, kind: str) -> Rows:
    """`kind` is "largest" or "significant". It is empty if the analysis has no such motions."""
    rows = [row for row in result["motions"] if row["analysis"] == analysis and row[kind]]
    if not rows:
        return []
    table = [["Heading", *(title for title, _ in _MOTIONS.values())]]
    for row in rows:
        table.append([row["case"], *(fixed(row[kind][key], places) for key, (_, places) in _MOTIONS.items())])
    return table


def accelerations(result: Record, analysis: str, point: str, forces: bool = False) -> Rows:
    """At one point. Heave up gives the greatest of each, and heave down the least vertical."""
    rows = [row for row in result["accelerations"] if (row["analysis"], row["point"]) == (analysis, point)]
    suffix, places, unit = ("_force", 0, "kN") if forces else ("", 2, "m/s²")
    kinds = [kind for kind in ("together", "phased") if rows[0][kind + suffix]]
    if not kinds:
        return []
    heading = [unit]
    for kind in kinds:
        heading += [f"{kind} x", "y", "z up", "z down"]
    table = [heading]
    for up, down in zip(rows[::2], rows[1::2]):
        cells = [up["case"]]
        for kind in kinds:
            cells += [fixed(figure, places) for figure in (*up[kind + suffix], down[kind + suffix][2])]
        table.append(cells)
    return table


def supports(rows: Sequence[Record], brief: bool = False) -> Rows:
    """The loads in these supports. The `brief` table fits a terminal."""
    titles = ["Support, kN", "At rest", "Together least", "most"]
    if brief:
        table = [[*titles, "Use", ""]]
    else:
        table = [[*titles, "Phased least", "most", "Shear", "Uplift", "Gap, mm", "Use", "", "Worst case"]]
    for row in rows:
        cells = [row["name"], fixed(row["at_rest"], 0), *_range_cells(row["together"])]
        if brief:
            cells += _use_cells(row)
        else:
            cells += _range_cells(row["phased"])
            cells += [fixed(row["shear"], 0), fixed(row["uplift"], 0), fixed(row["gap"], 1)]
            cells += [*_use_cells(row), row["case"]]
        table.append(cells)
    return table


def beams(rows: Sequence[Record]) -> Rows:
    """The stress and the utilisation of these beams."""
    table = [["Beam", "Stress, MPa", "Unbraced, m", "Use in buckling", "Use", "", "Worst case"]]
    for row in rows:
        figures = fixed(row["stress"], 0), fixed(row["unbraced"], 1), fixed(row["buckling"], 2)
        table.append([row["name"], *figures, *_use_cells(row), row["case"]])
    return table


def frames(rows: Sequence[Record]) -> Rows:
    """The loads on these frames of the barge."""
    table = [
        ["Frame at x, m", "At rest, kN", "Together least", "most", "Phased least", "most", "Worst part", "Use", ""]
    ]
    for row in rows:
        in_all = [fixed(row["at_rest"], 0), *_range_cells(row["together"]), *_range_cells(row["phased"])]
        table.append([fixed(row["x"], 2), *in_all, fixed(row["load"], 0), *_use_cells(row)])
    return table


def limiting(seas: Record, lettered: bool = False) -> Rows:
    """The heights, rounded down to a tenth of a metre. If `lettered`, each has the initial of its governing limit."""

    def cell(height: float, cause: str | None) -> str:
        text = f"{math.floor(10 * height + 1e-6) / 10:.1f}"
        return f"{text} {cause[0]}" if lettered and cause else text

    rows = zip(seas["heading"], seas["hs"], seas["governing"])
    body = ([f"{heading:g}°", *map(cell, heights, causes)] for heading, heights, causes in rows)
    return [["Hs, m at Tp, s", *(f"{period:g}" for period in seas["tp"])], *body]


def limits_text(seas: Record) -> str:
    """The limits that the limiting heights are for."""
    text = ", ".join(
        f"{name.replace('_', ' ')} {value:.3g}{_LIMIT_UNITS.get(name, ' m/s²')}"
        for name, value in seas["limits"].items()
    )
    if any("fastenings" in row for row in seas["governing"]):
        text += ", and the fastenings' design loads"
    return text


def roll_text(result: Record, analysis: str) -> str:
    """Her greatest roll and its damping. It is empty for default criteria."""
    rows = [row for row in result["motions"] if row["analysis"] == analysis]
    if not rows:
        return ""
    text = f"She rolls up to {max(row['largest']['roll'] for row in rows):.1f}°"
    share = rows[0]["roll_damping"]
    if share is not None:
        text += f", damped by {share:.1%} of critical"
        if result["condition"]["roll_damping_estimated"]:
            text += ", which is an estimate"
    return f"{text}."


def sliding_text(fastenings: Record) -> str:
    """The friction that the cargo needs, beside what it has."""
    sliding = fastenings["sliding"]
    if fastenings["unheld"]:
        return "The friction that it needs is not known, as it tips or lifts off."
    if not sliding["friction_needed"]:
        return "The braces and welds take all the level load, with no friction."
    verdict = "It holds" if sliding["friction_needed"] <= sliding["friction"] else "It SLIDES"
    needed = f"{sliding['friction_needed']:.3g} at its worst interface"
    return f"It needs a friction of {needed}, and has {sliding['friction']:g}. {verdict}."


def _range_cells(ends: Sequence[float] | None) -> list[str]:
    return [fixed(load, 0) for load in ends or (None, None)]


def _use_cells(row: Record) -> list[str]:
    """A part's utilisation, and a mark if it fails."""
    mark = ""
    if (row["utilisation"] or 0) > 1:
        mark = "FAILS"
    elif row.get("lifts"):
        mark = "LIFTS"
    return [fixed(row["utilisation"], 2), mark]

"""The hydrostatics report: curves of form, sectional areas and the table."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from loftsman.hydrostatics.particulars import Hydrostatics
from loftsman_plugin.report.pages import render
from loftsman_plugin.report.png import png
from loftsman_plugin.report.quantities import HYDROSTATICS, cells

# The figures in each plot of the curves of form.
_PANELS = (
    ("displacement",),
    ("wetted_area", "waterplane_area"),
    ("lcb", "lcf"),
    ("kb", "km"),
    ("kml",),
    ("tpc",),
    ("mct",),
    ("cb", "cp", "cm", "cwp"),
)
# More sectional area curves than this, or marks on one curve of form, would hide one another.
_MOST_AREA_CURVES = 10
_TOO_MANY_MARKS = 60


def hydrostatics_report(result: dict[str, Any], asked: Sequence[Hydrostatics], curve: Sequence[Hydrostatics]) -> str:
    """`curve` holds the waterlines that were `asked` for and perhaps more, from the keel up."""
    return render(
        "hydrostatics.html",
        result=result,
        figures=cells(HYDROSTATICS, result.get("table", [result])),
        curves=_curves_of_form(asked, curve),
        sectional_areas=_sectional_areas(sorted(asked, key=lambda state: -state.draft)),
    )


def _curves_of_form(asked: Sequence[Hydrostatics], curve: Sequence[Hydrostatics]) -> bytes:
    """A PNG of each figure against the draught, with marks at the waterlines that were asked for."""
    figure = Figure(figsize=(12, 6.6), layout="constrained")
    drafts = _values(curve, "draft")
    marked = [index for index, state in enumerate(curve) if state in asked] if len(asked) < _TOO_MANY_MARKS else []
    for index, (axes, keys) in enumerate(zip(figure.subplots(2, 4, sharey=True).ravel(), _PANELS)):
        for key in keys:
            axes.plot(_values(curve, key), drafts, "o-", markersize=4, markevery=marked, label=HYDROSTATICS[key].short)
        name, unit, short = HYDROSTATICS[keys[0]]
        if len(keys) > 1:
            axes.legend(fontsize=9)
            axes.set_xlabel(unit or "Coefficients")
        else:
            axes.set_xlabel(f"{short if short.isupper() else name}, {unit}")
        axes.set_ylabel("" if index % 4 else "Draught, m")
        axes.locator_params(axis="x", nbins=4)
        axes.ticklabel_format(useOffset=False)
        axes.grid(color="#e2e5e8")
    # The last plot has the coefficients, which grow without bound where the waterplane or the draught vanishes.
    low, high = axes.get_xlim()
    axes.set_xlim(min(max(low, 0), 0.9), min(high, 1.1))
    return png(figure)


def _sectional_areas(deepest_first: Sequence[Hydrostatics]) -> bytes:
    """A PNG of the sectional area curves."""
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    axes = figure.subplots()
    shown = np.unique(np.linspace(0, len(deepest_first) - 1, _MOST_AREA_CURVES).round().astype(int))
    for index, colour in zip(shown, colormaps["viridis"](np.linspace(0.1, 0.85, len(shown)))):
        state = deepest_first[index]
        # Each curve is brought down to zero at its ends, to show a transom.
        x, areas = np.pad(state.stations, 1, "edge"), np.pad(state.sectional_areas, 1)
        axes.plot(x, areas, color=colour, label=f"{state.draft:.4g} m")
    axes.set(xlabel="x, m (bow to the right)", ylabel="Immersed area, m²", ylim=(0, None))
    axes.legend(title="Draught", fontsize=9, loc="upper left", bbox_to_anchor=(1, 1))
    axes.grid(color="#e2e5e8")
    return png(figure)


def _values(states: Sequence[Hydrostatics], key: str) -> Any:
    # Rounding must not be drawn as a wavy line where a figure is constant.
    values = np.array([getattr(state, key) for state in states], dtype=float)
    return (values / 1e3 if key == "displacement" else values).round(9)

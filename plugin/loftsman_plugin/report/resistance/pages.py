"""The resistance report: warnings, the table, the curves, and the flow at a few speeds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from loftsman.resistance.results import Resistance
from loftsman_plugin.report.pages import render
from loftsman_plugin.report.quantities import columns
from loftsman_plugin.report.resistance.curves import resistance_curves
from loftsman_plugin.report.resistance.flow_picture import flow_picture
from loftsman_plugin.report.resistance.tables import conditions, convergence_table, curve_table

# The flow is drawn at so many speeds, spread over the list.
_MOST_PICTURES = 6


def resistance_report(result: dict[str, Any], runs: Sequence[Resistance], folders: Sequence[str]) -> str:
    """`folders` hold the files of each of the `runs`."""
    by_froude = {run.froude: number for number, run in enumerate(runs) if run.waves}
    flows = [by_froude[froude] for froude in sorted(by_froude)]
    places = np.linspace(0, len(flows) - 1, min(len(flows), _MOST_PICTURES)).round().astype(int)
    shown = [flows[place] for place in places]
    return render(
        "resistance.html",
        result=result,
        conditions=conditions(result),
        figures=columns(*curve_table(result)),
        convergence=columns(*convergence_table(result)) if result["speeds"][0]["convergence"] else [],
        curves=resistance_curves(result),
        flows=[(result["speeds"][number], folders[number], flow_picture(runs[number])) for number in shown],
        flow_count=len(flows),
    )

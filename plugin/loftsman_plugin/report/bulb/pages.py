"""The bulb's report: the verdict, the figures, and both hulls' curves, waves and lines."""

from __future__ import annotations

from typing import Any

import numpy as np

from loftsman.bulb.results import Bulb
from loftsman.geometry.hull import Hull
from loftsman_plugin.report.bulb.curves import compared_curves, search_picture
from loftsman_plugin.report.bulb.lines import compared_lines
from loftsman_plugin.report.bulb.tables import comparison, conditions, speed_table, verdict
from loftsman_plugin.report.bulb.waves import compared_waves
from loftsman_plugin.report.pages import render
from loftsman_plugin.report.quantities import columns

# The waves are drawn at so many speeds, those of most weight.
_MOST_PICTURES = 3


def bulb_report(result: dict[str, Any], parent: Hull, bulb: Bulb, curves: dict[str, list[dict[str, Any]]]) -> str:
    """`curves` has the speeds of "parent", and of "optimised" if it differs. It is empty if they were not found."""
    names = {"parent": "Parent", "optimised": "New"} if bulb.improved else {"parent": "Parent"}
    numbers = range(len(bulb.weights))
    speeds = [{**result[key]["speeds"][number], "hull": name} for number in numbers for key, name in names.items()]
    heaviest = sorted(np.argsort(np.negative(bulb.weights), kind="stable")[:_MOST_PICTURES].tolist())
    return render(
        "bulb.html",
        result=result,
        verdict=verdict(result),
        conditions=conditions(result),
        comparison=comparison(result),
        speeds=speeds,
        figures=columns(*speed_table(speeds)),
        curves=compared_curves(result, curves) if curves else None,
        waves=[(result["parent"]["speeds"][number], compared_waves(bulb, number)) for number in heaviest],
        lines=compared_lines(parent, bulb),
        search=search_picture(bulb),
    )

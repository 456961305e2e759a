"""The report on a stability case."""

from __future__ import annotations

from loftsman.api.stability import StabilityCheck
from loftsman_plugin.report.pages import render
from loftsman_plugin.report.quantities import cells
from loftsman_plugin.report.stability import tables
from loftsman_plugin.report.stability.curves import COLOURS, criteria_curves
from loftsman_plugin.report.stability.pictures import limit_curves, load_curves, ship_views
from loftsman_plugin.report.stability.tables import Record

# The last two digits of a colour, which make it pale enough to stand behind figures.
_OPACITY = "38"


def case_report(check: StabilityCheck, result: Record) -> str:
    """The page for a check and its record, with a card for each condition."""
    cards = [
        {
            "condition": record,
            "figures": cells(tables.CONDITION, [record]),
            "curves": criteria_curves(condition._assessment, check.rules),
            "views": ship_views(condition._assessment.heeling),
        }
        for record, condition in zip(result["conditions"], check.conditions)
    ]
    chart = _chart_section(result) if result["chart"] else None
    return render("stability.html", result=result, cards=cards, limits=limit_curves(result), chart=chart, text=tables)


def _chart_section(result: Record) -> Record:
    """A grid of loads for all sets together and for each, with a letter and a colour for what governs."""
    points = result["chart"]["points"]
    grids = {"Under all the sets together": points}
    if len(points[0]["rules"]) > 1:
        for name in points[0]["rules"]:
            # The space keeps a user's title from replacing the first grid.
            title = result["rules"][name]["title"] + " "
            grids[title] = [point | point["rules"][name] for point in points]
    causes = dict.fromkeys(point["governing"] for grid in grids.values() for point in grid)
    slews = list(dict.fromkeys(point["slew"] for point in points))
    return {
        "curves": load_curves(result),
        "slews": slews,
        "grids": {title: _in_rows(grid, len(slews)) for title, grid in grids.items()},
        "keys": {cause: _letter_and_colour(number) for number, cause in enumerate(causes)},
    }


def _in_rows(points: list[Record], width: int) -> list[list[Record]]:
    return [points[start : start + width] for start in range(0, len(points), width)]


def _letter_and_colour(number: int) -> tuple[str, str]:
    """The letters run from a to z, and then from aa to zz."""
    rounds, letter = divmod(number, 26)
    return chr(ord("a") + letter) * (1 + rounds), COLOURS[number % len(COLOURS)] + _OPACITY

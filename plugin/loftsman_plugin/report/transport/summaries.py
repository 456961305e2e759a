"""What the terminal shows of motions and of a transport."""

from __future__ import annotations

from collections.abc import Iterator

from loftsman_plugin.report.outcomes import outcome_summary
from loftsman_plugin.report.text_table import text_table
from loftsman_plugin.report.transport import tables
from loftsman_plugin.report.transport.tables import Record, Rows

# The terminal shows this many of the supports that are most used. The report has them all.
_MOST_SUPPORTS = 8


def rao_table(result: Record, row: int) -> Rows:
    """The amplitudes at each frequency, for the heading with this number."""
    units = ("m", "m", "m", "deg", "deg", "deg")
    table = [["rad/s", *(f"{name.capitalize()}, {unit}" for name, unit in zip(result["rao"], units))]]
    for column, omega in enumerate(result["omega"]):
        table.append([f"{omega:.3f}", *(f"{rao[row][column]:.3f}" for rao in result["rao"].values())])
    return table


def motions_summary(result: Record) -> Iterator[str]:
    """The lines for the JSON of `loftsman motions`."""
    yield (
        f"{result['name']}: {result['displacement']:,.6g} t, GM {result['gm']:.3f} m, {result['knots']:g} knots,"
        f" {result['panels']:,} panels. Amplitudes for a metre of wave amplitude."
    )
    if result["roll_damping"] is not None:
        yield f"Her greatest roll is damped by {result['roll_damping']:.1%} of critical."
    for row, heading in enumerate(result["heading"]):
        yield from ("", f"Heading {heading:g}°", *text_table(rao_table(result, row)))


def transport_summary(result: Record) -> Iterator[str]:
    """The lines for the JSON of `loftsman transport`."""
    yield from (f"{result['name']}: {result['verdict']}", "", *text_table(tables.condition(result)))
    yield from ("", *text_table(tables.stability(result)))
    if route := result["route"]:
        yield from ("", f"{route['name']}: {route_text(route)}")
    yield from _accelerations_summary(result)
    if result["fastenings"]:
        yield from _fastenings_summary(result["fastenings"])
    if seas := result["limiting_hs"]:
        yield from ("", f"Limiting seas, for {tables.limits_text(seas)}", *text_table(tables.limiting(seas)))
    yield from ("", *outcome_summary(result["outcome"]))


def _accelerations_summary(result: Record) -> Iterator[str]:
    cargo = result["accelerations"][0]["point"]
    for analysis in dict.fromkeys(row["analysis"] for row in result["accelerations"]):
        role = "" if analysis in result["design"] else ", not designed for"
        yield from ("", f"{tables.TITLES[analysis]}{role}: at the centre of {cargo}, with gravity")
        yield from text_table(tables.accelerations(result, analysis, cargo))
        if rolling := tables.roll_text(result, analysis):
            yield f"  {rolling}"


def _fastenings_summary(fastenings: Record) -> Iterator[str]:
    most_used = sorted(fastenings["supports"], key=lambda row: -(row["utilisation"] or 0))[:_MOST_SUPPORTS]
    yield ""
    yield f"Fastenings: {fastenings['verdict']} in {fastenings['cases']} load cases. The most used supports:"
    yield from text_table(tables.supports(most_used, brief=True))
    for kind in ("beams", "frames"):
        used = [row["utilisation"] for row in fastenings[kind] if row["utilisation"] is not None]
        if used:
            yield f"  The {kind} are used to {max(used):.2f} at most."
    yield f"  {tables.sliding_text(fastenings)}"


def route_text(route: Record) -> str:
    return (
        f"{route['miles']:,.0f} miles in {route['hours']:,.0f} hours."
        f" With a probability of {route['probability']:g}, Hs stays under {route['hs']:.1f} m."
    )

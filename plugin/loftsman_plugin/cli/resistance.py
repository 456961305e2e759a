"""`loftsman resistance`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Optional

import typer

from loftsman_plugin.cli import options
from loftsman_plugin.cli.options import option
from loftsman_plugin.cli.terminal import deliver, next_step, progress_bar, refusing_bad_input
from loftsman_plugin.report.quantities import table
from loftsman_plugin.report.resistance.tables import conditions, convergence_table, curve_table

_Text = Optional[str]


@options.reads_hulls
def resistance(
    hull: options.HullPath,
    waterline: options.Waterline = None,
    draft: options.Draft = None,
    froude: options.Froude = None,
    knots: options.Knots = None,
    length: options.Length = None,
    panels: Annotated[_Text, option("N", "Unknowns on the hull and the water. Default: enough for the waves.")] = None,
    free: Annotated[bool, typer.Option("--free", help="Let the ship sink and trim.")] = False,
    spacing: Annotated[_Text, option("M", "Make a catamaran, with so many metres between the centrelines.")] = None,
    method: Annotated[_Text, option("dawson|michell", "Panels, or the thin-ship estimate. Default: dawson.")] = None,
    keep_panels: Annotated[
        bool, typer.Option("--keep-panels", help="Take a mesh's own faces as the hull's panels.")
    ] = False,
    convergence: Annotated[
        bool, typer.Option("--convergence", help="Also solve with half and twice the panels.")
    ] = False,
    density: options.Density = None,
    viscosity: options.Viscosity = None,
    form_factor: options.FormFactor = None,
    correlation: options.Correlation = None,
    *,
    reading: options.Reading,
    out: options.Out = None,
    as_json: options.AsJson = False,
) -> None:
    """Wave and total resistance, and effective power, at each speed."""
    from loftsman.cases.hull_source import HullFile
    from loftsman_plugin.pipeline.resistance.request import Request
    from loftsman_plugin.pipeline.resistance.running import run_resistance

    with refusing_bad_input(as_json), progress_bar("Resistance") as progress:
        request = Request.of(
            waterline=waterline,
            draft=draft,
            froude=froude,
            knots=knots,
            length=length,
            panels=panels,
            free=free,
            spacing=spacing,
            method=method,
            keep_panels=keep_panels,
            convergence=convergence,
            density=density,
            viscosity=viscosity,
            form_factor=form_factor,
            correlation=correlation,
        )
        result, notes = run_resistance(HullFile.of(hull, reading.job_file, reading.given), request, out, progress)
    deliver(result, as_json, _summary(result, out), notes)


def _summary(result: dict[str, Any], out: Optional[Path]) -> Iterator[str]:
    """The lines for the terminal."""
    speeds = result["speeds"]
    yield result["file"]
    yield from (f"  {line}" for line in (*result["notes"], *conditions(result)))
    yield ""
    # The table begins with two lines of headings.
    marks = ["", "", *(" !" if speed["warnings"] else "" for speed in speeds)]
    yield from (line + mark for line, mark in zip(table(*curve_table(result, brief=True)), marks))
    if any(marks):
        yield "  ! Flagged: see the warnings."
    if speeds[0]["convergence"]:
        yield ""
        yield "  Mesh convergence"
        yield from table(*convergence_table(result))
    yield ""
    yield next_step(out, "the curves, the waves and the pressures")

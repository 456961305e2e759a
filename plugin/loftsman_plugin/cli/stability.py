"""`loftsman gz` and `loftsman stability`."""

from pathlib import Path
from typing import Annotated, Callable, Optional

import typer

from loftsman_plugin.cli import options
from loftsman_plugin.cli.options import option
from loftsman_plugin.cli.terminal import (
    PARTLY_FAILED,
    deliver,
    next_step,
    progress_bar,
    refusing_bad_input,
    stopping_quietly,
)


@options.reads_hulls
def gz(
    hull: options.HullPath,
    displacement: Annotated[Optional[str], option("T", "In tonnes.")] = None,
    cog: Annotated[
        Optional[str],
        option(
            "X,Y,Z", "The centre of gravity in metres: x forward, y to port of the centreline, and the file's own z."
        ),
    ] = None,
    heel: Annotated[
        Optional[str], option("LIST", "Degrees to starboard, up to ±180: a,b,c or start:stop:step. Default: 0:90:5.")
    ] = None,
    draft: Annotated[Optional[str], option("T", "Instead of --displacement: that of this even-keel draught.")] = None,
    waterline: Annotated[Optional[str], option("Z", "Or that at this z in the file, in metres.")] = None,
    density: options.Density = None,
    cross_curves: Annotated[
        bool, typer.Option("--cross-curves", help="Give KN, for a list of displacements or draughts.")
    ] = False,
    lcg: Annotated[Optional[str], option("X", "For the cross curves. Default: where she floats level.")] = None,
    *,
    reading: options.Reading,
    out: options.Out = None,
    as_json: options.AsJson = False,
) -> None:
    """Righting levers with the trim free, the equilibrium, and cross curves."""
    from loftsman.cases.hull_source import HullFile
    from loftsman_plugin.pipeline.stability.levers import LeversRequest, run_levers
    from loftsman_plugin.report.stability.tables import levers_summary

    with refusing_bad_input(as_json), progress_bar("Levers") as progress:
        weights = {"displacement": displacement, "draft": draft, "waterline": waterline}
        request = LeversRequest.parse(weights, "0:90:5" if heel is None else heel, density, cog, lcg, cross_curves)
        result, notes = run_levers(HullFile.of(hull, reading.job_file, reading.given), request, out, progress)
    deliver(result, as_json, [*levers_summary(result), "", next_step(out, "the curves and the tables")], notes)
    # A lever is None where no trim balances her.
    rows_of_levers = result["kn"] if cross_curves else [result["gz"]]
    if any(None in row for row in rows_of_levers):
        raise typer.Exit(PARTLY_FAILED)


def stability(
    case: Annotated[Path, typer.Argument(metavar="CASE.toml", help="The ship, her loading conditions and the rules.")],
    no_chart: Annotated[bool, typer.Option("--no-chart", help="Leave out the case's lifting chart.")] = False,
    jobs: Annotated[
        Optional[int], typer.Option(metavar="N", min=1, help="Processes for the chart. Default: two for a large one.")
    ] = None,
    out: options.Out = None,
    as_json: options.AsJson = False,
) -> None:
    """Check loading conditions and crane lifts against stability rules, with limiting KG and a lifting chart.

    The exit code is 1 if the verdict is fail or incomplete.
    """
    from loftsman_plugin.pipeline.stability.records import stability_record
    from loftsman_plugin.pipeline.stability.running import run_case
    from loftsman_plugin.pipeline.stability.writing import publish_case
    from loftsman_plugin.report.stability.tables import case_summary

    with stopping_quietly(as_json), refusing_bad_input(as_json):
        with progress_bar("Stability") as progress:
            check = run_case(case, progress, chart=not no_chart, jobs=jobs)
        result = stability_record(check)
        notes = publish_case(check, result, out) if out else []
    deliver(result, as_json, [*case_summary(result), "", next_step(out, "the curves and the tables")], notes)
    if check.verdict.word != "pass":
        raise typer.Exit(PARTLY_FAILED)


COMMANDS: tuple[Callable[..., None], ...] = (gz, stability)

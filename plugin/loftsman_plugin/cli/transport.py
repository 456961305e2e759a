"""`loftsman motions` and `loftsman transport`."""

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

_FILES = "the report and every table"
NoCache = Annotated[bool, typer.Option("--no-cache", help="Solve the panels anew, and keep nothing for the next run.")]


@options.reads_hulls
def motions(
    hull: options.HullPath,
    waterline: options.Waterline = None,
    draft: options.Draft = None,
    cog: Annotated[
        Optional[str], option("X,Y,Z", "The centre of gravity in metres: x, y from the centreline, and the file's z.")
    ] = None,
    radii: Annotated[
        Optional[str], option("KX,KY,KZ", "Of gyration, in metres. Default: 0.35 of the beam, and 0.25 of the length.")
    ] = None,
    omega: Annotated[
        Optional[str], option("LIST", "The waves' frequencies in rad/s. Default: 30, to suit her length.")
    ] = None,
    heading: Annotated[
        Optional[str], option("LIST", "Degrees: 180 is head seas, and 90 from starboard. Default: 0:180:30.")
    ] = None,
    knots: Annotated[Optional[str], option("V", "Her speed. Default: 0.")] = None,
    roll_damping: Annotated[
        Optional[str], option("SHARE", "What viscosity adds, as a share of critical. Default: an estimate.")
    ] = None,
    roll_decay: Annotated[Optional[Path], option("FILE.csv", "Or a record of time and roll in a free decay.")] = None,
    wave_height: Annotated[
        Optional[str], option("H", "For which roll damping is linearised. Default: 2 m, or 1/50 of a wave's length.")
    ] = None,
    panels: Annotated[Optional[str], option("N", "On both sides of the wetted hull. Default: 800.")] = None,
    density: options.Density = None,
    no_cache: NoCache = False,
    *,
    reading: options.Reading,
    out: options.Out = None,
    as_json: options.AsJson = False,
) -> None:
    """The six motions in regular waves, with their phases."""
    from loftsman.cases.hull_source import HullFile
    from loftsman_plugin.pipeline.transport.motions import motion_settings, run_motions
    from loftsman_plugin.report.transport.summaries import motions_summary

    typed = {
        "waterline": waterline,
        "draft": draft,
        "density": density,
        "cog": cog,
        "radii": radii,
        "panels": panels,
        "omega": omega,
        "heading": heading,
        "knots": knots,
        "wave_height": wave_height,
        "roll_damping": roll_damping,
    }
    with stopping_quietly(as_json), refusing_bad_input(as_json), progress_bar("Panels") as progress:
        given = motion_settings(typed)
        source = HullFile.of(hull, reading.job_file, reading.given)
        result, notes = run_motions(source, given, roll_decay, not no_cache, out, progress)
    deliver(result, as_json, [*motions_summary(result), "", next_step(out, _FILES)], notes)


def transport(
    case: Annotated[
        Path, typer.Argument(metavar="CASE.toml", help="The barge, the cargo, its fastenings and the seas.")
    ],
    no_cache: NoCache = False,
    out: options.Out = None,
    as_json: options.AsJson = False,
) -> None:
    """From a barge and a route to the load in every sea-fastening, with her stability and limiting wave heights.

    The exit code is 1 if the verdict is fail or incomplete.
    """
    from loftsman_plugin.pipeline.output_folder import check_folder
    from loftsman_plugin.pipeline.transport.running import publish_case, run_case
    from loftsman_plugin.report.transport.summaries import transport_summary

    with stopping_quietly(as_json), refusing_bad_input(as_json):
        if out:
            check_folder(out, "transport")
        with progress_bar("Panels") as progress:
            check, result = run_case(case, progress, cached=not no_cache)
        notes = publish_case(check, result, out) if out else []
    deliver(result, as_json, [*transport_summary(result), "", next_step(out, _FILES)], notes)
    if check.verdict.word != "pass":
        raise typer.Exit(PARTLY_FAILED)


COMMANDS: tuple[Callable[..., None], ...] = (motions, transport)

"""`loftsman bulb`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Optional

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
    tell,
)
from loftsman_plugin.report.bulb.tables import comparison, conditions, verdict
from loftsman_plugin.report.text_table import text_table

_Text = Optional[str]
_CHECKPOINT = "checkpoint.json"


@options.reads_hulls
def bulb(
    hull: options.HullPath,
    waterline: options.Waterline = None,
    draft: options.Draft = None,
    froude: options.Froude = None,
    knots: options.Knots = None,
    weights: Annotated[_Text, option("LIST", "One for each speed. Default: all alike.")] = None,
    length: options.Length = None,
    max_beam_increase: Annotated[_Text, option("SHARE", "As 0.1 or 10%. Default: 0.1.")] = None,
    max_displacement_increase: Annotated[_Text, option("SHARE", "As 0.03 or 3%. Default: no limit.")] = None,
    region: Annotated[_Text, option("side|bow", "A bulb on the middle body, or a new forebody. Default: side.")] = None,
    mode: Annotated[
        _Text, option("retrofit|constant-displacement", "A retrofit only adds to the hull. Default: retrofit.")
    ] = None,
    top: Annotated[_Text, option("deck|waterline", "How high the change runs. Default: deck.")] = None,
    extent: Annotated[
        _Text, option("X1,X2", "The ship's x between which it may change, in metres. Default: found.")
    ] = None,
    bottom: Annotated[_Text, option("Z", "A side bulb's lowest z, in metres. Default: the turn of the bilge.")] = None,
    variables: Annotated[_Text, option("N", "About how many control points are free.")] = None,
    starts: Annotated[_Text, option("N", "How many shapes to start from.")] = None,
    iterations: Annotated[_Text, option("N", "The most steps from each start.")] = None,
    panels: Annotated[_Text, option("N", "In the optimiser's mesh. The gain is confirmed on finer ones.")] = None,
    density: options.Density = None,
    viscosity: options.Viscosity = None,
    form_factor: options.FormFactor = None,
    correlation: options.Correlation = None,
    *,
    reading: options.Reading,
    checkpoint: Annotated[
        Optional[Path], option("FILE", f"Save each solution here, and resume from it. Default: {_CHECKPOINT} in --out.")
    ] = None,
    out: options.Out = None,
    as_json: options.AsJson = False,
) -> None:
    """Add a side bulb, or reshape the bow, for less total resistance."""
    if checkpoint is None and out is not None:
        checkpoint = out / _CHECKPOINT
    with (
        refusing_bad_input(as_json),
        stopping_quietly(as_json, lambda: _how_to_resume(checkpoint)),
        progress_bar("Bulb", logged=True) as progress,
    ):
        from loftsman.cases.hull_source import HullFile
        from loftsman_plugin.pipeline.bulb.request import Request
        from loftsman_plugin.pipeline.bulb.running import run_bulb

        request = Request.of(
            waterline=waterline,
            draft=draft,
            froude=froude,
            knots=knots,
            weights=weights,
            length=length,
            max_beam_increase=max_beam_increase,
            max_displacement_increase=max_displacement_increase,
            region=region,
            mode=mode,
            top=top,
            extent=extent,
            bottom=bottom,
            variables=variables,
            starts=starts,
            iterations=iterations,
            panels=panels,
            density=density,
            viscosity=viscosity,
            form_factor=form_factor,
            correlation=correlation,
        )
        source = HullFile.of(hull, reading.job_file, reading.given)
        result, notes = run_bulb(source, request, checkpoint, out, progress)
    deliver(result, as_json, _summary(result, out), [*result["output_notes"], *notes])
    for failure in result["failures"]:
        tell("error", failure["message"])
    if result["failures"]:
        raise typer.Exit(PARTLY_FAILED)


def _how_to_resume(checkpoint: Optional[Path]) -> str:
    if checkpoint is None:
        return "Nothing was saved. With --out DIR or --checkpoint FILE, a run can be resumed."
    if not checkpoint.exists():
        return "No solution had been saved yet. Run the same command again."
    return f"Run the same command again to resume from {checkpoint}."


def _summary(result: dict[str, Any], out: Optional[Path]) -> Iterator[str]:
    """The lines for the terminal."""
    yield result["file"]
    yield from (f"  {line}" for line in (*result["notes"], *conditions(result)))
    yield ""
    yield from (f"  {line}" for line in verdict(result))
    yield ""
    yield from text_table(comparison(result))
    yield ""
    yield next_step(out, "the hull and a report")

"""`loftsman convert`."""

from pathlib import Path
from typing import Annotated

import typer

from loftsman_plugin.cli import options
from loftsman_plugin.cli.terminal import deliver, refusing_bad_input

_OUTPUT_KINDS = (
    "A Rhino model (.3dm), a closed mesh (.obj, .stl, .ply), COMPAS data (.json), "
    "a table of offsets (.csv, .xlsx) or a body plan (.dxf)."
)


@options.reads_hulls
def convert(
    hull: options.HullPath,
    output: Annotated[Path, typer.Argument(metavar="OUTPUT", help=_OUTPUT_KINDS)],
    *,
    reading: options.Reading,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Keep no copy of an existing OUTPUT.")] = False,
    as_json: options.AsJson = False,
) -> None:
    """Write the hull in another format, in ship axes.

    One --frame-spacing also spaces the stations of a table of offsets or a body plan.
    """
    from loftsman.cases.hull_source import HullFile
    from loftsman_plugin.pipeline.conversion import run_conversion

    with refusing_bad_input(as_json):
        result = run_conversion(HullFile.of(hull, reading.job_file, reading.given), output, overwrite)
    summary = [result["file"], *(f"  {note}" for note in result["notes"]), f"Wrote {result['output']}"]
    deliver(result, as_json, summary, result["output_notes"])

"""`loftsman hydrostatics`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Optional

from loftsman_plugin.cli import options
from loftsman_plugin.cli.options import option
from loftsman_plugin.cli.terminal import deliver, next_step, progress_bar, refusing_bad_input
from loftsman_plugin.report.quantities import HYDROSTATICS, listing, table

# The figures that fit in a table on the terminal. The CSV has them all.
_COLUMNS = ("draft", "volume", "displacement", "wetted_area", "lcb", "lcf", "kb", "km", "tpc", "mct", "cb")


@options.reads_hulls
def hydrostatics(
    hull: options.HullPath,
    waterline: Annotated[
        Optional[str], option("Z", "The water's z in the file, in metres. A list is a,b,c or start:stop:step.")
    ] = None,
    draft: Annotated[Optional[str], option("T", "Or its height above the baseline, in metres; also a list.")] = None,
    density: options.Density = None,
    length: Annotated[
        Optional[str], option("L", "Between perpendiculars, in metres. Default: the waterline's length.")
    ] = None,
    *,
    reading: options.Reading,
    out: options.Out = None,
    as_json: options.AsJson = False,
) -> None:
    """Volume, centres, areas and form coefficients at each waterline."""
    from loftsman.cases.hull_source import HullFile
    from loftsman_plugin.pipeline.hydrostatics import Request, run_hydrostatics

    with refusing_bad_input(as_json), progress_bar("Hydrostatics") as progress:
        request = Request.of(waterline, draft, density, length)
        source = HullFile.of(hull, reading.job_file, reading.given)
        result, notes = run_hydrostatics(source, request, out, progress)
    deliver(result, as_json, _summary(result, out), notes)


def _summary(result: dict[str, Any], out: Optional[Path]) -> Iterator[str]:
    yield result["file"]
    yield from (f"  {note}" for note in result["notes"])
    yield f"  Draught, KB and KM are above the baseline, z = {result['baseline']:g} m. LCB and LCF are the ship's x."
    yield ""
    if "table" in result:
        yield from table({key: HYDROSTATICS[key] for key in _COLUMNS}, result["table"])
    else:
        yield from listing(HYDROSTATICS, result)
    yield ""
    yield next_step(out, "the curves and the full table")

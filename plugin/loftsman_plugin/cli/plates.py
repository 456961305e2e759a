"""`loftsman plates`."""

import glob
from collections import Counter
from pathlib import Path
from typing import Annotated, Any, Optional

import typer

from loftsman_plugin.cli import options
from loftsman_plugin.cli.options import option
from loftsman_plugin.cli.terminal import BAD_INPUT, PARTLY_FAILED, next_step, progress_bar, say, tell


@options.reads_hulls
def plates(
    hulls: Annotated[list[Path], typer.Argument(metavar="HULL", help=f"One or more. {options.HULL_KINDS}")],
    method: Annotated[Optional[str], option("geodesic|plastic|optimal", "How to develop. Default: optimal.")] = None,
    forming: Annotated[
        Optional[str],
        option("shrink|stretch|both", "The strain that the optimal method may ask for. Default: shrink."),
    ] = None,
    thickness: Annotated[Optional[str], option("MM", "Develop at the neutral axis of this plating.")] = None,
    stock: Annotated[Optional[str], option("LxW", "The largest plate to be had, in metres. Default: 12x3.")] = None,
    straking: Annotated[
        Optional[str],
        option(
            "standard|even|optimised", "Plates that suit the stock, equal plates, or the least strain, weld and scrap."
        ),
    ] = None,
    strain_limit: Annotated[Optional[str], option("PERCENT", "Divide any plate that needs more. Default: 1.")] = None,
    keel_strake: Annotated[
        bool, typer.Option("--keel-strake", help="Let keel and stem plates cross the centreline.")
    ] = False,
    layout: Annotated[
        Optional[Path], option("FILE", "Keep these seams and butts: a layout.3dm, a layout.dxf or an output folder.")
    ] = None,
    single: Annotated[
        bool, typer.Option("--single", help="Take each surface or solid in the file as one plate, with no ship.")
    ] = False,
    nest: Annotated[bool, typer.Option("--nest", help="Nest the plates on the stock, and write NC programs.")] = False,
    gap: Annotated[Optional[str], option("MM", "Between nested plates. Default: 10.")] = None,
    margin: Annotated[Optional[str], option("MM", "From a nested plate to the sheet's edge. Default: 10.")] = None,
    bulbed: Annotated[
        Optional[Path], option("HULL", "A changed hull, as from `bulb`. Make only its plates that differ.")
    ] = None,
    *,
    reading: options.Reading,
    out: options.Out = None,
    as_json: options.AsJson = False,
    jobs: options.Jobs = None,
) -> None:
    """Develop every shell plate of each hull, with the files to cut, mark and form it."""
    from loftsman.cases.job_file import jobs_for
    from loftsman.cases.plates_reading import check_takes_a_hull
    from loftsman.errors import InputError, LoftsmanError
    from loftsman_plugin.pipeline import records
    from loftsman_plugin.pipeline.plates import plate_records
    from loftsman_plugin.pipeline.plates.running import run_plates
    from loftsman_plugin.pipeline.workers import cores

    # None leaves a key as the job file has it, so a switch that is off must not be False.
    given = {
        **reading.given,
        "method": method,
        "forming": forming,
        "thickness": thickness,
        "stock": stock,
        "straking": straking,
        "strain_limit": strain_limit,
        "nest": nest or None,
        "gap": gap,
        "margin": margin,
        "keel_strake": keel_strake or None,
        "single": single or None,
    }
    files = _expand_wildcards(hulls)
    try:
        if bulbed and len(files) > 1:
            raise InputError("--bulbed is for one hull", "Give only its parent")
        settings = jobs_for(files, reading.job_file, given)
        if layout or bulbed:
            for job in settings:
                check_takes_a_hull(job)
        if layout and len(files) > 1 and not layout.is_dir():
            raise InputError("one layout cannot serve several hulls", "Give the output folder of an earlier batch")
        with progress_bar("Plates") as progress:
            result, notes = run_plates(files, settings, out, jobs or cores(), progress, bulbed, layout)
    except LoftsmanError as error:
        result, notes = plate_records.result(failures=[plate_records.failure_record(error)]), []

    if as_json:
        typer.echo(records.as_json(result))
    else:
        _summarise(result, out)
    for note in notes:
        tell("note", note)
    _warn(result)
    for failure in result["failures"]:
        tell("error", failure["message"])
    if not result["plates"] and not result["hulls"]:
        raise typer.Exit(BAD_INPUT)
    if result["failures"] or not all(plate["fits_stock"] for plate in result["plates"]):
        raise typer.Exit(PARTLY_FAILED)


def _expand_wildcards(paths: list[Path]) -> list[Path]:
    """Each file once. Windows leaves `*.dxf` for the program to expand."""
    files: list[Path] = []
    for path in paths:
        matches = sorted(glob.glob(str(path))) if "*" in path.name else []
        files += map(Path, matches) if matches else [path]
    return list(dict.fromkeys(files))


def _plates_of(hull: dict[str, Any], result: dict[str, Any]) -> list[dict[str, Any]]:
    return [plate for plate in result["plates"] if plate["hull"] == hull["name"]]


def _summarise(result: dict[str, Any], out: Optional[Path]) -> None:
    for hull in result["hulls"]:
        say(hull["file"])
        for note in hull["notes"]:
            say(f"  {note}")
        hull_plates = _plates_of(hull, result)
        if hull_plates:
            _summarise_plates(hull_plates)
            _summarise_steel(hull)
    if result["plates"]:
        say(next_step(out, "the cutting files and the report"))


def _summarise_plates(hull_plates: list[dict[str, Any]]) -> None:
    counts = Counter(plate["shape"] for plate in hull_plates)
    shapes = ", ".join(f"{count} {shape}" for shape, count in counts.most_common())
    say(f"  {len(hull_plates)} plates, {sum(plate['area'] for plate in hull_plates):.2f} m²: {shapes}.")
    worst = max(hull_plates, key=lambda plate: plate["peak_strain"])
    say(f"  The greatest forming strain is {worst['peak_strain']:.3%}, on {worst['id']}.")
    pressed = sum(plate["pressed"] for plate in hull_plates)
    if pressed:
        say(f"  Plates that need over 1% strain, and are marked to be pressed: {pressed}.")


def _summarise_steel(hull: dict[str, Any]) -> None:
    total, fit_up = hull["materials"]["total"], hull["fit_up"]
    mass = f"{total['mass'] / 1e3:.4g} t of plate"
    if fit_up["joints"]:
        weld = f"{total['weld_length']:.1f} m of weld"
        steel = f"{mass} and {weld}" if total["mass"] else weld
        worst_fit = max(fit_up["mismatch"], fit_up["gap"])
        say(f"  {steel}. The joints close within {worst_fit * 1e3:.2f} mm.")
    elif total["mass"]:
        say(f"  {mass}.")
    if total["sheets"]:
        say(f"  Nested on {total['sheets']} sheets, of which {total['utilisation']:.1%} is used.")


def _warn(result: dict[str, Any]) -> None:
    """Each warning of the plates is told once, after the names of all that have it."""
    from loftsman.plates.yard.fabrication import DOES_NOT_FIT

    for hull in result["hulls"]:
        for warning in hull["warnings"]:
            tell("warning", f"{hull['file']}: {warning}")
        names_by_warning: dict[str, list[str]] = {}
        for plate in _plates_of(hull, result):
            warnings = plate["warnings"] if plate["fits_stock"] else [*plate["warnings"], DOES_NOT_FIT]
            for warning in warnings:
                names_by_warning.setdefault(warning, []).append(plate["id"].rsplit("-", 1)[0])
        for warning, names in names_by_warning.items():
            tell("warning", f"{hull['file']}, {', '.join(dict.fromkeys(names))}: {warning}")

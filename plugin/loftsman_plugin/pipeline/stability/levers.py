"""`loftsman gz`: from a hull's file to its righting levers, or to its cross curves."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from loftsman._messages import Caution
from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.api.stability import cross_curves, righting_levers
from loftsman.cases.hull_source import HullFile
from loftsman.cases.number_lists import numbers
from loftsman.errors import InputError, failing_clearly, located
from loftsman.geometry.hull import Hull
from loftsman.hydrostatics.body import Body
from loftsman.hydrostatics.upright import Flotation, immerse
from loftsman_plugin.pipeline.hull_results import hull_result
from loftsman_plugin.pipeline.output_folder import publish
from loftsman_plugin.pipeline.records import Record, as_json, clean_values, table_csv
from loftsman_plugin.pipeline.stability.records import degrees_or_none
from loftsman_plugin.pipeline.water import water_density

# Far more than any ship. It keeps an absurd number, or infinity, out of the arithmetic.
_MOST_TONNES = 1e9


@dataclass(frozen=True)
class LeversRequest:
    """The options of `gz`, as numbers.

    Attributes:
        kind: The option that gave her weight: "displacement", "draft" or "waterline".
        amounts: Its values, in tonnes or metres.
        heel: In degrees.
        density: In kg/m³.
        cog: The centre of gravity in metres. It is None if cross curves are wanted.
        lcg: Its x, for cross curves.
    """

    kind: str
    amounts: list[float]
    heel: list[float]
    density: float
    cog: list[float] | None
    lcg: float | None

    @classmethod
    def parse(
        cls,
        weights: dict[str, str | None],
        heel: str,
        density: str | None,
        cog: str | None,
        lcg: str | None,
        wants_cross_curves: bool,
    ) -> LeversRequest:
        """From the options as they were typed. `weights` has each `kind`, of which one must be given."""
        given = [(kind, text) for kind, text in weights.items() if text is not None]
        if len(given) != 1:
            raise InputError("her weight is needed, once", "Give --displacement in tonnes, or --draft or --waterline")
        kind, text = given[0]
        amounts = numbers(text, f"--{kind}")
        heels = numbers(heel, "--heel")
        if kind == "displacement" and not 0 < min(amounts) <= max(amounts) < _MOST_TONNES:
            raise InputError(f"--displacement cannot be {text!r:.80}", "Give it in tonnes, over zero")
        if max(map(abs, heels)) > 180:
            raise InputError(f"--heel cannot be {heel!r:.80}", "Give degrees from -180 to 180")
        if wants_cross_curves == (cog is not None) or (lcg is not None and not wants_cross_curves):
            raise InputError(
                "either --cog or --cross-curves is needed",
                "Give the centre of gravity as --cog X,Y,Z in metres, or ask for --cross-curves, with --lcg if need be",
            )
        if not wants_cross_curves and len(amounts) > 1:
            raise InputError(f"--{kind} is a list", "Give one number, with no separator, or ask for --cross-curves")
        centre = None if cog is None else _parse_coordinates(cog, 3, "--cog", "X,Y,Z")
        centre_x = None if lcg is None else _parse_coordinates(lcg, 1, "--lcg", "one x")[0]
        water = checked(Flotation, density=water_density(density))
        return cls(kind, amounts, heels, water.density, centre, centre_x)

    def masses(self, hull: Hull) -> list[float]:
        """The displacements in kilograms. A draught or a waterline gives hers there, on an even keel."""
        if self.kind == "displacement":
            return [1e3 * tonnes for tonnes in self.amounts]
        body = Body.of(hull)
        immersions = (immerse(body, checked(Flotation, **{self.kind: height})) for height in self.amounts)
        return [self.density * immersion.volumes()[2] for immersion in immersions]


def _parse_coordinates(text: str, count: int, option: str, form: str) -> list[float]:
    try:
        values = [float(word) for word in text.strip(" ()[]").replace("\u2212", "-").split(",")]
    except ValueError:
        values = []
    if len(values) != count or not all(map(math.isfinite, values)):
        raise InputError(f"{option} cannot be {text!r:.80}", f"Give {form} in metres, as numbers with decimal points")
    return values


def run_levers(
    source: HullFile, request: LeversRequest, out: Path | None, progress: Progress
) -> tuple[Record, list[str]]:
    """The command's JSON, and notes on what was done to the output folder."""
    hull = source.read()
    with located(source.path), failing_clearly(""):
        if request.cog:
            fields, warnings = _levers_fields(hull, request)
        else:
            fields, warnings = _cross_curves_fields(hull, request, progress)
        common = {"baseline": hull.baseline, "density": request.density, "heel": request.heel}
        result = hull_result(source, hull, clean_values(common | fields), warnings)
        if out is None:
            return result, []
        files = _output_files(result)
    return result, publish(out, "gz", files, source.inputs)


def _levers_fields(hull: Hull, request: LeversRequest) -> tuple[Record, Sequence[Caution]]:
    """The keys of the JSON for righting levers, in tonnes and degrees, and the warnings."""
    levers = righting_levers(
        hull,
        displacement=request.masses(hull)[0],
        cog=request.cog or (),
        heel=np.radians(request.heel),
        density=request.density,
    )
    fields = {
        "gz": levers.gz,
        "trim": np.degrees(levers.trim),
        "displacement": levers.displacement / 1e3,
        "cog": levers.cog,
        "draft": levers.draft,
        "kg": levers.kg,
        "gm": levers.gm,
        "max_gz": levers.max_gz,
        "equilibrium": degrees_or_none(levers.equilibrium),
        "max_gz_heel": degrees_or_none(levers.max_gz_heel),
        "vanishing": degrees_or_none(levers.vanishing),
    }
    return fields, levers.warnings


def _cross_curves_fields(hull: Hull, request: LeversRequest, progress: Progress) -> tuple[Record, Sequence[Caution]]:
    """The same for cross curves."""
    curves = cross_curves(
        hull,
        displacement=request.masses(hull),
        heel=np.radians(request.heel),
        lcg=request.lcg,
        density=request.density,
        progress=progress,
    )
    fields = {
        "kn": curves.kn,
        "displacement": curves.displacement / 1e3,
        "draft": curves.draft,
        "km": curves.km,
        "lcg": request.lcg,
    }
    return fields, curves.warnings


def _output_files(result: Record) -> dict[str, bytes]:
    """The JSON, the table and the report. A case can name kn.csv as its `kn_table`."""
    # matplotlib is slow to import.
    from loftsman_plugin.report.stability.levers import levers_report

    files = {"gz.json": as_json(result).encode()}
    if "gz" in result:
        rows = zip(result["heel"], result["gz"], result["trim"])
        files["gz.csv"] = table_csv([("heel", "gz", "trim"), *rows])
    else:
        head = ("displacement", "draft", "km", *result["heel"])
        figures = zip(result["displacement"], result["draft"], result["km"], result["kn"])
        files["kn.csv"] = table_csv([head, *((tonnes, draft, km, *kn) for tonnes, draft, km, kn in figures)])
    files["report.html"] = levers_report(result).encode()
    return files

"""A hull's file to its righting levers, or to its cross curves."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.cases.hull_source import HullFile
from loftsman.cases.number_lists import numbers
from loftsman.errors import InputError, failing_clearly, located
from loftsman.geometry.hull import Hull
from loftsman.hydrostatics.body import Body
from loftsman.hydrostatics.upright import Flotation, immerse
from loftsman.stability.axes import axes_cautions
from loftsman.stability.levers import cross_curves, righting_levers
from loftsman_plugin.pipeline.hull_results import hull_result
from loftsman_plugin.pipeline.output_folder import publish
from loftsman_plugin.pipeline.records import Record, as_json, clean_values, table_csv
from loftsman_plugin.pipeline.water import water_density


@dataclass(frozen=True)
class Request:
    """`amounts` are displacements in tonnes, draughts or waterlines, as `kind` says. Without `cog`, cross curves."""

    kind: str
    amounts: list[float]
    heel: list[float]
    density: float
    cog: list[float] | None
    lcg: float | None

    @classmethod
    def of(
        cls, depths: dict[str, str | None], heel: str, density: str | None, cog: str | None, lcg: str | None, kn: bool
    ) -> Request:
        """From the options as they were typed."""
        given = [(kind, text) for kind, text in depths.items() if text is not None]
        if len(given) != 1:
            raise InputError("her weight is needed, once", "Give --displacement in tonnes, or --draft or --waterline")
        ((kind, text),) = given
        amounts, heels = numbers(text, f"--{kind}"), numbers(heel, "--heel")
        if kind == "displacement" and not 0 < min(amounts) <= max(amounts) < 1e9:
            raise InputError(f"--displacement cannot be {text!r:.80}", "Give it in tonnes, over zero")
        if max(map(abs, heels)) > 180:
            raise InputError(f"--heel cannot be {heel!r:.80}", "Give degrees from -180 to 180")
        if kn == (cog is not None) or (lcg is not None and not kn):
            raise InputError(
                "either --cog or --cross-curves is needed",
                "Give the centre of gravity as --cog X,Y,Z in metres, or ask for --cross-curves, with --lcg if need be",
            )
        if not kn and len(amounts) > 1:
            raise InputError(f"--{kind} is a list", "Give one number, with no separator, or ask for --cross-curves")
        centre, x = _exactly(3, cog, "--cog", "X,Y,Z"), _exactly(1, lcg, "--lcg", "one x")
        water = checked(Flotation, density=water_density(density))
        return cls(kind, amounts, heels, water.density, centre, x[0] if x else None)

    def masses(self, hull: Hull) -> list[float]:
        if self.kind == "displacement":
            return [1e3 * tonnes for tonnes in self.amounts]
        body = Body.of(hull)
        return [self.density * immerse(body, checked(Flotation, **{self.kind: at})).volumes()[2] for at in self.amounts]


def _exactly(count: int, text: str | None, option: str, form: str) -> list[float] | None:
    if text is None:
        return None
    try:
        values = [float(word) for word in text.strip(" ()[]").replace("\u2212", "-").split(",")]
    except ValueError:
        values = []
    if len(values) != count or not all(map(math.isfinite, values)):
        raise InputError(f"{option} cannot be {text!r:.80}", f"Give {form} in metres, as numbers with decimal points")
    return values


def run_levers(source: HullFile, request: Request, out: Path | None, progress: Progress) -> tuple[Record, list[str]]:
    """The results, and notes on what was done to the output folder."""
    hull = source.read()
    with located(source.path), failing_clearly(""):
        fields, warnings = _levers(hull, request) if request.cog else _cross_curves(hull, request, progress)
        if not request.cog and request.lcg is not None:
            warnings += tuple(axes_cautions(hull))
        common = {"baseline": hull.baseline, "density": request.density, "heel": request.heel}
        result = hull_result(source, hull, clean_values(common | fields), list(warnings))
        if out is None:
            return result, []
        from loftsman_plugin.report.stability.levers import levers_report

        if request.cog:
            columns = ("heel", "gz", "trim")
            name, rows = "gz.csv", [columns, *zip(*map(result.__getitem__, columns))]
        else:
            columns, name = ("displacement", "draft", "km"), "kn.csv"
            figures = zip(*map(result.__getitem__, columns))
            rows = [(*columns, *result["heel"]), *((*own, *kn) for own, kn in zip(figures, result["kn"]))]
        files = {
            "gz.json": as_json(result).encode(),
            name: table_csv(rows),
            "report.html": levers_report(result).encode(),
        }
    return result, publish(out, "gz", files, source.inputs)


def _levers(hull: Hull, request: Request) -> tuple[Record, tuple[str, ...]]:
    found = righting_levers(
        hull,
        displacement=request.masses(hull)[0],
        cog=request.cog or (),
        heel=np.radians(request.heel),
        density=request.density,
    )
    angles = {key: getattr(found, key) for key in ("equilibrium", "max_gz_heel", "vanishing")}
    return {
        "gz": found.gz,
        "trim": np.degrees(found.trim),
        "displacement": found.displacement / 1e3,
        **{key: getattr(found, key) for key in ("cog", "draft", "kg", "gm", "max_gz")},
        **{key: angle and math.degrees(angle) for key, angle in angles.items()},
    }, found.warnings


def _cross_curves(hull: Hull, request: Request, progress: Progress) -> tuple[Record, tuple[str, ...]]:
    masses, heels = request.masses(hull), np.radians(request.heel)
    found = cross_curves(
        hull, displacement=masses, heel=heels, lcg=request.lcg, density=request.density, progress=progress
    )
    fields = {"kn": found.kn, "displacement": found.displacement / 1e3, "draft": found.draft, "km": found.km}
    return fields | {"lcg": request.lcg}, found.warnings

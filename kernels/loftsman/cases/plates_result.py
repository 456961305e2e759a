"""The last stage of a plates job: its result, with the figures and warnings that need all the plates together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from loftsman._messages import Caution, Note
from loftsman.cases.job import Job
from loftsman.cases.plates import Failure, Remarks
from loftsman.cases.plates_reading import DevelopedShell, PlatesCase
from loftsman.geometry.hull import Hull
from loftsman.plates.nesting import Nest
from loftsman.plates.straking.network import Network
from loftsman.plates.straking.plating import SetAside
from loftsman.plates.yard.fabrication import DOES_NOT_FIT, MadePlate, PlatePair
from loftsman.plates.yard.fit_up import FitUp, fit_up_warnings, weld_lengths
from loftsman.plates.yard.jigs import PinJig
from loftsman.plates.yard.materials import Materials, bill_of_materials
from loftsman.plates.yard.retrofit import Change

# A warning names no more parts than this.
_MOST_NAMED = 6


@dataclass(frozen=True, eq=False)
class ShellPlates:
    """All that `make_plates` gives for one hull. Lengths are in metres, masses in kg, and strains are ratios.

    Before cutting, read `failures`, `warnings`, and each plate's own `warnings`.

    Attributes:
        name: What is marked on the plates for the hull.
        hull: The hull that was plated, which for a retrofit is the changed one. None for single plates.
        plates: Each port plate followed by its twin. A plate has its `id`, `flat` plate, `part`, forming `plan`,
            `thickness`, `grade`, `mass`, `centre` of gravity, `weld_length`, `sheet` and `warnings`.
        area: Of the shell in m², with its castings but not its bars and rudders; or of the single plates.
        yield_strain: The steel's yield stress over its Young's modulus.
        fit_up: The `joints` between the plates, their greatest `mismatch` and `gap`, and their `faults`.
        castings: Parts of the shell that are too round or too small to be made of plate. Each has its `id`, `kind`,
            `side` and `mesh`.
        appendages: Bars and rudders, in the same form.
        jigs: The pin jigs of the job's panels, and then of the curved plates.
        nest: The parts on sheets of stock. None unless the job has `nest = true`.
        materials: The `total` of the steel, and its `lines` by thickness and grade.
        layout: The seams and butts as lines in space, in its `welds`.
        given_layout: The layout that was given to be kept, or None.
        change: For a retrofit, where the hull differs from its parent. Otherwise None.
        notes: What was read, assumed or done.
        warnings: What to check for the hull as a whole.
        failures: The plates, checks and NC programs that could not be made. Each has its `error` and its `plate`.
    """

    name: str
    hull: Hull | None
    plates: tuple[MadePlate, ...]
    area: float
    yield_strain: float
    fit_up: FitUp
    castings: tuple[SetAside, ...]
    appendages: tuple[SetAside, ...]
    jigs: tuple[PinJig, ...]
    nest: Nest | None
    materials: Materials
    layout: Network
    given_layout: Network | None
    change: Change | None
    notes: tuple[Note, ...]
    warnings: tuple[Caution, ...]
    failures: tuple[Failure, ...]

    def __repr__(self) -> str:
        """Short, as the whole would fill a screen for each plate."""
        return f"<ShellPlates: {len(self.plates)} plates, {len(self.failures)} failures>"

    @property
    def complete(self) -> bool:
        """Whether nothing failed and every plate fits the stock. The command exits with 1 if not."""
        return not self.failures and all(plate.fits_stock for plate in self.plates)

    def to_compas(self) -> list[Any]:
        """A compas mesh for each of `plates`, on the moulded surface, in metres. Its `name` is the plate's id."""
        return [plate.to_compas() for plate in self.plates]


def assemble(
    case: PlatesCase,
    shell: DevelopedShell,
    pairs: Sequence[PlatePair],
    fit_up: FitUp,
    nest: Nest | None,
    jigs: Sequence[PinJig],
    remarks: Sequence[Remarks],
) -> ShellPlates:
    """From the earlier stages' results, and their `remarks` in order. The `shell` need not have its flat plates."""
    job, hull, plating = case.job, shell.hull, shell.plating
    plates = _with_welds_and_sheets([plate for pair in pairs for plate in pair.plates], fit_up, nest)
    materials = bill_of_materials(plates, job.stock, job.steel_density)
    appendages = tuple(part for part in plating.set_aside if part.kind != "casting")
    area = hull.area - sum(part.mesh.area for part in appendages) if hull else materials.total.area

    warnings = (
        *(hull.warnings if hull else ()),
        *plating.warnings,
        *_set_aside_warnings(plating.set_aside),
        *_unused_table_warnings(job, pairs),
        *fit_up_warnings(fit_up),
        *_thickness_warnings(job, plates),
        *(warning for stage in remarks for warning in stage.warnings),
    )
    failures = (
        *(Failure(error.within(case.place), name) for name, error in plating.failures),
        *(failure for stage in remarks for failure in stage.failures),
    )
    return ShellPlates(
        name=case.name,
        hull=hull,
        plates=tuple(plates),
        area=area,
        yield_strain=job.yield_strain,
        fit_up=fit_up,
        castings=tuple(part for part in plating.set_aside if part.kind == "casting"),
        appendages=appendages,
        jigs=tuple(jigs),
        nest=nest,
        materials=materials,
        layout=plating.network,
        given_layout=shell.given_layout,
        change=shell.yard.change,
        notes=(*(hull.notes if hull else ()), *plating.notes),
        warnings=warnings,
        failures=failures,
    )


def _with_welds_and_sheets(plates: Sequence[MadePlate], fit_up: FitUp, nest: Nest | None) -> list[MadePlate]:
    """A nest has the last word on whether a plate fits the stock."""
    sheets = {placed.id: sheet.name for sheet in nest.sheets for placed in sheet.placements} if nest else {}
    finished = []
    for plate, weld_length in zip(plates, weld_lengths(fit_up, [plate.flat.plate for plate in plates])):
        fits = plate.id in sheets if nest else plate.fits_stock
        warnings = plate.warnings if fits else (*plate.warnings, DOES_NOT_FIT)
        finished.append(
            replace(plate, weld_length=weld_length, sheet=sheets.get(plate.id), fits_stock=fits, warnings=warnings)
        )
    return finished


def _set_aside_warnings(parts: Sequence[SetAside]) -> Iterator[Caution]:
    if not parts:
        return
    named = "; ".join(str(part) for part in parts[:_MOST_NAMED])
    more = f"; and {len(parts) - _MOST_NAMED} more" if len(parts) > _MOST_NAMED else ""
    words = f"These parts of the shell are not made of plate, and have no cutting files: {named}{more}."
    yield Caution("not-made-of-plate", words)


def _unused_table_warnings(job: Job, pairs: Sequence[PlatePair]) -> Iterator[Caution]:
    """A table that no plate takes anything from has most likely been put in the wrong place."""
    used = {table for pair in pairs for table in pair.tables}
    for key in ("regions", "edges", "openings", "marks"):
        for index, table in enumerate(getattr(job, key)):
            if (key, index) not in used:
                name = f", {table.name}," if hasattr(table, "name") else ""
                yield Caution("table-on-no-plate", f"`{key}[{index + 1}]`{name} is on no plate of this hull.")


def _thickness_warnings(job: Job, plates: Sequence[MadePlate]) -> Iterator[Caution]:
    have_thickness = [plate.thickness > 0 for plate in plates]
    if job.regions and not job.thickness and any(have_thickness) and not all(have_thickness):
        words = "Plates outside the regions have no thickness, and weigh nothing. Give a `thickness` for them."
        yield Caution("plates-without-thickness", words)

"""Sea transport: a hull's motions in waves, and the check of a barge with her cargo and its sea-fastenings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from loftsman._messages import Caution, Note
from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman._verdict import Verdict
from loftsman.api.inputs import HullLike, after_doubts, as_case_path, as_hull
from loftsman.errors import failing_clearly, located
from loftsman.geometry.hull import Hull
from loftsman.hydrostatics.upright import SEA_WATER
from loftsman.transport.motions.results import Motions
from loftsman.transport.motions.solving import PANELS, SEVEN_HEADINGS, MotionSettings, hull_motions
from loftsman.transport.results import (
    CargoLoad,
    HeadingMotions,
    LimitingSeas,
    PointAcceleration,
    RouteClimate,
    StabilityFinding,
    TowCondition,
)

if TYPE_CHECKING:
    from compas.geometry import Line

    from loftsman.transport.assessment import Assessment
    from loftsman.transport.fastenings.envelope import FasteningsEnvelope


@dataclass(frozen=True, eq=False)
class TransportCheck:
    """All that `loftsman transport` finds, in metres, kilograms, seconds, newtons, pascals and radians.

    The class of each part documents its own fields. Places are in the barge's axes: x forward, y to port and z up.

    Attributes:
        name: The case's own, or else that of its file.
        verdict: On her stability and the fastenings. Its `word` is "pass", "fail" or "incomplete", and its `failed`
            and `unchecked` say why.
        design: The analyses that the verdict rests on, of "criteria", "design_wave", "sea" and "route".
        condition: How she floats.
        stability: The finding on each criterion.
        route: The seas on her route. None if the case has no route.
        motions: Her largest motions at each heading of each analysis in waves.
        accelerations: The extremes at the cargo's centre and at the case's `points`, in every analysis.
        load_cases: The loads on the cargo in the analyses of the `design`.
        fastenings: The envelope of loads and the utilisation of each support, beam and barge frame. None if the case
            has no fastenings.
        limiting_seas: The highest seas that she may meet. None if the case has no waves, `raos` or `limits`.
        notes: What was read and assumed.
        warnings: Why these figures may not hold, and what the verdict does not cover.
        files: All that were read, from the case file on.
    """

    name: str
    verdict: Verdict
    design: tuple[str, ...]
    condition: TowCondition = field(repr=False)
    stability: tuple[StabilityFinding, ...] = field(repr=False)
    route: RouteClimate | None = field(repr=False)
    motions: tuple[HeadingMotions, ...] = field(repr=False)
    accelerations: tuple[PointAcceleration, ...] = field(repr=False)
    load_cases: tuple[CargoLoad, ...] = field(repr=False)
    fastenings: FasteningsEnvelope | None = field(repr=False)
    limiting_seas: LimitingSeas | None = field(repr=False)
    notes: tuple[Note, ...] = field(repr=False)
    warnings: tuple[Caution, ...]
    files: tuple[Path, ...] = field(repr=False)
    # The working, from which the report draws its pictures.
    _assessment: Assessment = field(repr=False)

    def to_compas(self) -> list[Line]:
        """The beams, and then the supports, as compas lines in metres. Each has the `name` of its part.

        A support that has no length, such as a deck spring, is left out.
        """
        return self.fastenings.to_compas() if self.fastenings else []


def check_transport(
    case: str | PathLike[str],
    *,
    hull: HullLike | None = None,
    cached: bool = True,
    progress: Progress | None = None,
) -> TransportCheck:
    """Check a tow: the barge's stability and motions, the load in every sea-fastening, and her limiting seas.

    A case that has waves needs the `transport` extra, unless it gives another program's RAOs.

    Args:
        case: The path of a case file, as for `loftsman transport`. The files that it names are found beside it.
        hull: A hull to take the place of the `lines` or the `hull` of the case's barge. Her lightship, her frames and
            her openings stay as the case gives them, and all its places are taken in this hull's axes.
        cached: Whether to keep the panels' potentials on disk, and to use those of an earlier run.
        progress: Called with the frequencies that are solved, and their total. It may raise `Cancelled`.

    Returns:
        Every figure, with the verdict, the notes and the warnings. A tow that fails is a result, and not an error.

    Raises:
        InputError: A file is missing or wrong; the barge would sink or capsize at rest; or the fastenings do not hold
            the cargo even with every contact closed.
        LoftsmanError: The work could not be done for another reason.

    Example:
        A cargo that only rests on its bearings slides under the default motions.

        >>> import loftsman
        >>> check = loftsman.check_transport("tests/stored/1/transport_case.toml")
        >>> check.verdict.word, round(check.condition.draft, 2)
        ('fail', 2.0)
        >>> check.fastenings.sliding.friction_needed > check.fastenings.sliding.friction
        True
    """
    # These are slow to import, and `solve_motions` needs none of them.
    from loftsman.cases.transport import read_case
    from loftsman.formats.transport.cache import DiskCache
    from loftsman.transport import figures
    from loftsman.transport.assessment import assess
    from loftsman.transport.fastenings.envelope import fastenings_envelope

    ship, doubts = (None, ()) if hull is None else as_hull(hull)
    path = as_case_path(case)
    with failing_clearly(path):
        inputs, sources = read_case(path, ship)
        with located(path):
            assessment = assess(inputs, DiskCache() if cached else None, progress)
        utilisation = assessment.utilisation
        return TransportCheck(
            name=inputs.case.name or path.stem,
            verdict=assessment.verdict,
            design=inputs.case.design_analyses,
            condition=figures.tow_condition(assessment),
            stability=tuple(figures.stability_findings(assessment)),
            route=figures.route_climate(assessment),
            motions=tuple(figures.heading_motions(assessment)),
            accelerations=tuple(figures.point_accelerations(assessment)),
            load_cases=tuple(figures.cargo_loads(assessment)),
            fastenings=fastenings_envelope(utilisation, assessment.cases) if utilisation else None,
            limiting_seas=figures.limiting_seas(assessment),
            notes=(*sources.notes, *assessment.notes),
            warnings=(*after_doubts(doubts, sources.warnings), *assessment.warnings),
            files=tuple(sources.files),
            _assessment=assessment,
        )


def solve_motions(
    hull: HullLike,
    *,
    cog: Sequence[float],
    draft: float | None = None,
    waterline: float | None = None,
    radii: Sequence[float] | None = None,
    omega: Sequence[float] | None = None,
    heading: Sequence[float] = SEVEN_HEADINGS,
    speed: float = 0.0,
    roll_damping: float | None = None,
    wave_height: float | None = None,
    density: float = SEA_WATER,
    panels: int = PANELS,
    progress: Progress | None = None,
) -> Motions:
    """The six motions in regular waves, upright and on an even keel in deep water. It needs the `transport` extra.

    Args:
        hull: A `Hull`, or compas or rhino3dm geometry in metres.
        cog: The centre of gravity, in metres: x forward, y to port of the centreline, and z up, as the `Hull` has them.
        draft, waterline: One of them, in metres, as for `float_upright`. She weighs what she displaces there.
        radii: Of gyration about the cog, in metres. Without them, 0.35 of the beam and 0.25 of the length.
        omega: The waves' frequencies in rad/s. Without them, 30 for waves from 16 lengths to a fifth of one.
        heading: The ways that the waves travel, in radians. π is head seas. Without it, every 30° from 0 to 180°.
        speed: In m/s.
        roll_damping: What viscosity adds, as a share of critical. Without it, it is estimated.
        wave_height: In metres: that for which the estimate is linearised. Without it, 2 m or a fiftieth of the wave's
            length, whichever is less.
        density: Of the water, in kg/m³.
        panels: About how many to lay on both sides.
        progress: Called with the frequencies that are solved, and their total. It may raise `Cancelled`.

    Returns:
        The amplitude and the phase of each motion for a metre of wave amplitude. If the hull was turned or moved as
        it was read, a warning says in which axes the `cog` was taken.

    Raises:
        InputError: A setting is out of range; she would sink or capsize; the panels need more memory than is free; or
            the `transport` extra is not installed.

    Example:
        In a very long wave she rises with the water. The first run on a computer also makes Capytaine's tables.

        >>> import loftsman
        >>> barge = loftsman.read_barge("launch-barge")
        >>> motions = loftsman.solve_motions(barge, draft=3, cog=(45, 0, 5), omega=[0.1], panels=100)  # doctest: +SKIP
        >>> surge, sway, heave, roll, pitch, yaw = motions.amplitude  # doctest: +SKIP
        >>> round(float(heave.max()), 1)  # doctest: +SKIP
        1.0
    """
    ship, doubts = as_hull(hull)
    settings = checked(
        MotionSettings,
        draft=draft,
        waterline=waterline,
        density=density,
        omega=omega,
        heading=heading,
        speed=speed,
        wave_height=wave_height,
        cog=cog,
        radii=radii,
        roll_damping=roll_damping,
        panels=panels,
    )
    motions = hull_motions(ship, settings, decay=None, store=None, progress=progress)
    return replace(motions, warnings=(*doubts, *motions.warnings))


def read_barge(name: str | PathLike[str]) -> Hull:
    """The hull of a barge that is given by her particulars.

    Args:
        name: That of a barge in the library, such as "launch-barge"; or the path of a barge's .toml file with `lines`.

    Returns:
        Her hull, in metres, with x from the stern and z from the bottom.

    Raises:
        InputError: The library has no such barge, or the file is missing, wrong or has no `lines`.

    Example:
        >>> import loftsman
        >>> barge = loftsman.read_barge("launch-barge")
        >>> round(loftsman.float_upright(barge, draft=3).waterline, 2)
        3.0
    """
    from loftsman.formats.transport.libraries import barge_hull, library_file

    return barge_hull(library_file("barge", str(name), Path()))

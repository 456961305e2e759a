"""Resistance in calm water, and the bulb that cuts it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Callable, Literal, Union

from loftsman._arrays import Array
from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.api.arguments import refusing_unknown_arguments
from loftsman.api.inputs import HullLike, as_hull
from loftsman.bulb.optimising import Checkpoint, optimise_hull
from loftsman.bulb.results import Bulb
from loftsman.bulb.settings import BulbSettings
from loftsman.hydrostatics.upright import SEA_WATER
from loftsman.resistance.results import Resistance
from loftsman.resistance.settings import SEA_VISCOSITY, ResistanceSettings
from loftsman.resistance.solving.workspace import Workspace
from loftsman.resistance.towing import tow_hull

_OneOrSeveral = Union[float, Sequence[float], Array]


@refusing_unknown_arguments
def tow(
    hull: HullLike,
    *,
    froude: _OneOrSeveral | None = None,
    speed: _OneOrSeveral | None = None,
    draft: float | None = None,
    waterline: float | None = None,
    length: float | None = None,
    method: Literal["dawson", "michell"] = "dawson",
    panels: int | None = None,
    free: bool = False,
    spacing: float | None = None,
    keep_panels: bool = False,
    convergence: bool = False,
    density: float = SEA_WATER,
    viscosity: float = SEA_VISCOSITY,
    form_factor: float = 1.0,
    correlation: float = 0.0,
    progress: Progress | None = None,
) -> tuple[Resistance, ...]:
    """The resistance of a bare hull in calm, deep water, at one or more speeds.

    Args:
        hull: The hull, with its bow towards +x.
        froude: One or more Froude numbers, from 0.005 to 3.
        speed: One or more speeds in m/s, instead of `froude`.
        draft: In metres above `hull.baseline`.
        waterline: The water's z in metres, instead of `draft`.
        length: In metres, for the Froude and Reynolds numbers. Without it, the waterline's, or a submerged body's own.
        method: "dawson" for the panel method, or "michell" for the thin-ship estimate alone. That takes none of
            `panels`, `free`, `keep_panels` and `convergence`.
        panels: About how many unknowns there are on one side, from 300 to 45,000. Without it, enough for the waves.
        free: Let the ship sink and trim.
        spacing: Make a catamaran of two such hulls, with so many metres between their centrelines.
        keep_panels: Take a mesh's own faces as the hull's panels.
        convergence: Also solve with half and twice the panels.
        density: In kg/m³.
        viscosity: Kinematic, in m²/s. The default is that of sea water at 15 °C.
        form_factor: 1 + k, which multiplies the friction.
        correlation: An allowance that is added to the total coefficient, such as 0.0004.
        progress: Is called with the work done and its total. It may raise `Cancelled`.

    Returns:
        A `Resistance` for each speed, in the order given. Read the `warnings` of each, and the hull's own.

    Raises:
        InputError: If an argument is unknown, out of range or does not suit the hull, or if the panels would not fit in
            memory.
        LoftsmanError: If the panels' equations have no sound solution.

    Example:
        >>> import loftsman
        >>> hull = loftsman.read_hull("samples/wigley/wigley.obj", bow="-x")
        >>> (result,) = loftsman.tow(hull, waterline=0, froude=0.3, method="michell")
        >>> round(1e3 * result.cw, 2)
        2.14
    """
    ship, doubts = as_hull(hull)
    settings = checked(
        ResistanceSettings,
        froude=froude,
        speed=speed,
        draft=draft,
        waterline=waterline,
        length=length,
        method=method,
        panels=panels,
        free=free,
        spacing=spacing,
        keep_panels=keep_panels,
        convergence=convergence,
        density=density,
        viscosity=viscosity,
        form_factor=form_factor,
        correlation=correlation,
    )
    results = tow_hull(ship, settings, Workspace(settings), progress)
    return tuple(replace(result, warnings=(*doubts, *result.warnings)) for result in results)


@refusing_unknown_arguments
def optimise_bulb(
    hull: HullLike,
    *,
    froude: _OneOrSeveral | None = None,
    speed: _OneOrSeveral | None = None,
    weights: Sequence[float] | None = None,
    draft: float | None = None,
    waterline: float | None = None,
    length: float | None = None,
    region: Literal["side", "bow"] = "side",
    mode: Literal["retrofit", "constant-displacement"] = "retrofit",
    top: Literal["deck", "waterline"] = "deck",
    extent: Sequence[float] | None = None,
    bottom: float | None = None,
    max_beam_increase: float = 0.1,
    max_displacement_increase: float | None = None,
    variables: int = 48,
    starts: int = 4,
    iterations: int = 25,
    panels: int | None = None,
    density: float = SEA_WATER,
    viscosity: float = SEA_VISCOSITY,
    form_factor: float = 1.0,
    correlation: float = 0.0,
    progress: Progress | None = None,
    save: Callable[[Checkpoint], None] | None = None,
    resume: Checkpoint | None = None,
) -> Bulb:
    """Find the fair change to a hull that most cuts its total resistance, and confirm it on finer meshes.

    Args:
        hull: The parent: a single hull, with its bow towards +x.
        froude: Up to 10 Froude numbers, of 0.1 or more.
        speed: Speeds in m/s, instead of `froude`.
        weights: One for each speed. Without them, all count alike.
        draft: In metres above `hull.baseline`.
        waterline: The water's z in metres, instead of `draft`.
        length: In metres, for the Froude and Reynolds numbers. Without it, the waterline's.
        region: "side" for a bulb on the middle body, or "bow" to reshape the forebody.
        mode: "retrofit", which only adds to the hull, or "constant-displacement".
        top: "deck" carries the change up from the waterline, and "waterline" fairs it out there.
        extent: The two x in metres between which the hull may change. Without them, they are found.
        bottom: A side bulb's lowest z, in metres. Without it, the turn of the bilge.
        max_beam_increase: As a share of the beam, up to 0.3.
        max_displacement_increase: As a share, up to 0.3, for a retrofit. Without it, there is no limit.
        variables: About how many control points are free.
        starts: How many shapes to start from.
        iterations: The most steps from each start.
        panels: In the optimiser's mesh; without it, 3,500. The gain is confirmed on 1.6 and 2.4 times as many.
        density: In kg/m³.
        viscosity: Kinematic, in m²/s. The default is that of sea water at 15 °C.
        form_factor: 1 + k, which multiplies the friction of both hulls.
        correlation: An allowance that is added to the total coefficient, such as 0.0004.
        progress: Is called with the work done and its total. It may raise `Cancelled`.
        save: Is given a checkpoint, which JSON can hold, after each solution.
        resume: The last checkpoint. One that is for another hull or other options is not used, with a note.

    Returns:
        A `Bulb`, with the new hull and its gain. If no gain survives on the finer meshes, its hull is the parent.

    Raises:
        InputError: If an argument is unknown, out of range or does not suit the hull, if the checkpoint is damaged, or
            if the panels would not fit in memory.
        LoftsmanError: If the panels' equations have no sound solution.

    Example:
        Even the smallest search takes several seconds.

        >>> import loftsman
        >>> hull = loftsman.read_hull("samples/wigley/wigley.obj", bow="-x")
        >>> small = {"panels": 500, "variables": 6, "starts": 1, "iterations": 1}
        >>> bulb = loftsman.optimise_bulb(hull, waterline=0, froude=0.3, **small)  # doctest: +SKIP
        >>> bulb.region, len(bulb.parent)  # doctest: +SKIP
        ('side', 1)
    """
    ship, doubts = as_hull(hull)
    settings = checked(
        BulbSettings,
        froude=froude,
        speed=speed,
        weights=weights,
        draft=draft,
        waterline=waterline,
        length=length,
        region=region,
        mode=mode,
        top=top,
        extent=extent,
        bottom=bottom,
        max_beam_increase=max_beam_increase,
        max_displacement_increase=max_displacement_increase,
        variables=variables,
        starts=starts,
        iterations=iterations,
        panels=panels,
        density=density,
        viscosity=viscosity,
        form_factor=form_factor,
        correlation=correlation,
    )
    bulb = optimise_hull(ship, settings, progress, save, resume)
    return replace(bulb, warnings=(*doubts, *bulb.warnings))

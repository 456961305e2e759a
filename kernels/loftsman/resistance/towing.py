"""The resistance of a hull at a list of speeds."""

from __future__ import annotations

from typing import Any

from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.geometry.hull import Hull
from loftsman.resistance.results import Resistance
from loftsman.resistance.settings import ResistanceSettings
from loftsman.resistance.solving.workspace import Workspace


def tow(hull: Hull, *, progress: Progress | None = None, **options: Any) -> tuple[Resistance, ...]:
    """The resistance at each speed, in the order given. Read each result's `warnings`.

    Args:
        froude, speed: One or more Froude numbers, or speeds in m/s.
        draft, waterline: In metres: above `hull.baseline`, or as the water's z.
        length: In the Froude and Reynolds numbers. Without it, the waterline's, or a submerged body's own.
        panels: The number of unknowns, nearly. Without it, enough for the waves.
        free: Let the ship sink and trim.
        spacing: Makes a catamaran of two such hulls, with their centrelines so far apart.
        method: "dawson", or "michell" for the thin-ship estimate alone.
        keep_panels: Take a mesh's own faces as the hull's panels.
        convergence: Also solve with half and twice the panels.
        density, viscosity: In kg/m³ and m²/s. Without them, sea water at 15 °C.
        form_factor: 1 + k, which multiplies the friction.
        correlation: An allowance that is added to the total coefficient.
    """
    given = checked(ResistanceSettings, **options)
    return tow_as(hull, given, Workspace(given), progress)


def tow_as(
    hull: Hull, given: ResistanceSettings, workspace: Workspace, progress: Progress | None
) -> tuple[Resistance, ...]:
    given.check()
    # numba is slow to import.
    from loftsman.resistance.coefficients import Coefficients
    from loftsman.resistance.ship import Ship
    from loftsman.resistance.speed_groups import SpeedGroups

    ship = Ship.of(hull, given)
    froudes = given.froudes(ship.length)
    summing = Coefficients(ship, given)
    if given.method == "michell":
        return tuple(summing.by_michell(froude) for froude in froudes.tolist())
    found = SpeedGroups(ship, given, workspace, progress).results(sorted(set(froudes.tolist())), summing)
    return tuple(found[froude] for froude in froudes.tolist())

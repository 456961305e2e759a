"""The resistance of a hull at a list of speeds."""

from __future__ import annotations

from loftsman._progress import Progress
from loftsman.geometry.hull import Hull
from loftsman.resistance.results import Resistance
from loftsman.resistance.settings import ResistanceSettings
from loftsman.resistance.solving.workspace import Workspace


def tow_hull(
    hull: Hull, settings: ResistanceSettings, workspace: Workspace, progress: Progress | None
) -> tuple[Resistance, ...]:
    """The resistance at each speed, in the order given. This is the work of `loftsman.tow`."""
    settings.check()
    # numba is slow to import.
    from loftsman.resistance.coefficients import Coefficients
    from loftsman.resistance.ship import Ship
    from loftsman.resistance.speed_groups import SpeedGroups

    ship = Ship.of(hull, settings)
    froudes = settings.froudes(ship.length)
    coefficients = Coefficients(ship, settings)
    if settings.method == "michell":
        return tuple(coefficients.by_michell(froude) for froude in froudes.tolist())
    found = SpeedGroups(ship, settings, workspace, progress).results(sorted(set(froudes.tolist())), coefficients)
    return tuple(found[froude] for froude in froudes.tolist())

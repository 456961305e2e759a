"""From a parent hull to a better one."""

from __future__ import annotations

from typing import Any, Callable

from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.bulb.results import Bulb
from loftsman.bulb.settings import BulbSettings
from loftsman.geometry.hull import Hull

Checkpoint = dict[str, Any]


def optimise_bulb(
    hull: Hull,
    *,
    progress: Progress | None = None,
    save: Callable[[Checkpoint], None] | None = None,
    resume: Checkpoint | None = None,
    **options: Any,
) -> Bulb:
    """Find the fair change to a hull that most cuts its total resistance, and confirm it on finer meshes.

    It takes `tow`'s speeds, waterline, `length`, `density`, `viscosity`, `form_factor` and `correlation`.

    Args:
        save: Is given a checkpoint, which JSON can hold, after each solution.
        resume: The last checkpoint. One that is for another hull or other options is not used, with a note.
        weights: Of the speeds. Without them, all count alike.
        region: "side" for a bulb on the middle body, or "bow" to reshape the forebody.
        mode: "retrofit", which only adds to the hull, or "constant-displacement".
        top: "deck" carries the change up from the waterline, and "waterline" fairs it out there.
        extent, bottom: The two x between which the hull may change, and the lowest z. Without them they are found.
        max_beam_increase, max_displacement_increase: As shares, such as 0.1.
        variables: About how many control points are free.
        starts, iterations: How many shapes to start from, and the most steps from each.
        panels: In the optimiser's mesh. The gain is confirmed on 1.6 and 2.4 times as many.
    """
    return optimise_as(hull, checked(BulbSettings, **options), progress, save, resume)


def optimise_as(
    hull: Hull,
    given: BulbSettings,
    progress: Progress | None,
    save: Callable[[Checkpoint], None] | None,
    resume: Checkpoint | None,
) -> Bulb:
    given.check()
    # numba is slow to import.
    from loftsman.bulb.study import Study

    return Study(hull, given, progress).run(save, resume)

"""From a parent hull to a better one."""

from __future__ import annotations

from typing import Any, Callable

from loftsman._progress import Progress
from loftsman.bulb.results import Bulb
from loftsman.bulb.settings import BulbSettings
from loftsman.geometry.hull import Hull

# The format's number, the case's fingerprint, and every solution so far. JSON can hold it.
Checkpoint = dict[str, Any]


def optimise_hull(
    hull: Hull,
    settings: BulbSettings,
    progress: Progress | None,
    save: Callable[[Checkpoint], None] | None,
    resume: Checkpoint | None,
) -> Bulb:
    """The best shape that the settings allow, confirmed on finer meshes. This is the work of `optimise_bulb`."""
    settings.check()
    # numba is slow to import.
    from loftsman.bulb.study import Study

    return Study(hull, settings, progress).run(save, resume)

"""Dividing a hull's shell into plates."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace

from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.api.inputs import HullLike, as_hull
from loftsman.geometry.positions import axes_cautions
from loftsman.plates.plate import Plate
from loftsman.plates.settings import STOCK, Straking, StrakingSettings
from loftsman.plates.straking.planner import lay_out


def strake(
    hull: HullLike,
    stock: tuple[float, float] = STOCK,
    *,
    butts: Iterable[float] = (),
    thickness: float = 0.0,
    straking: Straking = "standard",
    strain_limit: float | None = None,
    keel_strake: bool = False,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Plate]:
    """Plan the seams and butts of a hull, and give every plate of its shell.

    Any seams and butts that were drawn on the hull are kept. Castings, bars and rudders are left out, and each is
    named in the warnings of the plate that is nearest to it.

    Args:
        hull: A `Hull`, or compas or rhino3dm geometry in metres and ship axes.
        stock: The length and the width of the largest plate that can be had, in metres.
        butts: The x of each extra butt that is to run all round the hull, in metres and ship axes.
        thickness: In metres. A thick plate is wider round a bilge, and must still fit the stock.
        straking: "standard" suits the plates to the stock's length and width. "even" makes the fewest equal plates.
            "optimised" starts from the standard plates, and seeks the least peak strain, weld and scrap.
        strain_limit: A ratio, by default 0.01. A plate that needs more strain, by the optimal method and with
            shrinking only, is divided if it can be.
        keel_strake: Whether keel and stem plates cross the centreline. Those have the side "centre", and no twin.
        executor: Runs the work in other threads or processes. The plates are the same without it.
        progress: Called with the number of plates that are done, and their total. It may raise `Cancelled`.

    Returns:
        The plates by strake, and in each strake from aft. On a symmetric hull each port plate is followed by its
        starboard twin; on any other, all the port plates come first.

        Each plate's `warnings` begin with those that concern all the plates: the warnings of making a hull from
        compas or rhino3dm geometry, and then those of the layout. A `Hull` keeps its own in `hull.warnings`.

    Raises:
        InputError: A setting is out of range, a butt is outside the hull, a drawn seam cannot be followed, or the
            stock would need over 10,000 plates.
        LoftsmanError: A part of the shell cannot be made into a plate. The message says where it is.

    Example:
        A hull of one section, with a flat bottom and an upright side, and a butt 4 m from its aft end:

        >>> import loftsman
        >>> sections = [loftsman.Section(x, [(0, 0), (2.5, 0), (2.5, 2)]) for x in range(11)]
        >>> plates = loftsman.strake(loftsman.Hull.from_sections(sections), stock=(12, 3), butts=[4])
        >>> [(plate.id, round(plate.mesh().area, 2)) for plate in plates if plate.side == "port"]
        [('A01-P', 10.0), ('A02-P', 15.0), ('B01-P', 8.0), ('B02-P', 12.0)]
    """
    ship, doubts = as_hull(hull)
    settings = checked(
        StrakingSettings,
        stock=stock,
        butts=tuple(butts),
        thickness=thickness,
        straking=straking,
        strain_limit=strain_limit,
        keel_strake=keel_strake,
    )
    plating = lay_out(ship, settings, executor=executor, progress=progress)
    if plating.failures:
        _, error = plating.failures[0]
        raise error
    if settings.butts:
        doubts += tuple(axes_cautions(ship.placement, half_breadths=True))
    # A list has no warnings of its own, and the caller may look at any one plate. So every plate carries these.
    common = (*doubts, *plating.warnings)
    return [replace(plate, warnings=(*common, *plate.warnings)) for plate in plating.plates()]

"""A hull at rest in still water."""

from __future__ import annotations

from dataclasses import replace

from loftsman._settings import checked
from loftsman.api.inputs import HullLike, as_hull
from loftsman.hydrostatics.body import Body
from loftsman.hydrostatics.particulars import Hydrostatics
from loftsman.hydrostatics.upright import SEA_WATER, Flotation, float_body


def float_upright(
    hull: HullLike,
    *,
    draft: float | None = None,
    waterline: float | None = None,
    density: float = SEA_WATER,
    length: float | None = None,
) -> Hydrostatics:
    """The hull's hydrostatics, upright and on an even keel. They are exact for `hull.solid()`.

    Args:
        hull: A `Hull`, or compas or rhino3dm geometry in metres.
        draft: The water's height above `hull.baseline`, in metres.
        waterline: The water's z in metres, instead of `draft`.
        density: Of the water, in kg/m³, from 500 to 2000.
        length: Between perpendiculars, in metres. Without it, the waterline's length is used.

    Returns:
        The volume, centres, areas, metacentres and form coefficients, with any warnings about them.

    Raises:
        InputError: If neither or both of `draft` and `waterline` are given, a setting is out of range, or the hull has
            no volume under the water.

    Example:
        A box that is 20 m long and 6 m wide, at a draught of 2 m:

        >>> import loftsman
        >>> half = [(0, 0), (3, 0), (3, 4)]
        >>> box = loftsman.Hull.from_sections([loftsman.Section(x, half) for x in (0, 20)])
        >>> afloat = loftsman.float_upright(box, draft=2)
        >>> round(afloat.volume, 3), round(afloat.kb, 3), round(afloat.bm, 3)
        (240.0, 1.0, 1.5)
    """
    ship, doubts = as_hull(hull)
    flotation = checked(Flotation, draft=draft, waterline=waterline, density=density, length=length)
    afloat = float_body(Body.of(ship), flotation)
    return replace(afloat, warnings=(*doubts, *afloat.warnings))

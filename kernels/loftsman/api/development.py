"""Laying one plate flat."""

from __future__ import annotations

from typing import Any, Union

from loftsman._settings import checked
from loftsman.errors import failing_clearly, located
from loftsman.plates.development.develop import develop_plate
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.plate import Plate
from loftsman.plates.settings import DevelopmentSettings, Forming, Method, Moulded

# A `Plate`, or compas or rhino3dm geometry. `inputs` is not used here, as it imports all that a hull needs.
PlateLike = Union[Plate, Any]


def develop(
    plate: PlateLike,
    method: Method = "optimal",
    *,
    forming: Forming = "shrink",
    thickness: float = 0.0,
    moulded: Moulded = "inside",
    name: str = "X01",
) -> FlatPlate:
    """Lay a plate flat.

    Args:
        plate: One from `strake`; or compas or rhino3dm geometry in metres, whose normals point out of the ship.
            Curves are one closed flat outline, or open curves in order across the plate.
        method: "geodesic" keeps the seams' lengths; "plastic" adds the allowance for line heating to that;
            "optimal" finds the least peak strain.
        forming: For the optimal method, whether the shop will "shrink" the plate, "stretch" it, or "both".
        thickness: In metres. The plate is developed at half its thickness.
        moulded: Which face of the plating the given surface is: "inside", "middle" or "outside".
        name: For a plate that is given as geometry. Parts that are to be nested together need different names.

    Returns:
        The flat plate, with its outline in metres, its forming strains and its warnings.

    Raises:
        InputError: If a setting has a bad value, or the geometry is not one plate.
        LoftsmanError: If it cannot be laid flat, as when it would fold over itself.

    Example:
        >>> import loftsman
        >>> side = [(2, 0), (2, 1.5)]
        >>> hull = loftsman.Hull.from_sections([loftsman.Section(0, side), loftsman.Section(4, side)])
        >>> flat = loftsman.develop(loftsman.strake(hull)[0], thickness=0.01)
        >>> flat.shape, [round(size, 3) for size in flat.size]
        ('flat', [4.0, 1.5])
    """
    settings = checked(DevelopmentSettings, method=method, forming=forming, thickness=thickness, moulded=moulded)
    return develop_plate(_as_plate(plate, str(name)), settings)


def _as_plate(given: PlateLike, name: str) -> Plate:
    """The plate. One from other geometry, in metres, takes the `name` and carries the warnings of making it."""
    if isinstance(given, Plate):
        return given
    from loftsman.formats.models.object_plates import plate_from_geometry
    from loftsman.formats.reading import BREP_TOLERANCE

    with located("the plate"), failing_clearly(""):
        return plate_from_geometry(given, name, unit=1.0, tolerance=BREP_TOLERANCE)

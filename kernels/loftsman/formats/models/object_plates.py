"""One plate from compas or rhino3dm geometry that a program holds."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman.formats.models.contents import Contents
from loftsman.formats.models.readers.objects import each_object, is_from, read_objects
from loftsman.formats.models.single_plates import scale_shape
from loftsman.geometry.surfaces.patch import Patch
from loftsman.plates.plate import Plate
from loftsman.plates.single.between_curves import sheet_from_curves
from loftsman.plates.single.wired import single_plate

# In metres. No plate is so long, even one that runs the whole length of a ship.
_LONGEST_SHEET = 500.0
# In metres. A longer one may be a whole strake, but is more likely a small plate in millimetres.
_LONGEST_USUAL = 30.0


def plate_from_geometry(geometry: Any, name: str, unit: float, tolerance: float) -> Plate:
    """From one surface, Brep or mesh, whose normals point out of the ship; or from curves.

    Args:
        unit: The metres in one of the geometry's units.
        tolerance: In those units, how far the edges of a Brep may lie from its surfaces.
    """
    objects = [item for _, item in each_object(geometry)]
    contents = read_objects(objects, tolerance)
    if contents.unreadable:
        raise InputError("it has a face with unsound trimming", "Rebuild its edges, or give a mesh")
    size_warnings = _check_size(contents, unit)
    if not contents.sheets:
        plate = _plate_from_curves(contents, name, unit)
    elif len(objects) > 1:
        raise InputError(f"{len(objects)} objects were given as one plate", "Give each by itself, or join them")
    else:
        shapes = [scale_shape(part.shape, unit) for part in contents.sheets if not isinstance(part.shape, np.ndarray)]
        plate = single_plate(shapes, _reversed_faces(objects[0]), name)
    return replace(plate, warnings=(*size_warnings, *plate.warnings))


def _plate_from_curves(contents: Contents, name: str, unit: float) -> Plate:
    sheet = sheet_from_curves([part.points * unit for part in contents.curves])
    plate = single_plate([sheet], [False], name)
    if not isinstance(sheet, Patch):
        return plate
    lofted = Caution(
        "plate-lofted",
        "Its surface was lofted through its curves, by joining points at equal shares of their lengths."
        " If the plate has another shape between them, give it as a surface or a mesh.",
    )
    return replace(plate, warnings=(lofted, *plate.warnings))


def _reversed_faces(item: Any) -> list[bool]:
    """For each face of an object, whether it faces the other way from its surface."""
    if not is_from(item, "rhino3dm"):
        return [False]
    from loftsman.formats.models.readers.rhino_shapes import as_brep

    brep = as_brep(item)
    return [False] if brep is None else [face.OrientationIsReversed for face in brep.Faces]


def _check_size(contents: Contents, unit: float) -> list[Caution]:
    """A plate in millimetres would otherwise be developed as one that is kilometres long."""
    points = np.vstack([part.points for part in contents.parts])
    if not len(points):
        raise InputError("its mesh has no faces", "Give a mesh of the plate")
    size = unit * float(np.ptp(points, axis=0).max())
    if size > _LONGEST_SHEET:
        raise InputError(f"it is {size:.6g} m across, which is too large for a plate", "Check its units")
    if size > _LONGEST_USUAL:
        return [
            Caution(
                "plate-size-unlikely",
                f"It is {size:.6g} m across, which is more than any usual plate. Check its units.",
            )
        ]
    return []

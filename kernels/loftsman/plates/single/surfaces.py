"""One smooth sheet as a plate, slit open if it closes on itself."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import Array, dot, length, unit
from loftsman._messages import Inferred, Note, Repaired
from loftsman.errors import InputError
from loftsman.geometry.surfaces.skin import Skin, along_sides
from loftsman.plates.plate import SINGLE, Plate, boundary
from loftsman.plates.sampling.chart import outlines
from loftsman.plates.single.cones import apex_of, cone_plate
from loftsman.plates.single.edges import nearest_places
from loftsman.plates.single.gridding import SPLIT_IT, grid_plate
from loftsman.plates.single.sheets import turned_over
from loftsman.plates.single.tubes import SLIT, goes_round, no_ruling, slit_open

# Of the root of its area: how far a sheet must belly to have a convex side.
_BELLY = 1e-4
# In metres: how far the grid's edge may pass from a vertex of the outline, beyond what smoothing a mesh moves it.
_OFF_THE_OUTLINE = 5e-4


def facing_outwards(sheet: Skin) -> tuple[Skin, Note]:
    """The sheet facing to its convex side, if it has one; and a note that says which side is taken as the outside."""
    vectors = sheet.area_vectors()
    centres = sheet.vertices[sheet.triangles].mean(axis=1)
    arms = centres - np.average(centres, axis=0, weights=length(vectors))
    # Positive if the normals point away from the sheet's centre, on the whole.
    belly = dot(vectors, arms).sum() / sheet.area**1.5
    has_convex_side = abs(belly) > _BELLY
    if has_convex_side and belly < 0:
        sheet, vectors = turned_over(sheet), -vectors
    middle = length(arms).argmin()
    facing = f"faces along {_format_point(unit(vectors[middle]), 2)} at {_format_point(centres[middle], 3)} m"
    side = f"Its convex side, which {facing}," if has_convex_side else f"The side that {facing}"
    return sheet, Inferred("outside-assumed", f"{side} is taken as the outside.")


def sheet_plate(sheet: Skin, name: str, notes: list[Note]) -> Plate:
    """The plate of a sheet whose triangles face outwards. If it is slit open, a note is added to `notes`."""
    loops = outlines(sheet)
    if len(loops) == 2 and goes_round(sheet, loops):
        slit = slit_open(sheet, loops)
        if len(outlines(slit.sheet)) != 1:
            raise no_ruling()
        plate = grid_plate(slit.sheet, name, SINGLE, {SLIT: slit.plane})
        notes.append(_slit_note(slit.ends))
    elif len(loops) != 1:
        raise InputError("it has a hole, or is closed", "Fill its holes and cut them in the flat plate, or split it")
    elif (apex := apex_of(sheet)) is not None:
        plate = cone_plate(sheet, loops[0], apex, name, SINGLE)
        if (plate.points[:, 0] == plate.points[:, -1]).all():
            notes.append(_slit_note(plate.points[[0, -1], 0]))
    else:
        plate = grid_plate(sheet, name, SINGLE, {})
    _check_outline(plate, sheet, np.concatenate(loops))
    return plate


def _check_outline(plate: Plate, sheet: Skin, sides: Array) -> None:
    """Refuse a plate whose edge misses a vertex of its sheet's outline.

    A grid drops the lines on which it would fold, and so could bridge a notch or cut off a corner.
    """
    edge = boundary(plate.points)
    edge = np.vstack([edge, edge[:1]])
    vertices = sheet.vertices[sheet.triangles.ravel()[sides]]
    # Only along the surface, as the grid's chords pass under a bend.
    misses = length(np.cross(nearest_places([edge], vertices) - vertices, sheet.normals(*along_sides(sides, 0.0))))
    if misses.max() > _OFF_THE_OUTLINE + sheet.form.bulge:
        where = _format_point(vertices[misses.argmax()], 3)
        raise InputError(f"its outline near {where} m is too notched for one plate", SPLIT_IT)


def _slit_note(ends: Array) -> Note:
    return Repaired(
        "slit-along-ruling",
        "It closes on itself, and was slit along its shortest straight ruling, "
        f"from {_format_point(ends[0], 3)} to {_format_point(ends[1], 3)} m.",
    )


def _format_point(vector: Array, places: int) -> str:
    return "(" + ", ".join(f"{value:g}" for value in vector.round(places) + 0.0) + ")"

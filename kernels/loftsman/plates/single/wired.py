"""One plate from a surface or a mesh that is no part of a hull."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.surfaces.assembly import LOOSE_BODIES, Remarks, hull_skin
from loftsman.geometry.surfaces.creases import find_creases
from loftsman.geometry.surfaces.patch import MIRROR, Patch
from loftsman.geometry.surfaces.rounding import round_facets
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.plate import Plate
from loftsman.plates.sampling.chart import outlines
from loftsman.plates.single.gridding import grid_plate
from loftsman.plates.single.sheets import one_way

# In metres. A plate is a starboard plate if it reaches farther to starboard than to port, by more than this.
_OFF_CENTRE = 1e-6
# A port plate faces outboard or down. One is warned of if its mean normal's y less its z is under this.
_FACING_INBOARD = -0.5


def single_plate(shapes: Sequence[Patch | Mesh], reversed_faces: Sequence[bool], name: str) -> Plate:
    """A ship's plate from the faces of one surface, or from one mesh, in metres.

    Its normals are taken to point out of the ship, once the faces that `reversed_faces` marks have been turned over.
    """
    patches = [shape for shape in shapes if isinstance(shape, Patch)]
    meshes = [Skin.of(shape) for shape in shapes if isinstance(shape, Mesh)]
    remarks = Remarks()
    skin = hull_skin(patches, meshes, np.empty(0, dtype=int), remarks)
    if any(note.code == LOOSE_BODIES for note in remarks.notes):
        raise InputError("it is in pieces that are not joined", "Give each by itself")
    skin = one_way(skin.flipped(np.array(reversed_faces)[skin.faces]) if patches else skin)
    to_starboard = bool(skin.vertices[:, 1].min() + skin.vertices[:, 1].max() < -_OFF_CENTRE)
    # It is sampled as a port plate, and mirrored back at the end.
    if to_starboard:
        skin = skin.moved(MIRROR)
    creases = find_creases(skin, None, False)
    sheet = skin.unzipped(creases) if patches else round_facets(skin, creases)
    if sheet.bodies().max() > 0:
        raise InputError("it has a knuckle", "Split it there")
    if len(outlines(sheet)) != 1:
        raise InputError("it is closed, or has a hole", "Split it along a seam, and cut holes in the flat plate")

    warnings = list(remarks.warnings)
    _, across, up = sheet.area_vectors().sum(axis=0) / sheet.area
    if across - up < _FACING_INBOARD:
        warnings.append(
            Caution(
                "normals-point-inboard",
                "Its normals point up or inboard, yet that side is taken as the outside. Flip it if it is not.",
            )
        )
    plate = grid_plate(sheet, name, "port", {})
    plate = replace(plate, warnings=(*warnings, *plate.warnings))
    return plate.mirrored() if to_starboard else plate

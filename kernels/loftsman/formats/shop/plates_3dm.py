"""Plates as a Rhino model: formed on the hull by shape, and laid flat beside it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import rhino3dm

from loftsman._arrays import Array
from loftsman.formats.writers.rhino_writing import RhinoFile
from loftsman.geometry.mesh import Mesh
from loftsman.plates.curvature import SHAPE_COLOURS
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.marking import frame_lines, guideline
from loftsman.plates.plate import boundary
from loftsman.plates.straking.naming import strake_of
from loftsman.plates.straking.plating import SetAside

# The gap between flat plates, as a share of the widest. The first row is so many gaps from the hull.
_GAP, _GAPS_FROM_HULL = 0.15, 4


def write_plates_3dm(path: Path, flats: Sequence[FlatPlate], set_aside: Sequence[SetAside] = ()) -> None:
    """Write the plates, with the pieces of the shell that were set aside as not made of plate."""
    model = _PlatesModel()
    for flat, corner in zip(flats, _corners(flats)):
        model.add_formed(flat)
        model.add_flat(flat, corner)
    for part in set_aside:
        model.add_mesh(part.mesh, model.attributes("Not of plate", part.id))
    model.save(path)


def _corners(flats: Sequence[FlatPlate]) -> list[Array]:
    """Where each flat plate lies: a row for each strake, out on the plate's own side of the ship."""
    gap = _GAP * max(flat.size[1] for flat in flats)
    aft = min(flat.formed[0, 0, 0] for flat in flats)
    out = max(np.abs(flat.formed[..., 1]).max() for flat in flats) + _GAPS_FROM_HULL * gap
    strakes: dict[str, list[int]] = {}
    for index, flat in enumerate(flats):
        strakes.setdefault(strake_of(flat.plate.name), []).append(index)
    corners = {}
    for members in strakes.values():
        # How far forward the row reaches, by whether it is to starboard.
        reached = {False: aft, True: aft}
        for index in members:
            starboard = flats[index].plate.side == "starboard"
            length, width = flats[index].size
            corners[index] = np.array([reached[starboard], -out - width if starboard else out])
            reached[starboard] += length + gap
        out += gap + max(flats[index].size[1] for index in members)
    return [corners[index] for index in range(len(flats))]


class _PlatesModel(RhinoFile):
    """A Rhino file with a layer for each shape of plate, and others for edges and for the flat plates."""

    def __init__(self) -> None:
        colours = {f"Plates, {shape}": colour for shape, colour in SHAPE_COLOURS.items()}
        super().__init__(
            colours
            | {"Not of plate": "#707070", "Plate edges": "#000000", "Flat outlines": "#c02020", "Flat marks": "#2050c0"}
        )

    def add_formed(self, flat: FlatPlate) -> None:
        """The formed plate as a mesh that faces out of the ship, with its figures as user text, and its edge."""
        attributes = self.attributes(f"Plates, {flat.shape}", flat.id)
        facts = {
            "side": flat.plate.side,
            "shape": flat.shape,
            "area": flat.area,
            "peak_strain": flat.peak_strain,
        }
        for key, value in facts.items():
            attributes.SetUserString(key, str(value))
        inward = flat.mesh()
        self.add_mesh(Mesh(inward.vertices, inward.triangles[:, ::-1]), attributes)
        edge = boundary(flat.formed)
        self.add_line(np.vstack([edge, edge[0]]), self.attributes("Plate edges", flat.id))

    def add_flat(self, flat: FlatPlate, corner: Array) -> None:
        """The flat plate's outline, marks and id, with its origin at `corner`."""
        outline, marks = flat.outline, self.attributes("Flat marks", flat.id)
        self.add_line(corner + np.vstack([outline, outline[0]]), self.attributes("Flat outlines", flat.id))
        for line in [*(line for _, line in frame_lines(flat.plate, flat.flat)), *guideline(flat)]:
            self.add_line(corner + line, marks)
        centre = corner + flat.geodesic_flat[len(flat.geodesic_flat) // 2]
        self.file.Objects.AddTextDot(flat.id, rhino3dm.Point3d(*centre, 0), marks)

"""Plates as a Rhino model: formed on the hull by shape, and laid flat beside it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import rhino3dm

from loftsman._arrays import Array, without_repeats
from loftsman.plates.curvature import SHAPE_COLOURS
from loftsman.plates.flat_plate import FlatPlate, simplified
from loftsman.plates.plate import boundary

_RHINO_VERSION = 7


def write_plates_3dm(path: Path, flats: Sequence[FlatPlate]) -> None:
    model = _Model()
    for flat, corner in zip(flats, _corners(flats)):
        model.add_formed(flat)
        model.add_flat(flat, corner)
    if not model.file.Write(str(path), _RHINO_VERSION):
        raise OSError(0, "the model could not be saved", str(path))


def _corners(flats: Sequence[FlatPlate]) -> list[Array]:
    """Where each flat plate lies: a row for each strake, out on the plate's own side of the ship."""
    gap = 0.15 * max(flat.size[1] for flat in flats)
    aft = min(flat.formed[0, 0, 0] for flat in flats)
    out = max(np.abs(flat.formed[..., 1]).max() for flat in flats) + 4 * gap
    strakes: dict[str, list[int]] = {}
    for index, flat in enumerate(flats):
        strakes.setdefault(flat.plate.name.rstrip("0123456789"), []).append(index)
    corners = {}
    for members in strakes.values():
        reached = {"port": aft, "starboard": aft}
        for index in members:
            side, (length, width) = flats[index].plate.side, flats[index].size
            corners[index] = np.array([reached[side], out if side == "port" else -out - width])
            reached[side] += length + gap
        out += gap + max(flats[index].size[1] for index in members)
    return [corners[index] for index in range(len(flats))]


class _Model:
    def __init__(self) -> None:
        self.file = rhino3dm.File3dm()
        self.file.Settings.ModelUnitSystem = rhino3dm.UnitSystem.Meters
        self.file.Settings.ModelAbsoluteTolerance = 1e-5
        colours = {f"Plates, {shape}": colour for shape, colour in SHAPE_COLOURS.items()}
        colours |= {"Plate edges": "#000000", "Flat outlines": "#c02020", "Flat marks": "#2050c0"}
        self._layers = {
            name: self.file.Layers.AddLayer(name, (*bytes.fromhex(colour[1:]), 255)) for name, colour in colours.items()
        }

    def add_formed(self, flat: FlatPlate) -> None:
        source, mesh = flat.mesh(), rhino3dm.Mesh()
        vertices, faces = mesh.Vertices, mesh.Faces
        vertices.UseDoublePrecisionVertices = True
        for vertex in source.vertices.tolist():
            vertices.AddPoint3d(*vertex)
        for triangle in source.triangles[:, ::-1].tolist():
            faces.AddFace(*triangle)
        mesh.Normals.ComputeNormals()
        attributes = self._attributes(flat, f"Plates, {flat.shape}")
        facts = {
            "side": flat.plate.side,
            "shape": flat.shape,
            "area": flat.area,
            "peak_strain": flat.peak_strain,
        }
        for key, value in facts.items():
            attributes.SetUserString(key, str(value))
        self.file.Objects.AddMesh(mesh, attributes)
        edge = boundary(flat.formed)
        self._add_line(np.vstack([edge, edge[0]]), self._attributes(flat, "Plate edges"))

    def add_flat(self, flat: FlatPlate, corner: Array) -> None:
        outline, marks = flat.outline, self._attributes(flat, "Flat marks")
        self._add_line(corner + np.vstack([outline, outline[0]]), self._attributes(flat, "Flat outlines"))
        for row in flat.plate.frame_rows:
            self._add_line(corner + simplified(flat.flat[row]), marks)
        self._add_line(corner + flat.geodesic_flat[flat.geodesic_inside], marks)
        centre = corner + flat.geodesic_flat[len(flat.geodesic_flat) // 2]
        self.file.Objects.AddTextDot(flat.id, rhino3dm.Point3d(*centre, 0), marks)

    def _add_line(self, points: Array, attributes: Any) -> None:
        points = without_repeats(points, 1e-9)
        if len(points) > 1:
            in_space = np.pad(points, ((0, 0), (0, 3 - points.shape[1]))).tolist()
            self.file.Objects.AddPolyline([rhino3dm.Point3d(*point) for point in in_space], attributes)

    def _attributes(self, flat: FlatPlate, layer: str) -> Any:
        attributes = rhino3dm.ObjectAttributes()
        attributes.Name, attributes.LayerIndex = flat.id, self._layers[layer]
        return attributes

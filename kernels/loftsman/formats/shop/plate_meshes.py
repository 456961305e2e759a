"""The plates of an output folder that has no file of seams and butts, from their meshes."""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np

from loftsman._arrays import Array, unit
from loftsman.errors import InputError, located
from loftsman.formats.text import read_bytes
from loftsman.geometry.mesh import Mesh
from loftsman.plates.development.develop import NEUTRAL_AXIS
from loftsman.plates.plate import PLATE_ID, Plate

# The largest mesh, and the largest plates.json, that will be read.
_MESH_MEGABYTES, _RESULT_MEGABYTES = 50, 200
_AS_WRITTEN = "Give a folder as `loftsman plates` wrote it"


def read_plates(folder: Path) -> list[Plate]:
    """The port plates of an output folder, moved back from their neutral surfaces to the moulded one."""
    try:
        result = json.loads(read_bytes(folder / "plates.json", _RESULT_MEGABYTES))
        outward = NEUTRAL_AXIS[result["hulls"][0]["settings"]["moulded"]]
        offsets = [(str(row["id"]), outward * row["thickness"]) for row in result["plates"] if row["side"] == "port"]
    except (ValueError, LookupError, TypeError):
        raise InputError("its plates.json is damaged", _AS_WRITTEN) from None
    if len(result["hulls"]) > 1 or not offsets or not all(PLATE_ID.fullmatch(name) for name, _ in offsets):
        raise InputError("its plates.json is not that of one hull", "Give the folder of one hull of the batch")
    plates = []
    for name, offset in offsets:
        with located(f"mesh/{name}.obj"):
            mesh = read_plate_mesh(folder / "mesh" / f"{name}.obj")
            numbers, normals = _grid_numbers(mesh), _outward_normals(mesh)
        moulded = mesh.vertices - offset * normals
        plates.append(Plate(name.partition("-")[0], "port", moulded[numbers], normals[numbers]))
    return plates


def read_plate_mesh(file: Path) -> Mesh:
    """A plate's neutral surface from its OBJ file, facing into the ship."""
    rows = [line.split() for line in read_bytes(file, _MESH_MEGABYTES).splitlines()]
    try:
        vertices = np.array([row[1:4] for row in rows if row[:1] == [b"v"]], dtype=float).reshape(-1, 3)
        corners = [[int(corner.partition(b"/")[0]) - 1 for corner in row[1:]] for row in rows if row[:1] == [b"f"]]
        triangles = np.array(corners).reshape(len(corners), 3)
        is_sound = triangles.min() >= 0 and np.isfinite(vertices[triangles]).all()
    except (ValueError, IndexError):
        is_sound = False
    if not is_sound:
        raise InputError("it is not a plate's mesh", _AS_WRITTEN)
    return Mesh(vertices, triangles)


def _grid_numbers(mesh: Mesh) -> Array:
    """The vertex at each point of the plate's grid: what `grid_mesh` did, undone."""
    count = len(mesh.vertices)
    _, second, third = mesh.triangles[0].tolist()
    # A grid with more columns than rows is numbered column by column.
    if second == 1 and third > 2 and count % (third - 1) == 0:
        return np.arange(count).reshape(-1, third - 1).T
    # The first triangle between two rows has the first vertex of each.
    starts = [0]
    for first, following in mesh.triangles[:, :2].tolist():
        if first == starts[-1] and following > first:
            starts.append(following)
    widths = np.diff(starts, append=count)
    cells = (widths[:-1] - 1).sum() + (widths[1:] - 1).sum()
    if len(starts) < 3 or cells != len(mesh.triangles):
        raise InputError("its triangles are no longer in the order of the plate's grid", _AS_WRITTEN)
    # A row with fewer vertices than the widest repeats some.
    return np.array(starts)[:, None] + np.rint(np.linspace(0, widths - 1, widths.max()).T).astype(int)


def _outward_normals(mesh: Mesh) -> Array:
    sums = np.zeros_like(mesh.vertices)
    np.subtract.at(sums, mesh.triangles, mesh.area_vectors()[:, None])
    return unit(sums)

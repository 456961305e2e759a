"""A layout from the meshes of its plates, for an output folder that has no file of seams and butts."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from loftsman._arrays import Array, length
from loftsman.errors import InputError, located
from loftsman.formats.text import read_bytes
from loftsman.geometry.topology import OPEN, chains, find_twins, side_ends
from loftsman.plates.straking.network import Network, Tag

_MEGABYTES = 50


def network_of_meshes(files: Mapping[str, Path]) -> Network:
    """`files` has the OBJ of each port plate, by its id."""
    outlines, tags = [], []
    for name, file in files.items():
        with located(f"mesh/{file.name}"):
            vertices, triangles = read_plate_mesh(file)
        starts, ends = (each[find_twins(triangles) == OPEN] for each in side_ends(triangles))
        loop = max(chains(starts, ends), key=len)
        outlines.append(vertices[np.append(starts[loop], ends[loop[-1]])])
        tags.append(Tag(name, _innermost(vertices, outlines[-1])))
    return Network(tags=tuple(tags), outlines=tuple(outlines))


def read_plate_mesh(file: Path) -> tuple[Array, Array]:
    rows = [line.split() for line in read_bytes(file, _MEGABYTES).splitlines()]
    try:
        vertices = np.array([row[1:4] for row in rows if row[:1] == [b"v"]], dtype=float).reshape(-1, 3)
        corners = [[int(corner.partition(b"/")[0]) - 1 for corner in row[1:]] for row in rows if row[:1] == [b"f"]]
        triangles = np.array(corners).reshape(len(corners), 3)
        if (
            triangles.min() < 0
            or not np.isfinite(vertices[triangles]).all()
            or not (find_twins(triangles) == OPEN).any()
        ):
            raise ValueError
    except (ValueError, IndexError):
        raise InputError("it is not a plate's mesh", "Give a folder as `loftsman plates` wrote it") from None
    return vertices, triangles


def _innermost(vertices: Array, outline: Array) -> Array:
    """The vertex that is farthest from the outline, of a few hundred."""
    probes = vertices[:: len(vertices) // 300 + 1]
    return probes[length(probes[:, None] - outline).min(axis=1).argmax()]

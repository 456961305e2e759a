"""Meshes that carry a quantity: as VTU for ParaView, and in colour for Rhino."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import meshio
import numpy as np

from loftsman._arrays import Array
from loftsman.formats.results.flow_meshes import Field
from loftsman.formats.writers.rhino_writing import RhinoFile


def write_vtu(field: Field, path: Path) -> None:
    """A flat field is written as cell data, and any other as point data."""
    mesh = meshio.Mesh(field.mesh.vertices, [("triangle", field.mesh.triangles.astype(np.int32))])
    if field.flat:
        mesh.cell_data[field.name] = [field.values[field.mesh.triangles[:, 0]]]
    else:
        mesh.point_data[field.name] = field.values
    # Compressing takes longer than all the rest of the writing.
    meshio.vtu.write(str(path), mesh, compression=None)


def write_fields_3dm(layers: Mapping[str, tuple[Field, float]], colours: Array, path: Path) -> None:
    """Write each field as a coloured mesh on a layer of its own.

    Args:
        layers: By the layer's name: a field, and the value at the top of its colour scale.
        colours: Rows of red, green and blue, from minus that value up to it.
    """
    file = RhinoFile(dict.fromkeys(layers, "#808080"))
    for layer, (field, limit) in layers.items():
        shares = np.clip(np.nan_to_num(field.values) / limit, -1, 1) / 2 + 0.5
        name = f"{field.name}, coloured from {-limit:.3g} to {limit:.3g}"
        vertex_colours = colours[np.rint(shares * (len(colours) - 1)).astype(int)]
        file.add_mesh(field.mesh, file.attributes(layer, name), vertex_colours)
    file.save(path)

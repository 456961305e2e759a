"""A closed mesh as binary STL or PLY. Each header states the units, for which meshio's writers have no place."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import unit
from loftsman.errors import InputError
from loftsman.geometry.mesh import Mesh

_HEADER = "units: m"
# In metres, the farthest that rounding to single precision may move a vertex.
_MOST_ROUNDING = 5e-4


def stl_bytes(mesh: Mesh) -> bytes:
    """An 80-byte header, the number of facets, and each one's normal and corners in single precision."""
    rounded = mesh.vertices.astype("<f4")
    moved = np.abs(rounded - mesh.vertices).max()
    if moved > _MOST_ROUNDING:
        raise InputError(
            f"the hull is so far from the origin that STL's single precision would move it by {moved * 1e3:.1f} mm",
            "Write .obj or .ply instead",
        )
    facets = np.zeros(len(mesh.triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    facets["normal"] = unit(mesh.area_vectors())
    facets["corners"] = rounded[mesh.triangles]
    return _HEADER.encode().ljust(80) + len(facets).to_bytes(4, "little") + facets.tobytes()


def ply_bytes(mesh: Mesh) -> bytes:
    """A text header, the vertices in double precision, and the faces."""
    faces = np.zeros(len(mesh.triangles), [("count", "u1"), ("corners", "<i4", 3)])
    faces["count"] = 3
    faces["corners"] = mesh.triangles
    header = [
        "ply",
        "format binary_little_endian 1.0",
        f"comment {_HEADER}",
        f"element vertex {len(mesh.vertices)}",
        *(f"property double {axis}" for axis in "xyz"),
        f"element face {len(faces)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    return "\n".join(header).encode() + mesh.vertices.astype("<f8").tobytes() + faces.tobytes()

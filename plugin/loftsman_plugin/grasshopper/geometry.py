"""Rhino's geometry and Grasshopper's trees, in and out. `unit` is the document's, in metres.

Geometry goes out through compas. It comes in as openNURBS writes it, so that trimmed faces are read exactly as from
a .3dm file, and so that its text can tell whether it has changed.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import Grasshopper
import numpy as np
import Rhino
import rhino3dm
import System
from compas.colors import Color
from compas.geometry import Point
from compas_rhino.conversions import point_to_rhino, polyline_to_rhino_curve, vertices_and_faces_to_rhino

from loftsman._arrays import Array, without_repeats
from loftsman.errors import InputError
from loftsman.geometry.mesh import Mesh

Branch = tuple[int, ...]
_Kind = TypeVar("_Kind")
# Any rhino3dm can read it.
_ARCHIVE_VERSION = 7
_LOW, _MIDDLE, _HIGH = (0.13, 0.4, 0.67), (0.97, 0.97, 0.97), (0.7, 0.09, 0.17)
_SHADES = 41


class Encoded(NamedTuple):
    """A Rhino object, which any thread may read."""

    text: str

    @classmethod
    def of(cls, item: Any, name: str) -> Encoded:
        """From an item on the input `name`: geometry, or the id of an object in the document."""
        if isinstance(item, System.Guid) and (found := Rhino.RhinoDoc.ActiveDoc.Objects.FindId(item)):
            item = found.Geometry
        if not hasattr(item, "ToJSON"):
            raise InputError(f"`{name}` has {_describe(item)}", "Wire Breps, surfaces, meshes or curves")
        options = Rhino.FileIO.SerializationOptions()
        options.RhinoVersion, options.WriteUserData = _ARCHIVE_VERSION, False
        # Since Rhino 8.4.
        if hasattr(options, "WriteRenderMeshes"):
            options.WriteRenderMeshes = options.WriteAnalysisMeshes = False
        if not (text := item.ToJSON(options)):
            raise InputError(f"Rhino cannot save the geometry in `{name}`", "Check that it is valid")
        return cls(str(text))

    def decoded(self) -> Any:
        """The rhino3dm object."""
        if (geometry := rhino3dm.CommonObject.Decode(json.loads(self.text))) is None:
            raise InputError("rhino3dm cannot read this geometry", "Check that it is valid, or upgrade rhino3dm")
        return geometry


def require_kind(item: Any, kind: type[_Kind], name: str, source: str) -> _Kind:
    """The item on the input `name`, if it is of the right kind. `source` names the components that give one."""
    if not isinstance(item, kind):
        raise InputError(f"`{name}` has {_describe(item)}", f"Wire it from {source}")
    return item


def without_nulls(items: Iterable[Any] | None) -> tuple[Any, ...]:
    """Without the nulls that a failed component leaves."""
    return tuple(item for item in items or () if item is not None)


def by_item(tree: Any) -> list[tuple[Branch, Any]]:
    """Each item with a branch of its own. If the tree has that already, its branches are kept."""
    paths = [] if tree is None else [tree.Path(number) for number in range(tree.BranchCount)]
    branches = [(tuple(path.Indices), list(tree.Branch(path))) for path in paths]
    graft = any(len(items) > 1 for _, items in branches)
    return [
        ((*path, number) if graft else path, item)
        for path, items in branches
        for number, item in enumerate(items)
        if item is not None
    ]


def trees(branches: Sequence[tuple[Branch, dict[str, list[Any]]]]) -> dict[str, Any]:
    """A tree for each name, from each branch's items by name."""
    found = {name: Grasshopper.DataTree[object]() for _, items_by_name in branches[:1] for name in items_by_name}
    for branch, items_by_name in branches:
        path = Grasshopper.Kernel.Data.GH_Path(System.Array[int](list(branch)))
        for name, items in items_by_name.items():
            found[name].EnsurePath(path)
            for item in items:
                found[name].Add(item, path)
    return found


def point(place: Sequence[float], unit: float) -> Any:
    return point_to_rhino(Point(*(float(value) / unit for value in place)))


def curve(points: Array, unit: float, closed: bool = False) -> Any:
    """A polyline, in the plane z = 0 if it has no z."""
    points = without_repeats(np.vstack([points, points[:1]]) if closed else points, 1e-9)
    return polyline_to_rhino_curve((np.pad(points, ((0, 0), (0, 3 - points.shape[1]))) / unit).tolist())


def mesh(source: Mesh, unit: float, shares: Array | None = None) -> Any:
    """`shares` colour its vertices, from blue at −1 to red at 1."""
    colours = None if shares is None else [_COLOURS[shade] for shade in _shades(shares)]
    vertices, faces = (source.vertices / unit).tolist(), source.triangles.tolist()
    return vertices_and_faces_to_rhino(vertices, faces, vertexcolors=colours, disjoint=False)


def colours(shares: Array) -> list[Any]:
    return [System.Drawing.Color.FromArgb(*_COLOURS[shade].rgb255) for shade in _shades(shares)]


def _shades(shares: Array) -> list[int]:
    return np.rint((np.clip(np.nan_to_num(shares), -1, 1) + 1) / 2 * (_SHADES - 1)).astype(int).tolist()


def _describe(item: Any) -> str:
    return f"the text {item!r:.40}" if isinstance(item, str) else f"a {type(item).__name__}"


_COLOURS = [
    Color(*(float(np.interp(share, (-1, 0, 1), channel)) for channel in zip(_LOW, _MIDDLE, _HIGH)))
    for share in np.linspace(-1, 1, _SHADES)
]

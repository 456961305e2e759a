"""The geometry that a program holds, from compas or rhino3dm, read as a file's would be.

Neither library is imported until an object of its kind is met.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from loftsman._arrays import Array
from loftsman.errors import InputError
from loftsman.formats.models.contents import Contents, Part, check_faces
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.surfaces.patch import Patch

# Lists and mappings nest no deeper than this, unless one holds itself.
_DEEPEST_LIST = 8
_GIVE_GEOMETRY = "Give compas meshes or curves, or rhino3dm surfaces, Breps, meshes or curves; one, or a list of them"


def read_objects(geometry: Any, tolerance: float) -> Contents:
    """The contents of one object, a list of them, or a mapping from the names of layers to either.

    Args:
        tolerance: In the geometry's units, how far the edges of a Brep may lie from its surfaces.
    """
    contents = Contents()
    for owner, (layer, item) in enumerate(each_object(geometry)):
        for shape, readable in _shapes_of(item, tolerance):
            is_curve = isinstance(shape, np.ndarray)
            # A curve that is on no layer can only be a frame.
            name = layer or ("frames" if is_curve and readable else "")
            parts = contents.parts if readable else contents.unreadable
            parts.append(Part((name,), shape, owner))
    if not contents.parts and not contents.unreadable:
        raise InputError("no geometry was given", _GIVE_GEOMETRY)
    check_faces(sum(isinstance(part.shape, Patch) for part in contents.parts))
    return contents


def each_object(geometry: Any, layer: str = "", depth: int = 0) -> Iterator[tuple[str, Any]]:
    """Each compas or rhino3dm object, at any depth, with the name of its layer if it has one."""
    if isinstance(geometry, Mesh) or is_from(geometry, "compas"):
        yield layer, geometry
    elif is_from(geometry, "rhino3dm") and not hasattr(geometry, "FindId"):
        # An object of a model holds its geometry. A table of objects has `FindId`, and is walked as a list.
        yield layer, getattr(geometry, "Geometry", geometry)
    elif isinstance(geometry, (str, bytes, np.ndarray)) or not isinstance(geometry, Iterable) or depth > _DEEPEST_LIST:
        raise _not_geometry(geometry)
    elif isinstance(geometry, Mapping):
        for name, members in geometry.items():
            yield from each_object(members, str(name), depth + 1)
    else:
        for member in geometry:
            yield from each_object(member, layer, depth + 1)


def is_from(item: Any, library: str) -> bool:
    """Whether an object's class, or one that it inherits from, belongs to this library."""
    return any(kind.__module__.partition(".")[0] == library for kind in type(item).__mro__)


def _shapes_of(item: Any, tolerance: float) -> list[tuple[Patch | Mesh | Array, bool]]:
    """An object's shapes, each with whether it could be read. An object that has none is refused."""
    if isinstance(item, Mesh):
        return [(item, True)]
    if is_from(item, "compas"):
        from loftsman.formats.models.readers.compas_shapes import shape_of

        shape = shape_of(item)
        shapes = [] if shape is None else [(shape, True)]
    else:
        from loftsman.formats.models.readers.rhino_shapes import shapes_of

        shapes = shapes_of(item, tolerance)
    if not shapes:
        raise _not_geometry(item)
    if any(isinstance(shape, np.ndarray) and len(shape) < 2 for shape, _ in shapes):
        raise InputError("a curve has fewer than two points", "Remove it")
    return shapes


def _not_geometry(item: Any) -> InputError:
    return InputError(f"an object of type {type(item).__name__} cannot be part of a hull or a plate", _GIVE_GEOMETRY)

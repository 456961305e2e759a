"""Reading COMPAS JSON: a stored Hull, meshes, or NURBS surfaces.

The text is read as plain data, since compas would import whatever module a file names.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from loftsman.errors import InputError
from loftsman.formats.models.contents import MEGABYTES, Contents, Part, check_faces, mesh_from_faces
from loftsman.formats.models.readers.nurbs import checked_patch
from loftsman.formats.text import read_text
from loftsman.geometry.hull import Hull
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.surfaces.patch import Patch

_SAVE = "Save a Hull, a mesh or NURBS surfaces with compas.json_dump"


def read_compas(path: Path) -> Hull | Contents:
    """The stored Hull if the file has one, or else its meshes and surfaces."""
    text = read_text(path, MEGABYTES)
    try:
        objects = list(_objects(json.loads(text, parse_constant=_not_a_number)))
        hulls = [item["data"] for item in objects if item["dtype"] == "loftsman/Hull"]
        if len(hulls) > 1:
            raise InputError(f"it holds {len(hulls)} hulls", "Save each in a file of its own")
        if hulls:
            hull: Hull = Hull.__jsonload__(hulls[0])
            hull.mesh()
            return hull
        contents = Contents()
        for item in objects:
            kind = str(item["dtype"]).rpartition("/")[2]
            if (shape := sheet_of_data(kind, item["data"])) is None:
                contents.ignored[kind[:40]] += 1
            else:
                contents.parts.append(Part((str(item.get("name", "")),), shape))
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, AssertionError, RecursionError, OverflowError) as error:
        raise InputError(f"it is not sound COMPAS JSON ({str(error)[:100]})", _SAVE) from None
    if not contents.parts:
        raise InputError("it holds no hull, mesh or surface", _SAVE)
    check_faces(len(contents.parts))
    return contents


def _not_a_number(word: str) -> None:
    raise ValueError(f"it has {word}, which is not a number")


def _objects(value: Any) -> Iterator[dict[str, Any]]:
    """Each stored object, at any depth. A mesh may also be stored as its bare data."""
    if isinstance(value, dict) and "dtype" in value and "data" in value:
        yield value
    elif isinstance(value, dict) and {"vertex", "face"} <= set(value):
        yield {"dtype": "Mesh", "data": value}
    elif isinstance(value, (dict, list)):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _objects(item)


def sheet_of_data(kind: str, data: dict[str, Any]) -> Mesh | Patch | None:
    """A mesh or a surface from the name of its compas class and its data. None for any other class."""
    if kind == "Mesh":
        defaults = data.get("default_vertex_attributes") or data.get("dva") or {}
        numbers = {key: number for number, key in enumerate(data["vertex"])}
        vertices = [[{**defaults, **vertex}[axis] for axis in "xyz"] for vertex in data["vertex"].values()]
        faces = [[numbers[str(key)] for key in face] for face in data["face"].values()]
    elif kind == "Polyhedron":
        vertices, faces = data["vertices"], data["faces"]
    elif kind.endswith("NurbsSurface"):
        weights = np.array(data["weights"], dtype=float)[..., None]
        control = np.concatenate([np.array(data["points"], dtype=float) * weights, weights], axis=-1)
        knots = [np.repeat(data[f"knots_{axis}"], np.clip(data[f"mults_{axis}"], 0, 30)) for axis in "uv"]
        return checked_patch(knots[0], knots[1], control)
    else:
        return None
    return mesh_from_faces(vertices, faces)

"""Which of a model's objects may be the hull, by their names and their sizes."""

from __future__ import annotations

import re

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Ignored, quoted_names
from loftsman.errors import InputError
from loftsman.formats.models.contents import Part, is_named
from loftsman.formats.options import HullOptions
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.surfaces.assembly import Remarks
from loftsman.geometry.surfaces.patch import Patch

_HULL = re.compile(r"(?<![a-z])(hull|rumpf|romp|coque|casco|scafo|skrog|skrov)(?![a-z])", re.IGNORECASE)


def is_called_hull(part: Part) -> bool:
    return bool(_HULL.search(" ".join(part.names)))


def _size(parts: list[Part]) -> float:
    return max((float(np.ptp(part.points, axis=0).max()) for part in parts if len(part.points)), default=0.0)


def _bounds(parts: list[Part]) -> Array:
    points = np.vstack([part.points for part in parts])
    return np.array([points.min(axis=0), points.max(axis=0)])


def _is_flat(part: Part) -> bool:
    arms = part.points - part.points.mean(axis=0)
    spreads = np.linalg.eigvalsh(arms.T @ arms)
    return bool(spreads[0] <= 1e-10 * spreads[2])


def _claim(parts: list[Part], preference: float) -> tuple[bool, float]:
    """Whether any is called a hull, and how long they are. A few flat sheets are no hull, but many may be a barge."""
    shaped = [part for part in parts if not _is_flat(part)]
    counted = parts if len(parts) - len(shaped) > 3 else shaped
    return any(map(is_called_hull, parts)), preference * np.ptp(_bounds(counted), axis=0).max() if counted else 0.0


def are_clutter(sheets: list[Part], curves: list[Part]) -> bool:
    """Whether the surfaces may be only the arrowheads and planes in a model of sections."""
    shaped = [part for part in sheets if not _is_flat(part)]
    small = [part for part in sheets if _size([part]) < 0.1 * _size(curves)]
    return len(sheets) - len(small) < 3 and _size(shaped) < 0.1 * _size(curves)


def on_layer(sheets: list[Part], curves: list[Part], layer: str) -> list[Part]:
    """The surfaces and meshes on these layers, or in these groups."""
    if not any(is_named(part.names, layer) for part in (*sheets, *curves)):
        names = quoted_names(part.names[0] for part in sheets if any(part.names[:1]))
        remedy = f"Name one of {names}" if names else "This file has no names; leave out --layer"
        raise InputError(f"nothing is on a layer or in a group {layer!r}", remedy)
    return [part for part in sheets if is_named(part.names, layer)]


def chosen(sheets: list[Part], curves: list[Part], options: HullOptions, remarks: Remarks) -> list[Part]:
    """The surfaces, or else the meshes, that may be the hull."""
    sheets = kept = [part for part in sheets if len(part.points)]
    if options.layer is not None:
        kept = on_layer(sheets, curves, options.layer)
    elif named := [part for part in sheets if is_called_hull(part)]:
        # A bulb or a transom may have a layer of its own, but lies close by.
        low, high = _bounds(named) + np.array([[-0.3], [0.3]]) * np.ptp(_bounds(named), axis=0).max()
        kept = [part for part in sheets if (part.points >= low).all() and (part.points <= high).all()]
    surfaces, meshes = ([part for part in kept if isinstance(part.shape, kind)] for kind in (Patch, Mesh))
    if surfaces and meshes:
        kept = meshes if _claim(meshes, 1.0) > _claim(surfaces, 1.2) else surfaces
    if left := set(sheets) - set(kept):
        names = quoted_names(part.names[0] for part in left if any(part.names[:1]))
        remarks.notes.append(
            Ignored("TODO", f"Other surfaces and meshes: {len(left)}{f', on {names}' if names else ''}.")
        )
    return kept

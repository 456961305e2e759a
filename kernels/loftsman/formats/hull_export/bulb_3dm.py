"""A reshaped hull as a Rhino model, in which the part that changed is NURBS even if the rest is a mesh."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from loftsman._arrays import length
from loftsman._messages import Note
from loftsman.formats.hull_export.hull_3dm import LAYERS, add_hull, port_surfaces
from loftsman.formats.writers.rhino_writing import RhinoFile
from loftsman.geometry.hull import Hull
from loftsman.geometry.reshaping.skinning import fit_surface, port_part
from loftsman.geometry.surfaces.creases import find_creases
from loftsman.geometry.surfaces.patch import MIRROR
from loftsman.geometry.surfaces.skin import Skin
from loftsman.geometry.topology import OPEN, side_ends

# Of the hull's length. A surface that strays farther from the mesh would mislead.
_FARTHEST = 5e-4
# Of the same: how far waterlines keep from the keel and the deck edge.
_CLEAR = 2e-4
# The mesh gains knuckles if cutting it along its creases makes its outline over so many times as long as before.
_LONGER_OUTLINE = 1.1


def write_bulb_3dm(hull: Hull, bounds: Sequence[float], path: Path) -> list[Note]:
    """`bounds` are the bulb's aft x, fore x, low z and high z. Returns what the user should be told."""
    is_mesh = not port_surfaces(hull)
    file = RhinoFile({**LAYERS, "Bulb": "#e8a030"} if is_mesh else LAYERS)
    notes = add_hull(file, hull)
    if is_mesh:
        notes.append(_add_bulb(file, hull, bounds))
        if _gains_knuckles(hull):
            notes.append(
                Note(
                    "coarse-parent-mesh",
                    "The parent's mesh is coarse, and some of its facets' edges will be read from this file as "
                    "knuckles. For plates, set `knuckle_angle` to 35 in the job file, or start from a finer mesh.",
                )
            )
    file.save(path)
    return notes


def _add_bulb(file: RhinoFile, hull: Hull, bounds: Sequence[float]) -> Note:
    """Fit a surface to the mesh within the bounds, and add it on both sides. The note says whether that was done."""
    shell = hull.mesh()
    size = np.ptp(shell.vertices[:, 0])
    asked = np.array(bounds, dtype=float)
    # Sections suit a middle body. Only waterlines go round a stem, and they cannot follow a flat bottom or a sheer.
    heights = hull.section(float(np.clip(asked[0], *hull._ends))).points[:, 1]
    lowest = heights.min() + _CLEAR * size
    highest = heights.max() - _CLEAR * size
    for_waterlines = np.append(asked[:2], asked[2:].clip(lowest, highest))
    for axis, limits in ((0, asked), (2, for_waterlines)):
        part = port_part(shell, limits)
        fit = fit_surface(part, axis) if part.area > 0 else None
        if not fit:
            continue
        surface, gap = fit
        if gap <= _FARTHEST * size:
            for side in (surface, surface.moved(MIRROR)):
                file.add_surface(side, file.attributes("Bulb"))
            low, high = part.vertices[:, 2].min(), part.vertices[:, 2].max()
            return Note(
                "bulb-surface-fitted",
                f"The layer Bulb has a NURBS surface on each side, from z = {low:.3f} to {high:.3f} m, "
                f"within {np.ceil(gap * 1e4) / 10:g} mm of the mesh.",
            )
    return Note(
        "bulb-surface-unfitted",
        "No NURBS surface was fitted to the bulb, as a single one cannot follow the shell there. Use the mesh.",
    )


def _gains_knuckles(hull: Hull) -> bool:
    """A wide facet that was finely divided looks like a flat, and the bend at its edge like a knuckle."""
    if hull._model is None or hull._model.port.form.patches:
        return False
    port = Skin.of(port_part(hull.mesh(), np.tile([-np.inf, np.inf], 2)))
    return _outline(port.unzipped(find_creases(port, None, False))) > _LONGER_OUTLINE * _outline(hull._model.port)


def _outline(sheets: Skin) -> float:
    """The length of the open edges."""
    starts, ends = (sheets.vertices[corners[sheets.twins == OPEN]] for corners in side_ends(sheets.triangles))
    return float(length(ends - starts).sum())

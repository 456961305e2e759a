"""Signs that a model is not what it was taken for."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._arrays import length
from loftsman._messages import Caution, square_metres
from loftsman.geometry.surfaces.lines import nearest_on_skin
from loftsman.geometry.surfaces.skin import Skin
from loftsman.geometry.surfaces.surface_hull import SurfaceHull

# Of the shell's area. If more than this faces up, beyond what faces down, the hull may be upside down.
_FACING_UP = 0.1
# The shares of the length at which the breadth is measured. The first and the last stand for the ends.
_STATIONS = np.array([0.015, 0.1, 0.3, 0.5, 0.7, 0.9, 0.985])
# The fore end looks like a transom if it is this many times as broad as the aft end, and this share of the beam.
_BROADER_END = 1.5
_TRANSOM_SHARE = 0.3
# The number of points at which the two sides are compared.
_PROBES = 4000


def orientation_cautions(model: SurfaceHull, bow_assumed: bool) -> list[Caution]:
    """Warnings that the hull seems to be upside down, or back to front."""
    shell = model.shell()
    warnings = []
    vectors = shell.area_vectors()
    if vectors[:, 2].sum() > _FACING_UP * length(vectors).sum():
        warnings.append(
            Caution("hull-upside-down", "The shell faces up, as if the hull lay keel up. If it does, give --up -z.")
        )
    aft, fore = shell.vertices[:, 0].min(), shell.vertices[:, 0].max()
    cuts = [shell.cut(x) for x in aft + (fore - aft) * _STATIONS]
    breadths = [max((np.abs(line[:, 0]).max() for line in lines), default=0.0) for lines in cuts]
    if bow_assumed and breadths[-1] > max(_BROADER_END * breadths[0], _TRANSOM_SHARE * max(breadths)):
        warnings.append(
            Caution("bow-seems-aft", "The hull is much finer at −x than at +x. If its bow is at −x, give --bow -x.")
        )
    return warnings


def asymmetry_cautions(model: SurfaceHull) -> list[Caution]:
    """A warning if the shell's mirror image is not on the shell. Two sides that were only meshed differently pass."""
    shell = replace(Skin.of(model.shell()), form=model.port.form)
    areas = np.cumsum(length(shell.area_vectors()))
    triangles = np.searchsorted(areas, (np.arange(_PROBES) + 0.5) / _PROBES * areas[-1])
    weights = np.random.default_rng(0).dirichlet(np.ones(3), _PROBES)
    probes = np.einsum("nk,nki->ni", weights, shell.vertices[shell.triangles[triangles]])
    _, _, distances = nearest_on_skin(shell, probes * [1, -1, 1])
    missed = probes[np.isinf(distances)]
    if len(missed) < 2:
        return []
    missed_area = len(missed) / _PROBES * areas[-1]
    x, y, z = missed[len(missed) // 2]
    return [
        Caution(
            "hull-sides-differ",
            f"The two sides differ, over about {square_metres(missed_area)} such as at x = {x:.2f}, "
            f"y = {y:.2f}, z = {z:.2f} m. Volumes and plates are of both, but sections are of the port side.",
        )
    ]

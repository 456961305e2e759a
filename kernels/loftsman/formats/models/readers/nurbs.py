"""What the readers of NURBS share: checking a surface, and sampling a curve."""

from __future__ import annotations

from typing import Callable

import numpy as np

from loftsman._arrays import Array, length, subdivide, unit
from loftsman.errors import InputError
from loftsman.formats.models.contents import check_numbers
from loftsman.geometry.surfaces.patch import Patch

# How far a chord may cut a curve, as a share of the curve's size: a twentieth of a millimetre in 50 m.
_SAG = 1e-6
_MOST_SAMPLES = 4000
# A curve with this many spans is already sampled finely by its knots alone.
_MANY_SPANS = _MOST_SAMPLES / 10
# Each round cuts a chord into at most so many parts, as one middle point is a rough measure of its sag.
_ROUNDS, _MOST_PARTS = 4, 16


def checked_patch(u_knots: Array, v_knots: Array, control: Array) -> Patch:
    """A patch from full knot vectors and homogeneous control points, unless they make no surface."""
    patch = Patch(np.asarray(u_knots, dtype=float), np.asarray(v_knots, dtype=float), control)
    for table in (patch.u_knots, patch.v_knots, control):
        check_numbers(table)
    sound = min(patch.degrees) > 0 and bool((control[..., 3] > 0).all())
    sound = sound and all((np.diff(knots) >= 0).all() for knots in (patch.u_knots, patch.v_knots))
    if not sound or min(len(patch.breaks(0)), len(patch.breaks(1))) < 2:
        raise InputError("a surface has unsound knots or weights", "Rebuild it, and save the file again")
    return patch


def sample_parameters(curve: Callable[[Array], Array], breaks: Array) -> Array:
    """Parameters, the breaks among them, at which a polyline follows a curve in space."""
    parameters = subdivide(breaks, 3 if len(breaks) < _MANY_SPANS else 1)
    for _ in range(_ROUNDS):
        points = curve(subdivide(parameters, 2))
        check_numbers(points)
        chords = np.diff(points[::2], axis=0)
        sags = length(np.cross(points[1::2] - points[:-1:2], unit(chords)))
        allowed_sag = max(_SAG * length(chords).sum(), 1e-300)
        # A chord's sag falls with the square of its length.
        parts = np.ceil(np.sqrt(sags / allowed_sag)).clip(1, _MOST_PARTS)
        if parts.max() == 1 or parts.sum() > _MOST_SAMPLES:
            break
        parameters = subdivide(parameters, parts)
    return parameters

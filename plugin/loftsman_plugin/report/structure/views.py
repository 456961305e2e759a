"""The model's plates seen from above and aft, coloured by a result. The starboard side is cut open."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex
from PIL import Image

from loftsman._arrays import Array, unit
from loftsman.structure.results import Strength
from loftsman_plugin.report.raster import Raster

# In pixels.
_WIDTH = 700
# A scale has so many bands of colour, each in so many shades, from this share of its brightness up to all of it.
_BANDS, _SHADES, _DARKEST = 20, 12, 0.45
# Magenta, for a value past the top of the scale.
_OVER = (1.0, 0.0, 1.0)
# In pixels: the nearness of the background, and the jump in nearness that shows one plate hiding another.
_FAR, _EDGE_JUMP = -1e3, 6
# Keeps a scale from having no length, and a value on a band's upper limit in that band.
_ROUNDING = 1e-9
_TOWARDS_EYE = unit(np.array([-0.5, -0.75, 0.55]))
_RIGHT = unit(np.cross([0, 0, 1], _TOWARDS_EYE))
_SCREEN = np.array([_RIGHT, np.cross(_TOWARDS_EYE, _RIGHT), _TOWARDS_EYE])


@dataclass(frozen=True, eq=False)
class View:
    """The plate that is seen at each pixel, or -1, and how brightly it is lit."""

    plates: Array
    light: Array

    @classmethod
    def of(cls, strength: Strength, shown: Array) -> View:
        """Draw the plates that are `shown`, less the starboard deck and side."""
        corners = strength.nodes[strength.plates]
        covering = np.isin(strength.plate_members, [strength.members.index(name) for name in ("deck", "side")])
        starboard = corners[..., 1].mean(axis=1) < 0
        kept = np.flatnonzero(shown & ~(covering & starboard))
        # Two triangles for each plate, in pixels.
        triangles = corners[kept][:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3, 3) @ _SCREEN.T
        points = triangles.reshape(-1, 3)
        triangles = (triangles - points.min(axis=0)) * _WIDTH / np.ptp(points[:, 0])
        raster = Raster.of(triangles, _WIDTH, int(triangles[..., 1].max()) + 1)
        normals = unit(np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]))
        light = (0.8 + 0.2 * np.abs(normals @ unit(np.array([0.2, 0.8, 0.6]))))[raster.seen]
        # Draw a dark line where one plate hides another. Without it, the inside would be one flat colour.
        nearness = np.maximum(raster.nearness, _FAR)
        for axis in (0, 1):
            light[np.abs(np.diff(nearness, axis=axis, prepend=_FAR)) > _EDGE_JUMP] *= 0.6
        return cls(np.where(raster.seen >= 0, kept[raster.seen // 2], -1), light)


class Field(NamedTuple):
    """A PNG of each hull, and the one scale that they share."""

    label: str
    pictures: list[bytes]
    colours: list[str]
    least: float
    most: float


def field_pictures(label: str, views: Sequence[View], values: Sequence[Array], top: float | None = None) -> Field:
    """Colour each view by its `values`, which are for every plate of its hull. A value past `top` is magenta."""
    seen = np.concatenate([by_plate[view.plates[view.plates >= 0]] for view, by_plate in zip(views, values)])
    most = top or max(float(np.abs(seen).max()), _ROUNDING)
    least = -most if seen.min() < 0 else 0.0
    colours = colormaps["RdBu_r" if least else "turbo"]((np.arange(_BANDS) + 0.5) / _BANDS)[:, :3]
    # Each band in each shade, and then white, make a palette. That is a tenth the size of full colour.
    shaded = np.vstack([colours, _OVER])[:, None] * np.linspace(_DARKEST, 1, _SHADES)[:, None]
    palette = np.rint(255 * np.append(shaded, [1, 1, 1])).astype(np.uint8)
    pictures = []
    for view, by_plate in zip(views, values):
        bands = np.clip(np.ceil((by_plate - least) / (most - least) * _BANDS - _ROUNDING) - 1, 0, _BANDS)
        shades = np.rint((view.light - _DARKEST).clip(0) / (1 - _DARKEST) * (_SHADES - 1))
        pixels = np.where(view.plates >= 0, bands[view.plates] * _SHADES + shades, shaded.size // 3)
        image = Image.fromarray(pixels[::-1].astype(np.uint8))
        image.putpalette(palette.tobytes())
        stream = io.BytesIO()
        image.save(stream, "png")
        pictures.append(stream.getvalue())
    return Field(label, pictures, [to_hex(tuple(colour)) for colour in colours], least, most)

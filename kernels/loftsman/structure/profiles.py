"""Rolled and built profiles, as a web with a flange on top."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from loftsman._arrays import Array
from loftsman.structure.elements.model import Beams

_FORMS = 'Give it in millimetres, as "FB 150x10", "HP 160x8", "L 200x100x10" or "T 600x10+150x12"'
# In millimetres: a part outside these sizes is taken for a mistake.
_THINNEST, _THICKEST, _WIDEST = 2, 100, 5000
# In millimetres: a bulb flat that is no higher has a wider equivalent flange.
_SMALL_BULB_FLAT = 120


class Profile(NamedTuple):
    """The cross-section of a stiffener, in metres. The web's height is without the flange."""

    web_height: float
    web_thickness: float
    flange_width: float = 0.0
    flange_thickness: float = 0.0

    @classmethod
    def from_name(cls, name: str) -> Profile:
        """Read a flat bar (FB), bulb flat (HP), angle (L) or tee (T). A bad name is a `ValueError`."""
        found = re.fullmatch(r"\s*([A-Z]+)\s*(\d.*?)\s*", name.upper())
        kind, sizes = (found[1], _millimetres(found[2])) if found else ("", [])
        if (kind, len(sizes)) in (("FB", 2), ("T", 4)):
            parts = sizes
        elif (kind, len(sizes)) == ("HP", 2):
            parts = _bulb_flat(*sizes)
        elif kind == "L" and len(sizes) in (3, 4):
            # An angle's height includes its flange.
            parts = [sizes[0] - sizes[-1], sizes[2], sizes[1], sizes[-1]]
        else:
            raise ValueError(_FORMS)
        for width, thickness in zip(parts[::2], parts[1::2]):
            if not (_THINNEST <= thickness <= _THICKEST and thickness < width <= _WIDEST):
                raise ValueError(
                    f"Each part must be {_THINNEST} to {_THICKEST} mm thick, and wider than that. {_FORMS}"
                )
        return cls(*(size / 1e3 for size in parts))

    @property
    def flange(self) -> Profile:
        """The flange alone, for a member whose web is modelled as plating."""
        return self._replace(web_height=0.0, web_thickness=0.0)

    def modulus(self, breadth: float, thickness: float) -> float:
        """The lesser section modulus, in m³, with so much plating attached."""
        _, inertia, fibre = self.with_plating(breadth, thickness)
        return inertia / fibre

    def with_plating(self, breadth: float, thickness: float) -> tuple[float, float, float]:
        """The area and inertia of both together, and the distance from their axis to the farthest fibre."""
        heights = np.array([thickness, self.web_height, self.flange_thickness])
        areas = heights * [breadth, self.web_thickness, self.flange_width]
        centres = np.cumsum(heights) - heights / 2
        axis = areas @ centres / areas.sum()
        inertia = areas @ ((centres - axis) ** 2 + heights**2 / 12)
        return float(areas.sum()), float(inertia), float(max(axis, heights.sum() - axis))

    def less_corrosion(self, loss: float) -> Profile:
        """With `loss` metres off each thickness, but with at least a quarter of it left."""
        web = max(self.web_thickness - loss, self.web_thickness / 4)
        flange = max(self.flange_thickness - loss, self.flange_thickness / 4)
        return self._replace(web_thickness=web, flange_thickness=flange)


def flange_named(name: str) -> Profile:
    """A flange with no web, from its width and thickness in millimetres, as 150x12."""
    try:
        return Profile(0.0, 0.0, *Profile.from_name("FB" + name.upper().replace("FB", ""))[:2])
    except ValueError:
        raise ValueError('Give its width and thickness in millimetres, as "150x12"') from None


def profile_beams(ends: Array, up: Array, sizes: Array) -> Beams:
    """Beams that stand on their nodes. `sizes` is (n, 4), as a profile's. An angle is taken to be symmetrical."""
    # Each is two rectangles, the web and then the flange. Heights run away from the plating.
    heights, widths = sizes[:, [0, 3]], sizes[:, [1, 2]]
    areas = heights * widths
    centres = np.cumsum(heights, axis=1) - heights / 2
    area = areas.sum(axis=1)
    offset = (areas * centres).sum(axis=1) / area
    in_plane = (areas * ((centres - offset[:, None]) ** 2 + heights**2 / 12)).sum(axis=1)
    # Of two parts, the web takes the shear in its plane and the flange that across it.
    shear_areas = 5 / 6 * np.where(areas.all(axis=1, keepdims=True), areas, area[:, None])
    return Beams(
        ends=ends,
        up=up,
        offset=offset,
        area=area,
        inertia=np.column_stack([in_plane, (areas * widths**2 / 12).sum(axis=1)]),
        shear_area=shear_areas,
        torsion=(areas * np.minimum(heights, widths) ** 2 / 3).sum(axis=1),
    )


def _millimetres(text: str) -> list[float]:
    parts = re.split(r"\s*[X×*+/]\s*", text.replace(",", "."))
    return [float(part) for part in parts] if all(re.fullmatch(r"\d+(\.\d+)?", part) for part in parts) else []


def _bulb_flat(height: float, thickness: float) -> list[float]:
    """A profile's four sizes, in millimetres, for the equivalent angle of the IACS Common Structural Rules."""
    flange = height / 9.2 - 2
    widening = 1.1 + (_SMALL_BULB_FLAT - height) ** 2 / 3000 if height <= _SMALL_BULB_FLAT else 1
    return [height - flange, thickness, widening * (thickness + height / 6.7 - 2), flange]

"""Steel sections, and what they can carry."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np

from loftsman._arrays import Array
from loftsman.structure.elements.model import Material

STEEL = Material()
# AISC 360, tables B4.1: a wall is slender past this many √(E / Fy) thicknesses, and a tube past so many E / Fy.
_OUTSTAND, _WALL, _WEB, _TUBE = 0.56, 1.49, 5.7, 0.11
# A tube's wall bears a plate along it with 5.5 Fy t², which for mild steel is this many t² √(E Fy).
_RING = 0.18
# A tube that lies on the deck is taken to have a saddle, as wide as this share of its diameter.
_SADDLE = 0.5
# In metres.
_THINNEST = 1e-3
# AISC 360, section E3: a column whose yield stress is over this many times its elastic one buckles elastically.
_ELASTIC_COLUMN = 2.25
_NAME = re.compile(r"\s*(TUBE|BOX|I)\s*(\d{1,4}(?:\.\d+)?(?:\s*[X×*+]\s*\d{1,4}(?:\.\d+)?)+)\s*")
_SIZE_COUNTS = {"TUBE": 2, "BOX": 3, "I": 4}
_FORMS = 'Give it in millimetres, as "TUBE 324x12.7", "BOX 800x600x20" or "I 1000x20+500x30"'


class Section(NamedTuple):
    """The properties of a steel section, in metres. Pairs are for bending in the plane of its depth, and across it.

    Attributes:
        modulus, twist_modulus: The moments for a unit of stress, in bending and in torsion.
        local_buckling: The stresses in compression and in bending, in Pa, past which its walls may buckle.
        bare_web: Areas that, times √(E Fy), are the loads that it bears with no stiffeners: on one flange, and on both.
        base, depth, web: The width on which it rests, its height, and the thickness of a web.
        warping: Its warping constant, if it is open.
    """

    area: float
    inertia: tuple[float, float]
    shear_area: tuple[float, float]
    torsion: float
    modulus: tuple[float, float]
    twist_modulus: float
    local_buckling: tuple[float, float]
    bare_web: tuple[float, float]
    base: float
    depth: float
    web: float
    warping: float | None = None

    @classmethod
    def from_name(cls, name: str) -> Section:
        """Raises `ValueError` unless the name is a shape and its sizes in millimetres.

        They are a tube's diameter and wall; a box's depth, width and wall; or an I's depth and web, and the width and
        thickness of its flanges.
        """
        found = _NAME.fullmatch(name.upper())
        sizes = [float(part) / 1e3 for part in re.split("[X×*+]", found[2])] if found else []
        if not found or len(sizes) != _SIZE_COUNTS[found[1]]:
            raise ValueError(_FORMS)
        shape = found[1]
        if shape == "TUBE":
            depth, wall = sizes
            width, web = depth, wall
        elif shape == "BOX":
            depth, width, wall = sizes
            web = wall
        else:
            depth, web, width, wall = sizes
        if min(sizes) < _THINNEST or 2 * wall >= depth or 2 * web >= width:
            raise ValueError(f"Its walls must be at least 1 mm thick, and leave a hollow. {_FORMS}")
        return _tube(depth, wall) if shape == "TUBE" else _flanged_section(depth, width, wall, web, shape == "BOX")

    def stress(self, loads: Array) -> Array:
        """Von Mises's, from (..., 6) end loads, as if the greatest direct and shear stresses met at one point."""
        axial, across, up, torque, strong, weak = np.moveaxis(np.abs(loads), -1, 0)
        direct = axial / self.area + strong / self.modulus[0] + weak / self.modulus[1]
        shear = np.hypot(up / self.shear_area[0], across / self.shear_area[1]) + torque / self.twist_modulus
        return np.sqrt(direct**2 + 3 * shear**2)

    def euler_stress(self, span: float) -> float:
        """The elastic buckling stress of a pinned strut, about its weaker axis."""
        return math.pi**2 * STEEL.youngs_modulus * min(self.inertia) / (self.area * span**2)

    def lateral_torsional_stress(self, span: float) -> float:
        """The elastic stress of lateral-torsional buckling under an even moment. A closed section does not tip."""
        if self.warping is None:
            return math.inf
        wave = math.pi**2 * STEEL.youngs_modulus / span**2
        twisting = STEEL.shear_modulus * self.torsion + wave * self.warping
        return math.sqrt(wave * self.inertia[1] * twisting) / self.modulus[0]

    def shear_buckling_stress(self, yield_stress: float) -> float:
        """Of a long web with no stiffeners, by the column curve. That is on the safe side for a tube."""
        rigidity = math.pi**2 * STEEL.youngs_modulus / (12 * (1 - STEEL.poisson**2))
        return column_stress(5.34 * rigidity * (self.web / self.depth) ** 2, yield_stress / math.sqrt(3))

    def buckling_stress(self, span: float, yield_stress: float) -> float:
        """What a real pinned strut bears, by the column curve."""
        return column_stress(self.euler_stress(span), min(yield_stress, self.local_buckling[0]))


def column_stress(elastic: float, yield_stress: float) -> float:
    """What a real column bears, from its elastic buckling stress, by the curve of AISC 360, section E3."""
    if yield_stress <= _ELASTIC_COLUMN * elastic:
        return 0.658 ** (yield_stress / elastic) * yield_stress
    return 0.877 * elastic


def _tube(diameter: float, wall: float) -> Section:
    """A round hollow section."""
    bore = diameter - 2 * wall
    area = math.pi * wall * (diameter - wall)
    inertia = math.pi * (diameter**4 - bore**4) / 64
    modulus = 2 * inertia / diameter
    local_buckling = _TUBE * STEEL.youngs_modulus * wall / diameter
    bare_wall = _RING * wall**2
    return Section(
        area=area,
        inertia=(inertia, inertia),
        shear_area=(area / 2, area / 2),
        torsion=2 * inertia,
        modulus=(modulus, modulus),
        twist_modulus=2 * modulus,
        local_buckling=(local_buckling, local_buckling),
        bare_web=(bare_wall, bare_wall),
        base=_SADDLE * diameter,
        depth=diameter,
        web=wall,
    )


def _flanged_section(depth: float, width: float, flange: float, web: float, is_box: bool) -> Section:
    """A box, which has two webs, or an I. `flange` and `web` are thicknesses."""
    web_depth = depth - 2 * flange
    webs = web * (2 if is_box else 1)
    strong = (width * depth**3 - (width - webs) * web_depth**3) / 12
    if is_box:
        weak = (depth * width**3 - web_depth * (width - webs) ** 3) / 12
        enclosed = (depth - flange) * (width - flange)
        torsion = 2 * enclosed**2 * flange / (depth + width - 2 * flange)
        twist_modulus = 2 * enclosed * flange
        flange_stockiness = _WALL * flange / (width - webs)
        warping = None
    else:
        weak = (2 * flange * width**3 + web_depth * web**3) / 12
        torsion = (2 * width * flange**3 + web_depth * web**3) / 3
        twist_modulus = torsion / max(flange, web)
        flange_stockiness = _OUTSTAND * flange / (width / 2)
        warping = weak * (depth - flange) ** 2 / 4
    # A wall is at its limit of slenderness when the stress is E times the square of its stockiness.
    in_compression, in_bending = (
        STEEL.youngs_modulus * min(flange_stockiness, limit * web / web_depth) ** 2 for limit in (_WALL, _WEB)
    )
    # Crippling and buckling of the web, by AISC 360 J10.3 and J10.5, under a load with no length.
    crippling_area = 0.8 * webs * math.sqrt(web * flange)
    buckling_area = 24 * webs * web**2 / web_depth
    flange_area = 2 * width * flange
    return Section(
        area=flange_area + web_depth * webs,
        inertia=(strong, weak),
        shear_area=(web_depth * webs, flange_area / 1.2),
        torsion=torsion,
        modulus=(2 * strong / depth, 2 * weak / width),
        twist_modulus=twist_modulus,
        local_buckling=(in_compression, in_bending),
        bare_web=(crippling_area, buckling_area),
        base=width,
        depth=depth,
        web=web,
        warping=warping,
    )

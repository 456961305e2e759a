"""Where a hull may change."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length
from loftsman.bulb.settings import BulbSettings
from loftsman.errors import InputError
from loftsman.geometry.mesh import Mesh
from loftsman.hydrostatics.immersion import Immersion, SectionalAreas
from loftsman.resistance.meshing.surface_grid import StripBounds
from loftsman.resistance.ship import Ship

# Shares of the greatest section's area. The middle body has at least the first, and the forebody less than the second.
_MIDDLE = 0.8
_FULL = 0.98
# The bulb starts from where the bilge has turned so far up from the bottom.
_BILGE = np.radians(15)
# A given bottom is at least this share of the draught under the water.
_SHALLOWEST_BOTTOM = 0.15
# Shares of the length: what is left alone at the ends, the shortest extent, and the longest one for a bow.
_CLEAR = 0.04
_SHORTEST = 0.1
_LONGEST_BOW = 0.5
# A forebody that is found is between these shares of the length.
_SHORTEST_FOREBODY = 0.25
_LONGEST_FOREBODY = 0.45
# The shares of the length by which a given extent may pass the stem, and a given bottom the keel.
_PAST_STEM = 1e-6
_PAST_KEEL = 1e-4
# How far a unit normal must point inboard, or aft, for its face to be cut into by a move the other way.
_FACING = 0.03
# Such faces are ignored while they add up to less than this share of the area.
_SPECKS = 1e-4
# In metres: a guard against rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Region:
    """The part of a hull that may change, in metres and ship axes.

    Attributes:
        aft, fore, bottom, waterline: The x and the z between which the bulb lies.
        length: The ship's wetted length.
        limits: The x between which anything may change.
        inboard, nose: The y outside which nothing faces inboard, and the x ahead of which nothing faces aft.
        breadths: By row: stations, and the greatest half-breadth at each under water and at any height.
    """

    aft: float
    fore: float
    bottom: float
    waterline: float
    length: float
    limits: tuple[float, float]
    inboard: float
    nose: float
    breadths: Array

    @classmethod
    def of(cls, solid: Mesh, ship: Ship, settings: BulbSettings) -> Region:
        """The region that suits the hull, or that the settings give. One that is not sound is refused."""
        lobes = ship.at_rest.lobes
        if not lobes:
            raise InputError("a bulb can be fitted only to a single hull that floats", "Check the waterline")
        if len(lobes) > 1 or not lobes[0].central:
            raise InputError("it has several hulls side by side, and a bulb is for one", "Give a monohull")
        waterline = float(ship.origin[2])
        unit = ship.unit
        wet = Immersion.of(solid, waterline)
        stations, fullness = _fullness(wet)
        bow = float(stations[-1])
        # The shoulder of a blunt stern, as the water behind it does not follow a change.
        stern = float(ship.origin[0] - unit * StripBounds(ship.at_rest, lobes[0]).stern.shoulders[:, 0].min())

        if settings.region == "side":
            limits = (stern + _CLEAR * unit, bow - _CLEAR * unit)
            aft, fore = np.clip(stations[fullness >= _MIDDLE][[0, -1]], *limits).tolist()
            bottom = _turn_of_bilge(solid, float(np.median(stations[fullness >= _FULL])), waterline)
        else:
            limits = (stern + _CLEAR * unit, bow)
            last_full = stations[fullness >= _FULL][-1]
            aft = float(np.clip(last_full, bow - _LONGEST_FOREBODY * unit, bow - _SHORTEST_FOREBODY * unit))
            fore = bow
            bottom = waterline - ship.at_rest.depth * unit
        if settings.extent is not None:
            aft, fore = limits = _given_extent(settings.extent, settings.region, stern, bow, unit)
        if settings.bottom is not None:
            bottom = settings.bottom
            _check_bottom(bottom, settings.region, ship)

        points, normals = wet.corners + wet.origin, wet.area_vectors
        within = (points[..., 0].max(axis=1) > aft) & (points[..., 0].min(axis=1) < fore)
        within &= (points[..., 2].max(axis=1) > bottom) & (points[..., 1].min(axis=1) > -_ROUNDING)
        return cls(
            aft=aft,
            fore=fore,
            bottom=bottom,
            waterline=waterline,
            length=unit,
            limits=limits,
            inboard=_last_facing_back(points[within, :, 1], normals[within], 1, 0.0),
            nose=_last_facing_back(points[within, :, 0], normals[within], 0, aft),
            breadths=_breadths(solid, stations[1:-1:3], waterline),
        )

    def half_breadth(self, x: Array) -> Array:
        return np.interp(x, self.breadths[0], self.breadths[1])

    def room(self, x: Array, increase: float) -> Array:
        """The share by which each section may widen, for the beam to grow by `increase` under water and over it."""
        stations, *breadths = self.breadths
        # How many times each section goes into the beam: under water, and at any height.
        ratios = [row.max() / np.maximum(np.interp(x, stations, row), 1e-3 * row.max()) for row in breadths]
        return (1 + increase) * np.minimum(*ratios) - 1


def _fullness(wet: Immersion) -> tuple[Array, Array]:
    """Even stations from aft, in ship axes, and each one's immersed area as a share of the greatest."""
    sections = SectionalAreas(wet)
    stations = np.linspace(sections.aft, sections.fore, 201)
    areas = sections.at(stations)
    return stations + wet.origin[0], areas / areas.max()


def _given_extent(
    extent: tuple[float, float], region: str, stern: float, bow: float, unit: float
) -> tuple[float, float]:
    """The user's aft and fore x, checked against a hull that is `unit` long. A bow's extent runs to the stem."""
    aft = min(extent)
    fore = max(extent) if region == "side" else bow
    if not (stern <= aft <= fore - _SHORTEST * unit and fore <= bow + _PAST_STEM * unit):
        raise InputError(
            f"the hull cannot be changed from x = {aft:g} to {fore:g} m",
            f"Give an --extent of {_SHORTEST * unit:.3g} m or more, between {stern:.4g} and {bow:.4g} m",
        )
    if region == "bow" and fore - aft > _LONGEST_BOW * unit:
        raise InputError(
            f"from x = {aft:g} m is more than the forebody",
            f"Start the --extent at {bow - _LONGEST_BOW * unit:.4g} m or ahead of it, or use --region side",
        )
    return aft, fore


def _check_bottom(bottom: float, region: str, ship: Ship) -> None:
    draught = ship.at_rest.depth * ship.unit
    lowest = ship.origin[2] - draught
    highest = ship.origin[2] - draught * _SHALLOWEST_BOTTOM
    if region != "side" or not lowest - _PAST_KEEL * ship.unit < bottom < highest:
        raise InputError(
            f"the change cannot start from z = {bottom:g} m",
            f"Give --bottom only for a side bulb, from {lowest:.4g} to {highest:.4g} m",
        )


def _last_facing_back(places: Array, vectors: Array, axis: int, least: float) -> float:
    """The greatest place on an axis, from `least` on, of the triangles that face back along it, less specks.

    `places` is (triangles, 3), for their corners, and `vectors` has their area vectors.
    """
    areas = length(vectors)
    tips = places.max(axis=1)
    facing = np.flatnonzero((vectors[:, axis] < -_FACING * areas) & (places.min(axis=1) >= least - _ROUNDING))
    order = facing[np.argsort(-tips[facing])]
    past_specks = np.cumsum(-vectors[order, axis]) > _SPECKS * areas.sum()
    return float(tips[order][past_specks].max(initial=least))


def _turn_of_bilge(solid: Mesh, x: float, waterline: float) -> float:
    """The z of the lowest part of the outer half of a section that is not bottom. A skeg is inboard of that."""
    segments = _segments(solid, x).reshape(-1, 2, 2)
    segments = segments[segments[..., 1].min(axis=1) < waterline]
    y, z = segments[..., 0], segments[..., 1]
    rises = np.abs(z[:, 1] - z[:, 0]) > np.sin(_BILGE) * length(segments[:, 1] - segments[:, 0])
    turned = z[rises & (y.max(axis=1) > 0.5 * y.max())].min(initial=waterline)
    # It is never above half the draught.
    return float(min(turned, (z.min() + waterline) / 2))


def _breadths(solid: Mesh, stations: Array, waterline: float) -> Array:
    """(3, stations): each x, and the greatest half-breadth there under water and at any height."""
    rows = []
    for x in stations.tolist():
        y, z, next_y, next_z = _segments(solid, x).T
        crosses = (z < waterline) != (next_z < waterline)
        at_water = y[crosses] + (next_y - y)[crosses] * (waterline - z[crosses]) / (next_z - z)[crosses]
        rows.append((x, np.append(y[z < waterline], at_water).max(initial=0), y.max(initial=0)))
    return np.transpose(rows)


def _segments(solid: Mesh, x: float) -> Array:
    """(n, 4): the y and z at both ends of each straight piece of the section at x."""
    lines = [np.hstack([line[:-1], line[1:]]) for line in solid.cut(x)]
    return np.vstack([np.empty((0, 4)), *lines])

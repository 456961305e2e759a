"""Where a hull may change."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length
from loftsman.bulb.settings import BulbSettings
from loftsman.errors import InputError
from loftsman.geometry.mesh import Mesh
from loftsman.hydrostatics.immersion import Immersion, SectionalAreas
from loftsman.resistance.meshing.surface_grid import Outline
from loftsman.resistance.ship import Ship

# The middle body has this share of the greatest section, and the forebody begins where that is less than the second.
_MIDDLE, _FULL = 0.8, 0.98
# The bulb starts from where the bilge has turned so far up from the bottom.
_BILGE = np.radians(15)
# Shares of the length.
_CLEAR, _SHORTEST, _LONGEST_BOW = 0.04, 0.1, 0.5
# How far a normal must point inboard, or aft, for its face to be cut into by a move the other way.
_FACING = 0.03


@dataclass(frozen=True, eq=False)
class Region:
    """In ship axes.

    Attributes:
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
    def of(cls, solid: Mesh, ship: Ship, given: BulbSettings) -> Region:
        lobes, waterline, unit = ship.at_rest.lobes, float(ship.origin[2]), ship.unit
        if not lobes:
            raise InputError("a bulb can be fitted only to a single hull that floats", "Check the waterline")
        if len(lobes) > 1 or not lobes[0].central:
            raise InputError("it has several hulls side by side, and a bulb is for one", "Give a monohull")
        wet = Immersion.of(solid, waterline)
        sections = SectionalAreas(wet)
        stations = np.linspace(sections.aft, sections.fore, 201)
        areas, stations = sections.at(stations), stations + wet.origin[0]
        fullness, bow = areas / areas.max(), float(stations[-1])
        stern = float(ship.origin[0] - unit * Outline(ship.at_rest, lobes[0]).stern.shoulders[:, 0].min())
        limits = (stern + _CLEAR * unit, bow - _CLEAR * unit * (given.region == "side"))

        if given.region == "side":
            aft, fore = np.clip(stations[fullness >= _MIDDLE][[0, -1]], *limits).tolist()
            bottom = _turn_of_bilge(solid, float(np.median(stations[fullness >= _FULL])), waterline)
        else:
            aft, fore = float(np.clip(stations[fullness >= _FULL][-1], bow - 0.45 * unit, bow - 0.25 * unit)), bow
            bottom = waterline - ship.at_rest.depth * unit
        if given.extent is not None:
            aft, fore = min(given.extent), max(given.extent) if given.region == "side" else bow
            if not (stern <= aft <= fore - _SHORTEST * unit and fore <= bow + 1e-6 * unit):
                raise InputError(
                    f"the hull cannot be changed from x = {aft:g} to {fore:g} m",
                    f"Give an --extent of {_SHORTEST * unit:.3g} m or more, between {stern:.4g} and {bow:.4g} m",
                )
            if given.region == "bow" and fore - aft > _LONGEST_BOW * unit:
                raise InputError(
                    f"from x = {aft:g} m is more than the forebody",
                    f"Start the --extent at {bow - _LONGEST_BOW * unit:.4g} m or ahead of it, or use --region side",
                )
            limits = (aft, fore)
        if given.bottom is not None:
            bottom, (lowest, highest) = given.bottom, waterline - ship.at_rest.depth * unit * np.array([1, 0.15])
            if given.region != "side" or not lowest - 1e-4 * unit < bottom < highest:
                raise InputError(
                    f"the change cannot start from z = {bottom:g} m",
                    f"Give --bottom only for a side bulb, from {lowest:.4g} to {highest:.4g} m",
                )
        points, normals = wet.corners + wet.origin, wet.area_vectors
        within = (points[..., 0].max(axis=1) > aft) & (points[..., 0].min(axis=1) < fore)
        within &= (points[..., 2].max(axis=1) > bottom) & (points[..., 1].min(axis=1) > -1e-9)
        inboard = _reach(points[within, :, 1], normals[within], 1, 0.0)
        nose = _reach(points[within, :, 0], normals[within], 0, aft)
        breadths = _breadths(solid, stations[1:-1:3], waterline)
        return cls(aft, fore, bottom, waterline, unit, limits, inboard, nose, breadths)

    def half_breadth(self, x: Array) -> Array:
        return np.interp(x, self.breadths[0], self.breadths[1])

    def room(self, x: Array, increase: float) -> Array:
        """The share by which each section may widen, for the beam to grow by `increase` under water and over it."""
        stations, *breadths = self.breadths
        shares = [own.max() / np.maximum(np.interp(x, stations, own), 1e-3 * own.max()) for own in breadths]
        return (1 + increase) * np.minimum(*shares) - 1


def _reach(places: Array, vectors: Array, axis: int, least: float) -> float:
    """The greatest place of the triangles that face back along an axis, less specks."""
    areas, tips = length(vectors), places.max(axis=1)
    facing = np.flatnonzero((vectors[:, axis] < -_FACING * areas) & (places.min(axis=1) >= least - 1e-9))
    order = facing[np.argsort(-tips[facing])]
    return float(tips[order][np.cumsum(-vectors[order, axis]) > 1e-4 * areas.sum()].max(initial=least))


def _turn_of_bilge(solid: Mesh, x: float, waterline: float) -> float:
    """The z of the lowest part of the outer half of a section that is not bottom. A skeg is inboard of that."""
    steps = np.vstack([np.stack([line[:-1], line[1:]], axis=1) for line in solid.cut(x)])
    steps = steps[steps[..., 1].min(axis=1) < waterline]
    y, z = steps[..., 0], steps[..., 1]
    rises = np.abs(z[:, 1] - z[:, 0]) > np.sin(_BILGE) * length(steps[:, 1] - steps[:, 0])
    turned = z[rises & (y.max(axis=1) > 0.5 * y.max())].min(initial=waterline)
    return float(min(turned, (z.min() + waterline) / 2))


def _breadths(solid: Mesh, stations: Array, waterline: float) -> Array:
    rows = []
    for x in stations.tolist():
        steps = np.vstack([np.empty((0, 4)), *(np.hstack([line[:-1], line[1:]]) for line in solid.cut(x))])
        y, z, next_y, next_z = steps.T
        crosses = (z < waterline) != (next_z < waterline)
        at_water = y[crosses] + (next_y - y)[crosses] * (waterline - z[crosses]) / (next_z - z)[crosses]
        rows.append((x, np.append(y[z < waterline], at_water).max(initial=0), y.max(initial=0)))
    return np.transpose(rows)

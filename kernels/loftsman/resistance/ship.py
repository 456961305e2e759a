"""A hull afloat, in flow axes, and the way back to its own."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.hydrostatics.body import Body
from loftsman.hydrostatics.cautions import mesh_cautions
from loftsman.hydrostatics.upright import immerse
from loftsman.resistance.meshing.triangle_soup import TriangleSoup
from loftsman.resistance.meshing.wetted import Wetted, port_side
from loftsman.resistance.settings import ResistanceSettings


@dataclass(frozen=True, eq=False)
class Ship:
    """`origin` and `unit`, the wetted length, place the flow axes. `length` is the one in the Froude number.

    The flow's own unit is not that length, so that the panels do not depend on what a user calls it.
    """

    origin: Array
    unit: float
    length: float
    port: TriangleSoup
    at_rest: Wetted
    warnings: tuple[Caution, ...]

    @classmethod
    def of(cls, hull: Hull, given: ResistanceSettings) -> Ship:
        body = Body.of(hull)
        wet = immerse(body, given)
        x, edges = wet.corners[..., 0], wet.waterline_edges()[..., 0]
        ends = edges if len(edges) else x
        origin, unit = np.array([wet.origin[0] + (ends.min() + ends.max()) / 2, 0, wet.origin[2]]), float(np.ptp(x))
        # The struts of a deep body make a waterline that says nothing of its waves.
        length = given.length or (float(np.ptp(ends)) if np.ptp(ends) > 0.5 * unit else unit)
        _check(given, unit, length, float(np.ptp(wet.corners[..., 1])))
        port = port_side(body.solid, origin, unit, given.spacing)
        at_rest = Wetted.of(port)
        if not at_rest.lobes:
            _check_submerged(body, given, origin[2])
        return cls(origin, unit, length, port, at_rest, tuple(mesh_cautions(body, wet)))

    def own_froude(self, froude: float) -> float:
        return froude * float(np.sqrt(self.length / self.unit))

    def in_ship_axes(self, points: Array) -> Array:
        return points * [-self.unit, self.unit, self.unit] + self.origin


def _check(given: ResistanceSettings, unit: float, length: float, beam: float) -> None:
    if not 0.2 < length / unit < 5:
        raise InputError(
            f"the length is given as {length:g} m, but the hull is {unit:.4g} m long under water",
            "Give --length in metres, and check the hull's --units and --scale",
        )
    if given.spacing is not None and not 1.02 * beam < given.spacing < 5 * unit:
        raise InputError(
            f"hulls that are {beam:.4g} m wide cannot be a catamaran at a spacing of {given.spacing:g} m",
            f"Give the distance between their centrelines, from {1.02 * beam:.4g} to {5 * unit:.4g} m",
        )


def _check_submerged(body: Body, given: ResistanceSettings, level: float) -> None:
    if level > body.flooding_height:
        raise InputError(
            f"the water, at z = {level:g} m, is over the whole hull, which is open from z = {body.flooding_height:g} m",
            "Give a lower --waterline or --draft. Only a closed body can run submerged",
        )
    if given.free:
        raise InputError("a submerged body has no waterplane to sink and trim on", "Leave out --free")

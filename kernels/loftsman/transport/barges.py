"""Swim-ended barges from their particulars. x is from the stern, and z from the bottom."""

from __future__ import annotations

from typing import Annotated, Optional

import numpy as np
from pydantic import Field, model_validator

from loftsman._settings import UserSettings
from loftsman.geometry.mesh import Mesh, grid_triangles
from loftsman.hydrostatics.body import Body

_Size = Annotated[float, Field(gt=0.01, le=1000)]
_Reach = Annotated[float, Field(ge=0, le=1000)]
# Triangles that close an end, by the corners of `Lines._section`.
_END = np.array([[9, 0, 1], [9, 1, 2], [9, 2, 8], [8, 2, 3], [8, 3, 7], [6, 7, 3], [6, 3, 4], [6, 4, 5]])


class Lines(UserSettings):
    """A barge's form, in metres. A rake is its length and its rise. The tunnel is its width and its depth."""

    length: _Size
    beam: _Size
    depth: _Size
    bow_rake: tuple[_Reach, _Reach] = (0, 0)
    stern_rake: tuple[_Reach, _Reach] = (0, 0)
    tunnel: Optional[tuple[_Size, _Size]] = None

    @model_validator(mode="after")
    def _check_fit(self) -> Lines:
        rakes = self.bow_rake, self.stern_rake
        if sum(rake[0] for rake in rakes) > self.length or any(rake[1] > self.depth for rake in rakes):
            raise ValueError("Give each rake as [length, rise], within the barge's length and depth")
        if any(bool(rake[0]) != bool(rake[1]) for rake in rakes):
            raise ValueError("Give each rake both a length and a rise, or leave it out")
        if self.tunnel and (self.tunnel[0] >= self.beam or self.tunnel[1] >= self.depth):
            raise ValueError("Give the tunnel as [width, depth], within the barge's beam and depth")
        return self

    def body(self) -> Body:
        """The closed hull, with flat faces between its sections."""
        stern_length, stern_rise = self.stern_rake
        bow_length, bow_rise = self.bow_rake
        knuckles = [0, stern_length, self.length - bow_length, self.length]
        rises = [stern_rise, 0, 0, bow_rise]
        roof = self.tunnel[1] if self.tunnel else 0
        stations = list(knuckles)
        # There is also a section where the tunnel runs out into each rake.
        if stern_rise > roof:
            stations.append(stern_length * (1 - roof / stern_rise))
        if bow_rise > roof:
            stations.append(self.length - bow_length * (1 - roof / bow_rise))

        rings = np.array([self._section(x, float(np.interp(x, knuckles, rises)), roof) for x in np.unique(stations)])
        numbers = np.arange(rings.size // 3).reshape(rings.shape[:2])
        sides = grid_triangles(np.column_stack([numbers, numbers[:, 0]]).T)
        triangles = np.vstack([sides, numbers[0][_END[:, ::-1]], numbers[-1][_END]])
        solid = Mesh(rings.reshape(-1, 3), triangles).welded(1e-7)
        return Body(solid, len(solid.triangles), 0.0, np.inf)

    def _section(self, x: float, bottom: float, roof: float) -> list[tuple[float, float, float]]:
        """Ten corners: along the bottom from starboard, over the tunnel's `roof`, and back along the deck."""
        side = self.beam / 2
        inner = self.tunnel[0] / 2 if self.tunnel else self.beam / 4
        roof = max(roof, bottom)
        underside = [(-side, bottom), (-inner, bottom), (-inner, roof), (inner, roof), (inner, bottom), (side, bottom)]
        deck = [(y, self.depth) for y in (side, inner, -inner, -side)]
        return [(x, y, z) for y, z in underside + deck]

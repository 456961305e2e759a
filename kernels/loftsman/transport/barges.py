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
    """Metres. A rake is its length and its rise; the tunnel, on the centreline, its width and its depth."""

    length: _Size
    beam: _Size
    depth: _Size
    bow_rake: tuple[_Reach, _Reach] = (0, 0)
    stern_rake: tuple[_Reach, _Reach] = (0, 0)
    tunnel: Optional[tuple[_Size, _Size]] = None

    @model_validator(mode="after")
    def _fits(self) -> Lines:
        rakes = self.bow_rake, self.stern_rake
        if sum(rake[0] for rake in rakes) > self.length or any(rake[1] > self.depth for rake in rakes):
            raise ValueError("Give each rake as [length, rise], within the barge's length and depth")
        if any(bool(rake[0]) != bool(rake[1]) for rake in rakes):
            raise ValueError("Give each rake both a length and a rise, or leave it out")
        if self.tunnel and (self.tunnel[0] >= self.beam or self.tunnel[1] >= self.depth):
            raise ValueError("Give the tunnel as [width, depth], within the barge's beam and depth")
        return self

    def body(self) -> Body:
        (stern, aft_rise), (bow, fore_rise) = self.stern_rake, self.bow_rake
        knuckles, rises = [0, stern, self.length - bow, self.length], [aft_rise, 0, 0, fore_rise]
        roof = self.tunnel[1] if self.tunnel else 0
        # Where the tunnel runs out into each rake.
        stations = [*knuckles, *([stern * (1 - roof / aft_rise)] if aft_rise > roof else [])]
        stations += [self.length - bow * (1 - roof / fore_rise)] if fore_rise > roof else []
        rings = np.array([self._section(x, float(np.interp(x, knuckles, rises)), roof) for x in np.unique(stations)])
        numbers = np.arange(rings.size // 3).reshape(rings.shape[:2])
        sides = grid_triangles(np.column_stack([numbers, numbers[:, 0]]).T)
        triangles = np.vstack([sides, numbers[0][_END[:, ::-1]], numbers[-1][_END]])
        solid = Mesh(rings.reshape(-1, 3), triangles).welded(1e-7)
        return Body(solid, len(solid.triangles), 0.0, np.inf)

    def _section(self, x: float, bottom: float, roof: float) -> list[tuple[float, float, float]]:
        side, inner, roof = self.beam / 2, self.tunnel[0] / 2 if self.tunnel else self.beam / 4, max(roof, bottom)
        y = [-side, -inner, -inner, inner, inner, side, side, inner, -inner, -side]
        return [(x, *place) for place in zip(y, [bottom, bottom, roof, roof, bottom, bottom, *[self.depth] * 4])]

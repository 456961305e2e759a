"""Which plates of a changed hull differ from its parent's shell."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from loftsman._arrays import Array, as_linestring
from loftsman.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.plates.plate import Plate
from loftsman.plates.stock import clear_of_frames

# Of the hull's length: about 2 mm on a ship. Less is not renewed.
_MOVED = 2.5e-5
_STATIONS = 160


@dataclass(frozen=True, eq=False)
class Change:
    """At each `x` where the hulls differ, the parent's and the new section. `butts` lie just beyond the change."""

    x: Array
    sections: tuple[tuple[Array, Array], ...]
    butts: tuple[float, ...]
    least: float
    spacing: float

    @property
    def span(self) -> tuple[float, float]:
        """A range of x outside which no plate has its middle and is changed."""
        aft = [butt for butt in self.butts if butt < self.x[0]]
        fore = [butt for butt in self.butts if butt > self.x[-1]]
        return max(aft, default=-np.inf), min(fore, default=np.inf)

    def touches(self, plate: Plate) -> bool:
        aft, fore = plate.points[..., 0].min(), plate.points[..., 0].max()
        within = np.flatnonzero((self.x > aft) & (self.x < fore))
        if len(within):
            mesh = plate.mesh()
            return any(self._moved(k, line) for k in within.tolist() for line in mesh.cut(self.x[k]))
        # Too short to be cut by a station, it goes by the nearest.
        nearest = int(np.abs(self.x - (aft + fore) / 2).argmin())
        beside = abs(self.x[nearest] - (aft + fore) / 2) < 0.75 * self.spacing
        on_section = shapely.shortest_line(
            as_linestring(self.sections[nearest][1]), shapely.points(plate.points[::4, ::4, 1:])
        )
        return bool(beside and self._moved(nearest, shapely.get_coordinates(on_section)[::2]))

    def _moved(self, station: int, points: Array) -> bool:
        """A plate's facets miss both sections a little, so it is the difference that tells."""
        old, new = (shapely.distance(as_linestring(line), shapely.points(points)) for line in self.sections[station])
        return bool((old - new).max() > self.least)


def change_between(parent: Hull, hull: Hull) -> Change:
    (aft, fore), ends = hull._ends, parent._ends
    spacing, least = (fore - aft) / _STATIONS, _MOVED * (fore - aft)
    changed = {}
    for x in (aft + spacing * (np.arange(_STATIONS) + 0.5)).tolist():
        new = hull.section(x).points
        # Beyond the parent's ends, all is new.
        old = parent.section(x).points if ends[0] < x < ends[1] else new[:1] + 1e6
        if shapely.distance(as_linestring(old), shapely.points(new)).max() > least:
            changed[x] = old, new
    if not changed:
        raise InputError(
            f"the changed hull is within {least * 1e3:.2g} mm of its parent everywhere", "Give a hull that differs"
        )
    frames = np.array([frame.x for frame in hull.frames])
    butts = []
    for x, outward in ((min(changed), -1), (max(changed), 1)):
        butt = x + outward * spacing
        butts += [clear_of_frames(butt, frames, outward)] * (aft + 2 * spacing < butt < fore - 2 * spacing)
    return Change(np.array(list(changed)), tuple(changed.values()), tuple(butts), least, spacing)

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

# Of the hull's length: about 2 mm on a ship. Shell that has moved by less is not renewed.
_MOVED = 2.5e-5
# The two hulls are compared at so many stations.
_STATIONS = 160
# In station spacings. A plate that no station cuts is judged by one that is within this of its middle.
_BESIDE = 0.75
# In station spacings. No butt is added nearer than this to an end of the hull.
_END_CLEARANCE = 2
# In metres. A section is moved so far to stand for one that the parent does not have.
_FAR = 1e6


@dataclass(frozen=True, eq=False)
class Change:
    """Where a changed hull differs from its parent, in metres.

    Attributes:
        x: The stations at which they differ, from aft.
        sections: At each of those, the parent's section and the new one, as (n, 2) y and z.
        butts: The x of the butts that are added just beyond the change.
        least: How far the shell must have moved to be renewed.
        spacing: Of the stations at which they were compared.
    """

    x: Array
    sections: tuple[tuple[Array, Array], ...]
    butts: tuple[float, ...]
    least: float
    spacing: float

    @property
    def span(self) -> tuple[float, float]:
        """The range of x within which every changed plate has its middle."""
        aft = [butt for butt in self.butts if butt < self.x[0]]
        fore = [butt for butt in self.butts if butt > self.x[-1]]
        return max(aft, default=-np.inf), min(fore, default=np.inf)

    def touches(self, plate: Plate) -> bool:
        """Whether a port plate of the new hull lies off the parent's shell."""
        aft, fore = plate.points[..., 0].min(), plate.points[..., 0].max()
        stations = np.flatnonzero((self.x > aft) & (self.x < fore)).tolist()
        if stations:
            mesh = plate.mesh()
            return any(self._has_moved(station, line) for station in stations for line in mesh.cut(self.x[station]))

        # It is too short to be cut by a station, so the part of the nearest section that it faces is judged.
        distances = np.abs(self.x - (aft + fore) / 2)
        nearest = int(distances.argmin())
        if not distances[nearest] < _BESIDE * self.spacing:
            return False
        _, new_section = self.sections[nearest]
        links = shapely.shortest_line(as_linestring(new_section), shapely.points(plate.points[::4, ::4, 1:]))
        return self._has_moved(nearest, shapely.get_coordinates(links)[::2])

    def _has_moved(self, station: int, points: Array) -> bool:
        """A plate's facets miss both sections a little, so its distances from the two are compared."""
        old, new = (shapely.distance(as_linestring(line), shapely.points(points)) for line in self.sections[station])
        return bool((old - new).max() > self.least)


def change_between(parent: Hull, hull: Hull) -> Change:
    """Compare their sections. Raises `InputError` if they are the same."""
    aft, fore = hull._ends
    parent_aft, parent_fore = parent._ends
    spacing = (fore - aft) / _STATIONS
    least = _MOVED * (fore - aft)
    changed = {}
    for x in (aft + spacing * (np.arange(_STATIONS) + 0.5)).tolist():
        new = hull.section(x).points
        # Beyond the parent's ends, all is new.
        old = parent.section(x).points if parent_aft < x < parent_fore else new[:1] + _FAR
        if shapely.distance(as_linestring(old), shapely.points(new)).max() > least:
            changed[x] = old, new
    if not changed:
        raise InputError(
            f"the changed hull is within {least * 1e3:.2g} mm of its parent everywhere", "Give a hull that differs"
        )

    frames = np.array([frame.x for frame in hull.frames])
    butts = []
    for last_changed, outward in ((min(changed), -1), (max(changed), 1)):
        butt = last_changed + outward * spacing
        if aft + _END_CLEARANCE * spacing < butt < fore - _END_CLEARANCE * spacing:
            butts.append(clear_of_frames(butt, frames, outward))
    return Change(np.array(list(changed)), tuple(changed.values()), tuple(butts), least, spacing)

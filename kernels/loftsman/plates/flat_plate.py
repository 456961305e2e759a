"""A developed plate."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from loftsman._arrays import Array, at_index, distances_along
from loftsman._messages import Caution
from loftsman._stored import Stored
from loftsman.geometry.mesh import Mesh
from loftsman.plates.plate import EDGES, SIDES, Plate, grid_mesh
from loftsman.plates.stock import FIT_TOLERANCE, turn_to_fit

LINES = ("lower seam", "geodesic", "upper seam")


@dataclass(frozen=True)
class Bay:
    """One line between two frames or butts: its formed and flat lengths, in metres."""

    line: str
    aft: str
    fore: str
    formed: float
    flat: float

    @property
    def strain(self) -> float:
        """(d − D) / D, the paper's formula 2: positive where there is extra length to shrink away."""
        return self.flat / self.formed - 1


@dataclass(frozen=True, eq=False)
class FlatPlate(Stored):
    """A plate laid flat, seen from inside the ship, with its length along x. All in metres.

    Attributes:
        plate: The plate on the hull.
        method, forming, thickness: How it was developed.
        shape: "flat", "single", "shell", "saddle" or "mixed".
        formed: (rows, columns, 3) points of the plate's grid on its neutral surface.
        flat: (rows, columns, 2) the same points on the flat plate.
        strains: (triangles, 2) principal forming strains, formed length over flat length less one, for
            the triangles of `mesh()`. Shrinkage is negative.
        geodesic_formed, geodesic_flat: Where the guideline crosses each row, or the nearer seam.
        geodesic_inside: Whether it is on the plate at each row.
        warnings: What to check before cutting it.
    """

    plate: Plate
    method: str
    forming: str
    thickness: float
    shape: str
    formed: Array
    flat: Array
    strains: Array
    geodesic_formed: Array
    geodesic_flat: Array
    geodesic_inside: Array
    warnings: tuple[Caution, ...] = ()

    def __getstate__(self) -> dict[str, Any]:
        """Without what is cached, which is larger than the plate and quick to find again."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def id(self) -> str:
        return self.plate.id

    @cached_property
    def area(self) -> float:
        """The formed area at the neutral surface."""
        return self.mesh().area

    @cached_property
    def peak_strain(self) -> float:
        return float(np.abs(self.strains).max())

    @cached_property
    def size(self) -> tuple[float, float]:
        """Length and width of the rectangle that holds it."""
        return float(self.flat[..., 0].max()), float(self.flat[..., 1].max())

    @cached_property
    def outline(self) -> Array:
        """(n, 2) the line to cut, anticlockwise, without its first point repeated."""
        edges = (self.flat[edge] for edge in EDGES.values())
        points = np.vstack([simplify_line(edge)[:-1] for edge in edges if np.ptp(edge, axis=0).any()])
        return points if self.plate.side != "starboard" else points[::-1]

    @property
    def bays(self) -> list[Bay]:
        """The strain table: each of the two seams and the geodesic, frame to frame."""
        names, rows = self._crossings()
        lines = (
            (self.formed[:, 0], self.flat[:, 0]),
            (self.geodesic_formed, self.geodesic_flat),
            (self.formed[:, -1], self.flat[:, -1]),
        )
        return [
            Bay(line, aft, fore, float(formed), float(flat))
            for line, pair, own in zip(LINES, lines, rows)
            for aft, fore, formed, flat in zip(
                names, names[1:], *(np.diff(at_index(distances_along(points), own)) for points in pair)
            )
        ]

    @property
    def stations(self) -> dict[int, str]:
        """The rows that are butts or frames, from aft, with their names."""
        ends = {0: "aft butt", len(self.flat) - 1: "fore butt"}
        return dict(sorted({**ends, **dict(zip(self.plate.frame_rows, self.plate.frame_names))}.items()))

    def _crossings(self) -> tuple[list[str], Array]:
        """The butts, and the frames that cross from seam to seam; and (3, n) fractional rows on each of LINES."""
        if not self.plate.frame_x:
            return list(self.stations.values()), np.tile(list(self.stations), (3, 1)).astype(float)
        lines = self.plate.points[:, 0, 0], self.geodesic_formed[:, 0], self.plate.points[:, -1, 0]
        x, rows = np.array(self.plate.frame_x), np.arange(len(self.flat))
        crossing = np.all([(x > own[0] + 1e-3) & (x < own[-1] - 1e-3) & (np.diff(own) > 0).all() for own in lines], 0)
        names = [name for name, crosses in zip(self.plate.frame_names, crossing) if crosses]
        return ["aft butt", *names, "fore butt"], np.array(
            [[0, *np.interp(x[crossing], own, rows), rows[-1]] for own in lines]
        )

    def fits(self, stock: tuple[float, float]) -> bool:
        return self.size[0] <= max(stock) + FIT_TOLERANCE and self.size[1] <= min(stock) + FIT_TOLERANCE

    @cached_property
    def numbered_mesh(self) -> tuple[Array, Mesh]:
        """Each grid point's vertex number, and `mesh()`."""
        numbers, mesh = grid_mesh(self.formed)
        return numbers, mesh if self.plate.side != "starboard" else Mesh(mesh.vertices, mesh.triangles[:, ::-1])

    def turned_to_fit(self, stock: tuple[float, float]) -> FlatPlate:
        """Itself, unless it fits the stock only in another attitude than its narrowest."""
        if self.fits(stock):
            return self
        turn = turn_to_fit(self.outline @ [1, 1j], (max(stock), min(stock)))
        matrix = np.array([[turn.real, turn.imag], [-turn.imag, turn.real]])
        corner = (self.flat @ matrix).min(axis=(0, 1))
        turned = replace(self, flat=self.flat @ matrix - corner, geodesic_flat=self.geodesic_flat @ matrix - corner)
        return turned if turned.fits(stock) else self

    def mesh(self) -> Mesh:
        """The formed plate, facing into the ship."""
        return self.numbered_mesh[1]

    def flat_mesh(self) -> Mesh:
        """The flat plate in the plane z = 0, vertex for vertex as `mesh()`."""
        numbers, mesh = self.numbered_mesh
        vertices = np.zeros_like(mesh.vertices)
        vertices[numbers, :2] = self.flat
        return Mesh(vertices, mesh.triangles)

    def mirrored(self) -> FlatPlate:
        """The development of the same plate on the other side of the ship."""
        if self.plate.side not in SIDES:
            return self
        return replace(
            self,
            plate=self.plate.mirrored(),
            formed=self.formed * [1, -1, 1],
            flat=self._turned_over(self.flat),
            geodesic_formed=self.geodesic_formed * [1, -1, 1],
            geodesic_flat=self._turned_over(self.geodesic_flat),
        )

    def _turned_over(self, points: Array) -> Array:
        """Points of the flat plate, as they lie on its twin."""
        return points * [-1, 1] + [self.size[0], 0]

    def to_compas(self) -> Any:
        """The outline as a compas polygon."""
        from compas.geometry import Polygon

        return Polygon(np.pad(self.outline, ((0, 0), (0, 1))).tolist())


def simplify_line(line: Array) -> Array:
    """A polyline less the vertices that lie within a hundredth of a millimetre of a straight."""
    return shapely.get_coordinates(shapely.simplify(shapely.linestrings(line), 1e-5, preserve_topology=False))

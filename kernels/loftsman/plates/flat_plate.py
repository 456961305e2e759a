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

# The lines of the strain table.
LINES = ("lower seam", "geodesic", "upper seam")
# In metres. A frame that is this near to the end of a line is left out of the strain table, as the butt stands for it.
_AT_THE_BUTT = 1e-3
# In metres. A vertex this near to a straight line adds nothing to it.
_STRAIGHTNESS = 1e-5


@dataclass(frozen=True)
class Bay:
    """One line of a plate, between two neighbouring frames or butts.

    Attributes:
        line: "lower seam", "geodesic" or "upper seam".
        aft, fore: The names of the frames or butts at its ends.
        formed, flat: Its length on the formed plate and on the flat one, in metres.
    """

    line: str
    aft: str
    fore: str
    formed: float
    flat: float

    @property
    def strain(self) -> float:
        """The flat length over the formed one, less one. It is positive where there is length to shrink away.

        This is formula 2 of the paper that `loftsman.plates.development.geodesic` cites. Its sign is opposite to that
        of `FlatPlate.strains`.
        """
        return self.flat / self.formed - 1


@dataclass(frozen=True, eq=False)
class FlatPlate(Stored):
    """A plate laid flat, seen from inside the ship, with its length along x. Lengths are in metres.

    Attributes:
        plate: The plate on the hull.
        method: How it was developed: "geodesic", "plastic" or "optimal".
        forming: What the optimal method takes the shop to do: "shrink", "stretch" or "both".
        thickness: The plate's thickness, or zero if none was given.
        shape: "flat"; "single" if it is curved in one direction; "shell" if it is curved like a bowl; "saddle"; or
            "mixed" if it is part shell and part saddle.
        formed: (rows, columns, 3) points of the plate's grid on its neutral surface, in ship axes.
        flat: (rows, columns, 2) the same points on the flat plate. The least x and the least y are zero.
        strains: (triangles, 2) principal forming strains, formed length over flat length less one, for
            the triangles of `mesh()`. Shrinkage is negative.
        geodesic_formed: (rows, 3) where the guideline crosses each row, or the nearer seam if it is off the plate.
        geodesic_flat: (rows, 2) the same points on the flat plate.
        geodesic_inside: (rows,) whether the guideline is on the plate at each row.
        warnings: What to check before cutting it. Each has a `code`.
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
        """The id of its plate, such as "C04-P"."""
        return self.plate.id

    @cached_property
    def area(self) -> float:
        """The formed area at the neutral surface, in square metres."""
        return self.mesh().area

    @cached_property
    def peak_strain(self) -> float:
        """The largest of `strains`, without its sign. A strain of 1 % is 0.01."""
        return float(np.abs(self.strains).max())

    @cached_property
    def size(self) -> tuple[float, float]:
        """The length and the width of the rectangle that holds it, in metres."""
        return float(self.flat[..., 0].max()), float(self.flat[..., 1].max())

    @cached_property
    def outline(self) -> Array:
        """(n, 2) its edge in metres, anticlockwise, without its first point repeated. It has no allowances."""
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
        bays = []
        for line, (formed_line, flat_line), line_rows in zip(LINES, lines, rows):
            formed_lengths = np.diff(at_index(distances_along(formed_line), line_rows))
            flat_lengths = np.diff(at_index(distances_along(flat_line), line_rows))
            for aft, fore, formed, flat in zip(names, names[1:], formed_lengths, flat_lengths):
                bays.append(Bay(line, aft, fore, float(formed), float(flat)))
        return bays

    @property
    def stations(self) -> dict[int, str]:
        """The rows that are butts or frames, from aft, with their names."""
        ends = {0: "aft butt", len(self.flat) - 1: "fore butt"}
        frames = dict(zip(self.plate.frame_rows, self.plate.frame_names))
        return dict(sorted({**ends, **frames}.items()))

    def _crossings(self) -> tuple[list[str], Array]:
        """The butts, and the frames that cross from seam to seam; and (3, n) fractional rows on each of LINES."""
        if not self.plate.frame_x:
            return list(self.stations.values()), np.tile(list(self.stations), (3, 1)).astype(float)
        lines_x = self.plate.points[:, 0, 0], self.geodesic_formed[:, 0], self.plate.points[:, -1, 0]
        frame_x = np.array(self.plate.frame_x)
        crossing = np.ones(len(frame_x), dtype=bool)
        for x in lines_x:
            runs_forward = (np.diff(x) > 0).all()
            crossing &= (frame_x > x[0] + _AT_THE_BUTT) & (frame_x < x[-1] - _AT_THE_BUTT) & runs_forward
        names = [name for name, crosses in zip(self.plate.frame_names, crossing) if crosses]
        rows = np.arange(len(self.flat))
        crossed_rows = [[0, *np.interp(frame_x[crossing], x, rows), rows[-1]] for x in lines_x]
        return ["aft butt", *names, "fore butt"], np.array(crossed_rows)

    def fits(self, stock: tuple[float, float]) -> bool:
        """Whether it fits the stock as it lies, to within 0.2 mm. `stock` is a length and a width in metres."""
        return self.size[0] <= max(stock) + FIT_TOLERANCE and self.size[1] <= min(stock) + FIT_TOLERANCE

    @cached_property
    def numbered_mesh(self) -> tuple[Array, Mesh]:
        """(rows, columns) the vertex number of each grid point, and `mesh()`."""
        numbers, mesh = grid_mesh(self.formed)
        if self.plate.side == "starboard":
            mesh = Mesh(mesh.vertices, mesh.triangles[:, ::-1])
        return numbers, mesh

    def turned_to_fit(self, stock: tuple[float, float]) -> FlatPlate:
        """The plate turned so that it fits `stock`, which is a length and a width in metres.

        It is given back unchanged if it already fits, or if no turn makes it fit.
        """
        if self.fits(stock):
            return self
        turn = turn_to_fit(self.outline @ [1, 1j], (max(stock), min(stock)))
        matrix = np.array([[turn.real, turn.imag], [-turn.imag, turn.real]])
        corner = (self.flat @ matrix).min(axis=(0, 1))
        turned = replace(self, flat=self.flat @ matrix - corner, geodesic_flat=self.geodesic_flat @ matrix - corner)
        return turned if turned.fits(stock) else self

    def mesh(self) -> Mesh:
        """The formed plate at its neutral surface, in ship axes and metres. Its triangles face into the ship."""
        return self.numbered_mesh[1]

    def flat_mesh(self) -> Mesh:
        """The flat plate in the plane z = 0, in metres, vertex for vertex as `mesh()`."""
        numbers, mesh = self.numbered_mesh
        vertices = np.zeros_like(mesh.vertices)
        vertices[numbers, :2] = self.flat
        return Mesh(vertices, mesh.triangles)

    def mirrored(self) -> FlatPlate:
        """The development of the same plate on the other side of the ship. A centre or single plate gives itself."""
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
        """The flat outline as a `compas.geometry.Polygon` in the plane z = 0, in metres.

        For compas meshes, use `flat_mesh().to_compas()` for the flat plate and `mesh().to_compas()` for the formed one.
        """
        from compas.geometry import Polygon

        return Polygon(np.pad(self.outline, ((0, 0), (0, 1))).tolist())


def simplify_line(line: Array) -> Array:
    """A polyline less the vertices that lie within a hundredth of a millimetre of a straight."""
    return shapely.get_coordinates(shapely.simplify(shapely.linestrings(line), _STRAIGHTNESS, preserve_topology=False))

"""A piece that is ready to be sampled finely and developed, and the checks that its plate must pass."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from loftsman._arrays import Array, cross2, length
from loftsman._blas import one_thread
from loftsman._settings import checked
from loftsman.errors import LoftsmanError
from loftsman.geometry.fairing.loft import Shell
from loftsman.geometry.hull import Frame
from loftsman.geometry.surfaces.lines import Drawn, Line
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.development.develop import develop_plate
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.plate import Plate, grid_warnings, is_transverse
from loftsman.plates.sampling.chart import Chart
from loftsman.plates.sampling.fitted import fine_grid, mesh_warnings
from loftsman.plates.sampling.lofted import loft_warnings, transverse_grid
from loftsman.plates.sampling.quad import Quad
from loftsman.plates.sampling.refinement import FACET_ANGLE
from loftsman.plates.settings import DevelopmentSettings, StrakingSettings
from loftsman.plates.straking.network import ThicknessOf
from loftsman.plates.straking.pieces.folds import across_centreline, centreline_run
from loftsman.plates.straking.pieces.piece import Piece
from loftsman.plates.straking.rules import Rules

# A plate's grid covers its piece if their areas agree within this share.
_AREA_TOLERANCE = 0.03
# In metres. A transverse row this near to a frame is on it, and any other plate meets a frame within the second.
_ON_A_FRAME, _TOUCHING = 0.005, 1e-6
# A weld keeps so many points beyond each end of the part that a plate needs.
_SPARE_POINTS = 5


@dataclass(frozen=True, eq=False)
class Blank:
    """All that a worker needs to make one plate.

    Attributes:
        lines: The line that each of the skin's marks stands for.
        centre: Whether the plate crosses the centreline. The skin is then its port half.
        loft: The hull's surface, if it was lofted through sections.
    """

    skin: Skin
    lines: Mapping[int, Line]
    centre: bool
    frames: tuple[Frame, ...]
    loft: Shell | None
    rules: Rules

    @classmethod
    def of(cls, piece: Piece, frames: tuple[Frame, ...], loft: Shell | None) -> Blank:
        """With only the welds and the frames that are near the piece, so that little is sent to the worker."""
        low, high = piece.skin.vertices.min(axis=0), piece.skin.vertices.max(axis=0)
        reach = 2 * piece.rules.least_width
        marks = [mark for mark in np.unique(piece.skin.marks).tolist() if mark >= 0]
        lines = {mark: _part_within(piece.lines[mark], low - 2 * reach, high + 2 * reach) for mark in marks}
        near = tuple(frame for frame in frames if low[0] - reach <= frame.x <= high[0] + reach)
        return cls(skin=piece.skin.alone(), lines=lines, centre=piece.centre, frames=near, loft=loft, rules=piece.rules)

    def plate(self) -> Plate:
        """The plate, with no name yet. Raises LoftsmanError if no grid covers the piece."""
        piece = Piece(self.skin, self.lines, self.rules, self.centre)
        if piece.chart is None:
            raise LoftsmanError("its surface folds, or is too ragged to plate", "Repair the model there")
        points, normals, crease = self._transverse_grid(piece.chart) or self._fitted_grid(piece.chart)
        area = _curved_area(self.skin)
        grid_area = Plate("", "port", points, normals).mesh().area
        if abs(grid_area - area) > _AREA_TOLERANCE * area + self.rules.dust_width * piece.perimeter:
            raise LoftsmanError("its grid does not cover the shell there", "Repair the model, or add a seam or a butt")
        warnings = loft_warnings(self.loft, points) if self.loft else mesh_warnings(self.skin)
        if self.centre:
            points, normals = across_centreline(points, normals, self.rules)
        warnings += grid_warnings(points, crease <= FACET_ANGLE)
        plate = Plate("", "centre" if self.centre else "port", points, normals, warnings=tuple(warnings))
        return with_frames(plate, self.frames)

    def _transverse_grid(self, chart: Chart) -> tuple[Array, Array, float] | None:
        """Points, normals and the sharpest crease, with a row on each frame. None if the piece takes no such grid."""
        if self.loft is None:
            return None
        x = np.array([frame.x for frame in self.frames])
        grid = transverse_grid(self.loft.surface, chart, self.lines, x)
        # A centre plate's first column must be on the centreline.
        if grid is not None and self.centre and np.abs(grid[0][:, 0, 1]).max() > self.rules.bar_width:
            return None
        return grid

    def _fitted_grid(self, chart: Chart) -> tuple[Array, Array, float]:
        """Points, normals and the sharpest crease, of a grid between four corners of the outline."""
        run = centreline_run(chart, self.rules) if self.centre else None
        quad = Quad.on(chart, self.lines) if run is None else Quad.along(chart, self.lines, run)
        if quad.squareness <= 0 or (self.centre and run is None):
            raise LoftsmanError("its outline is too notched for one plate", "Add a seam or a butt")
        return fine_grid(quad, blend=self.rules.least_width, share=1 / 2 if self.centre else 1)


def _curved_area(skin: Skin) -> float:
    """The area of the curved surface itself. Thin facets may stand at a slant to it, and have more."""
    first, second, third = skin.uv.swapaxes(0, 1)
    tangents = skin.form.tangents(skin.faces, (first + second + third) / 3)
    scales = length(np.cross(tangents[..., 0], tangents[..., 1]))
    return float(scales @ np.abs(cross2(second - first, third - first)) / 2)


def _part_within(line: Line, low: Array, high: Array) -> Line:
    """The part of a line that is in a box. A seam is as long as the hull, and a plate needs little of it."""
    if not isinstance(line, Drawn):
        return line
    inside = np.flatnonzero(((line.points > low) & (line.points < high)).all(axis=1))
    part = slice(max(inside[0] - _SPARE_POINTS, 0), inside[-1] + _SPARE_POINTS + 1) if len(inside) else slice(None)
    return Drawn(line.points[part], line.sideways[part])


def with_frames(plate: Plate, frames: tuple[Frame, ...]) -> Plate:
    """The plate with the frames that it meets: as rows of its grid if each has one, and otherwise by their x."""
    x = plate.points[..., 0]
    transverse = is_transverse(plate.points)
    reach = _ON_A_FRAME if transverse else _TOUCHING
    met = [frame for frame in frames if x.min() - reach <= frame.x <= x.max() + reach]
    plate = replace(plate, frame_names=tuple(frame.name or f"x={frame.x:g}" for frame in met))
    rows = tuple(int(np.abs(x[:, 0] - frame.x).argmin()) for frame in met)
    if transverse and all(abs(x[row, 0] - frame.x) <= reach for row, frame in zip(rows, met)):
        return replace(plate, frame_rows=rows)
    return replace(plate, frame_x=tuple(frame.x for frame in met))


def develop_for_layout(plate: Plate, layout: StrakingSettings, thickness_of: ThicknessOf | None) -> FlatPlate:
    """Develop a plate by the layout's method, and at its own thickness if `thickness_of` gives one."""
    thickness = thickness_of(plate) if thickness_of else layout.thickness
    settings = checked(
        DevelopmentSettings, method=layout.method, forming=layout.forming, thickness=thickness, moulded=layout.moulded
    )
    return develop_plate(plate, settings)


def develop_blank(blank: Blank, thickness_of: ThicknessOf | None = None) -> FlatPlate | LoftsmanError:
    """The developed plate, or why it could not be made."""
    try:
        with one_thread:
            plate = blank.plate()
        return develop_for_layout(plate, blank.rules.layout, thickness_of)
    except LoftsmanError as error:
        return LoftsmanError(error.cause, error.remedy)
    except (ArithmeticError, ValueError, IndexError) as error:
        # A piece may be of any shape, and one that defeats the sampling is divided again like any other that fails.
        return LoftsmanError(f"its surface could not be sampled ({type(error).__name__})", "Add a seam or a butt")

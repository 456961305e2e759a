"""A piece that is ready to be sampled finely and developed, and the checks that its plate must pass."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from loftsman._arrays import Array, cross2, length
from loftsman._blas import one_thread
from loftsman.errors import LoftsmanError
from loftsman.geometry.fairing.loft import Shell
from loftsman.geometry.hull import Frame
from loftsman.geometry.surfaces.lines import Drawn, Line
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.development.develop import develop
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.plate import Plate, grid_warnings, is_transverse
from loftsman.plates.sampling.fitted import fine_grid, mesh_warnings
from loftsman.plates.sampling.lofted import loft_warnings, transverse_grid
from loftsman.plates.sampling.quad import Quad
from loftsman.plates.sampling.refinement import FACET_ANGLE
from loftsman.plates.settings import StrakingSettings
from loftsman.plates.straking.network import ThicknessOf
from loftsman.plates.straking.pieces.folds import across_centreline, centreline_run
from loftsman.plates.straking.pieces.piece import Piece
from loftsman.plates.straking.rules import Rules

# A plate's grid covers its piece if their areas agree this well.
_AREA_TOLERANCE = 0.03
# A butt this near to a frame is on it.
_ON_A_FRAME = 0.005


@dataclass(frozen=True, eq=False)
class Blank:
    """All that a worker needs to make one plate. `loft` is the hull's, if it was lofted through sections."""

    skin: Skin
    lines: Mapping[int, Line]
    centre: bool
    frames: tuple[Frame, ...]
    loft: Shell | None
    rules: Rules

    @classmethod
    def of(cls, piece: Piece, frames: tuple[Frame, ...], loft: Shell | None) -> Blank:
        low, high = piece.skin.vertices.min(axis=0), piece.skin.vertices.max(axis=0)
        reach = 2 * piece.rules.least_width
        marks = [mark for mark in np.unique(piece.skin.marks).tolist() if mark >= 0]
        lines = {mark: _part_within(piece.lines[mark], low - 2 * reach, high + 2 * reach) for mark in marks}
        near = tuple(frame for frame in frames if low[0] - reach <= frame.x <= high[0] + reach)
        return cls(piece.skin.alone(), lines, piece.centre, near, loft, piece.rules)

    def plate(self) -> Plate:
        """It has no name yet."""
        piece = Piece(self.skin, self.lines, self.rules, self.centre)
        if (chart := piece.chart) is None:
            raise LoftsmanError("its surface folds, or is too ragged to plate", "Repair the model there")
        x = np.array([frame.x for frame in self.frames])
        grid = transverse_grid(self.loft.surface, chart, self.lines, x) if self.loft else None
        if grid is not None and self.centre and np.abs(grid[0][:, 0, 1]).max() > self.rules.bar_width:
            grid = None
        if grid is None:
            run = centreline_run(chart, self.rules) if self.centre else None
            quad = Quad.on(chart, self.lines) if run is None else Quad.along(chart, self.lines, run)
            if quad.squareness <= 0 or (self.centre and run is None):
                raise LoftsmanError("its outline is too notched for one plate", "Add a seam or a butt")
            grid = fine_grid(quad, self.rules.least_width, 1 / 2 if self.centre else 1)
        points, normals, crease = grid
        half = Plate("", "port", points, normals)
        area = _curved_area(self.skin)
        if abs(half.mesh().area - area) > _AREA_TOLERANCE * area + self.rules.dust_width * piece.perimeter:
            raise LoftsmanError("its grid does not cover the shell there", "Repair the model, or add a seam or a butt")
        warnings = loft_warnings(self.loft, points) if self.loft else mesh_warnings(self.skin)
        if self.centre:
            points, normals = across_centreline(points, normals, self.rules)
        warnings += grid_warnings(points, crease <= FACET_ANGLE)
        return with_frames(
            Plate("", "centre" if self.centre else "port", points, normals, warnings=tuple(warnings)), self.frames
        )


def _curved_area(skin: Skin) -> float:
    """Of the surface itself. Thin facets may stand at a slant to it, and have more."""
    first, second, third = skin.uv.swapaxes(0, 1)
    tangents = skin.form.tangents(skin.faces, (first + second + third) / 3)
    return float(
        length(np.cross(tangents[..., 0], tangents[..., 1])) @ np.abs(cross2(second - first, third - first)) / 2
    )


def _part_within(line: Line, low: Array, high: Array) -> Line:
    """A seam is as long as the hull, and a plate needs little of it."""
    if not isinstance(line, Drawn):
        return line
    inside = np.flatnonzero(((line.points > low) & (line.points < high)).all(axis=1))
    part = (
        slice(max(inside.min(initial=len(line.points)) - 5, 0), inside.max(initial=0) + 6)
        if len(inside)
        else slice(None)
    )
    return Drawn(line.points[part], line.sideways[part])


def with_frames(plate: Plate, frames: tuple[Frame, ...]) -> Plate:
    x, transverse = plate.points[..., 0], is_transverse(plate.points)
    reach = _ON_A_FRAME if transverse else 1e-6
    met = [frame for frame in frames if x.min() - reach <= frame.x <= x.max() + reach]
    plate = replace(plate, frame_names=tuple(frame.name or f"x={frame.x:g}" for frame in met))
    rows = tuple(int(np.abs(x[:, 0] - frame.x).argmin()) for frame in met)
    if transverse and all(abs(x[row, 0] - frame.x) <= reach for row, frame in zip(rows, met)):
        return replace(plate, frame_rows=rows)
    return replace(plate, frame_x=tuple(frame.x for frame in met))


def developed(plate: Plate, layout: StrakingSettings, thickness_of: ThicknessOf | None) -> FlatPlate:
    thickness = thickness_of(plate) if thickness_of else layout.thickness
    return develop(plate, layout.method, forming=layout.forming, thickness=thickness, moulded=layout.moulded)


def proved(blank: Blank, thickness_of: ThicknessOf | None = None) -> FlatPlate | LoftsmanError:
    """The developed plate, or why it could not be made."""
    try:
        with one_thread:
            plate = blank.plate()
        return developed(plate, blank.rules.layout, thickness_of)
    except LoftsmanError as error:
        return LoftsmanError(error.cause, error.remedy)
    except (ArithmeticError, ValueError, IndexError) as error:
        # A piece may be of any shape, and one that defeats the sampling is divided again like any other that fails.
        return LoftsmanError(f"its surface could not be sampled ({type(error).__name__})", "Add a seam or a butt")

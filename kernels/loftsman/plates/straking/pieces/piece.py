"""A piece of the skin, and what a quick look says of the plate that it would make."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np
import shapely

from loftsman._arrays import Array, length
from loftsman.geometry.surfaces.creases import without_stubs
from loftsman.geometry.surfaces.lines import Line
from loftsman.geometry.surfaces.skin import UNMARKED, Skin
from loftsman.geometry.topology import OPEN, members, side_ends
from loftsman.plates.sampling.chart import Chart, outlines
from loftsman.plates.sampling.quad import Quad
from loftsman.plates.stock import place_on_stock
from loftsman.plates.straking.blemishes import sheet_labels
from loftsman.plates.straking.pieces.cutting import Cutter
from loftsman.plates.straking.pieces.folds import across_centreline, centreline_run
from loftsman.plates.straking.pieces.strain import coarse_development, strain_estimate
from loftsman.plates.straking.rules import Rules

# A plate's corner is a needle under 20°. The margin is for the difference between this rough outline and the true one.
NEEDLE = np.radians(21.5)
# For the same reason, a piece is narrow under so many least widths.
_WIDTH_MARGIN = 1.03
# A corner that points inwards by more than this is a notch, which no grid can cross.
_NOTCH = np.radians(40)
# The sine of the worst corner that a plate's cells may have.
_SKEWED = 0.12
# A loose end of a weld or a knuckle that is shorter than so many least widths is not carried on, but forgotten.
_STUB = 1.2
# Of the strain limit. Under the first, a conformal map's own strain will do, and under the second an estimate will.
_CLEARLY_EASY, _LIKELY_EASY = 0.35, 0.7
# An estimate this many times the limit for pressing needs no confirming.
_HOPELESS = 2.0
# A piece is the whole shell if the side has under so many times its area.
_WHOLE_SHELL = 1.001
# The cached properties that are not sent between processes.
_BULKY = ("sheet", "loops", "chart", "outline", "quad", "grid", "_whole_grid")
# The shares of the coarse grid's rows and columns.
_ROWS, _COLUMNS = np.linspace(0, 1, 25), np.linspace(0, 1, 11)


class Piece:
    """A part of the skin that may become one plate. Each property is worked out only when it is first needed.

    Attributes:
        skin: Its triangles, with its outline marked, and perhaps loose ends of welds and knuckles within it.
        lines: The line that each mark stands for.
        centre: Whether it is to be joined to its mirror image.
        proved_strain: The peak strain of its fine development, if that fell short.
        proved_size: Its developed length and width in metres, likewise.
        failed: Whether its fine development was unsound.
    """

    def __init__(self, skin: Skin, lines: Mapping[int, Line], rules: Rules, centre: bool = False) -> None:
        self.skin = skin
        self.lines = lines
        self.rules = rules
        self.centre = centre
        self.proved_strain: float | None = None
        self.proved_size: Array | None = None
        self.failed = False

    def __getstate__(self) -> dict[str, object]:
        """Without what can be worked out again, as a draft is sent from one worker to another."""
        return {name: value for name, value in vars(self).items() if name not in _BULKY}

    @cached_property
    def area(self) -> float:
        return self.skin.area

    @cached_property
    def middle(self) -> Array:
        """Its centre of area."""
        areas = length(self.skin.area_vectors()) + 1e-300
        return areas @ self.skin.vertices[self.skin.triangles].mean(axis=1) / areas.sum()

    @cached_property
    def perimeter(self) -> float:
        starts, ends = (self.skin.vertices[tips[self.skin.twins == OPEN]] for tips in side_ends(self.skin.triangles))
        return float(length(ends - starts).sum())

    @cached_property
    def loose_ends(self) -> list[tuple[int, int]]:
        """Each vertex at which a weld or a knuckle stops within it, and the side that leads there."""
        starts, ends = side_ends(self.skin.triangles)
        inner = np.flatnonzero((self.skin.marks.ravel() != UNMARKED) & (self.skin.twins >= 0))
        counts = np.bincount(ends[inner], minlength=len(self.skin.vertices))
        counts[starts[self.skin.twins < 0]] = 0
        return [(int(ends[side]), int(side)) for side in inner[counts[ends[inner]] == 1]]

    @cached_property
    def sheet(self) -> Skin:
        """Its skin, opened along any weld that joins it to itself, as round a tube."""
        inner = (self.skin.marks.ravel() != UNMARKED) & (self.skin.twins >= 0)
        return self.skin.unzipped(inner) if inner.any() and not self.loose_ends else self.skin

    @cached_property
    def loops(self) -> list[Array]:
        """The sides round each of its outlines, the longest first."""
        return outlines(self.sheet)

    @property
    def ring(self) -> Array:
        """Its outline in space, closed."""
        if not self.loops:
            return self.skin.vertices[np.append(self.skin.triangles[0], self.skin.triangles[0, 0])]
        sides = np.append(self.loops[0], self.loops[0][0])
        return self.sheet.vertices[self.sheet.triangles.ravel()[sides]]

    @cached_property
    def chart(self) -> Chart | None:
        """The piece laid roughly flat. None if it is closed, has an opening, or cannot be laid flat."""
        if len(self.loops) != 1:
            return None
        try:
            chart = Chart(self.sheet, self.loops[0])
        except (ArithmeticError, np.linalg.LinAlgError):
            return None
        return chart if chart.is_sound() else None

    @cached_property
    def outline(self) -> shapely.Polygon:
        """Its rough flat outline, as it would lie on the stock. It must have a chart."""
        assert self.chart is not None
        ring = place_on_stock(self.chart.ring, self.chart.ring, 1.0)
        return shapely.make_valid(shapely.polygons(np.column_stack([ring.real, ring.imag])))

    @property
    def whole_outline(self) -> shapely.Polygon:
        """Its rough flat outline, with that of its mirror image if it is a centre plate."""
        if self.centre and self._development:
            _, ring = self._development
            return shapely.polygons(np.column_stack([ring.real, ring.imag]))
        return max(shapely.get_parts(self.outline), key=shapely.area)

    def is_narrower_than(self, width: float) -> bool:
        """Whether it has no room for a circle of this diameter."""
        if self.area < np.pi * width**2 / 4:
            return True
        if self.area > width * self.perimeter:
            return False
        if self.chart is None:
            return 2 * self.area < width * self.perimeter / 2
        return bool(self.outline.simplify(width / 200).buffer(-width / 2, quad_segs=4).is_empty)

    @cached_property
    def is_bar(self) -> bool:
        """Whether it is a strip too narrow for plate: a keel bar, a stem bar, or the side of one."""
        rules = self.rules
        if self.centre or self.area > rules.area / 2:
            return False
        # It would be narrower than the least plate even with its mirror image.
        on_centreline = self.skin.vertices[:, 1].max() < rules.least_width / 2
        return self.is_narrower_than(rules.least_width if on_centreline else rules.bar_width)

    @cached_property
    def is_narrow(self) -> bool:
        return self.is_narrower_than(_WIDTH_MARGIN * self.rules.least_width)

    @cached_property
    def needles(self) -> Array:
        """(n, 3) the tips of its sharp corners."""
        chart = self.chart
        if chart is None:
            return np.empty((0, 3))
        distances = chart.distances[:-1]
        reach = min(self.rules.least_width / 3, chart.perimeter / 16)
        before, after = (chart.on_ring(distances + step) - chart.ring[:-1] for step in (-reach, reach))
        openings = np.abs(np.angle(before * after.conj()))
        sharpest = (openings <= np.roll(openings, 1)) & (openings <= np.roll(openings, -1))
        return chart.ring_points[:-1][(openings < NEEDLE) & sharpest]

    @property
    def is_whole_shell(self) -> bool:
        return self.area > self.rules.area / _WHOLE_SHELL

    @property
    def is_sliver(self) -> bool:
        return self.is_narrow or len(self.needles) > 0

    @property
    def notches(self) -> Array:
        """How far round its chart's outline each notch is, the deepest first."""
        assert self.chart is not None
        distances, turns = self.chart.corners
        deepest_first = np.argsort(turns)[: np.count_nonzero(turns < -_NOTCH)]
        notches = distances[deepest_first]
        # One that is right beside a corner is only a nick in that corner.
        gaps = np.abs(notches[:, None] - distances[turns > _NOTCH])
        gaps = np.minimum(gaps, self.chart.perimeter - gaps).min(axis=1, initial=np.inf)
        return notches[gaps > self.rules.bar_width]

    @cached_property
    def quad(self) -> Quad | None:
        """The corners of its grid. None if no grid fits it."""
        if self.chart is None:
            return None
        if not self.centre:
            quad = Quad.on(self.chart, self.lines)
        elif (run := centreline_run(self.chart, self.rules)) is None:
            return None
        else:
            quad = Quad.along(self.chart, self.lines, run)
        # A shell that is one round plate has no corners for a good grid, and is not cut for want of them.
        return quad if quad.squareness > (0 if self.is_whole_shell else _SKEWED) else None

    @cached_property
    def grid(self) -> tuple[Array, Array]:
        """Coarse (rows, columns, 3) points and normals of the piece alone. It must have a quad."""
        assert self.quad is not None
        return self.quad.grid(_ROWS, _COLUMNS, exact=False)

    @cached_property
    def _whole_grid(self) -> tuple[Array, Array]:
        return across_centreline(*self.grid, self.rules, coarse=True) if self.centre else self.grid

    @cached_property
    def _is_plain(self) -> bool:
        """Whether it has four corners and hardly any double curvature, so that it needs no closer look."""
        assert self.chart is not None
        turns = self.chart.corners[1]
        four_cornered = len(turns) == 4 and np.abs(turns - np.pi / 2).max() < np.pi / 4
        return bool(not self.centre and four_cornered and self.chart.stretch < _CLEARLY_EASY * self.rules.strain_limit)

    @property
    def takes_a_grid(self) -> bool:
        """Whether it has one outline that a grid can fill, with no notch and no loose end."""
        if self.chart is None or self.loose_ends or self.failed:
            return False
        return self._is_plain or (self.quad is not None and not len(self.notches))

    @cached_property
    def estimated_strain(self) -> float:
        """A quick estimate of its peak strain, from its curvature."""
        return strain_estimate(*self._whole_grid)

    @cached_property
    def _development(self) -> tuple[float, Array] | None:
        """The peak strain and the flat outline of its coarse grid. None if that cannot be laid flat."""
        return coarse_development(*self._whole_grid, self.rules.layout)

    @property
    def strain(self) -> float:
        """The peak strain, as well as it needs to be known. It must take a grid."""
        assert self.chart is not None
        if self.proved_strain is not None:
            return self.proved_strain
        if self._is_plain:
            return self.chart.stretch
        if not _LIKELY_EASY * self.rules.strain_limit < self.estimated_strain < _HOPELESS * self.rules.pressed_limit:
            return self.estimated_strain
        return self._development[0] if self._development else np.inf

    @cached_property
    def size(self) -> Array:
        """The flat length and width. It must have a chart."""
        if self.proved_size is not None:
            return self.proved_size
        if self.centre:
            return np.sort(self.whole_outline.bounds[2:])[::-1] if self._development else np.full(2, np.inf)
        return np.sort(self.outline.bounds[2:])[::-1]

    @property
    def can_be_made(self) -> bool:
        """Whether it can be cut from the stock and formed, in a press if not by heating."""
        return self.takes_a_grid and self.rules.fits(self.size) and self.strain <= self.rules.pressed_limit

    def fresh_copy(self, centre: bool = False) -> Piece:
        """The same triangles, with nothing known of their plate."""
        return Piece(self.skin, self.lines, self.rules, centre)


def pieces_of(skin: Skin, cutter: Cutter, rules: Rules) -> list[Piece]:
    """The pieces into which a skin's marked sides part it."""
    return [piece_of(skin, rows, cutter, rules) for rows in members(sheet_labels(skin))]


def piece_of(skin: Skin, rows: Array, cutter: Cutter, rules: Rules) -> Piece:
    """The piece made of these triangles. Within it, the planner's own welds and short ends of others are forgotten."""
    part = skin.only(rows)
    marks = part.marks.ravel()
    inner = (marks != UNMARKED) & (part.twins >= 0)
    if inner.any():
        inner_welds = np.unique(marks[inner & (marks >= 0)])
        planned = np.isin(marks, [mark for mark in inner_welds if not cutter.welds[mark].fixed])
        kept = without_stubs(part, inner & ~planned, _STUB * rules.least_width)
        marks[inner & ~kept] = UNMARKED
    starts = side_ends(part.triangles)[0][part.twins < 0]
    if len(np.unique(starts)) < len(starts):
        # It touches itself at a point, and is parted there.
        part = part.unzipped(np.zeros(marks.size, dtype=bool))
    return Piece(part, cutter.lines, rules)

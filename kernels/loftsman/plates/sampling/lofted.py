"""Sampling a plate of a hull that was lofted through sections, with a transverse row on each frame."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length, unit
from loftsman._messages import Caution
from loftsman.geometry.fairing.loft import Shell
from loftsman.geometry.surface import Cuts, Surface
from loftsman.geometry.surfaces.lines import Drawn, Line, Plane
from loftsman.geometry.topology import next_side
from loftsman.plates.plate import boundary
from loftsman.plates.sampling.chart import Chart
from loftsman.plates.sampling.transverse import POINTED_WIDTH, fine_grid

# In metres. Rows that are nearer together than this are one.
SHORTEST_BAY = 0.005
# In metres. The frames leave the hull in doubt where it may be this far from the surface.
_DOUBTFUL = 0.005
# A seam with less than this share of x in its direction is too steep for transverse rows.
_STEEP = 0.45
# A corner of a weld that turns by more gets a row of its own.
_CORNER = np.radians(1)
# Of the outline's length. A shorter side is a speck, and has no direction of its own.
_SPECK = 1e-3
# A weld's own t is known only from the skin's facets, so this much more of each section is cut.
_SPARE_T = 0.02
# In metres. A plate's tip is where its seams are this close.
_AT_THE_TIP = POINTED_WIDTH / 20
# In metres: a guard against rounding in x.
_SAME_X = 1e-9


@dataclass(frozen=True, eq=False)
class _Seam:
    """A plate's lower or upper edge, as sides of its outline from aft.

    Attributes:
        x, t: (sides, 2) the surface's parameters at the two ends of each side.
        lines: The weld that each side is on, or None on a knuckle or an edge of the shell.
    """

    x: Array
    t: Array
    lines: list[Drawn | None]

    def girths(self, cuts: Cuts) -> Array:
        """Its girth on each section: from the weld itself where there is one, and otherwise from the sides."""
        sides = np.searchsorted(self.x[:, 1], cuts.x).clip(max=len(self.x) - 1)
        shares = ((cuts.x - self.x[sides, 0]) / np.diff(self.x[sides])[:, 0]).clip(0, 1)
        girths = cuts.girth_at(self.t[sides, 0] + shares * np.diff(self.t[sides])[:, 0])
        for line in dict.fromkeys(filter(None, self.lines)):
            on_it = np.array([self.lines[side] is line for side in sides.tolist()])
            along = line.points if line.points[0, 0] < line.points[-1, 0] else line.points[::-1]
            places = np.column_stack([np.interp(cuts.x, along[:, 0], values) for values in along[:, 1:].T])
            girths = np.where(on_it, cuts.nearest(places), girths)
        return girths

    @property
    def corners(self) -> list[float]:
        """The x at which it goes from one line to another, or at which one of its welds has a corner."""
        changes = [
            x for x, before, after in zip(self.x[1:, 0].tolist(), self.lines, self.lines[1:]) if before is not after
        ]
        for line in dict.fromkeys(filter(None, self.lines)):
            changes += line.points[np.abs(line.sideways_turns) > _CORNER, 0].tolist()
        return changes


@dataclass(frozen=True, eq=False)
class _Panel:
    """The shell between two seams and two values of x."""

    lower: _Seam
    upper: _Seam
    aft: float
    fore: float

    def cut(self, surface: Surface, x: Array) -> tuple[Cuts, Array, Array]:
        """Sections at each x, and the girths of the lower and the upper seam on them."""
        cuts = surface.cut(x, self.lower.t.min() - _SPARE_T, self.upper.t.max() + _SPARE_T)
        lower = self.lower.girths(cuts)
        return cuts, lower, np.maximum(self.upper.girths(cuts), lower)


def transverse_grid(
    surface: Surface, chart: Chart, lines: Mapping[int, Line], frames: Array
) -> tuple[Array, Array, float] | None:
    """Points, normals and the sharpest crease. None unless each section meets the plate once, between two seams."""
    if (panel := _find_panel(surface, chart, lines)) is None:
        return None
    stations = [panel.aft]
    frames = frames[(frames > panel.aft + SHORTEST_BAY) & (frames < panel.fore - SHORTEST_BAY)]
    corners = [x for x in panel.lower.corners + panel.upper.corners if np.abs(frames - x).min(initial=1) > SHORTEST_BAY]
    for x in sorted([*frames.tolist(), *corners]):
        if stations[-1] + SHORTEST_BAY < x < panel.fore - SHORTEST_BAY:
            stations.append(x)
    points, normals, crease = fine_grid(surface, panel, np.array([*stations, panel.fore]))
    # Only its ends may be points.
    inner_widths = length(points[1:-1, -1] - points[1:-1, 0])
    sound = np.isfinite(points).all() and inner_widths.all()
    return (points, normals, crease) if sound else None


def _find_panel(surface: Surface, chart: Chart, lines: Mapping[int, Line]) -> _Panel | None:
    """A piece as two seams and two ends, each a butt or a point. None if its outline is not of that kind."""
    piece, sides = chart.piece, chart.sides
    # (sides, 2) at the two ends of each side of the outline.
    x = np.column_stack([chart.ring_points[:-1, 0], chart.ring_points[1:, 0]])
    t = piece.uv.reshape(-1, 2)[np.column_stack([sides, next_side(sides)]), 1]
    welds = [lines.get(mark) for mark in piece.marks.ravel()[sides].tolist()]
    drawn = [line if isinstance(line, Drawn) else None for line in welds]
    steps = np.diff(chart.ring_points, axis=0)
    speck = length(steps) < _SPECK * chart.perimeter
    steep = np.abs(unit(steps)[:, 0]) < _STEEP
    if (np.array([line is not None for line in drawn]) & ~speck & steep).any():
        return None

    # Each transverse side must be at one end or the other, unless it is a speck.
    across = np.array([isinstance(line, Plane) for line in welds]) | (np.abs(np.diff(x)[:, 0]) < _SAME_X)
    side_x = [line.point[0] if isinstance(line, Plane) else start for line, start in zip(welds, x[:, 0])]
    places = np.array(side_x)[across]
    ends = [float(x.min()), float(x.max())]
    butts = [places[np.abs(places - end) < SHORTEST_BAY] for end in ends]
    if len(butts[0]) + len(butts[1]) < len(places):
        between_ends = np.abs(places[:, None] - ends).min(axis=1) >= SHORTEST_BAY
        if not speck[across][between_ends].all():
            return None

    # The outline runs back along the lower seam, and forward along the upper. Neither may pass any x twice.
    seams = []
    for way in (-1, 1):
        chosen = np.flatnonzero(~across & (way * (x[:, 1] - x[:, 0]) > 0))
        chosen = chosen[np.argsort(x[chosen].mean(axis=1))]
        if not len(chosen) or np.abs(np.diff(x[chosen])).sum() > ends[1] - ends[0] + SHORTEST_BAY:
            return None
        seams.append(_Seam(x[chosen, ::way], t[chosen, ::way], [drawn[side] for side in chosen]))
    lower, upper = seams

    rough = _Panel(lower, upper, *ends)
    aft, fore = (
        _snap_to_knot(surface, float(np.median(butt_x)) if len(butt_x) else _tip(surface, rough, end))
        for end, butt_x in zip(ends, butts)
    )
    return _Panel(lower, upper, max(aft, surface.x_knots[0]), min(fore, surface.x_knots[-1]))


def _snap_to_knot(surface: Surface, x: float) -> float:
    """The x of a knot that differs from this only by the rounding in the skin's vertices; or else x itself."""
    gaps = np.abs(surface.x_knots - x)
    return float(surface.x_knots[gaps.argmin()]) if gaps.min() < _SAME_X else x


def _tip(surface: Surface, panel: _Panel, x: float) -> float:
    """Where the two seams truly meet, near to where they do on the skin's facets."""
    inward = np.sign((panel.aft + panel.fore) / 2 - x) * (panel.fore - panel.aft) / 200
    # A few secant steps on the plate's width.
    for _ in range(4):
        cuts = panel.cut(surface, np.array([x, x + inward]).clip(*surface.x_knots[[0, -1]]))[0]
        here, within = panel.upper.girths(cuts) - panel.lower.girths(cuts)
        if abs(here) < _AT_THE_TIP or within <= here:
            break
        x -= inward * float(np.clip(here / (within - here), -5, 5))
    return x


def loft_warnings(loft: Shell, points: Array) -> list[Caution]:
    """Warnings of what the frames leave in doubt under a plate with these points."""
    x = loft.runs.x
    aft, fore = points[..., 0].min(), points[..., 0].max()
    warnings = []
    doubt = loft.doubt[(x[1:] > aft) & (x[:-1] < fore)].max(initial=0)
    if doubt > _DOUBTFUL:
        warnings.append(
            Caution(
                "plate-shape-uncertain",
                f"The frames here are too far apart, or not fair: between them the hull may be {doubt * 1e3:.0f} mm "
                "or more from this surface. Add frames, or check their numbers.",
            )
        )
    for bay in np.flatnonzero(loft.stepped & (x[1:] > aft + SHORTEST_BAY) & (x[:-1] < fore - SHORTEST_BAY)):
        if _has_the_step(loft.surface, points, x[bay : bay + 2]):
            warnings.append(
                Caution(
                    "step-cut-as-slope",
                    f"The shell's edge steps somewhere between x = {x[bay]:g} and {x[bay + 1]:g} m, "
                    "and is cut as a slope.",
                )
            )
    return warnings


def _has_the_step(surface: Surface, points: Array, bay: Array) -> bool:
    """Whether a plate borders the keel or the deck edge, whichever moves farther in this bay."""
    edge = int(length(np.diff(surface.points(bay[:, None], np.array([0.0, 1.0])), axis=0)).argmax())
    outline = boundary(points)
    outline = outline[(outline[:, 0] > bay[0] + SHORTEST_BAY) & (outline[:, 0] < bay[1] - SHORTEST_BAY)]
    return bool((length(surface.points(outline[:, 0], np.array(float(edge))) - outline) < SHORTEST_BAY).any())

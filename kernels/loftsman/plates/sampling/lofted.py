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
from loftsman.plates.sampling.transverse import POINTED, fine_grid

# Rows that are nearer together than this are one.
SHORTEST = 0.005
# The frames leave the hull in doubt where it may be this far from the surface.
_DOUBTFUL = 0.005
# A seam with less than this share of x in its direction is too steep for transverse rows.
_STEEP = 0.45
# A corner of a weld that turns by more gets a row of its own.
_CORNER = np.radians(1)


@dataclass(frozen=True, eq=False)
class _Seam:
    """A plate's lower or upper edge. For each of its sides, from aft: its two ends' x and t, and its weld if any."""

    x: Array
    t: Array
    lines: list[Drawn | None]

    def girths(self, cuts: Cuts) -> Array:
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
        changes = [
            x for x, before, after in zip(self.x[1:, 0].tolist(), self.lines, self.lines[1:]) if before is not after
        ]
        for line in dict.fromkeys(filter(None, self.lines)):
            changes += line.points[np.abs(line.sideways_turns) > _CORNER, 0].tolist()
        return changes


@dataclass(frozen=True, eq=False)
class _Panel:
    lower: _Seam
    upper: _Seam
    aft: float
    fore: float

    def cut(self, surface: Surface, x: Array) -> tuple[Cuts, Array, Array]:
        """Sections at each x, and the girths of the lower and the upper seam on them."""
        # A weld's own t is known only from the skin's facets, so a little more of each section is cut.
        cuts = surface.cut(x, self.lower.t.min() - 0.02, self.upper.t.max() + 0.02)
        lower = self.lower.girths(cuts)
        return cuts, lower, np.maximum(self.upper.girths(cuts), lower)


def transverse_grid(
    surface: Surface, chart: Chart, lines: Mapping[int, Line], frames: Array
) -> tuple[Array, Array, float] | None:
    """Points, normals and the sharpest crease. None unless each section meets the plate once, between two seams."""
    if (panel := _panel(surface, chart, lines)) is None:
        return None
    stations = [panel.aft]
    frames = frames[(frames > panel.aft + SHORTEST) & (frames < panel.fore - SHORTEST)]
    corners = [x for x in panel.lower.corners + panel.upper.corners if np.abs(frames - x).min(initial=1) > SHORTEST]
    for x in sorted([*frames.tolist(), *corners]):
        stations += [x] if stations[-1] + SHORTEST < x < panel.fore - SHORTEST else []
    points, normals, crease = fine_grid(surface, panel, np.array([*stations, panel.fore]))
    sound = np.isfinite(points).all() and length(points[1:-1, -1] - points[1:-1, 0]).all()
    return (points, normals, crease) if sound else None


def _panel(surface: Surface, chart: Chart, lines: Mapping[int, Line]) -> _Panel | None:
    piece, sides = chart.piece, chart.sides
    x = np.column_stack([chart.ring_points[:-1, 0], chart.ring_points[1:, 0]])
    t = piece.uv.reshape(-1, 2)[np.column_stack([sides, next_side(sides)]), 1]
    welds = [lines.get(mark) for mark in piece.marks.ravel()[sides].tolist()]
    across = np.array([isinstance(line, Plane) for line in welds]) | (np.abs(np.diff(x)[:, 0]) < 1e-9)
    drawn = np.array([isinstance(line, Drawn) for line in welds])
    steps = np.diff(chart.ring_points, axis=0)
    speck = length(steps) < 1e-3 * chart.perimeter
    if (drawn & ~speck & (np.abs(unit(steps)[:, 0]) < _STEEP)).any():
        return None
    places = np.array([line.point[0] if isinstance(line, Plane) else at for line, at in zip(welds, x[:, 0])])[across]
    ends, seams = [float(x.min()), float(x.max())], []
    butts = [places[np.abs(places - end) < SHORTEST] for end in ends]
    if (
        len(butts[0]) + len(butts[1]) < len(places)
        and not speck[across][np.abs(places[:, None] - ends).min(axis=1) >= SHORTEST].all()
    ):
        return None
    # The outline runs forward along the upper seam, and back along the lower.
    for way in (-1, 1):
        chosen = np.flatnonzero(~across & (way * (x[:, 1] - x[:, 0]) > 0))
        chosen = chosen[np.argsort(x[chosen].mean(axis=1))]
        if not len(chosen) or np.abs(np.diff(x[chosen])).sum() > ends[1] - ends[0] + SHORTEST:
            return None
        seams.append(
            _Seam(
                x[chosen, ::way],
                t[chosen, ::way],
                [line if isinstance(line := welds[k], Drawn) else None for k in chosen],
            )
        )
    panel = _Panel(seams[0], seams[1], *ends)
    aft, fore = (float(np.median(at)) if len(at) else _tip(surface, panel, end) for end, at in zip(ends, butts))
    limits = surface.x_knots[[0, -1]]
    # The skin's vertices have the rounding of the surface's sums.
    aft, fore = (
        float(surface.x_knots[np.abs(surface.x_knots - x).argmin()]) if np.abs(surface.x_knots - x).min() < 1e-9 else x
        for x in (aft, fore)
    )
    return _Panel(seams[0], seams[1], max(aft, limits[0]), min(fore, limits[1]))


def _tip(surface: Surface, panel: _Panel, x: float) -> float:
    """Where the two seams truly meet, near to where they do on the skin's facets."""
    inward = np.sign((panel.aft + panel.fore) / 2 - x) * (panel.fore - panel.aft) / 200
    for _ in range(4):
        cuts = panel.cut(surface, np.array([x, x + inward]).clip(*surface.x_knots[[0, -1]]))[0]
        here, within = panel.upper.girths(cuts) - panel.lower.girths(cuts)
        if abs(here) < POINTED / 20 or within <= here:
            break
        x -= inward * float(np.clip(here / (within - here), -5, 5))
    return x


def loft_warnings(loft: Shell, points: Array) -> list[Caution]:
    """What the frames leave in doubt under a plate."""
    x, aft, fore, warnings = loft.runs.x, points[..., 0].min(), points[..., 0].max(), []
    doubt = loft.doubt[(x[1:] > aft) & (x[:-1] < fore)].max(initial=0)
    if doubt > _DOUBTFUL:
        warnings.append(
            Caution(
                "plate-shape-uncertain",
                f"The frames here are too far apart, or not fair: between them the hull may be {doubt * 1e3:.0f} mm "
                "or more from this surface. Add frames, or check their numbers.",
            )
        )
    for bay in np.flatnonzero(loft.stepped & (x[1:] > aft + SHORTEST) & (x[:-1] < fore - SHORTEST)):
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
    outline = outline[(outline[:, 0] > bay[0] + SHORTEST) & (outline[:, 0] < bay[1] - SHORTEST)]
    return bool((length(surface.points(outline[:, 0], np.array(float(edge))) - outline) < SHORTEST).any())

"""Lifting the seams and butts of a body plan, which has no x, onto the faired hull."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from scipy.optimize import minimize_scalar

from loftsman._arrays import Array, cross2, evenly_along, length, nearest_on, runs, subdivide, unit
from loftsman._messages import Caution, Note
from loftsman.errors import InputError
from loftsman.formats.drawings.seam_crossings import REACH, TOUCH, Crossings, Frames
from loftsman.geometry.hull import Hull

# A seam meets its other half within this.
_JOIN = 0.05


def with_projected_lines(hull: Hull, sides: Array, seams: list[Array], butts: list[Array]) -> Hull:
    """Add lines drawn in the body plan, as (n, 2) curves with signed half-breadths.

    `sides` gives, for each frame, +1 if it is drawn on the right, −1 on the left and 0 on both.
    """
    plan = _Plan(hull, sides)
    pieces = [piece for seam in seams for piece in _one_side_each(seam)]
    chains = plan.joined([chain for piece in pieces for chain in plan.chains(piece)])
    lines = tuple(plan.in_space(chain) for chain in chains)
    lifted = tuple(plan.butt(piece) for butt in butts for piece in _one_side_each(butt))
    notes = [Note("seams-read", f"Seams read: {len(lines)}.")] if lines else []
    return replace(
        hull,
        seams=lines,
        butts=lifted,
        notes=(*hull.notes, *notes),
        warnings=(*hull.warnings, *plan.warnings),
    )


def passing(hull: Hull, points: Array, aft: float, fore: float) -> tuple[float, float]:
    """The x at which the section passes nearest to all the points, and how near."""

    def gap(x: float) -> float:
        return float(nearest_on(hull.section(x).points, points)[1].max())

    trials = subdivide(np.array([aft, fore]), 8)
    best = int(np.argmin([gap(x) for x in trials]))
    bounds = trials[max(best - 1, 0)], trials[min(best + 1, 8)]
    found = minimize_scalar(gap, bounds=bounds, method="bounded", options={"xatol": 1e-5})
    return float(found.x), float(found.fun)


def _one_side_each(curve: Array) -> list[Array]:
    """Split a curve at the centreline. A jump from one side to the other is not part of the seam."""
    sign = np.sign(curve[:, 0]) * (np.abs(curve[:, 0]) > REACH)
    if not (sign > 0).any() or not (sign < 0).any():
        return [curve]
    if _is_straight(curve):
        middle = curve[0] + (curve[-1] - curve[0]) * curve[0, 0] / (curve[0, 0] - curve[-1, 0])
        return [np.array([curve[0], middle]), np.array([middle, curve[-1]])]
    return [curve[a:b] for side in (-1, 1) for a, b in runs(sign != -side) if (sign[a:b] == side).sum() > 1]


def _is_straight(curve: Array) -> bool:
    return bool(np.abs(cross2(curve - curve[0], unit(curve[-1] - curve[0]))).max() < TOUCH)


def _describe(curve: Array) -> str:
    return f"from half-breadth {abs(curve[0, 0]):.3f} m, height {curve[0, 1]:.3f} m"


class _Plan:
    def __init__(self, hull: Hull, sides: Array) -> None:
        self.hull = hull
        self.x = np.array([frame.x for frame in hull.frames])
        self.sections = [hull.section(x).points for x in self.x]
        self.warnings: list[Caution] = []
        along = hull._loft.runs
        body = np.append(0, np.cumsum(~along.parallel))[np.searchsorted(along.x, self.x)]
        # Frames of one parallel body are one curve, whichever side it is drawn on.
        self.frames = Frames(self.x, self.sections, body)
        self.lines = self.frames.lines
        self.alike = body[:, None] == body
        self.two_sided = bool((sides > 0).any() and (sides < 0).any())
        fullest = int(np.argmax([(p[1:, 0] + p[:-1, 0]) @ np.diff(p[:, 1]) for p in self.sections]))
        self.fullest = self.alike[fullest]
        if self.two_sided:
            self.bodies = [self.alike[sides != -side].any(axis=0) for side in (-1, 1)]
            self.midship = self.bodies[0] & self.bodies[1]
        else:
            self.midship = self.fullest
            index = np.arange(len(self.x))
            self.bodies = [self.midship | (index < fullest), self.midship | (index > fullest)]

    def chains(self, drawn: Array) -> list[Crossings]:
        curve = np.column_stack([np.abs(drawn[:, 0]), drawn[:, 1]])
        if self.two_sided:
            side = int(drawn[:, 0].sum() > 0)
            # The largest frame is often drawn on one side only, and the other side's seams end on it too.
            chains = self.frames.crossings(curve, self.bodies[side] | self._borrowed(side))
        elif whole := self.frames.by_vertices(curve, np.ones(len(self.x), dtype=bool)):
            chains = [whole]
        else:
            chains = self._one_sided(curve)
        if not chains:
            raise InputError(
                f"the seam {_describe(curve)} crosses fewer than two frames",
                "Extend it across the frames, draw it in space if it lies on a flat, or move it off the seams' layer",
            )
        if vague := sum(chain.vague for chain in chains):
            self.warnings.append(
                Caution(
                    "seam-along-frames",
                    f"The seam {_describe(curve)} runs along {vague} of the frames, so it was faired between the "
                    "others. Give it one vertex on each frame, or draw it in space, to fix it there.",
                )
            )
        return chains

    def _borrowed(self, side: int) -> Array:
        beside = np.convolve(self.bodies[side], np.ones(3))[1:-1] > 0
        return self.fullest & (self.fullest & beside).any()

    def _one_sided(self, curve: Array) -> list[Crossings]:
        """With both bodies on one side a seam crosses both. It belongs to the one on which it is drawn."""
        own = [body & ~self.midship for body in self.bodies]
        if not own[0].any() or not own[1].any():
            return self.frames.crossings(curve, self.bodies[0] | self.bodies[1])
        gaps = shapely.distance(self.lines[self.midship][0], shapely.points(curve))
        back = int(gaps.argmin())
        turns_back = gaps[back] < REACH and min(gaps[0], gaps[-1]) > REACH and 0 < back < len(curve) - 1
        turns_back = turns_back and (curve[0] - curve[back]) @ (curve[-1] - curve[back]) > 0
        parts = [curve[: back + 1], curve[back:]] if turns_back else [curve]
        found: list[Crossings] = []
        for part in parts:
            chains = [self.frames.crossings(part, body) for body in self.bodies]
            crossed = [k for k in (0, 1) if any(own[k][chain.frames].any() for chain in chains[k])]
            if len(crossed) == 2:
                drawn_on = [
                    shapely.distance(self.lines[mask][:, None], shapely.points(part)) < 3 * TOUCH for mask in own
                ]
                ends = [hits[:, [0, -1]].any() for hits in drawn_on]
                votes = [(end, hits.any(axis=1).mean() > 0.9) for end, hits in zip(ends, drawn_on)]
                crossed = [k for k in crossed if votes[k] == max(votes)]
                retraced = shapely.hausdorff_distance(*map(shapely.linestrings, (parts[0], parts[-1]))) < REACH
                if len(crossed) == 2 and not (_is_straight(part) or (all(ends) and retraced)):
                    raise InputError(
                        f"the seam {_describe(part)} crosses frames of both the aft and the fore body",
                        "End it on its last frame, or draw the two bodies on opposite sides",
                    )
            found += [chain for k in crossed or [0] for chain in chains[k]]
        return found

    def joined(self, chains: list[Crossings]) -> list[Crossings]:
        """Join each seam of the aft body to the one of the fore body that carries it on."""
        chains = list(chains)
        while True:
            pairs = [(self._gap(aft, fore), i, j) for i, aft in enumerate(chains) for j, fore in enumerate(chains)]
            gap, i, j = min(pairs, default=(np.inf, 0, 0))
            if gap > 1:
                return chains
            aft, fore = chains[i], chains[j]
            frames = np.union1d(aft.frames, fore.frames)
            shared = np.interp(self.x[frames], sorted(self.x[[fore.frames[0], aft.frames[-1]]]), [0, 1])[:, None]
            aft_points, fore_points = (
                np.column_stack([np.interp(frames, chain.frames, values) for values in chain.points.T])
                for chain in (aft, fore)
            )
            merged = Crossings(
                frames, aft_points + shared * (fore_points - aft_points), np.vstack([aft.curve, fore.curve])
            )
            chains = [chain for k, chain in enumerate(chains) if k not in (i, j)] + [merged]

    def _gap(self, aft: Crossings, fore: Crossings) -> float:
        """How far apart two ends are, as a share of the most that still makes them one seam."""
        last, first = aft.frames[-1], fore.frames[0]
        if aft.frames[0] >= first or fore.frames[-1] <= last:
            return np.inf
        gap = float(length(aft.points[-1] - fore.points[0]))
        if self.alike[last, first]:
            return gap / _JOIN
        if first == last + 1 and self.bodies[0][last] and self.bodies[1][first] and not self.midship.any():
            steps = length(aft.points[-1] - aft.points[-2]) + length(fore.points[1] - fore.points[0])
            return gap / (_JOIN + float(steps))
        return np.inf

    def in_space(self, chain: Crossings) -> Array:
        """A seam that is drawn on past its last frame ends where the hull passes through its end."""
        points = np.column_stack([self.x[chain.frames], chain.points])
        for end, onward in ((0, -1), (-1, 1)):
            frame = chain.frames[end]
            tip = chain.curve[[0, -1]][length(chain.curve[[0, -1]] - chain.points[end]).argmin()]
            if 0 <= frame + onward < len(self.x) and shapely.distance(self.lines[frame], shapely.points(tip)) > REACH:
                x, gap = passing(self.hull, tip[None], *sorted(self.x[[frame, frame + onward]]))
                if gap < 4 * REACH and abs(x - self.x[frame]) > 0.02:
                    points = np.vstack([[x, *tip], points] if end == 0 else [points, [x, *tip]])
        return points

    def butt(self, drawn: Array) -> Array:
        curve = np.column_stack([np.abs(drawn[:, 0]), drawn[:, 1]])
        probes = evenly_along(curve, 5)
        allowed = self.bodies[int(drawn[:, 0].sum() > 0)] if self.two_sided else np.ones(len(self.x), dtype=bool)
        gaps = shapely.distance(self.lines[:, None], shapely.points(probes)).max(axis=1)
        apart = shapely.hausdorff_distance(self.lines[:-1], self.lines[1:])
        bays = np.flatnonzero((allowed[:-1] | allowed[1:]) & (np.minimum(gaps[:-1], gaps[1:]) < apart + REACH))
        fits = [(*passing(self.hull, probes, self.x[bay], self.x[bay + 1]), bay) for bay in bays]
        places = [x for x, gap, _ in fits if gap < REACH]
        x, _, bay = min(fits, key=lambda fit: fit[1], default=(0.0, 0.0, 0))
        if not places or np.ptp(places) > 0.2 or apart[bay] < REACH:
            raise InputError(
                f"the butt {_describe(curve)} fits {'more than one' if places else 'no'} place along the hull",
                "Give its position under `butts` in the job file instead",
            )
        return np.column_stack([np.full(len(curve), x), curve])

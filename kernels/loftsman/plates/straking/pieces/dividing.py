"""Dividing a piece until each part can be made: it takes a grid, fits the stock, and is not too round."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from loftsman._arrays import Array, distances_along, length, nearest_on
from loftsman.geometry.topology import members
from loftsman.plates.straking.network import Weld
from loftsman.plates.straking.pieces.cuts import Cuts
from loftsman.plates.straking.pieces.cutting import Cutter
from loftsman.plates.straking.pieces.folds import centreline_run, edge_points, fold_angles
from loftsman.plates.straking.pieces.piece import Piece, pieces_of
from loftsman.plates.straking.pieces.strain import strain_estimate
from loftsman.plates.straking.rules import Rules
from loftsman.plates.yard.features import ShellLine

# A coarse grid understates the peak, so a limit is met with this much to spare.
TO_SPARE = 0.95
# A plate that can be pressed is not divided if it has under this share of the side's area.
_PRESSED_SHARE = 0.0012
# In least widths. A piece under the first across is cast, not cut into slivers. A butt keeps the second from an end.
_SMALL, _SHORTEST_BAY = 3.0, 1.6
# A butt cuts off at least this share of a plate, so that a flaw in the model does not leave a row of slices.
_LEAST_SHARE = 0.18
# Of the stock's width. A plate that is wider than this is cut into strakes.
_JUST_TOO_WIDE = 1.2
# The shell cannot be bent through this angle within the width of a bar.
_TIGHT_TURN, _STRETCHES = np.radians(35), 8
# A butt is preferred to a seam, which would have to stop somewhere, until plates are this short beside their width.
_SHORTEST_PLATE = 0.2
# A piece that is smaller than this share of the least width all ways is left for a casting.
_CRUMB = 1.0
# A cut that misses a notch is worse than one that leaves a narrow piece, which it would only put off.
_MISSED_NOTCH = 2.5
_DEEPEST, _MOST_TRIES = 14, 7


class Divider:
    """If `keeping`, a layout was given, and a piece is left as it is unless it cannot be cut from the stock."""

    def __init__(self, cutter: Cutter, rules: Rules, structure: Sequence[ShellLine], keeping: bool) -> None:
        self.cutter, self.rules, self._structure, self.keeping = cutter, rules, structure, keeping
        self._seams: list[Array] = []

    def note_seams(self, welds: Sequence[Weld]) -> None:
        """Remember them, so that others can carry them on."""
        self._seams += [weld.points for weld in welds if weld.kind == "seam"]

    def cuts(self, piece: Piece) -> Cuts:
        return Cuts(piece, self.cutter, self._seams, self._structure)

    def split(self, piece: Piece, welds: Sequence[Weld]) -> list[Piece]:
        return pieces_of(self.cutter.cut(piece.skin, self.cutter.marks_for(welds)), self.cutter, self.rules)

    def is_done(self, piece: Piece) -> bool:
        if not piece.takes_a_grid or not self.rules.fits(piece.size):
            return False
        # A hull that is only one plate was meant as one, and is divided only if even a press could not form it.
        alone = piece.is_whole_shell and self.rules.layout.strain_limit is None
        return self.keeping or self._excess(piece, self.rules.pressed_limit if alone else self.rules.strain_limit) <= 1

    @staticmethod
    def _excess(piece: Piece, limit: float) -> float:
        return piece.strain / limit / (TO_SPARE if piece.proved_strain is None else 1)

    def divided(self, piece: Piece, depth: int = 0) -> list[Piece]:
        """A piece that no cut helps comes back as it is, to be pressed or cast."""
        crumb = np.ptp(piece.skin.vertices, axis=0).max() < _CRUMB * self.rules.least_width
        if crumb or depth == _DEEPEST or self.is_done(piece) or piece.is_bar:
            return [piece]
        whole = piece.takes_a_grid and self.rules.fits(piece.size)
        pressable = whole and self._excess(piece, self.rules.pressed_limit) <= 1
        may_press = pressable and self.rules.layout.strain_limit is None
        if may_press and piece.area < _PRESSED_SHARE * self.rules.area:
            return [piece]
        trials = []
        for welds in islice(filter(None, self._ways(piece)), _MOST_TRIES):
            parts = self.split(piece, welds)
            if len(parts) > 1 or (piece.loose_ends and len(parts[0].loose_ends) < len(piece.loose_ends)):
                trials.append((self._faults(piece, parts, may_press), welds, parts))
                if not trials[-1][0]:
                    break
        faults, welds, parts = min(trials, key=lambda trial: trial[0], default=(0, [], []))
        small = piece.area < (_SMALL * self.rules.least_width) ** 2
        if not parts or (faults and (pressable or small)):
            return [piece]
        self.note_seams(welds)
        return [plate for part in parts for plate in self.divided(part, depth + 1)]

    def nibbed(self, piece: Piece) -> list[Piece]:
        """With the tip cut off each needle between two lines of the hull's own, as it would burn away in the weld."""
        if not self.rules.layout.thickness or piece.is_bar or piece.area > self.rules.area / 2:
            return [piece]
        for tip in piece.needles:
            near = length(piece.skin.vertices[piece.skin.triangles] - tip) < self.rules.least_width
            if not any(self.cutter.welds[mark].fixed for mark in np.unique(piece.skin.marks[near]) if mark >= 0):
                parts = sorted(self.split(piece, self.cuts(piece).nib(tip)), key=lambda part: part.area)
                if len(parts) == 2 and len(parts[1].needles) < len(piece.needles) and parts[1].takes_a_grid:
                    return [parts[0], *self.nibbed(parts[1])]
        return [piece]

    def _faults(self, piece: Piece, parts: Sequence[Piece], may_press: bool) -> float:
        """The slivers that a cut makes, of which a narrow one is worse than a needle; and any notch that it misses."""
        bars = [part for part in parts if part.is_bar and self._is_long(part)]
        # A bar is no fault where the shell turns too tightly for plate, unless a press would do.
        if bars and not may_press and (piece.chart is None or self._sharp_edge(piece) is not None):
            parts = [part for part in parts if part not in bars]
        narrow = 0 if piece.is_narrow else sum(part.is_narrow for part in parts)
        needles = max(sum(len(part.needles) for part in parts) - len(piece.needles), 0)
        return 2 * narrow + needles + _MISSED_NOTCH * (0 < _notches([piece]) <= _notches(parts))

    def _is_long(self, piece: Piece) -> bool:
        return piece.skin.vertices[:, 1].min() < self.rules.bar_width and piece.perimeter > 4 * self.rules.least_width

    def _ways(self, piece: Piece) -> Iterator[list[Weld]]:
        """The cuts to try, the likeliest first."""
        cuts = self.cuts(piece)
        if piece.chart is None:
            hole = piece.sheet.vertices[piece.sheet.triangles.ravel()[piece.loops[1]]] if len(piece.loops) > 1 else None
            points = piece.sheet.vertices if hole is None else hole
            extents = np.ptp(piece.sheet.vertices, axis=0)
            yield from (cuts.through(points, axis) for axis in np.argsort(-extents * [2, 1, 1]).tolist())
            return
        if piece.loose_ends:
            yield cuts.from_loose_end()
            yield cuts.across_loose_end()
        for notch in piece.notches[:2]:
            yield from cuts.from_notch(notch)
        if piece.quad is not None and not piece.failed:
            yield from self._to_fit(piece, cuts) if not self.rules.fits(piece.size) else self._to_ease(piece, cuts)
        elif piece.quad is not None:
            yield from self._halves(piece, cuts)
        for share in (0.5, 0.35, 0.65):
            yield cuts.straight(share, lengthwise=False)
            yield cuts.straight(share, lengthwise=True)

    def _halves(self, piece: Piece, cuts: Cuts) -> Iterator[list[Weld]]:
        span, width = _extents(piece.grid[0])
        yield cuts.across([0.5]) if span > width else cuts.along([0.5])

    def _to_fit(self, piece: Piece, cuts: Cuts) -> Iterator[list[Weld]]:
        rules, points = self.rules, piece.grid[0]
        span, girth = _extents(points)
        # Square to the seams, as a butt that slants across a strake is longer than the strake is wide.
        width = min(
            girth,
            max(nearest_on(points[:, far], points[2:-2, near])[1].max() for near, far in ((0, -1), (-1, 0)))
            * _arc(points),
        )
        lengths = _even(max(int(np.ceil(piece.size[0] / (0.98 * rules.longest))), 2))
        if min(span, width) > rules.widest:
            across = _even(max(int(np.ceil(span / (0.98 * rules.widest))), 2))
            count = max(int(np.ceil(width / (0.98 * rules.widest))), 2)
            if width < _JUST_TOO_WIDE * rules.widest:
                # Short plates lie across the sheet, and stop no seam. Half of this one may fit as it is.
                yield cuts.across([0.5] if len(across) > 2 else across)
            if span > width or span > 2 * rules.widest:
                yield from (cuts.along(_even(count, shift), not shift) for shift in (0, 0.1, -0.1))
            yield cuts.across(across)
        elif girth > span:
            yield cuts.along(lengths)
        else:
            # It is too long, or too bowed. Half the length has a quarter of the bow.
            yield cuts.across(lengths)
            yield from (cuts.across([share]) for share in (0.4, 0.6))

    def _to_ease(self, piece: Piece, cuts: Cuts) -> Iterator[list[Weld]]:
        """Cut off what is easy at either end. What is left is cut shorter, or into narrower strakes."""
        points, normals = piece.grid
        allowed = 0.9 * self.rules.strain_limit * piece.estimate / np.clip(piece.strain, self.rules.strain_limit, 1.0)
        butt, easy_length, width = self._easy_share(points, normals, allowed)
        seam, easy_width, span = self._easy_share(points.swapaxes(0, 1), normals.swapaxes(0, 1), allowed)
        if (edge := self._sharp_edge(piece)) is not None:
            yield cuts.at_distance(edge, 0.8 * self.rules.bar_width)
        if easy_length < _SHORTEST_PLATE * width and easy_width * span > easy_length * width:
            yield cuts.along([seam])
        yield cuts.across([butt])
        yield cuts.square(butt)
        yield cuts.across([0.5])
        yield cuts.along([seam])
        yield cuts.along([0.5], carrying_on=False)

    def _easy_share(self, points: Array, normals: Array, allowed: float) -> tuple[float, float, float]:
        """Where to cut across a grid's rows, so that the longest easy part is cut off; its length; and the cut's."""
        along = distances_along(points.swapaxes(0, 1)).mean(axis=0)
        span, last = along[-1], len(along) - 1
        first = _easy_rows(points, normals, allowed)
        second = last - _easy_rows(points[::-1], normals[::-1], allowed)
        row, easy = (first, along[first]) if along[first] >= span - along[second] else (second, span - along[second])
        # If two plates will do, the cut goes where they share the strain.
        share = (first + second) / 2 / last if first >= second else row / last
        room = float(np.clip(_SHORTEST_BAY * self.rules.least_width / span, _LEAST_SHARE, 0.5))
        return float(np.clip(share, room, 1 - room)), float(easy), float(distances_along(points[row])[-1])

    def _sharp_edge(self, piece: Piece) -> Array | None:
        """Its edge on the centreline, if the shell turns so tightly there that a bar must take it."""
        assert piece.chart is not None
        if (run := centreline_run(piece.chart, self.rules)) is None:
            return None
        edge = edge_points(piece.chart, run)
        vertices = piece.skin.vertices[piece.skin.triangles].reshape(-1, 3)
        places, gaps = nearest_on(edge, vertices)
        if not len(near := np.flatnonzero(gaps < 1.5 * self.rules.bar_width)):
            return None
        angles = fold_angles(piece.skin.normals(near // 3, np.eye(3)[near % 3]))
        # The turn is measured in each of several stretches of the edge.
        stretches = members((places[near] / len(edge) * _STRETCHES).astype(int))
        return edge if sum(np.ptp(angles[rows]) > _TIGHT_TURN for rows in stretches) > _STRETCHES / 2 else None


def _notches(pieces: Sequence[Piece]) -> int:
    return sum(len(piece.notches) for piece in pieces if piece.chart is not None)


def _even(count: int, shift: float = 0.0) -> list[float]:
    return ((np.arange(1, count) + shift) / count).tolist()


def _extents(points: Array) -> tuple[float, float]:
    """A grid's greatest length and width."""
    return float(distances_along(points.swapaxes(0, 1))[:, -1].max()), float(distances_along(points)[:, -1].max())


def _arc(points: Array) -> float:
    """The girth of a grid's middle row over its chord."""
    row = points[len(points) // 2]
    return float(distances_along(row)[-1] / max(length(row[-1] - row[0]), 1e-12))


def _easy_rows(points: Array, normals: Array, allowed: float) -> int:
    """By bisection, how many bays from the first can be one plate within this estimate of strain."""
    easy, hard = 1, len(points) - 1
    while hard - easy > 1:
        middle = (easy + hard) // 2
        fits = strain_estimate(points[: middle + 1], normals[: middle + 1]) <= allowed
        easy, hard = (middle, hard) if fits else (easy, middle)
    return easy

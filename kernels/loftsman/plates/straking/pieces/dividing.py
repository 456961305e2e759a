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

# A coarse grid understates the peak strain, so its estimate must be within this share of a limit.
TO_SPARE = 0.95
# A part that is cut off as easy is to be within this share of the strain limit.
_EASY_SHARE = 0.9
# A plate that can be pressed is not divided if it has under this share of the side's area.
_PRESSED_SHARE = 0.0012
# In least widths. A piece under the first across is cast, not cut into slivers. A butt keeps the second from an end.
_SMALL, _SHORTEST_BAY = 3.0, 1.6
# A butt cuts off at least this share of a plate, so that a flaw in the model does not leave a row of slices.
_LEAST_SHARE = 0.18
# Parts that are cut to fit the stock are to fill no more than this share of its length or its width.
_FILL = 0.98
# Of the stock's width. A plate that is wider than this is cut into strakes.
_JUST_TOO_WIDE = 1.2
# The shell cannot be bent through this angle within the width of a bar. That is tested on so many stretches of an edge.
_TIGHT_TURN, _STRETCHES = np.radians(35), 8
# In bar widths: how far from the centreline that turn is measured, and how wide a bar is cut to take it.
_TURN_REACH, _BAR_CUT = 1.5, 0.8
# In least widths. A bar on the centreline with a longer perimeter than this is a keel bar or a stem bar.
_KEEL_BAR_PERIMETER = 4
# A butt is preferred to a seam, which would have to stop somewhere, until plates are this short beside their width.
_SHORTEST_PLATE = 0.2
# A piece that is smaller than this share of the least width all ways is left for a casting.
_CRUMB = 1.0
# What a narrow part counts for, where a needle counts 1.
_NARROW = 2
# A cut that misses a notch is worse than one that leaves a narrow piece, which it would only put off.
_MISSED_NOTCH = 2.5
# A piece and its parts are divided no more than so many times over, and so many cuts are tried each time.
_DEEPEST, _MOST_TRIES = 14, 7


class Divider:
    """Divides pieces, by trying cuts in turn and taking the one that leaves the fewest faults.

    If `keeping`, a layout was given, and a piece is not divided for its strain.
    """

    def __init__(self, cutter: Cutter, rules: Rules, structure: Sequence[ShellLine], keeping: bool) -> None:
        self.cutter = cutter
        self.rules = rules
        self.keeping = keeping
        self._structure = structure
        self._seams: list[Array] = []

    def note_seams(self, welds: Sequence[Weld]) -> None:
        """Remember the seams among these welds, so that new seams can carry them on."""
        self._seams += [weld.points for weld in welds if weld.kind == "seam"]

    def cuts(self, piece: Piece) -> Cuts:
        return Cuts(piece, self.cutter, self._seams, self._structure)

    def split(self, piece: Piece, welds: Sequence[Weld]) -> list[Piece]:
        """The parts of a piece when it is cut along these welds."""
        return pieces_of(self.cutter.cut(piece.skin, self.cutter.marks_for(welds)), self.cutter, self.rules)

    def is_done(self, piece: Piece) -> bool:
        """Whether a piece takes a grid, fits the stock, and is within its strain limit."""
        if not piece.takes_a_grid or not self.rules.fits(piece.size):
            return False
        # A hull that is only one plate was meant as one, and is divided only if even a press could not form it.
        alone = piece.is_whole_shell and self.rules.layout.strain_limit is None
        limit = self.rules.pressed_limit if alone else self.rules.strain_limit
        return self.keeping or self._strain_ratio(piece, limit) <= 1

    @staticmethod
    def _strain_ratio(piece: Piece, limit: float) -> float:
        """The piece's strain over a limit, with a margin while that strain is only an estimate."""
        return piece.strain / limit / (TO_SPARE if piece.proved_strain is None else 1)

    def divide(self, piece: Piece, depth: int = 0) -> list[Piece]:
        """The piece in parts that can be made. One that no cut helps comes back as it is, to be pressed or cast."""
        crumb = np.ptp(piece.skin.vertices, axis=0).max() < _CRUMB * self.rules.least_width
        if crumb or depth == _DEEPEST or self.is_done(piece) or piece.is_bar:
            return [piece]
        fits = piece.takes_a_grid and self.rules.fits(piece.size)
        pressable = fits and self._strain_ratio(piece, self.rules.pressed_limit) <= 1
        # A user who sets a strain limit wants plates divided to meet it.
        may_press = pressable and self.rules.layout.strain_limit is None
        if may_press and piece.area < _PRESSED_SHARE * self.rules.area:
            return [piece]
        faults, welds, parts = self._best_cut(piece, may_press)
        small = piece.area < (_SMALL * self.rules.least_width) ** 2
        if not parts or (faults and (pressable or small)):
            return [piece]
        self.note_seams(welds)
        return [plate for part in parts for plate in self.divide(part, depth + 1)]

    def _best_cut(self, piece: Piece, may_press: bool) -> tuple[float, list[Weld], list[Piece]]:
        """The faults, the welds and the parts of the best cut. It has no parts if no cut changes the piece."""
        trials = []
        for welds in islice(filter(None, self._cuts_to_try(piece)), _MOST_TRIES):
            parts = self.split(piece, welds)
            if len(parts) > 1 or (piece.loose_ends and len(parts[0].loose_ends) < len(piece.loose_ends)):
                faults = self._faults_of_cut(piece, parts, may_press)
                trials.append((faults, welds, parts))
                if not faults:
                    break
        return min(trials, key=lambda trial: trial[0], default=(0, [], []))

    def cut_off_tips(self, piece: Piece) -> list[Piece]:
        """The piece, and the tips that are cut off its needles, as they would burn away in the weld.

        A needle beside a drawn or a given weld is left as it is.
        """
        if not self.rules.layout.thickness or piece.is_bar or piece.area > self.rules.area / 2:
            return [piece]
        for tip in piece.needles:
            near = length(piece.skin.vertices[piece.skin.triangles] - tip) < self.rules.least_width
            if not any(self.cutter.welds[mark].fixed for mark in np.unique(piece.skin.marks[near]) if mark >= 0):
                parts = sorted(self.split(piece, self.cuts(piece).across_tip(tip)), key=lambda part: part.area)
                if len(parts) == 2 and len(parts[1].needles) < len(piece.needles) and parts[1].takes_a_grid:
                    return [parts[0], *self.cut_off_tips(parts[1])]
        return [piece]

    def _faults_of_cut(self, piece: Piece, parts: Sequence[Piece], may_press: bool) -> float:
        """A score for the slivers that a cut makes, and for leaving as many notches as there were. Zero is best."""
        bars = [part for part in parts if part.is_bar and self._is_keel_bar(part)]
        # A bar is no fault where the shell turns too tightly for plate, unless a press would do.
        if bars and not may_press and (piece.chart is None or self._sharp_edge(piece) is not None):
            parts = [part for part in parts if part not in bars]
        narrow = 0 if piece.is_narrow else sum(part.is_narrow for part in parts)
        needles = max(sum(len(part.needles) for part in parts) - len(piece.needles), 0)
        misses_notch = 0 < _count_notches([piece]) <= _count_notches(parts)
        return _NARROW * narrow + needles + (_MISSED_NOTCH if misses_notch else 0.0)

    def _is_keel_bar(self, piece: Piece) -> bool:
        on_centreline = piece.skin.vertices[:, 1].min() < self.rules.bar_width
        return on_centreline and piece.perimeter > _KEEL_BAR_PERIMETER * self.rules.least_width

    def _cuts_to_try(self, piece: Piece) -> Iterator[list[Weld]]:
        """The cuts to try, the likeliest first."""
        cuts = self.cuts(piece)
        if piece.chart is None:
            # It cannot be laid flat, so it is cut by a plane: through a hole if it has one, and for choice by a butt.
            points = piece.sheet.vertices
            if len(piece.loops) > 1:
                points = points[piece.sheet.triangles.ravel()[piece.loops[1]]]
            extents = np.ptp(piece.sheet.vertices, axis=0)
            yield from (cuts.through(points, axis) for axis in np.argsort(-extents * [2, 1, 1]).tolist())
            return
        if piece.loose_ends:
            yield cuts.from_loose_end()
            yield cuts.across_loose_end()
        for notch in piece.notches[:2]:
            yield from cuts.from_notch(notch)
        if piece.quad is not None:
            if piece.failed:
                span, width = _extents(piece.grid[0])
                yield cuts.across([0.5]) if span > width else cuts.along([0.5])
            elif self.rules.fits(piece.size):
                yield from self._cuts_to_ease(piece, cuts)
            else:
                yield from self._cuts_to_fit(piece, cuts)
        for share in (0.5, 0.35, 0.65):
            yield cuts.straight(share, lengthwise=False)
            yield cuts.straight(share, lengthwise=True)

    def _cuts_to_fit(self, piece: Piece, cuts: Cuts) -> Iterator[list[Weld]]:
        """Cuts for a piece that is too large for the stock."""
        rules = self.rules
        points = piece.grid[0]
        span, girth = _extents(points)
        # Square to the seams, as a butt that slants across a strake is longer than the strake is wide.
        chord = max(nearest_on(points[:, far], points[2:-2, near])[1].max() for near, far in ((0, -1), (-1, 0)))
        width = min(girth, chord * _girth_over_chord(points))
        lengths = _even_shares(_parts_to_fit(piece.size[0], rules.longest))
        if min(span, width) > rules.widest:
            across = _even_shares(_parts_to_fit(span, rules.widest))
            count = _parts_to_fit(width, rules.widest)
            if width < _JUST_TOO_WIDE * rules.widest:
                # Short plates lie across the sheet, and stop no seam. Half of this one may fit as it is.
                yield cuts.across([0.5] if len(across) > 2 else across)
            if span > width or span > 2 * rules.widest:
                yield from (cuts.along(_even_shares(count, shift), carrying_on=not shift) for shift in (0, 0.1, -0.1))
            yield cuts.across(across)
        elif girth > span:
            yield cuts.along(lengths)
        else:
            # It is too long, or too bowed. Half the length has a quarter of the bow.
            yield cuts.across(lengths)
            yield from (cuts.across([share]) for share in (0.4, 0.6))

    def _cuts_to_ease(self, piece: Piece, cuts: Cuts) -> Iterator[list[Weld]]:
        """Cuts for a piece with too much strain. The longest part that is easy to form is cut off first."""
        points, normals = piece.grid
        limit = self.rules.strain_limit
        # Parts are judged by the estimate, so the limit is scaled by how far that is out for the whole piece.
        allowed = _EASY_SHARE * limit * piece.estimated_strain / np.clip(piece.strain, limit, 1.0)
        butt, easy_length, width = self._easy_share(points, normals, allowed)
        seam, easy_width, span = self._easy_share(points.swapaxes(0, 1), normals.swapaxes(0, 1), allowed)
        if (edge := self._sharp_edge(piece)) is not None:
            yield cuts.at_distance(edge, _BAR_CUT * self.rules.bar_width)
        if easy_length < _SHORTEST_PLATE * width and easy_width * span > easy_length * width:
            yield cuts.along([seam])
        yield cuts.across([butt])
        yield cuts.square(butt)
        yield cuts.across([0.5])
        yield cuts.along([seam])
        yield cuts.along([0.5], carrying_on=False)

    def _easy_share(self, points: Array, normals: Array, allowed: float) -> tuple[float, float, float]:
        """Where to cut along one of a grid's rows, so as to cut off the longest part that has the `allowed` strain.

        Gives the share of the grid's length at which to cut, the length of that easy part, and the length of the cut.
        """
        along = distances_along(points.swapaxes(0, 1)).mean(axis=0)
        span = along[-1]
        last = len(along) - 1
        # The rows up to which the grid is easy from its start, and back to which it is easy from its end.
        first = _easy_rows(points, normals, allowed)
        second = last - _easy_rows(points[::-1], normals[::-1], allowed)
        if along[first] >= span - along[second]:
            row, easy = first, along[first]
        else:
            row, easy = second, span - along[second]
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
        near = np.flatnonzero(gaps < _TURN_REACH * self.rules.bar_width)
        if not len(near):
            return None
        angles = fold_angles(piece.skin.normals(near // 3, np.eye(3)[near % 3]))
        # The turn is measured in each of several stretches of the edge.
        stretches = members((places[near] / len(edge) * _STRETCHES).astype(int))
        tight = sum(np.ptp(angles[rows]) > _TIGHT_TURN for rows in stretches)
        return edge if tight > _STRETCHES / 2 else None


def _count_notches(pieces: Sequence[Piece]) -> int:
    return sum(len(piece.notches) for piece in pieces if piece.chart is not None)


def _parts_to_fit(size: float, stock_side: float) -> int:
    return max(int(np.ceil(size / (_FILL * stock_side))), 2)


def _even_shares(count: int, shift: float = 0.0) -> list[float]:
    """The shares at which to cut so many equal parts, each moved on by `shift` of a part."""
    return ((np.arange(1, count) + shift) / count).tolist()


def _extents(points: Array) -> tuple[float, float]:
    """A grid's greatest length and width."""
    span = distances_along(points.swapaxes(0, 1))[:, -1].max()
    width = distances_along(points)[:, -1].max()
    return float(span), float(width)


def _girth_over_chord(points: Array) -> float:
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

"""Taking out the planner's own welds where they leave a sliver, or part two plates that could be one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from loftsman._arrays import Array, distances_along, length
from loftsman.geometry.surfaces.lines import Plane
from loftsman.geometry.surfaces.skin import UNMARKED, Skin
from loftsman.geometry.topology import groups, members, side_ends
from loftsman.plates.straking.blemishes import sheet_labels
from loftsman.plates.straking.curves import parts_between
from loftsman.plates.straking.network import Weld
from loftsman.plates.straking.pattern.setting_out import transverse_butts
from loftsman.plates.straking.pieces.dividing import Divider
from loftsman.plates.straking.pieces.piece import Piece, piece_of
from loftsman.plates.straking.shell import side_lengths

# A stealer ends where it is still so many least widths wide.
_STEALER_END = 1.6
# So many neighbours are tried for each sliver.
_NEIGHBOURS = 3
# Faults are scored with a needle as 1. These are a narrow piece, and a fault that one more cut will put right.
_NARROW, _TO_CUT = 1.5, 0.3
# A merge must lower the score by more than this.
_WORTH_MENDING = 0.25
# Pieces are tried as one plate only if their area is under so many times the stock's.
_FULL_SHEET = 1.001


@dataclass(eq=False)
class _Region:
    """Some triangles of the cut skin as one piece, and the parts that it is cut into if it is a stealer."""

    rows: Array
    piece: Piece
    parts: list[Piece] | None = None


class Merger:
    """The pieces of a cut skin, as regions that can be merged with their neighbours.

    A piece `is_settled` if an earlier pass made it. It is then changed only for a neighbour's sake.

    Attributes:
        mended: Whether any sliver was merged.
    """

    def __init__(self, skin: Skin, divider: Divider, is_settled: Callable[[Piece], bool]) -> None:
        self._skin = skin
        self._divider = divider
        self._rules = divider.rules
        self._cutter = divider.cutter
        # The region of each triangle.
        self._labels = sheet_labels(skin)
        self._regions = {
            label: _Region(rows, piece_of(skin, rows, self._cutter, self._rules))
            for label, rows in enumerate(members(self._labels))
        }
        self._unsettled: set[int] = set()
        self.mended = False
        # The sides that are on welds. For each of them: its length, its mark, and whether its weld is fixed.
        self._welded = np.flatnonzero((skin.marks.ravel() >= 0) & (skin.twins >= 0))
        self._lengths = side_lengths(skin)[self._welded]
        self._marks = skin.marks.ravel()[self._welded]
        self._fixed = np.array([weld.fixed for weld in self._cutter.welds] + [False])[self._marks]
        self._sweep_dust()
        self._unsettled = {label for label, region in self._regions.items() if not is_settled(region.piece)}

    def as_cut(self) -> list[Piece]:
        """The pieces, with nothing merged but dust, and nothing divided."""
        return [region.piece for region in self._regions.values()]

    def plates(self, tidy: bool) -> list[Piece]:
        """The pieces, merged and then divided. If `tidy`, welds that the pattern did not need are taken out too."""
        if tidy:
            self._leave_whole()
        if not self._divider.keeping:
            self._merge_slivers()
        if tidy:
            self._join_short_plates()
        # From amidships out, so that a seam that is added in one course can be carried on in the next.
        middle = (self._skin.vertices[:, 0].min() + self._skin.vertices[:, 0].max()) / 2
        plates = []
        for label in sorted(self._regions, key=lambda label: abs(self._regions[label].piece.middle[0] - middle)):
            for part in self._parts(label):
                plates += self._divider.divide(part) if label in self._unsettled else [part]
        return plates

    def _smallest_first(self, labels: Iterable[int]) -> list[int]:
        return sorted(labels, key=lambda label: self._regions[label].piece.area)

    def _parts(self, label: int) -> list[Piece]:
        return self._regions[label].parts or [self._regions[label].piece]

    def _regions_beside_welds(self) -> tuple[Array, Array]:
        """The regions on the two sides of each welded side."""
        return self._labels[self._welded // 3], self._labels[self._skin.twins[self._welded] // 3]

    def _neighbours(self, label: int, which: Array) -> list[int]:
        """The regions beyond `which` of the welded sides, those with the longest common edge first."""
        here, beyond = self._regions_beside_welds()
        shared = which & (here == label) & (beyond != label)
        totals = np.bincount(beyond[shared], self._lengths[shared])
        return np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)].tolist()

    def _union(self, labels: Sequence[int], fixed_too: bool = False) -> _Region:
        """Some regions as one, on trial. With `fixed_too`, the welds between them leave the skin for good."""
        skin = self._skin
        rows = np.sort(np.concatenate([self._regions[label].rows for label in labels]))
        if fixed_too:
            here, beyond = self._regions_beside_welds()
            shared = np.isin(here, labels) & np.isin(beyond, labels) & (here != beyond)
            skin.marks.ravel()[self._welded[shared]] = UNMARKED
        return _Region(rows, piece_of(skin, rows, self._cutter, self._rules))

    def _commit(self, labels: Sequence[int], region: _Region) -> None:
        """Put a union in place of its regions, under the first one's label."""
        for label in labels:
            del self._regions[label]
            self._unsettled.discard(label)
        self._regions[labels[0]] = region
        self._labels[region.rows] = labels[0]
        self._unsettled.add(labels[0])

    def _sweep_dust(self) -> None:
        """Merge each speck of dust into the piece with which it has the longest edge."""
        for label in self._smallest_first(self._regions):
            piece = self._regions[label].piece
            speck = np.ptp(piece.skin.vertices, axis=0).max() < 2 * self._rules.overshoot
            if speck or 2 * piece.area < piece.perimeter * self._rules.dust_width:
                for other in self._neighbours(label, np.ones(len(self._marks), dtype=bool))[:1]:
                    self._commit([other, label], self._union([other, label], fixed_too=True))

    def _leave_whole(self) -> None:
        """Make one plate of what lies between fixed lines and can be one plate, whatever the pattern says."""
        here, beyond = (side[~self._fixed] for side in self._regions_beside_welds())
        panels = groups(int(self._labels.max()) + 1, here, beyond)
        diagonal = np.hypot(self._rules.longest, self._rules.widest)
        for group in members(panels):
            labels = [label for label in group.tolist() if label in self._regions]
            area = sum(self._regions[label].piece.area for label in labels)
            if len(labels) > 1 and area < self._rules.longest * self._rules.widest * _FULL_SHEET:
                union = self._union(labels)
                if np.ptp(union.piece.skin.vertices, axis=0).max() < diagonal and self._divider.is_done(union.piece):
                    self._commit(labels, union)

    def _join_short_plates(self) -> None:
        """Take out a butt where its strake ends soon after it, or has it only because its neighbours do."""
        on_butts = np.array([isinstance(line, Plane) for line in self._cutter.lines.values()] + [False])[self._marks]
        for label in self._smallest_first(self._unsettled):
            if label not in self._regions or self._regions[label].parts:
                continue
            if self._span([label]) > self._rules.longest / 2:
                continue
            for other in self._neighbours(label, on_butts & ~self._fixed):
                if not self._regions[other].parts and self._span([label, other]) < self._rules.longest:
                    union = self._union([other, label])
                    if not union.piece.is_sliver and self._divider.is_done(union.piece):
                        self._commit([other, label], union)
                        break

    def _span(self, labels: Sequence[int]) -> float:
        return float(np.ptp(np.concatenate([self._regions[label].piece.skin.vertices[:, 0] for label in labels])))

    def _merge_slivers(self) -> None:
        for label in self._smallest_first(self._unsettled):
            # It may have been merged into another by now.
            if label in self._unsettled and not self._regions[label].parts and self._regions[label].piece.is_sliver:
                self._merge_sliver(label)

    def _merge_sliver(self, label: int) -> None:
        """Merge a sliver with the neighbour that makes the best plates of the two."""
        region = self._regions[label]
        usable = ~self._fixed
        if not region.piece.is_narrow:
            # Only a weld near its needle is worth taking out.
            points = self._skin.vertices[side_ends(self._skin.triangles)[0][self._welded]]
            usable &= length(points - region.piece.needles[0]) < self._rules.longest / 4
        best = None
        gain = _WORTH_MENDING
        for other in self._neighbours(label, usable)[:_NEIGHBOURS]:
            if self._regions[other].parts:
                continue
            union = self._union([other, label])
            choices = [[union.piece]]
            if _faults(choices[0]) and (welds := self._stealer_welds(union.piece, label, other)):
                choices.append(self._divider.split(union.piece, welds))
            parts = min(choices, key=_faults)
            saved = _faults([region.piece, self._regions[other].piece]) - _faults(parts)
            if saved > gain:
                best = other, replace(union, parts=parts if len(parts) > 1 else None)
                gain = saved
            if not _faults(parts):
                break
        if best:
            neighbour, merged = best
            self._commit([neighbour, label], merged)
            self.mended = True
            if not merged.parts and merged.piece.is_sliver:
                self._merge_sliver(neighbour)

    def _stealer_welds(self, union: Piece, label: int, other: int) -> list[Weld]:
        """The welds that make a stealer of a sliver and its neighbour, or none.

        They are a butt where the sliver is still wide enough, and the seam between the two as far as that butt.
        """
        sliver = self._regions[label].piece
        here, beyond = self._regions_beside_welds()
        shared = (here == label) & (beyond == other) & ~self._fixed
        longest_mark = int(np.bincount(self._marks[shared], self._lengths[shared]).argmax())
        seam = self._cutter.welds[longest_mark]
        if seam.kind != "seam" or not len(sliver.needles):
            return []
        x = sliver.skin.vertices[:, 0]
        tip = sliver.needles[0, 0]
        root = x.max() if tip - x.min() < x.max() - tip else x.min()
        for place in np.linspace(tip, root, 16)[1:-1].tolist():
            width = sum(distances_along(butt.points)[-1] for butt in transverse_butts(sliver.sheet, place))
            if width > _STEALER_END * self._rules.least_width and abs(root - place) > 2 * self._rules.least_width:
                butt_x = self._divider.cuts(union).butt_near(place, 0.0)
                kept = parts_between(seam.points, min(butt_x, root), max(butt_x, root))
                return [*transverse_butts(union.sheet, butt_x), *(Weld("seam", line) for line in kept)]
        return []


def _faults(pieces: Sequence[Piece]) -> float:
    """A score for the faults of some pieces. Zero is best."""
    total = 0.0
    for piece in pieces:
        total += _NARROW * piece.is_narrow + len(piece.needles)
        if piece.chart is None:
            total += _TO_CUT
        else:
            total += _TO_CUT * (len(piece.notches) + (not piece.rules.fits(piece.size)))
    return total

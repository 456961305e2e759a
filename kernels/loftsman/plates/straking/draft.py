"""One side's layout while it is being planned."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.straking.curves import Locator
from loftsman.plates.straking.given.keeping import Cover
from loftsman.plates.straking.network import Tag, Weld
from loftsman.plates.straking.pattern.setting_out import pattern
from loftsman.plates.straking.pieces.cutting import Cutter, marked_sides
from loftsman.plates.straking.pieces.dividing import Divider
from loftsman.plates.straking.pieces.keel import joined_across
from loftsman.plates.straking.pieces.merging import Merger
from loftsman.plates.straking.pieces.optimising import optimised
from loftsman.plates.straking.pieces.piece import Piece
from loftsman.plates.straking.rules import Rules
from loftsman.plates.yard.features import ShellLine

# The network is cut afresh until that changes nothing, but no more often than this.
_MOST_PASSES = 3
# A piece is the one that an earlier pass made if its area agrees this well.
_SAME_AREA = 0.02


@dataclass(frozen=True)
class Verdict:
    """What a plate's fine development found. It has no strain or size if it failed."""

    strain: float | None = None
    size: tuple[float, float] | None = None


class Draft:
    """The pieces are always those that cutting the skin along `welds` gives, so that the welds alone can repeat them.

    Attributes:
        tags: Those of a layout that was given, and is to be kept. None if there is no such layout.
        cover: Any part of the shell that keeps earlier plates, and needs none from its pieces.
        unused: The welds of a given layout that bound no piece.
    """

    def __init__(
        self,
        skin: Skin,
        rules: Rules,
        structure: Sequence[ShellLine],
        welds: Sequence[Weld],
        tags: Sequence[Tag] | None,
        cover: Cover | None = None,
    ) -> None:
        self.rules, self.welds, self.tags, self.cover = rules, list(welds), tags, cover
        self.pieces: list[Piece] = []
        self.unused: list[Weld] = []
        self.structure, self._locator = structure, Locator.on(skin, rules.size)
        self._tag_gaps = self._locator.nearest(np.array([tag.point for tag in tags]))[2] if tags else np.empty(0)
        self._divider, self._cut_along = self._new_divider(), 0

    def plan(self, ends_on_butts: Sequence[float]) -> None:
        """There is a butt at each x of `ends_on_butts`."""
        cut = self._cut()
        divider = self._divider
        if self.tags is not None:
            pieces = Merger(cut, divider, lambda piece: False).as_cut()
            used = {mark for piece in pieces for mark in marked_sides(piece.skin)}
            self.unused = [weld for mark, weld in enumerate(divider.cutter.welds) if mark not in used]
            kept = [[piece] if self._was_made_before(piece) else divider.divided(piece) for piece in pieces]
            self.pieces = self._centred([part for parts in kept for part in parts])
            if self._has_new_welds:
                self._settle()
            return
        welds = pattern(cut, self._locator, ends_on_butts, self.structure, self.rules)
        cut = divider.cutter.cut(cut, divider.cutter.marks_for(welds))
        divider.note_seams(welds)
        pieces = Merger(cut, divider, lambda piece: False).plates(tidy=True)
        self.pieces = self._centred([part for piece in pieces for part in divider.nibbed(piece)])
        if self.rules.layout.straking == "optimised":
            self.pieces = optimised(self.pieces, divider)
        self._settle()

    def revise(self, verdicts: Mapping[int, Verdict]) -> None:
        """Divide the pieces with these indices, whose plates were found wanting."""
        pieces = []
        for index, piece in enumerate(self.pieces):
            if index not in verdicts:
                pieces.append(piece)
                continue
            fresh, verdict = piece.afresh(), verdicts[index]
            # A centre plate that is wanting goes back to being two.
            if not piece.centre:
                fresh.failed, fresh.proved_strain = verdict.strain is None, verdict.strain
                fresh.proved_size = None if verdict.size is None else np.array(verdict.size)
            parts = self._divider.divided(fresh)
            pieces += self._centred(parts) if len(parts) > 1 and not piece.centre else parts
        self.pieces = pieces
        if self._has_new_welds:
            self._settle()

    def tags_in(self, piece: Piece) -> list[Tag]:
        """Those that are nearer to this piece than to any other."""
        if not self.tags:
            return []
        points, reach = np.array([tag.point for tag in self.tags]), self._tag_gaps[:, None] + self.rules.dust_width
        low, high = piece.skin.vertices.min(axis=0), piece.skin.vertices.max(axis=0)
        if not len(near := np.flatnonzero(((points > low - reach) & (points < high + reach)).all(axis=1))):
            return []
        gaps = Locator.on(piece.skin, self.rules.size).nearest(points[near])[2]
        return [self.tags[index] for index in near[gaps < self._tag_gaps[near] + self.rules.dust_width / 4]]

    def normals(self, points: Array) -> Array:
        return self._locator.normals(points)

    def was_set_aside(self, piece: Piece) -> bool:
        """Whether it is small, and has no name in a layout that names its plates."""
        return bool(self.tags) and piece.area < self.rules.largest_casting and not self.tags_in(piece)

    def is_covered(self, piece: Piece) -> bool:
        return self.cover is not None and self.cover.share_of(piece) > 0.5

    def _may_be_joined(self, piece: Piece) -> bool:
        """A small piece that has no name is either new, and sound, or what was set aside before."""
        return not self.is_covered(piece) and (not self.was_set_aside(piece) or piece.can_be_made)

    def _was_made_before(self, piece: Piece) -> bool:
        """If so, it is divided only if its development fails."""
        return self.is_covered(piece) or self.was_set_aside(piece) or len(self.tags_in(piece)) == 1

    @property
    def _has_new_welds(self) -> bool:
        return any(piece.skin.marks.max() >= self._cut_along for piece in self.pieces)

    def _new_divider(self) -> Divider:
        divider = Divider(Cutter(self._locator, self.rules), self.rules, self.structure, self.tags is not None)
        divider.note_seams(self.welds)
        return divider

    def _cut(self) -> Skin:
        self._divider = self._new_divider()
        cutter, self._cut_along = self._divider.cutter, len(self.welds)
        return cutter.cut(self._locator.skin, cutter.marks_for(self.welds))

    def _centred(self, pieces: Sequence[Piece]) -> list[Piece]:
        """A tag says whether its piece crosses the centreline. Other pieces do if the job wants it and they can."""
        plates = []
        for piece in pieces:
            if tags := self.tags_in(piece):
                plates.append(piece.afresh(centre=True) if tags[0].is_centre else piece)
            elif self.rules.layout.keel_strake and not piece.centre and self._may_be_joined(piece):
                plates += joined_across(piece, self._divider)
            else:
                plates.append(piece)
        return plates

    def _settle(self) -> None:
        """Read the network back from the pieces, and cut the skin along it."""
        for _ in range(_MOST_PASSES):
            self.welds = _welds_of(self.pieces, self._divider.cutter)
            earlier = _Earlier(self.pieces, self.rules)
            cut = self._cut()
            merger = Merger(cut, self._divider, earlier.has)
            pieces = merger.plates(tidy=False)
            self.pieces = [piece for piece in pieces if piece in earlier.found]
            self.pieces += self._centred([piece for piece in pieces if piece not in earlier.found])
            if not merger.mended and not self._has_new_welds:
                return
        # Whatever is still amiss stays, as the pieces must be those that the network gives.
        self.welds = _welds_of(self.pieces, self._divider.cutter)
        earlier, cut = _Earlier(self.pieces, self.rules), self._cut()
        self.pieces = Merger(cut, self._divider, earlier.has).as_cut()


class _Earlier:
    """The pieces of the last pass, by which those that have not changed are known."""

    def __init__(self, pieces: Sequence[Piece], rules: Rules) -> None:
        self._pieces, self._rules = pieces, rules
        self._middles = np.array([piece.middle for piece in pieces])
        self.found: set[Piece] = set()

    def has(self, piece: Piece) -> bool:
        """If so, the piece takes over what was known of it."""
        gaps = length(self._middles - piece.middle)
        earlier = self._pieces[int(gaps.argmin())]
        slack = _SAME_AREA * piece.area + self._rules.dust_width * piece.perimeter / 4
        if gaps.min() > self._rules.overshoot or abs(earlier.area - piece.area) > slack:
            return False
        piece.centre, piece.failed = earlier.centre, earlier.failed
        piece.proved_strain, piece.proved_size = earlier.proved_strain, earlier.proved_size
        self.found.add(piece)
        return True


def _welds_of(pieces: Sequence[Piece], cutter: Cutter) -> list[Weld]:
    used: dict[int, list[Array]] = {}
    for piece in pieces:
        for mark, sides in marked_sides(piece.skin).items():
            used.setdefault(mark, []).append(sides)
    return cutter.parts_in_use({mark: np.concatenate(sides) for mark, sides in used.items()})

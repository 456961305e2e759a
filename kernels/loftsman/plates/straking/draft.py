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
from loftsman.plates.straking.pieces.keel import join_across_centreline
from loftsman.plates.straking.pieces.merging import Merger
from loftsman.plates.straking.pieces.optimising import optimise
from loftsman.plates.straking.pieces.piece import Piece
from loftsman.plates.straking.rules import Rules
from loftsman.plates.yard.features import ShellLine

# The network is cut afresh until that changes nothing, but no more often than this.
_MOST_PASSES = 3
# A piece is the one that an earlier pass made if its area agrees within this share.
_SAME_AREA = 0.02
# A piece needs no plate if earlier plates cover over this share of it.
_COVERED = 0.5


@dataclass(frozen=True)
class Shortcoming:
    """Why a piece's plate will not do, as its fine development found.

    Attributes:
        strain: Its peak strain. None if it could not be developed.
        size: Its flat length and width in metres. None if it could not be developed.
    """

    strain: float | None = None
    size: tuple[float, float] | None = None


class Draft:
    """The welds and the pieces of one side.

    The pieces are always those that cutting the skin along `welds` gives. So a later run that is given only the welds
    makes the same plates.

    Attributes:
        structure: The decks, longitudinals and bulkheads that the welds are to keep clear of.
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
        self.rules = rules
        self.structure = structure
        self.welds = list(welds)
        self.tags = tags
        self.cover = cover
        self.pieces: list[Piece] = []
        self.unused: list[Weld] = []
        self._locator = Locator.on(skin, rules.size)
        self._tags_off_skin = self._locator.nearest(np.array([tag.point for tag in tags]))[2] if tags else np.empty(0)
        self._divider = self._new_divider()
        # How many welds the skin was last cut along. Marks from this number up are those of newer welds.
        self._welds_cut = 0

    def plan(self, ends_on_butts: Sequence[float]) -> None:
        """Make the pieces. Unless a layout was given, there is a butt at each x of `ends_on_butts`."""
        cut = self._cut_skin()
        if self.tags is None:
            self._plan_pattern(cut, ends_on_butts)
        else:
            self._keep_layout(cut)

    def _plan_pattern(self, cut: Skin, ends_on_butts: Sequence[float]) -> None:
        """Add a pattern to the drawn welds, which are cut already, and mend the pieces that it leaves."""
        divider = self._divider
        welds = pattern(cut, self._locator, ends_on_butts, self.structure, self.rules)
        cut = divider.cutter.cut(cut, divider.cutter.marks_for(welds))
        divider.note_seams(welds)
        pieces = Merger(cut, divider, is_settled=lambda piece: False).plates(tidy=True)
        blunt = [part for piece in pieces for part in divider.cut_off_tips(piece)]
        self.pieces = self._join_centre_plates(blunt)
        if self.rules.layout.straking == "optimised":
            self.pieces = optimise(self.pieces, divider)
        self._settle()

    def _keep_layout(self, cut: Skin) -> None:
        """Take the pieces that the given welds enclose, and divide only the new ones that cannot be made."""
        divider = self._divider
        pieces = Merger(cut, divider, is_settled=lambda piece: False).as_cut()
        used = {mark for piece in pieces for mark in marked_sides(piece.skin)}
        self.unused = [weld for mark, weld in enumerate(divider.cutter.welds) if mark not in used]
        parts = []
        for piece in pieces:
            parts += [piece] if self._was_made_before(piece) else divider.divide(piece)
        self.pieces = self._join_centre_plates(parts)
        if self._has_new_welds:
            self._settle()

    def revise(self, shortcomings: Mapping[int, Shortcoming]) -> None:
        """Divide the pieces with these indices, whose developed plates will not do."""
        pieces = []
        for index, piece in enumerate(self.pieces):
            if index not in shortcomings:
                pieces.append(piece)
                continue
            fresh = piece.fresh_copy()
            shortcoming = shortcomings[index]
            # A centre plate that falls short goes back to being two.
            if not piece.centre:
                fresh.failed = shortcoming.strain is None
                fresh.proved_strain = shortcoming.strain
                fresh.proved_size = None if shortcoming.size is None else np.array(shortcoming.size)
            parts = self._divider.divide(fresh)
            pieces += self._join_centre_plates(parts) if len(parts) > 1 and not piece.centre else parts
        self.pieces = pieces
        if self._has_new_welds:
            self._settle()

    def tags_in(self, piece: Piece) -> list[Tag]:
        """The tags that lie on this piece: no other part of the skin is clearly nearer to them."""
        if not self.tags:
            return []
        points = np.array([tag.point for tag in self.tags])
        reach = self._tags_off_skin[:, None] + self.rules.dust_width
        low, high = piece.skin.vertices.min(axis=0), piece.skin.vertices.max(axis=0)
        near = np.flatnonzero(((points > low - reach) & (points < high + reach)).all(axis=1))
        if not len(near):
            return []
        gaps = Locator.on(piece.skin, self.rules.size).nearest(points[near])[2]
        return [self.tags[index] for index in near[gaps < self._tags_off_skin[near] + self.rules.dust_width / 4]]

    def normals(self, points: Array) -> Array:
        return self._locator.normals(points)

    def was_set_aside(self, piece: Piece) -> bool:
        """Whether it is small, and has no name in a layout that names its plates."""
        return bool(self.tags) and piece.area < self.rules.largest_casting and not self.tags_in(piece)

    def is_covered(self, piece: Piece) -> bool:
        return self.cover is not None and self.cover.share_of(piece) > _COVERED

    def _may_be_joined(self, piece: Piece) -> bool:
        """Whether a piece may cross the centreline.

        A small piece that has no name is either new and sound, or was set aside before and must stay so.
        """
        return not self.is_covered(piece) and (not self.was_set_aside(piece) or piece.can_be_made)

    def _was_made_before(self, piece: Piece) -> bool:
        """Whether the given layout has this very piece. If so, it is divided only if its development fails."""
        return self.is_covered(piece) or self.was_set_aside(piece) or len(self.tags_in(piece)) == 1

    @property
    def _has_new_welds(self) -> bool:
        return any(piece.skin.marks.max() >= self._welds_cut for piece in self.pieces)

    def _new_divider(self) -> Divider:
        divider = Divider(Cutter(self._locator, self.rules), self.rules, self.structure, self.tags is not None)
        divider.note_seams(self.welds)
        return divider

    def _cut_skin(self) -> Skin:
        """Cut the whole skin along `welds`, with a new divider whose marks begin at zero."""
        self._divider = self._new_divider()
        self._welds_cut = len(self.welds)
        cutter = self._divider.cutter
        return cutter.cut(self._locator.skin, cutter.marks_for(self.welds))

    def _join_centre_plates(self, pieces: Sequence[Piece]) -> list[Piece]:
        """The pieces, with those that cross the centreline made centre plates.

        A tag says whether its piece crosses. Other pieces do so if the job asks for it and they can.
        """
        plates = []
        for piece in pieces:
            if tags := self.tags_in(piece):
                plates.append(piece.fresh_copy(centre=True) if tags[0].is_centre else piece)
            elif self.rules.layout.keel_strake and not piece.centre and self._may_be_joined(piece):
                plates += join_across_centreline(piece, self._divider)
            else:
                plates.append(piece)
        return plates

    def _settle(self) -> None:
        """Read the welds back from the pieces, and cut the skin along them, until the two agree."""
        for _ in range(_MOST_PASSES):
            self.welds = _welds_of(self.pieces, self._divider.cutter)
            last_pass = _LastPass(self.pieces, self.rules)
            cut = self._cut_skin()
            merger = Merger(cut, self._divider, last_pass.recognise)
            pieces = merger.plates(tidy=False)
            self.pieces = [piece for piece in pieces if piece in last_pass.recognised]
            self.pieces += self._join_centre_plates([piece for piece in pieces if piece not in last_pass.recognised])
            if not merger.mended and not self._has_new_welds:
                return
        # Whatever is still amiss stays, as the pieces must be those that the network gives.
        self.welds = _welds_of(self.pieces, self._divider.cutter)
        last_pass = _LastPass(self.pieces, self.rules)
        cut = self._cut_skin()
        self.pieces = Merger(cut, self._divider, last_pass.recognise).as_cut()


class _LastPass:
    """The pieces of the last pass, and the new pieces that have been `recognised` as the same."""

    def __init__(self, pieces: Sequence[Piece], rules: Rules) -> None:
        self._pieces = pieces
        self._rules = rules
        self._middles = np.array([piece.middle for piece in pieces])
        self.recognised: set[Piece] = set()

    def recognise(self, piece: Piece) -> bool:
        """Whether the last pass had this piece. If so, the piece takes over what was known of it."""
        gaps = length(self._middles - piece.middle)
        earlier = self._pieces[int(gaps.argmin())]
        slack = _SAME_AREA * piece.area + self._rules.dust_width * piece.perimeter / 4
        if gaps.min() > self._rules.overshoot or abs(earlier.area - piece.area) > slack:
            return False
        piece.centre, piece.failed = earlier.centre, earlier.failed
        piece.proved_strain, piece.proved_size = earlier.proved_strain, earlier.proved_size
        self.recognised.add(piece)
        return True


def _welds_of(pieces: Sequence[Piece], cutter: Cutter) -> list[Weld]:
    """The stretches of the cutter's welds that these pieces have on them."""
    used: dict[int, list[Array]] = {}
    for piece in pieces:
        for mark, sides in marked_sides(piece.skin).items():
            used.setdefault(mark, []).append(sides)
    return cutter.parts_in_use({mark: np.concatenate(sides) for mark, sides in used.items()})

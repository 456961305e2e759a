"""One side's layout while it is being planned."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, length
from loftsman.geometry.model.skin import Skin
from loftsman.plates.straking.curves import Locator
from loftsman.plates.straking.cutting import Cutter, marked_sides
from loftsman.plates.straking.dividing import Divider
from loftsman.plates.straking.keel import joined_across
from loftsman.plates.straking.merging import Merger
from loftsman.plates.straking.network import Tag, Weld
from loftsman.plates.straking.optimising import optimised
from loftsman.plates.straking.pattern import pattern
from loftsman.plates.straking.pieces import Piece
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
    """The pieces are always those that cutting `skin` along `welds` gives, so that the welds alone can repeat them.

    Attributes:
        tags: Those of a given layout, which say which pieces cross the centreline. None if there is no such layout.
    """

    def __init__(
        self,
        skin: Skin,
        rules: Rules,
        structure: Sequence[ShellLine],
        welds: Sequence[Weld],
        tags: Sequence[Tag] | None,
    ) -> None:
        self.skin, self.rules, self.structure, self.welds, self.tags = skin, rules, structure, list(welds), tags
        self.pieces: list[Piece] = []
        self._locator = Locator.on(skin, rules.size)

    def plan(self, ends_on_butts: Sequence[float]) -> None:
        divider, cut = self._cut()
        if self.tags is None:
            welds = pattern(cut, self._locator, ends_on_butts, self.structure, self.rules)
            cut = divider.cutter.cut(cut, [divider.cutter.mark_for(weld) for weld in welds])
            divider.note_seams(welds)
        pieces = Merger(cut, divider, lambda piece: False).plates(tidy=self.tags is None)
        if self.tags is None:
            pieces = [part for piece in pieces for part in divider.nibbed(piece)]
        if self.tags is None and self.rules.layout.straking == "optimised":
            pieces = optimised(pieces, divider)
        self.pieces = [plate for piece in pieces for plate in self._centred(piece, divider)]
        if self.tags is None or len(divider.cutter.welds) > len(self.welds):
            self._settle(divider)

    def revise(self, verdicts: Mapping[int, Verdict]) -> bool:
        """Divide the pieces with these indices, whose plates were found wanting. Whether that changed anything."""
        divider, pieces = self._divider(), []
        # The pieces' marks are those of the last cut, which a fresh cutter gives again in the same order.
        for weld in self._marked:
            divider.cutter.mark_for(weld)
        for index, piece in enumerate(self.pieces):
            if index not in verdicts:
                pieces.append(piece)
                continue
            fresh = Piece(piece.skin, divider.cutter.lines, self.rules)
            if not piece.centre:
                verdict = verdicts[index]
                fresh.failed, fresh.proved_strain = verdict.strain is None, verdict.strain
                fresh.proved_size = None if verdict.size is None else np.array(verdict.size)
            parts = divider.divided(fresh)
            pieces += (
                [plate for part in parts for plate in self._centred(part, divider)]
                if len(parts) > 1 and not piece.centre
                else parts
            )
        changed = [(piece.centre, piece.area) for piece in pieces] != [
            (piece.centre, piece.area) for piece in self.pieces
        ]
        if len(pieces) > len(self.pieces):
            self.pieces = pieces
            self._settle(divider)
        else:
            self.pieces = pieces
        return changed

    def _divider(self) -> Divider:
        divider = Divider(Cutter(self._locator, self.rules), self.rules, self.structure, keeping=self.tags is not None)
        divider.note_seams(self.welds)
        return divider

    def _cut(self) -> tuple[Divider, Skin]:
        divider = self._divider()
        self._marked = divider.cutter.welds
        return divider, divider.cutter.cut(self.skin, [divider.cutter.mark_for(weld) for weld in self.welds])

    def _centred(self, piece: Piece, divider: Divider) -> list[Piece]:
        ids = [tag.id for tag in self.tags_in(piece)]
        if ids:
            piece.centre = ids[0].endswith("-C")
            if piece.centre:
                vars(piece).pop("quad", None)
            return [piece]
        return joined_across(piece, divider) if self.rules.layout.keel_strake and not piece.centre else [piece]

    def changes(self, names, pieces):
        return []

    def tags_in(self, piece: Piece) -> list[Tag]:
        low, high = piece.skin.vertices.min(axis=0), piece.skin.vertices.max(axis=0)
        reach = self.rules.overshoot + self.skin.form.bulge
        near = [tag for tag in self.tags or () if (tag.point > low - reach).all() and (tag.point < high + reach).all()]
        if not near:
            return []
        points = np.array([tag.point for tag in near])
        gaps = Locator.on(piece.skin, self.rules.size).nearest(points)[2]
        nearest = self._locator.nearest(points)[2]
        return [tag for tag, gap, least in zip(near, gaps, nearest) if gap < least + self.rules.dust_width / 4]

    def _settle(self, divider: Divider) -> None:
        """Read the network back from the pieces, and cut the skin along it."""
        for _ in range(_MOST_PASSES):
            self.welds = _welds_of(self.pieces, divider.cutter)
            divider, cut = self._cut()
            earlier = _Earlier(self.pieces, self.rules)
            merger = Merger(cut, divider, earlier.has)
            pieces = merger.plates(tidy=False)
            self.pieces = [
                plate
                for piece in pieces
                for plate in ([piece] if piece in earlier.found else self._centred(piece, divider))
            ]
            if not merger.mended and max(piece.skin.marks.max() for piece in self.pieces) < len(self.welds):
                break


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

"""What optimised straking does after its pattern: it divides the worst plates, and those that waste a sheet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from loftsman.plates.straking.network import Weld
from loftsman.plates.straking.pieces.dividing import Divider
from loftsman.plates.straking.pieces.piece import Piece
from loftsman.plates.straking.pieces.scrap import Nests

# Mild steel's yield strain. Less is not worth a weld.
_EASY = 0.0012
# A cut must leave no more than this share of the peak. No more than so many plates are divided for their strain.
_WORTH_A_CUT, _MOST_PEAKS = 0.9, 40
# Plates on a fuller sheet than the first share are left alone. No cut makes a sheet fuller than the second.
_WELL_USED, _BEST_USED = 0.8, 1.05
# So many cuts are tried on the nest, so that the same job always gives the same plates.
_MOST_CUTS = 80
# A part that is to lie across the sheet is no shorter than this share of the sheet's width.
_SHORTEST_PART = 0.7
# Of the sheet's width: a strake that shares it with its twin; and the plates from which such a strake is cut.
_HALF, _HALVED = 0.47, (0.62, 0.85)
# A seam that is cut for scrap has two stops, so there are no more than so many.
_MOST_SEAMS = 5
# A part that is to lie across the sheet is no longer than this share of the sheet's width.
_LONGEST_PART = 0.985


def optimise(pieces: list[Piece], divider: Divider) -> list[Piece]:
    """The pieces, with some divided to lower the peak strain, and then some to save steel."""
    return _with_less_scrap(_with_less_peak(pieces, divider), divider)


def _weld_length(pieces: Sequence[Piece]) -> float:
    """In metres. Half of each perimeter is that piece's share of the welds round it."""
    return sum(piece.perimeter for piece in pieces) / 2


def _is_plate(piece: Piece) -> bool:
    return not piece.is_bar and piece.can_be_made


def _sound_parts(piece: Piece, welds: Sequence[Weld], divider: Divider) -> list[Piece]:
    """The parts that these welds cut a piece into, or none unless they are all sound plates."""
    parts = divider.split(piece, welds) if welds else []
    if piece.centre:
        parts = [part.fresh_copy(centre=True) for part in parts]
    return parts if len(parts) > 1 and all(_is_plate(part) and not part.is_sliver for part in parts) else []


def _with_parts(pieces: Sequence[Piece], divided: Piece, parts: Sequence[Piece]) -> list[Piece]:
    return [part for piece in pieces for part in (parts if piece is divided else [piece])]


def _with_less_peak(pieces: list[Piece], divider: Divider) -> list[Piece]:
    """Cut the worst plate by a butt, again and again, while that helps and the allowance of weld lasts."""
    spare_weld = divider.rules.layout.extra_weld * _weld_length(pieces)
    for _ in range(_MOST_PEAKS):
        worst = max(filter(_is_plate, pieces), key=lambda piece: piece.strain, default=None)
        if worst is None or worst.strain <= _EASY or worst.quad is None:
            break
        trials = (_sound_parts(worst, divider.cuts(worst).across([share]), divider) for share in (0.5, 0.3, 0.7))
        parts = min(filter(None, trials), key=lambda parts: max(part.strain for part in parts), default=[])
        spare_weld -= _weld_length(parts) - _weld_length([worst])
        if not parts or spare_weld < 0 or max(part.strain for part in parts) > _WORTH_A_CUT * worst.strain:
            break
        pieces = _with_parts(pieces, worst, parts)
    return pieces


def _with_less_scrap(pieces: list[Piece], divider: Divider) -> list[Piece]:
    """Divide the plates on the emptiest sheets, where the steel saved is worth more than the weld.

    Each cut is tried on the nest itself: its plate is lifted out, and its parts are laid where there is room.
    """
    rules = divider.rules
    weld_worth = rules.layout.weld_worth
    nests = Nests(rules.layout)
    sheets = nests.of([piece for piece in pieces if _is_plate(piece)])
    tried: set[Piece] = set()
    cuts_left = _MOST_CUTS
    seams_left = _MOST_SEAMS
    while cuts_left > 0:
        untried = ((plate, fill) for plate, fill in nests.plates_by_fill(sheets, _WELL_USED) if plate not in tried)
        piece, fill = next(untried, (None, 1.0))
        if piece is None:
            break
        tried.add(piece)
        # No more weld than this could pay, even if it saved all of the plate's share of the scrap.
        most_weld = piece.area * (_BEST_USED / fill - 1) / weld_worth
        best = None
        gain = 0.0
        for welds in _cuts_for_scrap(piece, most_weld, divider):
            cuts_left -= 1
            parts = _sound_parts(piece, welds, divider) if _count_seams(welds) <= seams_left else []
            if not parts:
                continue
            trial = nests.renest(sheets, piece, parts)
            # Each more plate to handle counts as a short butt.
            added_weld = _weld_length(parts) - _weld_length([piece]) + (len(parts) - 1) * rules.widest / 2
            saved = nests.steel(sheets) - nests.steel(trial) - weld_worth * added_weld
            if saved > gain:
                best = parts, trial, welds
                gain = saved
        if best:
            parts, sheets, welds = best
            pieces = _with_parts(pieces, piece, parts)
            tried.update(parts)
            divider.note_seams(welds)
            seams_left -= _count_seams(welds)
    return pieces


def _count_seams(welds: Sequence[Weld]) -> int:
    return sum(weld.kind == "seam" for weld in welds)


def _cuts_for_scrap(piece: Piece, most_weld: float, divider: Divider) -> Iterator[list[Weld]]:
    """Cuts into two or three lengths, into lengths that lie across the sheet, or into two strakes.

    None of them needs more than about `most_weld` metres of weld.
    """
    if piece.quad is None:
        return
    span = float(piece.size[0])
    sheet_width = divider.rules.widest
    # Each more plate to handle counts as a short butt.
    handling = sheet_width / 2
    for count in sorted({2, 3, int(np.ceil(span / (_LONGEST_PART * sheet_width)))}):
        long_enough = count < span / (_SHORTEST_PART * sheet_width)
        if count > 1 and long_enough and (count - 1) * (piece.area / span + handling) < most_weld:
            yield divider.cuts(piece).across((np.arange(1, count) / count).tolist(), in_line=False)
    width = float(piece.size[1]) / sheet_width
    if not piece.centre and width > _HALF and span + handling < most_weld:
        # Twins of half the sheet's width share one, and the strips that are left lie beside other plates.
        yield divider.cuts(piece).along([_HALF / width if _HALVED[0] < width < _HALVED[1] else 0.5])

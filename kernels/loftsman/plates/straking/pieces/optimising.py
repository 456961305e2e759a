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


def optimised(pieces: list[Piece], divider: Divider) -> list[Piece]:
    return _with_less_scrap(_with_less_peak(pieces, divider), divider)


def _weld_of(pieces: Sequence[Piece]) -> float:
    """Half of each perimeter is that piece's share of the welds round it."""
    return sum(piece.perimeter for piece in pieces) / 2


def _is_plate(piece: Piece) -> bool:
    return not piece.is_bar and piece.can_be_made


def _parts(piece: Piece, welds: Sequence[Weld], divider: Divider) -> list[Piece]:
    """Nothing unless they are all sound plates."""
    parts = divider.split(piece, welds) if welds else []
    parts = [part.afresh(centre=True) for part in parts] if piece.centre else parts
    return parts if len(parts) > 1 and all(_is_plate(part) and not part.is_sliver for part in parts) else []


def _with_less_peak(pieces: list[Piece], divider: Divider) -> list[Piece]:
    """Divide the worst plate again and again, while that helps and the weld allows. A butt stops no seam."""
    spare = divider.rules.layout.extra_weld * _weld_of(pieces)
    for _ in range(_MOST_PEAKS):
        worst = max(filter(_is_plate, pieces), key=lambda piece: piece.strain, default=None)
        if worst is None or worst.strain <= _EASY or worst.quad is None:
            break
        trials = (_parts(worst, divider.cuts(worst).across([share]), divider) for share in (0.5, 0.3, 0.7))
        parts = min(filter(None, trials), key=lambda parts: max(part.strain for part in parts), default=[])
        spare -= _weld_of(parts) - _weld_of([worst])
        if not parts or spare < 0 or max(part.strain for part in parts) > _WORTH_A_CUT * worst.strain:
            break
        pieces = [part for piece in pieces for part in (parts if piece is worst else [piece])]
    return pieces


def _with_less_scrap(pieces: list[Piece], divider: Divider) -> list[Piece]:
    """Each cut is tried on the nest itself: its plate is lifted out, and its parts are laid where there is room."""
    rules, tried, budget = divider.rules, set[Piece](), _MOST_CUTS
    nests, worth = Nests(rules.layout), rules.layout.weld_worth
    seams_left = _MOST_SEAMS
    sheets = nests.of([piece for piece in pieces if _is_plate(piece)])
    while budget > 0:
        poor = (found for found in nests.plates_by_fill(sheets, _WELL_USED) if found[0] not in tried)
        piece, fill = next(poor, (None, 1.0))
        if piece is None:
            break
        tried.add(piece)
        best, gain = None, 0.0
        for welds in _cuts(piece, piece.area * (_BEST_USED / fill - 1) / worth, divider):
            budget -= 1
            new_seams = sum(weld.kind == "seam" for weld in welds)
            if new_seams <= seams_left and (parts := _parts(piece, welds, divider)):
                trial = nests.replaced(sheets, piece, parts)
                # Each more plate to handle counts as a short butt.
                weld = _weld_of(parts) - _weld_of([piece]) + (len(parts) - 1) * rules.widest / 2
                if (saved := nests.steel(sheets) - nests.steel(trial) - worth * weld) > gain:
                    best, gain = (parts, trial, welds), saved
        if best:
            pieces = [part for other in pieces for part in (best[0] if other is piece else [other])]
            sheets = best[1]
            tried.update(best[0])
            divider.note_seams(best[2])
            seams_left -= sum(weld.kind == "seam" for weld in best[2])
    return pieces


def _cuts(piece: Piece, most_weld: float, divider: Divider) -> Iterator[list[Weld]]:
    """Into two or three lengths, lengths that lie across the sheet, or two strakes, within so much weld."""
    span, across = float(piece.size[0]), divider.rules.widest
    for count in sorted({2, 3, int(np.ceil(span / (0.985 * across)))}) if piece.quad is not None else ():
        if 1 < count < span / (_SHORTEST_PART * across) and (count - 1) * (piece.area / span + across / 2) < most_weld:
            yield divider.cuts(piece).across((np.arange(1, count) / count).tolist(), in_line=False)
    width = float(piece.size[1]) / across
    if piece.quad is not None and not piece.centre and width > _HALF and span + across / 2 < most_weld:
        # Twins of half the sheet's width share one, and the strips that are left lie beside other plates.
        yield divider.cuts(piece).along([_HALF / width if _HALVED[0] < width < _HALVED[1] else 0.5])

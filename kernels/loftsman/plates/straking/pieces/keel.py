"""Joining pieces to their mirror images, as keel and stem plates."""

from __future__ import annotations

import numpy as np

from loftsman._arrays import distances_along
from loftsman.plates.straking.pieces.dividing import TO_SPARE, Divider
from loftsman.plates.straking.pieces.folds import centreline_run, edge_points, folded_share
from loftsman.plates.straking.pieces.piece import Piece

# A plate that cannot be joined whole is halved across the centreline, at most so many times.
_HALVINGS = 2
# A stem plate is wrapped round from this share of the stock's width on each side, or failing that from less.
_WRAPS = (0.36, 0.2)
# Every probe of the edge must bend round the fold, but for a flaw or two in the model.
_FOLDED_WHOLE = 0.94
# Only an edge that is steeper than this is a stem, and gets a plate of its own. The keel strake is in the pattern.
_STEM_SLOPE = 0.6
# In least widths. Two shorter plates are not worth the seam that they save.
_SHORTEST_HALVED = 7
# A coarse grid may understate the size of a plate by this share.
_SIZE_ERROR = 0.002


def joined_across(piece: Piece, divider: Divider) -> list[Piece]:
    """The piece, with what of it can cross the centreline marked so. It may be divided for that."""
    return _joined(piece, divider, _HALVINGS, wrap=True) or [piece]


def _surely_fits(whole: Piece) -> bool:
    """Its length is exact if it has no strain, as in a parallel body, where it may be the stock's own."""
    return whole.rules.fits(whole.size * [1 + min(whole.strain, _SIZE_ERROR), 1 + _SIZE_ERROR])


def _joined(piece: Piece, divider: Divider, halvings: int, wrap: bool) -> list[Piece] | None:
    rules = piece.rules
    if piece.skin.vertices[:, 1].min() > rules.bar_width or piece.is_bar:
        return None
    if not piece.takes_a_grid or piece.chart is None or (run := centreline_run(piece.chart, rules)) is None:
        return None
    if not (share := folded_share(piece.chart, run, rules)):
        return None
    whole = Piece(piece.skin, piece.lines, rules, centre=True)
    whole.chart = piece.chart
    # A plate is not sent to the press only to save the seam on the centreline.
    limit = rules.strain_limit if piece.strain <= rules.strain_limit else rules.pressed_limit
    if share > _FOLDED_WHOLE and whole.takes_a_grid and whole.strain < TO_SPARE * limit and _surely_fits(whole):
        return [whole]
    edge = edge_points(piece.chart, run)
    trials = []
    if wrap and share > 0.5 and np.ptp(edge[:, 2]) > _STEM_SLOPE * np.ptp(edge[:, 0]):
        trials += [(divider.cuts(piece).at_distance(edge, width * rules.widest), halvings) for width in _WRAPS]
    long_enough = np.ptp(run) > _SHORTEST_HALVED * rules.least_width
    if (
        halvings
        and long_enough
        and whole.quad is not None
        and np.median(distances_along(whole.grid[0])[:, -1]) < rules.widest / 2
    ):
        trials.append((divider.cuts(whole).across([0.5]), halvings - 1))
    for welds, left in trials:
        parts = divider.split(piece, welds) if welds else []
        if len(parts) > 1 and all(not part.is_sliver and part.can_be_made and part.strain < limit for part in parts):
            results = [_joined(part, divider, left, wrap=False) for part in parts]
            if any(results):
                return [plate for part, result in zip(parts, results) for plate in result or [part]]
    return None

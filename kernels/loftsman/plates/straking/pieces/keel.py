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
# Over this share of the edge must bend round the fold: all of it, but for a flaw or two in the model.
_FOLDED_WHOLE = 0.94
# A stem plate is cut off only if over this share of the edge can.
_MOSTLY_FOLDED = 0.5
# Only an edge whose rise is over this share of its run is a stem, and gets a plate of its own. The keel strake is
# set out in the pattern.
_STEM_SLOPE = 0.6
# In least widths. Two shorter plates are not worth the seam that they save.
_SHORTEST_HALVED = 7
# A coarse grid may understate the size of a plate by this share.
_SIZE_ERROR = 0.002


def join_across_centreline(piece: Piece, divider: Divider) -> list[Piece]:
    """The piece as a centre plate; or in parts, of which some are centre plates; or else as it is."""
    return _try_joining(piece, divider, _HALVINGS, wrap=True) or [piece]


def _surely_fits(whole: Piece) -> bool:
    """Whether a centre plate fits the stock, with a margin for its coarse grid.

    Its length is exact if it has no strain, as in a parallel body, where it may be just the stock's length.
    """
    return whole.rules.fits(whole.size * [1 + min(whole.strain, _SIZE_ERROR), 1 + _SIZE_ERROR])


def _try_joining(piece: Piece, divider: Divider, halvings: int, wrap: bool) -> list[Piece] | None:
    """The piece's parts, of which at least one is a centre plate. None if no part of it can be.

    It may be halved so many more times; and if `wrap`, a stem plate may be cut off it.
    """
    rules = piece.rules
    if piece.skin.vertices[:, 1].min() > rules.bar_width or piece.is_bar:
        return None
    if not piece.takes_a_grid or piece.chart is None:
        return None
    run = centreline_run(piece.chart, rules)
    if run is None:
        return None
    foldable = folded_share(piece.chart, run, rules)
    if not foldable:
        return None

    whole = Piece(piece.skin, piece.lines, rules, centre=True)
    whole.chart = piece.chart
    # A plate is not sent to the press only to save the seam on the centreline.
    limit = rules.strain_limit if piece.strain <= rules.strain_limit else rules.pressed_limit
    if foldable > _FOLDED_WHOLE and whole.takes_a_grid and whole.strain < TO_SPARE * limit and _surely_fits(whole):
        return [whole]

    # Each trial is the welds of a cut, and the halvings that are left after it.
    trials = []
    edge = edge_points(piece.chart, run)
    is_stem = np.ptp(edge[:, 2]) > _STEM_SLOPE * np.ptp(edge[:, 0])
    if wrap and is_stem and foldable > _MOSTLY_FOLDED:
        trials += [(divider.cuts(piece).at_distance(edge, width * rules.widest), halvings) for width in _WRAPS]
    long_enough = np.ptp(run) > _SHORTEST_HALVED * rules.least_width
    if halvings and long_enough and _is_narrow_enough(whole):
        trials.append((divider.cuts(whole).across([0.5]), halvings - 1))
    for welds, halvings_left in trials:
        parts = divider.split(piece, welds) if welds else []
        if len(parts) > 1 and all(not part.is_sliver and part.can_be_made and part.strain < limit for part in parts):
            results = [_try_joining(part, divider, halvings_left, wrap=False) for part in parts]
            if any(results):
                return [plate for part, result in zip(parts, results) for plate in result or [part]]
    return None


def _is_narrow_enough(whole: Piece) -> bool:
    """Whether most of a centre plate's length is within the stock's width."""
    return whole.quad is not None and np.median(distances_along(whole.grid[0])[:, -1]) < whole.rules.widest / 2

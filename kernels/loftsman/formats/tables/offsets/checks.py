"""Signs that an offset was mistyped or left out, or that a table's units are not what it says."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman.formats.tables.labels import BOTTOM, DECK, KEEL
from loftsman.formats.tables.offsets.lines import Offsets

# As a share of the greatest half-breadth.
_SPIKE = 0.08
_FLATTEST, _DEEPEST, _SHORTEST, _LONGEST = 0.02, 40.0, 0.1, 400.0


def spikes(offsets: Offsets, x: Array, labels: list[str]) -> list[Caution]:
    """An offset that stands out from its neighbours, against the run of those beyond them."""
    tables = [(f"the waterline at {z:g} m", column) for z, column in zip(offsets.levels, offsets.breadths.T)]
    tables += [(repr(line.title), column) for line in offsets.named for column in line.points.T]
    size = max(np.nan_to_num(column).max() for _, column in tables[: len(offsets.levels) or None])
    found = []
    for name, column in tables:
        steps = np.diff(column)
        for k in 1 + np.flatnonzero((steps[:-1] * steps[1:] < 0) & (np.abs(steps[:-1]) > _SPIKE * size)):
            height = min(abs(steps[k - 1]), abs(steps[k]))
            beyond = np.abs(np.nan_to_num(np.append(steps[max(k - 2, 0) : k - 1], steps[k + 1 : k + 2])))
            if height > _SPIKE * size and len(x) > 5 and height > 1.5 * beyond.min(initial=np.inf):
                found.append((height, f"The offset of {name} at station {labels[k]} stands out. Check it."))
    return [Caution("offset-stands-out", text) for _, text in sorted(found, reverse=True)[:3]]


def doubled_decks(offsets: Offsets) -> list[Caution]:
    """Particulars give the deck's whole breadth, and it finds its way among the half-breadths."""
    widest = np.nan_to_num(offsets.breadths).max(initial=0)
    return [
        Caution(
            "deck-breadths-doubled",
            f"The line {line.title!r} is twice as wide as any waterline. If those are its full breadths, halve them.",
        )
        for line in offsets.named
        if line.kind == DECK and 1.8 * widest < np.nan_to_num(line.points[:, 0]).max() < 2.4 * widest
    ]


def filled(offsets: Offsets, x: Array, labels: list[str], warnings: list[Caution]) -> Offsets:
    """A blank in a line that goes on to both sides would notch the hull's edge, or lose a chine."""
    order = np.argsort(x)
    gaps: set[int] = set()

    def fill(column: Array, allowed: Array) -> Array:
        known = order[np.isfinite(column[order])]
        if len(known) < 2:
            return column
        holes = np.isnan(column) & allowed & (x > x[known[0]]) & (x < x[known[-1]])
        gaps.update(np.flatnonzero(holes).tolist())
        return np.where(holes, PchipInterpolator(x[known], column[known])(x), column)

    columns = [*offsets.breadths.T, *(column for line in offsets.named for column in line.points.T)]
    used = np.asarray(np.isfinite(columns).any(axis=0))
    named = [
        replace(line, points=np.column_stack([fill(column, used) for column in line.points.T]))
        if line.kind != DECK or sum(other.kind == DECK for other in offsets.named) == 1
        else line
        for line in offsets.named
    ]
    breadths, wide = offsets.breadths.copy(), np.nan_to_num(offsets.breadths) > 0
    lone = np.pad(wide[:-2] & wide[2:], ((1, 1), (0, 0))) & wide.any(axis=1, keepdims=True)
    kinds = {line.kind for line in named}
    lone &= np.cumsum(wide, axis=1).astype(bool) | (not kinds & {KEEL, BOTTOM})
    lone &= np.cumsum(wide[:, ::-1], axis=1)[:, ::-1].astype(bool) | (DECK not in kinds)
    for j in np.flatnonzero((lone & np.isnan(breadths)).any(axis=0)):
        breadths[:, j] = fill(breadths[:, j], lone[:, j])
    if gaps:
        names = ", ".join(labels[k] for k in sorted(gaps)[:12])
        warnings.append(
            Caution(
                "missing-offsets-faired",
                f"Offsets are missing at stations {names}, and were faired in from the stations beside them.",
            )
        )
    return replace(offsets, breadths=breadths, named=named)


def check_proportions(x: Array, outlines: list[Array]) -> None:
    points = np.vstack(outlines)
    breadth, depth, length = points[:, 0].max(), np.ptp(points[:, 1]), np.ptp(x)
    if not (_FLATTEST < depth / breadth < _DEEPEST and _SHORTEST < length / breadth < _LONGEST):
        raise InputError(
            f"it gives a hull {length:.4g} m long, {2 * breadth:.4g} m wide and {depth:.4g} m deep",
            "Put the units in each heading, as in x (m) and WL 500 mm",
        )

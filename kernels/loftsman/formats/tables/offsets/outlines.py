"""All the stations of an offset table that are part of the hull, and what the table leaves unsettled about them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution, Ignored, Inferred, Note
from loftsman.errors import InputError
from loftsman.formats.tables.labels import DECK
from loftsman.formats.tables.offsets.lines import Offsets
from loftsman.formats.tables.offsets.profile import keel_heights
from loftsman.formats.tables.offsets.sections import Outline, outline

# A first step from the keel that spans this share of the breadth leaves the bottom's shape open.
_WIDE_STEP = 0.75


def station_outlines(
    offsets: Offsets, x: Array, labels: list[str], notes: list[Note], warnings: list[Caution]
) -> dict[int, Outline]:
    """By the station's index. One without breadth is the stem or the stern, if it is next to the hull's end."""
    keels, leeway = keel_heights(offsets, x)
    found = {k: outline(offsets, k, keel) for k, keel in enumerate(keels)}
    wide = [k for k, own in found.items() if own.points[:, 0].any()]
    if not wide:
        raise InputError("no station has both a height and a half-breadth", "Fill in the table")
    for k in range(wide[0], wide[-1]):
        if k not in wide and (len(found[k].points) or (offsets.breadths[k] == 0).any()):
            raise InputError(f"station {labels[k]} has no breadth, between two that have", "Correct or remove it")
    outlines = {k: found[k] for k in wide}
    for k, inner in ((wide[0] - 1, wide[0]), (wide[-1] + 1, wide[-1])):
        if k in found and len(own := found[k].points):
            # With no deck to end at, a stem goes as high as its noughts.
            noughts = offsets.levels[offsets.breadths[k] == 0]
            decked = any(line.kind == DECK and np.isfinite(line.points[k]).all() for line in offsets.named)
            top = (
                own[-1, 1] if decked or not len(noughts) else _end(noughts, found[inner], offsets.levels).points[-1, 1]
            )
            outlines[k] = Outline(np.unique([own[0], [0, max(top, own[-1, 1])]], axis=0))
        elif k in found and (np.isfinite(offsets.breadths[k]).any() or _tapers(found, inner, 2 * inner - k)):
            outlines[k] = _end(offsets.levels[offsets.breadths[k] == 0], found[inner], offsets.levels)
            notes.append(
                Inferred("TODO", f"Station {labels[k]} has no breadth: the hull ends there, on the centreline.")
            )

    def tell(told: list[str], kind: type[str], which: Sequence[int], text: str) -> None:
        if which:
            told.append(
                kind("TODO", text.format(", ".join(labels[k][:20] for k in which[:12]) + ", ..." * (len(which) > 12)))
            )

    unsure = [k for k in wide if found[k].estimated and leeway[k]]
    tell(notes, Ignored, [k for k in found if k not in outlines], "Stations with no breadth were ignored: {}.")
    tell(
        notes,
        Inferred,
        [k for k in wide if found[k].estimated and k not in unsure],
        "Stations {} were carried on from their waterlines to the centreline.",
    )
    tell(
        warnings,
        Caution,
        unsure,
        f"At stations {{}} the keel may be anywhere between two waterlines up to {leeway.max():.3g} m apart, "
        "and was faired in. Add a line headed 'Keel height' to fix it.",
    )
    tell(
        warnings,
        Caution,
        [k for k in wide if len(offsets.levels) and k not in unsure and _has_open_bottom(found[k])],
        "At stations {} there is no offset between the keel and the side, so the bottom was rounded in. "
        "Add buttocks, a chine or the flat of bottom to fix it.",
    )
    tell(
        warnings,
        Caution,
        [k for k in wide if found[k].dropped],
        "Offsets that lie above the deck, or off the curve of the others, were not used at stations {}.",
    )
    return dict(sorted(outlines.items()))


def _tapers(found: dict[int, Outline], last: int, before: int) -> bool:
    return before in found and found[last].points[:, 0].max() < 0.8 * found[before].points[:, 0].max(initial=0)


def _end(noughts: Array, inner: Outline, levels: Array) -> Outline:
    """A line on the centreline, as far as its noughts go, but no deeper than the station beside it."""
    low, high = inner.points[[0, -1], 1]
    if len(noughts):
        low, high = np.clip(noughts[[0, -1]], low, high if len(noughts) == len(levels) else np.inf)
    return Outline(np.unique([[0, low], [0, high]], axis=0))


def _has_open_bottom(own: Outline) -> bool:
    if len(own.points) < 3 or 1 in own.knuckles:
        return False
    across, up = own.points[1] - own.points[0]
    return bool(across > _WIDE_STEP * own.points[:, 0].max() and 1e-6 < up < across)

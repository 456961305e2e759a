"""What the user should know of a finished layout: where it breaks a rule, or differs from the one that was given."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from loftsman._arrays import Array, distances_along, evenly_along, runs
from loftsman._messages import Caution, quoted_names
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.straking.draft import Draft
from loftsman.plates.straking.network import Weld
from loftsman.plates.yard.features import ShellLine

# Up to this share of a gap is so near to the plates round it that it seems to be theirs.
_NONE_OF_IT = 0.15
# A seam that keeps within this share of the clearance, for this share of the stock's length, is not just crossing.
_TOO_NEAR, _ALONGSIDE = 0.9, 0.25
# A seam's clearance is measured at so many points.
_PROBES = 400
# In least widths. A shorter curve of a given layout is not mentioned if it goes unused.
_SHORTEST_UNUSED = 2


def broken_rules(draft: Draft, flats: Sequence[FlatPlate]) -> Iterator[Caution]:
    """Warnings of seams that run beside a deck or a longitudinal, and of a keel strake that could not be had."""
    rules = draft.rules
    seams = [weld for weld in draft.welds if weld.kind == "seam"]
    lengthwise = [line for line in draft.structure if line.axis]
    for line in lengthwise:
        for seam in seams:
            for aft, fore in _stretches_beside(seam, line, draft):
                yield Caution(
                    "seam-near-structure",
                    f"A seam runs within {rules.weld_clearance * 1e3:.0f} mm of {line.name} from x = {aft:.1f} to "
                    f"{fore:.1f} m. Move it in the layout.",
                )
    if rules.layout.keel_strake and draft.tags is None and all(flat.plate.side != "centre" for flat in flats):
        yield Caution(
            "no-centre-plate",
            "No plate crosses the centreline, as the keel is too sharp or the plates beside it are too wide.",
        )


def _stretches_beside(seam: Weld, line: ShellLine, draft: Draft) -> Iterator[tuple[float, float]]:
    """The aft and the fore x of each long stretch on which a seam is too near to a deck or a longitudinal."""
    rules = draft.rules
    points = evenly_along(seam.points, _PROBES)
    # The shell may meet the line's plane at a fine angle, and the clearance is along the shell.
    sines = np.sqrt(1 - draft.normals(points)[:, line.axis] ** 2 + 1e-12)
    near = np.abs(line.over(points)) < _TOO_NEAR * rules.weld_clearance * sines
    near &= (points[:, 0] > line.span[0]) & (points[:, 0] < line.span[1])
    for start, stop in runs(near):
        if (stop - start) / _PROBES * _length(seam) > _ALONGSIDE * rules.longest:
            aft, fore = sorted(points[[start, stop - 1], 0])
            yield aft, fore


def changes(draft: Draft, earlier: Sequence[FlatPlate], names: Sequence[str]) -> Iterator[Caution]:
    """How the plates differ from those of any layout that was given. `names` are those of all but the `earlier`."""
    if draft.tags is None:
        return
    given = [tag.name for tag in draft.tags]
    if repeated := {name for name in given if given.count(name) > 1}:
        yield Caution(
            "layout-names-repeated",
            f"The layout gives these names to more than one plate: {quoted_names(repeated)}. Only one keeps each.",
        )
    new = [name for name in names if name not in given]
    if new and (given or earlier):
        yield Caution("plates-not-in-layout", f"These plates are not in the layout: {quoted_names(new)}.")
    if gone := [name for name in given if name not in names]:
        yield Caution(
            "layout-plates-gone",
            f"These plates of the layout are gone: {quoted_names(gone)}. Check that the welds round them meet.",
        )
    if earlier:
        yield from _changes_to_earlier(draft, [name for name in names if name in given])
        return
    if added := [weld for weld in draft.welds if not weld.fixed]:
        yield Caution(
            "layout-welds-added",
            f"The layout needed more seams or butts, for its plates to fit the stock or be developed: {len(added)}, "
            f"such as {_place(added[0].points)}. The plates beside them have changed, whatever their names.",
        )
    if unused := [weld for weld in draft.unused if _length(weld) > _SHORTEST_UNUSED * draft.rules.least_width]:
        yield Caution(
            "layout-welds-unused",
            f"Some of the layout's curves part no two plates, and were not used: {len(unused)}, such as "
            f"{_place(unused[0].points)}. To divide a centre plate, change its name to end in -P.",
        )


def _changes_to_earlier(draft: Draft, made_again: Sequence[str]) -> Iterator[Caution]:
    """Warnings of earlier plates that were not kept, and of new plates that may not meet those that were."""
    if made_again:
        yield Caution(
            "earlier-plates-remade",
            "These plates of the earlier run failed a check or did not fit the stock, and are made afresh: "
            f"{quoted_names(made_again)}. Do not use their earlier files.",
        )
    for piece in draft.pieces:
        is_large = piece.area > draft.rules.largest_casting
        if draft.cover and is_large and _NONE_OF_IT < draft.cover.share_of(piece) < 1 - _NONE_OF_IT:
            yield Caution(
                "earlier-plates-leave-gap",
                f"The earlier run's plates do not close round a gap {_place(piece.middle[None])}, so the new ones may "
                "overlap them or leave some of it open. Check it in plates.3dm.",
            )


def _length(weld: Weld) -> float:
    return float(distances_along(weld.points)[-1])


def _place(points: Array) -> str:
    x, y, z = points[len(points) // 2]
    return f"near x = {x:.2f}, y = {y:.2f}, z = {z:.2f} m"

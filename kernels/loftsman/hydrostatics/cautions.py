"""Why a hull's figures at a waterline may not hold."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from loftsman._arrays import length
from loftsman._messages import Caution
from loftsman.hydrostatics.body import Body
from loftsman.hydrostatics.immersion import Immersion


def mesh_cautions(body: Body, wet: Immersion) -> Iterator[Caution]:
    volumes, areas = wet.volumes(), length(wet.area_vectors)
    if np.ptp(volumes) > 1e-3 * volumes[2]:
        yield Caution(
            "open-under-water",
            "The hull is not closed under water, so its volume is in doubt by over 0.1 %. Mend the gaps in the file.",
        )
    # A millimetre in ten metres: an edge that was drawn at the waterline is seldom exactly there.
    if wet.origin[2] > body.flooding_height + 1e-4 * np.abs(wet.corners[..., 2]).max():
        yield (
            Caution(
                "open-edge-immersed",
                f"The water is over an open edge of the shell, at z = {body.flooding_height:.3f} m."
                " The figures hold only if the hull is watertight as it was closed here.",
            )
        )
    # A flat end or a transom is what the shell's edges imply, so area that faces fore and aft is not counted.
    closure = wet.area_vectors[wet.source >= body.shell_triangles, 1:]
    if length(closure).sum() > 0.02 * areas.sum() and len(wet.waterline_edges()):
        yield (
            Caution(
                "closure-wetted",
                "Over 2 % of the wetted area is not shell, but decks or covers that close the bottom and sides."
                " Look at them with `loftsman inspect --out`.",
            )
        )


def form_cautions(body: Body, wet: Immersion, lpp: float | None, fullest: float) -> Iterator[Caution]:
    points = body.solid.vertices
    y = wet.waterline_edges()[..., 1] + wet.origin[1]
    if not len(y):
        yield Caution(
            "hull-submerged",
            f"The hull, whose top is at z = {points[:, 2].max():.3f} m, is wholly under water and has no waterplane.",
        )
    elif ((y[:, 0] * y[:, 1] > 0) & (np.abs(y).min(axis=1) > 1e-3 * np.ptp(y))).all():
        yield Caution(
            "waterplane-off-centreline",
            "The waterplane is clear of the centreline, as a catamaran's is. Cb, Cm and Cwp use its overall beam.",
        )
    if wet.awash > 0.01 * abs(wet.waterplane()[0]) and len(y):
        yield Caution(
            "flat-in-waterplane",
            "A flat of the hull lies in the waterplane. The figures are those for water just under it.",
        )
    if wet.origin[2] <= body.baseline:
        yield Caution("water-below-baseline", "The water is not above the baseline, so there is no Cb or Cm.")
    if fullest > 1.01:
        yield Caution(
            "coefficient-over-one",
            "Cb or Cm is over 1: the hull under water is larger than the length, beam and draught that they use.",
        )
    overall = float(np.ptp(points[:, 0]))
    if lpp and not 0.7 * overall <= lpp <= 1.1 * overall:
        yield Caution(
            "length-unlike-hull",
            f"The length that was given, {lpp:g} m, is far from the hull's {overall:.4g} m overall.",
        )

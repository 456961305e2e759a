"""Fitting a layout that was given to one side of the hull."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from loftsman._arrays import Array, evenly_along, length
from loftsman.errors import InputError
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.straking.curves import Locator
from loftsman.plates.straking.given.keeping import ON_THE_SHELL, middle_of, outline_of
from loftsman.plates.straking.given.outlines import welds_between
from loftsman.plates.straking.network import Network, Tag
from loftsman.plates.straking.pieces.folds import MIRROR
from loftsman.plates.straking.rules import Rules

# A weld that was moved by hand may stand off the shell by so many least widths, over most of its length.
_FARTHEST = 1.0


def given_for_side(given: Network, skin: Skin, side: str | None, rules: Rules) -> Network:
    """As it lies to port. With no `side` the hull is symmetric, and either side's curves serve for both."""
    locator = Locator.on(skin, rules.size)
    if given.plates:
        outlines = [outline_of(plate) for plate in given.plates]
        for plate, outline in zip(given.plates, outlines):
            # Such plates are always those of a hull that was taken as symmetric.
            _check_on_hull(outline, f"plate {plate.name}", locator, ON_THE_SHELL * rules.least_width)
        tags = [Tag(plate.id, middle_of(plate)) for plate in given.plates]
        return Network(tuple(welds_between(outlines, locator, rules)), tuple(tags))
    places = np.array([tag.point for tag in given.tags])
    if len(places) > 2 and np.ptp(places, axis=0).max() < rules.least_width:
        raise InputError("the layout is far smaller than the hull", "Check its units")
    to_starboard = [bool(weld.points[:, 1].mean() < -rules.dust_width) for weld in given.welds]
    if side is None and any(to_starboard) and not all(to_starboard):
        _check_alike(given, to_starboard, rules)
    starboard = side == "starboard" if side else bool(to_starboard) and all(to_starboard)
    flip = MIRROR if starboard else np.ones(3)
    welds = [replace(weld, points=weld.points * flip) for weld, at in zip(given.welds, to_starboard) if at == starboard]
    tags = [replace(tag, point=tag.point * flip) for tag in given.tags]
    for weld in welds:
        name = f"{weld.kind} {weld.name!r}" if weld.name else weld.kind
        _check_on_hull(weld.points, name, locator, _FARTHEST * rules.least_width)
    return Network(tuple(welds), tuple(tag for tag in tags if tag.point[1] > -rules.dust_width))


def _check_on_hull(line: Array, name: str, locator: Locator, farthest: float) -> None:
    """It may run on past the shell's edge."""
    probes = evenly_along(line, 21)
    gaps = np.maximum(length(locator.dropped(probes) - probes), locator.nearest(probes)[2] - locator.skin.form.bulge)
    if (gap := float(np.quantile(gaps, 0.6))) > farthest:
        x, y, z = line[0]
        raise InputError(
            f"the layout's {name}, which starts at x = {x:.3f}, y = {y:.3f}, z = {z:.3f} m, "
            f"lies {gap * 1e3:.0f} mm off the hull",
            "Pull it onto the hull; or check its units, and that the layout is this hull's, read with the same options",
        )


def _check_alike(given: Network, to_starboard: list[bool], rules: Rules) -> None:
    port = [evenly_along(weld.points, 5) for weld, at in zip(given.welds, to_starboard) if not at]
    for weld in (weld for weld, at in zip(given.welds, to_starboard) if at):
        probes = evenly_along(weld.points, 5) * MIRROR
        if min(np.abs(probes[::way] - other).max() for other in port for way in (1, -1)) > rules.dust_width:
            x, y, z = weld.points[0]
            raise InputError(
                f"the layout's starboard {weld.kind} from x = {x:.3f}, y = {y:.3f}, z = {z:.3f} m has no twin to port, "
                "but the hull is symmetric",
                "Give the curves of one side, as both sides get the same plates",
            )

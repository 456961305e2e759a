"""Fitting a layout that was given to one side of the hull."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from loftsman._arrays import Array, evenly_along, length
from loftsman.errors import InputError
from loftsman.geometry.surfaces.skin import Skin
from loftsman.plates.plate import Plate
from loftsman.plates.straking.curves import Locator
from loftsman.plates.straking.given.keeping import ON_THE_SHELL, middle_of, outline_of
from loftsman.plates.straking.given.outlines import welds_between
from loftsman.plates.straking.network import Network, Tag, Weld
from loftsman.plates.straking.pieces.folds import MIRROR
from loftsman.plates.straking.rules import Rules

# A weld that was moved by hand may stand off the shell by so many least widths.
_FARTHEST = 1.0
# Only this share of a line must be on the hull, as it may run on past the shell's edge.
_SHARE_ON_HULL = 0.6
# A line is tested at so many points to see if it is on the hull, and at so many to see if it is another's twin.
_HULL_PROBES, _TWIN_PROBES = 21, 5


def given_for_side(given: Network, skin: Skin, side: str | None, rules: Rules) -> Network:
    """The welds and the tags of one side, as they lie to port.

    With no `side` the hull is symmetric, and either side's curves serve for both.
    """
    locator = Locator.on(skin, rules.size)
    if given.plates:
        return _network_round(given.plates, locator, rules)
    places = np.array([tag.point for tag in given.tags])
    if len(places) > 2 and np.ptp(places, axis=0).max() < rules.least_width:
        raise InputError("the layout is far smaller than the hull", "Check its units")
    to_starboard = [bool(weld.points[:, 1].mean() < -rules.dust_width) for weld in given.welds]
    port = [weld for weld, is_starboard in zip(given.welds, to_starboard) if not is_starboard]
    starboard = [weld for weld, is_starboard in zip(given.welds, to_starboard) if is_starboard]
    if side is None and port and starboard:
        _check_twins(port, starboard, rules)
    use_starboard = side == "starboard" if side else bool(starboard) and not port
    flip = MIRROR if use_starboard else np.ones(3)
    welds = [replace(weld, points=weld.points * flip) for weld in (starboard if use_starboard else port)]
    tags = [replace(tag, point=tag.point * flip) for tag in given.tags]
    for weld in welds:
        name = f"{weld.kind} {weld.name!r}" if weld.name else weld.kind
        _check_on_hull(weld.points, name, locator, _FARTHEST * rules.least_width)
    return Network(tuple(welds), tuple(tag for tag in tags if tag.point[1] > -rules.dust_width))


def _network_round(plates: Sequence[Plate], locator: Locator, rules: Rules) -> Network:
    """The welds and the tags of earlier plates. Such plates are always those of a hull that was taken as symmetric."""
    outlines = [outline_of(plate) for plate in plates]
    for plate, outline in zip(plates, outlines):
        _check_on_hull(outline, f"plate {plate.name}", locator, ON_THE_SHELL * rules.least_width)
    tags = [Tag(plate.id, middle_of(plate)) for plate in plates]
    return Network(tuple(welds_between(outlines, locator, rules)), tuple(tags))


def _check_on_hull(line: Array, name: str, locator: Locator, farthest: float) -> None:
    """Refuse a line if much of it is over `farthest` metres off the hull."""
    probes = evenly_along(line, _HULL_PROBES)
    gaps = np.maximum(length(locator.project(probes) - probes), locator.nearest(probes)[2] - locator.skin.form.bulge)
    gap = float(np.quantile(gaps, _SHARE_ON_HULL))
    if gap > farthest:
        x, y, z = line[0]
        raise InputError(
            f"the layout's {name}, which starts at x = {x:.3f}, y = {y:.3f}, z = {z:.3f} m, "
            f"lies {gap * 1e3:.0f} mm off the hull",
            "Pull it onto the hull; or check its units, and that the layout is this hull's, read with the same options",
        )


def _check_twins(port: Sequence[Weld], starboard: Sequence[Weld], rules: Rules) -> None:
    """Refuse a starboard weld that is not the mirror image of a port one. The two may run opposite ways."""
    port_probes = [evenly_along(weld.points, _TWIN_PROBES) for weld in port]
    for weld in starboard:
        probes = evenly_along(weld.points, _TWIN_PROBES) * MIRROR
        miss = min(np.abs(probes[::way] - other).max() for other in port_probes for way in (1, -1))
        if miss > rules.dust_width:
            x, y, z = weld.points[0]
            raise InputError(
                f"the layout's starboard {weld.kind} from x = {x:.3f}, y = {y:.3f}, z = {z:.3f} m has no twin to port, "
                "but the hull is symmetric",
                "Give the curves of one side, as both sides get the same plates",
            )

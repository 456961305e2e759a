"""A GHS part's components as one body: a run of cross-sections in ship axes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from scipy.integrate import trapezoid

from loftsman._arrays import Array
from loftsman._messages import Caution, Inferred, Note, quoted_names
from loftsman.errors import InputError
from loftsman.formats.drawings.closed_sections import area_within
from loftsman.formats.ghs.records import Component

# Ends this near are one joint, in metres. GHS draws a step as two sections 0.01 ft apart.
JOINT = 0.004
# As a share of the volume: more than this may not be left out unasked.
_MOST_LEFT_OUT = 0.02


@dataclass(frozen=True)
class Cut:
    """One section: its area, the points that it was given by, and the line code of each."""

    x: float
    area: Any
    points: Array
    codes: list[str]


@dataclass(frozen=True)
class Body:
    names: list[str]
    cuts: list[Cut]

    @property
    def x(self) -> Array:
        return np.array([cut.x for cut in self.cuts])

    @property
    def volume(self) -> float:
        """As GHS has it, with straight lines between points and between sections."""
        return float(trapezoid([cut.area.area for cut in self.cuts], self.x))


def placed(component: Component, metres: float) -> Body:
    """x is still the file's own, which grows aft."""
    cuts = []
    for own in component.slices:
        points, codes = own.points * [component.side or 1, 1], own.codes
        if component.side == 0 and points[:, 0].min() > -0.05 * points[:, 0].max() - 1e-9:
            points, codes = np.vstack([points, points[::-1] * [-1, 1]]), codes + codes[::-1]
            area = area_within((points + component.shift[1:]) * metres)
        else:
            sides = (1, -1) if component.side == 0 else (1,)
            area = shapely.union_all(
                [area_within((points * [side, 1] + component.shift[1:]) * metres) for side in sides]
            )
        cuts.append(Cut((own.x + component.shift[0]) * metres, area, (points + component.shift[1:]) * metres, codes))
    return Body([component.name], cuts)


def assembled(components: Sequence[Component], metres: float, notes: list[Note], warnings: list[Caution]) -> Body:
    """Join those that share their sections, such as two sides, and then those that stand end to end."""
    bodies: list[Body] = []
    voids = [placed(component, metres) for component in components if component.effectiveness < 0]
    for component in components:
        if component.effectiveness > 0:
            body = placed(component, metres)
            twins = [k for k, other in enumerate(bodies) if _same_stations(body, other)]
            bodies.append(_overlaid(bodies.pop(twins[0]), body) if twins else body)
        if 0 < component.effectiveness != 1:
            warnings.append(
                Caution(
                    "effectiveness-unused",
                    f"{component.name!r} has an effectiveness of {component.effectiveness:g}, which was not used.",
                )
            )
    if not bodies or not max(body.volume for body in bodies) > 0:
        raise InputError("the hull's sections enclose no volume", "Export the hull with two sections or more")
    bodies.sort(key=lambda body: -body.volume)
    hull, others = bodies[0], bodies[1:]
    while beyond := [k for k, body in enumerate(others) if _abut(hull, body) or _abut(body, hull)]:
        ends = sorted([hull, others.pop(beyond[0])], key=lambda body: body.x[0])
        hull = Body(ends[0].names + ends[1].names, ends[0].cuts + ends[1].cuts)
    if len(hull.names) > 1:
        notes.append(
            Inferred("components-joined", f"The components {quoted_names(hull.names)} were joined into one hull.")
        )
    _account_for(hull, others, voids, warnings)
    return hull


def _same_stations(first: Body, second: Body) -> bool:
    return len(first.x) == len(second.x) and bool(np.abs(first.x - second.x).max() < JOINT / 2)


def _overlaid(first: Body, second: Body) -> Body:
    cuts = [
        replace(
            one,
            area=shapely.union(one.area, other.area, grid_size=1e-6),
            points=np.vstack([one.points, other.points]),
            codes=one.codes + other.codes,
        )
        for one, other in zip(first.cuts, second.cuts)
    ]
    return Body(first.names + second.names, cuts)


def _abut(first: Body, second: Body) -> bool:
    """A rudder may also begin where the hull ends, but not with a section like the hull's."""
    one, other = first.cuts[-1].area, second.cuts[0].area
    shared = shapely.intersection(one, other).area
    return bool(abs(second.x[0] - first.x[-1]) < 5 * JOINT and shared > 0.3 * max(one.area, other.area))


def _account_for(hull: Body, others: list[Body], voids: list[Body], warnings: list[Caution]) -> None:
    """Appendages, deckhouses and tunnels are no part of the faired shell."""
    decks = np.array([cut.points[:, 1].max() for cut in hull.cuts])
    for bodies, what in ((others, "added to"), (voids, "deducted from")):
        if not bodies:
            continue
        names, volume = (
            quoted_names(name for body in bodies for name in body.names),
            sum(body.volume for body in bodies),
        )
        below_deck = sum(
            body.volume
            for body in bodies
            if any(cut.points[:, 1].min() < np.interp(cut.x, hull.x, decks) - 0.05 * decks.max() for cut in body.cuts)
        )
        share = f"{volume:.4g} m³, {volume / hull.volume:.1%} of the hull's volume"
        if below_deck > _MOST_LEFT_OUT * hull.volume:
            raise InputError(
                f"the components {names}, {what} the hull, hold {share}, and cannot be faired into its shell",
                f"To read the shell without them, give --layer {','.join(hull.names)}",
            )
        warnings.append(
            Caution(
                "components-left-out", f"The components {names}, {what} the hull, were left out. They hold {share}."
            )
        )

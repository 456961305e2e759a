"""From the parts as they were written to nodes, beam elements and links.

A point on a beam is joined to it. Any other is on the deck if its z is zero, and otherwise on the cargo.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from loftsman._arrays import Array, dot, length, unit
from loftsman.errors import InputError, located
from loftsman.geometry.topology import groups
from loftsman.transport.fastenings.sections import STEEL, Section
from loftsman.transport.fastenings.settings import Brace, Cargo, Fastenings

DECK, NEAR = -1, 0.002
PUSHES, PULLS, BOTH = 1, -1, 0
_UP = np.array([0.0, 0.0, 1.0])
# So soft that a contact takes shear only if nothing else can. What it takes then is asked of friction.
SLIPPERY = 1e-8
# Of the cargo's weight. A smaller load in a link is rounding.
NO_LOAD = 1e-4


@dataclass(frozen=True, eq=False)
class Link:
    """A spring between two nodes, along `direction` from the second to the first, on a line through `point`.

    Attributes:
        kind: brace, bearing or spring; or "weld" and "shear" for what these hold in the level plane.
        capacity: In newtons, to push and to pull. Infinity if it is not known.
        fitted_last: Whether it is cut to length with the cargo already at rest, and so has no load then.
        span, section: Of a brace.
        rocking: Of a support under a beam: the lever of its shear that the model leaves out, over half the width.
    """

    name: str
    kind: str
    nodes: tuple[int, int]
    point: Array
    direction: Array
    stiffness: float
    acts: int = BOTH
    capacity: tuple[float, float] = (np.inf, np.inf)
    fitted_last: bool = False
    span: float = 0.0
    section: Section | None = None
    rocking: float = 0.0


@dataclass(eq=False)
class FasteningLayout:
    """`elements` are each a beam's number and two nodes. `on_cargo` are the nodes that move with the cargo."""

    cargo: Cargo
    beams: list[tuple[str, Array, Section]]
    nodes: list[Array] = field(default_factory=list)
    on_cargo: set[int] = field(default_factory=set)
    elements: list[tuple[int, int, int]] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    stiffened: set[int] = field(default_factory=set)

    @classmethod
    def of(cls, cargo: Cargo, given: Fastenings) -> FasteningLayout:
        beams = [
            (name, own, points) for own in given.beams for name, points in own.copies(own.start, own.end, *own.welded)
        ]
        layout = cls(cargo, [(name, points[:2], Section.named(own.section)) for name, own, points in beams])
        layout.stiffened = {number for number, (_, beam, _) in enumerate(beams) if beam.stiffened}
        for name, _, points in beams:
            with located(f"beam {name!r}"):
                layout._add_beam(points)
        for own in given.braces:
            for name, ends in own.copies(own.start, own.end):
                with located(f"brace {name!r}"):
                    layout._add_brace(name, ends, own, given)
        for pad in given.bearings:
            for name, (top, foot) in pad.copies(pad.at, (*pad.at[:2], pad.on)):
                with located(f"bearing {name!r}"):
                    if top[2] < foot[2] or (top[2] < foot[2] + NEAR and layout._beams_at(top).any()):
                        raise InputError(
                            "it has no height", "Put `at` on what it carries, over the axis that it is `on`"
                        )
                    nodes = layout._node(top, on_deck=False), layout._node(foot)
                    layout._add_support(
                        Link(name, "bearing", nodes, foot, _UP, 1e3 * pad.stiffness, PUSHES), pad.capacity
                    )
        for spring in given.springs:
            for name, (point,) in spring.copies(spring.at):
                if not layout._beams_at(point).any():
                    raise InputError(f"the spring {name!r} is on no beam", "Put `at` on a beam's axis")
                nodes, acts = (layout._node(point), DECK), BOTH if spring.welded else PUSHES
                layout._add_support(
                    Link(name, "spring", nodes, point, _UP, 1e3 * spring.stiffness, acts), spring.capacity
                )
        layout.elements += layout._divided()
        layout._stand_beams()
        layout._check()
        return layout

    def _beams_at(self, point: Array) -> Array:
        return _is_on(np.reshape([ends for _, ends, _ in self.beams], (-1, 2, 3)), point)

    def _node(self, point: Array, on_deck: bool = True, welded: bool = False) -> int:
        on_beam = self._beams_at(point).any()
        if on_beam and point[2] < -NEAR:
            raise InputError(f"its point {point.round(3).tolist()} is under the deck", "Measure z up from the deck")
        if on_deck and not on_beam and abs(point[2]) < NEAR:
            return DECK
        gaps = length(np.reshape(self.nodes, (-1, 3)) - point)
        number = int(gaps.argmin()) if gaps.min(initial=np.inf) < NEAR else len(self.nodes)
        self.nodes += [point] * (number == len(self.nodes))
        if welded or not on_beam:
            low, high = self.cargo.box
            if (np.abs(point - np.clip(point, low, high)) > NEAR).any():
                raise InputError(
                    f"its point {point.round(3).tolist()} is on neither the cargo, a beam nor the deck",
                    "Put it within the cargo's x, y and z, on a beam's axis, or at z = 0",
                )
            self.on_cargo.add(number)
        return number

    def _add_beam(self, points: Array) -> None:
        start, span = points[0], points[1] - points[0]
        if length(span) < 10 * NEAR or not _is_on(points[:2], points[2:]).all():
            raise InputError("it has no length, or is `welded` off its axis", "Check its points")
        for number, point in enumerate(points):
            self._node(point, welded=number > 1)
        for _, (first, second), _ in self.beams:
            normal = np.cross(span, second - first)
            if length(normal) > 1e-6:
                crossing = start + span * dot(np.cross(first - start, second - first), normal) / dot(normal, normal)
                if _is_on(np.array([points[:2], (first, second)]), crossing).all():
                    self._node(crossing)

    def _add_brace(self, name: str, ends: Array, brace: Brace, given: Fastenings) -> None:
        ends = ends[np.argsort(-ends[:, 2], kind="stable")]
        span, nodes = float(length(ends[0] - ends[1])), (self._node(ends[0]), self._node(ends[1]))
        if span < 10 * NEAR or nodes[0] == DECK or set(nodes) <= self.on_cargo:
            raise InputError(
                "both its ends are on the same body", "Run it from the cargo to the deck, at z = 0, or a beam"
            )
        yielding, push = 1e-3 / brace.stiffness if brace.stiffness else 0.0, 1e3 * (brace.capacity or np.inf)
        pull, section = push, Section.named(brace.section) if brace.section else None
        if section:
            stress = 1e6 * given.yield_stress
            yielding += span / (STEEL.youngs_modulus * section.area)
            push = min(push, given.allowable * section.area * section.buckling_stress(span, stress))
            pull = min(pull, given.allowable * section.area * stress)
        acts = {"both": BOTH, "compression": PUSHES, "tension": PULLS}[brace.acts]
        bar = Link(name, "brace", nodes, ends[1], unit(ends[0] - ends[1]), 1 / yielding, acts, (push, pull))
        self.links.append(replace(bar, fitted_last=not brace.carries_weight, span=span, section=section))

    def _add_support(self, link: Link, capacity: float | None) -> None:
        if set(link.nodes) <= self.on_cargo:
            raise InputError("it stands on the cargo itself", "Give `on` as the z of a beam's axis, or leave it out")
        kind, share = ("weld", 1.0) if link.acts == BOTH else ("shear", SLIPPERY)
        self.links.append(replace(link, capacity=(1e3 * (capacity or np.inf),) * 2))
        for direction in np.eye(3)[:2]:
            self.links.append(
                replace(link, kind=kind, direction=direction, stiffness=share * link.stiffness, acts=BOTH)
            )

    def _divided(self) -> Iterator[tuple[int, int, int]]:
        nodes = np.array(self.nodes)
        for number, (_, ends, _) in enumerate(self.beams):
            own = np.flatnonzero(_is_on(ends, nodes))
            order = own[np.argsort(nodes[own] @ (ends[1] - ends[0]))].tolist()
            yield from ((number, first, second) for first, second in zip(order, order[1:]))

    def _stand_beams(self) -> None:
        """What a beam stands on holds it in the level plane at its foot, and not at its axis.

        A welded foot takes the moment of half the beam's depth itself. So does a lone beam's flange, sideways: the
        model gives it no width, and it would roll about its line of supports. Those moments are checked as `rocking`.
        """
        nodes, ends = np.array(self.nodes), np.array(self.elements, int).reshape(-1, 3)
        group = groups(len(nodes), ends[:, 1], ends[:, 2])
        for number, support in enumerate(self.links):
            node = support.nodes[0]
            beams = ends[(ends[:, 1:] == node).any(axis=1), 0]
            if support.kind not in ("spring", "bearing") or not len(beams):
                continue
            _, axis, section = self.beams[beams[0]]
            joined, along = np.flatnonzero(group == group[node]), unit(axis[1] - axis[0])
            straight = length(np.cross(nodes[joined] - axis[0], along)).max() < 10 * NEAR
            ground = support.point * [1, 1, support.kind == "bearing"]
            height = nodes[node, 2] - ground[2]
            lever = min(height, section.depth / 2) if support.acts == BOTH else 0.0
            first, second = (replace(link, point=ground + lever * _UP) for link in self.links[number + 1 : number + 3])
            if straight and is_level(axis) and self.on_cargo.isdisjoint(joined.tolist()):
                first = replace(first, direction=unit(along * [1, 1, 0]))
                second = replace(second, direction=unit(np.cross(_UP, along)), point=ground + height * _UP)
                lever = height
            self.links[number : number + 3] = replace(support, rocking=2 * lever / section.base), first, second

    def _check(self) -> None:
        names = [own.name for own in self.links if own.kind not in ("weld", "shear")] + [own[0] for own in self.beams]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"two parts are named {twice[0]!r}", "Give each its own `name`")
        places = [(own.kind, own.nodes, *own.point.round(3)) for own in self.links if own.kind not in ("weld", "shear")]
        if doubled := [name for name, place in zip(names, places) if places.count(place) > 1]:
            raise InputError(f"{doubled[0]!r} is in the same place as another", "Check its `repeat` and `both_sides`")
        if len({frozenset(element[1:]) for element in self.elements}) < len(self.elements):
            raise InputError("two beams lie along each other", "Check their `repeat` and `both_sides`")
        if not self.on_cargo or all(own.nodes[1] != DECK for own in self.links):
            raise InputError(
                "nothing joins the cargo to the deck", "Give `bearings`, or `springs` under `welded` beams"
            )


def is_level(ends: Array) -> bool:
    """Within the slope of a deck's camber or sheer."""
    return bool(abs(unit(ends[1] - ends[0])[2]) < 0.1)


def _is_on(ends: Array, points: Array) -> Array:
    start, span = ends[..., 0, :], ends[..., 1, :] - ends[..., 0, :]
    along = np.clip(dot(points - start, span) / np.maximum(dot(span, span), 1e-12), 0, 1)
    return length(start + along[..., None] * span - points) < NEAR

"""From the parts as they were written to nodes, beam elements and links, in the cargo's axes.

A point on a beam is joined to it. Any other is on the deck if its z is zero, and otherwise on the cargo.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from loftsman._arrays import Array, dot, length, unit
from loftsman.errors import InputError, located
from loftsman.geometry.topology import groups
from loftsman.transport.fastenings.links import BOTH, DECK, PULLS, PUSHES, SLIPPERY, Element, Link, PlacedBeam
from loftsman.transport.fastenings.sections import STEEL, Section
from loftsman.transport.fastenings.settings import Bearing, Brace, Cargo, Fastenings, Spring

# In metres. Points that are nearer are one point.
_NEAR = 0.002
# In metres. A beam or a brace that is shorter has no length.
_SHORTEST_PART = 10 * _NEAR
# In metres. Beams whose nodes are all so near one line are one straight beam.
_OFF_LINE = 10 * _NEAR
# In m². Two beams whose spans have a smaller cross product are parallel.
_PARALLEL = 1e-6
_UP = np.array([0.0, 0.0, 1.0])
_ACTS = {"both": BOTH, "compression": PUSHES, "tension": PULLS}


@dataclass(eq=False)
class FasteningLayout:
    """The fastenings as a structure.

    Attributes:
        on_cargo: The numbers of the nodes that move with the cargo.
        links: The braces, then the bearings, then the springs. Two level links follow each bearing and spring.
        stiffened: The numbers of the beams that have web stiffeners.
    """

    cargo: Cargo
    beams: list[PlacedBeam]
    nodes: list[Array] = field(default_factory=list)
    on_cargo: set[int] = field(default_factory=set)
    elements: list[Element] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    stiffened: set[int] = field(default_factory=set)

    @classmethod
    def of(cls, cargo: Cargo, settings: Fastenings) -> FasteningLayout:
        """Raises `InputError` for a part that joins nothing, or that repeats another."""
        # Every beam must be known before any point is placed, as a point on a beam is joined to it.
        layout = cls(cargo, beams=[])
        beam_points = []
        for beam in settings.beams:
            for name, points in beam.copies(beam.start, beam.end, *beam.welded):
                if beam.stiffened:
                    layout.stiffened.add(len(layout.beams))
                layout.beams.append(PlacedBeam(name, points[:2], Section.from_name(beam.section)))
                beam_points.append((name, points))

        for name, points in beam_points:
            with located(f"beam {name!r}"):
                layout._add_beam_nodes(points)
        for brace in settings.braces:
            for name, ends in brace.copies(brace.start, brace.end):
                with located(f"brace {name!r}"):
                    layout._add_brace(name, ends, brace, settings)
        for bearing in settings.bearings:
            for name, (top, foot) in bearing.copies(bearing.at, (*bearing.at[:2], bearing.on)):
                with located(f"bearing {name!r}"):
                    layout._add_bearing(name, top, foot, bearing)
        for spring in settings.springs:
            for name, (point,) in spring.copies(spring.at):
                layout._add_spring(name, point, spring)

        layout.elements += layout._divide_beams()
        layout._stand_beams()
        layout._check()
        return layout

    def _is_on_a_beam(self, point: Array) -> bool:
        all_ends = np.reshape([beam.ends for beam in self.beams], (-1, 2, 3))
        return bool(_is_on(all_ends, point).any())

    def _node_at(self, point: Array, may_be_deck: bool = True, welded: bool = False) -> int:
        """The number of the node there, which is added if it is new. A `welded` point of a beam is on the cargo too."""
        on_beam = self._is_on_a_beam(point)
        if on_beam and point[2] < -_NEAR:
            raise InputError(f"its point {point.round(3).tolist()} is under the deck", "Measure z up from the deck")
        if may_be_deck and not on_beam and abs(point[2]) < _NEAR:
            return DECK
        distances = length(np.reshape(self.nodes, (-1, 3)) - point)
        if distances.min(initial=np.inf) < _NEAR:
            number = int(distances.argmin())
        else:
            number = len(self.nodes)
            self.nodes.append(point)
        if welded or not on_beam:
            low, high = self.cargo.box
            if (np.abs(point - np.clip(point, low, high)) > _NEAR).any():
                raise InputError(
                    f"its point {point.round(3).tolist()} is on neither the cargo, a beam nor the deck",
                    "Put it within the cargo's x, y and z, on a beam's axis, or at z = 0",
                )
            self.on_cargo.add(number)
        return number

    def _add_beam_nodes(self, points: Array) -> None:
        """`points` are a beam's two ends and then its welds. It also gets a node where it crosses another beam."""
        ends, welds = points[:2], points[2:]
        start = ends[0]
        span = ends[1] - ends[0]
        if length(span) < _SHORTEST_PART or not _is_on(ends, welds).all():
            raise InputError("it has no length, or is `welded` off its axis", "Check its points")
        for end in ends:
            self._node_at(end)
        for weld in welds:
            self._node_at(weld, welded=True)
        for other in self.beams:
            other_span = other.ends[1] - other.ends[0]
            normal = np.cross(span, other_span)
            if length(normal) > _PARALLEL:
                nearest = start + span * dot(np.cross(other.ends[0] - start, other_span), normal) / dot(normal, normal)
                if _is_on(np.array([ends, other.ends]), nearest).all():
                    self._node_at(nearest)

    def _add_brace(self, name: str, ends: Array, brace: Brace, settings: Fastenings) -> None:
        """Its capacity is the less of its connections' and its own, as a pinned strut or as a tie."""
        upper, lower = ends[np.argsort(-ends[:, 2], kind="stable")]
        span = float(length(upper - lower))
        nodes = self._node_at(upper), self._node_at(lower)
        if span < _SHORTEST_PART or nodes[0] == DECK or set(nodes) <= self.on_cargo:
            raise InputError(
                "both its ends are on the same body", "Run it from the cargo to the deck, at z = 0, or a beam"
            )
        # In m/N. The bar and what it lands on are springs in series.
        flexibility = 1e-3 / brace.stiffness if brace.stiffness else 0.0
        push = pull = 1e3 * (brace.capacity or np.inf)
        section = Section.from_name(brace.section) if brace.section else None
        if section:
            yield_stress = 1e6 * settings.yield_stress
            flexibility += span / (STEEL.youngs_modulus * section.area)
            push = min(push, settings.allowable * section.area * section.buckling_stress(span, yield_stress))
            pull = min(pull, settings.allowable * section.area * yield_stress)
        link = Link(
            name=name,
            kind="brace",
            nodes=nodes,
            point=lower,
            direction=unit(upper - lower),
            stiffness=1 / flexibility,
            acts=_ACTS[brace.acts],
            capacity=(push, pull),
            fitted_last=not brace.carries_weight,
            span=span,
            section=section,
        )
        self.links.append(link)

    def _add_bearing(self, name: str, top: Array, foot: Array, bearing: Bearing) -> None:
        if top[2] < foot[2] or (top[2] < foot[2] + _NEAR and self._is_on_a_beam(top)):
            raise InputError("it has no height", "Put `at` on what it carries, over the axis that it is `on`")
        nodes = self._node_at(top, may_be_deck=False), self._node_at(foot)
        self._add_support(Link(name, "bearing", nodes, foot, _UP, 1e3 * bearing.stiffness, PUSHES), bearing.capacity)

    def _add_spring(self, name: str, point: Array, spring: Spring) -> None:
        if not self._is_on_a_beam(point):
            raise InputError(f"the spring {name!r} is on no beam", "Put `at` on a beam's axis")
        nodes = self._node_at(point), DECK
        acts = BOTH if spring.welded else PUSHES
        self._add_support(Link(name, "spring", nodes, point, _UP, 1e3 * spring.stiffness, acts), spring.capacity)

    def _add_support(self, upright: Link, capacity: float | None) -> None:
        """Adds the upright link of a bearing or a spring, and its two level links. `capacity` is in kN."""
        if set(upright.nodes) <= self.on_cargo:
            raise InputError("it stands on the cargo itself", "Give `on` as the z of a beam's axis, or leave it out")
        newtons = 1e3 * (capacity or np.inf)
        self.links.append(replace(upright, capacity=(newtons, newtons)))
        kind, share = ("weld", 1.0) if upright.acts == BOTH else ("shear", SLIPPERY)
        for direction in np.eye(3)[:2]:
            level = replace(upright, kind=kind, direction=direction, stiffness=share * upright.stiffness, acts=BOTH)
            self.links.append(level)

    def _divide_beams(self) -> Iterator[Element]:
        nodes = np.array(self.nodes)
        for number, beam in enumerate(self.beams):
            on_beam = np.flatnonzero(_is_on(beam.ends, nodes))
            in_order = on_beam[np.argsort(nodes[on_beam] @ (beam.ends[1] - beam.ends[0]))].tolist()
            yield from (Element(number, start, end) for start, end in zip(in_order, in_order[1:]))

    def _stand_beams(self) -> None:
        """What a beam stands on holds it in the level plane at its foot, and not at its axis.

        A welded foot takes the moment of half the beam's depth itself. So does a lone beam's flange, sideways: the
        model gives it no width, and it would roll about its line of supports. Those moments are checked as `rocking`.
        """
        nodes = np.array(self.nodes)
        elements = np.array(self.elements, int).reshape(-1, 3)
        # Nodes that beams join have one number.
        grillages = groups(len(nodes), elements[:, 1], elements[:, 2])
        for number, support in enumerate(self.links):
            node = support.nodes[0]
            beams_above = elements[(elements[:, 1:] == node).any(axis=1), 0]
            if support.kind not in ("spring", "bearing") or not len(beams_above):
                continue
            beam = self.beams[beams_above[0]]
            # A spring stands on the deck, at z = 0, and a bearing on its own foot.
            ground = support.point * [1, 1, support.kind == "bearing"]
            height = nodes[node, 2] - ground[2]
            lever = min(height, beam.section.depth / 2) if support.acts == BOTH else 0.0
            first, second = (replace(link, point=ground + lever * _UP) for link in self.links[number + 1 : number + 3])

            joined = np.flatnonzero(grillages == grillages[node])
            along = unit(beam.ends[1] - beam.ends[0])
            is_straight = length(np.cross(nodes[joined] - beam.ends[0], along)).max() < _OFF_LINE
            if is_straight and beam.is_level and self.on_cargo.isdisjoint(joined.tolist()):
                # It is a lone beam. The first link lies along it, and the second across it at its axis.
                first = replace(first, direction=unit(along * [1, 1, 0]))
                second = replace(second, direction=unit(np.cross(_UP, along)), point=ground + height * _UP)
                lever = height
            self.links[number : number + 3] = replace(support, rocking=2 * lever / beam.section.base), first, second

    def _check(self) -> None:
        """Refuses parts that repeat each other, and a cargo that nothing holds."""
        supports = [link for link in self.links if link.is_main]
        names = [link.name for link in supports] + [beam.name for beam in self.beams]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"two parts are named {twice[0]!r}", "Give each its own `name`")
        places = [(link.kind, link.nodes, *link.point.round(3)) for link in supports]
        if doubled := [name for name, place in zip(names, places) if places.count(place) > 1]:
            raise InputError(f"{doubled[0]!r} is in the same place as another", "Check its `repeat` and `both_sides`")
        if len({frozenset(element.nodes) for element in self.elements}) < len(self.elements):
            raise InputError("two beams lie along each other", "Check their `repeat` and `both_sides`")
        if not self.on_cargo or all(link.nodes[1] != DECK for link in self.links):
            raise InputError(
                "nothing joins the cargo to the deck", "Give `bearings`, or `springs` under `welded` beams"
            )


def _is_on(ends: Array, points: Array) -> Array:
    """Whether (..., 3) points lie on the lines between (..., 2, 3) ends."""
    start = ends[..., 0, :]
    span = ends[..., 1, :] - start
    along = np.clip(dot(points - start, span) / np.maximum(dot(span, span), 1e-12), 0, 1)
    return length(start + along[..., None] * span - points) < _NEAR

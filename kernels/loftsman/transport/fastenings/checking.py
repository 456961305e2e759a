"""The load in every support, beam and barge frame, in every case."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from loftsman._arrays import Array, length
from loftsman.errors import InputError
from loftsman.transport.fastenings.contact import GAPS, Influences
from loftsman.transport.fastenings.frames import Frames
from loftsman.transport.fastenings.friction import Contacts
from loftsman.transport.fastenings.layout import BOTH, DECK, FasteningLayout, Link
from loftsman.transport.fastenings.modelling import modelled
from loftsman.transport.fastenings.settings import Cargo, Fastenings
from loftsman.transport.loads import AT_REST
from loftsman.transport.waves import GRAVITY

# Shares of the cargo's weight.
_BALANCED, _NO_PULL = 1e-4, 1e-5
_ABSENT = 1e-9
# In metres.
_LIFTED_OFF = 0.5


@dataclass(frozen=True, eq=False)
class Carried:
    """The first axis is the load case. Newtons, metres and pascals.

    Attributes:
        held: False where no contacts can balance the cargo, so that it tips or lifts off. Its figures are then zero.
        loads: In each support. Compression is positive.
        closed: The same if every contact were welded shut.
        shears, gaps: Of each support: what its weld holds in the level plane, and how far it opens.
        level: [case, support, x or y]: what its weld or its friction holds.
        rocking: Of each support: the force at the edge of its beam's flange that keeps it from rolling over.
        tensions: In every link of the layout.
        beam_loads: [case, element, end, 6], in each beam element's own axes.
        stresses: The greatest in each beam.
        frames: What presses each barge frame down in all, and `frame_peaks` the most on any part of it.
        frictions: The coefficient that each interface needs, for what the braces and welds do not hold.
        imbalance: What the deck's reactions leave of the load, as a share of the weight.
    """

    held: Array
    loads: Array
    closed: Array
    shears: Array
    level: Array
    gaps: Array
    rocking: Array
    tensions: Array
    beam_loads: Array
    stresses: Array
    frames: Array
    frame_peaks: Array
    frictions: Array
    imbalance: Array

    @property
    def friction(self) -> Array:
        """At the worst interface."""
        return self.frictions.max(axis=1, initial=0)


class Stowage:
    """A cargo on its fastenings. `frames` gives the barge's x of frame 0 and their spacing, if they are known."""

    def __init__(self, cargo: Cargo, given: Fastenings, frames: tuple[float, float] | None) -> None:
        self.cargo, self.given, self.layout = cargo, given, FasteningLayout.of(cargo, given)
        self.model, loads = modelled(self.layout)
        links = self.layout.links
        self.weight = GRAVITY * cargo.aboard.mass
        self._influences = Influences.of(self.model, links, loads, self._settled(loads))
        self._kinds = np.array([own.kind for own in links])
        self.main_links = np.flatnonzero(~np.isin(self._kinds, ["weld", "shear"]))
        self.supports: Sequence[Link] = [links[number] for number in self.main_links]
        points, directions = np.array([own.point for own in links]), np.array([own.direction for own in links])
        self._level_axes = np.stack([np.roll(directions, -k, axis=0)[self.main_links, :2] for k in (1, 2)], axis=1)
        on_deck = np.array([own.nodes[1] == DECK for own in links])
        self.feet = points[on_deck] + cargo.position
        self._pulls = on_deck[:, None] * np.hstack([directions, np.cross(points - cargo.centre, directions)])
        self.frames = Frames.under(points + cargo.position, -directions[:, 2], on_deck, frames)
        self.contacts = Contacts.of(self.layout)
        self.at_rest = self.carried(AT_REST[None])

    def _settled(self, loads: Array) -> Array:
        """How far the ends of each link that is fitted last have moved apart, as the cargo was set down without it."""
        links = self.layout.links
        first = [
            replace(own, stiffness=_ABSENT * own.stiffness, acts=BOTH) if own.fitted_last else own for own in links
        ]
        bare = Influences.of(self.model, first, loads, np.zeros(len(links)))
        tensions, last = bare.tensions @ bare.states(AT_REST[None])[0], np.array([own.fitted_last for own in links])
        if (
            np.append(tensions[bare.contacts] * bare.senses, np.abs(tensions[last])).max(initial=0)
            > _NO_PULL * self.weight
        ):
            raise InputError(
                "the cargo falls over even at rest, before its braces are fitted",
                "Put bearings, or beams on springs, all round its centre, or say of a brace that it `carries_weight`",
            )
        return last * tensions / [own.stiffness for own in first]

    @cached_property
    def targets(self) -> dict[str, Array]:
        """What a unit of each acceleration gives each support and frame, with the contacts closed."""
        tensions = self._influences.tensions[:, :6]
        targets = {link.name: -tensions[number] for link, number in zip(self.supports, self.main_links)}
        return targets | self.frames.targets(tensions)

    @property
    def sliding_targets(self) -> dict[str, Array]:
        """The level acceleration each way, less what friction can hold of it."""
        if not self.given.friction:
            return {}
        ways = {"aft": (1, 0), "forward": (-1, 0), "to starboard": (0, 1), "to port": (0, -1)}
        return {f"slip {way}": np.array([x, y, -self.given.friction, 0, 0, 0]) for way, (x, y) in ways.items()}

    @property
    def interfaces(self) -> list[list[str]]:
        """The names of the contacts in each."""
        links, contacts = self.layout.links, self.contacts
        return [[links[number].name for number in contacts.links[chosen]] for chosen in contacts.interfaces]

    def carried(self, felt: Array) -> Carried:
        influences, layout = self._influences, self.layout
        closed = felt @ influences.tensions[:, :6].T + influences.tensions[:, 6]
        if self._imbalance(felt, closed).max() > _BALANCED:
            raise InputError(
                "the fastenings are a mechanism: even with every contact closed, the cargo is free to move",
                "Hold it along and about all three axes. Braces are pinned, and springs do not stop a beam twisting",
            )
        state = influences.states(felt)
        tensions = state @ influences.tensions.T
        pulling = (tensions[:, influences.contacts] * influences.senses).max(axis=1, initial=0)
        imbalance = self._imbalance(felt, tensions)
        held = (pulling < _NO_PULL * self.weight) & (imbalance < _BALANCED)
        # A cargo that climbs its stoppers is in balance only on paper.
        lifted = state[:, GAPS:][:, self._kinds[influences.contacts] != "brace"].max(axis=1, initial=0)
        held &= lifted < _LIFTED_OFF
        state[~held], tensions[~held], imbalance[~held] = 0, 0, 0
        gaps, stresses = np.zeros_like(tensions), np.zeros((len(felt), len(layout.beams)))
        gaps[:, influences.contacts] = state[:, GAPS:]
        # What is left in an open contact is rounding.
        tensions[gaps > 0] = 0
        frictions, gripping = self.contacts.friction(tensions, self.weight)
        # A support's two level links follow it. A loose one's second is across its beam.
        level = np.stack([np.roll(tensions, -1, axis=1), np.roll(tensions, -2, axis=1)], axis=-1)
        level[:, self._kinds == "brace"], level[:, self.contacts.links] = 0, gripping
        level = level[:, self.main_links]
        welded = np.array([link.acts == BOTH for link in self.supports])
        rocking = np.where(welded, length(level), np.abs(level[..., 1])) * [link.rocking for link in self.supports]
        # Where friction holds it, the slip that opens a stopper is only that of the model's soft springs.
        gaps[np.ix_(frictions.any(axis=1), self._kinds == "brace")] = 0
        maps = influences.beam_loads[: len(layout.elements)]
        beam_loads = np.tensordot(state, maps, (1, 2)).reshape(len(felt), len(maps), 2, 6)
        for element, (beam, _, _) in enumerate(layout.elements):
            at_ends = layout.beams[beam][2].stress(beam_loads[:, element])
            stresses[:, beam] = np.maximum(stresses[:, beam], at_ends.max(axis=1))
        return Carried(
            held=held,
            loads=-tensions[:, self.main_links],
            closed=-closed[:, self.main_links],
            shears=length(level) * welded,
            level=np.einsum("ksi,sij->ksj", level, self._level_axes),
            gaps=gaps[:, self.main_links],
            rocking=rocking,
            tensions=tensions,
            beam_loads=beam_loads,
            stresses=stresses,
            frames=self.frames.totals(tensions),
            frame_peaks=self.frames.greatest(tensions),
            frictions=frictions,
            imbalance=imbalance,
        )

    def _imbalance(self, felt: Array, tensions: Array) -> Array:
        mass = self.cargo.aboard
        left = felt @ mass.inertia(mass.centre) + tensions @ self._pulls
        return length(left / np.repeat([1, np.ptp(self.cargo.box, axis=0).max()], 3)) / self.weight

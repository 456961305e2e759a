"""The load in every support, beam and barge frame, in every load case.

The structure is linear but for its contacts. So it is solved only once, for a unit of each of the cargo's six
accelerations and of each contact's gap. A load case is then a sum of those solutions, once its gaps are found.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from loftsman._arrays import Array, length
from loftsman.errors import InputError
from loftsman.transport.fastenings.contact import FIRST_GAP, Influences
from loftsman.transport.fastenings.frames import Frames
from loftsman.transport.fastenings.friction import Contacts
from loftsman.transport.fastenings.layout import FasteningLayout
from loftsman.transport.fastenings.links import BOTH, DECK, Link
from loftsman.transport.fastenings.modelling import build_model
from loftsman.transport.fastenings.settings import Cargo, Fastenings
from loftsman.transport.loads import AT_REST, Targets
from loftsman.transport.waves import GRAVITY

# As a share of the cargo's weight: the most that the deck's reactions may leave of a load that they balance.
_BALANCED = 1e-4
# As a share of the cargo's weight. A smaller force the wrong way in a contact is rounding.
_NO_PULL = 1e-5
# The share of its stiffness that a brace has before it is fitted. With none, the model might have no solution.
_UNFITTED = 1e-9
# In metres. A cargo that rises so far has climbed its stoppers, and is in balance only on paper.
_LIFTED_OFF = 0.5
# For each way in which the cargo may slip, the x and y of the acceleration that throws it that way.
_SLIP_DIRECTIONS = {"aft": (1, 0), "forward": (-1, 0), "to starboard": (0, 1), "to port": (0, -1)}


@dataclass(frozen=True, eq=False)
class FasteningForces:
    """The forces in each load case, which is the first axis of every array. Newtons, metres and pascals.

    Attributes:
        held: False where no contacts can balance the cargo, so that it tips or lifts off. Its figures are then zero.
        loads: [case, support]: along each support. Compression is positive.
        closed: The same if every contact were welded shut.
        shears: [case, support]: what its weld holds in the level plane.
        level: [case, support, x or y]: what its weld or its friction holds.
        gaps: [case, support]: how far it opens.
        rocking: [case, support]: the force at the edge of its beam's flange that keeps the beam from rolling over.
        tensions: [case, link]: in every link of the layout.
        beam_loads: [case, element, end, 6], in each beam element's own axes.
        stresses: [case, beam]: the greatest in each.
        frames: [case, frame]: what presses each barge frame down in all.
        frame_peaks: [case, frame]: the most on any part of it, up or down.
        frictions: [case, interface]: the coefficient that is needed, for what the braces and welds do not hold.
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
        """The coefficient that each case needs at its worst interface."""
        return self.frictions.max(axis=1, initial=0)


class Stowage:
    """A cargo on its fastenings, ready to be solved for any load cases.

    Attributes:
        weight: Of the cargo, in newtons.
        supports: The main link of each brace, bearing and spring. `main_links` are their numbers in the layout.
        feet: (n, 3): where links land on the deck, in the barge's axes.
        at_rest: The forces under gravity alone, as one load case.
    """

    def __init__(self, cargo: Cargo, settings: Fastenings, frames: tuple[float, float] | None) -> None:
        """`frames` gives the barge's x of frame 0 and their spacing, if they are known."""
        self.cargo = cargo
        self.settings = settings
        self.weight = GRAVITY * cargo.aboard.mass
        self.layout = FasteningLayout.of(cargo, settings)
        self.model, unit_loads = build_model(self.layout)
        links = self.layout.links
        self._influences = Influences.of(self.model, links, unit_loads, self._stretches_when_fitted(unit_loads))

        self._is_brace = np.array([link.kind == "brace" for link in links])
        self.main_links = np.flatnonzero([link.is_main for link in links])
        self.supports: Sequence[Link] = [links[number] for number in self.main_links]
        points = np.array([link.point for link in links])
        directions = np.array([link.direction for link in links])
        # [support, level link, x or y]: the directions of the two links that follow each main one.
        following = [np.roll(directions, -step, axis=0)[self.main_links, :2] for step in (1, 2)]
        self._level_axes = np.stack(following, axis=1)

        on_deck = np.array([link.nodes[1] == DECK for link in links])
        self.feet = points[on_deck] + cargo.position
        # [link, 6]: the force on the deck for a unit tension, and its moment about the cargo's centre.
        self._deck_wrenches = on_deck[:, None] * np.hstack([directions, np.cross(points - cargo.centre, directions)])
        self.frames = Frames.under(points + cargo.position, -directions[:, 2], on_deck, frames)
        self.contacts = Contacts.of(self.layout)
        self.at_rest = self.solve(AT_REST[None])

    @cached_property
    def targets(self) -> Targets:
        """The load in each support and frame for a unit of each acceleration, with the contacts closed."""
        tensions = self._influences.tensions[:, :6]
        in_supports = {link.name: -tensions[number] for link, number in zip(self.supports, self.main_links)}
        return in_supports | self.frames.targets(tensions)

    @property
    def sliding_targets(self) -> Targets:
        """The level acceleration each way, less what friction can hold of it."""
        friction = self.settings.friction
        if not friction:
            return {}
        return {f"slip {way}": np.array([x, y, -friction, 0, 0, 0]) for way, (x, y) in _SLIP_DIRECTIONS.items()}

    @property
    def interfaces(self) -> list[list[str]]:
        """The names of the contacts in each interface."""
        names = [self.layout.links[number].name for number in self.contacts.links]
        return [[names[contact] for contact in interface] for interface in self.contacts.interfaces]

    def solve(self, accelerations: Array) -> FasteningForces:
        """The forces for (cases, 6) accelerations of the cargo's centre, with gravity, as in a `LoadCase`."""
        influences = self._influences
        closed_tensions = self._closed_tensions(accelerations)

        # Let the contacts open, and see whether the rest still hold the cargo.
        states = influences.states(accelerations)
        tensions = states @ influences.tensions.T
        imbalance = self._imbalance(accelerations, tensions)
        held = self._is_held(states, tensions, imbalance)
        for figures in (states, tensions, imbalance):
            figures[~held] = 0
        gaps = np.zeros_like(tensions)
        gaps[:, influences.contacts] = states[:, FIRST_GAP:]
        # What is left in an open contact is rounding.
        tensions[gaps > 0] = 0

        frictions, friction_forces = self.contacts.friction(tensions, self.weight)
        # Where friction holds the cargo, the slip that opens a stopper is only that of the model's soft springs.
        gaps[np.ix_(frictions.any(axis=1), self._is_brace)] = 0
        level = self._level_forces(tensions, friction_forces)
        is_welded = np.array([link.acts == BOTH for link in self.supports])
        # A loose beam can roll over only sideways, which is the way of its support's second level link.
        overturning = np.where(is_welded, length(level), np.abs(level[..., 1]))

        beam_loads = self._beam_loads(states)
        return FasteningForces(
            held=held,
            loads=-tensions[:, self.main_links],
            closed=-closed_tensions[:, self.main_links],
            shears=length(level) * is_welded,
            level=np.einsum("ksi,sij->ksj", level, self._level_axes),
            gaps=gaps[:, self.main_links],
            rocking=overturning * [link.rocking for link in self.supports],
            tensions=tensions,
            beam_loads=beam_loads,
            stresses=self._beam_stresses(beam_loads),
            frames=self.frames.totals(tensions),
            frame_peaks=self.frames.greatest(tensions),
            frictions=frictions,
            imbalance=imbalance,
        )

    def _stretches_when_fitted(self, unit_loads: Array) -> Array:
        """For each link, the stretch at which it has no load, in metres.

        A brace that is fitted last is cut to length after the cargo has settled without it. Any other link has zero.
        """
        links = self.layout.links
        before_fitting = [
            replace(link, stiffness=_UNFITTED * link.stiffness, acts=BOTH) if link.fitted_last else link
            for link in links
        ]
        unbraced = Influences.of(self.model, before_fitting, unit_loads, np.zeros(len(links)))
        tensions = unbraced.tensions @ unbraced.states(AT_REST[None])[0]
        fitted_last = np.array([link.fitted_last for link in links])
        wrong_way = tensions[unbraced.contacts] * unbraced.senses
        in_unfitted = np.abs(tensions[fitted_last])
        if np.append(wrong_way, in_unfitted).max(initial=0) > _NO_PULL * self.weight:
            raise InputError(
                "the cargo falls over even at rest, before its braces are fitted",
                "Put bearings, or beams on springs, all round its centre, or say of a brace that it `carries_weight`",
            )
        return fitted_last * tensions / [link.stiffness for link in before_fitting]

    def _closed_tensions(self, accelerations: Array) -> Array:
        """[case, link], with no contact open. Raises if even that does not balance the cargo."""
        per_acceleration = self._influences.tensions[:, :6]
        from_fitting = self._influences.tensions[:, 6]
        tensions = accelerations @ per_acceleration.T + from_fitting
        if self._imbalance(accelerations, tensions).max() > _BALANCED:
            raise InputError(
                "the fastenings are a mechanism: even with every contact closed, the cargo is free to move",
                "Hold it along and about all three axes. Braces are pinned, and springs do not stop a beam twisting",
            )
        return tensions

    def _is_held(self, states: Array, tensions: Array, imbalance: Array) -> Array:
        """For each case: whether the cargo is in balance, with no contact acting the wrong way, and still seated."""
        contacts = self._influences.contacts
        wrong_way = (tensions[:, contacts] * self._influences.senses).max(axis=1, initial=0)
        gaps = states[:, FIRST_GAP:]
        lift = gaps[:, ~self._is_brace[contacts]].max(axis=1, initial=0)
        return (wrong_way < _NO_PULL * self.weight) & (imbalance < _BALANCED) & (lift < _LIFTED_OFF)

    def _imbalance(self, accelerations: Array, tensions: Array) -> Array:
        """For each case: what the deck's reactions leave of the cargo's inertia, as a share of its weight."""
        mass = self.cargo.aboard
        residual = accelerations @ mass.inertia(mass.centre) + tensions @ self._deck_wrenches
        # Moments are divided by the cargo's size, so that they compare with forces.
        size = np.ptp(self.cargo.box, axis=0).max()
        return length(residual / np.repeat([1, size], 3)) / self.weight

    def _level_forces(self, tensions: Array, friction_forces: Array) -> Array:
        """[case, support, level link]: what a weld or friction holds. A brace has no level links, and so none."""
        # A support's two level links follow its main one.
        level = np.stack([np.roll(tensions, -1, axis=1), np.roll(tensions, -2, axis=1)], axis=-1)
        level[:, self._is_brace] = 0
        level[:, self.contacts.links] = friction_forces
        return level[:, self.main_links]

    def _beam_loads(self, states: Array) -> Array:
        """[case, element, end, 6]. The elements of a flexible cargo come after these, and are left out."""
        per_state = self._influences.beam_loads[: len(self.layout.elements)]
        return np.tensordot(states, per_state, (1, 2)).reshape(len(states), len(per_state), 2, 6)

    def _beam_stresses(self, beam_loads: Array) -> Array:
        """[case, beam]: the greatest stress at either end of any of its elements."""
        stresses = np.zeros((len(beam_loads), len(self.layout.beams)))
        for number, element in enumerate(self.layout.elements):
            at_ends = self.layout.beams[element.beam].section.stress(beam_loads[:, number])
            stresses[:, element.beam] = np.maximum(stresses[:, element.beam], at_ends.max(axis=1))
        return stresses

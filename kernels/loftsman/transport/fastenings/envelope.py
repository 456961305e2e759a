"""The worst that each part meets in the load cases of the verdict. These are the classes that a user gets.

They are in newtons, metres and pascals, in the barge's axes. A load case is named by its `title`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from loftsman._arrays import Array
from loftsman._verdict import Verdict
from loftsman.transport.fastenings.links import BOTH, PULLS, PUSHES
from loftsman.transport.fastenings.utilisation import Utilisation
from loftsman.transport.fastenings.verdicts import fastenings_verdict, lifts_too_far
from loftsman.transport.loads import PHASED, TOGETHER, LoadCase

if TYPE_CHECKING:
    from compas.geometry import Line

_ACTS = {BOTH: "both", PUSHES: "compression", PULLS: "tension"}


@dataclass(frozen=True, eq=False)
class SupportEnvelope:
    """The loads in one brace, bearing or deck spring. They are in newtons, and compression is positive.

    Attributes:
        name: As in the case, with the number and the side of its copy, as "Roll 1P".
        kind: "brace", "bearing" or "spring".
        acts: "both", "compression" or "tension".
        top, foot: Its upper and lower ends, in metres. Both of a spring's are on the axis of its beam.
        at_rest: Its load under gravity alone.
        together, phased: Its least and its greatest load in all the load cases of that kind, whether or not the
            verdict rests on them. None if the cargo is held in none of them.
        shear: The most that its weld holds in the level plane.
        gap: The most that it opens, in metres.
        lifts: Whether it is a bearing or a spring that opens by more than is allowed, which fails.
        uplift: The greatest pull that it would have if no contact could open. None for a brace.
        capacity: What it may carry in tension, and in compression. None if that is not known.
        utilisation: The greatest share of its strength that is used. None if its capacity is not known.
        case: The load case that gives that, or else its greatest load.
        loads: Its load in each of the check's `load_cases`. It is NaN where the cargo tips or lifts off.
    """

    name: str
    kind: str
    acts: str
    top: Array
    foot: Array
    at_rest: float
    together: tuple[float, float] | None
    phased: tuple[float, float] | None
    shear: float
    gap: float
    lifts: bool
    uplift: float | None
    capacity: tuple[float, float] | None
    utilisation: float | None
    case: str
    loads: Array = field(repr=False)


@dataclass(frozen=True, eq=False)
class BeamEnvelope:
    """The stress in one beam.

    Attributes:
        name: As in the case, with the number and the side of its copy.
        start, end: The ends of its axis, in metres.
        stress: The greatest von Mises stress, in pascals.
        unbraced: The greatest length over which it buckles, in metres.
        buckling: Its greatest utilisation in buckling.
        utilisation: The greater of that and its utilisation in yield.
        case: The load case that gives the `utilisation`.
    """

    name: str
    start: Array
    end: Array
    stress: float
    unbraced: float
    buckling: float
    utilisation: float | None
    case: str


@dataclass(frozen=True, eq=False)
class FrameEnvelope:
    """The loads on one of the barge's frames. They are in newtons, and downward is positive.

    Attributes:
        name: As the verdict has it: "frame at 34 m".
        x: In metres.
        at_rest: Its whole load under gravity alone.
        together, phased: Its least and its greatest whole load, as for a support.
        load: The most on any one foot or run of neighbouring feet, up or down.
        utilisation: That over the case's `frame_capacity`. None if there is none.
        case: The load case that gives the `load`.
        loads: Its whole load in each of the check's `load_cases`. It is NaN where the cargo tips or lifts off.
    """

    name: str
    x: float
    at_rest: float
    together: tuple[float, float] | None
    phased: tuple[float, float] | None
    load: float
    utilisation: float | None
    case: str
    loads: Array = field(repr=False)


@dataclass(frozen=True)
class InterfaceFriction:
    """The friction that two bodies need where they touch, for what the braces and welds do not hold.

    Attributes:
        contacts: The names of the bearings and springs between them.
        friction_needed: The least coefficient with which they do not slide.
        case: The load case that needs it. None if no friction is needed.
    """

    contacts: tuple[str, ...]
    friction_needed: float
    case: str | None


@dataclass(frozen=True)
class Sliding:
    """The friction that the cargo needs, beside what it has.

    Attributes:
        friction_needed, case: As for the worst of the `interfaces`.
        friction: The coefficient that the case gives.
        interfaces: One for each two bodies that can slide on each other.
    """

    friction_needed: float
    case: str | None
    friction: float
    interfaces: tuple[InterfaceFriction, ...]


@dataclass(frozen=True, eq=False)
class FasteningsEnvelope:
    """The worst that each part of the sea-fastenings meets, in the load cases that the verdict rests on.

    Attributes:
        verdict: On the fastenings alone.
        utilisation: The greatest of any part whose capacity is known.
        cases: How many load cases the verdict rests on.
        imbalance: The most that the deck's reactions leave of any load, as a share of the cargo's weight.
        unheld: The load cases in which the cargo tips or lifts off. The loads leave these out.
        sliding: The friction that is needed.
        supports, beams, frames: The envelope of each brace, bearing and spring; each beam; and each loaded frame.
    """

    verdict: Verdict
    utilisation: float
    cases: int
    imbalance: float
    unheld: tuple[str, ...]
    sliding: Sliding
    supports: tuple[SupportEnvelope, ...]
    beams: tuple[BeamEnvelope, ...]
    frames: tuple[FrameEnvelope, ...]

    def to_compas(self) -> list[Line]:
        """A line for each beam, and then for each support from its foot to its top, in metres.

        Each has the `name` of its part. A support that has no length, such as a spring, is left out.
        """
        from compas.geometry import Line

        parts = [(beam.name, beam.start, beam.end) for beam in self.beams]
        parts += [(support.name, support.foot, support.top) for support in self.supports]
        return [Line(start.tolist(), end.tolist(), name=name) for name, start, end in parts if (start != end).any()]


def fastenings_envelope(used: Utilisation, load_cases: Sequence[LoadCase]) -> FasteningsEnvelope:
    """`load_cases` are those that `used` was worked out for, in the same order."""
    stowage, forces = used.stowage, used.forces
    worst = _WorstCases(used, load_cases)
    supports = tuple(worst.support(number, lifts) for number, lifts in enumerate(lifts_too_far(used)))
    beams = tuple(worst.beam(number) for number in range(len(stowage.layout.beams)))
    frames = tuple(worst.frame(number) for number in range(len(stowage.frames.x)))
    utilisations = [part.utilisation or 0.0 for parts in (supports, beams, frames) for part in parts]
    return FasteningsEnvelope(
        verdict=fastenings_verdict(used),
        utilisation=max(utilisations, default=0.0),
        cases=int(used.in_verdict.sum()),
        imbalance=float(forces.imbalance.max()),
        unheld=tuple(case.title for case, unheld in zip(load_cases, used.unheld) if unheld),
        sliding=worst.sliding(),
        supports=supports,
        beams=beams,
        frames=frames,
    )


class _WorstCases:
    """Picks the worst of the load cases for each part."""

    def __init__(self, used: Utilisation, load_cases: Sequence[LoadCase]) -> None:
        self._used = used
        self._stowage = used.stowage
        self._forces = used.forces
        self._titles = [case.title for case in load_cases]
        self._kinds = np.array([case.peaks for case in load_cases])

    def support(self, number: int, lifts: bool) -> SupportEnvelope:
        """The envelope of one of the stowage's `supports`."""
        stowage, forces = self._stowage, self._forces
        link = stowage.supports[number]
        loads = forces.loads[:, number]
        push, pull = link.capacity
        utilisation, case = self._utilisation(self._used.supports[:, number], loads)
        top = link.point if link.kind == "spring" else stowage.layout.nodes[link.nodes[0]]
        return SupportEnvelope(
            name=link.name,
            kind=link.kind,
            acts=_ACTS[link.acts],
            top=top + stowage.cargo.position,
            foot=link.point + stowage.cargo.position,
            at_rest=float(stowage.at_rest.loads[0, number]),
            together=self._range(loads, TOGETHER),
            phased=self._range(loads, PHASED),
            shear=self._greatest(forces.shears[:, number]),
            gap=self._greatest(forces.gaps[:, number]),
            lifts=lifts,
            uplift=None if link.kind == "brace" else max(self._greatest(-forces.closed[:, number]), 0.0),
            capacity=(float(pull), float(push)) if np.isfinite(push) else None,
            utilisation=utilisation,
            case=case,
            loads=np.where(forces.held, loads, np.nan),
        )

    def beam(self, number: int) -> BeamEnvelope:
        """The envelope of one of the layout's `beams`."""
        beam = self._stowage.layout.beams[number]
        start, end = beam.ends + self._stowage.cargo.position
        stresses = self._forces.stresses[:, number]
        utilisation, case = self._utilisation(self._used.beams[:, number], stresses)
        return BeamEnvelope(
            name=beam.name,
            start=start,
            end=end,
            stress=self._greatest(stresses),
            unbraced=float(self._used.unbraced[number]),
            buckling=self._greatest(self._used.buckling[:, number]),
            utilisation=utilisation,
            case=case,
        )

    def frame(self, number: int) -> FrameEnvelope:
        """The envelope of one of the stowage's `frames`."""
        totals = self._forces.frames[:, number]
        peaks = self._forces.frame_peaks[:, number]
        utilisation, case = self._utilisation(self._used.frames[:, number], peaks)
        return FrameEnvelope(
            name=self._stowage.frames.names[number],
            x=float(self._stowage.frames.x[number]),
            at_rest=float(self._stowage.at_rest.frames[0, number]),
            together=self._range(totals, TOGETHER),
            phased=self._range(totals, PHASED),
            load=self._greatest(peaks),
            utilisation=utilisation,
            case=case,
            loads=np.where(self._forces.held, totals, np.nan),
        )

    def sliding(self) -> Sliding:
        """The friction that is needed in all, and at each interface."""
        interfaces = tuple(
            InterfaceFriction(tuple(contacts), *self._friction_needed(by_case))
            for contacts, by_case in zip(self._stowage.interfaces, self._forces.frictions.T)
        )
        needed, case = self._friction_needed(self._forces.friction)
        return Sliding(needed, case, self._stowage.settings.friction, interfaces)

    def _worst_case(self, by_case: Array) -> int:
        """The number of the load case with the greatest value, among those of the verdict."""
        return int(np.where(self._used.in_verdict, by_case, -np.inf).argmax())

    def _greatest(self, by_case: Array) -> float:
        return float(by_case[self._worst_case(by_case)])

    def _utilisation(self, by_case: Array, loads: Array) -> tuple[float | None, str]:
        """The greatest, and its load case. A part with no capacity has none, but still has a case of greatest load."""
        if np.isnan(by_case).any():
            return None, self._titles[self._worst_case(np.abs(loads))]
        return self._greatest(by_case), self._titles[self._worst_case(by_case)]

    def _friction_needed(self, by_case: Array) -> tuple[float, str | None]:
        needed = self._greatest(by_case)
        return needed, self._titles[self._worst_case(by_case)] if needed else None

    def _range(self, loads: Array, kind: str) -> tuple[float, float] | None:
        """The least and the greatest load, in the cases of one kind in which the cargo is held."""
        chosen = loads[(self._kinds == kind) & self._forces.held]
        return (float(chosen.min()), float(chosen.max())) if len(chosen) else None

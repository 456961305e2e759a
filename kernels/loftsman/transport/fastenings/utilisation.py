"""How much of each part's strength is used."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array
from loftsman.transport.fastenings.buckling import Members, shares_of_buckling
from loftsman.transport.fastenings.checking import FasteningForces, Stowage
from loftsman.transport.fastenings.links import NO_LOAD, PUSHES
from loftsman.transport.fastenings.sections import Section, column_stress

# A column needs 2 % of its load to brace it. With this coefficient of friction there is that to spare.
_BRACING_FRICTION = 0.05
# The most by which compression magnifies bending. By then the member has failed as a column.
_MOST_MAGNIFIED = 10.0


@dataclass(frozen=True, eq=False)
class Utilisation:
    """Shares of what each part may carry, as [case, part]. They are NaN for a part whose capacity is not known.

    Attributes:
        in_verdict: For each load case, whether the verdict rests on it.
        supports, frames: Of the supports, and of the barge's frames.
        yielding, buckling: Of the beams.
        supports_alone, buckling_alone: As `supports` and `buckling`, without the buckling of the whole structure.
        unbraced: For each beam, the greatest length over which it buckles, in metres.
    """

    stowage: Stowage
    forces: FasteningForces
    in_verdict: Array
    supports: Array
    supports_alone: Array
    yielding: Array
    buckling: Array
    buckling_alone: Array
    frames: Array
    unbraced: Array

    @classmethod
    def of(cls, stowage: Stowage, forces: FasteningForces, in_verdict: Array) -> Utilisation:
        """Sets the forces of every load case against the strengths."""
        layout, settings = stowage.layout, stowage.settings
        members = Members.of(layout)
        of_elements, of_supports = _buckling_loads(stowage, forces, in_verdict, members)
        unbraced = np.zeros(len(layout.beams))
        np.maximum.at(unbraced, np.array([element.beam for element in layout.elements], int), members.unbraced)
        frame_capacity = 1e3 * settings.frame_capacity if settings.frame_capacity else np.nan
        return cls(
            stowage=stowage,
            forces=forces,
            in_verdict=in_verdict,
            supports=_of_supports(stowage, forces, of_supports),
            supports_alone=_of_supports(stowage, forces, np.full(len(of_supports), np.inf)),
            yielding=forces.stresses / (settings.allowable * 1e6 * settings.yield_stress),
            buckling=_of_beams_in_buckling(stowage, forces, members, of_elements),
            buckling_alone=_of_beams_in_buckling(stowage, forces, members, np.full(len(of_elements), np.inf)),
            frames=forces.frame_peaks / frame_capacity,
            unbraced=unbraced,
        )

    @property
    def beams(self) -> Array:
        return np.maximum(self.yielding, self.buckling)

    @property
    def unheld(self) -> Array:
        """For each load case, whether the verdict rests on it and the cargo tips or lifts off in it."""
        return self.in_verdict & ~self.forces.held

    def worst(self, values: Array) -> Array:
        """The greatest of any [case, part] values for each part, in the cases of the verdict."""
        return values[self.in_verdict].max(axis=0)


def _buckling_loads(
    stowage: Stowage, forces: FasteningForces, in_verdict: Array, members: Members
) -> tuple[Array, Array]:
    """For each beam element, and for each support: the compression at which the whole structure buckles with it.

    Each is taken to have its greatest compression at the same time. One that is never compressed has infinity.
    """
    layout = stowage.layout
    in_elements = (-forces.beam_loads[in_verdict, :, 1, 0]).max(axis=0, initial=0)
    in_braces = (-forces.tensions[in_verdict]).max(axis=0) * [link.kind == "brace" for link in layout.links]
    for compressions in (in_elements, in_braces):
        compressions[compressions < NO_LOAD * stowage.weight] = 0
    sticks = stowage.settings.friction >= _BRACING_FRICTION
    element_shares, link_shares = shares_of_buckling(layout, stowage.model, members, in_elements, in_braces, sticks)
    return _critical_loads(in_elements, element_shares), _critical_loads(in_braces, link_shares)[stowage.main_links]


def _critical_loads(compressions: Array, shares: Array) -> Array:
    takes_part = (shares > 0) & (compressions > 0)
    return np.divide(compressions, shares, out=np.full(len(shares), np.inf), where=takes_part)


def _of_supports(stowage: Stowage, forces: FasteningForces, buckling_loads: Array) -> Array:
    """[case, support]. A weld's capacity is for the resultant of its load, with any rocking, and its shear."""
    settings = stowage.settings
    used = np.full(forces.loads.shape, np.nan)
    for number, link in enumerate(stowage.supports):
        push, pull = link.capacity
        if link.section:
            strength = min(1e6 * settings.yield_stress, link.section.local_buckling[0])
            in_structure = column_stress(buckling_loads[number] / link.section.area, strength)
            push = min(push, settings.allowable * link.section.area * in_structure)
        if not np.isfinite(push):
            continue
        loads = forces.loads[:, number]
        along = np.abs(loads)
        # A loose support has no weld to take the rocking. `verdicts` checks that its beam does not roll over.
        if link.acts != PUSHES:
            along = along + forces.rocking[:, number]
        used[:, number] = np.hypot(along, forces.shears[:, number]) / np.where(loads > 0, push, pull)
    return used


def _of_beams_in_buckling(stowage: Stowage, forces: FasteningForces, members: Members, buckling_loads: Array) -> Array:
    """[case, beam]: the worst of its elements, each as a beam-column."""
    layout, settings = stowage.layout, stowage.settings
    used = np.zeros_like(forces.stresses)
    for number, element in enumerate(layout.elements):
        section = layout.beams[element.beam].section
        unbraced = members.unbraced[number]
        elastic = min(section.euler_stress(unbraced), buckling_loads[number] / section.area)
        factored_loads = forces.beam_loads[:, number] / settings.allowable
        of_element = _beam_column(section, factored_loads, unbraced, elastic, 1e6 * settings.yield_stress)
        used[:, element.beam] = np.maximum(used[:, element.beam], of_element)
    return used


def _beam_column(section: Section, loads: Array, unbraced: float, elastic: float, yield_stress: float) -> Array:
    """fa / Fa + (fbx / Fbx + fby / Fby) / (1 − fa / Fe), from (cases, 2, 6) end loads and the `elastic` stress Fe.

    It gives the web's utilisation in shear instead, if that is more.
    """
    squash_strength, bending_strength = (min(yield_stress, stress) for stress in section.local_buckling)
    axial = np.maximum(-loads[:, 1, 0], 0) / section.area
    strong, weak = np.moveaxis(np.abs(loads[..., 4:]) / section.modulus, -1, 0)
    strong_strength = column_stress(section.lateral_torsional_stress(unbraced), bending_strength)
    in_bending = strong / strong_strength + weak / squash_strength
    magnification = 1 / np.maximum(1 - axial / elastic, 1 / _MOST_MAGNIFIED)
    as_column = axial / column_stress(elastic, squash_strength) + magnification * in_bending.max(axis=1)
    in_shear = np.abs(loads[:, 0, 2]) / section.shear_area[0] / section.shear_buckling_stress(yield_stress)
    return np.maximum(as_column, in_shear)

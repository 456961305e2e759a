"""The still-water and wave loads of one hull together, and the hull girder's stresses under them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Note
from loftsman.structure.buckling import buckling_usage, stiffener_usage
from loftsman.structure.cross_section import SectionProperties
from loftsman.structure.elements.model import Material
from loftsman.structure.girder import BENDING_STRESS, SHEAR_STRESS, HullGirder, material_factor
from loftsman.structure.profiles import Profile
from loftsman.structure.results import StressCheck
from loftsman.structure.rules import Rule
from loftsman.structure.settings import Stiffened, Structure, Walls
from loftsman.structure.still_water import StillWater

# In Pa: any shear stress will do to find the one that buckles, as usage is in proportion to it.
_TRIAL_SHEAR = 1e6
# In metres: a station this near to the end of the judged holds is within them.
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class GirderLoads:
    """The loads along one ship, in newtons and metres. `aft_end` is the ship's x at which the rule length starts."""

    given: Structure
    girder: HullGirder
    aft_end: float
    conditions: tuple[StillWater, ...]

    def moment_factor(self, x: Array) -> Array:
        """The share of the midship wave moments at each x."""
        return self._interpolate(x, self.girder.moment_factor)

    def moments(self, x: Array) -> Array:
        """(2, n): the greatest sagging and hogging moments. A still-water moment never relieves a wave's."""
        girder = self.girder
        factor = self.moment_factor(x)
        if self.given.still_water:
            stated = 1e3 * np.array(self.given.still_water)
        elif self.conditions:
            stated = np.zeros(2)
        else:
            stated = np.array([girder.sagging_allowance, girder.hogging_allowance])
        from_weights = [np.interp(x, condition.x, condition.moment) for condition in self.conditions]
        still = _envelope([*np.outer(stated, factor), *from_weights])
        return still + np.outer([girder.wave_sagging, girder.wave_hogging], factor)

    def shears(self, x: Array) -> Array:
        """(2, n): the greatest negative and positive shear forces. A still-water shear never relieves a wave's."""
        from_weights = [np.interp(x, condition.x, condition.shear) for condition in self.conditions]
        waves = [self._interpolate(x, self.girder.negative_shear), self._interpolate(x, self.girder.positive_shear)]
        return _envelope([0 * x, *from_weights]) + np.array(waves)

    def required_modulus(self) -> Rule:
        """The section modulus that the middle 0.4 of the length must have."""
        girder, k = self.girder, self._material_factor
        middle_x = self.aft_end + girder.length * np.linspace(0.3, 0.7, 81)
        moment = float(np.abs(self.moments(middle_x)).max())
        inputs = {"k": k, "C1": girder.wave_coefficient, "L": girder.length, "B": girder.beam, "Cb": girder.cb}
        required = 1e4 * k * max(girder.least_modulus, moment / BENDING_STRESS)
        return Rule("SM = k max(0.01 C1 L² B (Cb + 0.7), M / 17.5)", inputs | {"M": moment / 1e3}, required, "cm²·m")

    def model_moments(self, sections: Sequence[SectionProperties], judged: tuple[float, float]) -> tuple[float, float]:
        """The hogging and sagging moments that stress the `judged` holds as highly as the ship is stressed anywhere.

        So buckling is checked for the greatest moment, even if that falls in an end hold or outside the model.
        """
        x = self._corner_places(sections)
        stations = np.array([section.x for section in sections])
        moduli = np.array([(section.deck_modulus, section.bottom_modulus) for section in sections]).T
        weakest = moduli[:, _within(stations, judged)].min(axis=1)
        # A moment elsewhere is scaled to give the same stress, at deck or bottom, in the weakest judged section.
        scales = np.max([least / np.interp(x, stations, along) for least, along in zip(weakest, moduli)], axis=0)
        sagging, hogging = self.moments(x) * np.where(_within(x, judged), 1, scales)
        return float(hogging.max()), float(sagging.min())

    def checks(self, sections: Sequence[SectionProperties], baseline: float, bay: float) -> Iterator[StressCheck]:
        """Bending and shear by beam theory, along the whole ship. Beyond the model, its end sections are assumed.

        `bay` is the greatest spacing of the web frames.
        """
        x = self._corner_places(sections)
        stations = np.array([section.x for section in sections])
        moduli = np.interp(x, stations, [min(section.deck_modulus, section.bottom_modulus) for section in sections])
        shear_areas = np.interp(x, stations, [section.shear_area for section in sections])
        neutral_axes = np.interp(x, stations, [section.neutral_axis for section in sections])

        def worst(kind: str, stresses: Array, mild_limit: float, loads: tuple[str, str]) -> StressCheck:
            """`stresses` is (2, n), with a row for each of the `loads`. The limit is given for mild steel."""
            load, at = divmod(int(stresses.argmax()), len(x))
            return StressCheck(
                kind=kind,
                member="hull girder",
                stress=float(stresses.max()),
                limit=mild_limit / self._material_factor,
                load=loads[load],
                place=(float(x[at]), 0.0, baseline + float(neutral_axes[at])),
            )

        yield worst("bending", np.abs(self.moments(x)) / moduli, BENDING_STRESS, ("sagging", "hogging"))
        shear = worst("shear", np.abs(self.shears(x)) / shear_areas, SHEAR_STRESS, ("negative shear", "positive shear"))
        yield shear
        # The finite element model has no hull girder shear, so buckling under it is checked here.
        given = self.given
        for member, plating in (("side", given.side), ("longitudinal bulkheads", given.longitudinal_bulkheads)):
            if plating:
                yield replace(shear, kind="shear buckling", member=member, limit=self._buckling_shear(plating, bay))

    def still_water_note(self) -> Note:
        """Where the still-water moments came from."""
        sources = []
        if self.conditions:
            sources.append("the weights")
        if self.given.still_water:
            sources.append("`still_water`")
        if not sources:
            words = "With no weights, the still-water moments are all that the least modulus allows."
            return Note("still-water-moments-assumed", words)
        words = f"The still-water moments are the greatest from {' and '.join(sources)}."
        return Note("still-water-moments-given", words)

    def _buckling_shear(self, plating: Stiffened | Walls, bay: float) -> float:
        """The least shear stress, in Pa, that buckles the corroded plates, or the stiffeners with them."""
        given = self.given
        trial = np.array([[0, 0, _TRIAL_SHEAR]])
        spacing = given.spacing_of(plating)
        loss = given.corrosion / 1e3
        thickness = plating.thickness / 1e3 - loss
        yield_stress, steel = 1e6 * given.yield_stress, Material()
        usages = [buckling_usage(trial, np.array([[bay, spacing]]), np.array([thickness]), yield_stress, steel)[0]]
        for name in filter(None, (plating.stiffeners, getattr(plating, "upper_stiffeners", None))):
            profile = Profile.from_name(name).less_corrosion(loss)
            usages.append(stiffener_usage(trial, profile, spacing, bay, thickness, yield_stress, steel)[0])
        return float(_TRIAL_SHEAR / np.max(usages))

    def _corner_places(self, sections: Sequence[SectionProperties]) -> Array:
        """Every x at which the curve of a load or of a section's property has a corner, in no order."""
        of_sections = [section.x for section in sections]
        of_weights = [condition.x for condition in self.conditions]
        return np.concatenate([of_sections, self.aft_end + self.girder.stations, *of_weights])

    @property
    def _material_factor(self) -> float:
        return material_factor(1e6 * self.given.yield_stress)

    def _interpolate(self, x: Array, at_rule_stations: Array) -> Array:
        return np.interp(x, self.aft_end + self.girder.stations, at_rule_stations)


def _within(x: Array, ends: tuple[float, float]) -> Array:
    return (x > ends[0] - _ROUNDING) & (x < ends[1] + _ROUNDING)


def _envelope(curves: Sequence[Array]) -> Array:
    return np.array([np.min(curves, axis=0), np.max(curves, axis=0)])

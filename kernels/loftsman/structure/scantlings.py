"""Each member's scantling against what the rules require."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Callable, NamedTuple

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman.hydrostatics.upright import SEA_WATER
from loftsman.structure import rules
from loftsman.structure.buckling import critical_stress
from loftsman.structure.cross_section import SectionProperties
from loftsman.structure.elements.model import Material
from loftsman.structure.girder import HullGirder
from loftsman.structure.model.loads import sea_head
from loftsman.structure.profiles import Profile, flange_named, profile_beams
from loftsman.structure.results import Scantling
from loftsman.structure.rules import Rule
from loftsman.structure.settings import GRAVITY, Deck, InnerBottom, Plating, Structure
from loftsman.structure.stress_checks import permissible_stress


class _Requirement(NamedTuple):
    """A member, its rule, and its fitted size in that rule's unit.

    The rule is called later, so that one which refuses this ship does not stop the others.
    """

    name: str
    rule: Callable[[], Rule]
    fitted: float

    def evaluate(self) -> Scantling:
        rule = self.rule()
        inputs = ", ".join(f"{symbol} = {value:.6g}" for symbol, value in rule.inputs.items())
        return Scantling(self.name, rule.formula, inputs, float(rule.required), float(self.fitted), rule.unit)

    def is_met(self) -> bool:
        return self.evaluate().passed


class ScantlingChecks(NamedTuple):
    """The scantlings that were checked, the names of those that could not be, and why."""

    scantlings: tuple[Scantling, ...]
    unchecked: tuple[str, ...]
    warnings: tuple[Caution, ...]


@dataclass(frozen=True)
class Scantlings:
    """What the rules need to know of one ship. Lengths are in metres.

    Attributes:
        modulus: What the hull girder requires.
        frame_spacing: The greatest spacing of the web frames, which is the span of the longitudinals.
        floor_half_breadth, deck_half_breadth: The greatest at the top of the floors, and at the deck.
        opening: The half-width within which no deck beam crosses.
        double_side: Whether the web frames fill a double side.
    """

    given: Structure
    girder: HullGirder
    midship: SectionProperties
    modulus: Rule
    frame_spacing: float
    floor_half_breadth: float
    deck_half_breadth: float
    opening: float
    double_side: bool

    def check(self) -> ScantlingChecks:
        """Apply every rule that covers this ship."""
        scantlings = [requirement.evaluate() for requirement in self._hull_girder()]
        refused: dict[str, list[str]] = {}
        for requirement in (*self._plating(), *self._longitudinals(), *self._frames(), *self._supports()):
            try:
                rules.check_length(self.girder.length)
                scantlings.append(requirement.evaluate())
            except InputError as error:
                refused.setdefault(str(error), []).append(requirement.name)

        unchecked, warnings = [], []
        for why, names in refused.items():
            unchecked += names
            warnings.append(Caution("scantlings-not-checked", f"{'; '.join(names)}: not checked, as {why}"))
        if self._needs_unknown_struts():
            unchecked.append("Struts")
            words = "Struts: not checked, as the longitudinals need them, and they have no `strut_profile`."
            warnings.append(Caution("struts-not-checked", words))
        return ScantlingChecks(tuple(scantlings), tuple(unchecked), tuple(warnings))

    @property
    def _required_modulus(self) -> float:
        """The hull girder's, in m³."""
        return self.modulus.required / 1e4

    @property
    def _bottom_usage(self) -> float:
        """The required modulus over the bottom's. It eases a rule only where the still-water moments are known."""
        known = self.given.weights or self.given.still_water
        return self._required_modulus / self.midship.bottom_modulus if known else 1

    def _hull_girder(self) -> Iterator[_Requirement]:
        midship, length = self.midship, self.girder.length
        yield _Requirement("Hull girder modulus at the deck", lambda: self.modulus, 1e4 * midship.deck_modulus)
        yield _Requirement("Hull girder modulus at the bottom", lambda: self.modulus, 1e4 * midship.bottom_modulus)
        # Stronger steel is no stiffer, so the inertia follows from the modulus in mild steel.
        modulus = self.modulus.required / self.modulus.inputs["k"]
        inertia = Rule("I = L SM / 33.3", {"L": length, "SM": modulus}, length * modulus / 33.3, "cm²·m²")
        yield _Requirement("Hull girder inertia", lambda: inertia, 1e4 * midship.inertia)

    def _plating(self) -> Iterator[_Requirement]:
        """The thickness of each plated member. An inner bottom is checked as a deck if it bears cargo."""
        given, length = self.given, self.girder.length
        for name, deck in (("Deck", given.deck), ("Inner bottom", given.inner_bottom)):
            if deck and (deck is given.deck or deck.load):
                rule = partial(rules.deck_plating, given.spacing_of(deck), GRAVITY * deck.load)
                yield _Requirement(f"{name} plating", rule, deck.thickness)

        side = given.side
        ship = (length, given.draft, given.depth)
        yield _Requirement("Side plating", partial(rules.side_plating, given.spacing_of(side), *ship), side.thickness)
        rule = partial(rules.least_side_plating, given.spacing_of(side), length)
        yield _Requirement("Side plating, least", rule, side.thickness)
        for name, shell in (("Side", side), ("Bottom", given.bottom)):
            rule = partial(rules.shell_plating, given.spacing_of(shell), *ship, given.yield_stress, side=shell is side)
            yield _Requirement(f"{name} plating, for its head", rule, shell.thickness)
        yield _Requirement("Bottom girders", partial(rules.girder_plating, length), given.girders.thickness)
        yield _Requirement("Floors", partial(rules.floor_plating, length), given.floors.thickness)

    def _longitudinals(self) -> Iterator[_Requirement]:
        yield self._cargo_longitudinals("Deck longitudinals", self.given.deck, self.midship.deck_modulus)
        yield from self._side_longitudinals()
        yield from self._bottom_longitudinals()

    def _cargo_longitudinals(self, name: str, deck: Deck | InnerBottom, girder_modulus: float) -> _Requirement:
        """Those under a loaded deck or inner bottom. `girder_modulus` is the hull girder's on that side, in m³."""
        spacing, span = self.given.spacing_of(deck), self.frame_spacing
        # Over 1 the hull girder itself fails, and the formula runs into a pole.
        k = min(self._required_modulus / girder_modulus, 1)
        rule = partial(rules.deck_longitudinal, k, GRAVITY * deck.load, spacing, span)
        return _Requirement(name, rule, _fitted_modulus(deck.stiffeners, deck, spacing, span))

    def _side_longitudinals(self) -> Iterator[_Requirement]:
        """The lowest in each half of the depth, which has the greatest head."""
        given, side = self.given, self.given.side
        spacing, span = given.spacing_of(side), self.frame_spacing
        # With no inner bottom, the lowest stands level with the top of the floors.
        lowest = given.floors.height + (spacing if given.inner_bottom else 0)
        heights = np.arange(lowest, given.depth - spacing / 2, spacing)
        upper = heights > given.depth / 2
        for half, half_heights, profile in (
            ("upper", heights[upper], side.upper_stiffeners or side.stiffeners),
            ("lower", heights[~upper], side.stiffeners),
        ):
            if len(half_heights):
                rule = partial(rules.side_longitudinal, half_heights[0], given.depth, spacing, span)
                yield _Requirement(f"Side longitudinals, {half}", rule, _fitted_modulus(profile, side, spacing, span))

    def _bottom_longitudinals(self) -> Iterator[_Requirement]:
        """Those of the bottom, and of any inner bottom."""
        given, bottom, inner = self.given, self.given.bottom, self.given.inner_bottom
        spacing, span = given.spacing_of(bottom), self.frame_spacing
        fitted = _fitted_modulus(bottom.stiffeners, bottom, spacing, span)
        if inner:
            rule = partial(self._double_bottom_rule, spacing, inner.struts)
            yield _Requirement("Bottom longitudinals, in the double bottom", rule, fitted)
        rule = partial(rules.bottom_longitudinal, given.depth, spacing, span)
        yield _Requirement("Bottom longitudinals, outer", rule, fitted)
        if not inner:
            return

        inner_spacing = given.spacing_of(inner)
        rule = partial(rules.inner_bottom_longitudinal, self._double_bottom_rule(inner_spacing, inner.struts))
        inner_fitted = _fitted_modulus(inner.stiffeners, inner, inner_spacing, span)
        yield _Requirement("Inner bottom longitudinals", rule, inner_fitted)
        if inner.load:
            yield self._cargo_longitudinals("Inner bottom longitudinals, for cargo", inner, self.midship.bottom_modulus)

    def _double_bottom_rule(self, spacing: float, struts: bool) -> Rule:
        draft, depth = self.given.draft, self.given.depth
        return rules.double_bottom_longitudinal(draft, depth, spacing, self.frame_spacing, struts, self._bottom_usage)

    def _frames(self) -> Iterator[_Requirement]:
        """The transverse members: deck beams, web frames and floors."""
        yield self._deck_beams(on_girders=self._beams_rest_on_girders)
        if not self.double_side:
            yield self._web_frames()
        yield self._bottom_frames()
        # A rule gives a least size, so the floors' greatest spacing is put as their least number.
        least = Rule("n = 100 / 3.66", {}, 100 / rules.WIDEST_FLOOR_SPACING, "in 100 m")
        yield _Requirement("Number of floors", lambda: least, 100 / self.frame_spacing)

    def _web_frames(self) -> _Requirement:
        """They span from the top of the floors to the underside of the deck beams."""
        given, spacing = self.given, self.frame_spacing
        span = given.depth - given.floors.height - Profile.from_name(given.web_frames.deck).web_height
        head = sea_head(given) - given.floors.height
        rule = partial(rules.web_frame, head, spacing, span, permissible_stress(given) / 1e6)
        return _Requirement("Web frames", rule, _fitted_modulus(given.web_frames.side, given.side, spacing, span))

    def _bottom_frames(self) -> _Requirement:
        """A floor as a beam between the girders. An inner bottom is its upper flange."""
        given, inner, spacing = self.given, self.given.inner_bottom, self.frame_spacing
        span = _widest_span(given.bottom_supports, self.floor_half_breadth)
        breadth = _effective_breadth(spacing, span)
        flange = (breadth, inner.thickness / 1e3) if inner else flange_named(str(given.floors.flange))[2:]
        floor = Profile(given.floors.height, given.floors.thickness / 1e3, *flange)
        # A solid floor joins bottom and inner bottom as struts would.
        rule = partial(rules.bottom_frame, given.draft, given.depth, spacing, span, struts=inner is not None)
        return _Requirement("Bottom frames", rule, 1e6 * floor.modulus(breadth, given.bottom.thickness / 1e3))

    def _deck_beams(self, on_girders: bool) -> _Requirement:
        given, spacing = self.given, self.frame_spacing
        supports = given.deck_supports if on_girders else given.walls
        span = _widest_span(supports, self.deck_half_breadth, self.opening)
        rule = partial(rules.deck_beam, GRAVITY * given.deck.load, spacing, span, on_girders)
        return _Requirement("Deck beams", rule, _fitted_modulus(given.web_frames.deck, given.deck, spacing, span))

    def _deck_girders(self) -> _Requirement | None:
        """The girder that carries the most deck, over the longest hold. None if there are no deck girders."""
        given = self.given
        supports = _across_ship(given.deck_supports, self.deck_half_breadth)
        breadths = [
            (outboard - inboard) / 2
            for inboard, y, outboard in zip(supports, supports[1:], supports[2:])
            if abs(y) not in given.walls
        ]
        if not (given.deck_girders and breadths):
            return None
        breadth = max(breadths)
        span = float(np.diff(given.bulkheads.x).max())
        # At a hatch's side there is plating on one side only.
        plating = breadth - (given.deck.hatch[1] / 2 if given.deck.hatch else 0)
        rule = partial(rules.deck_girder, GRAVITY * given.deck.load, breadth, span)
        fitted = _fitted_modulus(given.deck_girders.profile, given.deck, max(plating, given.spacing), span)
        return _Requirement("Deck girders", rule, fitted)

    @property
    def _beams_rest_on_girders(self) -> bool:
        """Whether the deck girders count as supports. Weak ones do no harm, if the beams can span without them."""
        girders = self._deck_girders()
        if girders is None:
            return False
        needed = self.given.deck.hatch is not None or not self._deck_beams(on_girders=False).is_met()
        return needed or (girders.is_met() and self._deck_beams(on_girders=True).is_met())

    def _supports(self) -> Iterator[_Requirement]:
        """The members that the other rules rely on: deck girders, struts and flanges."""
        if girders := self._deck_girders():
            unneeded = Rule("None, as the deck beams span without them", {}, 0, "cm³")
            yield girders if self._beams_rest_on_girders else girders._replace(rule=lambda: unneeded)
        inner = self.given.inner_bottom
        if inner and inner.strut_profile:
            yield self._struts(inner, Profile.from_name(inner.strut_profile))
        if flanges := self.given.flanges:
            outstand, thickness = max(flanges, key=lambda sizes: sizes[0] / sizes[1])
            yield _Requirement("The most slender flange", partial(rules.flange, 1e3 * outstand), 1e3 * thickness)

    def _struts(self, inner: InnerBottom, profile: Profile) -> _Requirement:
        """Pinned columns between the two bottoms, under the sea or the cargo."""
        given = self.given
        bar = profile_beams(np.zeros((1, 2)), np.zeros((1, 3)), np.array([profile]))
        area, inertia = float(bar.area[0]), float(bar.inertia.min())
        euler = np.pi**2 * Material().youngs_modulus * inertia / (area * given.floors.height**2)
        yield_stress = 1e6 * given.yield_stress
        allowed = float(critical_stress(euler, yield_stress)) * permissible_stress(given) / yield_stress
        pressure = GRAVITY * max(SEA_WATER / 1e3 * sea_head(given), inner.load)
        spacing = max(given.spacing_of(given.bottom), given.spacing_of(inner))
        rule = partial(rules.strut, pressure, spacing, self.frame_spacing, allowed / 1e6)
        return _Requirement("Struts", rule, 1e4 * area)

    def _needs_unknown_struts(self) -> bool:
        """Whether some longitudinals pass only because of struts whose size is not given."""
        given, inner = self.given, self.given.inner_bottom
        if not inner or not inner.struts or inner.strut_profile:
            return False
        without = given.model_copy(update={"inner_bottom": inner.model_copy(update={"struts": False})})
        pairs = zip(self._longitudinals(), replace(self, given=without)._longitudinals())
        return any(propped.is_met() and not alone.is_met() for propped, alone in pairs)


def _fitted_modulus(profile: str, plating: Plating, spacing: float, span: float) -> float:
    """The section modulus of a named profile with its plating, in cm³."""
    return 1e6 * Profile.from_name(profile).modulus(_effective_breadth(spacing, span), plating.thickness / 1e3)


def _effective_breadth(spacing: float, span: float) -> float:
    """The breadth of plating that bends with a member."""
    return min(spacing, span / 3)


def _across_ship(supports: tuple[float, ...], half_breadth: float) -> Array:
    """The y of both sides, and of the supports and their mirror images, in order."""
    return np.unique([-half_breadth, half_breadth, *supports, *np.negative(supports)])


def _widest_span(supports: tuple[float, ...], half_breadth: float, opening: float = 0) -> float:
    """The greatest gap between the supports and the sides. There is no beam across an opening."""
    places = _across_ship(supports, half_breadth)
    has_beam = np.abs(places[1:] + places[:-1]) / 2 >= opening
    return float(np.diff(places)[has_beam].max())

"""Each member's scantling against what the rules require."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Callable

import numpy as np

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
from loftsman.structure.settings import GRAVITY, InnerBottom, Plating, Structure
from loftsman.structure.stress_checks import permissible_stress

_Entry = tuple[str, Callable[[], Rule], float]


@dataclass(frozen=True)
class Scantlings:
    """`modulus` is what the hull girder requires, and `span` is the greatest spacing of the web frames.

    `half_breadths` are the greatest at the top of the floors and at the deck. `opening` is the half-width within
    which no deck beam crosses, and `double_side` is whether the web frames fill one.
    """

    given: Structure
    girder: HullGirder
    midship: SectionProperties
    modulus: Rule
    span: float
    half_breadths: tuple[float, float]
    opening: float
    double_side: bool

    def checked(self, warnings: list[Caution]) -> tuple[tuple[Scantling, ...], tuple[str, ...]]:
        """With the names of those that cannot be checked. `warnings` says why."""
        found = [_scantling(name, rule(), fitted) for name, rule, fitted in self._hull_girder()]
        refused: dict[str, list[str]] = {}
        for name, rule, fitted in (*self._plating(), *self._longitudinals(), *self._frames(), *self._supports()):
            try:
                rules.check_length(self.girder.length)
                found.append(_scantling(name, rule(), fitted))
            except InputError as error:
                refused.setdefault(str(error), []).append(name)
        if self._leans_on_unknown_struts():
            refused["the longitudinals need them, and they have no `strut_profile`."] = ["Struts"]
        warnings += [f"{'; '.join(names)}: not checked, as {why}" for why, names in refused.items()]
        return tuple(found), tuple(name for names in refused.values() for name in names)

    @property
    def _required_modulus(self) -> float:
        return self.modulus.required / 1e4

    @property
    def _bottom_usage(self) -> float:
        """The rule allows its reduction only where the still-water moments are known."""
        known = self.given.weights or self.given.still_water
        return self._required_modulus / self.midship.bottom_modulus if known else 1

    def _hull_girder(self) -> Iterator[_Entry]:
        yield "Hull girder modulus at the deck", lambda: self.modulus, 1e4 * self.midship.deck_modulus
        yield "Hull girder modulus at the bottom", lambda: self.modulus, 1e4 * self.midship.bottom_modulus
        # Stronger steel is no stiffer, so it does not lessen this.
        modulus, length = self.modulus.required / self.modulus.inputs["k"], self.girder.length
        inertia = Rule("I = L SM / 33.3", {"L": length, "SM": modulus}, length * modulus / 33.3, "cm²·m²")
        yield "Hull girder inertia", lambda: inertia, 1e4 * self.midship.inertia

    def _plating(self) -> Iterator[_Entry]:
        given, s, length = self.given, self.given.spacing_of, self.girder.length
        for name, deck in (("Deck", given.deck), ("Inner bottom", given.inner_bottom)):
            if deck and (deck is given.deck or deck.load):
                yield f"{name} plating", partial(rules.deck_plating, s(deck), GRAVITY * deck.load), deck.thickness
        side, ship = given.side, (length, given.draft, given.depth)
        yield "Side plating", partial(rules.side_plating, s(side), *ship), side.thickness
        yield "Side plating, least", partial(rules.least_side_plating, s(side), length), side.thickness
        for name, shell in (("Side", side), ("Bottom", given.bottom)):
            rule = partial(rules.shell_plating, s(shell), *ship, given.yield_stress, shell is side)
            yield f"{name} plating, for its head", rule, shell.thickness
        yield "Bottom girders", partial(rules.girder_plating, length), given.girders.thickness
        yield "Floors", partial(rules.floor_plating, length), given.floors.thickness

    def _longitudinals(self) -> Iterator[_Entry]:
        given, span, s = self.given, self.span, self.given.spacing_of
        deck, side, bottom = given.deck, given.side, given.bottom
        # Over 1 the hull girder itself fails, and the formula runs into a pole.
        k = min(self._required_modulus / self.midship.deck_modulus, 1)
        rule = partial(rules.deck_longitudinal, k, GRAVITY * deck.load, s(deck), span)
        yield "Deck longitudinals", rule, self._fitted(deck.stiffeners, deck, s(deck), span)
        # With no inner bottom, the lowest stands level with the top of the floors.
        lowest = given.floors.height + (s(side) if given.inner_bottom else 0)
        heights = np.arange(lowest, given.depth - s(side) / 2, s(side))
        upper = heights > given.depth / 2
        for name, own, profile in (("upper", heights[upper], side.upper_stiffeners), ("lower", heights[~upper], None)):
            if len(own):
                rule = partial(rules.side_longitudinal, own[0], given.depth, s(side), span)
                yield f"Side longitudinals, {name}", rule, self._fitted(profile or side.stiffeners, side, s(side), span)
        fitted = self._fitted(bottom.stiffeners, bottom, s(bottom), span)
        usage = self._bottom_usage
        if given.inner_bottom:
            sizes = given.draft, given.depth, s(bottom), span, given.inner_bottom.struts, usage
            yield (
                "Bottom longitudinals, in the double bottom",
                partial(rules.double_bottom_longitudinal, *sizes),
                fitted,
            )
        yield "Bottom longitudinals, outer", partial(rules.bottom_longitudinal, given.depth, s(bottom), span), fitted
        if inner := given.inner_bottom:
            fitted = self._fitted(inner.stiffeners, inner, s(inner), span)
            below = rules.double_bottom_longitudinal(given.draft, given.depth, s(inner), span, inner.struts, usage)
            yield "Inner bottom longitudinals", partial(rules.inner_bottom_longitudinal, below), fitted
            if inner.load:
                k = min(self._required_modulus / self.midship.bottom_modulus, 1)
                rule = partial(rules.deck_longitudinal, k, GRAVITY * inner.load, s(inner), span)
                yield "Inner bottom longitudinals, for cargo", rule, fitted

    def _frames(self) -> Iterator[_Entry]:
        given, s = self.given, self.span
        yield self._deck_beams(self._beams_lean_on_girders)
        if not self.double_side:
            span = given.depth - given.floors.height - Profile.named(given.web_frames.deck).web_height
            head = sea_head(given) - given.floors.height
            rule = partial(rules.web_frame, head, s, span, permissible_stress(given) / 1e6)
            yield "Web frames", rule, self._fitted(given.web_frames.side, given.side, s, span)
        span = _widest_span(given.bottom_supports, self.half_breadths[0])
        breadth, inner = _effective_breadth(s, span), given.inner_bottom
        flange = (breadth, inner.thickness / 1e3) if inner else flange_named(str(given.floors.flange))[2:]
        floor = Profile(given.floors.height, given.floors.thickness / 1e3, *flange)
        # A solid floor joins bottom and inner bottom as struts would.
        rule = partial(rules.bottom_frame, given.draft, given.depth, s, span, inner is not None)
        yield "Bottom frames", rule, 1e6 * floor.modulus(breadth, given.bottom.thickness / 1e3)
        least = Rule("n = 100 / 3.66", {}, 100 / rules.WIDEST_FLOOR_SPACING, "in 100 m")
        yield "Number of floors", lambda: least, 100 / s

    def _deck_beams(self, on_girders: bool) -> _Entry:
        given = self.given
        span = _widest_span(given.deck_supports if on_girders else given.walls, self.half_breadths[1], self.opening)
        rule = partial(rules.deck_beam, GRAVITY * given.deck.load, self.span, span, on_girders)
        return "Deck beams", rule, self._fitted(given.web_frames.deck, given.deck, self.span, span)

    def _deck_girders(self) -> _Entry | None:
        """The one that carries the most deck, over the longest hold."""
        given, side = self.given, self.half_breadths[1]
        supports = np.unique([-side, side, *given.deck_supports, *np.negative(given.deck_supports)])
        breadths = [
            (outboard - inboard) / 2
            for inboard, y, outboard in zip(supports, supports[1:], supports[2:])
            if abs(y) not in given.walls
        ]
        if not (given.deck_girders and breadths):
            return None
        breadth, span = max(breadths), float(np.diff(given.bulkheads.x).max())
        # At a hatch's side there is plating on one side only.
        plating = breadth - (given.deck.hatch[1] / 2 if given.deck.hatch else 0)
        rule = partial(rules.deck_girder, GRAVITY * given.deck.load, breadth, span)
        fitted = self._fitted(given.deck_girders.profile, given.deck, max(plating, given.spacing), span)
        return "Deck girders", rule, fitted

    @property
    def _beams_lean_on_girders(self) -> bool:
        """Girders that are too weak to be supports do no harm, if the beams can span without them."""
        girders = self._deck_girders()
        if girders is None:
            return False
        needed = self.given.deck.hatch is not None or not _is_met(self._deck_beams(on_girders=False))
        return needed or (_is_met(girders) and _is_met(self._deck_beams(on_girders=True)))

    def _supports(self) -> Iterator[_Entry]:
        """What the other rules take for granted."""
        given = self.given
        if girders := self._deck_girders():
            unneeded = Rule("None, as the deck beams span without them", {}, 0, "cm³")
            yield girders if self._beams_lean_on_girders else (girders[0], lambda: unneeded, girders[2])
        if (inner := given.inner_bottom) and inner.strut_profile:
            yield self._struts(inner, Profile.named(inner.strut_profile))
        if flanges := given.flanges:
            outstand, thickness = max(flanges, key=lambda sizes: sizes[0] / sizes[1])
            yield "The most slender flange", partial(rules.flange, 1e3 * outstand), 1e3 * thickness

    def _struts(self, inner: InnerBottom, profile: Profile) -> _Entry:
        """Pinned columns between the two bottoms, under the sea or the cargo."""
        given = self.given
        bar = profile_beams(np.zeros((1, 2)), np.zeros((1, 3)), np.array([profile]))
        area, inertia = float(bar.area[0]), float(bar.inertia.min())
        euler = np.pi**2 * Material().youngs_modulus * inertia / (area * given.floors.height**2)
        yield_stress = 1e6 * given.yield_stress
        allowed = float(critical_stress(euler, yield_stress)) * permissible_stress(given) / yield_stress
        pressure = GRAVITY * max(SEA_WATER / 1e3 * sea_head(given), inner.load)
        spacing = max(given.spacing_of(given.bottom), given.spacing_of(inner))
        return "Struts", partial(rules.strut, pressure, spacing, self.span, allowed / 1e6), 1e4 * area

    def _leans_on_unknown_struts(self) -> bool:
        given, inner = self.given, self.given.inner_bottom
        if not inner or not inner.struts or inner.strut_profile:
            return False
        without = given.model_copy(update={"inner_bottom": inner.model_copy(update={"struts": False})})
        pairs = zip(self._longitudinals(), replace(self, given=without)._longitudinals())
        return any(_is_met(propped) and not _is_met(alone) for propped, alone in pairs)

    @staticmethod
    def _fitted(profile: str, plating: Plating, spacing: float, span: float) -> float:
        return 1e6 * Profile.named(profile).modulus(_effective_breadth(spacing, span), plating.thickness / 1e3)


def _scantling(name: str, rule: Rule, fitted: float) -> Scantling:
    shown = ", ".join(f"{symbol} = {value:.6g}" for symbol, value in rule.inputs.items())
    return Scantling(name, rule.formula, shown, float(rule.required), float(fitted), rule.unit)


def _is_met(entry: _Entry) -> bool:
    name, rule, fitted = entry
    return _scantling(name, rule(), fitted).passed


def _effective_breadth(spacing: float, span: float) -> float:
    return min(spacing, span / 3)


def _widest_span(supports: tuple[float, ...], side: float, opening: float = 0) -> float:
    """Between supports, which are mirrored, and the sides. There is no beam across an opening."""
    places = np.unique([-side, side, *supports, *np.negative(supports)])
    return float(np.diff(places)[np.abs(places[1:] + places[:-1]) / 2 >= opening].max())

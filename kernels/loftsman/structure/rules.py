"""Local scantling rules for the middle body, in the rules' own units.

They are those of the American Bureau of Shipping for offshore support vessels, as Deli quotes them in "Parabolization
and structural integrity of side bulb applied platform supply vessel hull form". Lengths and heads are in metres, and
so is the spacing `s`. A `load` is in kN/m². In the formulas:

t, SM, A
    The required thickness, section modulus and area.
s, l, h
    The spacing of the members, their span, and the head that they bear.
L, D, d
    The ship's rule length, depth and draught.
"""

from __future__ import annotations

from math import sqrt
from typing import NamedTuple

from loftsman.errors import InputError
from loftsman.structure.girder import SHORTEST

# In metres: no local rule is applied to a ship of this length or more.
LONGEST = 305.0
# The head on the shell is given only for shorter ships than this.
SHELL_HEAD_LIMIT = 90.0
# In metres.
WIDEST_FLOOR_SPACING = 3.66
# In kN/m²: the lightest deck load that the rule covers.
LEAST_DECK_LOAD = 25.66
# The shell is sized for a sea that stands at least so many draughts above the baseline, and at least to the deck.
LEAST_HEAD = 1.18
# The most thicknesses by which a flange may stand out from its web.
_WIDEST_OUTSTAND = 15


class Rule(NamedTuple):
    """A formula as the report shows it, the values of its symbols, and the least size that it gives, in `unit`."""

    formula: str
    inputs: dict[str, float]
    required: float
    unit: str


def cargo_head(load: float) -> float:
    """The head that stands for a load on a deck. A lighter load than the rule covers counts as its least."""
    return max(load, LEAST_DECK_LOAD) / 7.01


def deck_plating(s: float, load: float) -> Rule:
    h = cargo_head(load)
    return Rule("t = 1000 s √h / 254 + 1.5", {"s": s, "h": h}, 1e3 * s * sqrt(h) / 254 + 1.5, "mm")


def side_plating(s: float, length: float, draft: float, depth: float) -> Rule:
    """The side's thickness for the ship's length and draught."""
    check_length(length)
    ratio = max(draft / depth, 0.67)
    required = 1e3 * s / 645 * sqrt((length - 15.2) * ratio) + 2.5
    return Rule("t = 1000 s / 645 √((L − 15.2) d/D) + 2.5", {"s": s, "L": length, "d/D": ratio}, required, "mm")


def least_side_plating(s: float, length: float) -> Rule:
    check_length(length)
    s = min(s, 0.61)
    return Rule("t = 0.035 (L + 29) + 9 s", {"s": s, "L": length}, 0.035 * (length + 29) + 9 * s, "mm")


def shell_plating(s: float, length: float, draft: float, depth: float, yield_stress: float, side: bool) -> Rule:
    """The side's or the bottom's thickness for the head of the sea. `yield_stress` is in MPa.

    The panel is taken to be over twice as long as it is wide.
    """
    check_length(length, SHELL_HEAD_LIMIT)
    h = max(depth, 0.1 * length, LEAST_HEAD * draft)
    q = 235 / yield_stress
    least = 8.5 if side else 6.5
    required = max(1e3 * s * sqrt(q * h) / 254 + 2.5, 1e3 * s / 150 + 2.5, least)
    formula = f"t = max(1000 s √(q h) / 254 + 2.5, 1000 s / 150 + 2.5, {least})"
    return Rule(formula, {"s": s, "q": q, "h": h}, required, "mm")


def girder_plating(length: float) -> Rule:
    check_length(length)
    return Rule("t = 0.056 L + 5.5", {"L": length}, 0.056 * length + 5.5, "mm")


def floor_plating(length: float) -> Rule:
    """In a bottom that is framed longitudinally."""
    check_length(length)
    return Rule("t = 0.036 L + 4.7 + c", {"L": length, "c": 1.5}, 0.036 * length + 6.2, "mm")


def stiffener(c: float, h: float, s: float, span: float) -> Rule:
    """The form that the rules for longitudinals, beams and frames share. Each has its own `c` and head."""
    return Rule("SM = 7.8 c h s l²", {"c": c, "h": h, "s": s, "l": span}, 7.8 * c * h * s * span**2, "cm³")


def deck_longitudinal(k: float, load: float, s: float, span: float) -> Rule:
    """`k` is the required modulus of the hull girder over its actual one at the deck."""
    rule = stiffener(1 / (1.709 - 0.651 * k), cargo_head(load), s, span)
    return rule._replace(formula=f"{rule.formula}, c = 1 / (1.709 − 0.651 k)", inputs={**rule.inputs, "k": k})


def deck_beam(load: float, s: float, span: float, between_girders: bool) -> Rule:
    return stiffener(0.585 if between_girders else 0.54, cargo_head(load), s, span)


def deck_girder(load: float, breadth: float, span: float) -> Rule:
    """It carries this `breadth` of deck from bulkhead to bulkhead. The rule is a beam with fixed ends, at 123 MPa."""
    h = cargo_head(load)
    return Rule("SM = 4.74 b h l²", {"b": breadth, "h": h, "l": span}, 4.74 * breadth * h * span**2, "cm³")


def strut(pressure: float, s: float, span: float, stress: float) -> Rule:
    """A column that carries half the `span` of a longitudinal. This is not a class rule.

    `pressure` is in kPa, and `stress` in MPa.
    """
    inputs = {"p": pressure, "s": s, "l": span, "σ": stress}
    return Rule("A = 5 p s l / σ", inputs, 5 * pressure * s * span / stress, "cm²")


def flange(outstand: float) -> Rule:
    """The thickness at which a flange yields before it buckles, as its modulus assumes. `outstand` is in mm."""
    return Rule(f"t = b / {_WIDEST_OUTSTAND}", {"b": outstand}, outstand / _WIDEST_OUTSTAND, "mm")


def side_longitudinal(height: float, depth: float, s: float, span: float) -> Rule:
    """`height` is the longitudinal's, above the baseline."""
    h = max(depth - height, 2.1) if height > depth / 2 else max(0.75 * (depth - height), depth / 2)
    return stiffener(0.95, h, s, span)


def bottom_frame(draft: float, depth: float, s: float, span: float, struts: bool) -> Rule:
    return stiffener(0.5 if struts else 1, max(draft, 0.67 * depth), s, span)


def double_bottom_longitudinal(draft: float, depth: float, s: float, span: float, struts: bool, usage: float) -> Rule:
    """`usage` is the required modulus of the hull girder over its actual one at the bottom, or 1 for no reduction."""
    reduction = max(8.278 / (8.278 + 17.5 * (1 - min(usage, 1))), 0.69)
    c, least_span = (0.715, 2.44) if struts else (1.3, 1.83)
    rule = stiffener(c, max(draft, 0.67 * depth), s, max(span, least_span))
    return Rule(f"{rule.formula} R", {**rule.inputs, "R": reduction}, rule.required * reduction, rule.unit)


def bottom_longitudinal(depth: float, s: float, span: float) -> Rule:
    """Clear of deep tanks, with its head to the deck."""
    return stiffener(1, depth, s, span)


def inner_bottom_longitudinal(bottom: Rule) -> Rule:
    """From the rule for the bottom's. The thesis gives the factor a for the bottom alone, so 0.85 is assumed."""
    return Rule("SM = a 7.8 c h s l² R", {"a": 0.85, **bottom.inputs}, 0.85 * bottom.required, bottom.unit)


def web_frame(head: float, s: float, span: float, stress: float) -> Rule:
    """A beam with fixed ends, whose foot is `head` under the sea. This is not a class rule. `stress` is in MPa.

    The pressure falls linearly from the foot to the top. A head under zero counts as zero.
    """
    foot, top = max(head, 0), max(head - span, 0)
    required = 10.055e3 * s * span**2 * (foot / 20 + top / 30) / stress
    inputs = {"s": s, "l": span, "h1": foot, "h2": top, "σ": stress}
    return Rule("SM = 10,055 s l² (h1 / 20 + h2 / 30) / σ", inputs, required, "cm³")


def check_length(length: float, longest: float = LONGEST) -> None:
    """Refuse a ship that a rule does not cover. `Scantlings.check` then lists that rule as unchecked."""
    if not SHORTEST <= length < longest:
        raise InputError(
            f"a rule length of {length:.4g} m is outside the rule's range, {SHORTEST:g} m to under {longest:g} m",
            "Use your class's rules",
        )

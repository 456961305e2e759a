"""A plate's forming instructions, together."""

from __future__ import annotations

from dataclasses import dataclass, replace

from pydantic import Field

from loftsman._blas import one_thread
from loftsman._messages import Caution
from loftsman._settings import Settings, checked
from loftsman._stored import Stored
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.forming.fields import Fields
from loftsman.plates.forming.heating import Heat, heats, seam_allowances
from loftsman.plates.forming.rolling import RollLine, least_radius, roll_lines
from loftsman.plates.forming.templates import Template, templates

# The Common Structural Rules' least radius for cold bending of shell plating, in thicknesses.
COLD_BEND = 10.0
HEAT_SHRINKAGE, TEMPLATE_SPACING = 0.0015, 3.5


class Practice(Settings):
    cold_bend: float = Field(default=COLD_BEND, ge=0, le=1000)
    heat_shrinkage: float = Field(default=HEAT_SHRINKAGE, ge=1e-4, le=0.02)
    template_spacing: float = Field(default=TEMPLATE_SPACING, ge=0.05, le=100)


@dataclass(frozen=True, eq=False)
class FormingPlan(Stored):
    """How to form a plate. Points are on the flat plate, in metres.

    Attributes:
        id: The plate's.
        roll_lines, heats, templates: In order over the plate.
        least_radius: Of the inside of its sharpest bend.
        lower_allowance, upper_allowance: How much longer each seam is on the flat plate than on the formed one.
        warnings: What to check before forming it.
    """

    id: str
    roll_lines: tuple[RollLine, ...]
    heats: tuple[Heat, ...]
    templates: tuple[Template, ...]
    least_radius: float
    lower_allowance: float
    upper_allowance: float
    warnings: tuple[Caution, ...] = ()


def plan_forming(
    flat: FlatPlate,
    *,
    cold_bend: float = COLD_BEND,
    heat_shrinkage: float = HEAT_SHRINKAGE,
    template_spacing: float = TEMPLATE_SPACING,
) -> FormingPlan:
    """Roll lines, heats and templates for a developed plate.

    Args:
        cold_bend: The least radius to which it may be bent cold, in thicknesses.
        heat_shrinkage: About the most that one heat gives, in metres.
        template_spacing: The farthest that templates may be apart, in metres.
    """
    practice = checked(Practice, cold_bend=cold_bend, heat_shrinkage=heat_shrinkage, template_spacing=template_spacing)
    if flat.plate.side == "starboard":
        return for_twin(plan_for(Fields(flat.mirrored()), practice), flat)
    return plan_for(Fields(flat), practice)


def plan_for(fields: Fields, practice: Practice) -> FormingPlan:
    flat, warnings = fields.flat, []
    with one_thread:
        radius, standing = least_radius(fields), templates(fields, practice.template_spacing)
        rolls, heating = roll_lines(fields), heats(fields, practice.heat_shrinkage)
    if radius < practice.cold_bend * flat.thickness:
        warnings.append(
            Caution(
                "bend-too-tight",
                f"It bends to a radius of {radius * 1e3:.0f} mm, under the {practice.cold_bend:g} thicknesses "
                "that may be bent cold. Form it hot, or have the bend approved.",
            )
        )
    if flat.shape != "flat" and len(standing) < 3:
        warnings.append(
            Caution(
                "templates-incomplete", "It curls too far for a full set of templates. Split it with a seam or a butt."
            )
        )
    return FormingPlan(
        flat.id, tuple(rolls), tuple(heating), tuple(standing), radius, *seam_allowances(fields), tuple(warnings)
    )


def for_twin(plan: FormingPlan, twin: FlatPlate) -> FormingPlan:
    """The plan for the same plate on the other side. The templates are the same, turned over."""
    turned = twin._turned_over
    return replace(
        plan,
        id=twin.id,
        roll_lines=tuple(replace(line, points=turned(line.points)) for line in plan.roll_lines),
        heats=tuple(replace(heat, points=turned(heat.points)) for heat in plan.heats),
        templates=tuple(
            replace(own, origin=own.origin * [1, -1, 1], axes=own.axes * [1, -1, 1], line=turned(own.line))
            for own in plan.templates
        ),
    )

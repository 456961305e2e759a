"""A plate's forming instructions, together."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from pydantic import Field

from loftsman._blas import one_thread
from loftsman._messages import Caution
from loftsman._settings import Settings
from loftsman._stored import Stored
from loftsman.plates.arcs import compas_polyline
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.forming.fields import Fields
from loftsman.plates.forming.heating import Heat, heats, seam_allowances
from loftsman.plates.forming.rolling import RollLine, least_radius, roll_lines
from loftsman.plates.forming.templates import Template, templates

# The Common Structural Rules' least radius for cold bending of shell plating, in thicknesses.
COLD_BEND = 10.0
# In metres: the defaults for the most shrinkage that one heat gives, and for the widest spacing of templates.
HEAT_SHRINKAGE, TEMPLATE_SPACING = 0.0015, 3.5
# A full set has a template near each end and at least one between.
_FEWEST_TEMPLATES = 3


class Practice(Settings):
    """A shop's limits in forming. `loftsman.plan_forming` describes each."""

    cold_bend: float = Field(default=COLD_BEND, ge=0, le=1000)
    heat_shrinkage: float = Field(default=HEAT_SHRINKAGE, ge=1e-4, le=0.02)
    template_spacing: float = Field(default=TEMPLATE_SPACING, ge=0.05, le=100)


@dataclass(frozen=True, eq=False)
class FormingPlan(Stored):
    """How to form a plate. Points are on the flat plate, and lengths are in metres.

    Attributes:
        id: The id of its plate, such as "C04-P".
        roll_lines: The lines to lay along the rolls, in order over the plate. A plate of flat shape has none.
        heats: Where to shrink or stretch it: first the heats that run across it, from aft, and then those along it.
        templates: The templates that check its shape, in order along the sight line.
        least_radius: The inside radius of its sharpest bend. A plate with no bend has 1000.
        lower_allowance, upper_allowance: How much longer each seam is on the flat plate than on the formed one.
        warnings: What to check before forming it. Each has a `code`.
    """

    id: str
    roll_lines: tuple[RollLine, ...]
    heats: tuple[Heat, ...]
    templates: tuple[Template, ...]
    least_radius: float
    lower_allowance: float
    upper_allowance: float
    warnings: tuple[Caution, ...] = ()

    def to_compas(self) -> tuple[list[Any], list[Any]]:
        """Give the lines to roll and to heat, on the flat plate in the plane z = 0, in metres.

        Returns:
            A `compas.geometry.Line` for each of `roll_lines`, and a `compas.geometry.Polyline` for each of `heats`,
            as two lists in the same orders.
        """
        from compas.geometry import Line

        rolls = [Line(*compas_polyline(line.points).points) for line in self.roll_lines]
        return rolls, [compas_polyline(heat.points) for heat in self.heats]


def forming_plan_of(flat: FlatPlate, practice: Practice) -> FormingPlan:
    """Roll lines, heats and templates for a developed plate."""
    if flat.plate.side == "starboard":
        return for_twin(plan_for(Fields(flat.mirrored()), practice), flat)
    return plan_for(Fields(flat), practice)


def plan_for(fields: Fields, practice: Practice) -> FormingPlan:
    """The plan for any plate but a starboard one, which takes `for_twin` of its twin's."""
    flat = fields.flat
    with one_thread:
        radius = least_radius(fields)
        template_set = templates(fields, practice.template_spacing)
        rolls = roll_lines(fields)
        heating = heats(fields, practice.heat_shrinkage)
    warnings = []
    if radius < practice.cold_bend * flat.thickness:
        words = (
            f"It bends to a radius of {radius * 1e3:.0f} mm, under the {practice.cold_bend:g} thicknesses "
            "that may be bent cold. Form it hot, or have the bend approved."
        )
        warnings.append(Caution("bend-too-tight", words))
    if flat.shape != "flat" and len(template_set) < _FEWEST_TEMPLATES:
        words = "It curls too far for a full set of templates. Split it with a seam or a butt."
        warnings.append(Caution("templates-incomplete", words))
    lower_allowance, upper_allowance = seam_allowances(fields)
    return FormingPlan(
        id=flat.id,
        roll_lines=tuple(rolls),
        heats=tuple(heating),
        templates=tuple(template_set),
        least_radius=radius,
        lower_allowance=lower_allowance,
        upper_allowance=upper_allowance,
        warnings=tuple(warnings),
    )


def for_twin(plan: FormingPlan, twin: FlatPlate) -> FormingPlan:
    """The plan for the same plate on the other side. The templates are the same, turned over."""
    turned = twin._turned_over
    mirror = [1, -1, 1]
    return replace(
        plan,
        id=twin.id,
        roll_lines=tuple(replace(line, points=turned(line.points)) for line in plan.roll_lines),
        heats=tuple(replace(heat, points=turned(heat.points)) for heat in plan.heats),
        templates=tuple(
            replace(template, origin=template.origin * mirror, axes=template.axes * mirror, line=turned(template.line))
            for template in plan.templates
        ),
    )

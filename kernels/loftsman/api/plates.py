"""A developed plate in the shop: planning its forming, preparing it to be cut, and nesting the parts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.errors import InputError
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.forming.plan import (
    COLD_BEND,
    HEAT_SHRINKAGE,
    TEMPLATE_SPACING,
    FormingPlan,
    Practice,
    forming_plan_of,
)
from loftsman.plates.nesting import Nest, NestingSettings, Rolling, nest_parts
from loftsman.plates.part import Part
from loftsman.plates.plate import EDGES
from loftsman.plates.settings import STOCK
from loftsman.plates.yard.parts import MOST_GREEN, plain_part


def plan_forming(
    flat: FlatPlate,
    *,
    cold_bend: float = COLD_BEND,
    heat_shrinkage: float = HEAT_SHRINKAGE,
    template_spacing: float = TEMPLATE_SPACING,
) -> FormingPlan:
    """Plan the roll lines, heats and templates of a developed plate.

    Args:
        flat: From `develop`.
        cold_bend: The least radius to which it may be bent cold, in thicknesses.
        heat_shrinkage: About the most that one heat gives, in metres.
        template_spacing: The farthest that templates may be apart, in metres.

    Returns:
        The plan, with its points on the flat plate in metres, and its warnings.

    Raises:
        InputError: If `flat` is not a `FlatPlate`, or a setting has a bad value.

    Example:
        >>> import loftsman
        >>> side = [(2, 0), (2, 1.5)]
        >>> hull = loftsman.Hull.from_sections([loftsman.Section(0, side), loftsman.Section(4, side)])
        >>> plan = loftsman.plan_forming(loftsman.develop(loftsman.strake(hull)[0]))
        >>> plan.id, plan.roll_lines, plan.heats
        ('A01-P', (), ())
    """
    _check_developed(flat, "plan_forming")
    practice = checked(Practice, cold_bend=cold_bend, heat_shrinkage=heat_shrinkage, template_spacing=template_spacing)
    return forming_plan_of(flat, practice)


def prepare(flat: FlatPlate, *, grade: str = "", green: Mapping[str, float] | None = None, name: str = "") -> Part:
    """Make the part to cut for a developed plate. For openings, root gaps and bevels, use `make_plates` with a job.

    Args:
        flat: From `develop`.
        grade: The steel's. Only parts of one grade and thickness share a sheet.
        green: Metres to add to any of the edges "aft", "fore", "lower" and "upper".
        name: The hull's or the block's, to mark on it.

    Returns:
        Its outline as lines and arcs, its marks and its labels, in metres.

    Raises:
        InputError: If `flat` is not a `FlatPlate`, or `green` names no edge or is not from 0 to 0.5 m.

    Example:
        >>> import loftsman
        >>> side = [(2, 0), (2, 1.5)]
        >>> hull = loftsman.Hull.from_sections([loftsman.Section(0, side), loftsman.Section(4, side)])
        >>> part = loftsman.prepare(loftsman.develop(loftsman.strake(hull)[0]), green={"fore": 0.03})
        >>> part.id, round(float(part.outline[:, 0].max()), 3)
        ('A01-P', 4.03)
    """
    _check_developed(flat, "prepare")
    widths = green or {}
    for edge, width in widths.items():
        if edge not in EDGES or not 0 <= width <= MOST_GREEN:
            raise InputError(
                f"there cannot be {width} m of green on the edge {edge!r}",
                f"Give 0 to {MOST_GREEN:g} m for any of: {', '.join(EDGES)}",
            )
    return plain_part(flat, grade, widths, name)


def nest(
    parts: Iterable[Part],
    stock: tuple[float, float] = STOCK,
    *,
    gap: float = 0.01,
    margin: float = 0.01,
    rolling: Rolling = "any",
    effort: float = 1.0,
    progress: Progress | None = None,
) -> Nest:
    """Lay parts on as few sheets as can be found, by thickness and grade. None is turned over.

    The same parts, in any order, give the same nest.

    Args:
        parts: From `prepare`, each with an id of its own.
        stock: The sheets' length and width, in metres.
        gap, margin: The least distance between two outlines, and from one to the sheet's edge, in metres.
        rolling: "any" lets a part be turned any way. "along" keeps its x within 5° of the sheet's length.
        effort: Multiplies the search's count of work. With 0, the first fit is kept.
        progress: Called with the work done and its total. It may raise `Cancelled`.

    Returns:
        The sheets with their parts, and the ids of any that fit no sheet.

    Raises:
        InputError: If any of `parts` is not a sound `Part`, or a setting has a bad value.
        Cancelled: If `progress` raises it.

    Example:
        >>> import loftsman
        >>> side = [(2, 0), (2, 1.5)]
        >>> hull = loftsman.Hull.from_sections([loftsman.Section(0, side), loftsman.Section(4, side)])
        >>> parts = [loftsman.prepare(loftsman.develop(plate)) for plate in loftsman.strake(hull)]
        >>> nest = loftsman.nest(parts, stock=(10, 2))
        >>> len(nest.sheets), round(nest.utilisation, 3)
        (1, 0.6)
    """
    if not isinstance(parts, Iterable):
        raise InputError(
            f"nest takes a list of parts, and was given one {type(parts).__name__}",
            "Call develop and then prepare for each plate, and give the parts as a list",
        )
    listed = list(parts)
    for part in listed:
        if not isinstance(part, Part):
            first = "prepare" if isinstance(part, FlatPlate) else "develop and then prepare"
            raise InputError(f"nest takes Parts, not {type(part).__name__}", f"Call {first} for each plate first")
    settings = checked(NestingSettings, stock=stock, gap=gap, margin=margin, rolling=rolling, effort=effort)
    return nest_parts(listed, settings, progress)


def _check_developed(flat: object, function: str) -> None:
    if not isinstance(flat, FlatPlate):
        raise InputError(
            f"{function} takes a FlatPlate, not {type(flat).__name__}",
            "Call develop for the plate first, and give its result",
        )

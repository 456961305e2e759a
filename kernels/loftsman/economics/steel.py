"""Pricing the steel that a check of the structure found, and passing on that check's doubts about it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from loftsman._messages import Caution, Note
from loftsman._settings import checked
from loftsman.economics.costing import Cost, estimate_cost
from loftsman.economics.settings import CostSettings

# The code of the structure's warnings that bear on the mass of steel.
STEEL_NOT_COUNTED = "steel-not-counted"


@dataclass(frozen=True)
class ModelledSteel:
    """What the check of a changed hull beside its parent found. Masses are in tonnes.

    Attributes:
        added_steel: It is negative if the changed hull's structure is the lighter.
        new_shell: What an existing ship must renew.
        displacement, passed: The changed hull's.
        warnings: All those of the check.
    """

    added_steel: float
    new_shell: float
    displacement: float
    passed: bool
    warnings: tuple[Caution, ...]


def price_steel(options: Mapping[str, Any], steel: ModelledSteel | None) -> tuple[CostSettings, Cost]:
    """The settings that were used, and the cost. `options` are fields of `CostSettings`, and override `steel`."""
    if steel is None:
        given = checked(CostSettings, **options)
        return given, estimate_cost(given)

    notes = []
    warnings = list(_doubts(steel))
    if "added_steel" not in options:
        if steel.added_steel < 0:
            warnings.append(_lighter_warning(steel))
        else:
            notes.append(_difference_note(steel))
    modelled = {"added_steel": max(steel.added_steel, 0.0), "displacement": steel.displacement}
    given = checked(CostSettings, **{**modelled, **options})
    cost = estimate_cost(given)
    return given, replace(cost, notes=(*notes, *cost.notes), warnings=(*warnings, *cost.warnings))


def _doubts(steel: ModelledSteel) -> Iterator[Caution]:
    """Why the ship may need more steel than the models show."""
    yield from (warning for warning in steel.warnings if warning.code == STEEL_NOT_COUNTED)
    if not steel.passed:
        yield Caution(
            "strengthening-not-priced",
            "The bulbed hull's structure did not pass. Steel to strengthen it is not priced.",
        )


def _lighter_warning(steel: ModelledSteel) -> Caution:
    return Caution(
        "lighter-structure-not-priced",
        f"The bulbed hull's structure is {-steel.added_steel:.2f} t lighter, so no steel is priced, and none is"
        f" credited. An existing ship still renews {steel.new_shell:.1f} t of shell; give --added-steel to price that.",
    )


def _difference_note(steel: ModelledSteel) -> Note:
    return Note(
        "steel-from-models",
        f"The {steel.added_steel:.2f} t of steel is the difference between the two models, as for a ship not yet built."
        f" An existing ship also renews {steel.new_shell:.1f} t of shell; give --added-steel to price that.",
    )

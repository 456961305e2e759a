"""The pin jigs of a hull: one for each panel that the job names, and one for each curved plate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.errors import LoftsmanError
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.forming.fields import Fields
from loftsman.plates.forming.jig import Pin, pin_jig
from loftsman.plates.yard.specification import Zone


@dataclass(frozen=True, eq=False)
class PinJig:
    """The pins on which a plate or a panel lies, with its outside down.

    Attributes:
        name: The panel's, or the plate's.
        pins: Each has its `name`, its `plate`, its `x`, `y` and `height` in metres, and the plate's `slope` in radians.
        origin: (3,) that of the jig's floor, in ship axes and metres.
        axes: (3, 3) the floor's x, y and z, as rows, in ship axes.
    """

    name: str
    pins: tuple[Pin, ...]
    origin: Array
    axes: Array


def pin_jigs(
    panels: Sequence[tuple[str, Zone]], flats: Sequence[FlatPlate], spacing: float
) -> tuple[list[PinJig], list[Caution]]:
    """The jigs, and why any panel has none. `flats` has one plate of each pair of twins, and `spacing` is in metres."""
    jigs, warnings = [], []
    for name, zone in panels:
        try:
            jigs.append(_jig_for(name, [flat for flat in flats if _is_in_panel(flat, zone)], spacing))
        except LoftsmanError as error:
            warnings.append(Caution("no-pin-jig", f"There is no pin jig for {name}: {error.cause}."))
    for flat in flats:
        if flat.shape == "flat":
            continue
        name = flat.id if flat.plate.side == "starboard" else flat.plate.name
        try:
            jigs.append(_jig_for(name, [flat], spacing))
        except LoftsmanError:
            # The job did not ask for this jig, so its lack is not warned of.
            continue
    return jigs, warnings


def _is_in_panel(flat: FlatPlate, zone: Zone) -> bool:
    return flat.plate.side != "starboard" and bool(zone.holds(flat.plate, flat.plate.mesh().vertices.mean(axis=0)))


def _jig_for(name: str, flats: Sequence[FlatPlate], spacing: float) -> PinJig:
    if not flats:
        raise LoftsmanError("no plate's centre is in it")
    jig = pin_jig([Fields(flat) for flat in flats], spacing)
    return PinJig(name, jig.pins, jig.origin, jig.axes)

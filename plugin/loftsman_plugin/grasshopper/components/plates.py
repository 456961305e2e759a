"""Laying plates on a hull, and laying them flat."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple, Union

import numpy as np
import rhino3dm

import loftsman
from loftsman._messages import Caution
from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.errors import InputError, LoftsmanError, failing_clearly, located
from loftsman.formats.models.object_plates import plate_from_geometry
from loftsman.plates.plate import boundary
from loftsman.plates.settings import STOCK, DevelopmentSettings, StrakingSettings
from loftsman.plates.straking.planner import lay_out
from loftsman_plugin.grasshopper import geometry as convert
from loftsman_plugin.grasshopper.components.hulls import wired_hull, word
from loftsman_plugin.grasshopper.geometry import Encoded, by_item, without_nulls
from loftsman_plugin.grasshopper.host import Host, Outputs

# So many plates are developed at once, without Run.
_LIVE = 4


class _LoosePlate(NamedTuple):
    """A surface or a mesh that is to be a plate, with the document's unit in metres and its tolerance in that unit."""

    geometry: Encoded
    unit: float
    tolerance: float
    name: str


_Source = Union[loftsman.Plate, _LoosePlate]
# One plate that fails must not take the rest with it.
_Outcome = Union[loftsman.FlatPlate, LoftsmanError]


def strakes(
    host: Host,
    hull: Any = None,
    stock_length: float | None = None,
    stock_width: float | None = None,
    butts: Iterable[float] | None = None,
    thickness: float | None = None,
    run: bool | None = None,
    straking: str | None = None,
    strain_limit: float | None = None,
    keel_strake: bool | None = None,
) -> Outputs:
    """Strakes: a branch for each plate of the hull. A plate that fails is an error, and the rest are still given."""
    if hull is None:
        return {}
    layout = checked(
        StrakingSettings,
        stock=stock_of(host, stock_length, stock_width),
        butts=tuple(host.unit * x for x in without_nulls(butts)),
        thickness=host.metres(thickness) or 0,
        straking=(word(straking) or "standard").replace("ized", "ised"),
        strain_limit=strain_limit,
        keel_strake=bool(keel_strake),
    )
    if (made := host.in_background(run, _lay_plates, wired_hull(hull), layout)) is None:
        return {}
    plates, layout_warnings, failures = made
    for failure in failures:
        host.fail(failure)
    host.warn(*layout_warnings, *(f"{plate.name}: {warning}" for plate in plates for warning in plate.warnings))
    return host.remembered(_plate_outputs, plates, host.unit)


def stock_of(host: Host, length: float | None, width: float | None) -> tuple[float, ...]:
    """In metres. A side that is not wired has its usual size."""
    return tuple(usual if side is None else side * host.unit for side, usual in zip((length, width), STOCK))


def develop_plate(
    host: Host,
    plates: Any = None,
    method: str | None = None,
    forming: str | None = None,
    thickness: float | None = None,
    run: bool | None = None,
) -> Outputs:
    """Develop Plate: each plate, surface or mesh laid flat, in its own branch."""
    if not (items := by_item(plates)):
        return {}
    settings = checked(
        DevelopmentSettings,
        method=word(method) or "optimal",
        forming=word(forming) or "shrink",
        thickness=host.metres(thickness) or 0,
    )
    sources = tuple(_source(host, item, number) for number, (_, item) in enumerate(items, 1))
    outcomes: tuple[_Outcome, ...] | None
    if len(sources) <= _LIVE:
        outcomes = tuple(_develop_now(host, source, settings) for source in sources)
    else:
        outcomes = host.in_background(run, _develop_all, sources, settings)
    if outcomes is None:
        return {}
    for outcome in outcomes:
        if isinstance(outcome, LoftsmanError):
            host.fail(str(outcome))
    flats = [outcome for outcome in outcomes if isinstance(outcome, loftsman.FlatPlate)]
    host.warn(*(f"{flat.plate.name}: {warning}" for flat in flats for warning in flat.warnings))
    return host.remembered(_flat_outputs, tuple(branch for branch, _ in items), outcomes, host.unit)


def _lay_plates(
    hull: loftsman.Hull, layout: StrakingSettings, progress: Progress
) -> tuple[tuple[loftsman.Plate, ...], tuple[Caution, ...], list[str]]:
    """The plates that `strake` gives, the layout's warnings, and the failures on which it would stop."""
    plating = lay_out(hull, layout, progress=progress)
    return tuple(plating.plates()), plating.warnings, [f"Not made: {error}" for _, error in plating.failures]


def _plate_outputs(plates: tuple[loftsman.Plate, ...], unit: float) -> Outputs:
    def items(plate: loftsman.Plate) -> dict[str, list[Any]]:
        edge = convert.curve(boundary(plate.points), unit, closed=True)
        return {"plates": [plate], "ids": [plate.id], "edges": [edge]}

    return convert.trees([((number,), items(plate)) for number, plate in enumerate(plates)])


def _source(host: Host, item: Any, number: int) -> _Source:
    if isinstance(item, loftsman.Plate):
        return item
    return _LoosePlate(Encoded.of(item, "plates"), host.unit, host.tolerance, f"X{number:02d}")


def _develop_now(host: Host, source: _Source, settings: DevelopmentSettings) -> _Outcome:
    try:
        return host.remembered(_develop, host.remembered(_plate_of, source), settings)
    except LoftsmanError as error:
        return error


def _develop_all(
    sources: tuple[_Source, ...], settings: DevelopmentSettings, progress: Progress
) -> tuple[_Outcome, ...]:
    """Each plate laid flat, or why it could not be."""
    outcomes: list[_Outcome] = []
    for source in sources:
        progress(len(outcomes), len(sources))
        try:
            plate = _plate_of(source)
            twin = _as_twin(outcomes[-1], plate) if outcomes else None
            outcomes.append(twin or _develop(plate, settings))
        except LoftsmanError as error:
            outcomes.append(error)
    return tuple(outcomes)


def _as_twin(last: _Outcome, plate: loftsman.Plate) -> loftsman.FlatPlate | None:
    """The last flat plate mirrored, if this plate is its twin, which then need not be developed."""
    if not isinstance(last, loftsman.FlatPlate) or last.plate.name != plate.name:
        return None
    twin = last.mirrored()
    return twin if np.array_equal(twin.plate.points, plate.points) else None


def _plate_of(source: _Source) -> loftsman.Plate:
    """Each item is a plate by itself, so curves, which make a plate only together, cannot be used here."""
    if isinstance(source, loftsman.Plate):
        return source
    with located(f"plate {source.name}"), failing_clearly(""):
        geometry = source.geometry.decoded()
        if isinstance(geometry, rhino3dm.Curve):
            raise InputError("it is a curve, or a face with unsound trimming", "Wire a sound surface or a mesh")
        return plate_from_geometry(geometry, source.name, source.unit, source.tolerance)


def _develop(plate: loftsman.Plate, settings: DevelopmentSettings) -> loftsman.FlatPlate:
    with failing_clearly(f"plate {plate.name}"):
        return loftsman.develop(plate, **dict(settings))


def _flat_outputs(branches: tuple[convert.Branch, ...], outcomes: tuple[_Outcome, ...], unit: float) -> Outputs:
    return convert.trees([(branch, _flat_items(outcome, unit)) for branch, outcome in zip(branches, outcomes)])


def _flat_items(flat: _Outcome, unit: float) -> dict[str, list[Any]]:
    """A plate that failed keeps its branch, which is empty."""
    if isinstance(flat, LoftsmanError):
        return {"flats": [], "outline": [], "shape": [], "peak_strain": [], "area": []}
    return {
        "flats": [flat],
        "outline": [convert.curve(flat.outline, unit, closed=True)],
        "shape": [flat.shape],
        "peak_strain": [flat.peak_strain],
        "area": [flat.area / unit**2],
    }

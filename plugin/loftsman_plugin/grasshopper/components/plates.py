"""Laying plates on a hull, and laying them flat."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple, Union

import numpy as np
import rhino3dm

import loftsman
from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.errors import InputError, LoftsmanError, failing_clearly, located
from loftsman.formats.models.rhino_shapes import shapes_of
from loftsman.geometry.mesh import Mesh
from loftsman.geometry.surfaces.patch import Patch
from loftsman.plates.plate import boundary
from loftsman.plates.settings import STOCK, DevelopmentSettings, StrakingSettings
from loftsman.plates.single.wired import single_plate
from loftsman.plates.straking.planner import lay_out
from loftsman_plugin.grasshopper import geometry as convert
from loftsman_plugin.grasshopper.components.hulls import wired_hull, word
from loftsman_plugin.grasshopper.geometry import Encoded, by_item, listed
from loftsman_plugin.grasshopper.host import Host, Outputs

# So many plates are developed at once, without Run.
_LIVE = 4


class _Loose(NamedTuple):
    """A surface or a mesh that is to be a plate."""

    geometry: Encoded
    unit: float
    tolerance: float
    name: str


_Source = Union[loftsman.Plate, _Loose]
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
    if hull is None:
        return {}
    layout = checked(
        StrakingSettings,
        stock=stock_of(host, stock_length, stock_width),
        butts=tuple(host.unit * x for x in listed(butts)),
        thickness=host.metres(thickness) or 0,
        straking=(word(straking) or "standard").replace("ized", "ised"),
        strain_limit=strain_limit,
        keel_strake=bool(keel_strake),
    )
    if (made := host.in_background(run, _laid, wired_hull(hull), layout)) is None:
        return {}
    plates, failures = made
    for failure in failures:
        host.fail(failure)
    host.warn(*(f"{plate.name}: {warning}" for plate in plates for warning in plate.warnings))
    return host.remembered(_on_hull, plates, host.unit)


def stock_of(host: Host, length: float | None, width: float | None) -> tuple[float, ...]:
    return tuple(usual if side is None else side * host.unit for side, usual in zip((length, width), STOCK))


def develop_plate(
    host: Host,
    plates: Any = None,
    method: str | None = None,
    forming: str | None = None,
    thickness: float | None = None,
    run: bool | None = None,
) -> Outputs:
    if not (items := by_item(plates)):
        return {}
    words = {"method": word(method) or "optimal", "forming": word(forming) or "shrink"}
    settings = checked(DevelopmentSettings, **words, thickness=host.metres(thickness) or 0)
    sources = tuple(
        item
        if isinstance(item, loftsman.Plate)
        else _Loose(Encoded.of(item, "plates"), host.unit, host.tolerance, f"X{number:02d}")
        for number, (_, item) in enumerate(items, 1)
    )
    if len(sources) <= _LIVE:
        outcomes = tuple(_at_once(host, source, settings) for source in sources)
    elif (found := host.in_background(run, _all_flat, sources, settings)) is None:
        return {}
    else:
        outcomes = found
    for outcome in outcomes:
        if isinstance(outcome, LoftsmanError):
            host.fail(str(outcome))
    flats = [outcome for outcome in outcomes if isinstance(outcome, loftsman.FlatPlate)]
    host.warn(*(f"{flat.plate.name}: {warning}" for flat in flats for warning in flat.warnings))
    return host.remembered(_as_flat, tuple(branch for branch, _ in items), outcomes, host.unit)


def _laid(
    hull: loftsman.Hull, layout: StrakingSettings, progress: Progress
) -> tuple[tuple[loftsman.Plate, ...], list[str]]:
    plating = lay_out(hull, layout, progress=progress)
    return tuple(plating.plates()), [f"Not made: {error}" for _, error in plating.failures]


def _on_hull(plates: tuple[loftsman.Plate, ...], unit: float) -> Outputs:
    edges = [convert.curve(boundary(plate.points), unit, closed=True) for plate in plates]
    branches: list[dict[str, list[Any]]] = [
        {"plates": [plate], "ids": [plate.id], "edges": [edge]} for plate, edge in zip(plates, edges)
    ]
    return convert.trees([((number,), own) for number, own in enumerate(branches)])


def _at_once(host: Host, source: _Source, settings: DevelopmentSettings) -> _Outcome:
    try:
        return host.remembered(_flat, host.remembered(_plate, source), settings)
    except LoftsmanError as error:
        return error


def _all_flat(sources: tuple[_Source, ...], settings: DevelopmentSettings, progress: Progress) -> tuple[_Outcome, ...]:
    outcomes: list[_Outcome] = []
    for source in sources:
        progress(len(outcomes), len(sources))
        try:
            plate, last = _plate(source), outcomes[-1] if outcomes else None
            twin = last.mirrored() if isinstance(last, loftsman.FlatPlate) and last.plate.name == plate.name else None
            is_twin = twin is not None and np.array_equal(twin.plate.points, plate.points)
            outcomes.append(twin if twin and is_twin else _flat(plate, settings))
        except LoftsmanError as error:
            outcomes.append(error)
    return tuple(outcomes)


def _plate(source: _Source) -> loftsman.Plate:
    if isinstance(source, loftsman.Plate):
        return source
    with located(f"plate {source.name}"), failing_clearly(""):
        geometry, scale = source.geometry.decoded(), np.diag([*[source.unit] * 3, 1])
        geometry = geometry.ToBrep(True) if isinstance(geometry, rhino3dm.Extrusion) else geometry
        shapes: list[Patch | Mesh] = []
        for shape, _ in shapes_of(geometry, source.tolerance):
            if isinstance(shape, np.ndarray):
                raise InputError("it is a curve, or a face with unsound trimming", "Wire a sound surface or a mesh")
            shapes.append(
                shape.moved(scale) if isinstance(shape, Patch) else Mesh(shape.vertices * source.unit, shape.triangles)
            )
        turned = (
            [face.OrientationIsReversed for face in geometry.Faces] if isinstance(geometry, rhino3dm.Brep) else [False]
        )
        return single_plate(shapes, turned, source.name)


def _flat(plate: loftsman.Plate, settings: DevelopmentSettings) -> loftsman.FlatPlate:
    with failing_clearly(f"plate {plate.name}"):
        return loftsman.develop(plate, **dict(settings))


def _as_flat(branches: tuple[convert.Branch, ...], outcomes: tuple[_Outcome, ...], unit: float) -> Outputs:
    def items(flat: _Outcome) -> dict[str, list[Any]]:
        names = ("flats", "outline", "shape", "peak_strain", "area")
        if isinstance(flat, LoftsmanError):
            return {name: [] for name in names}
        values = flat, convert.curve(flat.outline, unit, closed=True), flat.shape, flat.peak_strain, flat.area / unit**2
        return {name: [value] for name, value in zip(names, values)}

    return convert.trees(list(zip(branches, map(items, outcomes))))

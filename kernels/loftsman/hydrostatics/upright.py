"""The hydrostatics of a hull that floats upright."""

from __future__ import annotations

from typing import Optional

import numpy as np
from pydantic import Field, field_validator

from loftsman import _arrays
from loftsman._settings import Settings, checked
from loftsman.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.hydrostatics.body import Body
from loftsman.hydrostatics.cautions import form_cautions, mesh_cautions
from loftsman.hydrostatics.immersion import Immersion, SectionalAreas
from loftsman.hydrostatics.particulars import Hydrostatics

SEA_WATER = 1025.0
_STATIONS = 101


class Flotation(Settings):
    waterline: Optional[float] = Field(default=None, gt=-1e5, lt=1e5)
    draft: Optional[float] = Field(default=None, gt=-1e5, lt=1e5)
    density: float = SEA_WATER
    length: Optional[float] = Field(default=None, ge=1e-3, lt=1e5)

    @field_validator("density")
    @classmethod
    def _of_water(cls, density: float) -> float:
        if not 500 <= density <= 2000:
            raise ValueError("Give it in kg/m³, from 500 to 2000, such as 1025 for sea water")
        return density


def float_upright(
    hull: Hull,
    *,
    draft: float | None = None,
    waterline: float | None = None,
    density: float = SEA_WATER,
    length: float | None = None,
) -> Hydrostatics:
    """The hull's hydrostatics on an even keel, exact for `hull.solid()`.

    Args:
        draft: In metres above `hull.baseline`.
        waterline: The water's z in metres, instead of `draft`.
        density: In kg/m³.
        length: Between perpendiculars, in metres. Without it, the waterline's length is used.
    """
    given = checked(Flotation, draft=draft, waterline=waterline, density=density, length=length)
    return float_body(Body.of(hull), given)


def float_body(body: Body, given: Flotation) -> Hydrostatics:
    """The metacentres follow Bouguer: BM = I / V, with I the waterplane's second moment about its own centre."""
    wet = immerse(body, given)
    level, volume = float(wet.origin[2]), float(wet.volumes()[2])
    lcb, tcb, vcb = (wet.origin + wet.volume_moments() / volume).tolist()

    edges = wet.waterline_edges()
    waterline_length, beam = np.ptp(edges.reshape(-1, 2), axis=0).tolist() if len(edges) else (0.0, 0.0)
    area, first, second = wet.waterplane()
    if area > 1e-9 * volume ** (2 / 3) and len(edges):
        lcf, (bml, bm) = float(wet.origin[0] + first[0] / area), ((second - first**2 / area) / volume).tolist()
    else:
        lcf, area, bml, bm, waterline_length, beam = None, 0.0, 0.0, 0.0, 0.0, 0.0

    sections = SectionalAreas(wet)
    stations, greatest = np.linspace(sections.aft, sections.fore, _STATIONS), sections.greatest()
    areas = _arrays.length(wet.area_vectors)
    added = wet.source >= body.shell_triangles
    draft, kb, length = level - body.baseline, vcb - body.baseline, given.length or waterline_length
    displacement = volume * given.density
    cb, cp = _ratio(volume, length * beam * draft), _ratio(volume, length * greatest)
    cm, cwp = _ratio(greatest, beam * draft), _ratio(area, length * beam)
    return Hydrostatics(
        waterline=level,
        draft=draft,
        density=given.density,
        volume=volume,
        displacement=displacement,
        lcb=lcb,
        tcb=tcb,
        kb=kb,
        wetted_area=float(areas.sum()),
        wetted_closure_area=float(areas[added].sum()),
        waterplane_area=area,
        lcf=lcf,
        bm=bm,
        bml=bml,
        km=kb + bm,
        kml=kb + bml,
        tpc=area * given.density / 1e5,
        mct=_ratio(displacement * bml, 1e5 * length),
        waterline_length=waterline_length,
        waterline_beam=beam,
        length=length or None,
        section_area=greatest,
        cb=cb,
        cp=cp,
        cm=cm,
        cwp=cwp,
        stations=stations + wet.origin[0],
        sectional_areas=sections.at(stations),
        warnings=(*mesh_cautions(body, wet), *form_cautions(body, wet, given.length, max(cb or 0, cm or 0))),
    )


def _level(body: Body, given: Flotation) -> float:
    if given.waterline is not None and given.draft is None:
        return given.waterline
    if given.draft is not None and given.waterline is None:
        return body.baseline + given.draft
    raise InputError("the water's height is needed, once", "Give either `draft` or `waterline`")


def immerse(body: Body, given: Flotation) -> Immersion:
    """The part under water, which must have a volume."""
    level, z = _level(body, given), body.solid.vertices[:, 2]
    wet = Immersion.of(body.solid, level)
    if not len(wet.corners):
        raise InputError(
            f"the waterline z = {level:g} m (a draught of {level - body.baseline:g} m) is at or under the keel",
            f"Give waterlines over z = {z.min():g} m, or draughts over {z.min() - body.baseline:g} m."
            f" The hull's top is at z = {z.max():g} m",
        )
    if not wet.volumes()[2] > 1e-12 * np.abs(wet.corners).max() ** 2 * (level - z.min()):
        raise InputError(
            f"the hull encloses no volume under z = {level:g} m",
            "Give a higher waterline, or look at what was read with `loftsman inspect --out`",
        )
    return wet


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole > 0 else None

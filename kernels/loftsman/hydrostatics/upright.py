"""The hydrostatics of a hull that floats upright."""

from __future__ import annotations

from dataclasses import dataclass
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

# In kg/m³: the usual density, and the range outside which one was probably given in other units.
SEA_WATER = 1025.0
_LIGHTEST_WATER, _HEAVIEST_WATER = 500, 2000
# The number of points on the sectional area curve.
_STATIONS = 101
# Guards against rounding: of volume^(2/3) for a waterplane, and of the immersed part's bounding box for a volume.
_NO_WATERPLANE = 1e-9
_NO_VOLUME = 1e-12
# From kilograms and metres to the tonnes and centimetres of `tpc` and `mct`.
_PER_TONNE_AND_CENTIMETRE = 1e5


class Flotation(Settings):
    """Where a hull floats, and in what water. The fields are the arguments of `loftsman.float_upright`."""

    waterline: Optional[float] = Field(default=None, gt=-1e5, lt=1e5)
    draft: Optional[float] = Field(default=None, gt=-1e5, lt=1e5)
    density: float = SEA_WATER
    length: Optional[float] = Field(default=None, ge=1e-3, lt=1e5)

    @field_validator("density")
    @classmethod
    def _of_water(cls, density: float) -> float:
        if not _LIGHTEST_WATER <= density <= _HEAVIEST_WATER:
            raise ValueError("Give it in kg/m³, from 500 to 2000, such as 1025 for sea water")
        return density


@dataclass(frozen=True)
class _Waterplane:
    """Its area, extent and centre, and the metacentric radii that it gives. The defaults are for a hull under water."""

    area: float = 0.0
    length: float = 0.0
    beam: float = 0.0
    lcf: float | None = None
    bm: float = 0.0
    bml: float = 0.0


def float_hull(hull: Hull, *, draft: float | None = None, waterline: float | None = None) -> Hydrostatics:
    """A hull's hydrostatics in sea water, at a draught or at the water's z, in metres."""
    return float_body(Body.of(hull), checked(Flotation, draft=draft, waterline=waterline))


def float_body(body: Body, given: Flotation) -> Hydrostatics:
    """The hydrostatics of a body at one waterline."""
    wet = immerse(body, given)
    level = float(wet.origin[2])
    draft = level - body.baseline
    volume = float(wet.volumes()[2])
    displacement = volume * given.density
    lcb, tcb, vcb = (wet.origin + wet.volume_moments() / volume).tolist()
    kb = vcb - body.baseline
    waterplane = _measure_waterplane(wet, volume)

    triangle_areas = _arrays.length(wet.area_vectors)
    is_closure = wet.source >= body.shell_triangles
    sections = SectionalAreas(wet)
    stations = np.linspace(sections.aft, sections.fore, _STATIONS)
    section_area = sections.greatest()

    length = given.length or waterplane.length
    cb = _ratio(volume, length * waterplane.beam * draft)
    cm = _ratio(section_area, waterplane.beam * draft)
    fullest = max(cb or 0, cm or 0)
    return Hydrostatics(
        waterline=level,
        draft=draft,
        density=given.density,
        volume=volume,
        displacement=displacement,
        lcb=lcb,
        tcb=tcb,
        kb=kb,
        wetted_area=float(triangle_areas.sum()),
        wetted_closure_area=float(triangle_areas[is_closure].sum()),
        waterplane_area=waterplane.area,
        lcf=waterplane.lcf,
        bm=waterplane.bm,
        bml=waterplane.bml,
        km=kb + waterplane.bm,
        kml=kb + waterplane.bml,
        tpc=waterplane.area * given.density / _PER_TONNE_AND_CENTIMETRE,
        mct=_ratio(displacement * waterplane.bml, _PER_TONNE_AND_CENTIMETRE * length),
        waterline_length=waterplane.length,
        waterline_beam=waterplane.beam,
        length=length or None,
        section_area=section_area,
        cb=cb,
        cp=_ratio(volume, length * section_area),
        cm=cm,
        cwp=_ratio(waterplane.area, length * waterplane.beam),
        stations=stations + wet.origin[0],
        sectional_areas=sections.at(stations),
        warnings=(*mesh_cautions(body, wet), *form_cautions(body, wet, given.length, fullest)),
    )


def _measure_waterplane(wet: Immersion, volume: float) -> _Waterplane:
    """The metacentres follow Bouguer: BM = I / V, with I the waterplane's second moment about its own centre."""
    edges = wet.waterline_edges()
    area, first_moments, second_moments = wet.waterplane()
    if not (area > _NO_WATERPLANE * volume ** (2 / 3) and len(edges)):
        return _Waterplane()
    length, beam = np.ptp(edges.reshape(-1, 2), axis=0).tolist()
    bml, bm = ((second_moments - first_moments**2 / area) / volume).tolist()
    lcf = float(wet.origin[0] + first_moments[0] / area)
    return _Waterplane(area=area, length=length, beam=beam, lcf=lcf, bm=bm, bml=bml)


def _water_level(body: Body, given: Flotation) -> float:
    if given.waterline is not None and given.draft is None:
        return given.waterline
    if given.draft is not None and given.waterline is None:
        return body.baseline + given.draft
    raise InputError("the water's height is needed, once", "Give either `draft` or `waterline`")


def immerse(body: Body, given: Flotation) -> Immersion:
    """The part under water, which must have a volume."""
    level = _water_level(body, given)
    z = body.solid.vertices[:, 2]
    wet = Immersion.of(body.solid, level)
    if not len(wet.corners):
        raise InputError(
            f"the waterline z = {level:g} m (a draught of {level - body.baseline:g} m) is at or under the keel",
            f"Give waterlines over z = {z.min():g} m, or draughts over {z.min() - body.baseline:g} m."
            f" The hull's top is at z = {z.max():g} m",
        )
    if not wet.volumes()[2] > _NO_VOLUME * np.abs(wet.corners).max() ** 2 * (level - z.min()):
        raise InputError(
            f"the hull encloses no volume under z = {level:g} m",
            "Give a higher waterline, or look at what was read with `loftsman inspect --out`",
        )
    return wet


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole > 0 else None

"""Making one developed plate, and its twin if it has one: its steel, its forming plan, its part and its mass."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from loftsman._arrays import Array, at_index
from loftsman._messages import Caution
from loftsman.errors import LoftsmanError, failing_clearly
from loftsman.plates import arcs
from loftsman.plates.development.develop import develop_plate
from loftsman.plates.flat_plate import FlatPlate
from loftsman.plates.forming.fields import Fields
from loftsman.plates.forming.plan import FormingPlan, Practice, for_twin, plan_for
from loftsman.plates.forming.rolling import STRAIGHT
from loftsman.plates.part import Part
from loftsman.plates.settings import DevelopmentSettings
from loftsman.plates.stock import FIT_TOLERANCE
from loftsman.plates.yard.features import Opening, ShellLine
from loftsman.plates.yard.joints import Rim, rims
from loftsman.plates.yard.materials import net_area_and_centre
from loftsman.plates.yard.parts import PlacedFeature, place_features, twin_parts
from loftsman.plates.yard.retrofit import Change
from loftsman.plates.yard.specification import EdgeRule, EdgeWork, Region, Zone, edge_work, steel_of

DOES_NOT_FIT = Caution("too-large-for-stock", "It does not fit the stock. Add a seam or a butt.")
# One of a job's tables: its key, as "regions", and its index from zero.
Table = tuple[str, int]


@dataclass(frozen=True, eq=False)
class YardSpecification:
    """What is asked of each part of one hull, in metres and in ship axes.

    Attributes:
        regions, edges, lines: The steel, the work on edges, and the lines to mark.
        openings: Each with its depths in the hull, or None if it misses the hull.
        jigs: The name and the zone of each panel that is to have a pin jig.
        change: If there is one, only the plates that it touches are made.
    """

    regions: tuple[Region, ...]
    edges: tuple[EdgeRule, ...]
    lines: tuple[ShellLine, ...]
    openings: tuple[tuple[Opening, Array | None], ...]
    jigs: tuple[tuple[str, Zone], ...]
    change: Change | None

    def zones(self) -> dict[str, list[Zone]]:
        """By the key of their tables in a job."""
        return {
            "regions": [region.zone for region in self.regions],
            "edges": [rule.zone for rule in self.edges],
            "jigs": [zone for _, zone in self.jigs],
        }


@dataclass(frozen=True)
class Shop:
    """What holds for every plate of a job.

    Attributes:
        development: Its thickness is that of the plates outside all regions.
        grade: That of the plates outside all regions.
        density: The steel's, in kg/m³.
        yield_strain: The steel's yield stress over its Young's modulus.
        strain_limit: A plate that needs more strain is warned of. It is a ratio.
        practice: How plates are formed.
        room: The stock's length and width within its margins, in metres.
        hull_name: What is marked on each plate.
        welded: False for single plates, which have no joints to check.
    """

    development: DevelopmentSettings
    grade: str
    density: float
    yield_strain: float
    strain_limit: float | None
    practice: Practice
    room: tuple[float, float]
    hull_name: str
    welded: bool


@dataclass(frozen=True, eq=False)
class MadePlate:
    """One plate with all that the yard needs to cut, form and weld it.

    Attributes:
        flat: The developed plate, with its shape, size and strains. `flat.plate` is the plate on the hull.
        part: What is cut and marked.
        plan: Its roll lines, heats and templates.
        area: Its formed area, in m².
        peak_over_yield: Its peak forming strain over the steel's yield strain.
        mass: Of the net plate less its holes, in kg.
        centre: (3,) its centre of gravity on the ship, in metres.
        cut_area, cut_mass: As it is cut, with its allowances and less its holes, in m² and kg.
        cut_length: Round its outline and its holes, in metres.
        edges: By name, the edges that have green, a root gap, shrinkage or a bevel.
        holes: The names of the openings that are cut in it.
        marks: The names of the job's lines, and of the openings, that are only marked on it.
        fits_stock: Whether it can be cut from one sheet. If not, it has a warning too.
        warnings: What to check before cutting or forming it.
        weld_length: Half of each of its seams and butts, in metres.
        sheet: The name of the sheet that it is nested on, or None.
    """

    flat: FlatPlate
    part: Part
    plan: FormingPlan
    area: float
    peak_over_yield: float
    mass: float
    centre: Array
    cut_area: float
    cut_mass: float
    cut_length: float
    edges: Mapping[str, EdgeWork]
    holes: tuple[str, ...]
    marks: tuple[str, ...]
    fits_stock: bool
    warnings: tuple[Caution, ...]
    weld_length: float = 0.0
    sheet: str | None = None

    def __repr__(self) -> str:
        return f"<MadePlate {self.id}>"

    @property
    def id(self) -> str:
        """Its name and its side, as "C04-P"."""
        return self.flat.id

    @property
    def side(self) -> str:
        """One of "port", "starboard", "centre" and "single"."""
        return self.flat.plate.side

    @property
    def thickness(self) -> float:
        """In metres."""
        return self.flat.thickness

    @property
    def grade(self) -> str:
        return self.part.grade

    @property
    def coordinates(self) -> list[tuple[str, Array]]:
        """The name of each butt and frame, and (3, 2) where the lower seam, the geodesic and the upper seam cross it.

        The points are on the flat plate, in metres.
        """
        lines = self.flat.flat[:, 0], self.flat.geodesic_flat, self.flat.flat[:, -1]
        names, rows = self.flat._crossings()
        points = np.stack([at_index(line, line_rows) for line, line_rows in zip(lines, rows)], axis=1)
        return list(zip(names, points))

    @property
    def seam_shrinkage(self) -> tuple[float, float]:
        """What its heats take from the lower seam and from the upper, in metres."""
        heats = self.plan.heats
        return sum(heat.lower_seam for heat in heats), sum(heat.upper_seam for heat in heats)

    def to_compas(self) -> Any:
        """The plate on the moulded surface, as a compas mesh in metres that has its id as its name."""
        mesh = self.flat.plate.to_compas()
        mesh.name = self.id
        return mesh


@dataclass(frozen=True, eq=False)
class PlatePair:
    """A plate and any twin, with what the later stages need of them. It is empty if they were not made.

    Attributes:
        plates: Port first. They have no welds or sheets yet.
        features: The marks and openings of both, on the port plate.
        rims: The port plate's edges, for the fit-up check.
        tables: Those of the job that they took something from.
    """

    plates: tuple[MadePlate, ...] = ()
    features: tuple[PlacedFeature, ...] = ()
    rims: tuple[Rim, ...] = ()
    tables: frozenset[Table] = frozenset()


def fabricate(flat: FlatPlate, yard: YardSpecification, shop: Shop, *, twinned: bool, modelled: bool) -> PlatePair:
    """Make a plate, for both sides if it is `twinned`. If it was `modelled` as a solid, it keeps that thickness."""
    port = flat.mirrored() if flat.plate.side == "starboard" else flat
    if yard.change and not yard.change.touches(port.plate):
        return PlatePair()
    steel = steel_of(port.plate, yard.regions, shop.development.thickness, shop.grade)
    # A region that names its plates could not be known until they had names.
    if steel.thickness != port.thickness and not modelled:
        settings = shop.development.model_copy(update={"thickness": steel.thickness})
        port = develop_plate(port.plate, settings).turned_to_fit(shop.room)

    fields = Fields(port)
    work, rules_used = edge_work(port.plate, yard.edges)
    openings = [(opening, depths) for opening, depths in yard.openings if depths is not None]
    features = place_features(fields, yard.lines, openings, work)
    plan = _forming_plan(fields, shop.practice)
    parts = twin_parts(port, plan, steel.grade, work, features, shop.hull_name)

    warnings = [*port.warnings, *steel.warnings, *plan.warnings]
    warnings += [warning for placed in features for warning in placed.warnings]
    if shop.strain_limit and port.peak_strain > shop.strain_limit:
        words = f"It needs more strain than the limit of {shop.strain_limit * 100:g} %, and no cut was found to help."
        warnings.append(Caution("over-strain-limit", words))

    plates = []
    for twin, part in zip((port, port.mirrored()), parts):
        if twinned or twin.id == flat.id:
            twin_plan = plan if twin is port else for_twin(plan, twin)
            plates.append(_weigh(twin, part, twin_plan, fields, work, features, shop, tuple(warnings)))
    edges = [replace(rim, side=flat.plate.side) for rim in rims(port)] if shop.welded else []
    tables = {("regions", index) for index in steel.regions} | {("edges", index) for index in rules_used}
    return PlatePair(tuple(plates), tuple(features), tuple(edges), frozenset(tables | _feature_tables(yard, features)))


def _forming_plan(fields: Fields, practice: Practice) -> FormingPlan:
    """A plate whose forming cannot be planned can still be cut, so it gets an empty plan and a warning."""
    try:
        with failing_clearly(""):
            return plan_for(fields, practice)
    except LoftsmanError as error:
        warning = Caution("no-forming-plan", f"It has no forming plan: {error.cause}.")
        return FormingPlan(fields.flat.id, (), (), (), STRAIGHT, 0, 0, (warning,))


def _weigh(
    flat: FlatPlate,
    part: Part,
    plan: FormingPlan,
    port: Fields,
    work: Mapping[str, EdgeWork],
    features: Sequence[PlacedFeature],
    shop: Shop,
    warnings: tuple[Caution, ...],
) -> MadePlate:
    """One of two twins with its figures. They differ where an opening is on one side alone."""
    side = flat.plate.side
    on_this_side = [placed for placed in features if side in placed.feature.sides]
    holes = [placed for placed in on_this_side if side in placed.cut]
    net_area, port_centre = net_area_and_centre(port, [hole.lines[0] for hole in holes])
    cut_area = arcs.area(part.outline) - sum(map(arcs.area, part.holes))
    mass_per_area = part.thickness * shop.density
    cut_size = np.ptp(arcs.sample_contour(part.outline, 1e-5), axis=0)
    return MadePlate(
        flat=flat,
        part=part,
        plan=plan,
        area=flat.area,
        peak_over_yield=flat.peak_strain / shop.yield_strain,
        mass=net_area * mass_per_area,
        centre=port_centre * [1, -1, 1] if side == "starboard" else port_centre,
        cut_area=cut_area,
        cut_mass=cut_area * mass_per_area,
        cut_length=sum(map(arcs.perimeter, (part.outline, *part.holes))),
        edges={name: edge for name, edge in work.items() if edge != EdgeWork()},
        holes=tuple(hole.feature.name for hole in holes),
        marks=tuple(placed.feature.name for placed in on_this_side if side not in placed.cut),
        fits_stock=bool((cut_size <= np.add(shop.room, FIT_TOLERANCE)).all()),
        warnings=warnings,
    )


def _feature_tables(yard: YardSpecification, features: Sequence[PlacedFeature]) -> set[Table]:
    """The tables that these features came from. Sides are not compared, as a centre plate gives them its own."""
    found = {replace(placed.feature, sides=()) for placed in features}
    tables: dict[str, Sequence[Opening | ShellLine]] = {
        "marks": yard.lines,
        "openings": [opening for opening, _ in yard.openings],
    }
    return {
        (key, index)
        for key, specified in tables.items()
        for index, feature in enumerate(specified)
        if replace(feature, sides=()) in found
    }

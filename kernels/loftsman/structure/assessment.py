"""From a hull and the description of its structure to its strength."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from loftsman._arrays import Array
from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.hydrostatics.immersion import Immersion
from loftsman.hydrostatics.upright import SEA_WATER, float_upright
from loftsman.structure.elements.shells import element_library
from loftsman.structure.elements.solving import Response, solve, von_mises
from loftsman.structure.girder import hull_girder, wave_coefficient
from loftsman.structure.girder_loads import GirderLoads
from loftsman.structure.model.holds import Holds
from loftsman.structure.model.loads import CASES, case_loads, deck_pressure, sea_head
from loftsman.structure.model.pieces import MEMBERS
from loftsman.structure.results import LoadCase, Strength
from loftsman.structure.retrofit import Retrofit, check_alignment
from loftsman.structure.scantlings import Scantlings
from loftsman.structure.settings import Structure
from loftsman.structure.still_water import still_water
from loftsman.structure.stress_checks import judge

_OF_WATERLINE = 0.96
# A drawing's waterline and the model's may differ by this share.
_LENGTH_SLACK = 0.01
# In stiffener spacings, the largest element that a pass may rest on.
_COARSEST = 1.5


@dataclass(frozen=True, eq=False)
class Assessment:
    """A strength with the model, loads and response that it came from, for export."""

    strength: Strength
    holds: Holds
    loads: Array
    response: Response


def check_strength(
    hull: Hull, structure: Mapping[str, Any], *, parent: Hull | None = None, progress: Progress | None = None
) -> Strength:
    """Check a hull's scantlings, its hull girder, and a finite element model of its holds.

    Args:
        structure: The keys of a case file, in its units, as from `read_structure`.
        parent: The hull that this one was changed from. Its rule length is kept, and the steel is compared.
    """
    if not isinstance(structure, Mapping):
        raise InputError("`structure` is not a table of settings", "Give a dict, or what `read_structure` returns")
    return assess(hull, checked(Structure, **structure), parent, progress or (lambda *_: None)).strength


def assess(hull: Hull, given: Structure, parent: Hull | None, progress: Progress) -> Assessment:
    element_library()
    if parent:
        check_alignment(hull, parent)
    length, aft_end = _rule_length(parent or hull, given)
    holds = Holds.of(hull, given, parent)
    retrofit = Retrofit.of(hull, holds, parent, given) if parent else Retrofit()
    afloat = float_upright(hull, waterline=holds.baseline + given.draft)
    beam = max(afloat.waterline_beam, *(2 * float(each.points[:, 0].max()) for each in holds.outlines))
    girder = hull_girder(length, beam, given.depth, afloat.volume / (length * beam * given.draft))
    weights = (*given.weights, *retrofit.weights) if given.weights else ()
    conditions = still_water(hull.solid(), weights, holds.baseline, given.depth, (aft_end, aft_end + length))
    girder_loads = GirderLoads(given, girder, aft_end, conditions)

    moments = *girder_loads.model_moments(holds.sections, holds.stations.judged), girder.wave_horizontal
    loads = case_loads(holds, given, *moments)
    response = solve(holds.model, loads, given.solver, progress)
    judgement = judge(holds, given, response)

    warnings = [
        *afloat.warnings,
        *girder.warnings,
        *holds.warnings,
        *retrofit.warnings,
        *_raised(given, length),
        *(() if conditions else ["With no weights, the hull girder's shear is the waves' alone."]),
    ]
    midship = holds.sections[int(np.abs(holds.stations.x - aft_end - length / 2).argmin())]
    levels = np.array([given.floors.height, given.depth])
    floor, deck = np.max([each.breadth_at(levels) for each in holds.outlines], axis=0).tolist()
    span = holds.stations.frame_spacing
    modulus = girder_loads.required_modulus()
    framing = span, (floor, deck), holds.stations.opening(given), holds.double_side
    scantlings, unchecked = Scantlings(given, girder, midship, modulus, *framing).checked(warnings)
    overloads = dict(_overloads(girder_loads))
    gaps = dict(_gaps(holds, girder_loads)) | overloads
    warnings += gaps.values()
    strength = Strength(
        displacement=SEA_WATER * afloat.volume,
        girder=girder,
        aft_end=aft_end,
        midship=midship,
        still_water=conditions,
        scantlings=scantlings,
        unchecked=(*unchecked, *gaps),
        checks=(*girder_loads.checks(holds.sections, holds.baseline, span), *judgement.checks),
        cases=tuple(_cases(holds, response, (*moments, 0, 0))),
        steel_weight=float(holds.masses()[1].sum()),
        added_steel=retrofit.added_steel,
        new_shell=retrofit.new_shell,
        nodes=holds.model.nodes,
        plates=holds.model.shells.corners,
        bars=holds.model.beams.ends,
        members=MEMBERS,
        plate_members=holds.plates.member,
        judged=judgement.judged,
        yield_usage=judgement.yielding.share,
        buckling_usage=judgement.buckling.share,
        notes=tuple(_notes(holds, girder_loads)),
        warnings=tuple(warnings),
        unchecked_accepted=given.accept_unchecked and not overloads,
    )
    return Assessment(strength, holds, loads, response)


def _rule_length(hull: Hull, given: Structure) -> tuple[float, float]:
    """With the x of its aft end. It runs aft from the stem at the waterline."""
    wet = float_upright(hull, draft=given.draft)
    length = _OF_WATERLINE * wet.waterline_length if given.length is None else given.length
    wave_coefficient(length)
    if not 0.9 < length / max(wet.waterline_length, 1e-9) < 1.05:
        raise InputError(
            f"`length` is {length:g} m, but the waterline is {wet.waterline_length:.2f} m long",
            "Check the hull's units and `draft`, or leave `length` out",
        )
    if length < (_OF_WATERLINE - _LENGTH_SLACK) * wet.waterline_length:
        length = _OF_WATERLINE * wet.waterline_length
    stem = Immersion.of(hull.solid(), wet.waterline)
    return length, float(stem.origin[0] + stem.waterline_edges()[..., 0].max()) - length


def _cases(holds: Holds, response: Response, moments: tuple[float, ...]) -> Iterator[LoadCase]:
    lengthwise = holds.model.shells.along[:, 0] == 1
    for name, moment, motion, stresses, imbalance in zip(
        CASES, moments, response.motion, response.stresses, response.imbalance
    ):
        along, shear = stresses[:, 0] * lengthwise, np.abs(stresses[:, 2])
        yield LoadCase(name, float(moment), motion[:, :3], von_mises(stresses), along, shear, float(imbalance))


def _notes(holds: Holds, loads: GirderLoads) -> Iterator[str]:
    given, stations, girder = loads.given, holds.stations, loads.girder
    source = "as given" if given.length == girder.length else "0.96 of the waterline's"
    yield f"The rule length is {girder.length:.2f} m, {source}, from x = {loads.aft_end:.2f} m."
    yield loads.basis()
    yield f"The sea stands {sea_head(given):.4g} m above the baseline."
    yield f"The deck bears {deck_pressure(given) / 1e3:.4g} kN/m², which is its `load`, or the rules' least if more."
    aft, fore = stations.judged
    yield f"The model is x = {stations.x[0]:.2f} to {stations.x[-1]:.2f} m; it is checked from {aft:.2f} to {fore:.2f}."
    spacings = np.diff(stations.x[stations.frames])
    if np.abs(spacings / given.web_frames.spacing - 1).max() > 0.01:
        yield f"To divide each hold evenly, the web frames are {spacings.min():.3f} to {spacings.max():.3f} m apart."
    if given.deck.hatch:
        lengths = np.add.reduceat(np.diff(stations.x) * stations.under_hatch(given), stations.bulkheads[:-1])
        yield f"To end at web frames, the hatches are {', '.join(f'{each:.2f}' for each in lengths)} m long."


def _gaps(holds: Holds, loads: GirderLoads) -> Iterator[tuple[str, str]]:
    """What the ship must bear and the checks do not reach, with the reason."""
    given = loads.given
    if (given.element_size or 0) > _COARSEST * given.spacing:
        why = "The elements are too large to find local stresses, which may be far higher. Leave `element_size` out."
        yield "Local stresses", why
    if loads.factor(np.linspace(*holds.stations.judged, 101)).max() < 1 - 1e-9:
        middle = loads.aft_end + loads.girder.length / 2
        why = f"The middle holds are clear of amidships, x = {middle:.1f} m, so the structure there is not known."
        yield "The holds amidships", why


def _overloads(loads: GirderLoads) -> Iterator[tuple[str, str]]:
    """Conditions in which every rule's load is too light. No case can accept these."""
    given = loads.given
    for each in loads.conditions:
        name, mean = f"{each.condition!r:.80}", (each.draft_aft + each.draft_fore) / 2
        if mean > 1.02 * given.draft:
            yield f"The draught in {name}", f"In {name} the ship floats at {mean:.2f} m, deeper than `draft`."
        if max(each.draft_aft, each.draft_fore) > given.depth:
            yield f"The trim in {name}", f"In {name} the ship trims until the water is above `depth`."


def _raised(given: Structure, length: float) -> Iterator[str]:
    """What the case puts under the rules' least."""
    if not given.deck.load:
        yield "The deck has no `load`, so it bears only the rules' least. The `weights` load the hull girder alone."
    if given.length and length > given.length:
        yield f"`length` is raised to {length:.2f} m, as the rule length is at least 0.96 of the waterline's."
    if given.sea_head and sea_head(given) > given.sea_head:
        yield f"`sea_head` is raised to {sea_head(given):.2f} m, which is the least that the rules size the shell for."

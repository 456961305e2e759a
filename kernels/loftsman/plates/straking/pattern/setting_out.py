"""The pattern of a whole side: butts all round it, fair seams along its flanks, and level seams across its ends."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array, distances_along, evenly_along, length, without_repeats
from loftsman.geometry.surfaces.skin import UNMARKED, Skin
from loftsman.geometry.topology import groups, members, side_ends
from loftsman.plates.straking.curves import Locator, contours
from loftsman.plates.straking.network import Weld
from loftsman.plates.straking.pattern.butts import CourseLengths, set_out_butts
from loftsman.plates.straking.pattern.fairing import Fairing, FairLevels
from loftsman.plates.straking.pattern.field import Sections, solve_levels, stations_for
from loftsman.plates.straking.pattern.guides import Guide, find_guides, flanks_and_walls
from loftsman.plates.straking.pattern.known_lines import Run, given_runs, keel_strake_edge
from loftsman.plates.straking.pattern.seams import Courses
from loftsman.plates.straking.pattern.tracing import trace_seams
from loftsman.plates.straking.pieces.folds import can_be_folded
from loftsman.plates.straking.rules import Rules
from loftsman.plates.yard.features import ShellLine

# A station whose girth is within this share of the greatest is as good as any other to start from.
_FULL_GIRTH = 0.02
# A deck or a longitudinal is looked for at so many levels of each section.
_PROBES = 400
# Of the hull's length. An open edge this near to either end is where a transom would be, and is no step.
_END_ZONE = 0.06
# The seams are planned again, with more strakes where the faired ones are too wide, so many times in all.
_MOST_PLANS = 3
# What one more plate counts for in choosing among those plans, where one that is too wide counts 1.
_ONE_MORE_PLATE = 0.7
# There is a keel strake if over this share of the keel can take one.
_FOLDING_SHARE = 0.25
# A flank that is shorter than so many stations gets no pattern. It is divided by itself, if at all.
_SHORTEST_FLANK = 3
# A side with under this share of x in its direction is transverse.
_TRANSVERSE = 0.01
# A station is amidships if it is within this share of the hull's length from the middle.
_AMIDSHIPS = 1 / 8


def pattern(
    skin: Skin, locator: Locator, ends_on_butts: Sequence[float], structure: Sequence[ShellLine], rules: Rules
) -> list[Weld]:
    """The welds to add to a skin on which the drawn ones are marked already.

    There is a butt at each x of `ends_on_butts`. The seams keep clear of the decks and longitudinals in `structure`.
    """
    flanks, walls = flanks_and_walls(skin)
    welds = [seam for wall in walls for seam in _wall_seams(wall, structure, rules)]
    if not flanks:
        return welds
    aft = min(flank.vertices[:, 0].min() for flank in flanks)
    fore = max(flank.vertices[:, 0].max() for flank in flanks)
    x = stations_for(aft, fore, rules)
    flanks = [flank for flank in flanks if np.ptp(flank.vertices[:, 0]) > _SHORTEST_FLANK * (x[1] - x[0])]
    if not flanks:
        return welds

    guides = [find_guides(flank, rules) for flank in flanks]
    sections = [
        Sections(flank, solve_levels(flank, flank_guides, rules.size), x) for flank, flank_guides in zip(flanks, guides)
    ]
    fixed = [aft]
    lines_across = [place for flank in flanks for place in _transverse_lines(flank, rules)]
    for place in sorted([*ends_on_butts, *lines_across]):
        if fixed[-1] + rules.least_width < place < fore - rules.least_width:
            fixed.append(place)
    butts = set_out_butts(CourseLengths(sections, rules), [*fixed, fore], rules)
    for flank_sections, flank_guides in zip(sections, guides):
        welds += [weld for place in butts[1:-1] for weld in transverse_butts(flank_sections.flank, place)]
        welds += [
            Weld("seam", line) for line in _flank_seams(flank_sections, flank_guides, butts, structure, locator, rules)
        ]
    return welds


def transverse_butts(skin: Skin, x: float, fixed: bool = False) -> list[Weld]:
    """A butt along each line in which the plane at x cuts the skin."""
    lines = (without_repeats(line, 1e-4) for line in contours(skin, skin.vertices[:, 0] - x))
    return [Weld("butt", np.insert(line[:, 1:], 0, x, axis=1), fixed) for line in lines if len(line) > 1]


def _transverse_lines(flank: Skin, rules: Rules) -> list[float]:
    """The x of each drawn butt, each fold and each step in the sheer. The other strakes get butts in line with them."""
    starts, ends = side_ends(flank.triangles)
    steps = flank.vertices[ends] - flank.vertices[starts]
    across = np.abs(steps[:, 0]) < _TRANSVERSE * length(steps)
    along = flank.vertices[starts, 0]
    from_ends = np.minimum(along - along.min(), along.max() - along)
    step = (flank.twins < 0) & (flank.vertices[starts, 1] > rules.least_width) & (from_ends > _END_ZONE * rules.size)
    sides = np.flatnonzero(((flank.marks.ravel() != UNMARKED) | step) & across)
    places = []
    for rows in members(groups(len(flank.vertices), starts[sides], ends[sides])[starts[sides]]):
        points = flank.vertices[starts[sides[rows]]]
        x = points[:, 0]
        given = (flank.marks.ravel()[sides[rows]] >= 0).any()
        extent = length(np.ptp(points, axis=0))
        if np.ptp(x) < rules.overshoot and extent > (rules.least_width if given else rules.rule_width):
            places.append(float(np.median(x)))
    return places


def _flank_seams(
    sections: Sections,
    guides: Sequence[Guide],
    butts: Sequence[float],
    structure: Sequence[ShellLine],
    locator: Locator,
    rules: Rules,
) -> list[Array]:
    """The seams of one flank, as (n, 3) polylines on the shell."""
    middle = _middle_station(sections)
    given = given_runs(sections, guides, rules)
    # (lines, stations) the levels of the decks and longitudinals.
    avoid = np.array([_levels_of(line, sections) for line in structure if line.axis]).reshape(-1, len(sections.x))
    avoid_amidships = avoid[np.isfinite(avoid[:, middle]), middle]
    edges = _keel_and_sheer(sections, guides, rules)
    keels = [guide for guide in guides if guide.on_centreline]
    if rules.layout.keel_strake and keels:
        keel = max(keels, key=lambda guide: np.ptp(sections.flank.vertices[guide.vertices, 0]))
        if _can_take_keel_plate(sections, keel, locator, rules):
            keel_edge = keel_strake_edge(sections, keel, given, middle, avoid_amidships, butts, rules)
            if keel_edge:
                given.append(keel_edge)

    least_strakes: dict[tuple[int, int], int] = {}
    plans: list[tuple[float, dict[Run, FairLevels]]] = []
    for _ in range(_MOST_PLANS):
        # Planning changes the runs, so each plan has its own.
        fresh_runs = [Run(run.given) for run in given]
        courses = Courses(sections, butts, fresh_runs, middle, avoid_amidships, least_strakes, rules)
        if not any(courses.runs):
            return []
        fairing = Fairing(courses, edges, avoid, rules)
        fair = fairing.solve()
        overruns = fairing.overruns()
        cost = sum(overruns.values()) + _ONE_MORE_PLATE * sum(map(len, courses.runs))
        plans.append((cost, fair))
        crowded = courses.crowded_belts(overruns)
        if not crowded:
            break
        least_strakes.update(crowded)
    _, best = min(plans, key=lambda plan: plan[0])
    return [seam for run in best for seam in trace_seams(run, best[run], sections, butts, locator, rules)]


def _middle_station(sections: Sections) -> int:
    """The station to start from: one near amidships with the full girth, in a parallel body if there is one."""
    stations = np.arange(len(sections.x))
    girths = sections.girths(stations, np.array(np.inf))
    full = stations[girths >= (1 - _FULL_GIRTH) * girths.max()]
    if sections.parallel[full].any():
        full = full[sections.parallel[full]]
    central = stations[np.abs(stations - stations.mean()) < _AMIDSHIPS * len(stations)]
    full_and_central = full[np.isin(full, central)]
    # The fullest girth may be in a forecastle or a poop, which is no place to start.
    middle = int(np.median(full_and_central) if len(full_and_central) else central[girths[central].argmax()])
    return middle if girths[middle] > 0 else int(girths.argmax())


def _can_take_keel_plate(sections: Sections, keel: Guide, locator: Locator, rules: Rules) -> bool:
    """Whether much of the keel is flat enough for a plate to be bent round it."""
    points = evenly_along(sections.flank.vertices[keel.vertices], 21)
    return bool(can_be_folded(points[:, 1], locator.normals(points), rules).mean() > _FOLDING_SHARE)


def _keel_and_sheer(sections: Sections, guides: Sequence[Guide], rules: Rules) -> Array:
    """(2, stations) whether the section begins on a keel, and whether it ends on a sheer."""
    bounded = np.zeros((2, len(sections.x)), dtype=bool)
    for guide in guides:
        if guide.is_edge:
            along = sections.flank.vertices[guide.vertices, 0]
            levels = np.interp(sections.x, along, sections.levels[guide.vertices], np.nan, np.nan)
            bounded |= np.abs(levels - [sections.lowest, sections.highest]) < rules.least_width
    return bounded


def _levels_of(line: ShellLine, sections: Sections) -> Array:
    """The level at which a deck or a longitudinal meets each section, or not a number."""
    stations = np.arange(len(sections.x))
    levels = np.linspace(0, sections.top, _PROBES)
    points = sections.points(stations[:, None], levels)
    over = np.where(sections.holds(stations[:, None], levels), line.over(points), np.nan)
    crossed = (over[:, :-1] * over[:, 1:] <= 0) & (over[:, :-1] != over[:, 1:])
    first = crossed.argmax(axis=1)
    below, above = over[stations, first], over[stations, first + 1]
    met = crossed.any(axis=1) & (sections.x >= line.span[0]) & (sections.x <= line.span[1])
    return np.where(met, levels[first] + levels[1] * below / np.where(met, below - above, 1), np.nan)


def _wall_seams(wall: Skin, structure: Sequence[ShellLine], rules: Rules) -> list[Weld]:
    """Level seams for a transom or a wall, clear of the decks that meet it."""
    seams = []
    for sheet in wall.unzipped(wall.marks.ravel() != UNMARKED).parts():
        z = sheet.vertices[:, 2]
        vectors = sheet.area_vectors()
        # Up the wall, which may slope.
        height = np.ptp(z) * length(vectors).sum() / length(vectors[:, :2]).sum()
        count = int(np.ceil(height / rules.usable_width))
        decks = [float(sheet.vertices[0, 2] - line.over(sheet.vertices[0])) for line in structure if line.axis == 2]
        for seam_z in np.linspace(z.min(), z.max(), count + 1)[1:-1].tolist():
            for deck in decks:
                if abs(seam_z - deck) < rules.weld_clearance:
                    seam_z = deck + rules.weld_clearance
            lines = contours(sheet, z - seam_z)
            seams += [Weld("seam", line) for line in lines if distances_along(line)[-1] > rules.overshoot]
    return seams

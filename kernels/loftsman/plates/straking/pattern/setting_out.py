"""The pattern of a whole side: butts all round it, fair seams along its flanks, and level seams across its ends."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from loftsman._arrays import Array, distances_along, evenly_along, length, without_repeats
from loftsman.geometry.surfaces.skin import UNMARKED, Skin
from loftsman.geometry.topology import groups, members, side_ends
from loftsman.plates.straking.curves import Locator, contours
from loftsman.plates.straking.network import Weld
from loftsman.plates.straking.pattern.butts import Lengths, set_out_butts
from loftsman.plates.straking.pattern.fairing import Fairing
from loftsman.plates.straking.pattern.field import Sections, solve_levels, stations_for
from loftsman.plates.straking.pattern.guides import Guide, find_guides, flanks_and_ends
from loftsman.plates.straking.pattern.seams import Courses, Run, given_runs, keel_strake_edge, usable_width
from loftsman.plates.straking.pattern.tracing import traced_seams
from loftsman.plates.straking.pieces.folds import can_be_folded
from loftsman.plates.straking.rules import Rules
from loftsman.plates.yard.features import ShellLine

# A station whose girth is within this share of the greatest is as good as any other to start from.
_FULL_GIRTH = 0.02
# A deck or a longitudinal is looked for at so many levels of each section.
_PROBES = 400
# Of the hull's length.
_END_ZONE = 0.06
# The seams are planned again, with more strakes where the faired ones are too wide, so many times in all.
_REPLANS = 3
# What a plate more counts for, beside one that is too wide.
_ONE_MORE_PLATE = 0.7
# There is a keel strake if over this share of the keel can take one.
_FOLDING_SHARE = 0.25


def pattern(
    skin: Skin, locator: Locator, ends_on_butts: Sequence[float], structure: Sequence[ShellLine], rules: Rules
) -> list[Weld]:
    """The welds to add to a skin on which the given ones are marked. There is a butt at each of `ends_on_butts`."""
    flanks, walls = flanks_and_ends(skin)
    welds = [seam for wall in walls for seam in _level_seams(wall, structure, rules)]
    if not flanks:
        return welds
    aft, fore = (pick(pick(flank.vertices[:, 0]) for flank in flanks) for pick in (min, max))
    x = stations_for(aft, fore, rules)
    # A scrap is divided by itself, if at all.
    flanks = [flank for flank in flanks if np.ptp(flank.vertices[:, 0]) > 3 * (x[1] - x[0])]
    if not flanks:
        return welds
    guides = [find_guides(flank, rules) for flank in flanks]
    sections = [Sections(flank, solve_levels(flank, found, rules.size), x) for flank, found in zip(flanks, guides)]
    fixed = [aft]
    for place in sorted([*ends_on_butts, *(place for flank in flanks for place in _transverse_lines(flank, rules))]):
        if fixed[-1] + rules.least_width < place < fore - rules.least_width:
            fixed.append(place)
    butts = set_out_butts(Lengths(sections, rules), [*fixed, fore], rules)
    for cut, found in zip(sections, guides):
        welds += [weld for place in butts[1:-1] for weld in transverse_butts(cut.flank, place)]
        welds += [Weld("seam", line) for line in _seams(cut, found, butts, structure, locator, rules)]
    return welds


def transverse_butts(skin: Skin, x: float, fixed: bool = False) -> list[Weld]:
    lines = (without_repeats(line, 1e-4) for line in contours(skin, skin.vertices[:, 0] - x))
    return [Weld("butt", np.insert(line[:, 1:], 0, x, axis=1), fixed) for line in lines if len(line) > 1]


def _transverse_lines(flank: Skin, rules: Rules) -> list[float]:
    """The x of each given butt, each fold and each step in the sheer. Other strakes have their butts in line."""
    starts, ends = side_ends(flank.triangles)
    steps = flank.vertices[ends] - flank.vertices[starts]
    across = np.abs(steps[:, 0]) < 0.01 * length(steps)
    # An open edge near either end is where a transom would be, and no step.
    along = flank.vertices[starts, 0]
    from_ends = np.minimum(along - along.min(), along.max() - along)
    step = (flank.twins < 0) & (flank.vertices[starts, 1] > rules.least_width) & (from_ends > _END_ZONE * rules.size)
    sides = np.flatnonzero(((flank.marks.ravel() != UNMARKED) | step) & across)
    places = []
    for rows in members(groups(len(flank.vertices), starts[sides], ends[sides])[starts[sides]]):
        x = flank.vertices[starts[sides[rows]], 0]
        given = (flank.marks.ravel()[sides[rows]] >= 0).any()
        extent = length(np.ptp(flank.vertices[starts[sides[rows]]], axis=0))
        if np.ptp(x) < rules.overshoot and extent > (rules.least_width if given else rules.rule_width):
            places.append(float(np.median(x)))
    return places


def _seams(
    sections: Sections,
    guides: Sequence[Guide],
    butts: Sequence[float],
    structure: Sequence[ShellLine],
    locator: Locator,
    rules: Rules,
) -> list[Array]:
    stations = np.arange(len(sections.x))
    girths = sections.girths(stations, np.array(np.inf))
    full = stations[girths >= (1 - _FULL_GIRTH) * girths.max()]
    full = full[sections.parallel[full]] if sections.parallel[full].any() else full
    # Amidships, unless the hull is in a forecastle or a poop there.
    central = stations[np.abs(stations - stations.mean()) < len(stations) / 8]
    middle = (
        int(np.median(full[np.isin(full, central)]))
        if np.isin(full, central).any()
        else int(central[girths[central].argmax()])
    )
    if not girths[middle] > 0:
        middle = int(girths.argmax())
    given = given_runs(sections, guides, rules)
    avoid = np.array([_levels_of(line, sections) for line in structure if line.axis]).reshape(-1, len(stations))
    amidships, edges = avoid[np.isfinite(avoid[:, middle]), middle], _bounded(sections, guides, rules)
    keels = [guide for guide in guides if guide.on_centreline]
    if rules.layout.keel_strake and keels:
        keel = max(keels, key=lambda guide: np.ptp(sections.flank.vertices[guide.vertices, 0]))
        if _folds(sections, keel, locator, rules):
            edge = keel_strake_edge(sections, keel, given, middle, amidships, butts, rules)
            given += [edge] if edge else []
    least: dict[tuple[int, int], int] = {}
    trials = []
    for _ in range(_REPLANS):
        courses = Courses(sections, butts, [Run(run.given) for run in given], middle, amidships, least, rules)
        if not any(courses.runs):
            return []
        fairing = Fairing(courses, edges, avoid, rules)
        fair, overruns = fairing.solve(), fairing.overruns()
        trials.append((sum(overruns.values()) + _ONE_MORE_PLATE * sum(map(len, courses.runs)), fair))
        if not (more := courses.crowded(overruns)):
            break
        least.update(more)
    fair = min(trials, key=lambda trial: trial[0])[1]
    return [seam for run in fair for seam in traced_seams(run, fair[run], sections, butts, locator, rules)]


def _folds(sections: Sections, keel: Guide, locator: Locator, rules: Rules) -> bool:
    """Whether much of the keel is flat enough for a plate to be bent round it."""
    points = evenly_along(sections.flank.vertices[keel.vertices], 21)
    return bool(can_be_folded(points[:, 1], locator.normals(points), rules).mean() > _FOLDING_SHARE)


def _bounded(sections: Sections, guides: Sequence[Guide], rules: Rules) -> Array:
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
    stations, levels = np.arange(len(sections.x)), np.linspace(0, sections.top, _PROBES)
    points = sections.points(stations[:, None], levels)
    over = np.where(sections.holds(stations[:, None], levels), line.over(points), np.nan)
    crossed = (over[:, :-1] * over[:, 1:] <= 0) & (over[:, :-1] != over[:, 1:])
    first = crossed.argmax(axis=1)
    below, above = over[stations, first], over[stations, first + 1]
    met = crossed.any(axis=1) & (sections.x >= line.span[0]) & (sections.x <= line.span[1])
    return np.where(met, levels[first] + levels[1] * below / np.where(met, below - above, 1), np.nan)


def _level_seams(wall: Skin, structure: Sequence[ShellLine], rules: Rules) -> list[Weld]:
    """A transom or a wall is plated in level strakes, which clear the decks that meet it."""
    seams = []
    for sheet in wall.unzipped(wall.marks.ravel() != UNMARKED).parts():
        z = sheet.vertices[:, 2]
        vectors = sheet.area_vectors()
        height = np.ptp(z) * length(vectors).sum() / length(vectors[:, :2]).sum()
        count = int(np.ceil(height / usable_width(rules)))
        decks = [float(sheet.vertices[0, 2] - line.over(sheet.vertices[0])) for line in structure if line.axis == 2]
        for level in np.linspace(z.min(), z.max(), count + 1)[1:-1].tolist():
            for deck in decks:
                level = deck + rules.weld_clearance if abs(level - deck) < rules.weld_clearance else level
            lines = contours(sheet, z - level)
            seams += [Weld("seam", line) for line in lines if distances_along(line)[-1] > rules.overshoot]
    return seams

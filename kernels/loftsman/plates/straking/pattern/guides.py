"""The lines that strakes must follow: the shell's long edges, its knuckles, and the seams that were drawn."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, angle, at_distances, distances_along, dot, length, runs, unit
from loftsman.geometry.surfaces.skin import UNMARKED, Skin
from loftsman.geometry.topology import OPEN, chains, groups, side_ends
from loftsman.plates.straking.rules import Rules
from loftsman.plates.straking.shell import KNUCKLE

FORWARD = np.array([1.0, 0.0, 0.0])
# A sheet whose normal has on average more than this share along x is a transom or a wall, and takes no strakes.
_ATHWART = 0.8
# A line with under this share of x in its direction runs across the ship, and seams go on beyond it.
_ACROSS_THE_SHIP = 0.05
# A line is no guide where it is steeper than this, as a stem is.
_STEEPEST = np.radians(32)
# A stretch between two corners that is under this share of the hull's length, and steeper than this, is a step.
_SHORT_STRETCH, _RAMP = 0.25, np.radians(15)
# A line has a corner where it turns by more than this within a least width each way.
_CORNER = np.radians(10)
# Of the hull's length. A shorter line is cut along, but strakes do not turn to follow it.
_SHORTEST_GUIDE = 0.04
# In least widths: a line goes on across a gap this long.
_LONGEST_FLAW = 6
# Across such a gap it may move sideways by a bar's width, and by one part in so many of the gap's length.
_FLAW_SLOPE = 10
# Off the centreline, a line may be so many times as steep and still be a guide.
_STEEPER_OFF_CENTRE = 1.3
# The cosine of the angle beyond which the girth runs opposite ways on the two sides of a knuckle.
_OPPOSED = -0.5


@dataclass(frozen=True, eq=False)
class Guide:
    """A line that strakes must follow.

    Attributes:
        vertices: The indices of the flank's vertices along it, from aft.
        is_edge: Whether it is an edge of the flank, with shell on one side only.
        on_centreline: Whether it is such an edge on the centreline, as a keel is.
    """

    vertices: Array
    is_edge: bool
    on_centreline: bool


def flanks_and_walls(skin: Skin) -> tuple[list[Skin], list[Skin]]:
    """The parts of the shell that strakes run along, and the transoms and walls that stand across the ship."""
    twins = skin.twins
    vectors = skin.area_vectors()
    knuckled = skin.marks.ravel() == KNUCKLE
    smooth = np.flatnonzero((twins >= 0) & ~knuckled)
    sheets = groups(len(vectors), smooth // 3, twins[smooth] // 3)
    athwart = (np.bincount(sheets, np.abs(vectors[:, 0])) > _ATHWART * np.bincount(sheets, length(vectors)))[sheets]

    # The two sides of a demihull meet at its stem, but their strakes are counted in opposite directions.
    girthwise = unit(np.cross(FORWARD, vectors))
    starts, ends = side_ends(skin.triangles)
    forward = np.abs(unit(skin.vertices[ends] - skin.vertices[starts])[:, 0])
    upright = forward < np.cos(_STEEPEST)
    opposed = knuckled & upright & (dot(girthwise.repeat(3, axis=0), girthwise[twins // 3]) < _OPPOSED)

    # No seam crosses a line along the ship, so what such lines cut off is planned by itself.
    crossed = np.flatnonzero((twins >= 0) & ((skin.marks.ravel() == UNMARKED) | (forward < _ACROSS_THE_SHIP)))
    crossed = crossed[athwart[crossed // 3] == athwart[twins[crossed] // 3]]
    parts = groups(len(vectors), crossed // 3, twins[crossed] // 3)
    opened = skin.unzipped((twins >= 0) & (opposed | (parts.repeat(3) != parts[twins // 3])))
    flanks, walls = (opened.only(which).parts() if which.any() else [] for which in (~athwart, athwart))
    return flanks, walls


def find_guides(flank: Skin, rules: Rules) -> list[Guide]:
    """The long stretches of a flank's edges, knuckles and drawn seams that run along the ship."""
    twins = flank.twins
    # Only one of each pair of twins.
    inner = (twins > np.arange(len(twins))) & (flank.marks.ravel() != UNMARKED)
    guides = []
    for is_edge, sides in ((True, np.flatnonzero(twins == OPEN)), (False, np.flatnonzero(inner))):
        for vertices in _bridge_gaps(_lengthwise_lines(flank, sides, rules), flank.vertices, rules):
            for part in _without_ramps(flank.vertices[vertices], rules):
                on_centreline = is_edge and np.median(flank.vertices[vertices[part], 1]) < rules.bar_width
                guides.append(Guide(vertices[part], is_edge, bool(on_centreline)))
    return [guide for guide in guides if np.ptp(flank.vertices[guide.vertices, 0]) > _SHORTEST_GUIDE * rules.size]


def _lengthwise_lines(flank: Skin, sides: Array, rules: Rules) -> list[Array]:
    """Those of these sides that run along the ship, joined into lines of vertex indices from aft."""
    points = flank.vertices
    starts, ends = (tips[sides] for tips in side_ends(flank.triangles))
    steps = unit(points[ends] - points[starts])
    central = np.maximum(points[starts, 1], points[ends, 1]) < rules.bar_width
    lengthwise = _slopes(steps, unit(flank.area_vectors()[sides // 3]), central) < _STEEPEST
    aft = np.where(steps[:, 0] > 0, starts, ends)
    fore = starts + ends - aft
    # A speck between two long sides has no direction of its own.
    speck = length(points[aft] - points[fore]) < rules.bar_width / 2
    usable = (lengthwise | speck) & (points[fore, 0] > points[aft, 0])
    aft, fore = aft[usable], fore[usable]
    return [np.append(aft[chain], fore[chain[-1]]) for chain in chains(aft, fore)]


def _bridge_gaps(lines: list[Array], points: Array, rules: Rules) -> list[Array]:
    """The lines, with each joined to any that goes straight on from it beyond a flaw in the model."""
    joined: list[Array] = []
    for line in sorted(lines, key=lambda line: points[line[0], 0]):
        gaps = [points[line[0]] - points[other[-1]] for other in joined]
        in_line = [
            index
            for index, gap in enumerate(gaps)
            if -rules.least_width < gap[0] < _LONGEST_FLAW * rules.least_width
            and length(gap[1:]) < rules.bar_width + abs(gap[0]) / _FLAW_SLOPE
        ]
        if in_line:
            best = max(in_line, key=lambda index: np.ptp(points[joined[index], 0]))
            joined[best] = np.append(joined[best], line[points[line, 0] > points[joined[best][-1], 0]])
        else:
            joined.append(line)
    return joined


def _slopes(steps: Array, normals: Array, central: Array) -> Array:
    """The angle of each side from the way that a strake would run there."""
    onward = unit(FORWARD - normals[:, :1] * normals)
    in_the_shell = np.arccos(np.abs(dot(steps, onward)).clip(0, 1))
    rise = np.arcsin(np.abs(steps[:, 2]).clip(0, 1))
    # A round stem runs the way that the shell does, but it is no keel.
    slopes = np.maximum(in_the_shell, rise)
    return np.where(central, slopes, slopes / _STEEPER_OFF_CENTRE)


def _without_ramps(points: Array, rules: Rules) -> list[slice]:
    """The parts of a line, less each short steep stretch, as at the break of a forecastle."""
    along = distances_along(points)
    before = unit(at_distances(points, along - rules.least_width) - points)
    after = unit(at_distances(points, along + rules.least_width) - points)
    turns = angle(-before, after)
    turns[[0, -1]] = 0
    corners = [start + int(turns[start:stop].argmax()) for start, stop in runs(turns > _CORNER)]
    ends = [0, *corners, len(points) - 1]
    kept = np.ones(len(points) - 1, dtype=bool)
    for start, stop in zip(ends, ends[1:]):
        chord = points[stop] - points[start]
        if chord[0] < _SHORT_STRETCH * rules.size and abs(chord[2]) > np.sin(_RAMP) * length(chord):
            kept[start:stop] = False
    return [slice(start, stop + 1) for start, stop in runs(kept)]

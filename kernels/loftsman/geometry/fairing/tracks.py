"""Following knuckles and the edges of flats from frame to frame.

A surface is only as fair as the lines along which its frames are joined. Equal shares of girth cut
across a chine or a flat of bottom, so each such feature gets a line of its own, a track, and the
girth is shared out between tracks.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, angle, length
from loftsman.geometry.fairing.frame_curve import KNUCKLE, STEP, Feature, FrameCurve

# What a track is on a frame where it is no feature: an edge, or only passing by.
_EDGE = "edge"
_PASSING = ""

# In the units of `_mismatch`: the cost of leaving one feature without a partner.
_UNMATCHED_COST = 0.4
# Beside a shift of the whole girth, which costs 1: the cost of a distance of one girth, and of a swing of one radian.
_DISTANCE_COST = 0.5
_SWING_COST = 0.5
# In metres of girth: just below a feature and just above it, as a knuckle has two tangents.
_EITHER_SIDE = np.array([-1e-6, 1e-6])
# In metres: a guard against rounding in girths.
_ROUNDING = 1e-9
# Of a frame's girth. A passing track that keeps this near to a chain is used for it.
_NEAR_TRACK = 0.03

# A chain's course beyond its end is a polynomial through at most so many of its last frames.
_COURSE_FRAMES = 3
# A chain runs into a track if its course leaves no more than this share of the gap after one bay.
_GAP_LEFT = 0.25
# A chain that fades drifts on by so many times its move in the first bay, but by at most this share of the room left.
_DRIFT = 1.5
_DRIFT_ROOM = 0.7
# The share of that drift which is still to come after each frame.
_DRIFT_DECAY = 0.6


@dataclass(frozen=True, eq=False)
class Chain:
    """One feature on consecutive frames, from frame `first` on, with its girth on each."""

    kind: str
    first: int
    girths: Array

    @property
    def frames(self) -> slice:
        return slice(self.first, self.first + len(self.girths))


@dataclass(frozen=True, eq=False)
class Tracks:
    """(tracks, frames) arrays, from the lower edge to the upper: each girth, and the kind of feature that is there."""

    girths: Array
    kinds: Array

    @property
    def widths(self) -> Array:
        """Each strip's greatest girth on any frame, in metres."""
        return np.diff(self.girths, axis=0).max(axis=1)


def find_chains(frames: list[FrameCurve]) -> list[Chain]:
    """Link each frame's features to those of the frame aft of it. One that has no partner begins a chain."""
    chains: list[tuple[str, int, list[float]]] = []
    # For each feature of the last frame, the girths of its chain so far.
    aft_chains: list[list[float]] = []
    for index, frame in enumerate(frames):
        partners = _match_features(frames[index - 1], frame) if index else {}
        frame_chains = []
        for number, feature in enumerate(frame.features):
            if number in partners:
                girths = aft_chains[partners[number]]
            else:
                girths = []
                chains.append((feature.kind, index, girths))
            girths.append(feature.girth)
            frame_chains.append(girths)
        aft_chains = frame_chains
    return [Chain(kind, first, np.array(girths)) for kind, first, girths in chains]


def lay_tracks(x: Array, frames: list[FrameCurve], chains: list[Chain]) -> Tracks:
    """Carry each chain on to both ends of the hull, between the tracks that were laid before it.

    Knuckles are laid first, and longer chains before shorter.
    """
    whole_girths = np.array([frame.girth for frame in frames])
    girths = [np.zeros(len(x)), whole_girths]
    kinds = [np.full(len(x), _EDGE, dtype=object), np.full(len(x), _EDGE, dtype=object)]
    for chain in sorted(chains, key=lambda chain: (chain.kind != KNUCKLE, -len(chain.girths))):
        span = chain.frames
        # These are (tracks, the chain's frames). A track is fixed where it is a feature or an edge.
        heights = np.array([track[span] for track in girths]) - chain.girths
        fixed = np.array([track[span] != _PASSING for track in kinds])
        # The chain must come after every track that is fixed below it, and before every one that is fixed above it.
        floor = np.flatnonzero((fixed & (heights < -_ROUNDING)).any(axis=1)).max(initial=0)
        ceiling = np.flatnonzero((fixed & (heights > _ROUNDING)).any(axis=1)).min(initial=len(girths) - 1)
        if floor >= ceiling and chain.kind != KNUCKLE:
            continue
        # A track that only passes by, with no feature of its own here, is taken over.
        misses = (np.abs(heights) / np.maximum(whole_girths[span], _ROUNDING)).max(axis=1)
        spare = [track for track in range(floor + 1, ceiling) if not fixed[track].any() and misses[track] < _NEAR_TRACK]
        if spare:
            rank = min(spare, key=lambda track: misses[track])
            girths[rank][span] = chain.girths
        else:
            tracks_below = (heights.mean(axis=1) < 0).sum()
            rank = int(np.clip(tracks_below, floor + 1, max(ceiling, floor + 1)))
            girths.insert(rank, _carry_on(x, frames, chain, lower=girths[rank - 1], upper=girths[rank]))
            kinds.insert(rank, np.full(len(x), _PASSING, dtype=object))
        kinds[rank][span] = chain.kind
        _make_way(girths, kinds, chain, rank)
    # A knuckle is laid even where it crosses another track, so each frame is put in order.
    order = np.argsort(girths, axis=0, kind="stable")
    return Tracks(
        girths=np.take_along_axis(np.array(girths), order, axis=0),
        kinds=np.take_along_axis(np.array(kinds), order, axis=0),
    )


def _make_way(girths: list[Array], kinds: list[Array], chain: Chain, rank: int) -> None:
    """Push each passing track, in place, to its own side of a chain that was laid as track number `rank`."""
    span = chain.frames
    for track, (track_girths, track_kinds) in enumerate(zip(girths, kinds)):
        keep_to_side = np.minimum if track < rank else np.maximum
        pushed = keep_to_side(track_girths[span], chain.girths)
        track_girths[span] = np.where(track_kinds[span] != _PASSING, track_girths[span], pushed)


def _match_features(aft: FrameCurve, fore: FrameCurve) -> dict[int, int]:
    """Pair the features of two frames in order, at the least cost: fore index → aft index.

    It is an edit distance: total[i, j] is the least cost for the first i aft features and the first j fore ones.
    """
    rows, columns = len(aft.features), len(fore.features)
    total = _UNMATCHED_COST * np.add.outer(np.arange(rows + 1.0), np.arange(columns + 1.0))
    costs = np.empty((rows, columns))
    for i, aft_feature in enumerate(aft.features):
        for j, fore_feature in enumerate(fore.features):
            costs[i, j] = _mismatch(aft, aft_feature, fore, fore_feature)
            skipping = min(total[i, j + 1], total[i + 1, j]) + _UNMATCHED_COST
            total[i + 1, j + 1] = min(total[i, j] + costs[i, j], skipping)
    partners = {}
    i, j = rows, columns
    while i and j:
        if total[i, j] == total[i - 1, j - 1] + costs[i - 1, j - 1]:
            i, j = i - 1, j - 1
            partners[j] = i
        elif total[i - 1, j] <= total[i, j - 1]:
            i -= 1
        else:
            j -= 1
    return partners


def _mismatch(aft: FrameCurve, aft_feature: Feature, fore: FrameCurve, fore_feature: Feature) -> float:
    """How unlike two features are, in their shares of girth, their places and their directions."""
    if aft_feature.kind != fore_feature.kind:
        return np.inf
    if aft_feature.kind == KNUCKLE and aft_feature.turn * fore_feature.turn < 0:
        return np.inf
    aft_girth, fore_girth = aft_feature.girth, fore_feature.girth
    swing = angle(aft.tangents(aft_girth + _EITHER_SIDE), fore.tangents(fore_girth + _EITHER_SIDE)).mean()
    shift = abs(aft_girth / aft.girth - fore_girth / fore.girth)
    distance = length(aft(aft_girth) - fore(fore_girth)) / max(aft.girth, fore.girth)
    return float(shift + _DISTANCE_COST * distance + _SWING_COST * swing)


def _carry_on(x: Array, frames: list[FrameCurve], chain: Chain, lower: Array, upper: Array) -> Array:
    """A chain's girths on every frame, between the tracks `lower` and `upper`.

    Beyond each of its ends it runs into one of them, or fades and settles at a share of the way between them.
    """
    girths = np.zeros(len(x))
    girths[chain.frames] = chain.girths
    known = np.arange(len(x))[chain.frames]
    widths = upper - lower
    for onward in (1, -1):
        # The chain's last frames in this direction, from its end inwards.
        last = known[::-onward][:_COURSE_FRAMES]
        end = last[0]
        following = end + onward
        if not 0 <= following < len(x):
            continue
        rest = np.arange(following, len(x) if onward > 0 else -1, onward)
        share = float(np.clip((girths[end] - lower[end]) / max(widths[end], _ROUNDING), 0, 1))

        # Aim at the (y, z) to which its course leads.
        points = np.array([frames[index](girths[index]) for index in last])
        if len(last) > 1 or chain.kind == STEP:
            course = np.polyfit(x[last] - x[end], points, len(last) - 1)
            aims = np.vander(x[rest] - x[end], len(last)) @ course
        else:
            # With no course of its own, it moves as the tracks on either side of it do.
            here, there = (frames[index](np.array([lower[index], upper[index]])) for index in (end, following))
            aims = points + np.array([1 - share, share]) @ (there - here)

        if chain.kind not in (KNUCKLE, STEP) and len(rest) <= len(last) == _COURSE_FRAMES:
            # So near the hull's end, a flat that is too narrow to be seen is still there.
            for index, aim in zip(rest, aims):
                girths[index] = _nearest_girth(frames[index], aim, lower[index], upper[index])
            continue
        girth = _nearest_girth(frames[following], aims[0], lower[following], upper[following])
        if girth - lower[following] <= _GAP_LEFT * share * widths[end]:
            next_share = 0.0
        elif upper[following] - girth <= _GAP_LEFT * (1 - share) * widths[end]:
            next_share = 1.0
        else:
            next_share = (girth - lower[following]) / widths[following]
        girths[rest] = lower[rest] + _fading_shares(share, next_share, len(rest)) * widths[rest]
    return girths


def _nearest_girth(frame: FrameCurve, point: Array, low: float, high: float) -> float:
    girths, _ = frame.locate(point[None], low, high)
    return float(girths[0])


def _fading_shares(last_share: float, next_share: float, count: int) -> Array:
    """Shares of a strip on so many frames beyond a chain's end. They begin at `next_share`, and drift ever less."""
    room = 0.0
    if 0 < next_share < 1:
        room = _DRIFT_ROOM * (1 - next_share if next_share > last_share else next_share)
    move = next_share - last_share
    drift = np.sign(move) * min(_DRIFT * abs(move), room)
    return next_share + drift * (1 - _DRIFT_DECAY ** np.arange(count))

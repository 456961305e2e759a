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

_UNMATCHED_COST = 0.4
_EDGE = "edge"


@dataclass(frozen=True, eq=False)
class Chain:
    """One feature on consecutive frames, from frame `first` on."""

    kind: str
    first: int
    girths: Array

    @property
    def frames(self) -> slice:
        return slice(self.first, self.first + len(self.girths))


@dataclass(frozen=True, eq=False)
class Tracks:
    """(tracks, frames) arrays, from the lower edge to the upper: each girth, and the feature that is there."""

    girths: Array
    kinds: Array


def find_chains(frames: list[FrameCurve]) -> list[Chain]:
    chains: list[tuple[str, int, list[float]]] = []
    previous: dict[int, list[float]] = {}
    for i, frame in enumerate(frames):
        pairs = _match(frames[i - 1], frame) if i else {}
        current = {}
        for k, feature in enumerate(frame.features):
            if k in pairs:
                current[k] = previous[pairs[k]]
            else:
                current[k] = []
                chains.append((feature.kind, i, current[k]))
            current[k].append(feature.girth)
        previous = current
    return [Chain(kind, first, np.array(girths)) for kind, first, girths in chains]


def lay_tracks(x: Array, frames: list[FrameCurve], chains: list[Chain]) -> Tracks:
    """Carry each chain on to both ends of the hull, between the tracks that were laid before it."""
    totals = np.array([frame.girth for frame in frames])
    girths = [np.zeros(len(x)), totals]
    kinds = [np.full(len(x), _EDGE, dtype=object), np.full(len(x), _EDGE, dtype=object)]
    for chain in sorted(chains, key=lambda chain: (chain.kind != KNUCKLE, -len(chain.girths))):
        span = chain.frames
        gaps = np.array([track[span] for track in girths]) - chain.girths
        held = np.array([track[span] != "" for track in kinds])
        above_all = np.flatnonzero((held & (gaps < -1e-9)).any(axis=1)).max(initial=0)
        below_all = np.flatnonzero((held & (gaps > 1e-9)).any(axis=1)).min(initial=len(girths) - 1)
        if above_all >= below_all and chain.kind != KNUCKLE:
            continue
        # A track that only passes by, with no feature of its own here, is taken over.
        misses = (np.abs(gaps) / np.maximum(totals[span], 1e-9)).max(axis=1)
        spare = [k for k in range(above_all + 1, below_all) if not held[k].any() and misses[k] < 0.03]
        if spare:
            rank = min(spare, key=lambda k: misses[k])
            girths[rank][span] = chain.girths
        else:
            rank = int(np.clip((gaps.mean(axis=1) < 0).sum(), above_all + 1, max(below_all, above_all + 1)))
            girths.insert(rank, _carried_on(x, frames, chain, girths[rank - 1], girths[rank]))
            kinds.insert(rank, np.full(len(x), "", dtype=object))
        kinds[rank][span] = chain.kind
        for k, track in enumerate(girths):
            give_way = np.minimum if k < rank else np.maximum
            track[span] = np.where(kinds[k][span] != "", track[span], give_way(track[span], chain.girths))
    order = np.argsort(girths, axis=0, kind="stable")
    return Tracks(*(np.take_along_axis(np.array(table), order, axis=0) for table in (girths, kinds)))


def _match(aft: FrameCurve, fore: FrameCurve) -> dict[int, int]:
    """Pair the features of two frames in order, at the least cost: fore index → aft index."""
    rows, columns = len(aft.features), len(fore.features)
    total = _UNMATCHED_COST * np.add.outer(np.arange(rows + 1.0), np.arange(columns + 1.0))
    costs = [[_mismatch(aft, one, fore, other) for other in fore.features] for one in aft.features]
    for i in range(rows):
        for j in range(columns):
            skipped = min(total[i, j + 1], total[i + 1, j]) + _UNMATCHED_COST
            total[i + 1, j + 1] = min(total[i, j] + costs[i][j], skipped)
    pairs = {}
    i, j = rows, columns
    while i and j:
        if total[i, j] == total[i - 1, j - 1] + costs[i - 1][j - 1]:
            i, j = i - 1, j - 1
            pairs[j] = i
        elif total[i - 1, j] <= total[i, j - 1]:
            i -= 1
        else:
            j -= 1
    return pairs


def _mismatch(aft: FrameCurve, one: Feature, fore: FrameCurve, other: Feature) -> float:
    if one.kind != other.kind or (one.kind == KNUCKLE and one.turn * other.turn < 0):
        return np.inf
    sides = np.array([-1e-6, 1e-6])
    swing = angle(aft.tangents(one.girth + sides), fore.tangents(other.girth + sides)).mean()
    shift = abs(one.girth / aft.girth - other.girth / fore.girth)
    distance = length(aft(one.girth) - fore(other.girth)) / max(aft.girth, fore.girth)
    return float(shift + 0.5 * distance + 0.5 * swing)


def _carried_on(x: Array, frames: list[FrameCurve], chain: Chain, lower: Array, upper: Array) -> Array:
    """A chain's girths on every frame. It runs into a neighbouring track, or fades and keeps its share."""
    girths = np.zeros(len(x))
    girths[chain.frames] = chain.girths
    known = np.arange(len(x))[chain.frames]
    widths = upper - lower
    for last, onward in ((known[::-1][:3], 1), (known[:3], -1)):
        end, following = last[0], last[0] + onward
        if not 0 <= following < len(x):
            continue
        share = float(np.clip((girths[end] - lower[end]) / max(widths[end], 1e-9), 0, 1))
        rest = np.arange(following, len(x) if onward > 0 else -1, onward)
        points = np.array([frames[i](girths[i]) for i in last])
        if len(last) > 1 or chain.kind == STEP:
            aims = np.vander(x[rest] - x[end], len(last)) @ np.polyfit(x[last] - x[end], points, len(last) - 1)
        else:
            # With no course of its own, it moves as the tracks on either side of it do.
            aft, fore = (frames[i](np.array([lower[i], upper[i]])) for i in (end, following))
            aims = points + np.array([1 - share, share]) @ (fore - aft)
        if chain.kind not in (KNUCKLE, STEP) and len(rest) <= len(last) == 3:
            # So near the hull's end, a flat that is too narrow to be seen is still there.
            girths[rest] = [frames[i].locate(aim[None], lower[i], upper[i])[0][0] for i, aim in zip(rest, aims)]
            continue
        girth = frames[following].locate(aims[:1], lower[following], upper[following])[0][0]
        if girth - lower[following] <= 0.25 * share * widths[end]:
            reached = 0.0
        elif upper[following] - girth <= 0.25 * (1 - share) * widths[end]:
            reached = 1.0
        else:
            reached = (girth - lower[following]) / widths[following]
        room = 0.7 * (1 - reached if reached > share else reached) * (0 < reached < 1)
        drift = np.sign(reached - share) * min(1.5 * abs(reached - share), room)
        shares = reached + drift * (1 - 0.6 ** np.arange(len(rest)))
        girths[rest] = lower[rest] + shares * widths[rest]
    return girths

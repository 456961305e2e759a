"""Yield and buckling of the finite element model, under every combination of its load cases."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from loftsman._arrays import Array, dot, length
from loftsman.structure.buckling import buckling_usage, free_edge_usage, grillage_usage, stiffener_usage
from loftsman.structure.elements.solving import Response, von_mises
from loftsman.structure.girder import MILD_STEEL, material_factor
from loftsman.structure.model.holds import Holds
from loftsman.structure.model.loads import COMBINATIONS, combination_name
from loftsman.structure.model.pieces import MEMBERS
from loftsman.structure.profiles import Profile
from loftsman.structure.results import StressCheck
from loftsman.structure.settings import Structure

_OF_YIELD = 0.85
_WEBS = ("deck girders", "web frames", "deck beams")


@dataclass(frozen=True, eq=False)
class Usage:
    """For each element, its stress and limit in its worst combination, and the number of that."""

    stress: Array
    limit: Array
    combination: Array

    @classmethod
    def worst(cls, stresses: Array, usages: Array, group: Array) -> Usage:
        """From (combinations, groups), for the elements in each group."""
        worst = usages.argmax(axis=0)
        stress, usage = (np.maximum(each[worst, np.arange(len(worst))], 1e-12) for each in (stresses, usages))
        return cls(stress[group], (stress / usage)[group], worst[group])

    @property
    def share(self) -> Array:
        return self.stress / self.limit


@dataclass(frozen=True, eq=False)
class Judgement:
    judged: Array
    yielding: Usage
    buckling: Usage
    checks: tuple[StressCheck, ...]


def permissible_stress(given: Structure) -> float:
    return 1e6 * (given.permissible_stress or 0) or _OF_YIELD * MILD_STEEL / material_factor(1e6 * given.yield_stress)


def judge(holds: Holds, given: Structure, response: Response) -> Judgement:
    """Stresses are means over a stiffener spacing, so a finer mesh does not fail a corner that a coarse one passes."""
    model, plates, limit = holds.model, holds.plates, permissible_stress(given)
    areas = length(model.shells.area_vectors(model.nodes))
    stresses = von_mises(_combined(response.stresses, plates.cell, areas))
    yielding = Usage.worst(stresses, stresses / limit, plates.cell)

    stresses = _combined(response.stresses, plates.panel, areas)
    size, thickness = np.zeros((stresses.shape[1], 2)), np.zeros(stresses.shape[1])
    np.maximum.at(size, plates.panel, plates.panel_size)
    thickness[plates.panel] = _net(model.shells.thickness, given)
    usages, acting = buckling_usage(stresses, size, thickness, 1e6 * given.yield_stress, model.material)
    buckling = Usage.worst(acting, usages, plates.panel)

    centres = model.nodes[model.shells.corners].mean(axis=1)
    checks = (
        *_by_member(holds, "yield", yielding, plates.member, centres),
        *_axial(holds, given, response),
        *_by_member(holds, "buckling", buckling, plates.member, centres),
        *_stiffener_buckling(holds, given, stresses, centres, areas),
        *_wall_buckling(holds, given, stresses, centres, areas),
    )
    return Judgement(_judged(holds, centres), yielding, buckling, checks)


def _axial(holds: Holds, given: Structure, response: Response) -> Iterator[StressCheck]:
    """In the bars, and along the edges of webs with no flange, whose bending a mean over their depth would hide."""
    model, bars, plates = holds.model, holds.bars, holds.plates
    edges, owners = _bare_edges(holds)
    lines = model.nodes[edges[:, 1]] - model.nodes[edges[:, 0]]
    strains = dot(response.motion[:, edges[:, 1], :3] - response.motion[:, edges[:, 0], :3], lines) / dot(lines, lines)
    stresses = np.hstack([response.tensions / model.beams.area, model.material.youngs_modulus * strains])
    cells = np.unique(np.append(bars.cell, -1 - plates.cell[owners]), return_inverse=True)[1]
    means = _combined(stresses, cells, np.append(model.beam_masses(), length(lines)))
    members = np.append(bars.member, plates.member[owners])
    middles = model.nodes[np.vstack([model.beams.ends, edges])].mean(axis=1)
    usage = Usage.worst(np.abs(means), np.abs(means) / permissible_stress(given), cells)
    yield from _by_member(holds, "axial", usage, members, middles)

    bare = slice(len(bars.cell), None)
    pushes = np.maximum(-means[:, cells[bare]], 0)
    slenderness = plates.panel_size[owners, 1] / _net(model.shells.thickness[owners], given)
    shares = free_edge_usage(pushes, slenderness, 1e6 * given.yield_stress, model.material)
    usage = Usage.worst(pushes, shares, np.arange(len(owners)))
    yield from _by_member(holds, "edge buckling", usage, members[bare], middles[bare])


def _net(thickness: Array, given: Structure) -> Array:
    return np.maximum(thickness - given.corrosion / 1e3, 5e-4)


def _bare_edges(holds: Holds) -> tuple[Array, Array]:
    """The two nodes of each edge of a web that no other plate or bar shares, and the plate that it belongs to."""
    model = holds.model
    corners = model.shells.corners
    edges = np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1).reshape(-1, 2)
    keys = np.sort(np.vstack([edges, model.beams.ends]), axis=1).astype(np.int64) @ [len(model.nodes), 1]
    _, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
    in_web = np.isin(holds.plates.member, [MEMBERS.index(member) for member in _WEBS]).repeat(4)
    bare = np.flatnonzero(in_web & (counts[which[: len(edges)]] == 1) & (edges[:, 0] != edges[:, 1]))
    return edges[bare], bare // 4


def _stiffener_buckling(
    holds: Holds, given: Structure, panels: Array, centres: Array, areas: Array
) -> Iterator[StressCheck]:
    """`panels` has the stresses of each plate between stiffeners, in each combination."""
    bay, loss, plates = holds.stations.frame_spacing, given.corrosion / 1e3, holds.plates
    for member, plating, span in (
        ("deck", given.deck, bay),
        ("side", given.side, bay),
        ("bottom", given.bottom, bay),
        ("inner bottom", given.inner_bottom, bay),
        ("girders", given.girders, bay),
        ("longitudinal bulkheads", given.longitudinal_bulkheads, bay),
        ("floors", given.floors, given.floors.height),
        ("bulkheads", given.bulkheads, given.depth - given.floors.height),
    ):
        own = plates.member == MEMBERS.index(member)
        if plating is None or plating.stiffeners is None or not own.any():
            continue
        sizes = given.spacing_of(plating), span, plating.thickness / 1e3 - loss, 1e6 * given.yield_stress
        upper_name = given.side.upper_stiffeners if member == "side" else None
        stresses = panels[:, plates.panel[own]]
        if member == "bulkheads":
            stresses = _over_height(stresses, centres[own], areas[own], 3 * given.spacing_of(plating))
        lower, upper = (
            stiffener_usage(stresses, Profile.named(name).corroded(loss), *sizes, holds.model.material)
            for name in (plating.stiffeners, upper_name or plating.stiffeners)
        )
        usages, acting = np.where(centres[own, 2] > holds.baseline + given.depth / 2, upper, lower)
        usage = Usage.worst(acting, usages, np.arange(own.sum()))
        yield from _by_member(holds, "stiffener buckling", usage, plates.member[own], centres[own])


def _wall_buckling(
    holds: Holds, given: Structure, panels: Array, centres: Array, areas: Array
) -> Iterator[StressCheck]:
    """The longitudinal bulkheads with their webs, on which their plates and stiffeners lean."""
    walls, plates = given.longitudinal_bulkheads, holds.plates
    chosen = plates.member == MEMBERS.index("longitudinal bulkheads")
    if walls is None:
        return
    which = np.abs(np.abs(centres[:, 1:2]) - walls.y).argmin(axis=1)
    if holds.double_side:
        # The side's webs hold the outermost.
        chosen &= which < len(walls.y) - 1
    if not chosen.any():
        return
    bays = np.searchsorted(holds.stations.x[holds.stations.frames], centres[:, 0])
    places = np.column_stack([bays, which, centres[:, 1] > 0.01])[chosen]
    strip = np.unique(places, axis=0, return_inverse=True)[1].ravel()
    means = _means(strip, areas[chosen])
    stresses = np.array([means @ np.minimum(each, 0) for each in panels[:, plates.panel[chosen]]])
    loss = given.corrosion / 1e3
    stiffening = [
        (Profile.named(walls.stiffeners).corroded(loss), given.spacing_of(walls)),
        (Profile.named(walls.webs or given.web_frames.side).corroded(loss), holds.stations.frame_spacing),
    ]
    sizes = given.depth - given.floors.height, walls.thickness / 1e3 - loss
    usages, acting = grillage_usage(stresses, stiffening, *sizes, 1e6 * given.yield_stress, holds.model.material)
    usage = Usage.worst(acting, usages, strip)
    yield from _by_member(holds, "overall buckling", usage, plates.member[chosen], centres[chosen])


def _over_height(stresses: Array, centres: Array, areas: Array, width: float) -> Array:
    """The mean compression and shear of upright strips of bulkhead, whose stiffeners span several plates' panels."""
    places = np.column_stack([centres[:, 0].round(3), np.floor(centres[:, 1] / width)])
    strip = np.unique(places, axis=0, return_inverse=True)[1].ravel()
    acting = np.concatenate([np.minimum(stresses[..., :2], 0), np.abs(stresses[..., 2:])], axis=-1)
    means = _means(strip, areas)
    return np.array([means @ each for each in acting])[:, strip]


def _means(group: Array, areas: Array) -> sparse.csr_matrix:
    return sparse.csr_matrix((areas / np.bincount(group, areas)[group], (group, np.arange(len(group)))))


def _combined(stresses: Array, group: Array, areas: Array) -> Array:
    """Each group's weighted mean in each combination, from each case's in each element."""
    means = _means(group, areas)
    return np.tensordot(COMBINATIONS, [means @ case for case in stresses], 1)


def _judged(holds: Holds, places: Array) -> Array:
    aft, fore = holds.stations.judged
    return (places[:, 0] > aft - 1e-6) & (places[:, 0] < fore + 1e-6)


def _by_member(holds: Holds, kind: str, usage: Usage, members: Array, places: Array) -> Iterator[StressCheck]:
    judged = _judged(holds, places)
    for member in np.unique(members[judged]).tolist():
        worst = np.where(judged & (members == member), usage.share, -1).argmax()
        stress, limit, load = float(usage.stress[worst]), float(usage.limit[worst]), usage.combination[worst]
        yield StressCheck(kind, MEMBERS[member], stress, limit, combination_name(load), tuple(places[worst].tolist()))

"""Yield and buckling of the finite element model, under every combination of its load cases."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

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

# The permissible stress is by default this share of mild steel's yield stress, over the material factor.
_SHARE_OF_YIELD = 0.85
# The members that are a web with a free edge or a flange.
_WEBS = ("deck girders", "web frames", "deck beams")
# In metres: corrosion leaves a plate at least this thick.
_THINNEST = 5e-4
# In stiffener spacings: the width of the upright strips of a transverse bulkhead whose stresses are averaged.
_STRIP_SPACINGS = 3
# In metres: a plate whose centre has a greater y is to port, and not on the centreline.
_OFF_CENTRELINE = 0.01
# In metres: an element this near to the end of the judged holds is within them.
_ROUNDING = 1e-6
# A stress or a usage that stands for zero, so that one can be divided by the other.
_UNLOADED = 1e-12


@dataclass(frozen=True, eq=False)
class Usage:
    """For each element: its stress and limit, in Pa, in its worst combination, and that row of `COMBINATIONS`."""

    stress: Array
    limit: Array
    combination: Array

    @classmethod
    def worst(cls, stresses: Array, usages: Array, group: Array) -> Usage:
        """`stresses` and `usages` are (combinations, groups). `group` gives each element's group."""
        worst = usages.argmax(axis=0)
        groups = np.arange(len(worst))
        stress = np.maximum(stresses[worst, groups], _UNLOADED)
        usage = np.maximum(usages[worst, groups], _UNLOADED)
        return cls(stress[group], (stress / usage)[group], worst[group])

    @property
    def share(self) -> Array:
        return self.stress / self.limit


@dataclass(frozen=True, eq=False)
class ModelChecks:
    """For each plate, whether it is judged and its two usages. `checks` has each member's worst of each kind."""

    judged: Array
    yielding: Usage
    buckling: Usage
    checks: tuple[StressCheck, ...]


class _PanelStresses(NamedTuple):
    """`stresses` is (combinations, panels, 3). `centres` and `areas` are those of the plates that make the panels."""

    stresses: Array
    centres: Array
    areas: Array


def permissible_stress(given: Structure) -> float:
    """In Pa."""
    if given.permissible_stress:
        return 1e6 * given.permissible_stress
    return _SHARE_OF_YIELD * MILD_STEEL / material_factor(1e6 * given.yield_stress)


def check_stresses(holds: Holds, given: Structure, response: Response) -> ModelChecks:
    """Check each member of the judged holds.

    Stresses are means over a stiffener spacing, so a finer mesh does not fail a corner that a coarse one passes.
    """
    model, plates = holds.model, holds.plates
    areas = length(model.shells.area_vectors(model.nodes))
    centres = model.nodes[model.shells.corners].mean(axis=1)
    cell_stresses = von_mises(_combine_cases(response.stresses, plates.cell, areas))
    yielding = Usage.worst(cell_stresses, cell_stresses / permissible_stress(given), plates.cell)
    panels = _PanelStresses(_combine_cases(response.stresses, plates.panel, areas), centres, areas)
    buckling = _plate_buckling(holds, given, panels.stresses)
    checks = (
        *_worst_by_member(holds, "yield", yielding, plates.member, centres),
        *_axial_checks(holds, given, response),
        *_worst_by_member(holds, "buckling", buckling, plates.member, centres),
        *_stiffener_buckling(holds, given, panels),
        *_wall_buckling(holds, given, panels),
    )
    return ModelChecks(_is_judged(holds, centres), yielding, buckling, checks)


def _plate_buckling(holds: Holds, given: Structure, panel_stresses: Array) -> Usage:
    """Each plate has the usage of its panel, which is taken at its greatest length and breadth."""
    model, plates = holds.model, holds.plates
    count = panel_stresses.shape[1]
    size = np.zeros((count, 2))
    np.maximum.at(size, plates.panel, plates.panel_size)
    thickness = np.zeros(count)
    thickness[plates.panel] = _net_thickness(model.shells.thickness, given)
    usages, acting = buckling_usage(panel_stresses, size, thickness, 1e6 * given.yield_stress, model.material)
    return Usage.worst(acting, usages, plates.panel)


def _axial_checks(holds: Holds, given: Structure, response: Response) -> Iterator[StressCheck]:
    """Yield in the bars, and yield and buckling along the edges of webs that have no flange.

    Such an edge is taken as one more bar, because a mean over the web's depth would hide its bending.
    """
    model, bars, plates = holds.model, holds.bars, holds.plates
    edges, edge_plates = _free_edges(holds)
    spans = model.nodes[edges[:, 1]] - model.nodes[edges[:, 0]]
    stretches = response.motion[:, edges[:, 1], :3] - response.motion[:, edges[:, 0], :3]
    strains = dot(stretches, spans) / dot(spans, spans)

    # From here, each array has the bars and then the edges. Negative numbers keep the edges' cells apart.
    stresses = np.hstack([response.tensions / model.beams.area, model.material.youngs_modulus * strains])
    cells = np.unique(np.append(bars.cell, -1 - plates.cell[edge_plates]), return_inverse=True)[1]
    means = _combine_cases(stresses, cells, np.append(model.beam_masses(), length(spans)))
    members = np.append(bars.member, plates.member[edge_plates])
    middles = model.nodes[np.vstack([model.beams.ends, edges])].mean(axis=1)
    yielding = Usage.worst(np.abs(means), np.abs(means) / permissible_stress(given), cells)
    yield from _worst_by_member(holds, "axial", yielding, members, middles)

    of_edges = slice(len(bars.cell), None)
    compression = np.maximum(-means[:, cells[of_edges]], 0)
    slenderness = plates.panel_size[edge_plates, 1] / _net_thickness(model.shells.thickness[edge_plates], given)
    usages = free_edge_usage(compression, slenderness, 1e6 * given.yield_stress, model.material)
    buckling = Usage.worst(compression, usages, np.arange(len(edge_plates)))
    yield from _worst_by_member(holds, "edge buckling", buckling, members[of_edges], middles[of_edges])


def _net_thickness(gross: Array, given: Structure) -> Array:
    return np.maximum(gross - given.corrosion / 1e3, _THINNEST)


def _free_edges(holds: Holds) -> tuple[Array, Array]:
    """The two nodes of each edge of a web that no other plate or bar shares, and the plate that it belongs to."""
    model = holds.model
    corners = model.shells.corners
    edges = np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1).reshape(-1, 2)
    # One number for each pair of nodes, in either order.
    keys = np.sort(np.vstack([edges, model.beams.ends]), axis=1).astype(np.int64) @ [len(model.nodes), 1]
    _, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
    unshared = counts[which[: len(edges)]] == 1
    in_web = np.isin(holds.plates.member, [MEMBERS.index(member) for member in _WEBS]).repeat(4)
    # A triangle's repeated corner makes an edge of no length.
    has_length = edges[:, 0] != edges[:, 1]
    free = np.flatnonzero(in_web & unshared & has_length)
    return edges[free], free // 4


def _stiffener_buckling(holds: Holds, given: Structure, panels: _PanelStresses) -> Iterator[StressCheck]:
    """The stiffeners of each plated member, over their span, under the stresses of the plating beside them."""
    plates, bay = holds.plates, holds.stations.frame_spacing
    loss = given.corrosion / 1e3
    yield_stress = 1e6 * given.yield_stress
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
        in_member = plates.member == MEMBERS.index(member)
        if plating is None or plating.stiffeners is None or not in_member.any():
            continue
        spacing = given.spacing_of(plating)
        thickness = plating.thickness / 1e3 - loss
        centres = panels.centres[in_member]
        stresses = panels.stresses[:, plates.panel[in_member]]
        if member == "bulkheads":
            stresses = _mean_over_height(stresses, centres, panels.areas[in_member], _STRIP_SPACINGS * spacing)

        # Only the side may have another profile in the upper half of the depth.
        upper_name = given.side.upper_stiffeners if member == "side" else None
        profiles = [Profile.from_name(name) for name in (plating.stiffeners, upper_name or plating.stiffeners)]
        panel = spacing, span, thickness, yield_stress, holds.model.material
        lower, upper = (stiffener_usage(stresses, profile.less_corrosion(loss), *panel) for profile in profiles)
        usages, acting = np.where(centres[:, 2] > holds.baseline + given.depth / 2, upper, lower)
        usage = Usage.worst(acting, usages, np.arange(in_member.sum()))
        yield from _worst_by_member(holds, "stiffener buckling", usage, plates.member[in_member], centres)


def _wall_buckling(holds: Holds, given: Structure, panels: _PanelStresses) -> Iterator[StressCheck]:
    """Each longitudinal bulkhead as a whole, with its stiffeners and webs, under its mean compression in each bay."""
    walls, plates, centres = given.longitudinal_bulkheads, holds.plates, panels.centres
    if walls is None:
        return
    in_wall = plates.member == MEMBERS.index("longitudinal bulkheads")
    nearest_wall = np.abs(np.abs(centres[:, 1:2]) - walls.y).argmin(axis=1)
    if holds.double_side:
        # The side's webs hold the outermost.
        in_wall &= nearest_wall < len(walls.y) - 1
    if not in_wall.any():
        return

    # A strip is one bay of one wall, on one side of the ship.
    bays = np.searchsorted(holds.stations.x[holds.stations.frames], centres[:, 0])
    places = np.column_stack([bays, nearest_wall, centres[:, 1] > _OFF_CENTRELINE])[in_wall]
    strip = np.unique(places, axis=0, return_inverse=True)[1].ravel()
    averaging = _averaging_matrix(strip, panels.areas[in_wall])
    plate_stresses = panels.stresses[:, plates.panel[in_wall]]
    stresses = np.array([averaging @ np.minimum(combination, 0) for combination in plate_stresses])

    loss = given.corrosion / 1e3
    longitudinal = Profile.from_name(walls.stiffeners).less_corrosion(loss)
    web = Profile.from_name(walls.webs or given.web_frames.side).less_corrosion(loss)
    usages, acting = grillage_usage(
        stresses,
        stiffening=[(longitudinal, given.spacing_of(walls)), (web, holds.stations.frame_spacing)],
        height=given.depth - given.floors.height,
        thickness=walls.thickness / 1e3 - loss,
        yield_stress=1e6 * given.yield_stress,
        material=holds.model.material,
    )
    usage = Usage.worst(acting, usages, strip)
    yield from _worst_by_member(holds, "overall buckling", usage, plates.member[in_wall], centres[in_wall])


def _mean_over_height(stresses: Array, centres: Array, areas: Array, width: float) -> Array:
    """For each plate of a bulkhead, the mean compression and shear of the upright strip that it is in.

    A bulkhead's stiffeners span several panels, so one panel's stress does not buckle them.
    """
    places = np.column_stack([centres[:, 0].round(3), np.floor(centres[:, 1] / width)])
    strip = np.unique(places, axis=0, return_inverse=True)[1].ravel()
    acting = np.concatenate([np.minimum(stresses[..., :2], 0), np.abs(stresses[..., 2:])], axis=-1)
    averaging = _averaging_matrix(strip, areas)
    return np.array([averaging @ combination for combination in acting])[:, strip]


def _averaging_matrix(group: Array, weights: Array) -> sparse.csr_matrix:
    """(groups, elements): turns the elements' values into each group's weighted mean."""
    shares = weights / np.bincount(group, weights)[group]
    return sparse.csr_matrix((shares, (group, np.arange(len(group)))))


def _combine_cases(stresses: Array, group: Array, weights: Array) -> Array:
    """From (cases, elements, ...) stresses to each group's weighted mean, as (combinations, groups, ...)."""
    averaging = _averaging_matrix(group, weights)
    return np.tensordot(COMBINATIONS, [averaging @ case for case in stresses], 1)


def _is_judged(holds: Holds, places: Array) -> Array:
    aft, fore = holds.stations.judged
    return (places[:, 0] > aft - _ROUNDING) & (places[:, 0] < fore + _ROUNDING)


def _worst_by_member(holds: Holds, kind: str, usage: Usage, members: Array, places: Array) -> Iterator[StressCheck]:
    """One check for each member, at its most used element in the judged holds."""
    judged = _is_judged(holds, places)
    for member in np.unique(members[judged]).tolist():
        worst = np.where(judged & (members == member), usage.share, -1).argmax()
        yield StressCheck(
            kind=kind,
            member=MEMBERS[member],
            stress=float(usage.stress[worst]),
            limit=float(usage.limit[worst]),
            load=combination_name(usage.combination[worst]),
            place=tuple(places[worst].tolist()),
        )

"""The finite element model of the holds, made from a hull and the description of its structure."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.structure.cross_section import CrossSections, SectionProperties
from loftsman.structure.elements.factors import choose_solver
from loftsman.structure.elements.model import FREEDOMS, Model, RigidBody
from loftsman.structure.model.framing import Framing
from loftsman.structure.model.grid import ModelGrid, Stations, divisions
from loftsman.structure.model.outlines import Outline
from loftsman.structure.model.pieces import Bars, Plates
from loftsman.structure.model.ring import Ring
from loftsman.structure.model.section_grid import section_grids
from loftsman.structure.settings import Structure

# About how many bars a model has for each plate, with one element between stiffeners. It serves only to estimate size.
_BARS_PER_PLATE = 0.7


@dataclass(frozen=True, eq=False)
class Holds:
    """The model, with what its loads and checks need to know of it.

    Each end section is rigid. The aft one is pinned and cannot roll, and the fore one slides along the ship.

    Attributes:
        plates, bars: What each of the model's elements is a part of.
        baseline: The z from which heights are measured.
        outlines: The shell at each station.
        sections: The hull girder at each station.
        ring_nodes, shear_flow: By station, the hull girder's nodes, and the (y, z) forces of unit shear on them.
        hatch_sides: By station, the two nodes in the line of the hatches' sides.
        double_side: Whether the webs of the side frames reach a longitudinal bulkhead.
    """

    model: Model
    plates: Plates
    bars: Bars
    baseline: float
    stations: Stations
    outlines: tuple[Outline, ...]
    sections: tuple[SectionProperties, ...]
    ring_nodes: Array
    shear_flow: Array
    hatch_sides: Array
    warnings: tuple[Caution, ...]
    double_side: bool = False

    @classmethod
    def of(cls, hull: Hull, given: Structure, parent: Hull | None = None) -> Holds:
        """A changed hull keeps the baseline and the inner members of its `parent`."""
        stations = Stations.of(given)
        baseline = float((parent or hull).baseline)
        _check_size(hull, given, stations, baseline)
        outlines = _outlines(hull, given, stations.x, baseline)
        originals = _outlines(parent, given, stations.x, baseline) if parent else outlines
        layout = ModelGrid.of(given, outlines, originals)
        grids, warnings = section_grids(layout, outlines, originals)
        ring = Ring.of(given, layout, grids)
        girder = CrossSections(ring, stations.x)
        sections, flows = zip(*map(girder.at, range(len(stations.x))))
        framing = Framing(given, layout, stations, ring, baseline)
        shells, plates = framing.pieces.plates()
        beams, bars = framing.pieces.bars()

        # Most points of the grid are in no member. Keep the others, and number them afresh.
        used = np.unique(shells.corners)
        new_number = np.full(len(framing.pieces.nodes), -1)
        new_number[used] = np.arange(len(used))
        ring_nodes = new_number[framing.numbers[:, girder.points]]
        hatch_points = ring.numbers[layout.hatch_sides(given), -1]

        # Two more nodes, on the neutral axis, lead the rigid ends and carry the supports.
        masters = [(sections[end].x, 0, baseline + sections[end].neutral_axis) for end in (0, -1)]
        aft_master, fore_master = len(used), len(used) + 1
        held = np.zeros((len(used) + 2, FREEDOMS), bool)
        held[aft_master, :4] = True
        held[fore_master, 1:3] = True
        model = Model(
            nodes=np.vstack([framing.pieces.nodes[used], masters]),
            held=held,
            shells=replace(shells, corners=new_number[shells.corners]),
            beams=replace(beams, ends=new_number[beams.ends]),
            rigid=(RigidBody(aft_master, ring_nodes[0]), RigidBody(fore_master, ring_nodes[-1])),
        )
        return cls(
            model=model,
            plates=plates,
            bars=bars,
            baseline=baseline,
            stations=stations,
            outlines=outlines,
            sections=sections,
            ring_nodes=ring_nodes,
            shear_flow=np.array(flows),
            hatch_sides=new_number[framing.numbers[:, hatch_points]],
            warnings=warnings,
            double_side=not layout.web_depth,
        )

    def masses(self) -> tuple[Array, Array]:
        """The x and the mass of every plate, and then of every bar."""
        model = self.model
        x = [model.nodes[elements, 0].mean(axis=1) for elements in (model.shells.corners, model.beams.ends)]
        return np.concatenate(x), np.append(model.shell_masses(), model.beam_masses())


def _outlines(hull: Hull, given: Structure, x: Array, baseline: float) -> tuple[Outline, ...]:
    aft, fore = hull._ends
    if x[0] < aft or x[-1] > fore:
        raise InputError(
            f"the bulkheads, from x = {x[0]:g} to {x[-1]:g} m, are not all within the hull",
            f"It runs from {aft:.2f} to {fore:.2f} m. Give `bulkheads.x` in its middle body",
        )
    return tuple(Outline.of(hull, at, baseline, given.draft, given.depth) for at in x.tolist())


def _check_size(hull: Hull, given: Structure, stations: Stations, baseline: float) -> None:
    """Count the elements roughly, from a few sections, so that far too fine a mesh is refused before it is made."""
    outlines = _outlines(hull, given, stations.x[stations.bulkheads], baseline)
    layout = ModelGrid.of(given, outlines, outlines)
    columns, floor_rows = 2 * layout.side, layout.floor_rows
    hold_rows = layout.deck - floor_rows
    # The plates round one section: deck, bottoms and sides, and then girders and walls.
    in_ring = columns * (3 if given.inner_bottom else 2) + 2 * layout.deck
    for rows, places in ((floor_rows, given.bottom_supports), (hold_rows, given.walls)):
        in_ring += rows * sum(2 if y > 0 else 1 for y in places)
    transverse = columns * (len(stations.frames) * floor_rows + len(stations.bulkheads) * hold_rows)
    plates = in_ring * (len(stations.x) - 1) + transverse
    choose_solver(given.solver, round(plates * (1 + _BARS_PER_PLATE / divisions(given))))

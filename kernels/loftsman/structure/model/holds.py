"""The finite element model of the holds, made from a hull and the description of its structure."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.structure.cross_section import CrossSections, SectionProperties
from loftsman.structure.elements.factors import chosen_solver
from loftsman.structure.elements.model import FREEDOMS, Model, RigidBody
from loftsman.structure.model.framing import Framing
from loftsman.structure.model.grid import ModelGrid, Stations, divisions
from loftsman.structure.model.outlines import Outline
from loftsman.structure.model.pieces import Bars, Plates
from loftsman.structure.model.ring import Ring
from loftsman.structure.model.section_grid import section_grids
from loftsman.structure.settings import Structure


@dataclass(frozen=True, eq=False)
class Holds:
    """Each end section is rigid. The aft one is pinned and cannot roll, and the fore one slides along the ship.

    Attributes:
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
        stations, baseline = Stations.of(given), float((parent or hull).baseline)
        _check_size(hull, given, stations, baseline)
        outlines = _outlines(hull, given, stations.x, baseline)
        originals = _outlines(parent, given, stations.x, baseline) if parent else outlines
        warnings: list[Caution] = []
        layout = ModelGrid.of(given, outlines, originals)
        ring = Ring.of(given, layout, section_grids(layout, outlines, originals, warnings))
        girder = CrossSections(ring, stations.x)
        sections, flows = zip(*map(girder.at, range(len(stations.x))))
        framing = Framing(given, layout, stations, ring, baseline)
        (shells, plates), (beams, bars) = framing.pieces.plates(), framing.pieces.bars()

        used = np.unique(shells.corners)
        number = np.full(len(framing.pieces.nodes), -1)
        number[used] = np.arange(len(used))
        ring_nodes = number[framing.numbers[:, girder.points]]
        masters = [(sections[end].x, 0, baseline + sections[end].neutral_axis) for end in (0, -1)]
        held = np.zeros((len(used) + 2, FREEDOMS), bool)
        held[-2, :4] = held[-1, 1:3] = True
        model = Model(
            np.vstack([framing.pieces.nodes[used], masters]),
            held,
            replace(shells, corners=number[shells.corners]),
            replace(beams, ends=number[beams.ends]),
            (RigidBody(len(used), ring_nodes[0]), RigidBody(len(used) + 1, ring_nodes[-1])),
        )
        hatch_sides = number[framing.numbers[:, ring.numbers[layout.hatch_sides(given), -1]]]
        parts = sections, ring_nodes, np.array(flows), hatch_sides
        return cls(model, plates, bars, baseline, stations, outlines, *parts, tuple(warnings), not layout.web_depth)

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
    """Roughly, from a few sections, so that a mesh that is far too fine is refused before it is made."""
    outlines = _outlines(hull, given, stations.x[stations.bulkheads], baseline)
    layout = ModelGrid.of(given, outlines, outlines)
    side, deck, floor = layout.side, layout.deck, layout.floor_rows
    girth = 2 * side * (2 + bool(given.inner_bottom)) + 2 * deck
    girth += sum(
        rows * (1 + (y > 0)) for rows, own in ((floor, given.bottom_supports), (deck - floor, given.walls)) for y in own
    )
    across = 2 * side * (len(stations.frames) * floor + len(stations.bulkheads) * (deck - floor))
    chosen_solver(given.solver, round((girth * (len(stations.x) - 1) + across) * (1 + 0.7 / divisions(given))))

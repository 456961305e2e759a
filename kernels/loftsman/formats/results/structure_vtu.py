"""A structure's model and results for ParaView, in metres and pascals."""

from __future__ import annotations

from pathlib import Path

import meshio
import numpy as np

from loftsman._arrays import Array
from loftsman.structure.assessment import Assessment


def write_structure_vtu(assessed: Assessment, path: Path) -> None:
    """Write the plates and bars as cells, with each load case's fields. A bar has its axial stress, and no usages."""
    strength, holds = assessed.strength, assessed.holds
    shells, beams = holds.model.shells, holds.model.beams
    triangular = shells.triangular
    lengthwise_bars = beams.spans(holds.model.nodes)[:, 0] != 0
    blocks = [("quad", shells.corners[~triangular]), ("triangle", shells.corners[triangular, :3]), ("line", beams.ends)]

    def by_block(plates: Array, bars: Array | float = 0) -> list[Array]:
        """The cells' values, for each of the blocks that has any cells."""
        parts = plates[~triangular], plates[triangular], np.broadcast_to(bars, len(beams.ends))
        return [part.astype(np.float32) for part in parts if len(part)]

    cells = {
        "member": by_block(strength.plate_members, holds.bars.member),
        "thickness": by_block(shells.thickness),
        "judged": by_block(strength.judged),
        "yield_usage": by_block(strength.yield_usage),
        "buckling_usage": by_block(strength.buckling_usage),
    }
    points = {}
    for case, axial in zip(strength.cases, assessed.response.tensions / beams.area):
        name = case.name.replace(" ", "_")
        points[f"{name}_displacement"] = case.motion.astype(np.float32)
        cells[f"{name}_von_mises"] = by_block(case.von_mises, np.abs(axial))
        cells[f"{name}_longitudinal"] = by_block(case.longitudinal, axial * lengthwise_bars)
        cells[f"{name}_shear"] = by_block(case.shear)
    present = [block for block in blocks if len(block[1])]
    meshio.vtu.write(str(path), meshio.Mesh(strength.nodes, present, point_data=points, cell_data=cells))

"""What optimising a bulb gives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from loftsman._arrays import Array
from loftsman._messages import Caution, Note
from loftsman._stored import Stored
from loftsman.geometry.hull import Hull
from loftsman.resistance.results import Resistance


@dataclass(frozen=True, eq=False)
class Bulb(Stored):
    """A better hull at the same waterline, or the parent if no gain survived. SI units and ship axes.

    A gain is the share of the parent's weighted total resistance that is saved.

    Attributes:
        hull: The new hull if `improved`, or else the parent itself. It has the parent's `placement`.
        improved: Whether a gain survived on the finer meshes.
        gain: On the finest mesh, which the optimiser never saw. Zero unless `improved`.
        uncertainty: The spread of the gains on all the meshes. It leaves out the method's own error.
        meshes: Rows of a number of panels and the best shape's gain on them: the optimiser's, and then finer ones.
        parent, optimised: Each speed's resistance on the finest mesh. They are the same unless `improved`.
        weights: Of the speeds. They add up to 1.
        beams: The parent's greatest under water, and the new hull's, in metres.
        region: "side" or "bow".
        bounds: The least and the greatest x, and then z, of what may change, in metres.
        history: For each start, the gain on the optimiser's mesh at each shape that it tried.
        variables: How many the optimiser had.
        warnings: Why the gain, or either hull's resistance, may be wrong.
        notes: What was found and assumed.
    """

    hull: Hull
    improved: bool
    gain: float
    uncertainty: float
    meshes: Array
    parent: tuple[Resistance, ...]
    optimised: tuple[Resistance, ...]
    weights: tuple[float, ...]
    beams: tuple[float, ...]
    region: str
    bounds: tuple[float, ...]
    history: tuple[Array, ...]
    variables: int
    warnings: tuple[Caution, ...]
    notes: tuple[Note, ...]

    def to_compas(self) -> Any:
        """The shell of `hull` as a compas mesh of both sides, in metres. It is the parent's unless `improved`."""
        return self.hull.to_compas()

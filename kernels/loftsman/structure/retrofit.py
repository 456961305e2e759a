"""What a changed hull's structure weighs more than its parent's."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from loftsman._arrays import Array, nearest_on
from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman.geometry.hull import Hull
from loftsman.hydrostatics.immersion import Immersion, SectionalAreas
from loftsman.structure.model.holds import Holds
from loftsman.structure.model.pieces import MEMBERS
from loftsman.structure.model.ring import SHELL
from loftsman.structure.results import UNCOUNTED
from loftsman.structure.settings import Structure, Weight

# In metres: a shell that has moved less is the same plating.
_MOVED = 0.01
# Of the changed volume, what may lie outside the model without a warning.
_MISSED = 0.02


@dataclass(frozen=True)
class Retrofit:
    """Masses are in kilograms. `weights` has the added steel bay by bay, and is negative where steel is saved."""

    added_steel: float = 0.0
    new_shell: float = 0.0
    weights: tuple[Weight, ...] = ()
    warnings: tuple[Caution, ...] = ()

    @classmethod
    def of(cls, hull: Hull, holds: Holds, parent: Hull, given: Structure) -> Retrofit:
        original, frames = Holds.of(parent, given), holds.stations.x[holds.stations.frames]
        new, old = (
            np.bincount(np.searchsorted(frames[1:-1], x + 1e-6), mass)
            for x, mass in (holds.masses(), original.masses())
        )
        bays = zip((new - old).tolist(), frames.tolist(), frames[1:].tolist())
        weights = tuple(Weight.model_construct(mass=mass / 1e3, aft=aft, fore=fore) for mass, aft, fore in bays)
        cautions = _cautions(hull, parent, holds, given.depth)
        return cls(float(new.sum() - old.sum()), _new_shell(holds, original), weights, cautions)


def check_alignment(hull: Hull, parent: Hull) -> None:
    ends, original = np.array(hull._ends), np.array(parent._ends)
    if np.abs(ends - original).max() > 0.1 * np.ptp(original):
        raise InputError(
            "the changed hull runs from x = {:.2f} to {:.2f} m, and its parent from {:.2f} to {:.2f} m".format(
                *ends, *original
            ),
            "Give both with the same units, origin and bow",
        )


def _new_shell(holds: Holds, original: Holds) -> float:
    model, moved = holds.model, np.zeros(len(holds.model.nodes), bool)
    for nodes, outline in zip(holds.ring_nodes, original.outlines):
        _, y, z = model.nodes[nodes].T
        moved[nodes] = nearest_on(outline.points, np.column_stack([np.abs(y), z - holds.baseline]))[1] > _MOVED
    shell = [MEMBERS.index(member) for member in SHELL]
    plates = np.isin(holds.plates.member, shell) * moved[model.shells.corners].mean(axis=1)
    bars = np.isin(holds.bars.member, shell) * moved[model.beams.ends].mean(axis=1)
    return float(model.shell_masses() @ plates + model.beam_masses() @ bars)


def _cautions(hull: Hull, parent: Hull, holds: Holds, depth: float) -> tuple[str, ...]:
    ends = np.array([hull._ends, parent._ends])
    x = np.linspace(ends.min(), ends.max(), 402)[1:-1]
    new, old = (_areas(each, holds.baseline + depth * 0.999, x) for each in (hull, parent))
    # Two meshes of one surface differ a little everywhere.
    change = np.where(np.abs(new - old) > 1e-3 * old.max(), np.abs(new - old), 0)
    if not change.any():
        return ("The changed hull hardly differs from its parent.",)
    found, (aft, fore), peak = [], holds.stations.judged, x[change.argmax()]
    outside = change[(x < holds.stations.x[0]) | (x > holds.stations.x[-1])].sum() / change.sum()
    if outside > _MISSED:
        found.append(
            f"The hull changes from x = {x[change > 0][0]:.1f} to {x[change > 0][-1]:.1f} m, and {outside:.0%} of that"
            f" volume is outside the model, so {UNCOUNTED}. Add bulkheads to take it in."
        )
    if not aft <= peak <= fore:
        found.append(f"The hull changes most at x = {peak:.1f} m, but only x = {aft:g} to {fore:g} m is checked.")
    return tuple(found)


def _areas(hull: Hull, level: float, x: Array) -> Array:
    wet = Immersion.of(hull.solid(), level)
    return SectionalAreas(wet).at(x - wet.origin[0])

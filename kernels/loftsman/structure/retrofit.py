"""What a changed hull's structure weighs more than its parent's."""

from __future__ import annotations

from collections.abc import Iterator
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
from loftsman.structure.settings import Structure, Weight

# In metres: a shell that has moved less is the same plating.
_MOVED = 0.01
# The share of the changed volume that may lie outside the model without a warning.
_MOST_OUTSIDE = 0.02
# As a share of the parent's length: if an end has moved farther, the hulls are taken to have different axes or units.
_MOST_END_SHIFT = 0.1
# As a share of the largest section's area. Two meshes of one surface differ a little everywhere, so less is no change.
_LEAST_AREA_CHANGE = 1e-3
# The hulls are compared at so many sections, up to this share of the depth, which is just under the deck.
_SECTIONS, _UNDER_DECK = 400, 0.999
# In metres: puts the steel of a frame in the bay ahead of it, whatever the rounding.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Retrofit:
    """The steel that a change to the hull adds. The defaults are those of a hull with no parent.

    Attributes:
        added_steel, new_shell: In kilograms, as in `Strength`.
        weights: The added steel bay by bay, in tonnes. It is negative where steel is saved.
    """

    added_steel: float = 0.0
    new_shell: float = 0.0
    weights: tuple[Weight, ...] = ()
    warnings: tuple[Caution, ...] = ()

    @classmethod
    def of(cls, hull: Hull, holds: Holds, parent: Hull, given: Structure) -> Retrofit:
        """Model the parent too, and compare it with `holds`, which are the changed hull's."""
        original = Holds.of(parent, given)
        frames = holds.stations.x[holds.stations.frames]
        new, old = _bay_masses(holds, frames), _bay_masses(original, frames)
        bays = zip((new - old).tolist(), frames.tolist(), frames[1:].tolist())
        # These skip validation, which would refuse a negative mass.
        weights = tuple(Weight.model_construct(mass=mass / 1e3, aft=aft, fore=fore) for mass, aft, fore in bays)
        return cls(
            added_steel=float(new.sum() - old.sum()),
            new_shell=_new_shell(holds, original),
            weights=weights,
            warnings=tuple(_cautions(hull, parent, holds, given.depth)),
        )


def check_alignment(hull: Hull, parent: Hull) -> None:
    """Refuse a changed hull that does not lie where its parent does."""
    ends, parent_ends = np.array(hull._ends), np.array(parent._ends)
    if np.abs(ends - parent_ends).max() > _MOST_END_SHIFT * np.ptp(parent_ends):
        raise InputError(
            f"the changed hull runs from x = {ends[0]:.2f} to {ends[1]:.2f} m,"
            f" and its parent from {parent_ends[0]:.2f} to {parent_ends[1]:.2f} m",
            "Give both with the same units, origin and bow",
        )


def _bay_masses(holds: Holds, frames: Array) -> Array:
    x, masses = holds.masses()
    return np.bincount(np.searchsorted(frames[1:-1], x + _ROUNDING), masses)


def _new_shell(holds: Holds, original: Holds) -> float:
    """The mass of shell that lies off the parent's. An element counts by the share of its nodes that have moved."""
    model = holds.model
    moved = np.zeros(len(model.nodes), bool)
    for nodes, outline in zip(holds.ring_nodes, original.outlines):
        _, y, z = model.nodes[nodes].T
        distances = nearest_on(outline.points, np.column_stack([np.abs(y), z - holds.baseline]))[1]
        moved[nodes] = distances > _MOVED
    shell = [MEMBERS.index(member) for member in SHELL]
    plate_shares = np.isin(holds.plates.member, shell) * moved[model.shells.corners].mean(axis=1)
    bar_shares = np.isin(holds.bars.member, shell) * moved[model.beams.ends].mean(axis=1)
    return float(model.shell_masses() @ plate_shares + model.beam_masses() @ bar_shares)


def _cautions(hull: Hull, parent: Hull, holds: Holds, depth: float) -> Iterator[Caution]:
    """Warn if the hull has hardly changed, or has changed where the model does not weigh or check it."""
    ends = np.array([hull._ends, parent._ends])
    x = np.linspace(ends.min(), ends.max(), _SECTIONS + 2)[1:-1]
    level = holds.baseline + depth * _UNDER_DECK
    new, old = _section_areas(hull, level, x), _section_areas(parent, level, x)
    change = np.where(np.abs(new - old) > _LEAST_AREA_CHANGE * old.max(), np.abs(new - old), 0)
    if not change.any():
        yield Caution("hull-hardly-changed", "The changed hull hardly differs from its parent.")
        return

    beyond_model = (x < holds.stations.x[0]) | (x > holds.stations.x[-1])
    outside = change[beyond_model].sum() / change.sum()
    if outside > _MOST_OUTSIDE:
        changed_x = x[change > 0]
        # The cost of this steel repeats the warning, and finds it by its code.
        yield Caution(
            "steel-not-counted",
            f"The hull changes from x = {changed_x[0]:.1f} to {changed_x[-1]:.1f} m, and {outside:.0%} of that"
            " volume is outside the model, so its steel is not counted. Add bulkheads to take it in.",
        )
    aft, fore = holds.stations.judged
    peak = x[change.argmax()]
    if not aft <= peak <= fore:
        yield Caution(
            "change-outside-checked-holds",
            f"The hull changes most at x = {peak:.1f} m, but only x = {aft:g} to {fore:g} m is checked.",
        )


def _section_areas(hull: Hull, level: float, x: Array) -> Array:
    wet = Immersion.of(hull.solid(), level)
    return SectionalAreas(wet).at(x - wet.origin[0])

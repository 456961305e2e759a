"""What is known of a hull's strength."""

from __future__ import annotations

from dataclasses import dataclass

from loftsman._arrays import Array
from loftsman._messages import Caution, Note
from loftsman._stored import Stored
from loftsman._verdict import PASS, Verdict
from loftsman.structure.cross_section import SectionProperties
from loftsman.structure.girder import HullGirder
from loftsman.structure.still_water import StillWater

# In the warning that a change reaches past the model, which its cost repeats.
UNCOUNTED = "its steel is not counted"


@dataclass(frozen=True)
class Scantling:
    """A rule's least size beside the one that is fitted, both in the rule's own `unit`."""

    name: str
    formula: str
    inputs: str
    required: float
    fitted: float
    unit: str

    @property
    def passed(self) -> bool:
        return self.fitted >= self.required * (1 - 1e-9)


@dataclass(frozen=True)
class StressCheck:
    """A member's worst place, and the `load` that makes it so.

    Attributes:
        kind: bending or shear of the hull girder; yield or buckling of plating; axial, of stiffeners and flanges;
            stiffener buckling, of stiffeners with their plating; edge buckling, of webs with no flange; shear buckling,
            under the hull girder's shear; overall buckling, of a longitudinal bulkhead with its webs.
        stress, limit: In Pa. For the buckling of plates and stiffeners, both are von Mises stresses, of the
            compression and shear alone.
    """

    kind: str
    member: str
    stress: float
    limit: float
    load: str
    place: tuple[float, ...]

    @property
    def name(self) -> str:
        return f"{self.member.capitalize()}, {'stiffeners and flanges' if self.kind == 'axial' else self.kind}"

    @property
    def usage(self) -> float:
        return self.stress / self.limit

    @property
    def passed(self) -> bool:
        return self.usage <= 1 + 1e-9


@dataclass(frozen=True, eq=False)
class LoadCase:
    """The holds' response to one load.

    Attributes:
        moment: On each end, in N·m.
        motion: (nodes, 3), in metres.
        von_mises, longitudinal, shear: Each plate's mean membrane stresses, in Pa. Tension is positive.
        imbalance: What the reactions leave of the loads, as a share of them.
    """

    name: str
    moment: float
    motion: Array
    von_mises: Array
    longitudinal: Array
    shear: Array
    imbalance: float


@dataclass(frozen=True, eq=False)
class Strength(Stored):
    """A hull's structure against the rules and its loads. In metres, kilograms, newtons and pascals.

    Attributes:
        displacement: At the scantling draught.
        girder: The rule loads. Its stations start from x = `aft_end`.
        still_water: Each loading condition, if weights were given.
        unchecked: What could not be checked, such as the scantlings whose rules do not cover this length.
        unchecked_accepted: Whether the case lets it pass without them.
        steel_weight: Of the modelled holds, without brackets, welds or openings other than hatches.
        added_steel: What they weigh more than the parent's, or zero with no parent.
        new_shell: Of the shell and its longitudinals that lie off the parent's, which an existing ship must renew.
        nodes, plates, bars: The model. Plates are (n, 4) nodes, and a triangle repeats its third.
        members: The names that `plate_members` index.
        judged: Whether each plate is in the holds to which the model's `checks` are confined.
        yield_usage, buckling_usage: Each plate's greatest in any combination of the cases. Over 1 fails.
    """

    displacement: float
    girder: HullGirder
    aft_end: float
    midship: SectionProperties
    still_water: tuple[StillWater, ...]
    scantlings: tuple[Scantling, ...]
    unchecked: tuple[str, ...]
    checks: tuple[StressCheck, ...]
    cases: tuple[LoadCase, ...]
    steel_weight: float
    added_steel: float
    new_shell: float
    nodes: Array
    plates: Array
    bars: Array
    members: tuple[str, ...]
    plate_members: Array
    judged: Array
    yield_usage: Array
    buckling_usage: Array
    notes: tuple[Note, ...]
    warnings: tuple[Caution, ...]
    unchecked_accepted: bool = False

    @property
    def verdict(self) -> Verdict:
        """Its `word` is pass, fail or incomplete, and it lists what `failed` and what is `unchecked`."""
        failed = [f"{each.name}: too small" for each in self.scantlings if not each.passed]
        failed += [f"{each.name}: used to {each.usage:.2f}" for each in self.checks if not each.passed]
        if self.unchecked_accepted:
            return Verdict(tuple(failed), accepted=self.unchecked)
        return Verdict(tuple(failed), self.unchecked)

    @property
    def passed(self) -> bool:
        """Whether every check was made, or its lack accepted, and none fails."""
        return self.verdict.word == PASS

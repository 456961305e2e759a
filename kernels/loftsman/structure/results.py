"""What is known of a hull's strength."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Optional

from loftsman._arrays import Array
from loftsman._messages import Caution, Note
from loftsman._stored import Stored
from loftsman._verdict import PASS, Verdict
from loftsman.structure.cross_section import SectionProperties
from loftsman.structure.girder import HullGirder
from loftsman.structure.still_water import StillWater

# A share by which a size or a stress may miss its limit through rounding alone.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Scantling:
    """The least size that a rule requires, beside the size that is fitted.

    Attributes:
        name: The member, as "Deck plating".
        formula, inputs: The rule, and the values of its symbols, as text.
        required, fitted: Both in `unit`.
        unit: The rule's own, as "mm" or "cm³".
    """

    name: str
    formula: str
    inputs: str
    required: float
    fitted: float
    unit: str

    @property
    def passed(self) -> bool:
        return self.fitted >= self.required * (1 - _ROUNDING)


@dataclass(frozen=True)
class StressCheck:
    """One kind of stress in one member, at the place where it is nearest to its limit.

    Attributes:
        kind: bending or shear of the hull girder; yield or buckling of plating; axial, of stiffeners and flanges;
            stiffener buckling, of stiffeners with their plating; edge buckling, of webs with no flange; shear buckling,
            under the hull girder's shear; overall buckling, of a longitudinal bulkhead with its webs.
        stress, limit: In Pa. For the buckling of plates and stiffeners, both are von Mises stresses, of the
            compression and shear alone.
        member: One of `Strength.members`, or "hull girder".
        load: The load, or the combination of load cases, that gives this stress.
        place: Its x, y and z, in metres.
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
        return self.usage <= 1 + _ROUNDING


@dataclass(frozen=True, eq=False)
class LoadCase:
    """The holds' response to one load.

    Attributes:
        name: hogging, sagging, horizontal, deck load or sea pressure.
        moment: On each end, in N·m.
        motion: (nodes, 3): each node's displacement, in metres.
        von_mises, longitudinal, shear: Each plate's mean membrane stresses, in Pa. Tension is positive.
        imbalance: The share of the loads that the reactions do not balance. It should be close to zero.
    """

    name: str
    moment: float
    motion: Array
    von_mises: Array
    longitudinal: Array
    shear: Array
    imbalance: float


@dataclass(frozen=True, eq=False)
class Comparison:
    """A changed hull and its parent together, as `loftsman structure --bulbed` gives them.

    Attributes:
        parent: The parent's own strength.
        verdict: On both hulls. Each entry names its hull.
        notes, warnings: The parent's, and then those that only the changed hull has.
    """

    parent: Strength
    verdict: Verdict
    notes: tuple[Note, ...]
    warnings: tuple[Caution, ...]


@dataclass(frozen=True, eq=False)
class Strength(Stored):
    """A hull's structure against the rules and its loads. In metres, kilograms, newtons and pascals.

    Attributes:
        displacement: At the scantling draught, in kg.
        girder: The rule loads. Its stations start from `aft_end`.
        aft_end: The x at which the rule length starts.
        midship: The properties of the model's section that is nearest to amidships.
        still_water: Each loading condition, if weights were given.
        scantlings: Each rule's least size, beside the fitted one.
        unchecked: What could not be checked, such as the scantlings whose rules do not cover this length.
        checks: The stresses of the hull girder and of each member, against their limits.
        cases: The model's response to each of the five load cases.
        steel_weight: Of the modelled holds, in kg, without brackets, welds or openings other than hatches.
        added_steel: How much more the holds weigh than the parent's, in kg. It is zero with no parent.
        new_shell: The mass of the shell and its longitudinals that have moved. An existing ship must renew these.
        nodes: (n, 3): the model's points.
        plates: (n, 4): the nodes of each shell element. A triangle repeats its third.
        bars: (n, 2): the nodes of each beam element.
        members: The names of the members, as "deck".
        plate_members: For each plate, the index of its member in `members`.
        judged: Whether the model's `checks` cover each plate: the middle holds, and the inner half of a longer end one.
        yield_usage, buckling_usage: Each plate's greatest in any combination of the cases. Over 1 fails.
        notes: What was assumed, such as the rule length and the deck's load.
        warnings: Why the result may be wrong, and why each of `unchecked` was not checked.
        unchecked_accepted: Whether the case lets it pass without the `unchecked`.
        comparison: If `check_strength` was given a parent, the parent's strength and the verdict on both hulls.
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
    comparison: Optional[Comparison] = None

    @property
    def verdict(self) -> Verdict:
        """Its `word` is pass, fail or incomplete, and it lists what `failed` and what is `unchecked`."""
        failed = [f"{scantling.name}: too small" for scantling in self.scantlings if not scantling.passed]
        failed += [f"{check.name}: used to {check.usage:.2f}" for check in self.checks if not check.passed]
        if self.unchecked_accepted:
            return Verdict(tuple(failed), accepted=self.unchecked)
        return Verdict(tuple(failed), self.unchecked)

    @property
    def passed(self) -> bool:
        """Whether every check was made, or its lack accepted, and none fails."""
        return self.verdict.word == PASS

    def to_compas(self) -> Any:
        """The model's plating as a compas mesh, in metres. Stiffeners and flanges are left out.

        Face i is plate i, so `yield_usage[i]` and each case's stresses belong to it. The mesh is not a manifold,
        because three or more plates share an edge where members meet.
        """
        from compas.datastructures import Mesh

        faces = [corners[:3] if corners[2] == corners[3] else corners for corners in self.plates.tolist()]
        # The model's last two nodes belong to its rigid ends, and to no plate.
        vertices = self.nodes[: self.plates.max() + 1]
        return Mesh.from_vertices_and_faces(vertices.tolist(), faces)

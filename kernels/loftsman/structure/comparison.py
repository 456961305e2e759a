"""A hull's strength with that of a bulbed hull beside it, and one verdict on the two."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from loftsman._messages import Caution, Message, Note, prefixed
from loftsman._progress import Progress
from loftsman._verdict import Verdict
from loftsman.errors import located
from loftsman.geometry.hull import Hull
from loftsman.structure.assessment import Assessment, assess
from loftsman.structure.settings import Structure

_Message = TypeVar("_Message", bound=Message)


@dataclass(frozen=True, eq=False)
class HullAssessments:
    """One hull, or a parent and its bulbed hull. The verdict, notes and warnings cover both, and their reading too."""

    parent: Assessment
    bulbed: Assessment | None
    verdict: Verdict
    notes: tuple[Note, ...]
    warnings: tuple[Caution, ...]

    def by_name(self) -> dict[str, Assessment]:
        return {"parent": self.parent, "bulbed": self.bulbed} if self.bulbed else {"parent": self.parent}


def assess_hulls(parent: Hull, bulbed: Hull | None, given: Structure, progress: Progress) -> HullAssessments:
    """Check the parent, and then any bulbed hull with the same structure."""
    count = 2 if bulbed else 1
    original = assess(parent, given, None, lambda done, total: progress(done, count * total))
    notes = (*parent.notes, *original.strength.notes)
    warnings = (*parent.warnings, *original.strength.warnings)
    if not bulbed:
        return HullAssessments(original, None, original.strength.verdict, notes, warnings)

    with located("the bulbed hull"):
        changed = assess(bulbed, given, parent, lambda done, total: progress(total + done, 2 * total))
    verdicts = original.strength.verdict.under("The parent hull"), changed.strength.verdict.under("The bulbed hull")
    return HullAssessments(
        parent=original,
        bulbed=changed,
        verdict=Verdict.of(verdicts),
        notes=_join_remarks(notes, bulbed.notes),
        warnings=_join_remarks(warnings, (*bulbed.warnings, *changed.strength.warnings)),
    )


def _join_remarks(of_parent: Sequence[_Message], of_bulbed: Iterable[_Message]) -> tuple[_Message, ...]:
    """The parent's, and then those that only the bulbed hull has."""
    return (*of_parent, *(prefixed("The bulbed hull: ", remark) for remark in of_bulbed if remark not in of_parent))

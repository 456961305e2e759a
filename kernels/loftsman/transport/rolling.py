"""The criteria that follow from the case itself: the barge's draught, and the stability that her design roll needs."""

from __future__ import annotations

from loftsman.stability.criteria.rules import Criterion, RuleSet
from loftsman.transport.condition import WIND
from loftsman.transport.settings import Transport

_SOURCE = (
    "The margin of 20° + 0.8 × the heel is as commonly applied from GL Noble Denton's Guidelines for Marine"
    " Transportations, whose text could not be found."
)


def barge_rules(case: Transport) -> dict[str, RuleSet]:
    """A set with the barge's greatest draught, if she has one."""
    if not case.barge.max_draft:
        return {}
    draught = Criterion(name="Draught", measure="draft", at_most=case.barge.max_draft)
    return {"barge": RuleSet(title="The barge", criteria=(draught,))}


def roll_rules(case: Transport, heel: float, heel_in_waves: float | None) -> RuleSet:
    """The range of stability and the flooding angle that her design roll needs.

    Args:
        heel: The greatest that she is designed for, in degrees, with her list and her heel in the wind.
        heel_in_waves: The same, without any default motions that name stability rules of their own. It gets a margin,
            as the largest roll in a sea is often exceeded. It is None if she is designed for such motions alone.
    """
    wind = WIND if case.wind_speed else None
    criteria = [Criterion(name="Range of stability, past her heel", measure="vanishing", wind=wind, at_least=heel)]
    if heel_in_waves is not None:
        margin = 20 + 0.8 * heel_in_waves
        criteria.append(Criterion(name="Range of stability, with a margin", measure="vanishing", at_least=margin))
    if case.barge.openings:
        criteria.append(Criterion(name="Flooding angle, past her heel", measure="flooding", at_least=heel))
    return RuleSet(title="The design roll and wind heel", source=_SOURCE, criteria=tuple(criteria))

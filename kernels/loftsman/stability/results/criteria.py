"""The criteria of one loading condition, as users get them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from loftsman.stability.criteria.rules import UNITS
from loftsman.stability.criteria.verdicts import FAIL, Finding, worst_verdict
from loftsman.stability.heeling import side_name
from loftsman.stability.limits import Limit


@dataclass(frozen=True)
class CriterionCheck:
    """One criterion in one loading condition, on the side where it is worst.

    Attributes:
        name: As its set of rules has it.
        limit: "at least" or "at most".
        required: The limit, in `unit`. It is None if it could not be worked out.
        actual: The ship's value, in `unit`. It is None if she has none, as when she capsizes.
        margin: How far `actual` is from `required`, positive on the safe side. It is None if either is.
        unit: That of the rule: "m", "deg", "m rad", or "" for a ratio.
        verdict: "pass", "fail", "not assessed" or "not applicable".
        side: "port" or "starboard", or None if no side was measured.
        remark: Words for people, such as why there is no value.
        missing: What the case must give for it to be assessed. Each is one of "openings", "deck_edge", "silhouettes",
            "length", "length_and_beam", "hull", "baseline", "wind", "wave_height", "max_heel" and "max_trim", or for a
            KN table, "km", "draft" and "greater_heels".
    """

    name: str
    limit: str
    required: float | None
    actual: float | None
    margin: float | None
    unit: str
    verdict: str
    side: str | None
    remark: str
    missing: tuple[str, ...]


@dataclass(frozen=True)
class RuleSetCheck:
    """One set of criteria in one loading condition.

    Attributes:
        verdict: The worst of its criteria's.
        criteria: In the order of its file.
        limiting_kg: The greatest KG that passes, in metres and rounded down, with the tanks and cranes as they are.
            Compare it with the condition's `kg`. It is None if no KG passes, or if the set does not limit KG.
        governing: The criterion that fails at a greater KG, with the reason if that is more than a figure past its
            limit. It is None if the set does not limit KG.
    """

    verdict: str
    criteria: tuple[CriterionCheck, ...]
    limiting_kg: float | None
    governing: str | None


@dataclass(frozen=True)
class RuleSource:
    """What a set of criteria is.

    Attributes:
        title: Its full name.
        source: Where its figures come from, and how far they were checked. It may be empty.
    """

    title: str
    source: str


def describe_rule_set(findings: Sequence[Finding], kg_limit: Limit) -> RuleSetCheck:
    """The findings of one set in one condition, with its limiting KG."""
    return RuleSetCheck(
        verdict=worst_verdict([finding.verdict for finding in findings]),
        criteria=tuple(map(_describe_criterion, findings)),
        limiting_kg=kg_limit.value,
        governing=describe_governing(kg_limit),
    )


def _describe_criterion(finding: Finding) -> CriterionCheck:
    """The finding without its curves."""
    criterion = finding.criterion
    return CriterionCheck(
        name=criterion.name,
        limit=criterion.limit_words,
        required=_plain_float(finding.required),
        actual=_plain_float(finding.actual),
        margin=_plain_float(finding.margin),
        unit=UNITS[criterion.measure],
        verdict=finding.verdict,
        side=None if finding.side is None else side_name(finding.side),
        remark=finding.remark,
        missing=finding.missing,
    )


def describe_governing(limit: Limit) -> str | None:
    """The name of the criterion that sets a limit, and why, if it is more than a figure past its limit."""
    finding = limit.governing
    if finding is None:
        return None
    if finding.verdict == FAIL and finding.actual is not None:
        return finding.criterion.name
    return f"{finding.criterion.name} ({finding.verdict}: {finding.remark})"


def _plain_float(value: float | None) -> float | None:
    """Python's own float in place of one of numpy's, which prints with its type."""
    return None if value is None else float(value)

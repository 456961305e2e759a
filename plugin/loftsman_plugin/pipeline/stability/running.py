"""A case file to its verdicts, its limits and its lifting chart."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from loftsman._progress import Progress
from loftsman._verdict import Verdict
from loftsman.cases.stability import read_case
from loftsman.errors import failing_clearly, located
from loftsman.geometry.hull import Hull
from loftsman.stability.assessment import Assessed, Case, ChartPoint, assessed, kg_curves, lifting_chart
from loftsman.stability.criteria.verdicts import worst_verdict
from loftsman_plugin.pipeline.output_folder import publish
from loftsman_plugin.pipeline.records import Record, as_json, command_record, outcome_record, records_csv
from loftsman_plugin.pipeline.stability import records
from loftsman_plugin.pipeline.workers import cores, worker_pool

# A process takes a few seconds to start, and 200 MB.
_SEARCHES_A_JOB, _MOST_JOBS = 400, 2


@dataclass(frozen=True, eq=False)
class Outcome:
    case: Case
    conditions: Sequence[Assessed]
    result: Record
    inputs: Sequence[Path]


def run_case(
    path: Path, progress: Progress, hull: Hull | None = None, chart: bool = True, jobs: int | None = 1
) -> Outcome:
    """With `jobs` None, a large chart is shared between processes."""
    with failing_clearly(path):
        case, sources = read_case(path, hull)
        with located(path):
            done = []
            for number in range(len(case.conditions)):
                done.append(assessed(case, number))
                progress(number + 1, len(case.conditions) + 1)
            conditions = [records.condition_record(own) for own in done]
            curves, points = kg_curves(case), _chart_points(case, progress, jobs) if chart else []
    used = {name for own in done for name in own.findings}
    fields = {
        "file": str(path),
        "name": case.name,
        "verdict": worst_verdict([own.verdict for own in done]),
        "outcome": outcome_record(Verdict.of(condition.outcome for condition in done)),
        "criteria": [row for own in done for row in records.criteria_records(own)],
        "conditions": conditions,
        "rules": {name: {"title": own.title, "source": own.source} for name, own in case.rules.items() if name in used},
        "limiting_kg": [
            {"displacement": mass / 1e3, "rules": records.limit_records(own, "kg")} for mass, own in curves
        ],
        "chart": _chart(case, [records.chart_record(*point) for point in points]),
    }
    result = command_record(fields, sources.notes, [*sources.warnings, *_warnings(case, done)])
    return Outcome(case, done, result, sources.files)


def _chart_points(case: Case, progress: Progress, jobs: int | None) -> list[ChartPoint]:
    if jobs is None and case.chart:
        searches = len(case.chart.outreaches) * len(case.chart.slews) * len(case.checks[case.chart.condition])
        jobs = min(cores(), _MOST_JOBS, 1 + searches // _SEARCHES_A_JOB)
    if not jobs or jobs == 1:
        return lifting_chart(case, progress)
    with worker_pool(jobs) as pool:
        return lifting_chart(case, progress, pool)


def _chart(case: Case, points: list[Record]) -> Record | None:
    if case.chart is None or not points:
        return None
    condition = case.conditions[case.chart.condition]
    lift = condition.lifts[case.chart.hook]
    return {"condition": condition.name, "crane": lift.crane.name, "tip_height": lift.tip_height, "points": points}


def _warnings(case: Case, done: Sequence[Assessed]) -> Iterator[str]:
    ship, findings = case.ship, [each for own in done for part in own.findings.values() for each in part]
    if ship.body and not ship.silhouettes and any(own.criterion.wind for own in findings):
        yield "There are no `silhouettes`, so the wind acts on the hull alone. Add the houses, cranes and deck cargo."
    if ship.openings is None and any("`openings`" in own.remark for own in findings):
        how = "a `flooding` column in the KN table" if ship.booklet else "each as [[openings]]"
        yield f"Her flooding openings are not given. Give {how}, or put openings = [] at the top if she has none."
    if case.displacements and all(rules.lifting for rules in case.rules.values()):
        yield "There is no curve of `limiting_kg`, as all the `rules` are for lifting. Add a set such as is-a2.2."
    for assessment in done:
        condition = assessment.heeling.afloat.condition
        low_tips = [
            f"The `tip_height` of {lift.crane.name!r} is under its `pivot`. Give the z of the boom's tip, where a"
            " hanging load acts, and not that of the load or a height above the deck."
            for lift in condition.lifts
            if lift.tip[2] < lift.crane.pivot[2]
        ]
        yield from (f"{condition.name}: {warning}" for warning in (*assessment.warnings, *low_tips))


def publish_case(outcome: Outcome, out: Path) -> list[str]:
    """Returns notes on what was done to the folder."""
    from loftsman_plugin.report.stability.case import case_report
    from loftsman_plugin.report.stability.tables import under_all_sets

    result = outcome.result
    tables = {"criteria.csv": result["criteria"], "levers.csv": list(_lever_rows(result))}
    tables["limiting_kg.csv"] = _by_rules(result["limiting_kg"], ("displacement",))
    points = [point | {"rules": under_all_sets(point)} for point in (result["chart"] or {}).get("points", [])]
    tables["chart.csv"] = _by_rules(points, ("outreach", "slew"))
    files = {name: records_csv(rows) for name, rows in tables.items() if rows}
    with failing_clearly(result["file"]):
        files |= {"stability.json": as_json(result).encode(), "report.html": case_report(outcome).encode()}
    return publish(out, "stability", files, outcome.inputs)


def _lever_rows(result: Record) -> Iterator[Record]:
    for condition in result["conditions"]:
        levers = condition["levers"]
        for k in range(len(levers["heel"])):
            yield {"condition": condition["name"]} | {
                key: values[k] if isinstance(values, list) else values for key, values in levers.items()
            }


def _by_rules(rows: Sequence[Record], keys: Sequence[str]) -> list[Record]:
    return [
        {key: row[key] for key in keys} | {"rules": name, **own} for row in rows for name, own in row["rules"].items()
    ]

"""A hull's file to its hydrostatics, at one waterline or as a table."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np

from loftsman._messages import Caution
from loftsman._progress import Progress
from loftsman._settings import checked
from loftsman.cases.hull_source import HullFile
from loftsman.cases.number_lists import is_list, numbers
from loftsman.errors import InputError, failing_clearly, located
from loftsman.hydrostatics.body import Body
from loftsman.hydrostatics.particulars import Hydrostatics
from loftsman.hydrostatics.upright import Flotation, float_body
from loftsman_plugin.pipeline.hull_results import hull_result
from loftsman_plugin.pipeline.output_folder import publish
from loftsman_plugin.pipeline.records import Record, as_json, each_once, figure_columns, plain, records_csv, table_csv
from loftsman_plugin.pipeline.water import water_density, water_height

# The curves of form are drawn through at least about so many waterlines.
_CURVE_POINTS = 20


@dataclass(frozen=True)
class Request:
    """The conditions to float a hull in, and whether they were given as a list."""

    conditions: list[Flotation]
    as_table: bool

    @classmethod
    def of(cls, waterline: str | None, draft: str | None, density: str | None, length: str | None) -> Request:
        """From the options as they were typed."""
        name, text = water_height(waterline, draft)
        common = {"density": water_density(density), "length": length}
        heights = numbers(text, f"--{name}")
        conditions = [checked(Flotation, **{name: height}, **common) for height in heights]
        return cls(conditions, as_table=is_list(text))


def run_hydrostatics(
    source: HullFile, request: Request, out: Path | None, progress: Progress
) -> tuple[Record, list[str]]:
    """The results, and notes on what was done to the output folder."""
    hull = source.read()
    with located(source.path), failing_clearly(""):
        body = Body.of(hull)
        states: list[Hydrostatics] = []
        for condition in request.conditions:
            states.append(float_body(body, condition))
            progress(len(states), len(request.conditions))
        rows = [_row(state) for state in states]
        if request.as_table:
            figures: Record = {"table": rows}
        else:
            figures = {key: value for key, value in rows[0].items() if key != "warnings"}
        result = hull_result(source, hull, {"baseline": plain(body.baseline), **figures}, _warnings(states))
        if out is None:
            return result, []
        from loftsman_plugin.report.hydrostatics import hydrostatics_report

        curve = _states_for_curves(body, states, request.conditions[0])
        files = {
            "hydrostatics.json": as_json(result).encode(),
            "hydrostatics.csv": records_csv(rows, figure_columns(rows[0])),
            "sectional_areas.csv": _sectional_areas_csv(rows),
            "report.html": hydrostatics_report(result, states, curve).encode(),
        }
    return result, publish(out, "hydrostatics", files, source.inputs)


def _row(state: Hydrostatics) -> Record:
    """One waterline's figures for JSON and CSV, where the displacement is in tonnes."""
    row = {field.name: plain(getattr(state, field.name)) for field in fields(state)}
    return row | {"displacement": plain(state.displacement / 1e3)}


def _warnings(states: Sequence[Hydrostatics]) -> list[Caution]:
    """Each once, with the draughts that it is for unless that is all of them."""
    cases = [(state.draft, state.warnings) for state in states]
    return each_once(cases, lambda drafts: "" if len(drafts) == len(states) else f"{_at_draughts(drafts)}: ")


def _at_draughts(drafts: list[float]) -> str:
    if len(drafts) == 1:
        return f"At a draught of {drafts[0]:g} m"
    return f"At {len(drafts)} draughts from {min(drafts):g} to {max(drafts):g} m"


def _states_for_curves(body: Body, states: Sequence[Hydrostatics], condition: Flotation) -> list[Hydrostatics]:
    """A few waterlines make no curve, so more are worked out, from the keel up to the highest."""
    curve = list(states)
    if len(states) < _CURVE_POINTS:
        z = body.solid.vertices[:, 2]
        highest = min(max(state.waterline for state in states), z.max())
        # What a sonar dome does alone would take up most of each plot.
        lowest = max(z.min(), body.baseline) if highest > body.baseline else z.min()
        for level in np.linspace(lowest, highest, _CURVE_POINTS + 1)[1:-1].tolist():
            # A plate keel has no volume.
            with suppress(InputError):
                curve.append(float_body(body, condition.model_copy(update={"waterline": level, "draft": None})))
    return sorted(curve, key=lambda state: state.waterline)


def _sectional_areas_csv(rows: Sequence[Record]) -> bytes:
    curves = [
        [row["waterline"], row["draft"], x, area]
        for row in rows
        for x, area in zip(row["stations"], row["sectional_areas"])
    ]
    return table_csv([["waterline", "draft", "x", "area"], *curves])

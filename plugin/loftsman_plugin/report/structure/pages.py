"""The reports of `girder`, `structure` and `cost`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from loftsman._arrays import Array, length
from loftsman.structure.girder import HullGirder
from loftsman.structure.results import LoadCase, Strength
from loftsman_plugin.report.pages import render
from loftsman_plugin.report.structure import tables, verdicts
from loftsman_plugin.report.structure.curves import load_curves, section_picture, worth_curve
from loftsman_plugin.report.structure.tables import Record
from loftsman_plugin.report.structure.views import Field, View, field_pictures

_FIELDS = {
    "von_mises": "Von Mises stress, MPa",
    "longitudinal": "Longitudinal stress, MPa",
    "shear": "Shear stress, MPa",
    "motion": "Displacement, mm",
}


def girder_report(result: Record, girder: HullGirder) -> str:
    figures, distribution = tables.girder_rows({"": result}), tables.distribution_rows(result)
    return render("girder.html", result=result, figures=figures, distribution=distribution, curves=load_curves(girder))


def cost_report(result: Record) -> str:
    """The page of `loftsman cost`, as HTML."""
    settings = [
        [name.replace("_", " ").capitalize(), f"{value:,.7g}"]
        for name, value in result["settings"].items()
        if value is not None
    ]
    return render(
        "cost.html",
        result=result,
        verdict=tables.payback(result),
        figures=[["", ""], *tables.cost_rows(result)],
        settings=[["Given", ""], *settings],
        sensitivity=tables.sensitivity_rows(result),
        curve=None if result["annual_saving"] is None else worth_curve(result),
    )


def structure_report(result: Record, hulls: dict[str, Strength]) -> str:
    """The page of `loftsman structure`, as HTML. `hulls` has "parent", and perhaps "bulbed"."""
    titles = [name.capitalize() for name in hulls] if len(hulls) > 1 else [""]
    strengths = list(hulls.values())
    middles = [View.of(strength, strength.judged) for strength in strengths]
    usages = [
        field_pictures("Yield usage", middles, [strength.yield_usage for strength in strengths], 1),
        field_pictures("Buckling usage", middles, [strength.buckling_usage for strength in strengths], 1),
    ]
    return render(
        "structure.html",
        result=result,
        headlines=list(verdicts.headlines(result)),
        section=tables.section_rows(result),
        girder=tables.girder_rows({name: hull["girder"] for name, hull in tables.hulls_of(result).items()}),
        still_water=tables.still_water_rows(result),
        scantlings=verdicts.scantling_rows(result, formulas=True),
        stresses=tables.stress_rows(result),
        checks=verdicts.check_rows(result, places=True),
        frame=section_picture(hulls),
        curves=[(title, load_curves(strength.girder, strength)) for title, strength in zip(titles, strengths)],
        usages=usages,
        cases=list(_case_pictures(strengths)),
    )


def _case_pictures(strengths: list[Strength]) -> Iterator[tuple[str, list[Field]]]:
    """The name and the pictures of each load case that moves the model."""
    views = [View.of(strength, np.ones(len(strength.plates), bool)) for strength in strengths]
    for cases in zip(*(strength.cases for strength in strengths)):
        if any(case.motion.any() for case in cases):
            fields = [
                field_pictures(
                    label, views, [_values(strength, case, name) for strength, case in zip(strengths, cases)]
                )
                for name, label in _FIELDS.items()
            ]
            yield cases[0].name.capitalize(), fields


def _values(strength: Strength, case: LoadCase, name: str) -> Array:
    """One of `_FIELDS` for each plate, in mm or MPa."""
    if name == "motion":
        return 1e3 * length(case.motion)[strength.plates].mean(axis=1)
    return getattr(case, name) / 1e6

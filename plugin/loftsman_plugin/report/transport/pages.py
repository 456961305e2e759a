"""The reports on a hull's motions, and on a transport."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from loftsman.transport.settings import HEADING_STEP, Sea, Transport
from loftsman.transport.weather import BargeInWaves
from loftsman_plugin.report.pages import render
from loftsman_plugin.report.transport import pictures, summaries, tables
from loftsman_plugin.report.transport.tables import RAO_SCALES, Record

if TYPE_CHECKING:
    from loftsman.api.transport import TransportCheck


def motions_report(result: Record) -> str:
    """The page for the JSON of `loftsman motions`."""
    amplitudes = np.array(list(result["rao"].values()))
    curves = pictures.rao_curves(np.array(result["omega"]), np.array(result["heading"]), amplitudes)
    return render("motions.html", result=result, curves=curves, rao_table=summaries.rao_table)


def transport_report(check: TransportCheck, result: Record) -> str:
    """The page for a check. Its tables are from the JSON, `result`, and its pictures from the check's working."""
    assessment = check._assessment
    case, voyage = assessment.inputs.case, assessment.inputs.voyage
    return render(
        "transport.html",
        result=result,
        case=case,
        tables=tables,
        bases={analysis: _basis(case, analysis) for analysis in case.analyses},
        points=list(dict.fromkeys(row["point"] for row in result["accelerations"])),
        route_text=summaries.route_text,
        views=pictures.stowage_views(assessment, result["fastenings"]),
        levers=pictures.lever_curve(assessment.loaded.heeling),
        scatter=pictures.scatter_diagram(voyage.scatter) if voyage else None,
        curves=_rao_picture(assessment.in_waves) if assessment.in_waves else None,
    )


def _rao_picture(in_waves: BargeInWaves) -> bytes:
    """At the case's headings, with the roll damping of waves 2 m high."""
    headings = np.array(in_waves.case.headings)
    rows = (headings // HEADING_STEP).astype(int)
    motions = in_waves.transfer.in_regular_waves(1.0)[rows, :, :6]
    return pictures.rao_curves(in_waves.transfer.omega, headings, np.abs(np.moveaxis(motions, -1, 0)) * RAO_SCALES)


def _basis(case: Transport, analysis: str) -> str:
    """What an analysis assumes, in words."""
    criteria, wave, sea = case.criteria, case.design_wave, case.sea
    if analysis == "criteria" and criteria:
        return (
            f"{criteria.name or 'As given'}: {criteria.roll:g}° of roll in {criteria.roll_period:g} s, or"
            f" {criteria.pitch:g}° of pitch in {criteria.pitch_period:g} s, about the centre of the waterplane,"
            f" with {criteria.heave:g} g of heave."
        )
    if analysis == "design_wave" and wave:
        return f"A regular wave {wave.height:g} m high, at the worst of {_comma_list(wave.period)} s."
    shape = {"issc": "ISSC", "jonswap": f"JONSWAP (gamma {case.gamma:g})"}.get(case.spectrum, "Pierson-Moskowitz")
    spectrum = f"{shape} spectrum, {'long-crested' if case.spreading == 'none' else 'cos² spreading'}"
    if analysis == "sea" and sea:
        return (
            f"Hs {sea.hs:g} m at the worst of {_sea_periods(sea)}; {spectrum}."
            f" The most probable largest in {case.hours:g} hours."
        )
    return (
        f"Not exceeded on the voyage with a probability of {case.probability:g}, in any season, from any heading,"
        f" with no sheltering; {spectrum}."
    )


def _sea_periods(sea: Sea) -> str:
    for kind, periods in (("Tp", sea.tp), ("Tz", sea.tz), ("T1", sea.t1)):
        if periods:
            return f"{kind} {_comma_list(periods)} s"
    return f"Tp from {np.sqrt(13 * sea.hs):.1f} to {np.sqrt(30 * sea.hs):.1f} s, and on to her natural periods"


def _comma_list(periods: tuple[float, ...]) -> str:
    return ", ".join(f"{period:g}" for period in periods)

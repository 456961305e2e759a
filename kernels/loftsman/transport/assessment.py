"""A whole transport: her stability, her motions, the loads in the fastenings, and the seas that she may meet."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from loftsman._messages import Caution, Note
from loftsman._progress import Progress
from loftsman._verdict import Verdict
from loftsman.errors import InputError, located
from loftsman.hydrostatics.body import Body
from loftsman.stability.criteria.rules import RuleSet
from loftsman.stability.criteria.verdicts import Finding, verdict_on
from loftsman.transport import cautions
from loftsman.transport.condition import LoadedBarge
from loftsman.transport.contradictions import cargo_cautions, check_feet
from loftsman.transport.fastenings.checking import Stowage
from loftsman.transport.fastenings.utilisation import Utilisation
from loftsman.transport.fastenings.verdicts import fastenings_verdict
from loftsman.transport.limiting import LimitingHeights, find_limiting_heights
from loftsman.transport.loads import LoadCase, SteadyLoads, Targets, is_in_verdict
from loftsman.transport.motions.damping import Decay
from loftsman.transport.motions.radiation import Store
from loftsman.transport.motions.tables import RaoTable
from loftsman.transport.responses import Responses, greatest_roll, responses_in_waves, responses_to_criteria
from loftsman.transport.rolling import barge_rules, roll_rules
from loftsman.transport.seas.climate import Voyage
from loftsman.transport.settings import Transport
from loftsman.transport.weather import BargeInWaves


@dataclass(frozen=True, eq=False)
class TransportInputs:
    """A case, and what was read from the files that it names.

    Attributes:
        body: The barge's hull.
        rules: The sets of stability rules that the case names.
        voyage, decay, raos: Its route, its record of roll decay, and another program's RAOs, if it has them.
        assumed_rules: The stability rules that its default `criteria` take her to meet.
    """

    case: Transport
    body: Body
    rules: Mapping[str, RuleSet]
    voyage: Voyage | None = None
    decay: Decay | None = None
    raos: RaoTable | None = None
    assumed_rules: Mapping[str, RuleSet] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Assessment:
    """All the working of a transport. `figures` turns it into plain results.

    Attributes:
        rules, findings: Each set of stability rules that she was checked against, and its findings.
        in_waves: None if the case has only default criteria, and so needs no motions.
        responses: Those of every analysis.
        cases: The load cases of the analyses that the fastenings are designed for.
        utilisation: None if the case has no fastenings.
    """

    inputs: TransportInputs
    loaded: LoadedBarge
    steady: SteadyLoads
    rules: Mapping[str, RuleSet]
    findings: Mapping[str, Sequence[Finding]]
    in_waves: BargeInWaves | None
    responses: Sequence[Responses]
    cases: Sequence[LoadCase]
    utilisation: Utilisation | None
    limiting: LimitingHeights | None
    notes: Sequence[Note]
    warnings: Sequence[Caution]

    @cached_property
    def verdict(self) -> Verdict:
        """On her stability and the fastenings together."""
        findings = [finding for of_one_set in self.findings.values() for finding in of_one_set]
        stability = verdict_on(findings).under("Stability")
        fastenings = fastenings_verdict(self.utilisation).under("Fastenings")
        return Verdict.of([stability, fastenings, _motions_verdict(self.inputs)])


def assess(inputs: TransportInputs, store: Store | None, progress: Progress | None) -> Assessment:
    """Runs every stage. A `store` caches the panels' potentials."""
    case, body = inputs.case, inputs.body

    # What is quick to find wrong comes before the panels.
    warnings = list(cargo_cautions(body, case.cargo))
    loaded = LoadedBarge.of(case, body)
    steady = loaded.steady_loads(case)
    stowage = _stow_cargo(case, body)

    in_waves = _put_in_waves(inputs, loaded, store, progress)
    targets = stowage.targets | stowage.sliding_targets if stowage else {}
    responses = list(_analyse(inputs, loaded, in_waves, targets, steady))
    design = [response for response in responses if response.analysis in case.design_analyses]
    load_cases = [load_case for response in design for load_case in response.cases]
    utilisation = _load_fastenings(stowage, load_cases, case.peaks) if stowage else None
    limiting = find_limiting_heights(in_waves, design, stowage, steady) if in_waves else None

    warnings += loaded.cautions()
    if in_waves:
        warnings += in_waves.warnings
    warnings += cautions.design_cautions(case, body, responses, design)
    warnings += cautions.immersion_cautions(case.cargo, body, loaded, _greatest_heel(design, steady))
    if in_waves:
        warnings += cautions.roll_cautions(in_waves, inputs.voyage, inputs.decay, steady, responses, design)

    rules = _stability_rules(inputs, design, steady)
    notes = [*(in_waves.notes if in_waves else ()), *cautions.case_notes(case, rules)]
    assessment = Assessment(
        inputs=inputs,
        loaded=loaded,
        steady=steady,
        rules=rules,
        findings=loaded.findings(rules),
        in_waves=in_waves,
        responses=responses,
        cases=load_cases,
        utilisation=utilisation,
        limiting=limiting,
        notes=notes,
        warnings=warnings,
    )
    failures = cautions.failure_cautions(case, assessment.verdict, utilisation, limiting)
    return replace(assessment, warnings=[*warnings, *failures])


def _stow_cargo(case: Transport, body: Body) -> Stowage | None:
    if case.fastenings is None:
        return None
    barge = case.barge
    frames = (barge.first_frame, barge.frame_spacing) if barge.frame_spacing else None
    with located("`fastenings`"):
        stowage = Stowage(case.cargo, case.fastenings, frames)
        check_feet(body, stowage.feet, case.cargo.position[2])
    return stowage


def _put_in_waves(
    inputs: TransportInputs, loaded: LoadedBarge, store: Store | None, progress: Progress | None
) -> BargeInWaves | None:
    """Her motions, from the case's table of RAOs or else from the panels. Default criteria alone need neither."""
    case = inputs.case
    if inputs.raos is None:
        if case.analyses == ["criteria"] and not case.limits:
            return None
        return BargeInWaves.from_panels(case, loaded, inputs.body, inputs.decay, store, progress)
    if case.limits and case.limits.bending_moment:
        raise InputError("a table of `raos` has no bending moment", "Take it out of the `limits`")
    with located("`raos`"):
        warnings = list(inputs.raos.cautions(loaded.upright.waterline_length, case.knots))
    return BargeInWaves(case, loaded, inputs.raos, warnings=warnings)


def _analyse(
    inputs: TransportInputs, loaded: LoadedBarge, in_waves: BargeInWaves | None, targets: Targets, steady: SteadyLoads
) -> Iterator[Responses]:
    """The responses in each of the case's analyses."""
    case = inputs.case
    points = np.array([case.cargo.centre, *(point.at for point in case.points)]) + case.cargo.position
    for analysis in case.analyses:
        if analysis == "criteria":
            assert case.criteria
            waterplane_centre = [loaded.upright.lcf, 0, loaded.upright.waterline]
            yield responses_to_criteria(case.criteria, points - waterplane_centre, steady)
        else:
            assert in_waves
            headings = None if analysis == "route" else case.headings
            statistics = in_waves.statistics(analysis, inputs.voyage)
            responses = responses_in_waves(analysis, headings, statistics, points - loaded.cog, targets, steady)
            yield replace(responses, damping=in_waves.damping_in(statistics))


def _load_fastenings(stowage: Stowage, load_cases: Sequence[LoadCase], peaks: str) -> Utilisation:
    forces = stowage.solve(np.array([load_case.accelerations for load_case in load_cases]))
    in_verdict = np.array([is_in_verdict(load_case, peaks) for load_case in load_cases])
    return Utilisation.of(stowage, forces, in_verdict)


def _greatest_heel(responses: Sequence[Responses], steady: SteadyLoads) -> float:
    """In degrees: her greatest roll, added to her heel in the wind."""
    return float(np.degrees(greatest_roll(responses) + steady.heel))


def _stability_rules(inputs: TransportInputs, design: Sequence[Responses], steady: SteadyLoads) -> dict[str, RuleSet]:
    """The case's own sets, and those that its barge and its design motions bring with them."""
    assumed = inputs.assumed_rules if "criteria" in inputs.case.design_analyses else {}
    # Default criteria that name rules of their own need no other margin.
    needing_margin = [response for response in design if response.analysis != "criteria" or not assumed]
    heel_for_margin = _greatest_heel(needing_margin, steady) if needing_margin else None
    for_roll = roll_rules(inputs.case, _greatest_heel(design, steady), heel_for_margin)
    return {**inputs.rules, **barge_rules(inputs.case), **assumed, "design roll": for_roll}


def _motions_verdict(inputs: TransportInputs) -> Verdict:
    if "criteria" in inputs.case.design_analyses and cautions.is_too_small(inputs.case, inputs.body):
        return Verdict(unchecked=("The motions of a barge that is smaller than the default `criteria` are for",))
    return Verdict()

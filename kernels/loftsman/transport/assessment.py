"""A whole transport: her stability, her motions, the loads in the fastenings, and the seas that she may meet."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from loftsman._arrays import Array
from loftsman._messages import Caution
from loftsman._progress import Progress
from loftsman._verdict import Verdict
from loftsman.errors import InputError, located
from loftsman.hydrostatics.body import Body
from loftsman.stability.criteria.rules import RuleSet
from loftsman.stability.criteria.verdicts import Finding, verdict_on
from loftsman.transport.cautions import design_cautions, immersion_cautions, is_too_small, roll_cautions
from loftsman.transport.condition import Loaded
from loftsman.transport.contradictions import cargo_cautions, check_feet
from loftsman.transport.fastenings.checking import Stowage
from loftsman.transport.fastenings.usage import Usage
from loftsman.transport.fastenings.verdicts import fastenings_verdict
from loftsman.transport.loads import AT_REST, LoadCase, Steady, is_judged
from loftsman.transport.motions.damping import Decay
from loftsman.transport.motions.radiation import Store
from loftsman.transport.motions.tables import RaoTable
from loftsman.transport.responses import Responses, by_criteria, greatest_roll, in_waves
from loftsman.transport.rolling import barge_rules, roll_rules
from loftsman.transport.seas.climate import Voyage
from loftsman.transport.seas.covariance import BENDING, CHANNELS, PITCH, ROLL, felt_at
from loftsman.transport.seas.extremes import limiting_heights
from loftsman.transport.settings import Limits, Transport
from loftsman.transport.waves import GRAVITY
from loftsman.transport.weather import Weather

# From the units in which each limit is written.
LIMIT_UNITS = dict(zip(Limits.model_fields, (np.pi / 180, np.pi / 180, 1, 1, 1, 1e3)))
_LIMIT_PERIODS, _HIGHEST_SEA = np.arange(5.0, 16.1), 15.0
# Of the cargo's weight: a load that is smaller limits no sea.
_SLIGHT = 1e-3


@dataclass(frozen=True, eq=False)
class Inputs:
    """A case, and what was read from the files that it names. `assumed_rules` are those of its default `criteria`."""

    case: Transport
    body: Body
    rules: Mapping[str, RuleSet]
    voyage: Voyage | None = None
    decay: Decay | None = None
    table: RaoTable | None = None
    assumed_rules: Mapping[str, RuleSet] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Limiting:
    """`heights` and `governing` are [heading, period]. That is the number of one of the `limits`, or -1 for none.

    One past the last is for the load in a support or a frame.
    """

    limits: Mapping[str, float]
    periods: Array
    heights: Array
    governing: Array


@dataclass(frozen=True, eq=False)
class Assessment:
    """`cases` are those of the analyses that the fastenings are designed for. `findings` are for each of `rules`."""

    inputs: Inputs
    loaded: Loaded
    steady: Steady
    rules: Mapping[str, RuleSet]
    findings: Mapping[str, Sequence[Finding]]
    weather: Weather | None
    responses: Sequence[Responses]
    cases: Sequence[LoadCase]
    usage: Usage | None
    limiting: Limiting | None
    warnings: Sequence[Caution]

    @cached_property
    def verdict(self) -> Verdict:
        stability = verdict_on([finding for part in self.findings.values() for finding in part]).under("Stability")
        fastenings = fastenings_verdict(self.usage).under("Fastenings")
        return Verdict.of([stability, fastenings, Verdict(unchecked=tuple(_gaps(self.inputs)))])


def assess(inputs: Inputs, store: Store | None, progress: Progress) -> Assessment:
    """What is quick to find wrong comes before the panels."""
    case = inputs.case
    warnings = list(cargo_cautions(inputs.body, case.cargo))
    loaded = Loaded.of(case, inputs.body)
    steady, stowage = loaded.steady(case), _stowage(case, inputs.body)
    weather = _weather(inputs, loaded, store, progress)
    targets = stowage.targets | stowage.sliding_targets if stowage else {}
    responses = list(_responses(inputs, loaded, weather, targets, steady))
    design = [response for response in responses if response.name in (case.design or case.analyses)]
    cases = [each for response in design for each in response.cases]
    usage = None
    if stowage:
        carried = stowage.carried(np.array([each.felt for each in cases]))
        usage = Usage.of(stowage, carried, np.array([is_judged(each, case.peaks) for each in cases]))
    limiting = _limiting(case, weather, design, stowage, steady) if weather else None
    warnings += [*loaded.cautions(), *(weather.warnings if weather else ())]
    warnings += design_cautions(case, inputs.body, responses, design)
    warnings += immersion_cautions(case.cargo, inputs.body, loaded, _greatest_heel(design, steady))
    if weather:
        warnings += roll_cautions(weather, inputs.voyage, inputs.decay, steady, responses, design)
    rules = _rules(inputs, design, steady)
    findings = loaded.findings(rules)
    return Assessment(inputs, loaded, steady, rules, findings, weather, responses, cases, usage, limiting, warnings)


def _stowage(case: Transport, body: Body) -> Stowage | None:
    if case.fastenings is None:
        return None
    barge = case.barge
    with located("`fastenings`"):
        frames = (barge.first_frame, barge.frame_spacing) if barge.frame_spacing else None
        stowage = Stowage(case.cargo, case.fastenings, frames)
        check_feet(body, stowage.feet, case.cargo.position[2])
    return stowage


def _greatest_heel(responses: Sequence[Responses], steady: Steady) -> float:
    """In degrees: her roll about her heel in the wind."""
    return float(np.degrees(greatest_roll(responses) + steady.heel))


def _rules(inputs: Inputs, design: Sequence[Responses], steady: Steady) -> dict[str, RuleSet]:
    """The case's own sets, and those that its barge and its design motions bring with them."""
    on_defaults = any(response.name == "criteria" for response in design)
    assumed = inputs.assumed_rules if on_defaults else {}
    without_rules = [response for response in design if response.name != "criteria" or not assumed]
    heel_in_waves = _greatest_heel(without_rules, steady) if without_rules else None
    rolling = roll_rules(inputs.case, _greatest_heel(design, steady), heel_in_waves)
    return {**inputs.rules, **barge_rules(inputs.case), **assumed, "design roll": rolling}


def _gaps(inputs: Inputs) -> Iterator[str]:
    case = inputs.case
    if "criteria" in (case.design or case.analyses) and is_too_small(case, inputs.body):
        yield "The motions of a barge that is smaller than the default `criteria` are for"


def _weather(inputs: Inputs, loaded: Loaded, store: Store | None, progress: Progress) -> Weather | None:
    case = inputs.case
    if inputs.table is None:
        needed = case.analyses != ["criteria"] or case.limits
        return Weather.from_panels(case, loaded, inputs.body, inputs.decay, store, progress) if needed else None
    if case.limits and case.limits.bending_moment:
        raise InputError("a table of `raos` has no bending moment", "Take it out of the `limits`")
    with located("`raos`"):
        warnings = list(inputs.table.cautions(loaded.upright.waterline_length, case.knots))
    return Weather(case, loaded, inputs.table, warnings=warnings)


def _responses(
    inputs: Inputs, loaded: Loaded, weather: Weather | None, targets: dict[str, Array], steady: Steady
) -> Iterator[Responses]:
    case = inputs.case
    points = np.array([case.cargo.centre, *(own.at for own in case.points)]) + case.cargo.position
    if case.criteria:
        yield by_criteria(case.criteria, points - [loaded.upright.lcf, 0, loaded.upright.waterline], steady)
    for name in (own for own in case.analyses if own != "criteria"):
        assert weather
        labels = ["any heading"] if name == "route" else [f"{own:g}°" for own in case.headings]
        analysis = weather.analysis(name, inputs.voyage)
        found = in_waves(name, labels, analysis, points - loaded.cog, targets, steady)
        yield replace(found, damping=weather.damping_in(analysis))


def _limiting(
    case: Transport, weather: Weather, design: Sequence[Responses], stowage: Stowage | None, steady: Steady
) -> Limiting:
    """Without limits of its own, a sea may give no more than the fastenings were checked for."""
    identity, at_cargo = np.eye(CHANNELS), felt_at(case.cargo.aboard.centre - weather.loaded.cog)
    rows = dict(zip(LIMIT_UNITS, [identity[ROLL], identity[PITCH], *at_cargo[:3], identity[BENDING]]))
    if stated := case.limits and case.limits.model_dump(exclude_none=True):
        limits = {name: value * LIMIT_UNITS[name] for name, value in stated.items()}
    else:
        reached = np.vstack([np.column_stack([own.amplitudes[:, [ROLL, PITCH]], own.swings[:, :3]]) for own in design])
        limits = dict(zip(LIMIT_UNITS, np.maximum(reached.max(axis=0), 1e-9).tolist()))
    seas = weather.seas(_LIMIT_PERIODS)
    weather.warnings += weather.band_cautions(seas, "The table of limiting heights")
    chosen, values = np.array([rows[name] for name in limits]), np.array(list(limits.values()))
    duration = 3600 * case.hours
    heights, governing = limiting_heights(seas, chosen, values, duration, _HIGHEST_SEA)
    if stowage:
        # Each motion can be within its own limit while together they overload a support.
        weights = np.array(list(stowage.targets.values()))
        swings = _checked_swings(case, design, weights, steady)
        checked = limiting_heights(seas, weights @ at_cargo, swings, duration, _HIGHEST_SEA)[0]
        lower = checked < 0.999 * heights
        if not stated:
            heights, governing = np.where(lower, checked, heights), np.where(lower, len(limits), governing)
        elif lower.any():
            weather.warnings.append(
                "The `limits` allow seas that load the fastenings more than they were checked for."
                " Leave them out to see the heights that the design covers."
            )
    return Limiting(limits, seas.periods, heights, governing)


def _checked_swings(case: Transport, design: Sequence[Responses], weights: Array, steady: Steady) -> Array:
    """How far each load swings both ways in the cases of the verdict, besides what wind, heel and trim give it."""
    felt = [each.felt for own in design for each in own.cases if is_judged(each, case.peaks)]
    changes = (np.array(felt) - AT_REST) @ weights.T
    swings = np.minimum(changes.max(axis=0), -changes.min(axis=0)) - np.abs(steady.pushes @ weights.T).sum(axis=0)
    return np.maximum(swings, _SLIGHT * GRAVITY * case.cargo.aboard.mass)

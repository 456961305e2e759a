"""From a case file to the library's metres, kilograms and radians, with its names matched up."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path

from loftsman._messages import quoted_names
from loftsman._settings import checked
from loftsman.cases.hull_source import Sources
from loftsman.cases.stability_contradictions import check_condition, check_reach, rigged
from loftsman.cases.stability_schema import MOST_CHART_POINTS, CaseFile, ConditionEntry, CraneEntry
from loftsman.cases.stability_ship import ship_of
from loftsman.errors import InputError, located
from loftsman.formats.stability.rule_sets import BUILT_IN, RuleBook
from loftsman.formats.toml_files import read_toml
from loftsman.geometry.hull import Hull
from loftsman.stability.assessment import CRANE, LOSS_OF_LOAD, Case, Chart
from loftsman.stability.criteria.rules import RuleSet
from loftsman.stability.criteria.weather import pressure_of
from loftsman.stability.loading import Condition, Crane, Lift, Weight
from loftsman.stability.ship import Ship


def read_case(path: Path, hull: Hull | None = None) -> tuple[Case, Sources]:
    sources = Sources(path.parent, [path])
    with located(path):
        given = checked(CaseFile, **read_toml(path))
        entries = given.conditions or (ConditionEntry(name="As given"),)
        for kind, named in (("tanks", given.tanks), ("cranes", given.cranes), ("conditions", entries)):
            if len({own.name.casefold() for own in named}) < len(named):
                raise InputError(f"two `{kind}` have the same name", "Give each its own")
        if given.chart and len(given.chart.outreach) * len(given.chart.slew) > MOST_CHART_POINTS:
            raise InputError(f"the `chart` has over {MOST_CHART_POINTS:,} points", "Give fewer outreaches or slews")
        rules, checks = _rules([given.rules if own.rules is None else own.rules for own in entries], sources)
        ship, conditions = ship_of(given, sources, hull), []
        for entry in entries:
            with located(f"condition {entry.name!r}"):
                conditions.append(_condition(given, entry, ship))
        with located("`chart`"):
            chart = _chart(given, conditions)
    masses = [1e3 * mass for mass in given.limiting_kg.displacement] if given.limiting_kg else []
    return Case(given.name or path.stem, ship, conditions, rules, checks, chart, masses), sources


def _rules(wanted: Sequence[Sequence[str]], sources: Sources) -> tuple[dict[str, RuleSet], list[list[str]]]:
    """A set of the user's own goes by its file's name, which no built-in set has."""
    book, checks = RuleBook(), []
    rules: dict[str, RuleSet] = {}
    for names in (*wanted, [CRANE, LOSS_OF_LOAD]):
        paths = [book.path_of(name, sources.folder) for name in names]
        own = {path.stem if path.parent == BUILT_IN else name: book.read(path) for name, path in zip(names, paths)}
        rules |= own
        checks.append([name for name in own if name != CRANE])
    sources.files += book.sets
    return rules, checks[:-1]


def _number(name: str | None, names: Sequence[str], kind: str) -> int:
    """Where there is only one, it need not be named."""
    folded = [own.casefold() for own in names]
    if name is None and len(names) == 1:
        return 0
    if name is None or name.strip().casefold() not in folded:
        raise InputError(
            f"it does not say which {kind}"
            if name is None and names
            else f"there is no {kind} {name or 'for it'!r:.80}",
            f"Name one of {quoted_names(names)}" if names else "Add one",
        )
    return folded.index(name.strip().casefold())


def _condition(given: CaseFile, entry: ConditionEntry, ship: Ship) -> Condition:
    tanks, cranes = [tank.name for tank in given.tanks], [crane.name for crane in given.cranes]
    fills = {_number(name, tanks, "tank"): share for name, share in entry.fills.items()}
    pumped = tuple(_number(name, tanks, "tank") for name in entry.counter_ballast)
    working = [_number(lift.crane, cranes, "crane") for lift in entry.lifts]
    if len(fills) < len(entry.fills) or len({*pumped}) < len(pumped) or len({*working}) < len(working):
        raise InputError("it names a tank or a crane twice", "Name each once")
    if len({given.tanks[tank].density for tank in pumped}) > 1:
        raise InputError("the tanks of its `counter_ballast` hold different liquids", "Give them one density")
    check_condition(entry)
    weights = [
        Weight(own.name, 1e3 * own.mass, own.centre, 1e3 * own.free_surface_moment)
        for own in (*given.weights, *entry.weights)
    ]
    for crane in (crane for number, crane in enumerate(given.cranes) if number not in working and crane.boom_mass):
        if crane.stowed is None:
            raise InputError(
                f"the crane {crane.name!r} is idle, and its boom has no place", "Give that centre as `stowed`"
            )
        weights.append(Weight(f"{crane.name}, boom stowed", 1e3 * crane.boom_mass, crane.stowed))
    lifts = [
        Lift(_crane(given.cranes[k]), 1e3 * own.load, own.outreach, math.radians(own.slew), own.tip_height, own.windage)
        for k, own in zip(working, entry.lifts)
    ]
    return Condition(
        name=entry.name,
        weights=tuple(weights),
        contents=tuple(float(fills.get(k, tank.fill) * ship.capacities[k]) for k, tank in enumerate(given.tanks)),
        lifts=tuple(map(rigged, lifts)),
        counter_ballast=pumped,
        allowed_heel=math.radians(entry.allowed_heel),
        density=entry.density or given.density,
        exposed=entry.waters == "exposed",
        wave_height=entry.wave_height,
        wind_pressure=pressure_of(entry.wind_speed) if entry.wind_speed else entry.wind_pressure,
    )


def _crane(own: CraneEntry) -> Crane:
    rating = tuple((outreach, 1e3 * load) for outreach, load in own.rating)
    heel, trim = (angle and math.radians(angle) for angle in (own.max_heel, own.max_trim))
    return Crane(own.name, own.pivot, own.boom_length, 1e3 * own.boom_mass, own.boom_centre, rating, heel, trim)


def _chart(given: CaseFile, conditions: Sequence[Condition]) -> Chart | None:
    if (entry := given.chart) is None:
        return None
    lifting = [number for number, condition in enumerate(conditions) if condition.lifts]
    number = lifting[_number(entry.condition, [conditions[own].name for own in lifting], "lifting condition")]
    lifts = conditions[number].lifts
    hook = _number(entry.crane, [lift.crane.name for lift in lifts], "working crane")
    check_reach(lifts[hook], max(entry.outreach))
    return Chart(number, hook, sorted({*entry.outreach}), [math.radians(slew) for slew in sorted({*entry.slew})])

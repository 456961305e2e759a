"""Reading a stability case: from its file to the library's metres, kilograms and radians, with its names matched up.

`stability_schema` checks each key by itself, `stability_ship` builds the ship, and this module builds the conditions
and the chart. `stability_contradictions` checks the keys against each other and against the hull.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path

from loftsman._messages import quoted_names
from loftsman._settings import checked
from loftsman.cases.hull_source import Sources
from loftsman.cases.stability_contradictions import check_condition, check_reach, fit_tip_to_boom
from loftsman.cases.stability_schema import MOST_CHART_POINTS, CaseFile, ConditionEntry, CraneEntry, LiftEntry
from loftsman.cases.stability_ship import build_ship
from loftsman.errors import InputError, located
from loftsman.formats.stability.rule_sets import BUILT_IN, RuleBook
from loftsman.formats.toml_files import read_toml
from loftsman.geometry.hull import Hull
from loftsman.stability.case import CRANE, LOSS_OF_LOAD, Case, ChartGrid
from loftsman.stability.criteria.rules import RuleSet
from loftsman.stability.criteria.weather import pressure_of
from loftsman.stability.loading import Condition, Crane, Lift, Weight
from loftsman.stability.ship import Ship


def read_case(path: Path, hull: Hull | None = None) -> tuple[Case, Sources]:
    """The case, and the files, notes and warnings of reading it. `hull` takes the place of its own hull or table."""
    sources = Sources(path.parent, [path])
    with located(path):
        given = checked(CaseFile, **read_toml(path))
        entries = given.conditions or (ConditionEntry(name="As given"),)
        for kind, named in (("tanks", given.tanks), ("cranes", given.cranes), ("conditions", entries)):
            if len({entry.name.casefold() for entry in named}) < len(named):
                raise InputError(f"two `{kind}` have the same name", "Give each its own")
        if given.chart and len(given.chart.outreach) * len(given.chart.slew) > MOST_CHART_POINTS:
            raise InputError(f"the `chart` has over {MOST_CHART_POINTS:,} points", "Give fewer outreaches or slews")
        wanted_rules = [given.rules if entry.rules is None else entry.rules for entry in entries]
        rules, rule_names = _read_rules(wanted_rules, sources)
        ship = build_ship(given, sources, hull)
        conditions = []
        for entry in entries:
            with located(f"condition {entry.name!r}"):
                conditions.append(_build_condition(given, entry, ship))
        with located("`chart`"):
            chart = _build_chart(given, conditions)
    case = Case(
        name=given.name or path.stem,
        ship=ship,
        conditions=conditions,
        rules=rules,
        rule_names=rule_names,
        chart=chart,
        displacements=[1e3 * tonnes for tonnes in given.limiting_kg.displacement] if given.limiting_kg else [],
    )
    return case, sources


def _read_rules(wanted: Sequence[Sequence[str]], sources: Sources) -> tuple[dict[str, RuleSet], list[list[str]]]:
    """Every set by its name, and the names for each condition, from the names that each condition gives."""
    book = RuleBook()
    rules: dict[str, RuleSet] = {}
    rule_names = []
    for names in wanted:
        sets = _read_sets(book, names, sources.folder)
        rules |= sets
        # The crane's limits are added to every lift, whether or not they are named.
        rule_names.append([name for name in sets if name != CRANE])
    rules |= _read_sets(book, [CRANE, LOSS_OF_LOAD], sources.folder)
    sources.files += book.sets
    return rules, rule_names


def _read_sets(book: RuleBook, names: Sequence[str], folder: Path) -> dict[str, RuleSet]:
    """A built-in set goes by its proper name. A user's goes by its file's, whose .toml keeps the two kinds apart."""
    paths = [book.path_of(name, folder) for name in names]
    return {path.stem if path.parent == BUILT_IN else name: book.read(path) for name, path in zip(names, paths)}


def _index_of(name: str | None, names: Sequence[str], kind: str) -> int:
    """Which of the tanks, cranes or conditions is meant. Where there is only one, it need not be named."""
    if name is None and len(names) == 1:
        return 0
    folded = [known.casefold() for known in names]
    if name is not None and name.strip().casefold() in folded:
        return folded.index(name.strip().casefold())
    remedy = f"Name one of {quoted_names(names)}" if names else "Add one"
    if name is None and names:
        raise InputError(f"it does not say which {kind}", remedy)
    raise InputError(f"there is no {kind} {name or 'for it'!r:.80}", remedy)


def _build_condition(given: CaseFile, entry: ConditionEntry, ship: Ship) -> Condition:
    """One condition, with the weights and the fills that the ship has in all of them."""
    tank_names = [tank.name for tank in given.tanks]
    crane_names = [crane.name for crane in given.cranes]
    fills = {_index_of(name, tank_names, "tank"): share for name, share in entry.fills.items()}
    pumped = tuple(_index_of(name, tank_names, "tank") for name in entry.counter_ballast)
    working = [_index_of(lift.crane, crane_names, "crane") for lift in entry.lifts]
    if len(fills) < len(entry.fills) or len(set(pumped)) < len(pumped) or len(set(working)) < len(working):
        raise InputError("it names a tank or a crane twice", "Name each once")
    if len({given.tanks[tank].density for tank in pumped}) > 1:
        raise InputError("the tanks of its `counter_ballast` hold different liquids", "Give them one density")
    check_condition(entry)

    weights = [
        Weight(weight.name, 1e3 * weight.mass, weight.centre, 1e3 * weight.free_surface_moment)
        for weight in (*given.weights, *entry.weights)
    ]
    for number, crane in enumerate(given.cranes):
        if number not in working and crane.boom_mass:
            weights.append(_stowed_boom(crane))
    shares = [fills.get(number, tank.fill) for number, tank in enumerate(given.tanks)]
    return Condition(
        name=entry.name,
        weights=tuple(weights),
        contents=tuple(float(share * ship.capacities[number]) for number, share in enumerate(shares)),
        lifts=tuple(_build_lift(lift, given.cranes[number]) for number, lift in zip(working, entry.lifts)),
        counter_ballast=pumped,
        allowed_heel=math.radians(entry.allowed_heel),
        density=entry.density or given.density,
        exposed=entry.waters == "exposed",
        wave_height=entry.wave_height,
        wind_pressure=pressure_of(entry.wind_speed) if entry.wind_speed else entry.wind_pressure,
    )


def _stowed_boom(crane: CraneEntry) -> Weight:
    if crane.stowed is None:
        raise InputError(f"the crane {crane.name!r} is idle, and its boom has no place", "Give that centre as `stowed`")
    return Weight(f"{crane.name}, boom stowed", 1e3 * crane.boom_mass, crane.stowed)


def _build_lift(entry: LiftEntry, crane: CraneEntry) -> Lift:
    lift = Lift(
        crane=_build_crane(crane),
        load=1e3 * entry.load,
        outreach=entry.outreach,
        slew=math.radians(entry.slew),
        tip_height=entry.tip_height,
        windage=entry.windage,
    )
    return fit_tip_to_boom(lift)


def _build_crane(entry: CraneEntry) -> Crane:
    return Crane(
        name=entry.name,
        pivot=entry.pivot,
        boom_length=entry.boom_length,
        boom_mass=1e3 * entry.boom_mass,
        boom_centre=entry.boom_centre,
        rating=tuple((outreach, 1e3 * load) for outreach, load in entry.rating),
        max_heel=entry.max_heel and math.radians(entry.max_heel),
        max_trim=entry.max_trim and math.radians(entry.max_trim),
    )


def _build_chart(given: CaseFile, conditions: Sequence[Condition]) -> ChartGrid | None:
    """The chart's condition is one in which a crane works, and its crane is one that works there."""
    entry = given.chart
    if entry is None:
        return None
    lifting = [number for number, condition in enumerate(conditions) if condition.lifts]
    lifting_names = [conditions[number].name for number in lifting]
    chosen = lifting[_index_of(entry.condition, lifting_names, "lifting condition")]
    lifts = conditions[chosen].lifts
    hook = _index_of(entry.crane, [lift.crane.name for lift in lifts], "working crane")
    check_reach(lifts[hook], max(entry.outreach))
    slews = [math.radians(slew) for slew in sorted(set(entry.slew))]
    return ChartGrid(chosen, hook, sorted(set(entry.outreach)), slews)

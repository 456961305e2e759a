"""What each step of a variant runs, and what it takes from those before it."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from loftsman._settings import checked
from loftsman.cases.hull_source import HullFile, beside, named_hull
from loftsman.errors import InputError, located
from loftsman.formats.options import HullOptions
from loftsman.formats.toml_files import tidy_keys
from loftsman_plugin.pipeline.study.cache import StepResult
from loftsman_plugin.pipeline.study.inputs import Inputs, Parcel
from loftsman_plugin.pipeline.study.options import as_arguments, cost_options, flow_step_options
from loftsman_plugin.pipeline.study.study_file import STEPS, Variant
from loftsman_plugin.pipeline.study.tasks import Task

# The results of the steps that one needs, by their names.
Earlier = Mapping[str, StepResult]
# The steps that each must wait for, if the study has them.
_NEEDS = {
    "resistance": ("hull",),
    "bulb": ("hull",),
    "structure": ("hull", "bulb"),
    "stability": ("hull", "bulb", "structure"),
    "cost": ("bulb", "structure"),
    "plates": ("hull", "bulb"),
}


class Steps:
    """The steps of one variant. Making this checks the variant's settings and reads its files.

    Each step has a private method of its own name, which `task` calls. That puts the step's files in a parcel, and
    returns its command line.
    """

    def __init__(self, variant: Variant, inputs: Inputs) -> None:
        self.variant = variant
        self._given = variant.given
        self._folder = variant.file.parent
        self._inputs = inputs
        self.names = [step for step in STEPS if getattr(self._given, step) is not None]
        for step in self.names:
            with located(variant.file), located(f"[{step}]" if step != "hull" else "`hull`"):
                self._check(step)

    def needs(self, step: str) -> list[str]:
        return [earlier for earlier in _NEEDS.get(step, ()) if earlier in self.names]

    def task(self, step: str, earlier: Earlier) -> Task | str:
        """The step's task, or else the reason why there is nothing to do."""
        bulb = earlier.get("bulb")
        if bulb and not bulb.result["improved"] and step in ("cost", "plates"):
            return "The hull is not changed."
        parcel = Parcel(self._inputs)
        words = getattr(self, f"_{step}")(parcel, earlier)
        return Task(tuple(words), parcel.files)

    def _check(self, step: str) -> None:
        """Raise now any error that the step would meet in its settings or its files."""
        if step == "cost":
            cost_options(self._given)
            return
        if step == "structure":
            from loftsman.cases.structure import read_case

            read_case(self._case_file(step))
        elif step == "transport":
            from loftsman.cases import transport as case_reading

            case_reading.read_case(self._case_file(step))
        elif step == "stability":
            from loftsman.cases.stability_schema import CaseFile

            path = self._case_file(step)
            with located(path):
                if checked(CaseFile, **self._inputs.table(path)).kn_table:
                    raise InputError("its KN table would not follow the study's hull", "Remove `kn_table`")
        self.task(step, {})

    @cached_property
    def _source(self) -> HullFile:
        source = named_hull(self._folder, self._given.hull)
        for path in source.inputs:
            self._inputs.read(path)
        return source

    @cached_property
    def _reading_options(self) -> dict[str, Any]:
        """The options for reading the hull that differ from the defaults."""
        return self._source.job.model_dump(mode="json", include=set(HullOptions.model_fields), exclude_defaults=True)

    def _command_on_hull(self, parcel: Parcel, command: str, *options: str) -> list[str]:
        job = [f"--job={parcel.add_table('job.toml', self._reading_options)}"] if self._reading_options else []
        return [command, *job, *options, parcel.add_file(self._source.path)]

    def _hull(self, parcel: Parcel, earlier: Earlier) -> list[str]:
        return self._command_on_hull(parcel, "inspect")

    def _resistance(self, parcel: Parcel, earlier: Earlier) -> list[str]:
        return self._command_on_hull(parcel, "resistance", *flow_step_options("resistance", self._given))

    def _bulb(self, parcel: Parcel, earlier: Earlier) -> list[str]:
        return self._command_on_hull(parcel, "bulb", *flow_step_options("bulb", self._given))

    def _structure(self, parcel: Parcel, earlier: Earlier) -> list[str]:
        case = self._pack_case(parcel, "structure", "hull", "bulbed") | {"hull": self._add_parent_hull(parcel)}
        if bulbed := _add_bulbed_hull(parcel, earlier):
            case["bulbed"] = bulbed
        return ["structure", parcel.add_table(self._case_file("structure").name, case)]

    def _stability(self, parcel: Parcel, earlier: Earlier) -> list[str]:
        """The stability case, on the bulbed hull if there is one, and with the retrofit's steel as one more weight."""
        case = self._pack_case(parcel, "stability", "hull")
        case["hull"] = _add_bulbed_hull(parcel, earlier) or self._add_parent_hull(parcel)
        if (mass := added_steel(self._given.cost or {}, earlier)) > 0:
            # The steel is put at the middle of that part of the bulb's bounds which is within the hull's.
            aft, fore, bottom, top = earlier["bulb"].result["bounds"]
            limits = earlier["hull"].result["particulars"]
            middle = (max(aft, limits["aft"]) + min(fore, limits["fore"])) / 2
            height = (max(bottom, limits["bottom"]) + min(top, limits["top"])) / 2
            steel = {
                "name": "The retrofit's steel",
                "mass": round(mass, 3),
                "centre": [round(middle, 3), 0, round(height, 3)],
            }
            case["weights"] = [*case.get("weights", ()), steel]
        chart = () if self._given.stability and self._given.stability.chart else ("--no-chart",)
        return ["stability", *chart, parcel.add_table(self._case_file("stability").name, case)]

    def _cost(self, parcel: Parcel, earlier: Earlier) -> list[str]:
        """The cost, with tonnes and kilowatts from the bulb and the structure wherever the user gives none."""
        sources, table = cost_options(self._given)
        derived = {}
        if bulb := earlier.get("bulb"):
            found = bulb.result
            derived["displacement"] = found["optimised"]["volume"] * found["density"] / 1e3
            if table.keys() & {"hours", "distance"}:
                power = found["parent"]["effective_power"] / sources.propulsive_efficiency / 1e3
                derived |= {"gain": found["gain"], "power": power}
            if structure := earlier.get("structure"):
                steel = structure.result["added_steel" if sources.steel == "added" else "new_shell"]
                if steel <= 0 and "added_steel" not in table:
                    raise InputError(
                        "the bulbed structure is no heavier", 'Price its new plates, with steel = "new shell"'
                    )
                derived["added_steel"] = steel
        rounded = {key: float(f"{value:.6g}") for key, value in derived.items()}
        return ["cost", *as_arguments(rounded | table)]

    def _plates(self, parcel: Parcel, earlier: Earlier) -> list[str]:
        """The plates of the whole hull, or only those that the bulb changes."""
        table = tidy_keys(self._given.plates or {})
        source = named_hull(self._folder, self._given.hull, table)
        if source.job.hull_options() != self._source.job.hull_options() or "file" in table:
            raise InputError(
                "it would read the hull differently from the other steps",
                'Give its job, and the settings for reading, in the hull\'s table: hull = {file = "…", job = "…"}',
            )
        for path in source.inputs:
            self._inputs.read(path)
        job = parcel.add_table("job.toml", source.job.model_dump(mode="json", exclude_defaults=True))
        bulbed = _add_bulbed_hull(parcel, earlier)
        changed = [f"--bulbed={bulbed}"] if bulbed else []
        return ["plates", f"--job={job}", *changed, parcel.add_file(source.path)]

    def _transport(self, parcel: Parcel, earlier: Earlier) -> list[str]:
        return ["transport", parcel.add_table(self._case_file("transport").name, self._pack_case(parcel, "transport"))]

    def _add_parent_hull(self, parcel: Parcel) -> dict[str, Any]:
        return {"file": parcel.add_file(self._source.path), **self._reading_options}

    def _case_file(self, step: str) -> Path:
        return beside(self._folder, getattr(self._given, step).case)

    def _pack_case(self, parcel: Parcel, step: str, *replaced: str) -> dict[str, Any]:
        """A step's case without the `replaced` keys. The files that it names are put in the parcel."""
        path = self._case_file(step)
        table = {key: value for key, value in self._inputs.table(path).items() if key not in replaced}
        return dict(parcel.with_its_files(table, path.parent))


def added_steel(cost: Mapping[str, Any], earlier: Earlier) -> float:
    """The steel that the bulb adds, in tonnes: from the structure step, or else as [cost] gives it."""
    if "bulb" not in earlier or not earlier["bulb"].result["improved"]:
        return 0.0
    if "structure" in earlier:
        return float(earlier["structure"].result["added_steel"])
    return float(tidy_keys(dict(cost)).get("added_steel", 0))


def _add_bulbed_hull(parcel: Parcel, earlier: Earlier) -> str | None:
    """Put the bulbed hull in the parcel, and return its name. It is None if the hull was not changed."""
    if "bulb" not in earlier or not earlier["bulb"].result["improved"]:
        return None
    if (content := earlier["bulb"].file("hull.json")) is None:
        raise InputError("the bulb's hull could not be written", "See the bulb's report")
    return parcel.add("bulbed.json", content)

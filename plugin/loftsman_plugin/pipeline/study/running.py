"""Study files to their decisions, their files and their manifests."""

from __future__ import annotations

import hashlib
import platform
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Callable

import loftsman
from loftsman._messages import Caution
from loftsman._stored import SCHEMA
from loftsman.errors import InputError
from loftsman_plugin.pipeline.output_folder import OutputFolder, check_folder, writing_to
from loftsman_plugin.pipeline.plates.running import folder_names
from loftsman_plugin.pipeline.records import Record, as_json, printable, records_csv
from loftsman_plugin.pipeline.study import decision, tasks
from loftsman_plugin.pipeline.study.cache import Cache
from loftsman_plugin.pipeline.study.inputs import Inputs
from loftsman_plugin.pipeline.study.scheduling import Run, run_all, workers
from loftsman_plugin.pipeline.study.steps import Steps
from loftsman_plugin.pipeline.study.study_file import Variant, read_study

CACHE = ".cache"
# The manifest records the versions of those of these that are installed.
_LIBRARIES = ("numpy", "scipy", "numba", "shapely", "rhino3dm", "ezdxf", "pyfe3d", "pypardiso", "capytaine")
# The columns of ranking.csv. The swept values go after the first two.
_RANKING = (
    *("rank", "folder", "verdict", "gain", "uncertainty", "total_resistance", "resistance_per_tonne", "added_steel"),
    *("cost", "payback_months", "net_present_value"),
)
_Runs = Mapping[str, Run]


def run_studies(
    files: Sequence[Path],
    out: Path,
    cache: Path | None,
    jobs: int | None,
    threads: int,
    scheduler: str | None,
    tell: Callable[[Run], None],
) -> tuple[Record, list[str]]:
    """Run the studies and write their results. With several, each has its own folder within `out`.

    `jobs` is how many steps run at once, and `threads` is for each. `scheduler` is the address of a Dask scheduler.
    `tell` is called when a step starts and ends. Returns the JSON, and notes on what was done to the output folders.
    """
    inputs = [Inputs() for _ in files]
    studies = []
    for file, study_inputs in zip(files, inputs):
        studies.append([Steps(variant, study_inputs) for variant in read_study(file)])
    roots = [out / name for name in folder_names(files)] if len(files) > 1 else [out]
    for file, study_inputs, root in zip(files, inputs, roots):
        study_inputs.read(file)
        _check_folder(root, study_inputs)

    all_variants = [steps for variants in studies for steps in variants]
    with workers(jobs, threads, scheduler) as team:
        runs = iter(run_all(all_variants, Cache(cache or out / CACHE), team, tell))

    records, notes = [], []
    for file, study_inputs, root, variants in zip(files, inputs, roots, studies):
        record, folder_notes = _publish_study(file, study_inputs, root, [next(runs) for _ in variants])
        records.append(record)
        notes += folder_notes
    failures = [failure for record in records for failure in record["failures"]]
    return {"schema": SCHEMA, "loftsman": loftsman.__version__, "studies": records, "failures": failures}, notes


def _check_folder(root: Path, inputs: Inputs) -> None:
    """Whatever would stop the results from being written should not cost a long run first."""
    check_folder(root, "run")
    if (root / "hull.3dm").resolve() in inputs.contents:
        raise InputError("the results would replace this input", "Give another --out", str(root / "hull.3dm"))


def _publish_study(file: Path, inputs: Inputs, root: Path, variants: Sequence[_Runs]) -> tuple[Record, list[str]]:
    """Write one study's results, and return its record and notes. If no step was done, the folder is left as it was."""
    names = [f"variant-{k + 1:03d}" for k in range(len(variants))] if len(variants) > 1 else [""]
    folders = dict(zip(names, variants))
    record = _study_record(file, folders)
    all_runs = [(name, run) for name, runs in folders.items() for run in runs.values()]
    if not any(run.done for _, run in all_runs):
        return record | {"out": None}, []
    with OutputFolder(root, "run") as folder, writing_to(root):

        def write(name: str, content: bytes) -> tuple[str, str]:
            """Returns the name and the digest, for the manifest."""
            (folder.staging / name).parent.mkdir(parents=True, exist_ok=True)
            (folder.staging / name).write_bytes(content)
            return name, hashlib.sha256(content).hexdigest()

        steps = [_write_step(name, run, write) for name, run in all_runs]
        best = folders[record["variants"][0]["folder"]]
        outputs = dict(write(name, content) for name, content in _study_files(record, best).items() if content)
        write("manifest.json", as_json(_manifest(inputs, steps, outputs)).encode())
        # What a step wrote before it began to fail is set aside, and not removed.
        failed = {name or run.step for name, run in all_runs if run.state == "failed"}
        return record | {"out": printable(root)}, folder.publish(list(inputs.contents), failed)


def _study_record(file: Path, folders: Mapping[str, _Runs]) -> Record:
    """What study.json holds. `folders` has each variant's runs, by the name of its folder."""
    ranking, merit = decision.rank_variants([_variant_record(folder, runs) for folder, runs in folders.items()])
    variants = list(folders.values())
    study = _variant_of(variants[0]).given
    failures = {failure["message"]: failure for runs in variants for failure in _failures(runs)}
    return {
        "schema": SCHEMA,
        "loftsman": loftsman.__version__,
        "file": printable(file.name),
        "name": printable(study.name or file.stem),
        "ranked_by": merit if len(variants) > 1 else None,
        "variants": ranking,
        "failures": list(failures.values()),
    }


def _study_files(record: Record, best: _Runs) -> dict[str, bytes | None]:
    """The files at the top of the output folder. One that this study does not have is None."""
    from loftsman_plugin.report.study import study_report

    bulb, hull = (best[step].done if step in best else None for step in ("bulb", "hull"))
    ranking = record["variants"]
    return {
        "hull.3dm": bulb.file("hull.3dm") if bulb else None,
        "ranking.csv": _ranking_csv(ranking) if len(ranking) > 1 else None,
        "study.json": as_json(record).encode(),
        "report.html": study_report(record, hull.file("hull.png") if hull else None).encode(),
    }


def _variant_of(runs: _Runs) -> Variant:
    return next(iter(runs.values())).steps.variant


def _variant_record(folder: str, runs: _Runs) -> Record:
    """A variant's verdict and figures, and the state of each step. A cached step counts as done."""
    steps = {
        step: {
            "state": "done" if run.done else run.state,
            "remark": printable(run.remark),
            "warnings": _step_warnings(run.done.result) if run.done else [],
        }
        for step, run in runs.items()
    }
    return {
        "folder": folder,
        "swept": _variant_of(runs).swept,
        **decision.summary(runs),
        "steps": steps,
    }


def _step_warnings(result: Record) -> list[Caution]:
    """A command's warnings, with their codes. Those of single plates are only counted."""
    if "hulls" not in result:
        return list(result["warnings"])
    warnings = [warning for hull in result["hulls"] for warning in hull["warnings"]]
    if doubtful := sum(bool(plate["warnings"]) for plate in result["plates"]):
        warnings.append(Caution("plates-have-warnings", f"{doubtful} plates need a look before they are cut."))
    return warnings


def _failures(runs: _Runs) -> Iterator[Record]:
    """Those that the commands reported, and the steps that could not be run, each named by its variant and step."""
    for run in runs.values():
        variant = run.steps.variant
        messages = []
        if run.done:
            messages = [failure["message"] for failure in run.done.result["failures"]]
        elif run.state == "failed":
            messages = [run.remark]
        for message in messages:
            place = ", ".join(filter(None, (variant.file.name, variant.label, f"the {run.step} step")))
            yield {"hull": None, "plate": None, "message": printable(f"{place}: {message}")}


def _write_step(folder: str, run: Run, write: Callable[[str, bytes], tuple[str, str]]) -> Record:
    """Write a step's files, and return its entry in the manifest."""
    files = run.done.files() if run.done else iter(())
    return {
        "variant": folder,
        "step": run.step,
        "state": run.state,
        "key": run.key,
        "command": ["loftsman", *run.words] if run.words else None,
        "seconds": round(run.seconds, 1),
        "outputs": dict(write(Path(folder, run.step, name).as_posix(), content) for name, content in files),
    }


def _manifest(inputs: Inputs, steps: list[Record], outputs: dict[str, str]) -> Record:
    """What is needed to repeat or to audit a study: the versions, and the digests of its inputs and outputs."""
    versions = {"loftsman": tasks.program(), "python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    digests = {printable(path): hashlib.sha256(content).hexdigest() for path, content in inputs.contents.items()}
    return {"schema": SCHEMA, "versions": versions, "inputs": digests, "steps": steps, "outputs": outputs}


def _ranking_csv(ranking: Sequence[Record]) -> bytes:
    columns = [*_RANKING[:2], *ranking[0]["swept"], *_RANKING[2:]]
    return records_csv([variant | variant["swept"] for variant in ranking], columns)

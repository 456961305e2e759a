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
from loftsman_plugin.pipeline.study.study_file import read_study

CACHE = ".cache"
_LIBRARIES = ("numpy", "scipy", "numba", "shapely", "rhino3dm", "ezdxf", "pyfe3d", "pypardiso", "capytaine")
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
    """The results, and notes on what was done to the output folders. With several studies, each has its own."""
    inputs = [Inputs() for _ in files]
    studies = [[Steps(variant, own) for variant in read_study(file)] for file, own in zip(files, inputs)]
    roots = [out / name for name in folder_names(files)] if len(files) > 1 else [out]
    for file, own, root in zip(files, inputs, roots):
        own.read(file)
        _check_folder(root, own)
    with workers(jobs, threads, scheduler) as team:
        runs = iter(run_all([steps for own in studies for steps in own], Cache(cache or out / CACHE), team, tell))
    records, notes = [], []
    for file, own, root, variants in zip(files, inputs, roots, studies):
        record, said = _published(file, own, root, [next(runs) for _ in variants])
        records.append(record)
        notes += said
    failures = [failure for record in records for failure in record["failures"]]
    return {"schema": SCHEMA, "loftsman": loftsman.__version__, "studies": records, "failures": failures}, notes


def _check_folder(root: Path, inputs: Inputs) -> None:
    """Whatever would stop the results from being written should not cost a long run first."""
    check_folder(root, "run")
    if (root / "hull.3dm").resolve() in inputs.contents:
        raise InputError("the results would replace this input", "Give another --out", str(root / "hull.3dm"))


def _published(file: Path, inputs: Inputs, root: Path, variants: list[dict[str, Run]]) -> tuple[Record, list[str]]:
    """A study in which nothing was done leaves its folder as it was."""
    from loftsman_plugin.report.study import study_report

    folders = dict(zip([f"variant-{k + 1:03d}" for k in range(len(variants))] if len(variants) > 1 else [""], variants))
    ranking, merit = decision.ranked([_variant_record(folder, runs) for folder, runs in folders.items()])
    study = next(iter(variants[0].values())).steps.variant.given
    record = {
        "schema": SCHEMA,
        "loftsman": loftsman.__version__,
        "file": printable(file.name),
        "name": printable(study.name or file.stem),
        "ranked_by": merit if len(variants) > 1 else None,
        "variants": ranking,
        "failures": list({own["message"]: own for runs in variants for own in _failures(runs)}.values()),
    }
    if not any(run.done for runs in variants for run in runs.values()):
        return record | {"out": None}, []
    best = folders[ranking[0]["folder"]]
    with OutputFolder(root, "run") as folder, writing_to(root):

        def written(name: str, content: bytes) -> tuple[str, str]:
            (folder.staging / name).parent.mkdir(parents=True, exist_ok=True)
            (folder.staging / name).write_bytes(content)
            return name, hashlib.sha256(content).hexdigest()

        steps = [_step_record(name, run, written) for name, runs in folders.items() for run in runs.values()]
        bulb, hull = (best[step].done if step in best else None for step in ("bulb", "hull"))
        own = {
            "hull.3dm": bulb.file("hull.3dm") if bulb else None,
            "ranking.csv": _ranking_csv(ranking) if len(variants) > 1 else None,
            "study.json": as_json(record).encode(),
            "report.html": study_report(record, hull.file("hull.png") if hull else None).encode(),
        }
        outputs = dict(written(name, content) for name, content in own.items() if content)
        written("manifest.json", as_json(_manifest(inputs, steps, outputs)).encode())
        # What a step wrote before it began to fail is set aside, and not removed.
        failed = {name or step for name, runs in folders.items() for step, run in runs.items() if run.state == "failed"}
        return record | {"out": printable(root)}, folder.publish(list(inputs.contents), failed)


def _variant_record(folder: str, runs: _Runs) -> Record:
    steps = {
        step: {
            "state": "done" if run.done else run.state,
            "remark": printable(run.remark),
            "warnings": _warnings(run.done.result) if run.done else [],
        }
        for step, run in runs.items()
    }
    return {
        "folder": folder,
        "swept": next(iter(runs.values())).steps.variant.swept,
        **decision.summary(runs),
        "steps": steps,
    }


def _warnings(result: Record) -> list[str]:
    if "hulls" not in result:
        return list(result["warnings"])
    doubtful = sum(bool(plate["warnings"]) for plate in result["plates"])
    own = [warning for hull in result["hulls"] for warning in hull["warnings"]]
    return own + [f"{doubtful} plates need a look before they are cut."] * bool(doubtful)


def _failures(runs: _Runs) -> Iterator[Record]:
    for run in runs.values():
        variant = run.steps.variant
        messages = (
            [own["message"] for own in run.done.result["failures"]]
            if run.done
            else [run.remark] * (run.state == "failed")
        )
        for message in messages:
            place = ", ".join(filter(None, (variant.file.name, variant.label, f"the {run.step} step")))
            yield {"hull": None, "plate": None, "message": printable(f"{place}: {message}")}


def _step_record(folder: str, run: Run, written: Callable[[str, bytes], tuple[str, str]]) -> Record:
    files = run.done.files() if run.done else iter(())
    return {
        "variant": folder,
        "step": run.step,
        "state": run.state,
        "key": run.key,
        "command": ["loftsman", *run.words] if run.words else None,
        "seconds": round(run.seconds, 1),
        "outputs": dict(written(Path(folder, run.step, name).as_posix(), content) for name, content in files),
    }


def _manifest(inputs: Inputs, steps: list[Record], outputs: dict[str, str]) -> Record:
    versions = {"loftsman": tasks.program(), "python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    digests = {printable(path): hashlib.sha256(content).hexdigest() for path, content in inputs.contents.items()}
    return {"schema": SCHEMA, "versions": versions, "inputs": digests, "steps": steps, "outputs": outputs}


def _ranking_csv(ranking: Sequence[Record]) -> bytes:
    columns = [*_RANKING[:2], *ranking[0]["swept"], *_RANKING[2:]]
    return records_csv([variant | variant["swept"] for variant in ranking], columns)

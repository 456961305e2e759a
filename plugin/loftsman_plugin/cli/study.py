"""`loftsman init` and `loftsman run`."""

from pathlib import Path
from typing import Annotated, Any, Optional

import typer

from loftsman_plugin.cli import options
from loftsman_plugin.cli.options import option
from loftsman_plugin.cli.terminal import BAD_INPUT, PARTLY_FAILED, refusing_bad_input, say, stopping_quietly, tell


def init(
    study: Annotated[Path, typer.Argument(metavar="[STUDY.toml]", help="Or a folder for it.")] = Path("study.toml"),
    hull: Annotated[Optional[Path], option("FILE", "The hull to name in it.")] = None,
    sample: Annotated[bool, typer.Option("--sample", help="Copy the sample retrofit and its files instead.")] = False,
    as_json: options.AsJson = False,
) -> None:
    """Write a study file with comments, to edit and then run. No file is replaced."""
    from loftsman_plugin.pipeline import records
    from loftsman_plugin.pipeline.study.starting import start_study

    with refusing_bad_input(as_json):
        files = start_study(study, hull, sample)
    if as_json:
        typer.echo(records.as_json({"schema": 1, "files": list(map(str, files))}))
    else:
        say(f"Wrote {', '.join(map(str, files))}. {'Run' if sample else 'Edit it, and run'}: loftsman run {files[0]}")


def run(
    studies: Annotated[list[Path], typer.Argument(metavar="STUDY.toml...", help="One or more; see `loftsman init`.")],
    out: Annotated[Optional[Path], option("DIR", "For the results. Default: out/ and the study's name.")] = None,
    jobs: Annotated[
        Optional[int], typer.Option(metavar="N", min=1, help="Steps at once. Default: one a core, as memory allows.")
    ] = None,
    threads: Annotated[int, typer.Option(metavar="N", min=1, help="For each step.")] = 1,
    scheduler: Annotated[Optional[str], option("ADDRESS", "Run the steps on this Dask scheduler's workers.")] = None,
    cache: Annotated[Optional[Path], option("DIR", "For finished steps. Default: .cache in --out.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """Run whole studies, from the hull to its bulb, checks, cost and plates. Only what has changed is done again.

    The exit code is 1 if a check or a step fails.
    """
    files = list(dict.fromkeys(studies))
    with stopping_quietly(as_json, lambda: "Run the same command again to resume."), refusing_bad_input(as_json):
        from loftsman_plugin.pipeline import records
        from loftsman_plugin.pipeline.plates.running import folder_names
        from loftsman_plugin.pipeline.study.running import run_studies
        from loftsman_plugin.report.study import study_summary

        if out is None:
            # Several studies are each given a folder within it.
            out = Path("out", *folder_names(files)) if len(files) == 1 else Path("out")
        result, notes = run_studies(files, out, cache, jobs, threads, scheduler, _tell_progress)
    if as_json:
        typer.echo(records.as_json(result))
    for study in result["studies"]:
        if not as_json:
            for line in study_summary(study):
                say(line)
        for step, outcome in study["variants"][0]["steps"].items():
            for warning in outcome["warnings"]:
                tell("warning", f"{study['file']}, {step}: {warning}")
    for note in notes:
        tell("note", note)
    for failure in result["failures"]:
        tell("error", failure["message"])
    if not any(study["out"] for study in result["studies"]):
        raise typer.Exit(BAD_INPUT)
    variants = [variant for study in result["studies"] for variant in study["variants"]]
    if result["failures"] or not all(variant["passed"] for variant in variants):
        raise typer.Exit(PARTLY_FAILED)


def _tell_progress(run: Any) -> None:
    variant = run.steps.variant
    state = f"done in {run.seconds:.0f} s" if run.state == "done" else run.state
    tell(", ".join(filter(None, (variant.file.name, variant.label, run.step))), state)

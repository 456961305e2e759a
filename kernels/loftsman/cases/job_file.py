"""Each hull's job, from a job file and the command line."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from loftsman._settings import checked
from loftsman.cases.job import LISTS, Job
from loftsman.errors import InputError, located
from loftsman.formats.toml_files import read_toml, tidy_keys
from loftsman.plates.settings import StrakingSettings

_TABLES = ("cutting", "dxf_layers")


def jobs_for(files: Sequence[Path], job_file: Path | None, given: Mapping[str, Any]) -> list[Job]:
    """Each file's settings: those given, then its own table in the job file, then the job file's own."""
    given = {name: value for name, value in given.items() if value is not None}
    _job(given)
    common: dict[str, Any] = {}
    tables: dict[str, dict[str, Any]] = {}
    if job_file is not None:
        with located(job_file):
            common, tables = _read(job_file)
            _check_names(tables, files, job_file.parent)
            for name, table in {"": {}, **tables}.items():
                with located(f"[hulls.{name!r}]" if name else ""):
                    _job(_overlaid(common, table, given))
    own = [[tables.get(name.casefold(), {}) for name in dict.fromkeys((file.stem, file.name))] for file in files]
    return [_job(_overlaid(common, *layers, given)) for layers in own]


def _overlaid(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """A later setting replaces an earlier. The yard's tables add to those before, so that no allowance is lost."""
    merged: dict[str, Any] = {}
    for layer in layers:
        for key, value in layer.items():
            earlier = merged.get(key)
            if key in LISTS and isinstance(earlier, (list, dict)) and isinstance(value, (list, dict)):
                value = [table for own in (earlier, value) for table in (own if isinstance(own, list) else [own])]
            elif key in _TABLES:
                value = _joined(earlier, value)
            merged[key] = value
    return merged


def _joined(earlier: Any, later: Any) -> Any:
    if not (isinstance(earlier, dict) and isinstance(later, dict)):
        return later
    earlier = tidy_keys(earlier)
    return earlier | {key: _joined(earlier.get(key), value) for key, value in tidy_keys(later).items()}


def _check_names(names: Iterable[str], files: Sequence[Path], folder: Path) -> None:
    """A misspelt name would leave its hull with the wrong settings. A file that is not run today is no mistake."""
    known = {name.casefold() for file in (*files, *folder.iterdir()) for name in (file.name, file.stem)}
    for name in names:
        if name not in known:
            raise InputError(
                f"[hulls.{name!r}] names no file in this run or beside the job file",
                'Head it with the file\'s name alone, as [hulls."aft.dxf"], or remove it',
            )


def _job(values: Mapping[str, Any]) -> Job:
    job = checked(Job, **values)
    job.hull_options()
    checked(StrakingSettings, stock=job.stock)
    job.dxf_style()
    job.nesting()
    for key in ("butts", "butt_frames", "openings", "keel_strake", "straking", "strain_limit") if job.single else ():
        if getattr(job, key):
            raise InputError(f"`{key}` is for hulls, and --single takes no hull", "Leave out one or the other")
    if job.nest and job.gap < job.cutting.kerf:
        raise InputError(
            f"the gap of {job.gap:g} mm is narrower than the kerf of {job.cutting.kerf:g} mm",
            "Give a wider gap, or the true `kerf` under [cutting] in a job file",
        )
    return job


def _read(path: Path) -> tuple[dict[str, Any], dict[str, dict[str, Any]]]:
    common = read_toml(path)
    tables = common.pop("hulls", {})
    if not isinstance(tables, dict) or not all(isinstance(table, dict) for table in tables.values()):
        raise InputError("`hulls` is not a table of tables", 'Head each one with its file, as [hulls."aft.dxf"]')
    return common, {name.casefold(): tidy_keys(table) for name, table in tables.items()}

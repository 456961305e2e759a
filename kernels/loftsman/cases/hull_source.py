"""Where a hull comes from: its file, and the settings with which it is read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from loftsman._messages import Caution, Note
from loftsman.cases.job import Job
from loftsman.cases.job_file import jobs_for
from loftsman.errors import InputError, failing_clearly
from loftsman.formats.reading import read_hull_file
from loftsman.formats.toml_files import tidy_keys
from loftsman.geometry.hull import Hull


@dataclass(frozen=True)
class HullFile:
    """A hull's file with its settings, and the job file that some of them came from."""

    path: Path
    job: Job
    job_file: Path | None

    @classmethod
    def of(cls, path: Path, job_file: Path | None, given: Mapping[str, Any]) -> HullFile:
        return cls(path, jobs_for([path], job_file, given)[0], job_file)

    @property
    def inputs(self) -> list[Path]:
        return [self.path, *filter(None, [self.job_file])]

    def read(self) -> Hull:
        with failing_clearly(self.path):
            return read_hull_file(self.path, self.job.hull_options())


@dataclass
class Sources:
    """The files that a case was read from, and what reading them showed."""

    folder: Path
    files: list[Path] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)

    def file(self, name: str) -> Path:
        self.files.append(beside(self.folder, name))
        return self.files[-1]


def beside(folder: Path, name: str) -> Path:
    """A file that a case names. A case that was written on Windows opens anywhere."""
    return folder / name.strip().replace("\\", "/")


def named_hull(folder: Path, entry: Any, given: Mapping[str, Any] | None = None) -> HullFile:
    """From a case's name of a file, or its table of `file`, the settings for reading it, and perhaps a `job`."""
    options = (tidy_keys(entry) if isinstance(entry, dict) else {"file": entry}) | dict(given or {})
    file, job = options.pop("file", None), options.pop("job", None)
    if not (isinstance(file, str) and file.strip()) or not isinstance(job, (str, type(None))):
        raise InputError("its file is not named", 'Give it as "hull.3dm", or as a table with file = "hull.3dm"')
    return HullFile.of(beside(folder, file), beside(folder, job) if job else None, options)

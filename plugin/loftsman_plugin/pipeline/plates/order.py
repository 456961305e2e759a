"""One hull of a batch."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from loftsman.cases.job import Job
from loftsman.cases.plates_reading import PlatesCase
from loftsman_plugin.pipeline.output_folder import write_files


@dataclass(frozen=True)
class Order:
    """What is to be made of one hull, and where it goes.

    Attributes:
        file: The hull's.
        name: The hull's name in the results.
        job: Its settings.
        folder: Where its files are staged, or None if none are wanted.
        bulbed, layout: The files of any changed hull, and of any layout to keep.
    """

    file: Path
    name: str
    job: Job
    folder: Path | None
    bulbed: Path | None = None
    layout: Path | None = None

    @property
    def case(self) -> PlatesCase:
        return PlatesCase(self.job, self.name, str(self.file))

    def write(self, files: dict[str, bytes]) -> None:
        if self.folder is not None:
            write_files(self.folder, files)

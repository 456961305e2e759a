"""Finished steps, each an archive named by its key. One is there whole or not at all."""

from __future__ import annotations

import os
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from loftsman_plugin.pipeline.output_folder import stays_inside, writing_to
from loftsman_plugin.pipeline.records import Record, from_json
from loftsman_plugin.pipeline.study.tasks import RESULT


@dataclass(frozen=True, eq=False)
class StepResult:
    """A step's JSON, whether its command exited with 0, and where its files are."""

    result: Record
    clean: bool
    archive: Path

    def file(self, name: str) -> bytes | None:
        """One of the files that it wrote, or None if it wrote none of that name."""
        with zipfile.ZipFile(self.archive) as archive:
            return archive.read(name) if name in archive.namelist() else None

    def files(self) -> Iterator[tuple[str, bytes]]:
        with zipfile.ZipFile(self.archive) as archive:
            yield from ((name, archive.read(name)) for name in archive.namelist() if name != RESULT)


class Cache:
    """A folder of finished steps. Several studies may share one."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        with writing_to(folder):
            folder.mkdir(parents=True, exist_ok=True)

    def find(self, key: str) -> StepResult | None:
        """The step with this key, or None if it is missing or damaged."""
        path = self.folder / f"{key}.zip"
        try:
            with zipfile.ZipFile(path) as archive:
                if archive.testzip() or not all(map(stays_inside, archive.namelist())):
                    return None
                step = from_json(archive.read(RESULT))
            return StepResult(step["result"], step["exit"] == 0, path)
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
            return None

    def keep(self, key: str, archive: bytes) -> StepResult | None:
        """Store an archive from `tasks.perform`, and return it as `find` does."""
        staged = self.folder / f"{key}.{os.getpid()}.part"
        with writing_to(self.folder):
            staged.write_bytes(archive)
            os.replace(staged, self.folder / f"{key}.zip")
            self.checkpoint(key).unlink(missing_ok=True)
        return self.find(key)

    def checkpoint(self, key: str) -> Path:
        """Where an unfinished bulb step saves its progress."""
        return self.folder / f"{key}.checkpoint.json"

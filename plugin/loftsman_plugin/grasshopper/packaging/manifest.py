"""The record of what was installed, by which Loftsman tells its own files from anyone else's."""

from __future__ import annotations

import json
from collections.abc import Collection
from pathlib import Path

from pydantic import BaseModel

from loftsman.errors import InputError
from loftsman_plugin.pipeline.output_folder import stays_inside


class Manifest(BaseModel):
    """`parts` has the hashes of each part's files: two for a file while it is being replaced.

    `requirements` are those that each complete set of dependencies meets. `created` are the folders that
    were not there before, and so may be removed once they are empty.
    """

    parts: dict[str, dict[str, list[str]]] = {}
    requirements: dict[str, list[str]] = {}
    created: set[str] = set()

    def as_bytes(self) -> bytes:
        stored = {"schema": 1, **self.model_dump(), "created": sorted(self.created)}
        return json.dumps(stored, indent=1, sort_keys=True).encode()


def read_manifest(path: Path, parts: Collection[str]) -> Manifest:
    """An empty manifest if there is no file. One that names other `parts`, or files outside them, is refused."""
    if not path.exists():
        return Manifest()
    try:
        stored = json.loads(path.read_bytes())
        manifest = Manifest.model_validate(stored)
        names = (name for files in manifest.parts.values() for name in files)
        if stored.get("schema") == 1 and set(manifest.parts) <= set(parts) and all(map(stays_inside, names)):
            return manifest
    except ValueError:
        pass
    raise InputError(
        "it is damaged or from a later version, so Loftsman's files cannot be told from yours",
        "Use the version that wrote it, or remove its folder and the components' folder by hand",
        str(path),
    )

"""Bringing the installed files into line with what is wanted, and touching none that is not Loftsman's."""

from __future__ import annotations

import glob
import hashlib
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Union

from loftsman.errors import InputError
from loftsman_plugin.grasshopper.packaging.manifest import read_manifest
from loftsman_plugin.grasshopper.packaging.places import Places

# A file's bytes, or another file that has them.
Content = Union[bytes, Path]


@dataclass
class Change:
    """What is to be done to one part. `kept` are files that the user edited, and that are therefore not removed."""

    part: str
    folder: Path
    written: dict[str, Content] = field(default_factory=dict)
    removed: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    hashes: dict[str, list[str]] = field(default_factory=dict)


class OwnedFiles:
    """The installed files that are Loftsman's, as the manifest lists them with their hashes."""

    def __init__(self, places: Places) -> None:
        self._path, self.folders = places.manifest, places.folders()
        self.manifest = read_manifest(self._path, self.folders)

    def is_intact(self, part: str) -> bool:
        """Whether every listed file of a part is as it was installed."""
        listed = self.manifest.parts.get(part, {})
        return all(_hash(self.folders[part] / name) in hashes for name, hashes in listed.items())

    def plan(self, part: str, wanted: Mapping[str, Content]) -> Change:
        """What must change for a part to hold the `wanted` files. A file of someone else's is never replaced."""
        change, listed = Change(part, self.folders[part]), self.manifest.parts.get(part, {})
        for name, content in wanted.items():
            path, new = change.folder / name, _hash(content)
            present = _hash(path)
            if present == new and name not in listed:
                continue  # It will serve, but someone else put it there.
            if present not in (None, new, *listed.get(name, ())):
                cause = "it was changed after Loftsman installed it" if name in listed else "it is not Loftsman's"
                raise InputError(f"{cause}, so nothing was installed", "Move it away, and install again", str(path))
            change.hashes[name] = [str(new)]
            if present != new:
                change.written[name] = content
        for name in sorted(set(listed) - set(wanted)):
            present = _hash(change.folder / name)
            (change.removed if present in (None, *listed[name]) else change.kept).append(name)
        return change

    def apply(self, changes: list[Change]) -> None:
        """Old and new files are both listed until all is done, so that an interrupted run can be redone or undone."""
        manifest = self.manifest
        targets = [change.folder / name for change in changes for name in change.written]
        if targets:
            manifest.created |= {str(folder) for folder in _parents([*targets, self._path]) if not folder.exists()}
            for change in changes:
                listed = manifest.parts.setdefault(change.part, {})
                listed |= {name: sorted({*listed.get(name, ()), *change.hashes[name]}) for name in change.written}
            self.save()
        for change in changes:
            for name in (*change.removed, *change.written):
                _remove_caches(change.folder / name)
            for name in change.removed:
                (change.folder / name).unlink(missing_ok=True)
            for name, content in change.written.items():
                _write(change.folder / name, content)
            manifest.parts[change.part] = change.hashes
        manifest.parts = {part: files for part, files in manifest.parts.items() if files}
        manifest.requirements = {part: met for part, met in manifest.requirements.items() if part in manifest.parts}
        self._remove_empty_folders(change.folder / name for change in changes for name in change.removed)
        if manifest.parts:
            self.save()
        else:
            self._path.unlink(missing_ok=True)
            self._remove_empty_folders([self._path])

    def save(self) -> None:
        _write(self._path, self.manifest.as_bytes())

    def _remove_empty_folders(self, removed: Iterable[Path]) -> None:
        for folder in sorted(_parents(removed), reverse=True):
            if str(folder) in self.manifest.created:
                with suppress(OSError):
                    folder.rmdir()
                    self.manifest.created.remove(str(folder))


def _parents(paths: Iterable[Path]) -> set[Path]:
    return {folder for parent in {path.parent for path in paths} for folder in (parent, *parent.parents)}


def _hash(content: Content) -> str | None:
    """None if nothing is there."""
    if isinstance(content, bytes):
        return hashlib.sha256(content).hexdigest()
    if content.is_file() and not content.is_symlink():
        return _hash(content.read_bytes())
    return "not a file" if os.path.lexists(content) else None


def _write(path: Path, content: Content) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.loftsman-partial")
    try:
        partial.write_bytes(content if isinstance(content, bytes) else content.read_bytes())
        os.replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def _remove_caches(module: Path) -> None:
    """Python and numba leave these beside a module once Rhino has run it."""
    caches = module.parent / "__pycache__"
    if module.suffix == ".py" and caches.is_dir() and not caches.is_symlink():
        for cache in caches.glob(f"{glob.escape(module.stem)}.*"):
            if cache.suffix in (".pyc", ".nbi", ".nbc"):
                cache.unlink()
        with suppress(OSError):
            caches.rmdir()

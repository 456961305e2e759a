"""Installing into Rhino, and uninstalling.

The scripts name no path and no package, so a definition opens on any machine that has Loftsman, and Rhino never
runs pip for it. Rhino finds the library through a path file that it reads as it starts.
"""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from loftsman._messages import Caution
from loftsman.errors import InputError
from loftsman_plugin.grasshopper.packaging import library
from loftsman_plugin.grasshopper.packaging.building import component_files
from loftsman_plugin.grasshopper.packaging.owned_files import Change, OwnedFiles
from loftsman_plugin.grasshopper.packaging.places import PYTHONS, Places

PATH_FILE = "python-3_loftsman.pth"
Record = dict[str, Any]


@dataclass(frozen=True)
class Request:
    """What to install, and with which Python. With no `rhino`, it is for each that this user has run Python in."""

    rhino: int | None = None
    components: bool = True
    dependencies: bool = True
    python: Path | None = None
    wheels: Path | None = None
    dry_run: bool = False


def install(places: Places, request: Request, announce: Callable[[str], None]) -> Record:
    """Nothing is changed until every file is to hand, and is known to replace none but Loftsman's own."""
    with _writing(), tempfile.TemporaryDirectory(prefix="loftsman-") as staging:
        owned = OwnedFiles(places)
        versions = _versions(places, request)
        changes, fetched, warnings = [], [], []
        if request.components:
            parts = sorted({places.components(rhino) for rhino in versions})
            changes += [owned.plan(part, component_files()) for part in parts]
        for rhino in versions:
            paths = "".join(f"{owned.folders[f'{part}-{rhino}']}\n" for part in ("library", "dependencies"))
            changes.append(owned.plan(f"library-{rhino}", library.library_files()))
            changes.append(owned.plan(f"path-{rhino}", {PATH_FILE: paths.encode("utf-8")}))
        for rhino in versions if request.dependencies else ():
            part = f"dependencies-{rhino}"
            python = request.python or places.python(rhino)
            if owned.manifest.requirements.get(part) == library.requirements() and owned.is_intact(part):
                continue
            fetched.append(part)
            if not python.is_file():
                if not request.dry_run:
                    raise _no_python(rhino, python)
                warnings.append(Caution("rhino-python-missing", str(_no_python(rhino, python))))
            elif not request.dry_run:
                library.check_python(python, PYTHONS[rhino])
                announce(f"Getting the dependencies for Rhino {rhino}, which may take some minutes.")
                dependencies = library.fetch_dependencies(python, Path(staging, part), request.wheels)
                changes.append(owned.plan(part, dependencies))
                # Until all the files are in place, the manifest must not say that the requirements are met.
                owned.manifest.requirements.pop(part, None)
        if not request.dry_run:
            owned.apply(changes)
            owned.manifest.requirements |= dict.fromkeys(fetched, library.requirements())
            owned.save()
    fetches = [{"folder": str(owned.folders[part]), "requirements": library.requirements()} for part in fetched]
    return _record("install", places, versions, request.dry_run, changes, fetches, warnings)


def uninstall(places: Places, rhino: int | None, dry_run: bool) -> Record:
    """With no `rhino`, from all. Components that another Rhino shares stay until it is uninstalled from too."""
    with _writing():
        owned = OwnedFiles(places)
        installed = [
            version for version in PYTHONS if any(part.endswith(f"-{version}") for part in owned.manifest.parts)
        ]
        versions = [version for version in installed if rhino in (None, version)]
        parts = [part for part in owned.manifest.parts if any(part.endswith(f"-{version}") for version in versions)]
        if versions == installed:
            parts = list(owned.manifest.parts)
        changes = [owned.plan(part, {}) for part in parts]
        if changes and not dry_run:
            owned.apply(changes)
    return _record("uninstall", places, versions, dry_run, changes, [], [])


def _versions(places: Places, request: Request) -> list[int]:
    """The Rhinos to install for: the one that is named, or those that are found, or else the oldest."""
    if request.rhino is not None:
        return [request.rhino]
    if request.python is not None:
        raise InputError("it does not say which Rhino this Python is for", "Give --rhino too", "--python")
    return [rhino for rhino in PYTHONS if places.python(rhino).is_file()] or [min(PYTHONS)]


def _no_python(rhino: int, python: Path) -> InputError:
    remedy = "Run ScriptEditor in Rhino once, which unpacks it, or give its place with --python"
    return InputError(f"Rhino {rhino}'s Python is not there", remedy, str(python))


@contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"it cannot be changed ({error.strerror})",
            "Close Rhino, check the disk's space and permissions, and run this again",
            str(error.filename2 or error.filename or ""),
        ) from None


def _record(
    action: str,
    places: Places,
    versions: list[int],
    dry_run: bool,
    changes: list[Change],
    fetches: list[Record],
    warnings: list[Caution],
) -> Record:
    """The command's JSON: what was done, or what would be in a dry run."""
    kept = [str(change.folder / name) for change in changes for name in change.kept]
    kept_warnings = [
        Caution("edited-file-kept", f"{path} was changed after it was installed, so it is left.") for path in kept
    ]
    parts = [
        {"part": change.part, "folder": str(change.folder), "written": list(change.written), "removed": change.removed}
        for change in changes
    ]
    return {
        "schema": 1,
        "action": action,
        "dry_run": dry_run,
        "platform": places.platform,
        "rhino": versions,
        "manifest": str(places.manifest),
        "parts": parts,
        "fetched": fetches,
        "kept": kept,
        "warnings": warnings + kept_warnings,
    }

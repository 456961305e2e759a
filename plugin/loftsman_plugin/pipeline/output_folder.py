"""An output folder that holds each command's last run whole, and never loses a file that someone else put there.

Files are staged, and renamed into place only when all are complete. A manifest keeps the hash of each,
so a later run can tell its own stale files from a user's, and from ones that a user has edited.
"""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Callable, Union

from loftsman._stored import SCHEMA
from loftsman.errors import InputError

MANIFEST = "loftsman-manifest.json"
KEPT = "kept"
# A manifest names a file's command only if it is another, as the first ones named none.
_PLATES = "plates"
_STAGING = ".loftsman-staging-"
# Each file's content, or a function that writes it.
Files = Mapping[str, Union[bytes, Callable[[Path], None]]]


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Turn a failure to write into an error that names the file and the remedy."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"it cannot be written ({error.strerror})",
            "Close any program that has it open, check the disk's space and permissions, or give another --out",
            str(error.filename2 or error.filename or folder),
        ) from None


class OutputFolder:
    """Use it in a `with` block: write under `staging`, then `publish`. Without that, nothing changes."""

    def __init__(self, root: Path, command: str = _PLATES) -> None:
        self.root, self._command = root, command

    def __enter__(self) -> OutputFolder:
        with writing_to(self.root):
            if self.root.exists() and not self.root.is_dir():
                raise InputError("it is a file, not a folder", "Give another --out", str(self.root))
            self._listed, self._commands = self._read_manifest()
            self._created = [folder for folder in (self.root, *self.root.parents) if not folder.exists()]
            self.root.mkdir(parents=True, exist_ok=True)
            self.staging = Path(tempfile.mkdtemp(prefix=_STAGING, dir=self.root))
        return self

    def __exit__(self, *_: object) -> None:
        shutil.rmtree(self.staging, ignore_errors=True)
        for folder in self._created:
            with suppress(OSError):
                folder.rmdir()

    def publish(self, inputs: Collection[Path], not_redone: Collection[str] = ()) -> list[str]:
        """Replace this command's earlier run, and return what the user should be told of it.

        The earlier results in the folders `not_redone`, whose drawings now fail, are set aside.
        """
        with writing_to(self.root):
            staged = [path for path in self.staging.rglob("*") if path.is_file()]
            fresh = {path.relative_to(self.staging).as_posix(): [file_digest(path)] for path in staged}
            renamed = self._make_way(fresh)
            fresh = {**{new: [file_digest(self.staging / new)] for new in renamed.values()}, **fresh}
            others = {
                name: digests
                for name, digests in self._listed.items()
                if self._commands[name] != self._command and name not in fresh
            }
            earlier = {name: digests for name, digests in self._listed.items() if name not in others}
            commands = {**self._commands, **dict.fromkeys(fresh, self._command)}
            commands |= {new: self._commands[name] for name, new in renamed.items()}
            present = [name for name in {**earlier, **fresh} if os.path.lexists(self.root / name)]
            ours = {name for name in present if file_digest(self.root / name) in earlier.get(name, ())}
            sources = {path.resolve() for path in inputs}
            for name in present:
                if (self.root / name).resolve() in sources:
                    raise InputError(
                        "the results would replace this input", "Give another --out", str(self.root / name)
                    )
            for folder in sorted({(self.root / name).parent for name in fresh}):
                folder.mkdir(parents=True, exist_ok=True)
            # Both runs are listed until the new one is whole, so a run that is killed here is cleaned up too.
            both = {name: earlier.get(name, []) + fresh.get(name, []) for name in {*fresh, *ours}}
            self._write_manifest({**others, **both}, {**commands, **self._commands})
            aside = [name for name in present if name not in ours or name.split("/")[0] in not_redone]
            stale = sorted(ours - set(aside) - set(fresh))
            kept = next(path for number in count(1) if not os.path.lexists(path := self.root / KEPT / str(number)))
            self._swap({name: kept / name for name in aside}, stale, fresh)
            self._write_manifest({**others, **fresh}, commands)
            self._tidy_up([*stale, *aside])
        listed = ", ".join(aside[:3]) + (f" and {len(aside) - 3} more" if len(aside) > 3 else "")
        notes = [f"Moved to {kept}, as this run cannot replace them without loss: {listed}."] if aside else []
        notes += [f"The {name} from `{commands[new]}` is now {self.root / new}." for name, new in renamed.items()]
        if stale:
            notes.append(f"Removed {len(stale)} files that an earlier run wrote and this one does not.")
        return notes

    def _make_way(self, fresh: Collection[str]) -> dict[str, str]:
        """Every command writes report.html. Stage another's under that command's name, and return the new names."""
        renamed = {}
        for name in fresh:
            command = self._commands.get(name, self._command)
            if command != self._command and file_digest(self.root / name) in self._listed[name]:
                renamed[name] = str(PurePosixPath(name).with_name(f"{command}-{PurePosixPath(name).name}"))
                shutil.copy2(self.root / name, self.staging / renamed[name])
        return renamed

    def _swap(self, aside: dict[str, Path], stale: list[str], fresh: Collection[str]) -> None:
        """All of it or none: a file that is locked part way must not leave plates of two runs together."""
        old = Path(tempfile.mkdtemp(dir=self.staging))
        undo: list[tuple[Path, Path]] = []
        try:
            for name, target in {**aside, **{name: old / name for name in stale}}.items():
                target.parent.mkdir(parents=True, exist_ok=True)
                os.replace(self.root / name, target)
                undo.append((target, self.root / name))
            # The tables and reports, which vouch for the plates' files, come after them.
            for name in sorted(fresh, key=lambda name: -name.count("/")):
                place, back = self.root / name, (self.root / name, self.staging / name)
                if place.exists():
                    (old / name).parent.mkdir(parents=True, exist_ok=True)
                    back = (Path(shutil.copy2(place, old / name)), place)
                os.replace(self.staging / name, place)
                undo.append(back)
        except BaseException:
            for source, target in reversed(undo):
                os.replace(source, target)
            raise

    def _tidy_up(self, removed: list[str]) -> None:
        folders = {folder for name in removed for folder in PurePosixPath(name).parents if folder.parts}
        for folder in sorted(folders, reverse=True):
            with suppress(OSError):
                (self.root / folder).rmdir()
        for abandoned in self.root.glob(f"{_STAGING}*"):
            shutil.rmtree(abandoned, ignore_errors=True)

    def _read_manifest(self) -> tuple[dict[str, list[str]], dict[str, str]]:
        """Each file's hashes, and the command that wrote it."""
        path = self.root / MANIFEST
        if not path.exists():
            return {}, {}
        try:
            stored = json.loads(path.read_bytes())
            files = {name: list(digests) for name, digests in stored["files"].items()}
            commands = {name: stored.get("commands", {}).get(name, _PLATES) for name in files}
            safe = all(map(stays_inside, files)) and all(map(str.isalpha, commands.values()))
            if stored["schema"] == SCHEMA and safe:
                return files, commands
        except (ValueError, KeyError, TypeError, AttributeError):
            pass
        raise InputError(
            "it is damaged or from a later version, so stale results cannot be told from your own files",
            "Give a new folder with --out",
            str(path),
        )

    def _write_manifest(self, files: dict[str, list[str]], commands: dict[str, str]) -> None:
        path = self.staging / MANIFEST
        named = {name: commands[name] for name in files if commands[name] != _PLATES}
        stored = {"schema": SCHEMA, "files": files, **({"commands": named} if named else {})}
        path.write_text(json.dumps(stored, indent=1, sort_keys=True), "utf-8")
        os.replace(path, self.root / MANIFEST)


def publish(out: Path, command: str, files: Files, inputs: Collection[Path] = ()) -> list[str]:
    """All of the files or none. Returns notes on what was done to the folder."""
    with OutputFolder(out, command) as folder:
        write_files(folder.staging, files)
        return folder.publish(inputs)


def write_files(folder: Path, files: Files) -> None:
    """Each file is given as its bytes, or as a function that writes it to a path."""
    with writing_to(folder):
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            if isinstance(content, bytes):
                (folder / name).write_bytes(content)
            else:
                content(folder / name)


def check_folder(out: Path, command: str) -> None:
    """A folder that cannot be used should not cost a long run first."""
    with OutputFolder(out, command):
        pass


def stays_inside(name: str) -> bool:
    path = PureWindowsPath(name)
    return bool(path.parts) and not path.anchor and ".." not in path.parts


def file_digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() and not path.is_symlink() else "not a file"

"""The file from which an optimisation resumes. It is replaced whole, and only by a later state of the same case."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from loftsman.bulb.optimising import Checkpoint
from loftsman.errors import CheckpointError, InputError

# In bytes. A larger file is something else, and is not read.
_LARGEST = 500_000_000


class CheckpointFile:
    """A checkpoint on disk. Making one checks the path and reads the file, and writes nothing.

    Attributes:
        found: What the file held, or None if there was no file.
        notes: What was done with another case's checkpoint. They are only printed.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        # If the path is a link, the file that it leads to is replaced, and the link stays.
        self._target = Path(os.path.realpath(path))
        self.notes: list[str] = []
        with self._explaining_failures():
            self.found = self._read() if os.path.lexists(self._target) else None
            # A place that cannot be written to should not cost a solution first.
            nearest = next(folder for folder in self._target.parents if folder.exists())
            tempfile.TemporaryFile(dir=nearest).close()
        self._fingerprint = self.found["fingerprint"] if self.found else None

    def save(self, checkpoint: Checkpoint) -> None:
        """Replace the file in one step, so that a kill leaves the old state or the new. Another case's is kept."""
        staged = self._target.with_name(f".loftsman-checkpoint-{os.getpid()}")
        with self._explaining_failures():
            self._target.parent.mkdir(parents=True, exist_ok=True)
            try:
                with staged.open("w", encoding="utf-8") as stream:
                    stream.write(json.dumps(checkpoint))
                    stream.flush()
                    os.fsync(stream.fileno())
                if self._fingerprint not in (None, checkpoint["fingerprint"]) and self._target.exists():
                    self._set_aside()
                os.replace(staged, self._target)
            finally:
                with suppress(OSError):
                    staged.unlink()
        self._fingerprint = checkpoint["fingerprint"]

    def _read(self) -> Checkpoint:
        """The stored checkpoint. Any other file is refused, so that it is never overwritten."""
        if not self._target.is_file():
            raise InputError("it is a folder or a device, not a file", "Give another --checkpoint", str(self.path))
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            stored = json.loads(self._target.read_bytes() if self._target.stat().st_size <= _LARGEST else b"")
            if isinstance(stored["fingerprint"], str) and isinstance(stored["solutions"], list):
                return dict(stored)
        raise InputError(
            "it is a damaged checkpoint or some other file, and is left as it is",
            "Give another --checkpoint, or move it away to start afresh",
            str(self.path),
        )

    def _set_aside(self) -> None:
        names = (self._target.with_stem(f"{self._target.stem}.kept-{number}") for number in count(1))
        kept = next(name for name in names if not os.path.lexists(name))
        os.replace(self._target, kept)
        self.notes.append(f"The other case's checkpoint is kept as {kept}. Give that as --checkpoint to resume it.")

    @contextmanager
    def _explaining_failures(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise CheckpointError(
                f"the checkpoint cannot be kept there ({error.strerror})",
                "Check the disk's space and permissions, or give another --checkpoint",
                str(self.path),
            ) from None

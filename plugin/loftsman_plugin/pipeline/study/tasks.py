"""One step as a parcel that any machine can run: a command line and its files in, and an archive of results out.

The command runs in a process of its own, in a temporary folder, so it needs no shared disk and keeps to its threads.
"""

from __future__ import annotations

import hashlib
import io
import json
import os
import subprocess
import sys
import tempfile
import threading
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import loftsman
import loftsman_plugin
from loftsman.errors import LoftsmanError
from loftsman_plugin.pipeline.output_folder import MANIFEST
from loftsman_plugin.pipeline.workers import THREAD_VARIABLES

RESULT = "step.json"
# The endings of the files that count as code.
_CODE = {".py", ".html", ".toml", ".csv"}
_LEFT_OUT = {MANIFEST, "checkpoint.json"}
# Without the working folder on the path, where a user's file could pass for a module.
_START = "import sys; sys.path[:] = filter(None, sys.path); from loftsman_plugin.cli import as_a_step; as_a_step()"
_RUNNING: set[subprocess.Popen[bytes]] = set()
_LOCK = threading.Lock()


@dataclass(frozen=True, eq=False)
class Task:
    """`words` follow `loftsman`, and name only the `files`."""

    words: tuple[str, ...]
    files: Mapping[str, bytes]

    @property
    def key(self) -> str:
        digests = {name: hashlib.sha256(content).hexdigest() for name, content in self.files.items()}
        return hashlib.sha256(json.dumps([program(), self.words, digests], sort_keys=True).encode()).hexdigest()[:32]


@cache
def program() -> str:
    """The version, and a digest of the code, which may change while the version does not."""
    digest = hashlib.sha256()
    for package in (loftsman, loftsman_plugin):
        root = Path(str(package.__file__)).parent
        files = {path.relative_to(root).as_posix(): path for path in root.rglob("*") if path.suffix in _CODE}
        for name in sorted(files):
            digest.update(name.encode() + files[name].read_bytes().replace(b"\r\n", b"\n"))
    return f"{loftsman.__version__}+{digest.hexdigest()[:12]}"


def perform(task: Task, wanted_program: str, threads: int, options: tuple[str, ...]) -> bytes:
    """Run a task, and return a zip of what it wrote, with its JSON and its exit code in `RESULT`.

    `wanted_program` is the `program()` of the machine that asks. `options` must not change the results.
    """
    if wanted_program != program():
        raise LoftsmanError(
            f"a worker has Loftsman {program()}, not {wanted_program}", "Install the same on every machine"
        )
    with tempfile.TemporaryDirectory(prefix="loftsman-step-") as folder:
        inputs, out = Path(folder, "in"), Path(folder, "out")
        inputs.mkdir()
        for name, content in task.files.items():
            (inputs / name).write_bytes(content)
        command, *rest = task.words
        code, result = _run([command, "--json", "--out=../out", *options, *rest], inputs, threads)
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(RESULT, json.dumps({"exit": code, "result": result}))
            for path in sorted(out.rglob("*")):
                if path.is_file() and path.name not in _LEFT_OUT:
                    archive.write(path, path.relative_to(out).as_posix())
    return stream.getvalue()


def _run(words: list[str], folder: Path, threads: int) -> tuple[int, dict[str, Any]]:
    """Run `loftsman` with these words in a folder, and return its exit code and its JSON."""
    paths = [os.path.abspath(path) for path in os.environ.get("PYTHONPATH", "").split(os.pathsep) if path]
    variables = {**os.environ, **dict.fromkeys(THREAD_VARIABLES, str(threads)), "PYTHONPATH": os.pathsep.join(paths)}
    with tempfile.TemporaryFile() as printed, tempfile.TemporaryFile() as errors:
        # It stops when its input closes, so it cannot outlive a study or a worker that is killed.
        with subprocess.Popen(
            [sys.executable, "-c", _START, *words],
            cwd=folder,
            env=variables,
            stdin=subprocess.PIPE,
            stdout=printed,
            stderr=errors,
        ) as process:
            with _LOCK:
                _RUNNING.add(process)
            code = process.wait()
            with _LOCK:
                _RUNNING.discard(process)
        printed.seek(0)
        errors.seek(0)
        try:
            # Read as plain JSON, so that the codes of its messages stay beside them when it is written again.
            result = dict(json.loads(printed.read()))
        except (ValueError, TypeError):
            last = errors.read().decode(errors="replace").strip().rpartition("\n")[2] or "perhaps for want of memory"
            raise LoftsmanError(
                f"its process ended with code {code} ({last})", "Run it again, with fewer --jobs"
            ) from None
    # Code 1 means that a check or a part of the work failed, which is still a result.
    if code not in (0, 1):
        raise LoftsmanError(" ".join(failure["message"] for failure in result.get("failures", ())).rstrip("."))
    return code, result


def stop_all() -> None:
    """Kill the steps that this process has started, and that are still running."""
    with _LOCK:
        for process in _RUNNING:
            process.kill()

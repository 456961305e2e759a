"""What Rhino's Python must import: a copy of the running Loftsman, and its dependencies as built for that Python."""

from __future__ import annotations

import os
import subprocess
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

import loftsman
import loftsman_plugin
from loftsman.errors import InputError

# These would point Rhino's Python at the installer's own, or send pip's files elsewhere.
_INSTALLER_VARIABLES = ("PYTHONHOME", "PYTHONPATH", "VIRTUAL_ENV", "__PYVENV_LAUNCHER__", "PIP_PREFIX", "PIP_ROOT")
# Of the extras `structure` and `transport`.
_SOLVERS = ("pyfe3d", "capytaine")
_PIP_OPTIONS = ("--only-binary=:all:", "--no-compile", "--no-user", "--no-input", "--disable-pip-version-check")


def library_files() -> dict[str, Path]:
    """Loftsman's files, by their paths once installed. It is pure Python, so one copy serves any version."""
    packages = {package.__name__: Path(package.__path__[0]) for package in (loftsman, loftsman_plugin)}
    return {
        f"{package}/{name}": path.resolve()
        for package, folder in packages.items()
        for name, path in _files(folder).items()
    }


def requirements() -> list[str]:
    """What pip is to get, with the markers for Rhino's Python to judge, and the solvers that are installed here."""
    try:
        declared = metadata.requires("loftsman") or []
    except metadata.PackageNotFoundError:
        raise InputError(
            "Loftsman's requirements are not known", "Install it with pip, and run it from there"
        ) from None
    solvers = []
    for name in _SOLVERS:
        if find_spec(name):
            # Without its marker, which names the extra.
            solvers += [line.partition(";")[0].strip() for line in declared if line.startswith(name)]
    return [requirement for requirement in declared if "extra ==" not in requirement] + list(dict.fromkeys(solvers))


def check_python(python: Path, version: str) -> None:
    found = _run(python, "-c", "import sys; print(*sys.version_info[:2], sep='.')").stdout.strip()
    if found != version:
        raise InputError(f"it is not Python {version}", "Give this Rhino's own with --python", str(python))


def fetch_dependencies(python: Path, folder: Path, wheels: Path | None) -> dict[str, Path]:
    """Into `folder`, with Rhino's own pip, which chooses wheels that fit. Its environments are left as they are."""
    source = ("--no-index", "--find-links", str(wheels.resolve())) if wheels else ()
    pip = _run(python, "-m", "pip", "install", "--target", str(folder), *_PIP_OPTIONS, *source, *requirements())
    if pip.returncode:
        said = " ".join(pip.stderr.strip().splitlines()[-2:])
        raise InputError(
            f"its pip could not get the dependencies ({said}), so nothing was installed",
            "Check the network, or give a folder of wheels with --wheels",
            str(python),
        )
    return {name: path for name, path in _files(folder).items() if not name.startswith("bin/")}


def _files(folder: Path) -> dict[str, Path]:
    found = {path.relative_to(folder): path for path in sorted(folder.rglob("*")) if path.is_file()}
    return {name.as_posix(): path for name, path in found.items() if "__pycache__" not in name.parts}


def _run(python: Path, *arguments: str) -> subprocess.CompletedProcess[str]:
    environment = {name: value for name, value in os.environ.items() if name not in _INSTALLER_VARIABLES}
    command = [str(python.absolute()), *arguments]
    try:
        return subprocess.run(command, env=environment, capture_output=True, text=True, errors="replace")
    except OSError as error:
        remedy = "Give Rhino's Python with --python, or leave pip out with --no-dependencies"
        raise InputError(f"it cannot be run ({error.strerror})", remedy, str(python)) from None

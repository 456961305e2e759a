import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from loftsman_plugin.grasshopper.packaging import installing, library, owned_files, places
from loftsman_plugin.grasshopper.packaging.building import component_files
from messages import warning_codes

SUPPORT = "Library/Application Support"
MAC_PLUG_IN = "Plug-ins/Grasshopper (b45a29b1-4343-4035-989e-044e8580d9cf)"
FOLDERS = {
    "windows": ("AppData/Roaming/Grasshopper", "AppData/Roaming/McNeel/Rhinoceros/{}.0", "AppData/Local/Loftsman"),
    "macos": (
        f"{SUPPORT}/McNeel/Rhinoceros/{{}}.0/{MAC_PLUG_IN}",
        f"{SUPPORT}/McNeel/Rhinoceros/{{}}.0",
        f"{SUPPORT}/Loftsman",
    ),
}
COMPONENTS = "AppData/Roaming/Grasshopper/UserObjects/Loftsman"
STORAGE = "AppData/Local/Loftsman"


@pytest.fixture
def home(tmp_path):
    """With another plug-in's component, and an empty folder of Rhino's."""
    home = tmp_path / "Åsa Berg"
    write(home / "AppData/Roaming/Grasshopper/UserObjects/Other.ghuser", "theirs")
    (home / "AppData/Roaming/McNeel/Rhinoceros/8.0/scripts").mkdir(parents=True)
    return home


@pytest.fixture
def run(command, home):
    def run(action, *options, platform="windows", pip=False, as_json=True):
        options += ("--no-dependencies",) * (action == "install" and not pip)
        return command("grasshopper", action, "--home", home, "--platform", platform, *options, as_json=as_json)

    return run


@pytest.fixture
def with_pip(tmp_path, monkeypatch):
    """Options that make this Python Rhino 8's, and a folder of wheels the only source."""
    wheels = tmp_path / "wheels"
    wheels.mkdir()
    for name in ("keel", "rudder"):
        with zipfile.ZipFile(wheels / f"{name}-1.0-py3-none-any.whl", "w") as wheel:
            wheel.writestr(f"{name}/__init__.py", "")
            wheel.writestr(f"{name}-1.0.dist-info/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
            wheel.writestr(f"{name}-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
            wheel.writestr(f"{name}-1.0.dist-info/RECORD", "")
    monkeypatch.setitem(places.PYTHONS, 8, "{}.{}".format(*sys.version_info))
    monkeypatch.setattr(library, "requirements", lambda: ["keel>=1", 'rudder; python_version < "3"'])
    return ("--rhino", 8, "--python", sys.executable, "--wheels", wheels)


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("rhino", [8, 9])
@pytest.mark.parametrize("platform", FOLDERS)
def test_installing_twice_and_uninstalling_leave_exactly_what_they_should(run, home, platform, rhino):
    before = contents(home)
    assert run("install", "--rhino", rhino, platform=platform).code == 0
    once = contents(home)
    grasshopper, settings, storage = (folder.format(rhino) for folder in FOLDERS[platform])
    expected = {f"{grasshopper}/UserObjects/Loftsman/{name}" for name in component_files()}
    expected |= {f"{storage}/rhino{rhino}/library/{name}" for name in library.library_files()}
    expected |= {f"{settings}/scripts/python-3_loftsman.pth", f"{storage}/installed.json"}
    assert {name for name, data in once.items() if data is not False} - set(before) == expected
    again = run("install", "--rhino", rhino, platform=platform)
    assert not any(part["written"] or part["removed"] for part in again.json["parts"])
    assert contents(home) == once
    assert run("install", "--uninstall", platform=platform).json["rhino"] == [rhino]
    assert contents(home) == before
    assert "nothing to uninstall" in run("uninstall", platform=platform, as_json=False).stdout


def test_a_dry_run_says_what_the_real_one_does_and_changes_nothing(run, home):
    for action in ("install", "uninstall"):
        before = contents(home)
        planned = run(action, "--dry-run").json
        assert "nothing was changed" in run(action, "--dry-run", as_json=False).stdout
        assert contents(home) == before
        assert {**planned, "dry_run": False} == run(action).json


@pytest.mark.slow
def test_the_path_file_is_all_that_another_python_needs(run, home, with_pip):
    before = contents(home)
    assert run("install", *with_pip, pip=True).json["fetched"]
    once = contents(home)
    assert run("install", *with_pip, pip=True).json["fetched"] == []
    assert contents(home) == once
    assert not (home / STORAGE / "rhino8/dependencies/rudder").exists()
    paths = (home / "AppData/Roaming/McNeel/Rhinoceros/8.0/scripts/python-3_loftsman.pth").read_text("utf-8")
    script = (
        "import sys, importlib.util; sys.path += sys.argv[1:]; import keel, loftsman_plugin;"
        "assert importlib.util.find_spec('loftsman').origin.startswith(sys.argv[1])"
    )
    subprocess.run([sys.executable, "-I", "-S", "-c", script, *paths.splitlines()], check=True)
    assert list(home.rglob("*.pyc"))
    write(home / STORAGE / "rhino8/library/loftsman/__pycache__/errors.kernel-12.py39.nbi", "numba's")
    run("uninstall")
    assert contents(home) == before


@pytest.mark.slow
def test_dependencies_are_fetched_again_when_lost_or_changed(run, home, with_pip, monkeypatch):
    dependencies = home / STORAGE / "rhino8/dependencies"
    run("install", *with_pip, pip=True)
    (dependencies / "keel/__init__.py").unlink()
    run("install", *with_pip, pip=True)
    assert (dependencies / "keel/__init__.py").exists()
    monkeypatch.setattr(library, "requirements", lambda: ["rudder"])
    run("install", *with_pip, pip=True)
    assert sorted(os.listdir(dependencies)) == ["rudder", "rudder-1.0.dist-info"]


def test_a_failure_of_pip_changes_nothing(run, home, with_pip, monkeypatch):
    monkeypatch.setattr(library, "requirements", lambda: ["mast"])
    before, failed = contents(home), run("install", *with_pip, pip=True)
    assert failed.code == 2 and "mast" in failed.stderr and "nothing was installed" in failed.stderr
    assert contents(home) == before


def test_no_requirement_is_loftsman_or_a_pin():
    assert any(requirement.startswith("numpy") for requirement in library.requirements())
    for requirement in library.requirements():
        assert re.fullmatch(r"(?!loftsman)[\w-]+(>=[\d.]+)?", requirement.split(";")[0].strip())


def test_each_rhino_is_found_and_shared_components_stay_for_the_other(run, home):
    for python in ("py39-rh8", "py313-rh9"):
        write(home / ".rhinocode" / python / "python.exe", "")
    before = contents(home)
    assert run("install").json["rhino"] == [8, 9]
    run("uninstall", "--rhino", 8)
    assert sorted(os.listdir(home / STORAGE)) == ["installed.json", "rhino9"]
    assert set(os.listdir(home / COMPONENTS)) == set(component_files())
    run("uninstall", "--rhino", 9)
    assert contents(home) == before


def test_the_library_alone_can_be_installed(run, home):
    run("install", "--library-only")
    assert (home / STORAGE / "rhino8/library/loftsman").is_dir() and not (home / COMPONENTS).exists()


def test_an_upgrade_replaces_and_removes_its_own_files(run, home, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(installing, "component_files", lambda: {"Gone.ghuser": b"1", "Loftsman_Hull.ghuser": b"1"})
        run("install")
    run("install")
    assert contents(home / COMPONENTS) == component_files()


@pytest.mark.parametrize("installed", [False, True])
def test_a_file_that_is_not_ours_is_neither_replaced_nor_removed(run, home, installed):
    if installed:
        run("install")
    theirs = {"Loftsman_Hull.ghuser": b"edited", "Mine.ghuser": b"added"}
    for name, data in theirs.items():
        write(home / COMPONENTS / name, data.decode())
    before, refused = contents(home), run("install")
    assert refused.code == 2 and "Loftsman_Hull.ghuser" in refused.stderr
    assert contents(home) == before
    undone = run("uninstall").json
    assert [Path(path).name for path in undone["kept"]] == ["Loftsman_Hull.ghuser"] * installed
    assert warning_codes(undone) == ["edited-file-kept"] * installed
    assert contents(home / COMPONENTS) == theirs and not (home / STORAGE).exists()


def test_a_copy_that_the_user_made_stays_theirs(run, home):
    (home / COMPONENTS).mkdir()
    (home / COMPONENTS / "Loftsman_Hull.ghuser").write_bytes(component_files()["Loftsman_Hull.ghuser"])
    before = contents(home)
    assert run("install").code == run("uninstall").code == 0
    assert contents(home) == before


@pytest.mark.parametrize("finished", [False, True])
def test_an_install_that_failed_part_way_can_be_finished_or_undone(run, home, monkeypatch, finished):
    before, replace = contents(home), os.replace

    def locked(source, target):
        if Path(target).name == "errors.py":
            raise PermissionError(13, "Access is denied", str(target))
        replace(source, target)

    with monkeypatch.context() as failing:
        failing.setattr(owned_files.os, "replace", locked)
        assert "Close Rhino" in run("install").stderr
    assert not finished or run("install").code == 0
    assert run("uninstall").code == 0
    assert contents(home) == before


@pytest.mark.parametrize(
    "stored", ["{", "[]", '{"schema": 2}', json.dumps({"schema": 1, "parts": {"components": {"../Other.ghuser": []}}})]
)
def test_a_damaged_manifest_stops_both(run, home, stored):
    write(home / STORAGE / "installed.json", stored)
    before = contents(home)
    assert all("damaged" in run(action).stderr for action in ("install", "uninstall"))
    assert contents(home) == before


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ((), "Run ScriptEditor"),
        (("--rhino", 7), "--rhino"),
        (("--platform", "beos"), "windows or macos"),
        (("--home", "no such home"), "not a folder"),
        (("--python", sys.executable), "Give --rhino"),
        (("--python", sys.executable, "--rhino", 9 if sys.version_info < (3, 13) else 8), "is not Python 3"),
    ],
)
def test_bad_options_are_refused(run, home, options, cause):
    before, refused = contents(home), run("install", *options, pip=True)
    assert refused.code == 2 and cause in refused.json["failures"][0]["message"]
    assert contents(home) == before


@pytest.mark.skipif(sys.platform in places.PLATFORMS, reason="Rhino runs here")
@pytest.mark.parametrize("options", [(), ("--platform", "windows")])
def test_linux_is_refused_without_a_home_and_a_platform(command, options):
    refused = command("grasshopper", "install", "--dry-run", *options)
    assert refused.code == 2 and "only on Windows and macOS" in refused.stderr


def test_windows_folders_that_were_moved_are_followed(tmp_path, monkeypatch):
    monkeypatch.setitem(places.PLATFORMS, sys.platform, "windows")
    monkeypatch.setenv("APPDATA", str(tmp_path / "server"))
    assert places.Places.of().folders()["components"] == tmp_path / "server/Grasshopper/UserObjects/Loftsman"
    assert places.Places.of(tmp_path).settings == tmp_path.resolve() / "AppData/Roaming"

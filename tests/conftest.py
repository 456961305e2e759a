import json
import os
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers
from threadpoolctl import threadpool_limits
from typer.testing import CliRunner

from loftsman_plugin.cli import app

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=15, database=None)
settings.load_profile("seeded")
# Hypothesis also draws the numbers that it finds in whichever of our modules are loaded. Its examples would then change
# with any edit, and with the order of the tests. It has no setting for this.
if hasattr(providers, "_local_constants"):
    providers._get_local_constants = lambda: providers._local_constants

if "PYTEST_XDIST_WORKER" in os.environ:
    # Workers already fill the cores, and BLAS threads that wait for each other then spin.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    threadpool_limits(1)


def pytest_collection_modifyitems(items):
    """The longest go first, so that no worker is left with one at the end."""
    items.sort(key=lambda item: (item.path.parent.name != "validation", item.path.stem != "test_whole_command"))


def _shared(name):
    folder = Path(__file__).resolve().parents[2] / "shared" / "data" / name
    if not folder.is_dir():
        pytest.skip(f"../shared/data, which holds other people's {name}, is not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def shared_drawings():
    return _shared("drawings")


@pytest.fixture(scope="session")
def shared_hulls():
    return _shared("hulls")


@dataclass
class Run:
    code: int
    stdout: str
    stderr: str

    @property
    def json(self):
        return json.loads(self.stdout)


@pytest.fixture(scope="session")
def command():
    """`loftsman ... --json` in this process."""

    def run(*arguments, as_json=True):
        try:
            runner = CliRunner(mix_stderr=False)
        except TypeError:
            runner = CliRunner()
        words = [*map(str, arguments), *["--json"] * as_json]
        result = runner.invoke(app, words, catch_exceptions=False)
        # Any path through a command that a test takes also shows that its messages have codes.
        assert '"uncoded"' not in result.stdout
        return Run(result.exit_code, result.stdout, result.stderr)

    return run


@pytest.fixture(scope="session")
def plates(command):
    return partial(command, "plates", "--jobs", "1")


@pytest.fixture
def measured(record_property):
    """Pass a figure through, and list its range under this name when the run ends."""

    def record(name, value):
        record_property(name, float(value))
        return value

    return record


def pytest_terminal_summary(terminalreporter):
    figures = {}
    for report in terminalreporter.stats.get("passed", []):
        for name, value in report.user_properties:
            figures.setdefault(name, []).append(value)
    for name, values in figures.items():
        terminalreporter.line(f"{name}: {min(values):.4g} to {max(values):.4g}")

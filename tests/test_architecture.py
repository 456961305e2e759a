"""What keeps the code open to a newcomer: small folders that explain themselves, and a documented public API."""

import ast
import inspect
import re
from pathlib import Path

import pytest

import loftsman

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = sorted(path.parent for top in ("kernels", "plugin") for path in (ROOT / top).rglob("__init__.py"))
FUNCTIONS = [name for name in loftsman.__all__ if name.islower()]
MOST_MODULES = 20
# These hold mostly other folders, so a long list of loose modules would hide them.
MOST_LOOSE = {"loftsman/geometry": 12, "loftsman/plates": 12, "loftsman/formats": 12, "loftsman_plugin/pipeline": 12}


def name_of(folder):
    return "/".join(folder.relative_to(ROOT).parts[1:])


@pytest.mark.parametrize("folder", PACKAGES, ids=name_of)
def test_a_folder_is_small_and_its_docstring_names_all_that_is_in_it(folder):
    modules = list(folder.glob("*.py"))
    assert len(modules) <= MOST_LOOSE.get(name_of(folder), MOST_MODULES)
    docstring = ast.get_docstring(ast.parse((folder / "__init__.py").read_text("utf-8")))
    contents = {module.stem for module in modules} | {inner.name for inner in PACKAGES if inner.parent == folder}
    quoted = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", docstring))))
    assert contents - {"__init__", "__main__"} <= quoted


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_names_and_explains_its_arguments(name):
    function = getattr(loftsman, name)
    assert function.__module__.startswith("loftsman.api.")
    docstring = inspect.getdoc(function)
    assert re.findall(r"^(\w+):$", docstring, re.MULTILINE) == ["Args", "Returns", "Raises", "Example"]
    described = ", ".join(re.findall(r"^    ([\w, ]+):", docstring, re.MULTILINE)).split(", ")
    for parameter in inspect.signature(function).parameters.values():
        assert parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        assert parameter.annotation not in (parameter.empty, "Any")
        assert parameter.name in described


def test_the_manual_lists_every_public_function():
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in FUNCTIONS if not re.search(rf"[`(]{name}\b", manual)] == []


def test_a_keyword_may_be_spelt_as_in_a_file_but_not_misspelt():
    cost = loftsman.retrofit_cost(21_700, 6_900_000, **{"Annual-Saving": 235_428})
    assert cost.payback_months == loftsman.retrofit_cost(21_700, 6_900_000, annual_saving=235_428).payback_months
    with pytest.raises(loftsman.InputError, match="Did you mean `frame_spacing`"):
        loftsman.read_hull("hull.dxf", framespacing=0.6)

import ast
import io
import json
import shutil
import zipfile
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import loftsman
from definitions import example_definitions, read_definition, read_xml
from loftsman.errors import InputError
from loftsman_plugin.grasshopper.packaging.binary_archive import read_binary, write_binary
from loftsman_plugin.grasshopper.packaging.building import SOURCES, built_component, built_components, read_component
from loftsman_plugin.grasshopper.packaging.chunks import guid_for
from loftsman_plugin.grasshopper.packaging.drafting import Draft
from loftsman_plugin.grasshopper.packaging.examples import example_files
from loftsman_plugin.grasshopper.packaging.icons import draw_icons
from loftsman_plugin.grasshopper.packaging.yak import yak_version

SAMPLES = Path(__file__).resolve().parents[3] / "shared" / "data" / "grasshopper"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="../shared/data is not beside this checkout")
BUILT = built_components()
CHAINS = {
    "plates": {"Read Hull", "Sections", "Strakes", "Develop Plate", "Strain Map", "Lay Out", "Export DXF"},
    "resistance and bulb": {"Read Hull", "Hydrostatics", "Resistance", "Wave Pattern", "Optimise Bulb"},
}


def structure(tree, path=""):
    """The place and the type of every item."""
    path = f"{path}/{tree.name}"
    items = {(f"{path}/{item.name}", item.kind) for item in tree.items}
    return items.union(*(structure(child, path) for child in tree.chunks))


def all_values(tree, name):
    return [*tree.values(name), *(value for child in tree.chunks for value in all_values(child, name))]


def container(data):
    return read_binary(read_binary(data).value("Object", bytes))


def objects(root):
    return root.child("Definition").child("DefinitionObjects").children("Object")


@needs_samples
@pytest.mark.parametrize("name", BUILT)
def test_a_component_has_the_structure_of_a_real_one(name):
    real = (SAMPLES / "TestUserObjectCpy.ghuser").read_bytes()
    assert structure(read_binary(BUILT[name])) == structure(read_binary(real))
    assert read_binary(BUILT[name]).values("BaseID") == read_binary(real).values("BaseID")
    ours, theirs = container(BUILT[name]), container(real)
    assert [child.name for child in ours.chunks] == [child.name for child in theirs.chunks]
    assert set(all_values(ours, "InputId")) == set(all_values(theirs, "InputId"))
    lacking = {path.split("/", 2)[2] for path, _ in structure(theirs) - structure(ours) if "Selected" not in path}
    assert lacking == {"ParameterData/InputParam/IconOverride", "ParameterData/OutputParam/IconOverride"}


@needs_samples
def test_real_components_are_read_or_refused():
    component = read_component((SAMPLES / "TestUserObjectCpy.ghuser").read_bytes())
    assert [(each.access, each.hint) for each in component.inputs] == [("item", "none")] * 2
    assert "RunScript" in component.script
    with pytest.raises(InputError):
        read_component((SAMPLES / "Test_KitchenSink.ghuser").read_bytes())


@pytest.mark.parametrize("name", BUILT)
def test_a_component_holds_what_its_folder_says(name):
    component, metadata = read_component(BUILT[name]), json.loads((SOURCES / name / "metadata.json").read_bytes())
    inputs, outputs = (metadata["ghpython"][f"{side}Parameters"] for side in ("input", "output"))
    assert component.name == metadata["name"]
    assert [(each.name, each.description, each.hint, each.access) for each in component.inputs] == [
        (each["name"], each["description"], each["typeHintID"], each["scriptParamAccess"]) for each in inputs
    ]
    assert [(each.name, each.description) for each in component.outputs] == [
        (each["name"], each["description"]) for each in outputs
    ]
    stored = container(BUILT[name])
    assert all(each.value("Optional", bool) for each in stored.child("ParameterData").children("InputParam"))
    assert not any(all_values(stored, "MarshGuids") + all_values(stored, "MarshalGuids"))
    assert all_values(stored, "MarshOutputs") == [True, True]


@pytest.mark.parametrize("name", BUILT)
def test_a_script_differs_from_its_source_only_in_its_version_and_annotations(name):
    source = ast.parse((SOURCES / name / "code.py").read_text("utf-8").replace("{{version}}", loftsman.__version__))
    for node in ast.walk(source):
        if isinstance(node, ast.FunctionDef) and node.name == "RunScript":
            node.returns = None
        elif isinstance(node, ast.arg) and getattr(node.annotation, "id", "") == "object":
            node.annotation = None
    assert ast.dump(ast.parse(read_component(BUILT[name]).script)) == ast.dump(source)


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("code.py", "hull: object", "ship: object", "not metadata.json's inputs"),
        ("code.py", "RunScript", "Run", "no RunScript"),
        ("code.py", "class ", "klass ", "not Python 3.9"),
        ("metadata.json", '"list"', '"heap"', "'heap' is not known"),
        ("metadata.json", '"nickname"', '"nick"', "has no 'nickname'"),
        ("metadata.json", "{", "", "not JSON"),
        ("icon.png", None, None, "icon.png cannot be read"),
    ],
)
def test_a_faulty_folder_is_named(tmp_path, file, old, new, cause):
    path = shutil.copytree(SOURCES / "Sections", tmp_path / "Sections") / file
    if old:
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    else:
        path.unlink()
    with pytest.raises(InputError, match=f"Sections.*{cause}"):
        built_component(path.parent)


def test_the_icons_are_the_scripts_and_are_unlike_each_other():
    drawn, seen = draw_icons(), []
    for name, data in BUILT.items():
        icon = Image.open(io.BytesIO(read_component(data).icon))
        assert (icon.size, icon.mode, icon.getextrema()[3]) == ((24, 24), "RGBA", (0, 255))
        stored, fresh = (np.array(each.convert("RGBa"), dtype=float) for each in (icon, drawn[name]))
        assert np.abs(stored - fresh).mean() < 2
        seen.append(stored)
    assert min((np.abs(one - other).max(axis=2) > 60).sum() for one, other in combinations(seen, 2)) > 50


@pytest.mark.parametrize("name", CHAINS)
def test_every_wire_of_an_example_resolves(name):
    nodes, files = read_definition(example_definitions()[name]), example_files()
    assert {node.name for node in nodes if node.component} == CHAINS[name]
    assert read_definition(files[f"{name}.ghx"]) == nodes
    earlier, used = set(), set()
    for node in nodes:
        wired = {source for sources in node.sources.values() for source in sources}
        assert wired <= earlier
        assert wired or not node.component
        earlier |= set(node.output_ids)
        used |= wired
    controls = [node for node in nodes if not node.component and not node.sources]
    assert [node.name for node in controls if node.output_ids[0] not in used] == ["About"]
    assert not any(node.value is True for node in controls)
    assert all(node.value in files for node in controls if node.name in ("path", "job"))


@pytest.mark.parametrize("name", CHAINS)
def test_nothing_on_a_canvas_overlaps_or_shares_a_guid(name):
    root = read_binary(example_definitions()[name])
    boxes = [each.child("Container").child("Attributes").value("Bounds", tuple) for each in objects(root)]
    for one, other in combinations(boxes, 2):
        gaps = [max(one[i] - other[i] - other[i + 2], other[i] - one[i] - one[i + 2]) for i in (0, 1)]
        assert max(gaps) >= 10, (one, other)
    guids = all_values(root, "InstanceGuid")
    assert len(set(guids)) == len(guids)


@needs_samples
@pytest.mark.parametrize("name", CHAINS)
def test_an_example_has_the_structure_of_a_real_definition(name):
    ours = read_binary(example_definitions()[name])
    empty, full = (read_xml((SAMPLES / each).read_bytes()) for each in ("cpythondoc.ghx", "unnamed_fullfile.ghx"))
    assert {path for path, _ in structure(empty) - structure(ours)} == {"/Root/Thumbnail/Thumbnail"}
    assert objects(full)[0].items in [each.items for each in objects(ours)]


@pytest.mark.parametrize(
    ("source", "cause"), [(guid_for("nothing"), "from nothing"), (guid_for("definition/a/0"), "loop")]
)
def test_a_loose_wire_or_a_loop_is_refused(source, cause):
    draft = Draft("a", "")
    draft.display("panel", source, (0, 0), (90, 90))
    with pytest.raises(InputError, match=cause):
        read_definition(write_binary(draft.archive()))


def test_two_builds_are_the_same_and_the_package_holds_the_components(command, tmp_path):
    builds = []
    for out in (tmp_path / "one", tmp_path / "two", tmp_path / "two"):
        run = command("grasshopper", "build", "--out", out)
        assert (run.code, run.json["warnings"]) == (0, [])
        builds.append({name: (out / name).read_bytes() for name in run.json["files"]})
    assert builds[0] == builds[1] == builds[2]
    package = zipfile.ZipFile(io.BytesIO(builds[0].pop(f"loftsman-{yak_version(loftsman.__version__)}-rh8-any.yak")))
    keys = {line.split(":")[0] for line in package.read("manifest.yml").decode().splitlines()}
    assert keys >= {"name", "version", "authors", "description"}
    assert {entry.date_time for entry in package.infolist()} == {(1980, 1, 1, 0, 0, 0)}
    assert all(package.read(name.removeprefix("components/")) == data for name, data in builds[0].items())
    assert sum(name.endswith(".ghuser") for name in builds[0]) == len(BUILT) >= 12


def test_a_yak_version_is_semantic():
    assert [yak_version(each) for each in ("1.2.3", "1.2.3rc1", "1.2.3.dev4")] == ["1.2.3", "1.2.3-rc1", "1.2.3-dev4"]

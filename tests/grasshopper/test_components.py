"""Each script, out of its built archive, in the host double. The command line gives the expected numbers."""

import threading
import uuid
from types import SimpleNamespace

import ezdxf
import numpy as np
import pytest
import rhino3dm

import host_double
import loftsman
from bodies import plain, sheet
from definitions import read_definition
from loftsman_plugin.grasshopper.packaging.building import built_components, read_component
from models import bilge, meshed, rhino_file, save_3dm, save_obj, wigley
from patches import plate_of, torus

COMPONENTS = {name: read_component(data) for name, data in built_components().items()}
SEAM = np.array([(x, 2 * np.sin(0.7), 2 - 2 * np.cos(0.7)) for x in (0, 10)])


@pytest.fixture(scope="module")
def double():
    with host_double.installed() as canvas:
        yield canvas


@pytest.fixture(params=["Millimeters", "Meters"])
def gh(request, double, tmp_path):
    return document(double, request.param, tmp_path / "definition.gh")


@pytest.fixture
def metres(double, tmp_path):
    return document(double, "Meters", tmp_path / "definition.gh")


def document(double, units, file):
    import Rhino

    canvas = double.Canvas(units, file)

    def place(name, script=None):
        return double.Placed(canvas, COMPONENTS[name], script)

    def run(name, /, **inputs):
        outputs = (placed := place(name)).settle(**inputs)
        assert not placed.said("error")
        return outputs

    def drawn(*shapes):
        """Patches, meshes and polylines in metres, as Rhino's objects in the document's units."""
        model = rhino_file(shapes=shapes)
        natives = [rhino3dm.CommonObject.Decode(each.Geometry.Encode()) for each in model.file.Objects]
        for native in natives:
            native.Scale(1 / canvas.unit)
        return [Rhino.Geometry.GeometryBase(native) for native in natives]

    return SimpleNamespace(place=place, run=run, drawn=drawn, unit=canvas.unit, items=double.items, canvas=canvas)


def points(curve, unit):
    return unit * np.array([(p.X, p.Y, p.Z) for p in map(curve.native.Point, range(curve.native.PointCount))])


def extent(geometry, unit):
    box = geometry.native.GetBoundingBox()
    return unit * np.array([(box.Min.X, box.Min.Y, box.Min.Z), (box.Max.X, box.Max.Y, box.Max.Z)])


@pytest.fixture(scope="module")
def block(tmp_path_factory, plates):
    """10 m of a bilge with a seam, and its plates by the command."""
    folder = tmp_path_factory.mktemp("block")
    file = save_3dm(folder / "block.3dm", Hull=[bilge()], Seams=[SEAM])
    return plates(file, "--stock", "6x3", "--thickness", 12, "--out", folder / "out").json, folder / "out"


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    return save_obj(tmp_path_factory.mktemp("ship") / "plain.obj", plain())


@pytest.mark.parametrize("name", COMPONENTS)
def test_a_component_is_quiet_when_unwired_and_is_short(metres, name):
    placed = metres.place(name)
    assert not any(placed.settle().values())
    assert (placed.balloons, placed.Message) == ([], "")
    assert len(COMPONENTS[name].script.splitlines()) <= 60


def test_from_a_surface_to_cutting_files(gh, block, tmp_path):
    expected, out = block
    hull = gh.run("Hull", geometry=gh.drawn(bilge()), seams=gh.drawn(SEAM))["hull"]
    thickness = 0.012 / gh.unit
    # The command's stock, within its margins.
    room = {"stock_length": 5.98 / gh.unit, "stock_width": 2.98 / gh.unit}
    laid = gh.run("Strakes", hull=hull, **room, thickness=thickness, run=True)
    assert laid["ids"] == {(number,): [plate["id"]] for number, plate in enumerate(expected["plates"])}
    assert all(edge.native.IsClosed for edge in gh.items(laid["edges"]))

    flat = gh.run("DevelopPlate", plates=laid["plates"], thickness=thickness, run=True)
    assert set(flat["flats"]) == set(laid["plates"])
    assert gh.items(flat["shape"]) == [plate["shape"] for plate in expected["plates"]]
    assert np.array(gh.items(flat["area"])) * gh.unit**2 == pytest.approx(
        [p["area"] for p in expected["plates"]], rel=1e-5
    )
    assert np.ptp(points(flat["outline"][0,][0], gh.unit), axis=0) == pytest.approx([5.98, 2.006 * 0.7, 0], abs=3e-4)

    rows = gh.run("LayOut", flats=flat["flats"], gap=0.5 / gh.unit, origin=rhino3dm.Point3d(0, 20 / gh.unit, 0))
    boxes = np.array([extent(outline, gh.unit) for outline in gh.items(rows["outlines"])])
    gaps = np.maximum(boxes[:, None, 0] - boxes[:, 1], boxes[:, 0] - boxes[:, None, 1]).max(axis=2)
    assert boxes[0, 0] == pytest.approx([0, 20, 0], abs=1e-6)
    assert gaps[~np.eye(len(boxes), dtype=bool)].min() == pytest.approx(0.5, abs=1e-3)
    assert rows["ids"] == laid["ids"]

    files = gh.items(gh.run("ExportDxf", flats=flat["flats"], folder="shop", name="block", run=True)["files"])
    for plate, file in zip(expected["plates"], files):
        assert file == str(tmp_path / "shop" / "cut" / f"{plate['id']}.dxf")
        ours, theirs = (
            ezdxf.readfile(path).modelspace().query('*[layer=="CUT"]')[0].get_points("xy")
            for path in (file, out / "cut" / f"{plate['id']}.dxf")
        )
        assert np.ptp(ours, axis=0) == pytest.approx(np.ptp(theirs, axis=0), abs=0.01)


@pytest.mark.slow
def test_nests_templates_and_heats(gh, tmp_path):
    hull = gh.run("Hull", geometry=gh.drawn(bilge()), seams=gh.drawn(SEAM))["hull"]
    flats = gh.run("DevelopPlate", plates=gh.run("Strakes", hull=hull, run=True)["plates"])["flats"]

    nest = gh.run("Nest", flats=flats, stock_width=3.3 / gh.unit, gap=0.02 / gh.unit, run=True)
    assert sorted(gh.items(nest["ids"])) == ["A01-P", "A01-S", "B01-P", "B01-S"]
    assert gh.items(nest["utilisation"]) == pytest.approx([20 * np.pi / (2 * 12 * 3.3)], rel=1e-4)
    assert np.ptp(extent(nest["sheets"][1,][0], gh.unit), axis=0) == pytest.approx([12, 3.3, 0])
    files = gh.items(gh.run("ExportNest", nest=nest["nest"], folder="shop", run=True)["files"])
    assert sorted(files) == sorted(map(str, tmp_path.glob("shop/*/N00[12].*"))) != []
    small = gh.place("Nest")
    assert gh.items(small.settle(flats=flats, stock_width=1.6 / gh.unit, run=True)["unplaced"]) == ["B01-P", "B01-S"]
    assert "B01-P" in small.said("error")[0]

    templates = gh.run("Templates", flats=flats, spacing=2 / gh.unit)
    assert len(templates["standing"][0,]) == 6
    on_plate = points(templates["standing"][0,][2], gh.unit)[:-3]
    assert np.hypot(on_plate[:, 1], on_plate[:, 2] - 2) == pytest.approx(2, abs=3e-4)
    plan = gh.run("HeatingPlan", flats=flats)
    assert np.array(gh.items(plan["radii"])) * gh.unit == pytest.approx(2, abs=2e-3)
    assert not gh.items(plan["heats"])

    shell = loftsman.develop(plate_of(torus(30, 3)))
    heats = gh.run("HeatingPlan", flats=shell, shrinkage=0.003 / gh.unit)
    assert "V" in gh.items(heats["kinds"])
    assert 0.002 < max(gh.items(heats["shrinkages"])) * gh.unit < 0.0035


@pytest.mark.slow
def test_reading_cutting_floating_and_saving(gh, command, tmp_path):
    file = save_3dm(tmp_path / "wigley.3dm", Hull=[wigley()])
    expected = command("hydrostatics", file, "--draft", 2).json
    read = gh.run("ReadHull", path='"wigley.3dm"')
    assert extent(gh.items(read["mesh"])[0], gh.unit) == pytest.approx(
        np.array([(-20, -2, -2.5), (20, 2, 0)]), abs=1e-3
    )
    afloat = gh.run("Hydrostatics", hull=read["hull"], draft=[1 / gh.unit, 2 / gh.unit])
    for name, power in (("volume", 3), ("wetted_area", 2), ("km", 1), ("displacement", 0), ("cb", 0)):
        assert gh.items(afloat[name])[1] * gh.unit**power == pytest.approx(expected[name])
    assert gh.items(afloat["centre"])[1].Z * gh.unit == pytest.approx(expected["kb"] - 2.5)

    (section,) = gh.items(gh.run("Sections", hull=read["hull"], x=[10 / gh.unit])["curves"])
    x, y, z = points(section, gh.unit).T
    assert (x, y) == (pytest.approx(10), pytest.approx(1.5 * (1 - (z / 2.5) ** 2), abs=1e-5))
    assert len(gh.items(gh.run("Sections", hull=read["hull"])["curves"])) == 21

    (saved,) = gh.items(gh.run("WriteHull", hull=read["hull"], path="copy.obj", run=True)["file"])
    assert command("hydrostatics", saved, "--draft", 2).json["volume"] == pytest.approx(expected["volume"], rel=1e-4)


@pytest.mark.parametrize("kind", ["mesh", "curves"])
def test_a_hull_from_a_mesh_or_from_sections(gh, kind):
    sections = wigley().grid(np.linspace(0.02, 0.98, 21), np.linspace(0, 1, 25))
    shapes = [meshed(wigley(), 60, 16)] if kind == "mesh" else list(sections)
    hull = gh.run("Hull", geometry=gh.drawn(*shapes))["hull"]
    (volume,) = gh.items(gh.run("Hydrostatics", hull=hull, waterline=0)["volume"])
    assert volume * gh.unit**3 == pytest.approx(4 / 9 * 40 * 4 * 2.5, rel=5e-3)


@pytest.mark.parametrize("as_mesh", [False, True])
@pytest.mark.parametrize("flipped", [False, True])
def test_any_surface_is_a_plate_whose_normals_point_outward(gh, as_mesh, flipped):
    cylinder = bilge(0, 4)
    cylinder = type(cylinder)(cylinder.u_knots, cylinder.v_knots, cylinder.control[:: 1 if flipped else -1])
    placed = gh.place("DevelopPlate")
    flat = placed.settle(plates=gh.drawn(meshed(cylinder, 8, 24) if as_mesh else cylinder), thickness=0.02 / gh.unit)
    size = sorted(np.ptp(points(flat["outline"][0,][0], gh.unit), axis=0))
    assert size == pytest.approx([0, (1.99 if flipped else 2.01) * np.pi / 2, 4], abs=1e-3)
    assert any("Flip" in text for text in placed.said("warning")) == flipped


def test_a_cap_is_blue_at_its_edge_where_it_must_shrink(gh):
    x, y = np.meshgrid(*[np.linspace(-1, 1, 21)] * 2, indexing="ij")
    cap = sheet(x, y + 5, 8 - np.sqrt(64 - x**2 - y**2))
    flat = gh.run("DevelopPlate", plates=gh.drawn(type(cap)(cap.vertices, cap.triangles[:, ::-1])))
    shown = gh.run("StrainMap", flats=flat["flats"])
    assert gh.items(shown["strains"])[0] == pytest.approx(-gh.items(flat["peak_strain"])[0])
    assert extent(shown["formed"][0,][0], gh.unit)[:, 1] == pytest.approx([4, 6], abs=1e-3)
    mesh = shown["flat"][0,][0].native
    edge = min(range(len(mesh.Vertices)), key=lambda k: np.hypot(mesh.Vertices[k].X * gh.unit - 1, mesh.Vertices[k].Y))
    red, _, blue = mesh.VertexColors[edge][:3]
    assert mesh.IsValid
    assert blue > 1.5 * red


@pytest.mark.slow
def test_resistance_and_its_waves(gh, command, ship):
    expected = command("resistance", ship, "--draft", 5, "--knots", "18,22", "--panels", 600, "--free").json["speeds"]
    hull = gh.run("ReadHull", path=str(ship))["hull"]
    found = gh.run("Resistance", hull=hull, draft=5 / gh.unit, knots=[18, 22], panels=600, free=True, run=True)
    for name in ("cw", "total_resistance", "effective_power", "trim", "sinkage"):
        scale = gh.unit if name == "sinkage" else 1
        assert scale * np.array(gh.items(found[name])) == pytest.approx([speed[name] for speed in expected], rel=1e-5)
    shown = gh.run("WavePattern", result=found["results"], exaggeration=3)
    assert len(gh.items(shown["water"])) == 2
    heights = extent(gh.items(shown["water"])[1], gh.unit)[:, 2]
    assert np.abs(heights).max() == pytest.approx(3 * gh.items(shown["highest"])[1] * gh.unit)
    assert extent(gh.items(shown["pressure"])[0], gh.unit)[:, 0] == pytest.approx([-40, 40], abs=0.5)


@pytest.fixture(scope="module")
def bulb(command, ship):
    return command("bulb", ship, "--draft", 5, "--froude", 0.275, "--panels", 600, "--starts", 1).json


@pytest.mark.slow
def test_a_bulb(gh, ship, bulb):
    hull = gh.run("ReadHull", path=str(ship))["hull"]
    found = gh.run("OptimiseBulb", hull=hull, draft=5 / gh.unit, froude=0.275, panels=600, starts=1, run=True)
    assert gh.items(found["gain"]) == pytest.approx([bulb["gain"]], abs=1e-4)
    assert 2 * extent(gh.items(found["mesh"])[0], gh.unit)[1, 1] == pytest.approx(bulb["optimised"]["beam"], abs=0.01)


def test_results_are_kept_until_an_input_or_the_file_changes(metres, tmp_path):
    save_3dm(tmp_path / "hull.3dm", Hull=[bilge()])
    reader, maker = metres.place("ReadHull"), metres.place("Hull")
    first = reader.solve(path="hull.3dm")
    assert reader.solve(path="hull.3dm") == first
    save_3dm(tmp_path / "hull.3dm", Hull=[bilge(0, 12)])
    assert metres.items(reader.solve(path="hull.3dm")["hull"])[0].area == pytest.approx(24 * np.pi, rel=1e-3)
    made = [maker.solve(geometry=metres.drawn(bilge(0, fore)))["hull"] for fore in (10, 11, 10)]
    assert made[0] == made[2] != made[1]


@pytest.fixture
def endless(monkeypatch, double):
    """Makes Strakes run until it is cancelled, and gives an event for each run that has stopped."""
    from loftsman_plugin.grasshopper.components import plates

    stopped = []

    def work(hull, layout, progress):
        stopped.append(event := threading.Event())
        try:
            while not event.wait(0.005):
                progress(1, 4)
        finally:
            event.set()

    monkeypatch.setattr(plates, "_lay_plates", work)
    return stopped


@pytest.mark.parametrize("how", ["run", "input", "unwired", "deleted", "disabled"])
def test_a_long_run_waits_for_its_switch_and_can_be_cancelled(metres, endless, how):
    hull, placed = metres.run("Hull", geometry=metres.drawn(bilge()))["hull"], metres.place("Strakes")
    placed.solve(hull=hull)
    assert (placed.Message, endless, metres.canvas.scheduled) == ("Waiting for Run", [], [])
    while placed.Message != "Running, 25%":
        assert not any(placed.solve(hull=hull, run=True).values())
    assert len(endless) == 1
    changes = {"run": {"run": False}, "input": {"stock_width": 2}, "unwired": {"hull": None}}
    if how in changes:
        placed.solve(**{"hull": hull, "run": True} | changes[how])
    elif how == "disabled":
        placed.Locked = True
    else:
        placed.canvas = None
    assert endless[0].wait(10)
    placed.canvas = None


def test_runs_take_their_turn_and_one_that_is_no_longer_asked_for_stops(metres, endless):
    hull, placed = metres.run("Hull", geometry=metres.drawn(bilge()))["hull"], metres.place("Strakes")
    while not endless:
        placed.solve(hull=hull, stock_width=[1, 2, 3], run=True)
    assert not endless[0].wait(0.1)
    assert len(endless) == 1
    placed.solve(hull=hull, run=False)
    for thread in threading.enumerate():
        if thread.name == "Loftsman":
            thread.join(10)
            assert not thread.is_alive()


def test_going_back_to_earlier_inputs_writes_their_files_again(metres):
    (surface,), key = metres.drawn(bilge(0, 4)), uuid.uuid4()
    metres.canvas.objects[key] = SimpleNamespace(Geometry=surface)
    flats, placed = metres.run("DevelopPlate", plates=key)["flats"], metres.place("ExportDxf")
    for name in ("first", "second", "first"):
        (file,) = metres.items(placed.settle(flats=flats, folder="shop", name=name, run=True)["files"])
        assert name in [text.dxf.text for text in ezdxf.readfile(file).modelspace().query("TEXT")]


def test_a_finished_run_stays_when_run_is_switched_off(metres):
    hull, placed = metres.run("Hull", geometry=metres.drawn(bilge()))["hull"], metres.place("Strakes")
    assert placed.settle(hull=hull, run=True) == placed.solve(hull=hull, run=False)
    assert not any(placed.solve(hull=hull, stock_width=1, run=False).values())


def test_errors_and_warnings_are_balloons(metres, double, tmp_path):
    hull = metres.run("Hull", geometry=metres.drawn(wigley()))["hull"]
    sharp_keel = loftsman.Hull.from_sections(loftsman.Section(x, [(0, 0), (1, 2)]) for x in range(11))
    for name, inputs, level, words in [
        ("ReadHull", {"path": "missing.dxf"}, "error", "no such file"),
        ("Hydrostatics", {"hull": "hull.3dm", "draft": 1}, "error", "Wire it from Hull"),
        ("Hydrostatics", {"hull": hull, "draft": 3}, "warning", "over an open edge"),
        ("Strakes", {"hull": hull, "butts": [50], "run": True}, "error", "outside the hull"),
        ("Strakes", {"hull": sharp_keel, "keel_strake": True, "run": True}, "warning", "keel"),
        ("DevelopPlate", {"plates": metres.drawn(bilge()), "method": "best"}, "error", "optimal"),
        (
            "DevelopPlate",
            {"plates": metres.drawn(bilge(), SEAM)},
            "error",
            "plate X02: it is a curve",
        ),
        ("Resistance", {"hull": hull, "draft": 2, "froude": 0.15, "panels": 400, "run": True}, "warning", "resolve"),
    ]:
        placed = metres.place(name)
        placed.settle(**inputs)
        assert any(words in text for text in placed.said(level)), (name, placed.balloons)
    unitless = document(double, "None", None)
    for name, inputs, words in [
        ("Sections", {"hull": hull}, "no standard units"),
        ("ReadHull", {"path": "a.3dm"}, "Save"),
    ]:
        placed = unitless.place(name)
        placed.solve(**inputs)
        assert words in placed.said("error")[0]


def test_an_older_component_still_works_and_says_so(metres):
    script = COMPONENTS["Sections"].script.replace(f'"{loftsman.__version__}"', '"0.0.9"').replace(", x=x", "")
    placed = metres.place("Sections", script)
    assert placed.solve(hull=metres.run("Hull", geometry=metres.drawn(bilge()))["hull"])["curves"]
    assert "0.0.9" in placed.said("warning")[0]


@pytest.mark.parametrize(
    ("name", "units", "smaller"),
    [
        pytest.param("plates", "Millimeters", {}, marks=pytest.mark.lengthy),
        ("resistance and bulb", "Meters", {"panels": 600, "starts": 1}),
    ],
)
@pytest.mark.slow
def test_an_example_runs_from_end_to_end(double, command, tmp_path, name, units, smaller):
    assert command("grasshopper", "build", "--out", tmp_path).code == 0
    (file,) = (each for each in (tmp_path / "examples").glob("*.gh") if each.stem.replace("_", " ") == name)
    canvas, data = double.Canvas(units, file), {}
    for node in read_definition(file.read_bytes()):
        if node.component is None:
            value = True if node.value is False else node.value
            data[node.output_ids[0]] = {(0,): value.splitlines() if isinstance(value, str) else [value]}
            continue
        inputs = {key: data[source] for key, sources in node.sources.items() for source in sources}
        inputs |= {each.name: smaller[each.name] for each in node.component.inputs if each.name in smaller}
        outputs = (placed := double.Placed(canvas, node.component)).settle(**inputs)
        assert not placed.said("error")
        assert all(outputs.values()), node.name
        data |= zip(node.output_ids, outputs.values())
    assert len(list(tmp_path.rglob("cut/*.dxf"))) > 50 or name != "plates"

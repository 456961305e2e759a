"""Cutting files, read back by ezdxf."""

import io
from dataclasses import replace

import ezdxf
import numpy as np
import pytest

from loftsman import InputError
from loftsman._settings import checked
from loftsman.formats.shop.cutting_dxf import part_dxf
from loftsman.formats.shop.dxf_style import DxfStyle
from loftsman.plates.part import Label, Mark, Part

ANGLES = np.linspace(-0.3, 0.3, 200)
PART = Part(
    "A01-P",
    0.012,
    "AH36",
    np.array([[0, 0, 0], [2, 0, 1], [2, 1, 0], [0, 1, 0]], float),
    holes=(np.array([[1.8, 0.5, 1], [2.2, 0.5, 1]]),),
    marks=(Mark("frames", "12", np.column_stack([np.cos(ANGLES), 0.5 + np.sin(ANGLES)])),),
    labels=(Label("A01-P", 0.5, 0.5, 0.05, 0.0),),
)


def read(tmp_path, part=PART, **style):
    (tmp_path / "part.dxf").write_bytes(part_dxf(part, DxfStyle(**style)))
    document = ezdxf.readfile(tmp_path / "part.dxf")
    assert not document.audit().has_errors
    return document, document.modelspace().groupby("layer")


@pytest.mark.parametrize(("version", "entity"), [("R2010", "LWPOLYLINE"), ("R12", "POLYLINE")])
def test_arcs_stay_arcs_in_millimetres(tmp_path, version, entity):
    document, layers = read(tmp_path, version=version)
    (cut,), (hole,), (frame,) = layers["CUT"], layers["HOLES"], layers["FRAMES"]
    assert document.acad_release == version and cut.dxftype() == entity
    assert cut.is_closed and hole.is_closed and not frame.is_closed
    (end,) = (piece for piece in cut.virtual_entities() if piece.dxftype() == "ARC")
    assert end.dxf.center.isclose((2000, 500)) and end.dxf.radius == pytest.approx(500)
    assert end.dxf.start_angle % 360 == pytest.approx(270)
    (arc,) = frame.virtual_entities()
    assert arc.dxf.radius == pytest.approx(1000, abs=1)
    assert document.header["$EXTMAX"][0] == pytest.approx(2500, abs=1)
    assert layers["SHEET"][0].dxf.text == "UNITS: MM" if version == "R12" else document.units == ezdxf.units.MM


@pytest.mark.parametrize("version", ["R2010", "R12"])
def test_handles_are_unique_and_nothing_needs_repair(version):
    lines = part_dxf(PART, DxfStyle(version=version)).decode().splitlines()
    tags = zip(map(int, lines[::2]), lines[1::2])
    seed, *handles = (int(value, 16) for code, value in tags if code == 5 and value)
    assert len(set(handles)) == len(handles) and max(handles) < seed
    assert not any("e+77" in line for line in lines)
    assert not ezdxf.read(io.StringIO("\n".join(lines))).audit().has_fixes


def test_names_that_look_like_the_blanks_fields_are_kept(tmp_path):
    part = replace(PART, labels=(Label("{owner} {", 1, 1, 0.1, 0),))
    document, layers = read(tmp_path, part, layers={"cut": "{left}", "holes": "1e+77", "frames": "ENTITIES"})
    assert set(layers) == {"{left}", "1e+77", "ENTITIES", "TEXT"}
    assert all(name in document.layers for name in layers)
    assert layers["TEXT"][0].dxf.text == "{owner} {"


def test_the_shops_own_layers(tmp_path):
    _, layers = read(tmp_path, layers={"cut": "Außen 1", "holes": 0, "frames": "Mark", "text": "Mark"})
    assert {name: len(items) for name, items in layers.items()} == {"Außen 1": 1, "0": 1, "Mark": 2}


@pytest.mark.parametrize(
    ("style", "words"),
    [
        ({"layers": {"text": "cut"}}, "torch would cut `text`"),
        ({"layers": {"holes": "Frames"}}, "torch would cut `frames`"),
        ({"layers": {"cuts": "A"}}, "no kind of line"),
        ({"layers": {"cut": "A/B"}}, "no layer name"),
        ({"layers": {"cut": "A\n0"}}, "no layer name"),
        ({"layers": {"cut": ""}}, "no layer name"),
        ({"layers": {"cut": "Außen"}, "version": "R12"}, "no layer name in DXF R12"),
        ({"version": "R14"}, "R2010"),
    ],
)
def test_unusable_styles_are_refused(style, words):
    with pytest.raises(InputError, match=words):
        checked(DxfStyle, **style)


@pytest.mark.parametrize("kind", ["cut", "holes", "paint"])
def test_a_mark_is_never_cut(kind):
    with pytest.raises(InputError, match="A01-P"):
        part_dxf(replace(PART, marks=(Mark(kind, "deck", np.eye(2)),)))


@pytest.mark.parametrize("version", ["R2010", "R12"])
def test_text_stays_text(tmp_path, version):
    texts = {"a\n0\nEOF\0": "a 0 EOF", "Ærø 船": "Ærø 船", "5%%d": "5%%%%%%d", r"\U+0041": r"\U+0041"}
    _, layers = read(
        tmp_path, replace(PART, labels=tuple(Label(text, 1, 1, 0.1, 0) for text in texts)), version=version
    )
    assert [ezdxf.decode_dxf_unicode(text.dxf.text) for text in layers["TEXT"]] == list(texts.values())

import struct
import zlib
from dataclasses import replace
from pathlib import Path
from uuid import UUID
from xml.etree.ElementTree import canonicalize

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from definitions import read_definition, read_xml
from loftsman.errors import InputError
from loftsman_plugin.grasshopper.packaging.binary_archive import inflate, read_binary, write_binary
from loftsman_plugin.grasshopper.packaging.building import built_components, read_component
from loftsman_plugin.grasshopper.packaging.chunks import RECORDS, Chunk, Item, Kind, chunk
from loftsman_plugin.grasshopper.packaging.xml_archive import write_xml

SAMPLES = Path(__file__).resolve().parents[3] / "shared" / "data" / "grasshopper"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="../shared/data is not beside this checkout")

TEXT = st.text(st.characters(min_codepoint=32, max_codepoint=0xD7FF) | st.sampled_from("\n\t⚓🚢"), max_size=200)
INT32 = st.integers(-(2**31), 2**31 - 1)
VALUES = {
    Kind.BOOL: st.booleans(),
    Kind.BYTE: st.integers(0, 255),
    Kind.INT32: INT32,
    Kind.INT64: st.integers(-(2**63), 2**63 - 1),
    Kind.SINGLE: st.floats(width=32, allow_nan=False),
    Kind.DOUBLE: st.floats(allow_nan=False),
    Kind.DATE: st.integers(0, 2**61),
    Kind.GUID: st.uuids(),
    Kind.STRING: TEXT | st.just(" two\r\nlines "),
    Kind.BYTEARRAY: st.binary(),
    Kind.DRAWING_BITMAP: st.binary(),
    Kind.DRAWING_COLOR: st.integers(0, 2**32 - 1),
}
VALUES |= {kind: st.tuples(*[VALUES[field]] * len(names)) for kind, (field, names) in RECORDS.items()}
ITEMS = st.lists(st.one_of([st.builds(Item, TEXT, st.just(kind), VALUES[kind], INT32) for kind in Kind]), max_size=6)
TREES = st.recursive(
    st.builds(Chunk, TEXT, ITEMS.map(tuple)),
    lambda trees: st.builds(Chunk, TEXT, ITEMS.map(tuple), st.lists(trees, max_size=3).map(tuple), INT32),
    max_leaves=5,
)
EDITS = st.lists(st.tuples(st.integers(0, 10**6), st.integers(0, 255)), min_size=1, max_size=4)


def deflated(plain):
    return zlib.compress(plain)[2:-4]


def edited(data, edits):
    data = bytearray(data)
    for place, byte in edits:
        data[place % len(data)] = byte
    return bytes(data)


def sorted_afresh(tree):
    return chunk(tree.name, *reversed(tree.items), *map(sorted_afresh, tree.chunks), index=tree.index)


@needs_samples
@pytest.mark.parametrize("name", ["TestUserObjectCpy.ghuser", "Test_KitchenSink.ghuser"])
def test_real_user_objects_are_reproduced_byte_for_byte(name):
    outer = (SAMPLES / name).read_bytes()
    for data in (outer, read_binary(outer).value("Object", bytes)):
        tree = read_binary(data)
        assert zlib.decompress(write_binary(tree), -15) == zlib.decompress(data, -15)
        assert sorted_afresh(tree) == tree
        assert read_xml(write_xml(tree)) == tree


@needs_samples
@pytest.mark.parametrize("name", ["cpythondoc.ghx", "unnamed_fullfile.ghx"])
def test_real_xml_definitions_lose_nothing_through_the_binary_form(name):
    data = (SAMPLES / name).read_bytes()
    tree = read_xml(data)
    again = write_xml(read_binary(write_binary(tree)))
    assert read_xml(again) == tree == sorted_afresh(tree)
    ours, theirs = (canonicalize(each.decode("utf-8-sig"), strip_text=True) for each in (again, data))
    assert ours == theirs


def test_the_bytes_are_laid_out_as_dot_net_writes_them():
    guid = UUID("00112233-4455-6677-8899-aabbccddeeff")
    tree = chunk("R", Item("c", Kind.DRAWING_COLOR, 0x64FF0102), B="é" * 100, a=guid)
    expected = b"\x01R" + struct.pack("<3i", -1, 3, 0)
    expected += b"\x01a" + struct.pack("<2i", -1, 9) + bytes.fromhex("33221100554477668899aabbccddeeff")
    expected += b"\x01B" + struct.pack("<2i", -1, 10) + b"\xc8\x01" + b"\xc3\xa9" * 100
    expected += b"\x01c" + struct.pack("<2i", -1, 36) + b"\x02\x01\xff\x64"
    assert inflate(write_binary(tree)) == expected
    assert b"<ARGB>100;255;1;2</ARGB>" in write_xml(tree)


@settings(max_examples=60)
@given(TREES)
def test_any_tree_survives_both_forms(tree):
    assert read_binary(write_binary(tree)) == tree
    assert read_xml(write_xml(tree)) == tree


@given(TREES, st.floats(0, 1, exclude_max=True))
def test_a_file_that_is_cut_short_is_refused(tree, share):
    binary, xml = write_binary(tree), write_xml(tree)
    plain = inflate(binary)
    for read, data in [(read_binary, binary), (read_xml, xml), (lambda cut: read_binary(deflated(cut)), plain)]:
        with pytest.raises(InputError, match="not a whole Grasshopper file"):
            read(data[: int(share * len(data))])


@pytest.fixture(scope="module")
def user_object():
    return read_binary(built_components()["Sections"])


@settings(max_examples=200)
@given(edits=EDITS)
def test_damage_raises_nothing_but_an_input_error(user_object, edits):
    inner = user_object.value("Object", bytes)
    broken = deflated(edited(inflate(inner), edits))
    items = tuple(replace(item, value=broken) if item.name == "Object" else item for item in user_object.items)
    attempts = [
        (read_component, write_binary(replace(user_object, items=items))),
        (read_component, edited(write_binary(user_object), edits)),
        (read_xml, edited(write_xml(read_binary(inner)), edits)),
    ]
    for read, data in attempts:
        try:
            read(data)
        except InputError as error:
            assert error.remedy


def xml_item(code, text):
    return f'<Archive name="R"><items count="1"><item name="a" type_code="{code}">{text}</item></items></Archive>'


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "cut short"),
        (b"\xff not deflated", "cannot be inflated"),
        (deflated(b"\x00" + struct.pack("<3i", -1, 0, 0) + b"x"), "follows its last chunk"),
        (deflated(b"\x00" + struct.pack("<3i", -1, -1, 0)), "negative count"),
        (deflated(b"\x00" + struct.pack("<3i", -1, 2**31 - 1, 0)), "past the end"),
        (deflated((b"\x00" + struct.pack("<3i", -1, 0, 1)) * 5000), "100 deep"),
        (deflated(b"\xff" * 9), "no length"),
        (write_binary(chunk("Root")), "Root has no Definition"),
        (b'<?xml version="1.0"?><svg/>', "not an Archive"),
        (b'<?xml version="1.0"?><!DOCTYPE Archive><Archive/>', "document type"),
        (b'<Archive name="R"><items count="2"/></Archive>', "as many items"),
        (xml_item(99, "").encode(), "type 99"),
        (xml_item(3, 2**31).encode(), "the item 'a' cannot be read"),
        (xml_item(1, "perhaps").encode(), "the item 'a' cannot be read"),
    ],
)
def test_each_kind_of_damage_is_named(data, cause):
    with pytest.raises(InputError, match=cause):
        read_definition(data)


def test_text_that_xml_cannot_hold_is_refused():
    with pytest.raises(InputError, match="XML cannot hold"):
        write_xml(chunk("Root", Name="bell\x07"))

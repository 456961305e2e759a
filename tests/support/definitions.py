"""Reading a .gh or a .ghx as nodes and wires, so that it can be checked and run without Grasshopper."""

from __future__ import annotations

import base64
import struct
from dataclasses import dataclass
from typing import Any
from uuid import UUID
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from loftsman.errors import InputError
from loftsman_plugin.grasshopper.packaging.binary_archive import read_binary
from loftsman_plugin.grasshopper.packaging.chunks import (
    DEEPEST,
    NO_INDEX,
    NUMBERS,
    RECORDS,
    Chunk,
    Item,
    Kind,
    damage_error,
    decoding,
    kind_of,
)
from loftsman_plugin.grasshopper.packaging.drafting import PANEL, SLIDER, TOGGLE
from loftsman_plugin.grasshopper.packaging.examples import example_files
from loftsman_plugin.grasshopper.packaging.script_component import SCRIPT_COMPONENT, Component, component_in
from loftsman_plugin.grasshopper.packaging.xml_archive import BASE64_TAGS


@dataclass(frozen=True)
class Node:
    """A script component, or a panel, slider or toggle, whose name is its label.

    `output_ids` are in the order of the outputs. `sources` gives those wired to each input; a panel that shows
    what is wired to it has one input, "input".
    """

    name: str
    output_ids: tuple[UUID, ...]
    sources: dict[str, tuple[UUID, ...]]
    value: str | float | bool | None = None
    component: Component | None = None


def example_definitions() -> dict[str, bytes]:
    """The contents of each example's .gh, by its name without that ending."""
    return {name.removesuffix(".gh"): data for name, data in example_files().items() if name.endswith(".gh")}


def read_definition(data: bytes) -> list[Node]:
    """The nodes of a .gh or a .ghx, each after all that feed it."""
    is_xml = data.removeprefix(b"\xef\xbb\xbf").startswith((b"<?xml", b"<Archive"))
    root = read_xml(data) if is_xml else read_binary(data)
    waiting = [_node(stored) for stored in root.child("Definition").child("DefinitionObjects").children("Object")]
    outputs = {output for node in waiting for output in node.output_ids}
    for node in waiting:
        for name, sources in node.sources.items():
            if not outputs.issuperset(sources):
                raise InputError(f"the wire into {name} comes from nothing", "Wire it again", node.name)
    ordered: list[Node] = []
    while waiting:
        solved = {output for node in ordered for output in node.output_ids}
        ready = [node for node in waiting if all(map(solved.issuperset, node.sources.values()))]
        if not ready:
            raise InputError("the wires run in a loop", "Take one out", waiting[0].name)
        ordered += ready
        waiting = [node for node in waiting if node not in ready]
    return ordered


def _node(stored: Chunk) -> Node:
    kind, container = stored.value("GUID", UUID), stored.child("Container")
    if kind == SCRIPT_COMPONENT:
        component, parameters = component_in(container), container.child("ParameterData")
        outputs = tuple(output.value("InstanceGuid", UUID) for output in parameters.children("OutputParam"))
        sources = {
            stored_input.value("NickName", str): stored_input.values("Source")
            for stored_input in parameters.children("InputParam")
        }
        return Node(component.name, outputs, sources, component=component)
    if kind == PANEL:
        value = container.value("UserText", str)
    elif kind == SLIDER:
        value = container.child("Slider").value("Value", float)
    elif kind == TOGGLE:
        value = container.value("ToggleValue", bool)
    else:
        cause = "it is not a Rhino 8 script, a panel, a slider or a toggle"
        raise InputError(cause, "Open this definition in Grasshopper", stored.value("Name", str))
    shown = {"input": container.values("Source")} if container.values("Source") else {}
    return Node(container.value("NickName", str), (container.value("InstanceGuid", UUID),), shown, value)


def read_xml(data: bytes) -> Chunk:
    with decoding("its text"):
        text = data.decode("utf-8-sig")
    if "<!DOCTYPE" in text:
        raise damage_error("it declares a document type")
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise damage_error(f"its XML is broken ({error})") from None
    if root.tag != "Archive":
        raise damage_error("its XML is not an Archive")
    return _read_chunk(root, depth=0)


def _read_chunk(element: Element, depth: int) -> Chunk:
    if depth > DEEPEST:
        raise damage_error(f"its chunks are more than {DEEPEST} deep")
    with decoding(f"the chunk {element.get('name')!r}"):
        items = tuple(map(_read_item, _children(element, "item")))
        chunks = tuple(_read_chunk(child, depth + 1) for child in _children(element, "chunk"))
        return Chunk(element.attrib["name"], items, chunks, _read_index(element))


def _children(element: Element, tag: str) -> list[Element]:
    found = element.findall(f"{tag}s/{tag}")
    if len(found) != sum(int(group.attrib["count"]) for group in element.findall(f"{tag}s")):
        raise damage_error(f"the chunk {element.get('name')!r} does not hold as many {tag}s as it says")
    return found


def _read_index(element: Element) -> int:
    return _read_number(Kind.INT32, element.get("index", str(NO_INDEX)))


def _read_item(element: Element) -> Item:
    with decoding(f"the item {element.get('name')!r}"):
        name = element.attrib["name"]
        kind = kind_of(int(element.attrib["type_code"]), name)
        return Item(name, kind, _read_value(kind, element), _read_index(element))


def _read_value(kind: Kind, element: Element) -> Any:
    text, fields = element.text or "", {child.tag: child.text or "" for child in element}
    if kind in RECORDS:
        field_kind, names = RECORDS[kind]
        return tuple(_read_number(field_kind, fields[name]) for name in names)
    if kind in BASE64_TAGS:
        return base64.b64decode("".join(fields[BASE64_TAGS[kind]].split()), validate=True)
    if kind is Kind.DRAWING_COLOR:
        alpha, red, green, blue = map(int, fields["ARGB"].split(";"))
        return int.from_bytes(bytes([alpha, red, green, blue]), "big")
    if kind is Kind.GUID:
        return UUID(text)
    return text if kind is Kind.STRING else _read_number(kind, text)


def _read_number(kind: Kind, text: str) -> Any:
    """To the precision, and within the range, of the binary form."""
    if kind is Kind.BOOL:
        return {"true": True, "false": False}[text.strip().lower()]
    layout = f"<{NUMBERS[kind]}"
    try:
        return struct.unpack(layout, struct.pack(layout, float(text) if layout[1] in "fd" else int(text)))[0]
    except struct.error as error:
        raise ValueError(text) from error

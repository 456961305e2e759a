"""Writing a tree of chunks as XML, which is what a .ghx file holds."""

from __future__ import annotations

import base64
import re
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from loftsman.errors import InputError
from loftsman_plugin.grasshopper.packaging.chunks import (
    NO_INDEX,
    RECORDS,
    Chunk,
    Item,
    Kind,
)

_DECLARATION = '<?xml version="1.0" encoding="utf-8" standalone="yes"?>\n'
BASE64_TAGS = {Kind.BYTEARRAY: "stream", Kind.DRAWING_BITMAP: "bitmap"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_DOT_NET_SPELLING = {"inf": "Infinity", "-inf": "-Infinity", "nan": "NaN"}


def write_xml(root: Chunk) -> bytes:
    """The contents of a .ghx. Text that XML cannot hold is an `InputError`."""
    element = _chunk_element("Archive", root)
    ElementTree.indent(element)
    text = ElementTree.tostring(element, encoding="unicode")
    if found := _NOT_IN_XML.search(text):
        raise InputError(f"XML cannot hold the character {found.group()!r}", "Write the binary form")
    # A parser would turn a bare carriage return into a line feed.
    return (_DECLARATION + text.replace("\r", "&#13;")).encode("utf-8-sig")


def _names(part: Chunk | Item) -> dict[str, str]:
    return {"name": part.name, **({} if part.index == NO_INDEX else {"index": str(part.index)})}


def _chunk_element(tag: str, chunk: Chunk) -> Element:
    element = Element(tag, _names(chunk))
    if chunk.items:
        SubElement(element, "items", count=str(len(chunk.items))).extend([_item_element(item) for item in chunk.items])
    if chunk.chunks:
        children = [_chunk_element("chunk", child) for child in chunk.chunks]
        SubElement(element, "chunks", count=str(len(children))).extend(children)
    return element


def _item_element(item: Item) -> Element:
    """A plain value is the element's text. A tuple, bytes or a colour goes in elements within it."""
    kind, value = item.kind, item.value
    element = Element("item", _names(item), type_name=f"gh_{kind.name.lower()}", type_code=str(kind.value))
    if kind in RECORDS:
        field_kind, names = RECORDS[kind]
        for name, field in zip(names, value):
            SubElement(element, name).text = _value_text(field_kind, field)
    elif kind in BASE64_TAGS:
        SubElement(element, BASE64_TAGS[kind], length=str(len(value))).text = base64.b64encode(value).decode()
    elif kind is Kind.DRAWING_COLOR:
        SubElement(element, "ARGB").text = ";".join(map(str, value.to_bytes(4, "big")))
    else:
        element.text = _value_text(kind, value)
    return element


def _value_text(kind: Kind, value: Any) -> str:
    """A value as .NET reads it, with the fewest figures that give the same number back."""
    if kind in (Kind.SINGLE, Kind.DOUBLE):
        shortest = np.format_float_positional(np.float32(value) if kind is Kind.SINGLE else float(value), trim="-")
        return _DOT_NET_SPELLING.get(shortest, shortest)
    return str(value).lower() if kind is Kind.BOOL else str(value)

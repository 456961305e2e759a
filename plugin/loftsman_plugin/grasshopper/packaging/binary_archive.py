"""The binary form of .gh and .ghuser files: little-endian, and deflated with no header."""

from __future__ import annotations

import struct
import zlib
from typing import Any
from uuid import UUID

from loftsman_plugin.grasshopper.packaging.chunks import (
    DEEPEST,
    NUMBERS,
    RECORDS,
    Chunk,
    Item,
    Kind,
    damage_error,
    decoding,
    kind_of,
)

# In bytes, once inflated. It keeps a small damaged file from filling the memory.
_LARGEST = 256 * 2**20
_NO_HEADER = -zlib.MAX_WBITS
# The length of a text is written seven bits to a byte, lowest first. The top bit says that another byte follows.
_SEVEN_BITS = 0x7F
_MORE_FOLLOWS = 0x80


def read_binary(data: bytes) -> Chunk:
    """The tree in a .gh or a .ghuser. A file that is not whole is an `InputError`."""
    stream = _Stream(inflate(data))
    root = stream.chunk(depth=0)
    if stream.position != len(stream.data):
        raise damage_error("something follows its last chunk")
    return root


def write_binary(root: Chunk) -> bytes:
    compressor = zlib.compressobj(9, zlib.DEFLATED, _NO_HEADER)
    return compressor.compress(_chunk(root)) + compressor.flush()


def inflate(data: bytes) -> bytes:
    """A file's bytes without their compression."""
    decompressor = zlib.decompressobj(_NO_HEADER)
    try:
        plain = decompressor.decompress(data, _LARGEST)
    except zlib.error:
        raise damage_error("it cannot be inflated") from None
    if not decompressor.eof:
        raise damage_error("it is cut short" if len(plain) < _LARGEST else f"it inflates to over {_LARGEST >> 20} MB")
    return plain


class _Stream:
    """Inflated bytes, read in order. Each method reads one thing, and moves past it."""

    def __init__(self, data: bytes) -> None:
        self.data, self.position = data, 0

    def take(self, count: int) -> bytes:
        if not 0 <= count <= len(self.data) - self.position:
            raise damage_error(f"the value at byte {self.position} runs past the end")
        self.position += count
        return self.data[self.position - count : self.position]

    def unpack(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack(f"<{layout}", self.take(struct.calcsize(f"<{layout}")))

    def text(self) -> str:
        """Its length comes first, seven bits to a byte."""
        length = 0
        for shift in range(0, 35, 7):
            (byte,) = self.take(1)
            length |= (byte & _SEVEN_BITS) << shift
            if byte < _MORE_FOLLOWS:
                with decoding(f"the text at byte {self.position}"):
                    return self.take(length).decode("utf-8")
        raise damage_error(f"the text at byte {self.position} has no length")

    def chunk(self, depth: int) -> Chunk:
        """A chunk with all that is in it. `depth` is how many chunks it lies within."""
        name = self.text()
        index, item_count, chunk_count = self.unpack("3i")
        if min(item_count, chunk_count) < 0:
            raise damage_error(f"the chunk {name!r} has a negative count")
        if depth > DEEPEST:
            raise damage_error(f"its chunks are more than {DEEPEST} deep")
        items = tuple(self.item() for _ in range(item_count))
        return Chunk(name, items, tuple(self.chunk(depth + 1) for _ in range(chunk_count)), index)

    def item(self) -> Item:
        name = self.text()
        index, code = self.unpack("2i")
        kind = kind_of(code, name)
        return Item(name, kind, self.value(kind), index)

    def value(self, kind: Kind) -> Any:
        """An item's value. Bytes and bitmaps have their length first."""
        if kind in NUMBERS:
            return self.unpack(NUMBERS[kind])[0]
        if kind in RECORDS:
            field_kind, fields = RECORDS[kind]
            return self.unpack(NUMBERS[field_kind] * len(fields))
        if kind is Kind.GUID:
            return UUID(bytes_le=self.take(16))
        return self.text() if kind is Kind.STRING else self.take(*self.unpack("i"))


def _chunk(chunk: Chunk) -> bytes:
    parts = [_text(chunk.name), struct.pack("<3i", chunk.index, len(chunk.items), len(chunk.chunks))]
    for item in chunk.items:
        parts += [_text(item.name), struct.pack("<2i", item.index, item.kind), _value(item.kind, item.value)]
    return b"".join([*parts, *map(_chunk, chunk.chunks)])


def _value(kind: Kind, value: Any) -> bytes:
    if kind in NUMBERS:
        return struct.pack(f"<{NUMBERS[kind]}", value)
    if kind in RECORDS:
        field_kind, fields = RECORDS[kind]
        return struct.pack(f"<{len(fields)}{NUMBERS[field_kind]}", *value)
    if kind is Kind.GUID:
        return value.bytes_le
    return _text(value) if kind is Kind.STRING else struct.pack("<i", len(value)) + value


def _text(text: str) -> bytes:
    encoded = text.encode("utf-8")
    length = len(encoded)
    prefix = bytearray()
    while length >= _MORE_FOLLOWS:
        prefix.append(length & _SEVEN_BITS | _MORE_FOLLOWS)
        length >>= 7
    return bytes([*prefix, length]) + encoded

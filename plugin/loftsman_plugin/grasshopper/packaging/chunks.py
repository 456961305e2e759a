"""The tree that every Grasshopper file holds: named chunks of typed items."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import IntEnum
from typing import Any
from uuid import UUID, uuid5

from loftsman.errors import InputError

NO_INDEX = -1
# A file whose chunks lie deeper is taken as damaged, before it can overflow the stack.
DEEPEST = 100
# All of Loftsman's GUIDs are derived from this one.
_LOFTSMAN = UUID("6f0a1c5e-3b7d-4e52-9c18-4d2b8a7e51f3")


class Kind(IntEnum):
    """GH_IO's type codes, under its own names."""

    BOOL = 1
    BYTE = 2
    INT32 = 3
    INT64 = 4
    SINGLE = 5
    DOUBLE = 6
    DATE = 8
    GUID = 9
    STRING = 10
    BYTEARRAY = 20
    DRAWING_POINT = 30
    DRAWING_POINTF = 31
    DRAWING_SIZE = 32
    DRAWING_SIZEF = 33
    DRAWING_RECTANGLE = 34
    DRAWING_RECTANGLEF = 35
    DRAWING_COLOR = 36
    DRAWING_BITMAP = 37
    VERSION = 80


# As `struct` spells them. A date is a count of 100 ns since the year 1, and a colour is 0xAARRGGBB.
NUMBERS = {
    Kind.BOOL: "?",
    Kind.BYTE: "B",
    Kind.INT32: "i",
    Kind.INT64: "q",
    Kind.SINGLE: "f",
    Kind.DOUBLE: "d",
    Kind.DATE: "q",
    Kind.DRAWING_COLOR: "I",
}
# The kind and the names of the fields of each value that is a tuple.
RECORDS = {
    Kind.DRAWING_POINT: (Kind.INT32, ("X", "Y")),
    Kind.DRAWING_POINTF: (Kind.SINGLE, ("X", "Y")),
    Kind.DRAWING_SIZE: (Kind.INT32, ("W", "H")),
    Kind.DRAWING_SIZEF: (Kind.SINGLE, ("W", "H")),
    Kind.DRAWING_RECTANGLE: (Kind.INT32, ("X", "Y", "W", "H")),
    Kind.DRAWING_RECTANGLEF: (Kind.SINGLE, ("X", "Y", "W", "H")),
    Kind.VERSION: (Kind.INT32, ("Major", "Minor", "Revision")),
}
_PLAIN = {
    bool: Kind.BOOL,
    int: Kind.INT32,
    float: Kind.DOUBLE,
    UUID: Kind.GUID,
    str: Kind.STRING,
    bytes: Kind.BYTEARRAY,
}


@dataclass(frozen=True)
class Item:
    """One named value. `index` tells it from others of the same name."""

    name: str
    kind: Kind
    value: Any
    index: int = NO_INDEX


@dataclass(frozen=True)
class Chunk:
    """A named branch of the tree. `index` tells it from others of the same name."""

    name: str
    items: tuple[Item, ...] = ()
    chunks: tuple[Chunk, ...] = ()
    index: int = NO_INDEX

    def values(self, name: str) -> tuple[Any, ...]:
        return tuple(item.value for item in self.items if item.name == name)

    def value(self, name: str, expected: type) -> Any:
        """The first value of this name, which must be there and be of this type."""
        found = self.values(name)
        if not found or not isinstance(found[0], expected):
            raise damage_error(f"{self.name} has no {name} of type {expected.__name__}")
        return found[0]

    def children(self, name: str) -> tuple[Chunk, ...]:
        return tuple(child for child in self.chunks if child.name == name)

    def child(self, name: str) -> Chunk:
        if not self.children(name):
            raise damage_error(f"{self.name} has no {name}")
        return self.children(name)[0]


def chunk(name: str, *parts: Chunk | Item, index: int = NO_INDEX, **values: object) -> Chunk:
    """Plain `values` become items, and the items are put in the order that Grasshopper writes them in."""
    items = [part for part in parts if isinstance(part, Item)]
    items += [Item(key, _PLAIN[type(value)], value) for key, value in values.items()]
    items.sort(key=lambda item: (item.name.lower(), item.index))
    return Chunk(name, tuple(items), tuple(part for part in parts if isinstance(part, Chunk)), index)


def numbered_items(name: str, guids: Iterable[UUID]) -> list[Item]:
    return [Item(name, Kind.GUID, guid, index) for index, guid in enumerate(guids)]


def guid_for(*names: str) -> UUID:
    """A GUID that follows from these names, and so is the same in every build."""
    return uuid5(_LOFTSMAN, "/".join(names))


def kind_of(code: int, name: str) -> Kind:
    """The kind with this type code. `name` is that of the item, for an error."""
    try:
        return Kind(code)
    except ValueError:
        raise InputError(
            f"the item {name!r} is of type {code}, which Loftsman does not read",
            "Open the file in Grasshopper, which will say whether it is damaged",
        ) from None


def damage_error(cause: str) -> InputError:
    return InputError(f"this is not a whole Grasshopper file: {cause}", "Build it, or save it from Grasshopper, again")


@contextmanager
def decoding(what: str) -> Iterator[None]:
    """Report a value that cannot be decoded as damage to the file."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, LookupError, OverflowError):
        raise damage_error(f"{what} cannot be read") from None

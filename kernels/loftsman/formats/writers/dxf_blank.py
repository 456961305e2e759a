"""All of a DXF but its entities. ezdxf takes far longer to make this than a plate's lines take to write."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from uuid import uuid4

import ezdxf

# Numbers that no drawing has. They hold the places of those that differ from one drawing to the next.
_STAND_INS = {
    name: float(f"{digit}e77") for digit, name in enumerate(("left", "bottom", "right", "top", "x", "y", "height"), 1)
}
# The variables of the header that differ likewise, and their fields in the template.
_HEADER_FIELDS = {"$HANDSEED": "next_handle", "$FINGERPRINTGUID": "fingerprint", "$VERSIONGUID": "revision"}
# The group code of a header variable's name.
_VARIABLE_CODE = 9
# The group codes of coordinates and sizes. Under any other code, a stand-in's digits are a layer's name.
_NUMBER_CODES = range(10, 60)
# A hull's drawings use a dozen or two different sets of layers.
_BLANKS_KEPT = 64


@dataclass(frozen=True)
class BlankDxf:
    """An empty drawing.

    Attributes:
        template: Its text, with fields for `str.format`.
        model_space: The handle of the block that the entities belong to.
        first_handle: The lowest that is free for an entity.
        encoding: Of the file.
    """

    template: str
    model_space: str
    first_handle: int
    encoding: str

    def filled(self, entities: Sequence[str], extents: Sequence[float], view_height: float) -> bytes:
        """The bytes of the drawing with these entities, each of which is text with the fields `handle` and `owner`.

        `extents` are the left, bottom, right and top. The view opens on their middle, and is `view_height` high.
        """
        left, bottom, right, top = extents
        numbered = enumerate(entities, self.first_handle)
        text = self.template.format(
            entities="".join(entity.format(handle=handle, owner=self.model_space) for handle, entity in numbered),
            next_handle=f"{self.first_handle + len(entities):X}",
            fingerprint=_guid(),
            revision=_guid(),
            left=left,
            bottom=bottom,
            right=right,
            top=top,
            x=(left + right) / 2,
            y=(bottom + top) / 2,
            height=view_height,
        )
        # What R12's code page lacks becomes \U+ codes, which CAD programs read back.
        return text.encode(self.encoding, errors="dxfreplace")


@lru_cache(maxsize=_BLANKS_KEPT)
def blank(version: str, layers: tuple[tuple[str, int], ...]) -> BlankDxf:
    """An empty drawing in millimetres, of a version such as "R12". Each layer is a name and a colour number."""
    document = ezdxf.new(version, units=0 if version == "R12" else ezdxf.units.MM)
    if version != "R12":
        document.header["$MEASUREMENT"] = 1
    for name, colour in layers:
        if name not in document.layers:
            document.layers.add(name, color=colour)
    low = _STAND_INS["left"], _STAND_INS["bottom"], 0
    high = _STAND_INS["right"], _STAND_INS["top"], 0
    document.modelspace().reset_extents(low, high)
    document.header["$EXTMIN"], document.header["$EXTMAX"] = low, high
    document.set_modelspace_vport(_STAND_INS["height"], (_STAND_INS["x"], _STAND_INS["y"]))
    stream = io.StringIO()
    document.write(stream)
    first_handle = int(document.header["$HANDSEED"], 16)
    return BlankDxf(
        _template(stream.getvalue()), document.modelspace().layout_key, first_handle, document.output_encoding
    )


def escape_braces(text: str) -> str:
    """Text that `str.format` gives back as it is."""
    return text.replace("{", "{{").replace("}", "}}")


def _template(text: str) -> str:
    """A DXF's text with fields in place of its stand-ins and changing variables, and one for its entities."""
    lines = escape_braces(text).rstrip("\n").split("\n")
    fields = {str(number): name for name, number in _STAND_INS.items()}
    tags = []
    previous_code, previous_value = 0, ""
    for code, value in zip(map(int, lines[::2]), lines[1::2]):
        line = f"{value}\n"
        if previous_code == _VARIABLE_CODE and previous_value in _HEADER_FIELDS:
            line = f"{{{_HEADER_FIELDS[previous_value]}}}\n"
        elif code in _NUMBER_CODES and value in fields:
            line = f"{{{fields[value]}}}\n"
        elif (previous_code, previous_value, value) == (0, "SECTION", "ENTITIES"):
            line += "{entities}"
        tags.append(f"{code:3}\n{line}")
        previous_code, previous_value = code, value
    return "".join(tags)


def _guid() -> str:
    return f"{{{uuid4()}}}".upper()

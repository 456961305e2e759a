"""A plate shop's choice of DXF version and layer names."""

from __future__ import annotations

import re
from typing import Any, Literal

from pydantic import Field, ValidationInfo, field_validator

from loftsman._settings import Settings
from loftsman.errors import InputError

# Each kind of line, with its AutoCAD colour number. Its layer is its name in capitals, unless the shop has another.
KINDS = {
    "cut": 1,
    "holes": 6,
    "frames": 5,
    "geodesic": 3,
    "marks": 4,
    "net": 8,
    "roll": 30,
    "heat": 12,
    "text": 7,
    "sheet": 9,
    "sight": 214,
}
# The kinds of line that a machine cuts.
CUTTING = ("cut", "holes")
# For each version, the pattern of a layer's name, and the same in words.
_NAMES = {
    "R12": (r"[A-Za-z0-9$_-]{1,31}", "up to 31 letters from A to Z, digits, $, _ and -"),
    "R2010": (r'(?! )[^<>/\\":;?*|,=`^]{1,255}(?<! )', 'none of < > / \\ " : ; ? * | , = ` ^, and no space at an end'),
}


class DxfStyle(Settings):
    """`layers` gives the shop's own name for any of the kinds of line. Kinds that are not cut may share a layer."""

    version: Literal["R2010", "R12"] = "R2010"
    layers: dict[str, str] = Field(default_factory=dict)

    @field_validator("version", mode="before")
    @classmethod
    def _in_capitals(cls, version: Any) -> Any:
        return version.upper() if isinstance(version, str) else version

    @field_validator("layers", mode="before")
    @classmethod
    def _numbers_as_names(cls, layers: Any) -> Any:
        if not isinstance(layers, dict):
            return layers
        return {str(kind).lower(): str(name) if type(name) is int else name for kind, name in layers.items()}

    @field_validator("layers")
    @classmethod
    def _usable(cls, layers: dict[str, str], given: ValidationInfo) -> dict[str, str]:
        """Refuse a name that the version does not allow, or that puts a mark on a layer which is cut."""
        version = given.data.get("version", "R2010")
        pattern, rule = _NAMES[version]
        for kind, name in layers.items():
            if kind not in KINDS:
                raise ValueError(f"There is no kind of line called {kind!r}. Use one of: {', '.join(KINDS)}")
            if not re.fullmatch(pattern, name) or not name.isprintable():
                raise ValueError(f"{name!r} is no layer name in DXF {version}, where a name has {rule}")
        # CAD programs ignore the case of a layer's name.
        names = {kind: layers.get(kind, kind).upper() for kind in KINDS}
        cut_layers = {names[kind] for kind in CUTTING}
        for kind in KINDS:
            if kind not in CUTTING and names[kind] in cut_layers:
                raise ValueError(f"The torch would cut `{kind}` on layer {names[kind]}. Give it another layer")
        return layers

    def layer(self, kind: str) -> str:
        """The name of the layer for a kind of line."""
        if kind not in KINDS:
            raise InputError(f"there is no kind of line called {kind!r}", f"Use one of: {', '.join(KINDS)}")
        name = self.layers.get(kind, kind.upper())
        return name.upper() if self.version == "R12" else name

"""A nested sheet's files, by their places in an output folder."""

from __future__ import annotations

from loftsman._messages import Caution, prefixed
from loftsman.formats.shop.dxf_style import DxfStyle
from loftsman.formats.shop.nc import essi, gcode
from loftsman.formats.shop.nest_dxf import nest_dxf
from loftsman.plates.nesting import Sheet
from loftsman.plates.toolpath import CuttingSettings, tool_path


def nest_file(sheet: Sheet, style: DxfStyle | None = None) -> dict[str, bytes]:
    """A sheet's drawing."""
    return {f"nest/{sheet.name}.dxf": nest_dxf(sheet, style)}


def nc_files(sheet: Sheet, cutting: CuttingSettings) -> tuple[dict[str, bytes], list[Caution]]:
    """A sheet's G-code and ESSI programs, and the warnings for the operator."""
    path = tool_path(sheet, cutting)
    files = {f"nc/{sheet.name}.nc": gcode(sheet, cutting, path), f"nc/{sheet.name}.essi": essi(sheet, cutting, path)}
    return files, [prefixed(f"Sheet {sheet.name}: ", warning) for warning in path.warnings]

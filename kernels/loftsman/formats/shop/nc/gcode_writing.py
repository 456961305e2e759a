"""G-code (EIA RS-274D) in absolute millimetres, with each arc's centre measured from its start."""

from __future__ import annotations

from loftsman._arrays import Array
from loftsman.formats.shop.nc.moves import Move, moves
from loftsman.formats.shop.nc.remarks import heading, per_minute, title
from loftsman.plates.nesting import Sheet
from loftsman.plates.toolpath import CuttingSettings, ToolPath, tool_path
from loftsman.plates.toolpath.settings import GCODE

_UNIT, _TOLERANCE = 1e-6, 5e-6


def gcode(sheet: Sheet, cutting: CuttingSettings | None = None, path: ToolPath | None = None) -> bytes:
    """Give `path` if you already have `tool_path(sheet, cutting)`."""
    cutting = cutting or CuttingSettings()
    path = path or tool_path(sheet, cutting)
    codes = {**GCODE, **cutting.gcode_codes}
    lines = [*(f"({remark})" for remark in heading(sheet, cutting)), "G21", "G90", "G40"]
    if path.marks:
        lines += ["(MARKING)", codes["marker_offset_on"]]
        for mark in path.marks:
            lines += _run(mark, cutting.marking_feed, [codes["marker_on"]], [codes["marker_off"]])
        lines.append(codes["marker_offset_off"])
    left, centred = ("G41", "G40") if cutting.compensation == "controller" else ("", "")
    for cut in path.cuts:
        lines.append(f"({title(cut)})")
        lines += _run(cut.path, cutting.feed, [left, codes["torch_on"]], [codes["torch_off"], centred])
    return "".join(f"{line}\r\n" for line in [*lines, codes["end"]] if line).encode("ascii")


def _run(path: Array, speed: float, on: list[str], off: list[str]) -> list[str]:
    start, *rest = moves(path, _UNIT, _TOLERANCE)
    if not rest:
        return []
    first, *others = map(_block, rest)
    return [f"G00 {_pair('XY', start.end)}", *on, f"{first} F{per_minute(speed)}", *others, *off]


def _block(move: Move) -> str:
    if move.centre is None:
        return f"G01 {_pair('XY', move.end)}"
    return f"{'G03' if move.anticlockwise else 'G02'} {_pair('XY', move.end)} {_pair('IJ', move.centre)}"


def _pair(letters: str, point: complex) -> str:
    return f"{letters[0]}{int(point.real) / 1000:.3f} {letters[1]}{int(point.imag) / 1000:.3f}"

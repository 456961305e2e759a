"""G-code (EIA RS-274D) in absolute millimetres, with each arc's centre measured from its start."""

from __future__ import annotations

from loftsman._arrays import Array
from loftsman.formats.shop.nc.moves import Move, moves
from loftsman.formats.shop.nc.remarks import heading, per_minute, title
from loftsman.plates.nesting import Sheet
from loftsman.plates.toolpath import CuttingSettings, ToolPath, tool_path
from loftsman.plates.toolpath.settings import GCODE

# In metres: the program's last digit, and how far a move may be from the true path.
_UNIT, _TOLERANCE = 1e-6, 5e-6


def gcode(sheet: Sheet, cutting: CuttingSettings | None = None, path: ToolPath | None = None) -> bytes:
    """A sheet's G-code program. Give `path` if you already have `tool_path(sheet, cutting)`."""
    cutting = cutting or CuttingSettings()
    path = path or tool_path(sheet, cutting)
    codes = {**GCODE, **cutting.gcode_codes}
    # G21 is millimetres and G90 absolute places. G41 keeps the torch left of the path, and G40 cancels that.
    lines = [*(f"({remark})" for remark in heading(sheet, cutting)), "G21", "G90", "G40"]
    if path.marks:
        lines += ["(MARKING)", codes["marker_offset_on"]]
        for mark in path.marks:
            lines += _follow(mark, cutting.marking_feed, [codes["marker_on"]], [codes["marker_off"]])
        lines.append(codes["marker_offset_off"])
    left, centred = ("G41", "G40") if cutting.compensation == "controller" else ("", "")
    for cut in path.cuts:
        lines.append(f"({title(cut)})")
        lines += _follow(cut.path, cutting.feed, [left, codes["torch_on"]], [codes["torch_off"], centred])
    return "".join(f"{line}\r\n" for line in [*lines, codes["end"]] if line).encode("ascii")


def _follow(path: Array, speed: float, on: list[str], off: list[str]) -> list[str]:
    """The lines that go to the start of a path, give the codes `on`, follow it, and give the codes `off`."""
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
    """A point in micrometres as two words in millimetres, such as "X1.500 Y0.250"."""
    x, y = int(point.real) / 1000, int(point.imag) / 1000
    return f"{letters[0]}{x:.3f} {letters[1]}{y:.3f}"

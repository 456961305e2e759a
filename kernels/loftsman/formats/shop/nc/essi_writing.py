"""ESSI: each move is measured from the last, in tenths of a millimetre, and a bare number is a function."""

from __future__ import annotations

from loftsman._arrays import Array
from loftsman.formats.shop.nc.moves import moves
from loftsman.formats.shop.nc.remarks import heading, title
from loftsman.plates.nesting import Sheet
from loftsman.plates.toolpath import CuttingSettings, ToolPath, tool_path
from loftsman.plates.toolpath.settings import ESSI

# In metres: the program's unit, and how far a move may be from the true path.
_UNIT, _TOLERANCE = 1e-4, 8e-5
_COMMENT_ON, _COMMENT_OFF, _RAPID_ON, _RAPID_OFF, _KERF_LEFT, _KERF_OFF = "3", "4", "5", "6", "29", "38"


def essi(sheet: Sheet, cutting: CuttingSettings | None = None, path: ToolPath | None = None) -> bytes:
    """A sheet's ESSI program. Give `path` if you already have `tool_path(sheet, cutting)`.

    The feed is only a remark, because controllers do not agree on its unit.
    """
    cutting = cutting or CuttingSettings()
    path = path or tool_path(sheet, cutting)
    codes = {**ESSI, **cutting.essi_codes}
    program = _Program(cutting.essi_plus == "anticlockwise")
    program.remark(*heading(sheet, cutting), f"ARCS THAT END IN PLUS TURN {cutting.essi_plus.upper()}")
    if path.marks:
        program.lines.append(codes["marker_offset_on"])
        for mark in path.marks:
            program.follow(mark, [codes["marker_on"]], [codes["marker_off"]])
        program.lines.append(codes["marker_offset_off"])
    left, centred = (_KERF_LEFT, _KERF_OFF) if cutting.compensation == "controller" else ("", "")
    for cut in path.cuts:
        program.remark(title(cut))
        program.follow(cut.path, [left, codes["torch_on"]], [codes["torch_off"], centred])
    return "".join(f"{line}\r\n" for line in [*program.lines, codes["end"]] if line).encode("ascii")


class _Program:
    """The lines of a program so far, and where they leave the tool."""

    def __init__(self, plus_is_anticlockwise: bool) -> None:
        self.lines: list[str] = []
        self._here = 0j
        self._plus = plus_is_anticlockwise

    def remark(self, *remarks: str) -> None:
        """Some readers know a move by its signs alone, so a remark has none."""
        self.lines += [_COMMENT_ON, *(remark.replace("-", "_") for remark in remarks), _COMMENT_OFF]

    def follow(self, path: Array, on: list[str], off: list[str]) -> None:
        """Go to the start of a path, give the codes `on`, follow it, and give the codes `off`."""
        start, *rest = moves(path, _UNIT, _TOLERANCE)
        if not rest:
            return
        if start.end != self._here:
            self.lines += [_RAPID_ON, self._step(start.end), _RAPID_OFF]
        self.lines += on
        for end, centre, anticlockwise in rest:
            arc = "" if centre is None else _pair(centre) + ("+" if anticlockwise == self._plus else "-")
            self.lines.append(self._step(end) + arc)
        self.lines += off

    def _step(self, end: complex) -> str:
        step, self._here = end - self._here, end
        return _pair(step)


def _pair(point: complex) -> str:
    return f"{int(point.real):+d}{int(point.imag):+d}"

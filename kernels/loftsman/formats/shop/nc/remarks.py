"""What a program tells its operator, in letters that no controller reads as code."""

from __future__ import annotations

import re

from loftsman.plates.nesting import Sheet
from loftsman.plates.toolpath import Cut, CuttingSettings
from loftsman.plates.toolpath.lettering import capitals

# In letters. The rest of a remark is cut off.
_LONGEST = 70


def heading(sheet: Sheet, cutting: CuttingSettings) -> list[str]:
    """The remarks at the top of a program.

    Each begins with a word of ours, so a user's text cannot make it a command to the controller.
    """
    kerf = "SET IT ON THE CONTROLLER" if cutting.compensation == "controller" else "ALREADY IN THE PATH"
    thickness = f" X {sheet.thickness * 1e3:g}" if sheet.thickness else ""
    lines = [f"SHEET {sheet.name}", f"SIZE {sheet.size[0] * 1e3:g} X {sheet.size[1] * 1e3:g}{thickness} MM"]
    if sheet.grade:
        lines.append(f"GRADE {sheet.grade}")
    lines += [
        "ORIGIN AT THE LOWER LEFT CORNER. LENGTH ALONG X",
        f"KERF {cutting.kerf * 1e3:g} MM. {kerf}",
        f"FEED {per_minute(cutting.feed)} MM A MINUTE",
    ]
    return [_harmless(line) for line in lines]


def title(cut: Cut) -> str:
    return _harmless(f"{'OPENING IN' if cut.is_hole else 'PART'} {cut.part}")


def per_minute(speed: float) -> int:
    """A speed in metres a second as whole millimetres a minute."""
    return round(speed * 60e3)


def _harmless(text: str) -> str:
    return re.sub(r"[^A-Z0-9 ._-]", "_", capitals(text))[:_LONGEST]

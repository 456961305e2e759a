"""Checking that an IGES or STEP file is whole, and finding its units, before OpenCascade sees it."""

from __future__ import annotations

import re

from loftsman.errors import InputError

_IGES_UNITS = {"1": "in", "2": "mm", "4": "ft", "6": "m", "10": "cm"}
# The units flag follows this many fields of the global section.
_UNITS_FIELD = 13


def check_cad_file(data: bytes, is_step: bool) -> str | None:
    """The file's units, if they are among those that --units can name."""
    kind = "STEP" if is_step else "IGES"
    head = data[:100_000].decode("latin-1")
    tail = data[-2000:].decode("latin-1")
    if not re.search("ISO-10303-21" if is_step else r"^.{72}[SG][ \d]{7}", head[:2000], re.MULTILINE):
        raise InputError(f"it is not a file of the kind {kind}", f"Save it again as {kind}")
    if not re.search("END-ISO-10303-21" if is_step else r"^.{72}T[ \d]{7}", tail, re.MULTILINE):
        raise InputError("it is cut short: its last record is missing", "Copy it or save it again")
    if re.search(rb"[,(] *[-+]?(?:nan|inf|1\.#\w+) *[,;)]", data, re.IGNORECASE):
        raise InputError("it has a coordinate that is not a number", "Repair that object, and save it again")
    return _step_units(data) if is_step else _iges_units(head)


def _step_units(data: bytes) -> str | None:
    if named := re.search(rb"CONVERSION_BASED_UNIT\s*\(\s*'(INCH|FOOT)", data, re.IGNORECASE):
        return "in" if named[1].upper() == b"INCH" else "ft"
    prefixes = set(re.findall(rb"SI_UNIT\s*\(\s*(\S+?)\s*,\s*\.METRE\.", data))
    return {b"$": "m", b".MILLI.": "mm", b".CENTI.": "cm"}.get(prefixes.pop()) if len(prefixes) == 1 else None


def _iges_units(head: str) -> str | None:
    """From the global section, whose texts are written as their length, an H, and then themselves."""
    text = "".join(line[:72] for line in head.splitlines() if line[72:73] == "G")
    separator = text[2] if text.startswith("1H") else ","
    for _ in range(_UNITS_FIELD):
        if counted := re.match(r" *(\d+)H", text):
            text = text[counted.end() + int(counted[1]) :]
        text = text.partition(separator)[2]
    return _IGES_UNITS.get(text.partition(separator)[0].strip())

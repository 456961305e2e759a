"""A hull from a table: offsets or key points, as text or in a workbook."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from loftsman._messages import Ignored, Note, quoted_names
from loftsman.errors import InputError, located
from loftsman.formats.options import HullOptions
from loftsman.formats.tables.grid import NoHeading, blocks_of
from loftsman.formats.tables.key_points import key_point_hull
from loftsman.formats.tables.labels import label
from loftsman.formats.tables.offsets.blocks import layouts_of
from loftsman.formats.tables.offsets.headings import LAYOUT
from loftsman.formats.tables.offsets.merging import merged
from loftsman.formats.tables.offsets.reading import offsets_hull
from loftsman.formats.tables.offsets.table import OffsetTable
from loftsman.formats.tables.point_table import parse_table
from loftsman.formats.text import read_text
from loftsman.geometry.hull import Hull

MEGABYTES = 10
# A sheet that begins so repeats another for the eye.
FOR_REFERENCE = "For reference"
# Letters, figures and brackets as East Asian keyboards type them. The comma would become a separator.
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F) if chr(code) not in ',;|"'}


def read_table(path: Path, options: HullOptions) -> Hull:
    notes: list[Note] = []
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        hull = _from_workbook(path, options, notes)
    else:
        hull = _from_text(read_text(path, MEGABYTES).translate(_FULL_WIDTH), options, notes)
    return replace(hull, notes=(*notes, *hull.notes))


def _from_text(text: str, options: HullOptions, notes: list[Note]) -> Hull:
    if not text.strip():
        raise InputError("the file is empty", LAYOUT)
    if table := parse_table(text):
        return key_point_hull(table, text, options)
    return offsets_hull(merged(layouts_of(blocks_of(text), options, notes)), options)


def _from_workbook(path: Path, options: HullOptions, notes: list[Note]) -> Hull:
    # openpyxl is slow to import.
    from loftsman.formats.tables.workbook import read_sheets

    texts = read_sheets(path, options.layer, notes)
    sheets = {name: text.translate(_FULL_WIDTH) for name, text in texts.items() if text.strip('," \n')}
    if not sheets:
        raise InputError("the workbook is empty", LAYOUT)
    tables = sheets
    if len(sheets) > 1:
        tables = {name: text for name, text in sheets.items() if _holds_table(text, options)}
        if others := sheets.keys() - tables.keys():
            notes.append(Ignored("other-sheets-ignored", f"Other sheets were ignored: {quoted_names(others)}."))
    if not tables:
        raise InputError(f"none of the sheets {quoted_names(sheets)} has a table with a heading", LAYOUT)
    noun = "sheets" if len(tables) > 1 else "sheet"
    notes.append(Note("sheets-read", f"Read from the {noun} {quoted_names(tables)}."))
    several = InputError(f"there are tables on the sheets {quoted_names(tables)}", "Name the one to read with --layer")
    layouts: list[OffsetTable] = []
    for name, text in tables.items():
        with located(f"sheet {name[:40]!r}"):
            if table := parse_table(text):
                if len(tables) == 1:
                    return key_point_hull(table, text, options)
                break
            # A sheet's name may be all that says whether it holds heights.
            blocks = blocks_of(text)
            blocks[0].titles[:0] = [[label(name).quantity]]
            layouts += layouts_of(blocks, options, notes)
    else:
        lines = [(line.kind, line.name, line.quantity, line.level) for layout in layouts for line in layout.lines]
        with_waterlines = [layout for layout in layouts if any(line.level for line in layout.lines)]
        alike = len({layout.lines[0].quantity for layout in with_waterlines}) < len(with_waterlines)
        if len(tables) == 1 or (len(set(lines)) == len(lines) and (options.layer or not alike)):
            with located(f"sheet {quoted_names(tables)}"):
                return offsets_hull(merged(layouts), options)
    raise several


def _holds_table(text: str, options: HullOptions) -> bool:
    """A table with a fault in it counts, or a sound one beside it would be read in its place."""
    if text.lstrip('"').startswith(FOR_REFERENCE):
        return False
    try:
        return bool(parse_table(text)) or any(
            line.kind for layout in layouts_of(blocks_of(text), options, []) for line in layout.lines
        )
    except NoHeading:
        return False
    except InputError:
        return True

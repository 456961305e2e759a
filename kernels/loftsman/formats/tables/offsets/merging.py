"""The blocks of an offset table as one: other lines at the same stations, or the same lines at other stations."""

from __future__ import annotations

from dataclasses import replace

from loftsman.errors import InputError
from loftsman.formats.tables.grid import Block, Cell
from loftsman.formats.tables.labels import BREADTH, LEVEL, POSITION, STATION, axis_of, label, plain, station
from loftsman.formats.tables.offsets.table import OffsetTable


def merged(layouts: list[OffsetTable]) -> OffsetTable:
    """The lines of every block, at the stations of the one that has most."""
    titles = [row for layout in layouts for row in layout.titles]
    layouts = _end_to_end(layouts)
    whole = max(layouts, key=lambda layout: (len(layout.stations), bool(layout.positions)))
    lines = []
    for layout in layouts:
        own, every = (layout.names, whole.names) if layout.names and whole.names else (layout.stations, whole.stations)
        keys, wanted = ([_key(cell) for cell in cells] for cells in (own, every))
        for cell in (cell for cell, key in zip(own, keys) if key not in wanted):
            raise InputError(
                f"station {cell.text!r} is not in every part of the table",
                "Give all parts the same stations, or keep one table in the file",
                cell.place,
            )
        for line in layout.lines:
            cells = dict(zip(keys, line.cells))
            blank = replace(line.cells[0], text="")
            lines.append(line if layout is whole else replace(line, cells=[cells.get(key, blank) for key in wanted]))
    return replace(whole, lines=lines, titles=titles)


def _key(cell: Cell) -> object:
    number = station(cell.text)[0]
    return cell.text.casefold() if number is None else number


def _end_to_end(layouts: list[OffsetTable]) -> list[OffsetTable]:
    """The aft body and the fore body may be tabled apart, each with the midship station."""
    joined: dict[object, OffsetTable] = {}
    for k, layout in enumerate(layouts):
        heads = (layout.heading, layout.units, *((line.title, line.quantity, line.units) for line in layout.lines))
        earlier = joined.setdefault(heads, layout)
        if earlier is layout:
            continue
        skip = int(
            _key(earlier.stations[-1]) == _key(layout.stations[0])
            and all(one.cells[-1].text == other.cells[0].text for one, other in zip(earlier.lines, layout.lines))
        )
        if {*map(_key, earlier.stations)} & {*map(_key, layout.stations[skip:])}:
            joined[k] = layout
            continue
        joined[heads] = replace(
            earlier,
            names=earlier.names + layout.names[skip:],
            positions=earlier.positions + layout.positions[skip:],
            lines=[replace(a, cells=a.cells + b.cells[skip:]) for a, b in zip(earlier.lines, layout.lines)],
        )
    return list(joined.values())


def pivoted(block: Block) -> Block:
    """A list of station, waterline and half-breadth as a grid. Any other block as it is."""
    if len(block.head) != 1 or len(block.head[0]) > 6:
        return block
    (head,) = block.head
    along = [k for k, cell in enumerate(head) if axis_of(cell.text) in (STATION, POSITION)]
    levels = [k for k, cell in enumerate(head) if axis_of(cell.text) == LEVEL]
    offsets = [k for k, cell in enumerate(head) if label(cell.text).quantity == BREADTH]
    counters = sum(plain(cell.text).endswith("index") for cell in head)
    if not (along and len(levels) == len(offsets) == 1 and len(along) + 2 + counters == len(head)):
        return block
    (level,), (offset,) = levels, offsets
    columns: dict[str, Cell] = {}
    table: dict[tuple[str, ...], tuple[list[Cell], dict[str, Cell]]] = {}
    for row in (row for row in block.rows()[1:] if any(cell.text for cell in row[1:])):
        columns.setdefault(row[level].text, row[level])
        _, cells = table.setdefault(tuple(row[k].text for k in along), ([row[k] for k in along], {}))
        if cells.setdefault(row[level].text, row[offset]) is not row[offset]:
            raise InputError("this station has this waterline already", "Give each once", row[level].place)
    if max(len(columns), len(table)) > 1000:
        raise InputError("it has over 1,000 stations or waterlines", "Head its columns x, y and z, as key points")
    units = label(head[level].text).units
    heights = [replace(cell, text=f"WL {cell.text} {units}".strip()) for cell in columns.values()]
    body = [
        [*side, *(cells.get(name, replace(side[0], text="")) for name in columns)] for side, cells in table.values()
    ]
    return Block([*block.titles, [head[offset].text]], [[*(head[k] for k in along), *heights]], body)

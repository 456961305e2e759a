"""A table's text as rows of cells, cut into the blocks that each have a heading."""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass, field

from loftsman.errors import InputError
from loftsman.formats.tables.cells import check_last_number, is_nothing, is_value
from loftsman.formats.tables.labels import axis_of, is_label, is_station, only_describes

MOST_CELLS, MOST_ROWS, MOST_COLUMNS = 200_000, 20_000, 1100
_ALIGNED, _SPACED = r"\s{2,}", r"\s+"


class NoHeading(InputError):
    """Rows have no heading to say what they hold. In a workbook, such a sheet is passed over if there are others."""


@dataclass(frozen=True)
class Cell:
    text: str
    line: int
    column: int

    @property
    def place(self) -> str:
        return f"line {self.line}, column {self.column}"


@dataclass
class Block:
    """The title rows above a table, its heading rows, and its rows of numbers."""

    titles: list[list[str]] = field(default_factory=list)
    head: list[list[Cell]] = field(default_factory=list)
    body: list[list[Cell]] = field(default_factory=list)

    def rows(self) -> list[list[Cell]]:
        """All of one length."""
        width = max(map(len, self.head + self.body))
        if width * len(self.head + self.body) > 5 * MOST_CELLS:
            raise InputError(f"it has over {MOST_CELLS:,} cells", "Save the offsets alone")
        return [row + [Cell("", row[0].line, k + 1) for k in range(len(row), width)] for row in self.head + self.body]


def split(line: str, separator: str, number: int) -> list[str]:
    if separator in (_ALIGNED, _SPACED):
        return re.split(separator, line.strip())
    try:
        row = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"it is not a row of a table ({error})", "Save it as CSV", f"line {number}") from None
    return [cell.strip() for cell in row]


def blocks_of(text: str) -> list[Block]:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;|")]
    if len(lines) > MOST_ROWS:
        raise NoHeading(f"it has over {MOST_ROWS:,} rows, and no heading of key points", "Save the offsets alone")
    separator = max(("\t", ";", "|", ",", _ALIGNED, _SPACED), key=lambda mark: _fitness(lines[:60], mark))
    blocks, count = [Block()], 0
    for number, line in lines:
        texts = split(line, separator, number)
        count += len(texts)
        if count > MOST_CELLS:
            raise InputError(f"it has over {MOST_CELLS:,} cells", "Save the offsets alone")
        if any(texts[MOST_COLUMNS:]):
            raise InputError(f"it has over {MOST_COLUMNS:,} columns", "Save the offsets alone", f"line {number}")
        if texts and texts[0].startswith("#") and not is_station(texts[0]) and not is_value(texts[0]):
            texts[0] = texts[0].lstrip("# ")
            texts = texts[separator in (_ALIGNED, _SPACED) and not texts[0] :]
            # A heading may be written as a comment, but a row of numbers that is has been struck out.
            if blocks[-1].body and any(map(is_value, texts)):
                continue
        if any(texts):
            _add(blocks, [Cell(" ".join(own.split()), number, k + 1) for k, own in enumerate(texts)])
    if len(blocks) > 1 and not blocks[-1].body:
        last = blocks.pop()
        blocks[-1].titles += last.titles
        blocks[-1].body += last.head
    for block in blocks:
        _demote_titles(block)
    for block in blocks if separator in (_ALIGNED, _SPACED) else ():
        _check_columns(block)
    if blocks[-1].body and not text.endswith("\n"):
        _check_end(blocks[-1].body, lines[-1][0])
    return blocks


def _fitness(lines: list[tuple[int, str]], separator: str) -> float:
    """Spaces also part the words of a heading and the thousands of a number, so they must do clearly better."""
    cells = [cell for number, line in lines for cell in split(line[:2000], separator, number)]
    return sum(map(is_value, cells)) * {_ALIGNED: 0.6, _SPACED: 0.45}.get(separator, 1)


def _add(blocks: list[Block], row: list[Cell]) -> None:
    block = blocks[-1]
    texts = [cell.text for cell in row if not is_nothing(cell.text)] or [""]
    values = sum(map(is_value, texts))
    beyond = [cell.text for cell in row[1:] if cell.text]
    named = sum(map(is_label, texts))
    numeric = values >= 2 and (values > len(texts) - values or bool(block.head))
    repeated = numeric and bool(block.head) and beyond == [cell.text for cell in block.head[0][1:] if cell.text]
    heading = (
        (named >= 2 and named > values and not re.search(r"= ?\d", row[0].text))
        or (numeric and bool(axis_of(texts[0])))
        or (numeric and not block.head and not block.body and _heads_figures(row))
        or (repeated and not row[0].text)
        or (bool(beyond) and all(map(only_describes, beyond)) and (not row[0].text or bool(axis_of(row[0].text))))
    )
    has_entry = values or len(texts) < len([cell for cell in row if cell.text]) or is_station(texts[0])
    if not heading and (numeric or (has_entry and (block.head or block.body) and not _is_remark(texts))):
        block.body.append(row)
        return
    # Words that stand alone among the rows may head the next table, or the next rows of this one.
    if not heading and block.body:
        block.body.append([Cell(", ".join(texts), row[0].line, 1)])
        return
    if block.body:
        blocks.append(Block())
        while len(block.body[-1]) == 1 and not is_station(block.body[-1][0].text) and len(block.body) > 1:
            blocks[-1].titles.insert(0, [block.body.pop()[0].text])
    if heading:
        # What seemed a heading was a title with figures in it, if another follows.
        head = blocks[-1].head
        if head and head[0][0].text and not axis_of(head[0][0].text) and any(is_value(c.text) for c in head[0]):
            blocks[-1].titles.append([cell.text for cell in head.pop(0) if cell.text])
        blocks[-1].head.append(row)
    else:
        blocks[-1].titles.append(texts)


def _demote_titles(block: Block) -> None:
    """A title such as "B = 10 m, T = 6 m" looks like a heading, but is far shorter than the true one under it."""
    filled = [[cell.text for cell in row if cell.text] for row in block.head]
    longest = max(map(len, filled), default=0)
    for row, texts in zip(list(block.head), filled):
        if row[0].text and 3 * len(texts) < 2 * longest and not axis_of(texts[0]) and not only_describes(texts[-1]):
            block.head.remove(row)
            block.titles.append(texts)


def _heads_figures(row: list[Cell]) -> bool:
    """A corner that is blank, or says nothing known, before stations or heights."""
    corner, *others = [row[0].text, *(cell.text for cell in row[1:] if cell.text)]
    return not is_station(corner) and all(map(is_station, others)) and len(others) > (2 if corner else 1)


def _is_remark(texts: list[str]) -> bool:
    """Such as a main dimension, or a date."""
    return not (is_value(texts[0]) or is_label(texts[0])) and len(texts) > 1 and ":" in texts[0] + texts[1]


def _check_columns(block: Block) -> None:
    """With only spaces between the cells, a blank would shift the rest of its row."""
    rows = [row for row in block.body if len(row) > 1]
    width = max(map(len, rows), default=0)
    for row in block.head:
        if len(row) == width - 1:
            row.insert(0, Cell("", row[0].line, 0))
    for row in block.head + rows if rows else ():
        if len(row) != width:
            raise InputError(
                f"this row has {len(row)} cells and another has {width}",
                "Write a dash in each blank cell, or separate the cells by tabs or commas",
                f"line {row[0].line}",
            )


def _check_end(body: list[list[Cell]], last_line: int) -> None:
    *others, last = [row for row in body if len(row) > 1 or row[0].line == last_line] or [[]]
    if not others or last[0].line != last_line or not any(is_value(cell.text) or is_label(cell.text) for cell in last):
        return
    if len(last) < min(map(len, others)) == max(map(len, others)) or (
        not last[-1].text and all(row[-1].text for row in others)
    ):
        raise InputError("the file seems cut short", "Copy it again, or end its last line", f"line {last_line}")
    if is_value(last[-1].text):
        cells = [row[-1].text for row in others if is_value(row[-1].text)] + [cell.text for cell in last[-3:]]
        check_last_number("offset", [cell for cell in cells if is_value(cell)], f"line {last_line}")

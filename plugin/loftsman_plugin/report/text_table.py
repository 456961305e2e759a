"""Tables as plain text, for the terminal and for Grasshopper's panels."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence


def text_table(
    rows: Sequence[Sequence[str]], *, left: Collection[int] = (0,), indent: int = 2, gap: int = 3
) -> Iterator[str]:
    """The lines of a table whose columns are each as wide as their longest cell. An empty row is left out.

    Args:
        left: The columns that hold words, and so are aligned on the left. The rest are aligned on the right.
        indent, gap: The spaces before each line, and between its columns.
    """
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in filter(any, rows):
        cells = [
            text.ljust(width) if column in left else text.rjust(width)
            for column, (text, width) in enumerate(zip(row, widths))
        ]
        yield (" " * indent + (" " * gap).join(cells)).rstrip()

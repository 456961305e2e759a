"""From the blocks of an offset table to a hull, with a note or a warning for all that had to be guessed.

The cells are first given their meaning, still as text:

1. `blocks`: each block is found to have its stations in rows or in columns.
2. `table`, `headings`: its cells are sorted into stations and lines, and each line is named from its headings.
3. `merging`: several blocks become one table. It also turns a list with one offset a row into a grid, before stage 1.

`reading.offsets_hull` then runs the other stages:

4. `titles`, `units`: the title rows are read, and the units of each kind of length are settled.
5. `lines`, `levels`, `stations`: the offsets, the heights of the waterlines and each station's x become metres.
6. `checks`: mistyped offsets are warned of, and missing ones are filled in.
7. `outlines`, `sections`, `profile`: each station's points are put in order, from an estimated keel if none is given.
8. `curve`: a fair curve is drawn through each station's points. `Hull.from_sections` lofts the curves.

A new phrase in a title goes in `titles`, a new check on the figures in `checks`, and a new meaning for a blank or a
zero in `sections`. A new kind of line is named in `tables.labels`, and is used in `lines` and `sections`.

Terms:

station
    A cross-section at which offsets are given. It has a number, a position x, or both.
line
    One row or column of offsets: one coordinate of one curve along the hull, at every station.
waterline, buttock
    A horizontal cut, whose offsets are half-breadths, and an upright lengthwise cut, whose offsets are heights.
level
    Where a cut is: the height of a waterline, or the half-breadth of a buttock.
named line
    A keel, a chine, a deck edge or the like. It needs both a half-breadth and a height at each station.
subject
    A kind of length that may have units of its own: positions, half-breadths, heights or levels.
rounding
    How far an offset may be from the true curve because its figures were rounded, in metres.
outline
    The few points of one station, in order from the keel up, before they are faired.
"""

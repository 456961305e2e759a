"""Nesting: laying parts on sheets of stock by their true shapes.

`nesting` runs these stages. Only parts of one thickness and grade share a sheet.

1. `settings`, `checking`: the settings and the parts are checked.
2. `poses`, `rows`: each part is grown by half the gap, turned in the ways that are worth trying, and cut into rows.
3. `search`: the parts are shared among sheets, and then a few sheets are emptied and refilled, many times over.
   `arrangement` finds where one more part can go on a sheet.
4. `results`: the parts are moved to their places, and `checking` measures the gaps between their true outlines.

A new limit on how parts may be turned goes in `poses`, and a change to what makes one nest better than another in
`search`. A new setting is a field in `settings`. The files of a sheet are written by `loftsman.formats.shop`.

Terms, beside those of `loftsman.plates`:

gap, margin
    The least distance between two parts, and from a part to the sheet's edge.
row
    Here, one of the narrow strips into which the search divides a sheet's width.
pose
    A grown part at one rotation, as the stretch of x that it covers in each row.
band
    A part of a pose between two values of x. A pose is cut into bands at its hollows, so that others can enter them.
piece
    A part as the search sees it: its poses and its area.
fill
    The share of a sheet that its parts cover.
pull
    How strongly a part is drawn across the sheet, towards y = 0. It is drawn towards x = 0 with a strength of 1.
work
    The search's count of what it has done. It stops by this and not by the clock, so that its result is repeatable.
remnant
    The unused end of a sheet.
"""

from loftsman.plates.nesting.nesting import nest_parts
from loftsman.plates.nesting.results import Nest, PlacedPart, Sheet
from loftsman.plates.nesting.settings import NestingSettings, Rolling

__all__ = ["Nest", "NestingSettings", "PlacedPart", "Rolling", "Sheet", "nest_parts"]

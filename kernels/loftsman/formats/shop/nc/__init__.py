"""Programs for cutting machines, from the paths of `loftsman.plates.toolpath`.

1. `moves` rounds each path to lines and arcs in the controller's whole units.
2. `remarks` writes the comments for the operator.
3. `gcode_writing` or `essi_writing` puts both in the controller's language.

Another language is a module like those two. Its default codes go in `loftsman.plates.toolpath.settings`, and its file
is named in `loftsman.formats.shop.sheet_files`.

Terms:

G-code, ESSI
    Two languages of cutting machines. G-code has lettered words, and ESSI has only numbers and signs.
move
    One line or arc of a program.
rapid
    A fast move with the tools off.
feed
    The speed of a tool while it is on.
"""

from loftsman.formats.shop.nc.essi_writing import essi
from loftsman.formats.shop.nc.gcode_writing import gcode

__all__ = ["essi", "gcode"]
